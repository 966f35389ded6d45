#include "mac/search/bound_impact.hpp"

#include "mac/parameters.hpp"

namespace entente::search::mac {

integer value_by_impact(learning_search& search, var x, var total, integer usual, std::mt19937_64& random) {
  auto& domains = search.domains();
  std::vector tried{domains.min(x), domains.max(x)};
  if (!domains.is_bounds_var(x)) {
    std::vector<integer> inner;
    domains.for_each_place(x, [&](index place) { inner.push_back(domains.value_at(x, place)); });
    std::sample(inner.begin() + 1, inner.end() - 1, std::back_inserter(tried), parameters::most_probed_values, random);
  }
  if (domains.contains(x, usual)) {
    std::erase(tried, usual);
    tried.insert(tried.begin(), usual);
  }
  // Where the lower bounds tie, a lower upper bound shows a saving that is already certain.
  std::pair least{unbounded, unbounded};
  auto best = usual;
  const auto level = search.level();
  for (const auto number : tried) {
    domains.open_level();
    search.assume_value(x, number);
    const auto state = search.engine.propagate(search.engine.checks + parameters::longest_probe);
    if (const std::pair bounds{domains.min(total), domains.max(total)}; state != fixpoint::conflict && bounds < least) {
      least = bounds;
      best = number;
    }
    search.undo_to(level);
  }
  return best;
}

}  // namespace entente::search::mac
