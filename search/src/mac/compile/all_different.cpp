#include "mac/compile/all_different.hpp"

#include "mac/parameters.hpp"

namespace entente::search::mac {

void require_distinct(builder& build, const std::vector<view>& items) {
  if (items.size() < 2) return;
  std::vector<var> scope;
  std::vector<interval> parts;
  for (const auto item : items) {
    if (item.x != 0) scope.push_back(item.x);
    const auto own = build.values(item);
    parts.insert(parts.end(), own.intervals().begin(), own.intervals().end());
  }
  const auto all = domain::of_intervals(std::move(parts));
  if (all.size() < items.size()) throw contradiction{};
  if (!std::all_of(items.begin(), items.end(), [&](view item) { return build.is_bitset_var(item); }))
    return add_distinct_bounds(build.engine(), items);

  std::sort(scope.begin(), scope.end());
  const bool repeats = std::adjacent_find(scope.begin(), scope.end()) != scope.end();
  if (repeats || items.size() <= parameters::largest_pairwise_distinct)
    for (std::size_t i = 0; i < items.size(); ++i)
      for (std::size_t j = 0; j < i; ++j) build.require_unequal(items[i], items[j]);
  if (!repeats && items.size() > 2) strengthen_distinct(build, items, all);
}

void strengthen_distinct(builder& build, const std::vector<view>& items, const domain& all) {
  if (all.size() < items.size()) throw contradiction{};
  add_hall_sets(build.engine(), items);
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
