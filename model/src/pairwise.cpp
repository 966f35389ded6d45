// The global constraints that say something of each pair of their items, written out. That takes quadratic
// room, but it needs no propagator, and no part of it ties more than two items together.
#include <entente/detail/model/pairwise.hpp>
#include <entente/model/constraints.hpp>

#include <algorithm>

namespace entente {
namespace {

expressions items_of(term list, const expression& whole) {
  expressions items;
  for (const auto item : list.operands()) items.push_back(detached(item, whole));
  return items;
}

using visitor = std::function<void(expression)>;

void visit_unequal_pairs(const expressions& items, const expressions& exceptions, const visitor& visit) {
  for (std::size_t j = 0; j < items.size(); ++j)
    for (std::size_t i = 0; i < j; ++i)
      visit(items[i] != items[j] ||
            (exceptions.size() == 1 ? items[i] == exceptions[0] : member(items[i], exceptions)));
}

void visit_disjoint_pairs(const expressions& starts, const expressions& lengths, const visitor& visit) {
  for (std::size_t j = 0; j < starts.size(); ++j)
    for (std::size_t i = 0; i < j; ++i)
      visit(starts[i] + lengths[i] <= starts[j] || starts[j] + lengths[j] <= starts[i]);
}

void visit_links(const expressions& forward, const expressions& backward, const visitor& visit) {
  const bool both_ways = forward.size() == backward.size();
  if (!both_ways) std::ranges::for_each(value_guards(backward), visit);
  for (std::size_t i = 0; i < forward.size(); ++i) {
    visit(forward[i] >= 0 && forward[i] < backward.size());
    if (both_ways) visit(backward[i] >= 0 && backward[i] < forward.size());
    for (std::size_t j = 0; j < backward.size(); ++j)
      visit(both_ways ? iff(forward[i] == j, backward[j] == i) : implies(forward[i] == j, backward[j] == i));
  }
}

void visit_parts(const expression& global, const visitor& visit) {
  const term whole{global};
  const auto first = items_of(whole[0], global), second = items_of(whole[1], global);
  if (whole.code() == op::channel) return visit_links(first, second, visit);
  std::ranges::for_each(value_guards(first), visit);
  std::ranges::for_each(value_guards(second), visit);
  if (whole.code() == op::no_overlap) {
    visit_disjoint_pairs(first, second, visit);
  } else {
    visit_unequal_pairs(first, second, visit);
  }
}

}  // namespace

expression as_pairs(const expression& global) {
  expressions parts;
  visit_parts(global, [&](expression part) { parts.push_back(std::move(part)); });
  return all_of(parts);
}

void add_pairs(const expression& global, std::vector<relation>& constraints, const interruption& stop) {
  visit_parts(global, [&](const expression& part) {
    stop.after(term{part}.size());
    add_conjuncts(part, constraints);
  });
}

}  // namespace entente
