// What the goal of a solve changes about the problem.
#pragma once

#include "agent_tree.hpp"

#include <entente/detail/model/natural.hpp>

#include <entente/actors/solve.hpp>

namespace entente::actors {

task task_of(const problem& model, goal wanted);

/// Without an objective, what is left of the costs is that each must have a value.
void drop_costs(integer_problem& lowered);

integer_problem lower_for(const problem& model, goal wanted, const interruption& stop = {});

/// Only `mac` with the whole problem gains from a global constraint on pairs. Other searches, tables and
/// agents with a part each need the pairs themselves. Nothing if the problem can stay as it is.
std::optional<integer_problem> with_pairs_for(const problem& model, const integer_problem& lowered,
                                              const options& chosen, const interruption& stop = {});

/// A last constraint that bounds the sum of all costs, as WCSP and XCSP files have, would tie every variable
/// to every other. This takes it out, and returns the most that a solution may cost instead.
integer lift_cost_ceiling(const problem& model, integer_problem& lowered);

/// Gives one value to each variable that nothing mentions, and returns the number of ways to choose them.
natural fix_unused_variables(integer_problem& lowered);

/// Takes back a refutation or a count that may rest on a forbidden penalty.
void doubt_if_penalties_forbid(const problem& model, goal wanted, result& outcome);

}  // namespace entente::actors
