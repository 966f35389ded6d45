// From the options to the agent trees that will run.
#pragma once

#include "goals.hpp"
#include "protocols/dts/messages.hpp"
#include "runtime/actor_system.hpp"
#include "runtime/tally.hpp"

#include <entente/actors/plan.hpp>

#include <list>

namespace entente::actors {

/// Stands in a plan for the search of an agent that runs none.
inline constexpr std::string_view no_search = "tables";

struct run {
  agent_tree agents;
  std::string partition;
  partition::division blocks;
  /// The messages that built its tree, and the work in its earlier trees.
  tally preparation = {};
  std::vector<std::uint64_t> urgency = {};
  std::size_t rebuilds = 0;

  /// Gives it a tree in which the agents that failed are nearer the root. A stand-in gives way to its
  /// algorithm.
  void rebuild(const integer_problem& lowered, const stalled& news);
};

struct portfolio {
  /// They race.
  std::list<run> runs;
  std::string reason;
  /// Adds the other runs, if there are any. That takes time, in which the first can already run.
  std::function<void(portfolio&)> reinforce = {};
  /// Those that `reinforce` has replaced. They may be running still.
  std::list<run> withdrawn = {};

  /// Calls `reinforce`, once.
  void complete();
  /// The one with the most agents.
  [[nodiscard]] const run& main() const;
};

/// Throws a `failure` if the options name something unknown, or do not fit the problem. Given an actor
/// system, agents that build their own tree do so there. `preferred` is empty, or has the codes to try first.
/// `stop` can also end `reinforce`, which then has added nothing.
portfolio plan_portfolio(const problem& model, const integer_problem& lowered, const options& chosen,
                         actor_system* where = nullptr, std::span<const integer> preferred = {},
                         interruption stop = {});

/// Also gives each agent's place among the plan's blocks.
solve_plan describe_plan(const run& entry, std::string reason, std::vector<std::size_t>& places);

}  // namespace entente::actors
