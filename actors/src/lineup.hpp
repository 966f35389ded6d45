// From the options to the teams that will run.
#pragma once

#include "goals.hpp"
#include "host.hpp"

namespace entente::actors {

struct lineup {
  /// They race, and the first is the main one.
  std::vector<entrant> entrants;
  std::string partition;
  std::vector<std::string> block_names;
  std::string reason;
};

/// Throws a `failure` if the options name something unknown, or do not fit the problem.
lineup line_up(const problem& model, const integer_problem& lowered, const options& chosen);

}  // namespace entente::actors
