// What a party holds, and what of it others may know. No I/O.
//
// Between parties, a variable is known only by a number: its owner's place in the tree, and its own place
// among the variables that the owner shares. A symbol is known by its place in the sorted domain.
#pragma once

#include "protocols/ledger.hpp"
#include "roster.hpp"

#include <entente/detail/model/pieces.hpp>
#include <entente/model/party.hpp>

namespace entente::actors::parties {

class local_problem {
public:
  /// Refuses a party that is not well formed. It outlives this, as do its peers' names.
  local_problem(const party& me, const std::vector<std::string>& peers, const options& chosen);

  [[nodiscard]] const party& me() const { return me_; }
  [[nodiscard]] const std::vector<std::string>& peers() const { return peers_; }
  [[nodiscard]] const std::vector<peer_id>& present_peers() const { return present_; }
  /// From now on it does without the peer, and without all pieces on its variables.
  void forget(peer_id peer, std::string reason);
  /// When some party has had to do without a peer.
  [[nodiscard]] std::vector<std::string> losses() const;

  [[nodiscard]] wire::party_key key() const { return key_; }
  /// Zero until its introduction has come.
  [[nodiscard]] wire::party_key key_of(peer_id peer) const { return peer_keys_[peer]; }
  [[nodiscard]] wire::introduction introduction_to(peer_id peer, const run_settings& settings) const;
  /// Refuses one that differs from ours, naming the difference.
  void compare(peer_id peer, const wire::introduction& ours, const wire::introduction& theirs);
  /// What follows from its pieces.
  [[nodiscard]] wire::census census() const;

  /// Once all numbers are known. It enforces the pieces in which it is the deepest. Between neighbours, its
  /// agent sees the others too.
  void settle(agent_id number, std::vector<agent_id> peer_numbers, bool is_between_neighbours);
  /// Its own variables that deeper parties enforce constraints on.
  [[nodiscard]] wire::briefing needed_below() const;
  /// The agent's part, given its children's summaries, and its separator if it has been told that. Also sums
  /// up its own subtree. It points into all of those.
  agent_share make_share(const std::map<agent_id, wire::subtree_summary>& children,
                         const std::optional<wire::briefing>& told, const wire::census& all,
                         wire::subtree_summary& own);
  [[nodiscard]] bool shares_with(peer_id peer) const { return !shared_pieces_[peer].empty(); }

  /// Takes the own block's values in the solution.
  void adopt(std::span<const integer> values);
  [[nodiscard]] bindings values_for(peer_id peer) const;
  void adopt(peer_id peer, const bindings& values);
  /// Once all values are in. It has passed the checker.
  [[nodiscard]] assignment solution() const;

  /// Of the pieces that it enforces, in the census's units.
  [[nodiscard]] integer enforced_cost(const wire::census& all) const;

  /// For the present numbers.
  [[nodiscard]] ledger& ledger_of(peer_id peer) { return ledgers_[peer]; }
  [[nodiscard]] std::map<std::string, disclosure> disclosed() const;

  [[nodiscard]] static agent_id owner_number(variable_id id);

private:
  static constexpr peer_id self = caller;
  static constexpr unsigned place_bits = 16;
  /// Numbers from here up are for variables that never leave the process.
  static constexpr variable_id first_private_id = 1U << 31U;

  void sort_pieces();
  [[nodiscard]] wire::party_key salted_key(std::uint64_t seed) const;
  [[nodiscard]] bool is_present(variable_id id) const {
    return owners_[id] == self || std::ranges::binary_search(present_, owners_[id]);
  }
  [[nodiscard]] bool is_present(const piece& part) const {
    return std::ranges::all_of(part.scope, [&](variable_id id) { return is_present(id); });
  }
  /// Of the pieces without a forgotten peer's variables. The variables keep their indices.
  [[nodiscard]] problem problem_of(const std::function<bool(const piece&)>& is_wanted) const;
  /// Adds values that go by the present numbers to some that go by the model's variables and codes.
  void translate(const std::map<variable_id, domain>& told, std::map<variable_id, domain>& all) const;
  /// Before the numbers change.
  void close_ledgers();
  /// Leaves `lowered` in the census's units of cost, and its scopes with the numbers of `global_id`.
  interval publish(integer_problem& lowered, const wire::census& all) const;
  void add_neighbours(agent_share& share) const;
  [[nodiscard]] integer start_of(variable_id id) const;
  [[nodiscard]] variable_id global_id(variable_id id) const;
  /// The variables of the pieces that it shares with the peer.
  [[nodiscard]] std::vector<variable_id> variables_shared_with(peer_id peer) const;
  [[nodiscard]] variable_id public_id(variable_id id) const;
  /// The codes by which others know its values.
  [[nodiscard]] domain public_codes(variable_id id) const;
  /// The number of the deepest party with a variable in it, or its own if that is deeper.
  [[nodiscard]] agent_id enforcer_of(const piece& part) const;
  /// A symbolic variable's codes, in the order of their symbols.
  [[nodiscard]] std::vector<integer> alphabet_of(variable_id id) const;
  [[nodiscard]] bool is_symbolic(variable_id id) const;

  const party& me_;
  const std::vector<std::string>& peers_;
  std::vector<peer_id> present_;
  std::vector<std::string> losses_;
  wire::party_key key_ = 0;
  std::vector<wire::party_key> peer_keys_;
  std::vector<piece> pieces_;
  std::vector<std::vector<std::size_t>> shared_pieces_;
  /// For each variable, its owner, and its place among those that the owner shares.
  std::vector<peer_id> owners_;
  std::vector<std::optional<std::uint32_t>> places_;

  agent_id number_ = 0;
  std::vector<agent_id> peer_numbers_;
  problem enforced_, seen_;
  integer_problem lowered_, lowered_seen_;
  bool is_between_neighbours_ = false;
  /// Empty, or the codes to begin from.
  std::vector<integer> start_;
  std::vector<integer> codes_;
  /// For each peer; and the values that were told under earlier numbers, translated.
  std::vector<ledger> ledgers_, earlier_ledgers_;
};

}  // namespace entente::actors::parties
