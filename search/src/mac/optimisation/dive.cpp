#include "mac/optimisation/dive.hpp"

#include "mac/optimisation/parameters.hpp"
#include "mac/optimisation/worker.hpp"

namespace entente::search::mac {

void dive::begin(dive_style style, std::span<const integer> before) {
  const auto& domains = search_.domains();
  style_ = style;
  search_.focus();
  open_.clear();
  wide_.clear();
  cursor_ = 0;
  for (var x = 0; x < search_.made.preferred.size(); ++x) {
    if (domains.is_fixed(x) || x == total_of(search_)) continue;
    open_.push_back(x);
    if (domains.is_bounds_var(x)) wide_.push_back(x);
    // A wide variable at its old value would leave the slack that the neighbourhood has made.
    const bool stays = style.values == value_order::as_before && !domains.is_bounds_var(x);
    search_.branching().prefer(x, stays ? before[x] : search_.made.preferred[x]);
  }
}

std::optional<var> dive::next_variable() {
  const auto& domains = search_.domains();
  std::optional<var> best;
  if (style_.variables == variable_order::as_declared) {
    if (std::exchange(cursor_level_, search_.level()) >= search_.level()) cursor_ = 0;
    const auto first = cursor_;
    while (cursor_ < open_.size() && domains.is_fixed(open_[cursor_])) ++cursor_;
    search_.engine.checks += (cursor_ - first) / 4;
    if (cursor_ < open_.size()) return open_[cursor_];
  } else if (style_.variables == variable_order::earliest) {
    std::pair least{unbounded, unbounded};
    for (const auto x : wide_)
      if (const std::pair bounds{domains.min(x), domains.max(x)};
          bounds.first < bounds.second && bounds < least) {
        least = bounds;
        best = x;
      }
    search_.engine.checks += wide_.size() / 4;
  }
  return best ? best : search_.branching().next_variable();
}

/// Of many values it tries both ends and a sample. Ties go to `usual`.
integer dive::value_by_impact(var x, integer usual) {
  auto& domains = search_.domains();
  std::vector tried{domains.min(x), domains.max(x)};
  if (!domains.is_bounds_var(x)) {
    std::vector<integer> all;
    domains.for_each_place(x, [&](index place) { all.push_back(domains.value_at(x, place)); });
    std::sample(all.begin() + 1, all.end() - 1, std::back_inserter(tried), parameters::most_probed_values,
                random_);
  }
  if (domains.contains(x, usual)) {
    std::erase(tried, usual);
    tried.insert(tried.begin(), usual);
  }
  auto least = unbounded;
  const auto level = search_.level();
  const auto total = total_of(search_);
  for (const auto number : tried) {
    domains.open_level();
    search_.assume_value(x, number);
    const auto state = search_.engine.propagate(search_.engine.checks + parameters::longest_probe);
    if (state != fixpoint::conflict && domains.min(total) < least) {
      least = domains.min(total);
      usual = number;
    }
    search_.undo_to(level);
  }
  return usual;
}

bool dive::decide() {
  const auto& domains = search_.domains();
  const auto x = next_variable();
  if (!x) return false;
  auto wanted = search_.branching().aim(*x);
  if (style_.values == value_order::by_impact) {
    wanted = value_by_impact(*x, wanted);
  } else if (style_.values == value_order::at_random && !domains.is_bounds_var(*x)) {
    wanted = std::uniform_int_distribution{domains.min(*x), domains.max(*x)}(random_);
  }
  search_.decide(search_.branching().towards(*x, wanted, style_.variables == variable_order::by_conflicts));
  return true;
}

}  // namespace entente::search::mac
