// A function that is written with simpler conditions has only some of its items in each. These guards make
// the whole false where any item has no value.
#include <entente/detail/model/term.hpp>

#include <algorithm>

namespace entente {
namespace {

/// Whether the operation can lack a value even where its operands have theirs.
bool is_partial(term part) {
  const auto code = part.code();
  if (code != op::divide && code != op::remainder && code != op::power && code != op::element) return false;
  const auto last = part[1];
  if (last.code() != op::constant && last.code() != op::decimal) return true;
  if (code == op::element) return last.number() < 0 || std::cmp_greater_equal(last.number(), part[0].arity());
  return code == op::power ? last.number() < 0 : last.number() == 0;
}

bool has_partial_part(term whole) {
  return std::ranges::any_of(whole.nodes(), [](const node& item) { return is_partial(term{&item}); });
}

/// Also false where the last operand has no value.
expression guard_of(term partial, const expression& whole) {
  const auto last = detached(partial[1], whole);
  if (partial.code() == op::element) return last >= 0 && last < partial[0].arity();
  return partial.code() == op::power ? last >= 0 : last != 0;
}

// Without recursion, since the validator has not yet limited the depth.
void add_guards(const expression& item, expressions& guards) {
  for (std::vector<term> open{item}; !open.empty();) {
    const auto part = open.back();
    open.pop_back();
    if (is_condition(part.code())) continue;
    if (part.code() == op::if_then_else) {
      // Only the branch that is taken needs a value.
      if (has_partial_part(part[1]) || has_partial_part(part[2]))
        guards.push_back(detached(part, item) == detached(part, item));
    } else if (is_partial(part)) {
      guards.push_back(guard_of(part, item));
      open.push_back(part[0]);
    } else {
      for (const auto operand : part.operands()) open.push_back(operand);
    }
  }
}

}  // namespace

expressions value_guards(const expressions& items) {
  expressions guards;
  for (const auto& item : items)
    if (has_partial_part(item)) add_guards(item, guards);
  return guards;
}

}  // namespace entente
