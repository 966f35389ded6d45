#include "mac/search/ordered_brancher.hpp"

#include <numeric>

namespace entente::search::mac {

ordered_brancher::ordered_brancher(const search_order& order, const std::vector<view>& views,
                                   propagation_engine& engine, const brancher& usual, std::uint64_t seed)
    : order_{order}, views_{views}, engine_{engine}, usual_{usual}, random_{seed} {}

var ordered_brancher::variable_at(std::size_t phase, std::size_t place) const {
  return views_[order_.phases[phase].variables[place].index()].x;
}

integer ordered_brancher::nth_value(var x, std::uint64_t count) const {
  if (domains_.is_bounds_var(x)) return domains_.min(x) + static_cast<integer>(count);
  index found = 0;
  domains_.for_each_place(x, [&](index place) { found = count-- == 0 ? place : found; });
  return domains_.value_at(x, found);
}

std::pair<double, double> ordered_brancher::rank_of(view item, variable_choice how) const {
  const auto x = item.x;
  const auto size = static_cast<double>(domains_.size(x));
  switch (how) {
    case variable_choice::fewest_values: return {size, 0};
    case variable_choice::most_values: return {-size, 0};
    case variable_choice::least_value: return {domains_.min(x) + item.offset, 0};
    case variable_choice::greatest_value: return {-domains_.max(x) - item.offset, 0};
    case variable_choice::most_constraints: return {-static_cast<double>(engine_.degree(x)), 0};
    case variable_choice::most_constrained: return {size, -static_cast<double>(engine_.degree(x))};
    case variable_choice::greatest_regret: return {domains_.min(x) - nth_value(x, 1), 0};
    case variable_choice::most_conflicts: return {-usual_.weight_of(x) / size, 0};
    case variable_choice::first: break;
  }
  return {};
}

view ordered_brancher::choose_variable(mark first_open) {
  const auto& phase = order_.phases[first_open.phase];
  const auto open = std::span{phase.variables}.subspan(first_open.place);
  auto best = views_[open.front().index()];
  if (phase.next_variable == variable_choice::first) return best;
  engine_.checks += open.size() / 2;
  auto best_rank = rank_of(best, phase.next_variable);
  for (const auto each : open) {
    const auto item = views_[each.index()];
    if (domains_.is_fixed(item.x)) continue;
    if (const auto rank = rank_of(item, phase.next_variable); rank < best_rank) {
      best = item;
      best_rank = rank;
    }
  }
  return best;
}

integer ordered_brancher::nearest_to_middle(var x) const {
  const auto low = domains_.min(x), high = domains_.max(x);
  auto nearest = domains_.is_bounds_var(x) ? std::midpoint(low, high) : low;
  const auto distance = [&](integer number) { return std::abs((number - low) - (high - number)); };
  domains_.for_each_place(x, [&](index place) {
    if (const auto number = domains_.value_at(x, place); distance(number) < distance(nearest))
      nearest = number;
  });
  return nearest;
}

// A literal is on one word, so a set of several words is cut to its outermost one too.
lit ordered_brancher::within_half(var x, bool is_lower) const {
  const auto middle = std::midpoint(domains_.min(x), domains_.max(x));
  if (domains_.is_bounds_var(x)) {
    const lit above{domains_[x].slot, slot_kind::bound, static_cast<word>(middle + 1)};
    return is_lower ? above : domains_.opposite(above);
  }
  const auto end = is_lower ? domains_.first_place(x) : domains_.last_place(x);
  const auto lower = bits_below(domains_.count_below(x, middle + 1), end / word_bits);
  auto half = domains_.lacks(x, end);
  half.data = domains_.state(half.slot) & (is_lower ? lower : ~lower);
  return half;
}

lit ordered_brancher::take(var x, integer wanted) {
  if (!domains_.is_bounds_var(x)) return domains_.lacks(x, domains_.place_of(x, wanted));
  aim_ = {x, wanted};
  return usual_.towards(x, wanted, false);
}

lit ordered_brancher::choose_value(var x, value_choice how) {
  switch (how) {
    case value_choice::greatest: return take(x, domains_.max(x));
    case value_choice::median: return take(x, nth_value(x, (domains_.size(x) - 1) / 2));
    case value_choice::middle: return take(x, nearest_to_middle(x));
    case value_choice::random: return take(x, nth_value(x, random_() % domains_.size(x)));
    case value_choice::lower_half: return within_half(x, true);
    case value_choice::upper_half: return within_half(x, false);
    case value_choice::least: break;
  }
  return take(x, domains_.min(x));
}

std::optional<lit> ordered_brancher::decide() {
  if (const auto last = std::exchange(aim_, {}))
    if (!domains_.is_fixed(last->x) && domains_.contains(last->x, last->wanted))
      return take(last->x, last->wanted);
  auto next = marks_.back();
  next.level = domains_.level();
  while (next.phase < order_.phases.size()) {
    if (next.place == order_.phases[next.phase].variables.size()) {
      next = {next.level, next.phase + 1, 0};
    } else if (domains_.is_fixed(variable_at(next.phase, next.place))) {
      ++next.place;
    } else {
      break;
    }
  }
  if (marks_.back().level == next.level) marks_.pop_back();
  marks_.push_back(next);
  if (next.phase == order_.phases.size()) return {};
  return choose_value(choose_variable(next).x, order_.phases[next.phase].next_value);
}

void ordered_brancher::after_undo(index level) {
  aim_.reset();
  while (marks_.back().level > level) marks_.pop_back();
}

}  // namespace entente::search::mac
