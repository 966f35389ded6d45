// The calling thread's side of a solve: it keeps the time, checks each answer and runs the callbacks.
#pragma once

#include "runner.hpp"

#include <entente/detail/search/nogood.hpp>

namespace entente::actors {

/// One solve of a whole problem. `codes` is empty or has the codes to try first, and is left with those of
/// the result's solution. What costs more than the limit is no solution.
result supervise(runner& running, const problem& model, integer_problem& lowered, const options& chosen,
                 const deadline& clock, std::vector<integer>& codes, integer cost_limit = search::unbounded);

/// Of a solve whose time ran out before it had any agent.
result result_before_search(const problem& model, const options& chosen, const deadline& clock);

}  // namespace entente::actors
