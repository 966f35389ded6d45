// One row for each algorithm. The command line, the wire, the parties and the test matrix follow from it.
#pragma once

#include "protocol.hpp"

#include <entente/detail/partition/meta_forest.hpp>

namespace entente::actors {

struct protocol_type;

namespace wire {
struct message_codec;
}

/// Whom an agent tells its values.
enum class audience {
  children_by_state,  ///< Each child its own separator. Agents then know nothing of the rest of the tree.
  children,
  descendants,
  linked,  ///< The descendants that share a constraint with it.
  children_and_linked,
  neighbours,  ///< All that it shares a constraint or a cost with.
};

enum class abilities { find_one, also_optimise, all };

struct algorithm_entry {
  std::string_view name;
  std::string_view summary;
  /// Its actors and messages, and how an agent for such an actor is made.
  const protocol_type* type = nullptr;
  protocol_factory make = nullptr;
  /// Empty for one agent with the whole problem.
  std::optional<partition::shape> shape = {};
  actors::audience audience = audience::children_by_state;
  actors::abilities abilities = abilities::all;
  /// When it runs out, there is no solution.
  bool is_complete = true;
  /// Its agents build their tree by messages.
  bool builds_tree = false;
  /// Its agents can ask for their tree to be rebuilt.
  bool can_stall = false;
  bool serves_parties = false;
  /// Among parties, `discreet_algorithm` can stand in for it.
  bool can_reveal_least = false;
  /// Its agents solve their blocks with a strategy. The others work on tables, and join several trees
  /// themselves.
  bool runs_search = true;
  /// The rows that stand in for it on a cost network: when it is asked for by name, and in `auto`.
  std::string_view on_tables = {}, on_tables_with_lns = {};
  /// For such a stand-in, the algorithm that users know it as. It falls back on that if it stalls.
  std::string_view stands_for = {};

  [[nodiscard]] std::string_view public_name() const { return stands_for.empty() ? name : stands_for; }

  /// Refuses a search that was asked for, if it runs none.
  void require_search(std::string_view asked) const;
  /// Refuses a task that it cannot do.
  void require_able(task wanted) const;
};

std::span<const algorithm_entry> algorithm_table();
const algorithm_entry& algorithm_named(std::string_view name);
/// Those that users can ask for.
std::vector<algorithm_entry> public_algorithms();
const algorithm_entry& public_algorithm_named(std::string_view name);

/// For parties of which one reveals the least. Nothing else runs it, so it is not in the table.
const algorithm_entry& discreet_algorithm();

/// It runs before an algorithm, and so has no row.
const protocol_type& tree_building_protocol();

/// Null unless some protocol has a message of this name.
const wire::message_codec* find_codec(std::string_view name);

}  // namespace entente::actors
