// From the options to the teams that will run.
#pragma once

#include "goals.hpp"
#include "host.hpp"

#include <entente/actors/plan.hpp>

namespace entente::actors {

struct entrant {
  team members;
  std::string partition;
  std::vector<std::string> block_names;
  /// The messages that built its tree.
  tally preparation = {};
};

struct lineup {
  /// They race, and the first is the main one.
  std::vector<entrant> entrants;
  std::string reason;
};

/// Throws a `failure` if the options name something unknown, or do not fit the problem. Given a stage, agents
/// that build their own tree do so there. `preferred` is empty, or has the codes to try first.
lineup line_up(const problem& model, const integer_problem& lowered, const options& chosen, stage* where = nullptr,
               std::span<const integer> preferred = {});

/// Also gives each agent's place among the plan's blocks.
solve_plan describe_plan(const entrant& entry, std::string reason, std::vector<std::size_t>& places);

}  // namespace entente::actors
