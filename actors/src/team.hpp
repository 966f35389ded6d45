// The agents of one run, and what each of them is given.
#pragma once

#include "messages.hpp"

#include <entente/actors/solve.hpp>
#include <entente/partition/meta_forest.hpp>
#include <entente/search/strategy.hpp>

namespace entente::actors {

/// Stands for whoever called `solve`, as the parent of the top.
inline constexpr agent_id caller = UINT32_MAX;

enum class task { find_one, optimise, count, list };

struct child_link {
  agent_id agent;
  /// By their indices in the parent's block.
  std::vector<variable_id> separator;
};

class team;

/// All that one agent knows.
struct agent_setup {
  agent_id self = 0;
  agent_id parent = caller;
  std::vector<child_link> children;
  actors::task task = task::find_one;
  std::shared_ptr<const search::block> block;
  /// The problem's index for each of the block's variables: the own ones ascending, then the separator's.
  std::vector<variable_id> variables;
  std::unique_ptr<search::strategy> search;
  /// Bytes that the agent may spend on remembering answers.
  std::size_t cache_budget = 0;
  /// For protocols in which every agent knows the order of the others.
  const team* members = nullptr;

  [[nodiscard]] variable_id local_index(variable_id global) const;
};

/// One agent for each block of a forest, and above the roots a top that owns nothing. The top joins the
/// trees' answers as any parent does, and its messages are not counted.
class team {
public:
  /// `searches` has a strategy for each block.
  team(const integer_problem& whole, partition::meta_forest forest,
       std::vector<const search::strategy_entry*> searches, task job);

  [[nodiscard]] const partition::meta_forest& forest() const { return forest_; }
  [[nodiscard]] agent_id top() const { return static_cast<agent_id>(forest_.nodes.size()); }
  [[nodiscard]] const std::vector<agent_id>& children(agent_id id) const {
    return id == top() ? forest_.roots : forest_.nodes[id].children;
  }
  [[nodiscard]] std::string_view search_name(agent_id id) const { return searches_[id]->name; }

  /// Whether a constraint that `descendant` enforces has a variable of `ancestor`.
  [[nodiscard]] bool constrains(agent_id ancestor, agent_id descendant) const;

  /// Each agent can be set up on its own thread.
  [[nodiscard]] agent_setup set_up(agent_id id, search::settings chosen) const;
  /// The codes of all variables.
  [[nodiscard]] std::vector<integer> unfold(const witness& whole) const;

private:
  const integer_problem& whole_;
  partition::meta_forest forest_;
  std::vector<const search::strategy_entry*> searches_;
  task task_;
  std::vector<interval> subtree_costs_;
};

}  // namespace entente::actors
