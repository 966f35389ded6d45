// The calling thread's side of a solve: it keeps the time, checks each answer and runs the callbacks.
#pragma once

#include "engine.hpp"

namespace entente::actors {

/// One solve of a whole problem. `codes` is empty or has the codes to try first, and is left with those of
/// the result's solution.
result supervise(engine& runner, const problem& model, integer_problem& lowered, const options& chosen,
                 const deadline& clock, std::vector<integer>& codes);

/// One agent's answers to a state.
struct enquiry {
  /// The last solution that it sent.
  std::optional<ok> best;
  std::optional<nogood> proof;
  tally work;
};

/// Runs a team of one until `suffices` says so, or it has no more to say. A lost node does not disturb it.
enquiry enquire(engine& runner, const team& single, const state& question,
                const std::function<bool(const enquiry&)>& suffices);

}  // namespace entente::actors
