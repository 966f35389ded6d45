#include "cost_ledger.hpp"

#include <entente/detail/model/integer_problem.hpp>
#include <entente/detail/model/term.hpp>

#include "building.hpp"
#include "words.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <set>
#include <span>

namespace entente::formats {
namespace {

/// A smaller cost is never taken for a hard constraint.
constexpr double least_penalty = 1e9;

std::span<const raw_cost> costs_below(const std::vector<raw_cost>& levels, double penalty) {
  return {levels.begin(), std::ranges::lower_bound(levels, penalty, {}, &raw_cost::size)};
}

double largest_size(std::span<const raw_cost> levels) {
  return levels.empty() ? 0 : std::max(-levels.front().size, levels.back().size);
}

std::string float_text(double number) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), number).ptr};
}

/// The room that the costs which are formulas need in the total.
double room_for_formulas(const problem& model) {
  if (model.costs().empty()) return 0;
  const auto lowered = guarded([&] { return lower(model); });
  if (!lowered) return 0;
  double total = 0;
  for (const auto& cost : lowered->costs) {
    const auto [low, high] = bounds_of(term{cost.amount}, lowered->domains);
    total += static_cast<double>(std::max(-low, high));
  }
  // The validator's estimate is coarser than these bounds.
  return 10 * total;
}

}  // namespace

void cost_ledger::add(std::vector<variable> scope, std::shared_ptr<const raw_table> rows, label about) {
  std::set<raw_cost> levels{rows->costs.begin(), rows->costs.end()};
  if (rows->otherwise) levels.insert(*rows->otherwise);
  levels.erase(raw_cost::infinite());
  entries_.push_back({std::move(scope), std::move(rows), std::move(about), {levels.begin(), levels.end()}});
}

bool cost_ledger::fits(const scale& tried, double reserved) const {
  auto room = largest_integer - static_cast<integer>(std::min(reserved * std::pow(10.0, tried.places), 2e18));
  for (const auto& item : entries_) {
    const auto levels = costs_below(item.levels, tried.penalty);
    if (levels.empty()) continue;
    const auto low = levels.front().units_at(tried.places), high = levels.back().units_at(tried.places);
    if (!low || !high) return false;
    room -= std::max(-*low, *high);
    if (room < 0) return false;
  }
  return true;
}

void cost_ledger::measure_rounding(scale& chosen) const {
  for (const auto& item : entries_) {
    const raw_cost* before = nullptr;
    for (const auto& cost : costs_below(item.levels, chosen.penalty)) {
      const auto error = -cost.exponent > chosen.places
                             ? std::abs(cost.rounded_to(chosen.places)->to_double() - cost.size)
                             : 0;
      const bool merges = before != nullptr && cost.size - before->size > 1e-14 * std::abs(cost.size) &&
                          before->units_at(chosen.places) == cost.units_at(chosen.places);
      if (chosen.blurred == nullptr && (merges || error > 1e-9 * std::abs(cost.size))) chosen.blurred = &item;
      chosen.error = std::max(chosen.error, error);
      // Floating-point noise beside 0 is no second cost.
      chosen.merges_costs = chosen.merges_costs ||
                            (merges && cost.size - before->size >
                                           1e-14 * largest_size(costs_below(item.levels, least_penalty)));
      before = &cost;
    }
  }
}

/// Forbidding keeps the optimum if some solution avoids every penalty, and one penalty outweighs all else.
std::optional<cost_ledger::scale> cost_ledger::scale_below(double penalty, double reserved) const {
  scale tried{penalty};
  double total = reserved;
  for (const auto& item : entries_) {
    const auto levels = costs_below(item.levels, penalty);
    if (levels.empty() && !item.levels.empty()) return {};
    total += largest_size(levels);
    for (const auto& cost : levels) tried.places = std::clamp(-cost.exponent, tried.places, 18);
  }
  if (penalty <= 2 * total) return {};
  while (tried.places > 0 && !fits(tried, reserved)) --tried.places;
  if (!fits(tried, 0)) return {};
  measure_rounding(tried);
  return tried;
}

/// Infinity, and then the least huge cost of each order of magnitude, falling.
std::vector<double> cost_ledger::possible_penalties() const {
  std::set<double> sizes;
  for (const auto& item : entries_)
    for (const auto& cost : item.levels)
      if (cost.size >= least_penalty) sizes.insert(cost.size);
  std::vector<double> penalties;
  for (const auto size : sizes)
    if (penalties.empty() || size >= 9 * penalties.back()) penalties.push_back(size);
  penalties.push_back(HUGE_VAL);
  return {penalties.rbegin(), penalties.rend()};
}

/// Huge costs stay costs as long as the ordinary ones keep seven digits beside them.
cost_ledger::scale cost_ledger::choose_scale(double reserved) const {
  double ordinary = 0;
  for (const auto& item : entries_)
    ordinary = std::max(ordinary, largest_size(costs_below(item.levels, least_penalty)));
  std::optional<scale> best;
  for (const auto penalty : possible_penalties()) {
    const auto tried = scale_below(penalty, reserved);
    if (!tried) continue;
    if (tried->error <= 1e-7 * ordinary && !tried->merges_costs) return *tried;
    if (!best || tried->error < best->error / 1000) best = tried;
  }
  if (!best) refuse_largest();
  return *best;
}

void cost_ledger::refuse_largest() const {
  const auto& worst =
      *std::ranges::max_element(entries_, {}, [](const entry& item) { return largest_size(item.levels); });
  refuse("with " + float_text(largest_size(worst.levels)) + " in " + in_quotes(worst.about.name) +
             " the costs can add up beyond the limit of 10^18; divide them all by one factor",
         worst.about.where);
}

void cost_ledger::warn_of(const scale& chosen, warnings& notes) const {
  if (chosen.blurred != nullptr)
    notes.add_first("costs are rounded to " + std::to_string(chosen.places) +
                        " places to fit 18 digits, which blurs those of " +
                        in_quotes(chosen.blurred->about.name) + " and could change the optimum",
                    chosen.blurred->about.where);
  for (const auto& item : entries_)
    if (!item.levels.empty() && item.levels.back().size >= chosen.penalty)
      return notes.add_first("penalties of " + float_text(chosen.penalty) + " and more, as in " +
                                 in_quotes(item.about.name) +
                                 ", do not fit 18 digits beside the other costs, so they forbid; "
                                 "a problem that cannot avoid them gets no answer",
                             item.about.where);
}

int cost_ledger::settle(problem& model, warnings& notes) {
  if (entries_.empty()) return 0;
  const auto chosen = choose_scale(room_for_formulas(model));
  warn_of(chosen, notes);
  if (std::isfinite(chosen.penalty)) model.mark_forbidden_penalties();
  const auto price_for = [&](const raw_cost& cost) {
    return cost.size < chosen.penalty ? cost.rounded_to(chosen.places) : price{};
  };
  for (auto& item : entries_) {
    const auto rows = std::move(item.rows);
    price_list list{rows->cells, {}, price_for(rows->otherwise.value_or(raw_cost{}))};
    for (const auto& cost : rows->costs) list.prices.push_back(price_for(cost));
    if (!item.scope.empty()) {
      located(item.about.where, [&] { add_prices(model, item.scope, list, item.about); });
    } else if (list.otherwise) {
      model.add_cost(value{*list.otherwise}, item.about);
    } else {
      model.require(0, item.about);
    }
  }
  entries_.clear();
  return chosen.places;
}

}  // namespace entente::formats
