// What the goal of a solve changes about the problem.
#pragma once

#include "team.hpp"

namespace entente::actors {

task task_of(const problem& model, goal wanted);

integer_problem lower_for(const problem& model, goal wanted);

/// Gives one value to each variable that nothing mentions, and returns the number of ways to choose them.
natural fix_unused_variables(integer_problem& lowered);

}  // namespace entente::actors
