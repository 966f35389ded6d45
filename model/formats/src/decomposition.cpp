// Other formats allow most global constraints only at the top level. Inside an expression they are spelled
// out.
#include <entente/detail/model/failure.hpp>
#include <entente/model/constraints.hpp>

#include "writers.hpp"

#include <algorithm>
#include <set>

namespace entente::formats {
namespace {

expressions copies_of(term parent) {
  expressions items;
  for (const auto operand : parent.operands()) items.push_back(operand.copy());
  return items;
}

expression pairwise_different(const expressions& items) {
  expressions pairs;
  for (std::size_t i = 0; i < items.size(); ++i)
    for (std::size_t j = 0; j < i; ++j) pairs.push_back(items[j] != items[i]);
  return all_of(pairs);
}

expression is_among(const expression& item, std::span<const expression> choices) {
  expressions ways;
  for (const auto& choice : choices) ways.push_back(item == choice);
  return any_of(ways);
}

expression comes_first(const expressions& left, const expressions& right, bool or_equal) {
  expressions ways, same;
  for (std::size_t i = 0; i < left.size(); ++i) {
    ways.push_back(all_of(same) && left[i] < right[i]);
    same.push_back(left[i] == right[i]);
  }
  if (or_equal) ways.push_back(all_of(same));
  return any_of(ways);
}

/// The load can only rise where a task starts.
expression never_overloaded(term whole) {
  const auto starts = copies_of(whole[0]), lengths = copies_of(whole[1]), heights = copies_of(whole[2]);
  expressions moments{whole[3].copy() >= 0};
  for (const auto& time : starts) {
    expressions running;
    for (std::size_t i = 0; i < starts.size(); ++i)
      running.push_back(starts[i] <= time && time < starts[i] + lengths[i]);
    moments.push_back(weighted_sum(heights, running) <= whole[3].copy());
  }
  return all_of(moments);
}

expression chosen(const expressions& items, const expression& index) {
  expressions picks;
  for (std::size_t i = 0; i < items.size(); ++i) picks.push_back(index == i);
  return weighted_sum(items, picks) / (index >= 0 && index < items.size());
}

expression different_count(const expressions& items) {
  expressions firsts;
  for (std::size_t i = 0; i < items.size(); ++i) firsts.push_back(!is_among(items[i], {items.data(), i}));
  return sum(firsts);
}

expression priced(term whole) {
  const auto items = copies_of(whole[0]);
  const auto cells = whole[1].operands();
  const auto otherwise = whole[3].number();
  expressions terms{otherwise};
  std::set<std::vector<integer>> seen;
  auto cell = cells.begin();
  for (const auto cost : whole[2].operands()) {
    std::vector<integer> row(items.size());
    for (auto& code : row) code = (cell++)->number();
    if (seen.insert(row).second) terms.push_back((cost.number() - otherwise) * instantiation(items, row));
  }
  return sum(terms);
}

expression where_defined(term whole) {
  switch (whole.code()) {
    case op::member: return is_among(whole[0].copy(), copies_of(whole[1]));
    case op::all_different: return pairwise_different(copies_of(whole));
    case op::lex_less:
    case op::lex_less_equal:
      return comes_first(copies_of(whole[0]), copies_of(whole[1]), whole.code() == op::lex_less_equal);
    case op::cumulative: return never_overloaded(whole);
    case op::element: return chosen(copies_of(whole[0]), whole[1].copy());
    case op::n_values: return different_count(copies_of(whole));
    case op::cost_table: return priced(whole);
    default:
      refuse(std::string{whole.code() == op::circuit ? "circuit" : "regular"} +
             " can be written in this format only as a constraint of its own, over plain variables");
  }
}

bool may_lack_value(term part) {
  const auto nodes = part.nodes();
  return std::any_of(nodes.begin(), nodes.end(), [](const node& item) {
    return item.code == op::divide || item.code == op::remainder || item.code == op::power ||
           item.code == op::element;
  });
}

}  // namespace

// An operand without a value must leave the whole without one. `x == x` is false just then, and a
// division by that has no value either.
expression decomposed(term whole) {
  if (is_pairwise(whole.code())) return as_pairs(whole.copy());
  expressions defined;
  for (const auto operand : whole.operands())
    for (const auto item : operand.code() == op::list ? operand.operands() : std::vector{operand})
      if (may_lack_value(item)) defined.push_back(item.copy() == item.copy());
  auto plain = where_defined(whole);
  if (defined.empty()) return plain;
  return is_condition(whole.code()) ? all_of(defined) && plain : plain / all_of(defined);
}

}  // namespace entente::formats
