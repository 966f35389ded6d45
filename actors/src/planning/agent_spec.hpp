// All that one agent knows, as plain data. It is the same in one process, on a node, and for a party.
#pragma once

#include "parameters.hpp"
#include "protocols/message.hpp"

#include <entente/actors/solve.hpp>
#include <entente/detail/search/strategy.hpp>

#include <set>

namespace entente::actors {

struct algorithm_entry;

enum class task : std::uint8_t { find_one, optimise, count, list };

struct child_link {
  agent_id agent = 0;
  /// By their indices in the parent's block.
  std::vector<variable_id> separator;

  static auto fields(auto& self) { return std::tie(self.agent, self.separator); }
};

struct agent_spec {
  agent_id self = 0;
  agent_id parent = caller;
  std::vector<child_link> children;
  actors::task task = task::find_one;
  std::shared_ptr<const search::block> block;
  /// The problem's index for each of the block's variables: the own ones ascending, then the separator's.
  std::vector<variable_id> variables;
  /// For each variable of the separator, the depth of its owner.
  std::vector<std::uint32_t> depths;
  std::string search;
  /// Bytes for cached answers, learned nogoods and tables.
  std::size_t memory_budget = SIZE_MAX;
  /// The nogoods of its own finding after which a DTS agent is stalled. Zero means never.
  std::uint32_t stall_limit = 0;
  /// A DTS agent waits for its children's advice, and then gives its own.
  bool seeks_advice = false;
  /// Empty, or values of the own variables to try first.
  std::vector<integer> preferred;

  // Only for the protocols in which an agent talks to more than its parent and children.
  /// From the root down.
  std::vector<agent_id> ancestors;
  /// The descendants that are told its values.
  std::vector<agent_id> listeners;

  // Only for the protocols between neighbours.
  /// Ascending, each with the own variables that it is told.
  std::vector<child_link> neighbours;
  /// For each variable of the separator.
  std::vector<agent_id> owners;
  /// Over the same variables as the block: the constraints and costs on its own that another agent answers
  /// for.
  std::optional<std::shared_ptr<const search::block>> shared_block;

  /// Zero means no end.
  std::uint64_t rounds = 0;
  /// The agents that have a budget like its own.
  std::uint32_t sharers = 1;
  /// As in `search::settings`.
  std::uint32_t rivals = 0, variation = 0;

  static auto fields(auto& self) {
    return std::tie(self.self, self.parent, self.children, self.task, self.block, self.variables, self.depths,
                    self.search, self.memory_budget, self.stall_limit, self.seeks_advice, self.preferred,
                    self.ancestors, self.listeners, self.neighbours, self.owners, self.shared_block,
                    self.rounds, self.sharers, self.rivals, self.variation);
  }

  /// `variables.size()` for one that the block lacks.
  [[nodiscard]] variable_id local_index(variable_id global) const;
  [[nodiscard]] std::size_t depth_of(variable_id local) const { return depths[local - block->own_count]; }
  [[nodiscard]] std::size_t child_index(agent_id child) const {
    return std::ranges::lower_bound(children, child, {}, &child_link::agent) - children.begin();
  }
  [[nodiscard]] std::size_t neighbour_index(agent_id other) const {
    return std::ranges::lower_bound(neighbours, other, {}, &child_link::agent) - neighbours.begin();
  }
  [[nodiscard]] std::size_t whole_budget() const {
    return std::min(memory_budget, SIZE_MAX / sharers) * sharers;
  }
  /// For its search, given those of the process.
  [[nodiscard]] search::settings settings_from(search::settings around) const;
  [[nodiscard]] bool has_child(agent_id other) const {
    return std::ranges::binary_search(children, other, {}, &child_link::agent);
  }
};

/// What the agents of one run have in common.
struct run_settings {
  const algorithm_entry* algorithm = nullptr;
  actors::task task = task::find_one;
  /// For all agents together.
  std::size_t memory_budget = SIZE_MAX;
  /// Empty, or for each of the problem's variables the code to try first. It outlives the run.
  std::span<const integer> preferred = {};
  std::uint64_t slice = parameters::slice;
  std::uint32_t stall_limit = 0;
  bool seeks_advice = false;
  /// Added to the seed of the solve. Of runs that race with the same algorithm and search, each has another
  /// up to `rivals`.
  std::uint32_t variation = 0, rivals = 0;
  std::uint64_t rounds = 0;
  /// It shares one thread with a rival, by work done.
  bool keeps_pace = false;
  /// It is one agent with the whole problem, which trades nogoods with the others of its kind in this
  /// process.
  bool trades_nogoods = false;
  /// Only for one agent with the whole problem.
  const search_order* order = nullptr;
};

/// An agent's part of the problem and its place in the tree, with the problem's indices. The planner gives
/// one to each block, and a party works out its own.
struct agent_share {
  struct variable {
    variable_id id;
    const domain* codes;
    /// Of its owner, for one of the separator.
    std::uint32_t depth = 0;
    integer preferred = search::unknown;
    agent_id owner = 0;
  };
  struct child {
    agent_id agent;
    std::vector<variable_id> separator;
    interval cost;
  };

  agent_id self = 0;
  agent_id parent = caller;
  /// Each is ascending.
  std::vector<variable> own = {}, separator = {};
  std::vector<child> children = {};
  std::vector<const relation*> constraints = {};
  std::vector<const cost_term*> costs = {};
  std::vector<agent_id> ancestors = {}, listeners = {};
  /// Between neighbours.
  std::vector<const relation*> shared_constraints = {};
  std::vector<const cost_term*> shared_costs = {};
  std::map<agent_id, std::set<variable_id>> neighbours = {};
  std::string_view search = {};
  /// The agents that share the memory budget.
  std::size_t sharers = 1;
};

agent_spec make_spec(agent_share share, const run_settings& settings);

/// For `run_settings::rounds`.
std::uint64_t rounds_for(const options& chosen);

/// An agent's stall limit in a tree that has been rebuilt so many times.
std::uint32_t stall_limit_after(std::size_t rebuilds, std::size_t agents);

/// The urgency of an agent's place near the root, after a tree in which it failed so often.
constexpr std::uint64_t urgency_after(std::uint64_t before, std::uint32_t failures) {
  return (before * 7 / 8) + failures;
}

}  // namespace entente::actors
