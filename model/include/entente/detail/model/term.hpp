// The inside of an expression, for the parts of the library that walk or build one.
#pragma once

#include <entente/model/expression.hpp>

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace entente {

/// Beside each operation, its operands where they are not obvious. [Brackets] mark a `list`.
enum class detail::op : std::uint8_t {
  constant,
  decimal,
  symbol,
  variable,
  malformed,  ///< A builder was misused; the symbol says how. The validator reports it.
  list,

  negate,
  add,
  multiply,
  divide,
  remainder,
  power,
  absolute,
  minimum,
  maximum,
  if_then_else,
  element,     ///< [items], index
  n_values,    ///< items...
  cost_table,  ///< [items], [constant rows, flat], [constant costs], constant default

  // From here on, conditions.
  equal,
  not_equal,
  less,
  less_equal,
  greater,
  greater_equal,
  logical_not,
  logical_and,
  logical_or,
  logical_xor,
  member,          ///< item, [choices]
  all_different,   ///< items...
  lex_less,        ///< [left], [right]
  lex_less_equal,  ///< [left], [right]
  circuit,         ///< successors...
  cumulative,      ///< [starts], [lengths], [heights], limit
  regular,         ///< [items], [from...], [label...], [to...], [accepting]; deterministic, from state 0

  // From here on, conditions on each pair of items.
  all_different_except,  ///< [items], [exceptions]
  channel,               ///< [forward], [backward]; the first is not the longer
  no_overlap,            ///< [starts], [lengths]
};

using detail::node;
using detail::op;

/// The index of a variable in its problem or block.
using variable_id = std::uint32_t;

/// Expressions nest no deeper, so that code may walk them by recursion.
inline constexpr std::size_t deepest_nesting = 500;

constexpr bool is_leaf(op code) { return code < op::list; }
constexpr bool is_condition(op code) { return code >= op::equal; }
constexpr bool is_pairwise(op code) { return code >= op::all_different_except; }
constexpr bool is_comparison(op code) { return code >= op::equal && code <= op::greater_equal; }

/// A view of a subtree. It lives no longer than its expression.
class term {
public:
  explicit term(const node* root) : root_{root} {}
  term(const expression& whole) : root_{&whole.content().nodes.back()} {}

  [[nodiscard]] op code() const { return root_->code; }
  [[nodiscard]] integer number() const { return root_->number; }
  [[nodiscard]] variable_id id() const { return static_cast<variable_id>(root_->number); }
  [[nodiscard]] const node* root() const { return root_; }
  [[nodiscard]] std::size_t arity() const { return is_leaf(code()) ? 0 : root_->count; }
  [[nodiscard]] std::size_t size() const { return is_leaf(code()) ? 1 : root_->number; }
  [[nodiscard]] std::span<const node> nodes() const { return {root_ + 1 - size(), size()}; }

  /// Takes time in the number of operands after it; use `operands` to visit them all.
  [[nodiscard]] term operator[](std::size_t index) const {
    term operand{root_ - 1};
    for (std::size_t later = arity() - 1; later > index; --later) operand.root_ -= operand.size();
    return operand;
  }
  [[nodiscard]] std::vector<term> operands() const;
  /// Ascending, each once.
  [[nodiscard]] std::vector<variable_id> variables() const;
  /// An expression of its own. The subtree has no symbols.
  [[nodiscard]] expression copy() const;

private:
  const node* root_;
};

expression operation(op code, const expressions& operands);
expression binary(op code, expression left, const expression& right);
expression list_of(const expressions& items);
expression malformed(std::string complaint);
/// A subtree as an expression of its own, with only its own symbols.
expression detached(term part, const expression& whole);

/// A global constraint that `is_pairwise`, as a conjunction of conditions on one or two of its items.
expression as_pairs(const expression& global);

/// Conditions that together say that each of `items` has a value. Most items need none.
expressions value_guards(const expressions& items);

}  // namespace entente
