// A problem as the solver sees it: integers only, no names, and a sum to minimise.
#pragma once

#include <entente/detail/model/interruption.hpp>
#include <entente/detail/model/term.hpp>
#include <entente/model/problem.hpp>

#include <functional>
#include <memory>
#include <span>
#include <variant>
#include <vector>

namespace entente {

/// The rows of a `table`, over its relation's scope.
struct tuples {
  std::shared_ptr<const std::vector<integer>> cells;
  bool allowed = true;
};

/// A `predicate`, over the codes of its relation's scope.
using code_test = std::function<bool(std::span<const integer>)>;

struct relation {
  /// Each variable once. For an expression, the variables that occur in it.
  std::vector<variable_id> scope;
  std::variant<expression, tuples, code_test> body;
};

struct cost_term {
  std::vector<variable_id> scope;
  /// An assignment under which it has no value is no solution.
  expression amount;
};

/// No expression here has a decimal or a symbol, nests too deeply, or can overflow.
struct integer_problem {
  std::vector<domain> domains;
  std::vector<relation> constraints;
  std::vector<cost_term> costs;
  bool optimises = false;
  /// The user's objective is the sum of the costs over this. It is negative where the user maximises.
  integer cost_denominator = 1;
};

/// Validates and translates; throws a `failure`. Variables keep their indices. Conjunctions and sums of
/// costs are split into their parts, so that they tie no more variables together than they must.
/// The result refers to `model` only if that has predicates.
integer_problem lower(const problem& model, const interruption& stop = {});

// The steps of `lower`, for a problem that has changed in a few places.
void validate_declarations(const problem& model);
void validate_variable(const problem& model, variable item);
/// Appends its parts.
void lower_constraint(const problem& model, constraint which, std::vector<relation>& parts);
/// The steps that this takes, for an `interruption`.
std::size_t work_of_lowering(const constraint_record& record);
void lower_costs(const problem& model, integer_problem& lowered, const interruption& stop = {});

/// Bounds on the value of a lowered expression.
interval bounds_of(term part, const std::vector<domain>& domains);

// The steps of `check`, in the same way.
bool holds(const problem& model, constraint which, const std::vector<integer>& codes);
/// Empty where a cost has no value.
std::optional<decimal> objective_of(const problem& model, const std::vector<integer>& codes);

/// Ascending, each once.
std::vector<variable_id> scope_of(const constraint_record& record);

/// The variables that are in no constraint and no cost.
std::vector<variable_id> unused_variables(const integer_problem& lowered);

relation relation_of(expression condition);
/// Appends a relation for each part of a conjunction.
void add_conjuncts(term condition, std::vector<relation>& constraints);

/// The same over other variables. `renamed` must map different variables to different ones.
relation rename(const relation& original, const std::function<variable_id(variable_id)>& renamed);
cost_term rename(const cost_term& original, const std::function<variable_id(variable_id)>& renamed);

assignment decode(const problem& model, std::span<const integer> codes);

}  // namespace entente
