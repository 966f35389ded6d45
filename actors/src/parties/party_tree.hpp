// The depth-first tree of the parties. Each works it out alone from the same records, so all get the same.
#pragma once

#include "wire/frames.hpp"

namespace entente::actors::parties {

/// Parties are numbered in the order of the visit.
class party_tree {
public:
  enum class aim {
    most_linked,  ///< The root is the party with the most peers and failures, unless another makes the tree
                  ///< much lower.
    narrow,       ///< Small separators, for tables.
  };

  /// Throws a `failure` unless the records are connected.
  party_tree(const std::map<wire::party_key, wire::party_record>& records, aim wanted);

  [[nodiscard]] agent_id size() const { return static_cast<agent_id>(parents_.size()); }
  [[nodiscard]] agent_id number_of(wire::party_key key) const { return numbers_.at(key); }
  /// The root's is `caller`.
  [[nodiscard]] agent_id parent_of(agent_id party) const { return parents_[party]; }
  [[nodiscard]] std::vector<agent_id> children_of(agent_id party) const;
  [[nodiscard]] bool is_in_subtree(agent_id party, agent_id top) const {
    return top <= party && party < ends_[top];
  }
  /// From the root down.
  [[nodiscard]] std::vector<agent_id> ancestors_of(agent_id party) const;
  /// For each party, a peer that is one step nearer to the root, which has `caller`.
  [[nodiscard]] std::vector<agent_id> shortest_ways_up() const;
  /// The peer of `from` that a message for another party goes to.
  [[nodiscard]] agent_id next_hop(agent_id from, agent_id to) const;
  /// Whether a message between the first two passes from `last` to `here`.
  [[nodiscard]] bool is_on_route(agent_id from, agent_id to, agent_id last, agent_id here) const;

private:
  std::map<wire::party_key, agent_id> numbers_;
  std::vector<agent_id> parents_;
  /// For each party, the first number after its subtree's, and its peers, ascending.
  std::vector<agent_id> ends_;
  std::vector<std::vector<agent_id>> peers_;
};

}  // namespace entente::actors::parties
