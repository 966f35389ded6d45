// Which propagators an all-different gets. On bounds variables its items are tasks of length 1 on one
// machine, where edge finding is the reasoning on Hall intervals (Puget 1998).
#include "mac/compile/all_different.hpp"

#include "mac/parameters.hpp"
#include "mac/propagators/globals.hpp"
#include "mac/propagators/parameters.hpp"

namespace entente::search::mac {
namespace {

bool repeats_a_variable(const std::vector<view>& items) {
  std::vector<var> scope;
  for (const auto item : items)
    if (item.x != 0) scope.push_back(item.x);
  std::ranges::sort(scope);
  return std::ranges::adjacent_find(scope) != scope.end();
}

void require_distinct_bounds(builder& build, const std::vector<view>& items, const domain& exceptions) {
  std::vector<task> tasks;
  tasks.reserve(items.size());
  for (const auto item : items)
    tasks.push_back({item, {0, 1}, build.as_view(1 - build.indicator(build.is_within(item, exceptions)))});
  add_timetable(build.engine(), tasks, {0, 1});
  if (items.size() > 2) add_edge_finding(build.engine(), tasks);
}

void add_matching_if_fit(builder& build, const std::vector<view>& items, const domain& exceptions) {
  if (items.size() > 3 && items.size() <= parameters::most_searched_items)
    add_matching(build.engine(), items, exceptions);
}

}  // namespace

domain values_of(const builder& build, const std::vector<view>& items) {
  std::vector<interval> parts;
  for (const auto item : items) {
    const auto own = build.values(item);
    parts.insert(parts.end(), own.intervals().begin(), own.intervals().end());
  }
  return domain::of_intervals(std::move(parts));
}

void require_distinct(builder& build, const std::vector<view>& items, const domain& exceptions) {
  if (items.size() < 2) return;
  const auto all = values_of(build, items);
  const bool has_exceptions = !all.intersected(exceptions).empty();
  if (!has_exceptions && all.size() < items.size()) throw contradiction{};
  if (!std::ranges::all_of(items, [&](view item) { return build.is_bitset_var(item); }))
    return require_distinct_bounds(build, items, exceptions);
  if (has_exceptions || items.size() > parameters::largest_pairwise_distinct) {
    add_taken_values(build.engine(), items, exceptions);
    if (!repeats_a_variable(items)) add_matching_if_fit(build, items, exceptions);
    return;
  }
  for (std::size_t i = 0; i < items.size(); ++i)
    for (std::size_t j = 0; j < i; ++j) build.require_unequal(items[i], items[j]);
  strengthen_distinct(build, items);
}

void strengthen_distinct(builder& build, const std::vector<view>& items) {
  if (items.size() < 3 || repeats_a_variable(items)) return;
  const auto all = values_of(build, items);
  if (all.size() < items.size()) throw contradiction{};
  if (items.size() <= parameters::largest_pairwise_distinct) add_hall_sets(build.engine(), items);
  add_matching_if_fit(build, items, {});
  if (all.size() > items.size() || items.size() > parameters::always_bitset) return;
  // With no value to spare, each must be taken.
  for (const auto number : all.values()) {
    lits untaken;
    for (const auto item : items)
      untaken.push_back(build.negation(build.is_within(item, range(number, number))));
    build.forbid(std::move(untaken));
  }
}

}  // namespace entente::search::mac
