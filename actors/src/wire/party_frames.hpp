// What parties say to each other.
#pragma once

#include "node_frames.hpp"
#include "planning/table_profile.hpp"

#include <entente/detail/model/natural.hpp>

namespace entente::actors::wire {

/// Stands for a party beyond its peers, who alone know its name.
using party_key = std::uint64_t;

/// How far the solve has come, as the sender knows or has heard. A restarted party has forgotten that.
struct precedent {
  /// Some session had every party.
  bool has_started = false;
  /// Some party has confirmed a result other than `unknown`.
  bool has_answer = false;

  friend bool operator==(precedent left, precedent right) = default;
  static auto fields(auto& self) { return std::tie(self.has_started, self.has_answer); }
};

/// The first frame of a solve on a link. Of the problem, it has only what both ends must know already.
struct introduction {
  struct shared_variable {
    std::string name;
    std::string owner;
    std::string values;
    /// For one of the sender's, its place among all that the sender shares.
    std::uint32_t place = 0;

    static auto fields(auto& self) { return std::tie(self.name, self.owner, self.values, self.place); }
  };
  struct shared_piece {
    std::string signature;
    std::string text;

    static auto fields(auto& self) { return std::tie(self.signature, self.text); }
  };

  std::string from;
  std::string to;
  party_key key = 0;
  std::string algorithm = {};
  bool counts = false;
  std::vector<shared_variable> variables = {};
  std::vector<shared_piece> pieces = {};
  /// How many solves came before.
  std::uint32_t solve = 0;
  precedent before = {};

  static auto fields(auto& self) {
    return std::tie(self.from, self.to, self.key, self.algorithm, self.counts, self.variables, self.pieces,
                    self.solve, self.before);
  }
};

/// What the parties must agree on. Adding one party's twice changes nothing, so it can come by any path.
struct census {
  bool optimises = false;
  bool minimises = false;
  bool maximises = false;
  integer denominator = 1;
  /// Without its count of costs. A party that asked for a search makes it suit no tables.
  table_profile profile = {};
  /// No party named the algorithm.
  bool is_automatic = true;
  /// Some party reveals the least, or has had to do without a peer.
  bool is_discreet = false, is_partial = false;
  /// The fewest that any party wants, or zero; and the widest gap that any is content with.
  std::uint64_t rounds = 0;
  std::optional<double> gap = {};
  /// How often the tree has stalled.
  std::uint64_t rebuilds = 0;

  static auto fields(auto& self) {
    return std::tie(self.optimises, self.minimises, self.maximises, self.denominator, self.profile,
                    self.is_automatic, self.is_discreet, self.is_partial, self.rounds, self.gap,
                    self.rebuilds);
  }
};

struct party_record {
  party_key key = 0;
  /// Ascending.
  std::vector<party_key> peers = {};
  /// It counts as having so many more peers.
  std::uint64_t urgency = 0;
  /// As in a `table_profile`.
  std::uint8_t costs = 0;

  static auto fields(auto& self) { return std::tie(self.key, self.peers, self.urgency, self.costs); }
};

/// One step in flooding the records of all parties.
struct gossip {
  /// Those that the sender has heard of since its last.
  std::vector<party_record> records;
  census so_far;

  static auto fields(auto& self) { return std::tie(self.records, self.so_far); }
};

/// The sender's subtree is ready to solve.
struct subtree_summary {
  struct separator_variable {
    variable_id id = 0;
    domain codes;

    static auto fields(auto& self) { return std::tie(self.id, self.codes); }
  };
  /// Ascending.
  std::vector<separator_variable> separator;
  interval cost;

  static auto fields(auto& self) { return std::tie(self.separator, self.cost); }
};

/// From the root down, in place of summaries, so that the first state can follow at once: the receiver's
/// separator.
struct briefing {
  struct needed_variable {
    subtree_summary::separator_variable variable;
    /// Those in the receiver's subtree that enforce a constraint on it.
    std::vector<agent_id> users;

    static auto fields(auto& self) { return std::tie(self.variable, self.users); }
  };
  std::vector<needed_variable> separator;

  static auto fields(auto& self) { return std::tie(self.separator); }
};

/// What every party will report; or, in a checkpoint, what it will if one of them is lost.
struct verdict {
  entente::status status = status::unknown;
  integer cost = 0;
  integer bound = 0;
  natural count = {};
  bool is_checkpoint = false;
  /// No two have the same. They are numbered from 1 in each session.
  std::uint64_t epoch = 0, number = 0;

  friend bool operator==(const verdict& left, const verdict& right) = default;
  static auto fields(auto& self) {
    return std::tie(self.status, self.cost, self.bound, self.count, self.is_checkpoint, self.epoch,
                    self.number);
  }
};

/// From the root outwards.
struct decision {
  verdict reached;
  /// They name the parts of a solution: in an optimisation the receiver's, and otherwise each party's.
  std::vector<std::uint64_t> handles = {};

  static auto fields(auto& self) { return std::tie(self.reached, self.handles); }
};

/// The sender's subtree has checked its part of the decision, and found that it costs this.
struct confirmation {
  integer cost = 0;

  static auto fields(auto& self) { return std::tie(self.cost); }
};

/// From the root down: all have confirmed the last checkpoint.
struct commit {};

/// These solutions of the receiver's will never be asked for.
struct release {
  std::vector<std::uint64_t> handles;

  static auto fields(auto& self) { return std::tie(self.handles); }
};

/// Between any two parties, by their numbers. Where they are not peers, it follows the tree.
struct routed {
  agent_id from = 0;
  agent_id to = 0;
  std::uint64_t clock = 0;
  std::variant<message, subtree_summary, briefing, decision, confirmation, commit, release> content;

  static auto fields(auto& self) { return std::tie(self.from, self.to, self.clock, self.content); }
};

/// The sender's values in the solution, for the constraints that it shares with the receiver.
struct final_values {
  bindings values;

  static auto fields(auto& self) { return std::tie(self.values); }
};

/// The tree has stalled, or a party has come or gone. Each party passes this to all of its peers, and what
/// follows it belongs to the session of that number. It is repeated when there is more to say of the past.
struct regroup {
  std::uint64_t epoch = 0;
  precedent before = {};

  static auto fields(auto& self) { return std::tie(self.epoch, self.before); }
};

/// Someone's time is up.
struct hurry {};

enum class ending : std::uint8_t {
  agreed,
  out_of_time,
  refused,
  disagreed,
  turned_away,
  failed,
  lost,
  at_fault
};

constexpr auto last_of(ending /*unused*/) { return ending::at_fault; }

/// The last frame of a solve on a link. It has no text, as each party passes it to all of its peers.
struct farewell {
  ending how = ending::agreed;
  /// The last that the sender knows all to have confirmed, unless it has confirmed a later one.
  verdict reached = {};
  /// The parties that it is about.
  party_key about = 0, other = 0;
  precedent before = {};

  static auto fields(auto& self) {
    return std::tie(self.how, self.reached, self.about, self.other, self.before);
  }
};

/// The solve must end so, and the sender cannot tell whether all have confirmed what it last has.
struct doubt {
  farewell cause;

  static auto fields(auto& self) { return std::tie(self.cause); }
};

}  // namespace entente::actors::wire
