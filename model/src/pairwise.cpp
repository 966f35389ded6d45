// The global constraints that say something of each pair of their items, written out. That takes quadratic
// room, but it needs no propagator, and no part of it ties more than two items together.
#include <entente/detail/model/term.hpp>
#include <entente/model/constraints.hpp>

namespace entente {
namespace {

expressions items_of(term list, const expression& whole) {
  expressions items;
  for (const auto item : list.operands()) items.push_back(detached(item, whole));
  return items;
}

void add_unequal_pairs(const expressions& items, const expressions& exceptions, expressions& parts) {
  for (std::size_t j = 0; j < items.size(); ++j)
    for (std::size_t i = 0; i < j; ++i)
      parts.push_back(items[i] != items[j] ||
                      (exceptions.size() == 1 ? items[i] == exceptions[0] : member(items[i], exceptions)));
}

void add_disjoint_pairs(const expressions& starts, const expressions& lengths, expressions& parts) {
  for (std::size_t j = 0; j < starts.size(); ++j)
    for (std::size_t i = 0; i < j; ++i)
      parts.push_back(starts[i] + lengths[i] <= starts[j] || starts[j] + lengths[j] <= starts[i]);
}

expression links_between(const expressions& forward, const expressions& backward) {
  const bool both_ways = forward.size() == backward.size();
  auto links = both_ways ? expressions{} : value_guards(backward);
  for (std::size_t i = 0; i < forward.size(); ++i) {
    links.push_back(forward[i] >= 0 && forward[i] < backward.size());
    if (both_ways) links.push_back(backward[i] >= 0 && backward[i] < forward.size());
    for (std::size_t j = 0; j < backward.size(); ++j)
      links.push_back(both_ways ? iff(forward[i] == j, backward[j] == i)
                                : implies(forward[i] == j, backward[j] == i));
  }
  return all_of(links);
}

}  // namespace

expression as_pairs(const expression& global) {
  const term whole{global};
  const auto first = items_of(whole[0], global), second = items_of(whole[1], global);
  if (whole.code() == op::channel) return links_between(first, second);
  auto parts = value_guards(first);
  for (auto& guard : value_guards(second)) parts.push_back(std::move(guard));
  if (whole.code() == op::no_overlap) {
    add_disjoint_pairs(first, second, parts);
  } else {
    add_unequal_pairs(first, second, parts);
  }
  return all_of(parts);
}

}  // namespace entente
