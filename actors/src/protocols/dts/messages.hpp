// What DTS's agents say. With the first four, the head of any protocol also talks to the caller.
#pragma once

#include "protocols/recipient.hpp"

#include <entente/detail/model/natural.hpp>

namespace entente::actors {

/// Solve your subtree with your separator at these values. It replaces any earlier state.
struct state {
  static constexpr std::string_view name = "state";
  std::uint64_t tag = 0;
  /// A leaf may be given `search::unknown` for some.
  std::vector<integer> values;
  integer cost_limit = search::unbounded;

  static auto fields(auto& self) { return std::tie(self.tag, self.values, self.cost_limit); }
  void validate(const recipient& at) const;
  void disclose(ledger& to) const { to.add_cost(cost_limit != search::unbounded); }
};

/// A solution. An optimisation sends one for each improvement, and ends with a nogood.
struct ok {
  static constexpr std::string_view name = "ok";
  std::uint64_t tag = 0;
  std::shared_ptr<witness> found;
  integer cost = 0;
  /// Of all solutions, where they are counted.
  natural count = {};

  static auto fields(auto& self) { return std::tie(self.tag, self.found, self.cost, self.count); }
  void validate(const recipient& at) const;
  static void disclose(ledger& to) { to.add_cost(); }
};

/// The subtree has no solution where `conflict` holds, or none that costs at most `cost_limit`.
struct nogood {
  static constexpr std::string_view name = "nogood";
  std::uint64_t tag = 0;
  search::nogood conflict;
  std::optional<integer> cost_limit = {};

  static auto fields(auto& self) { return std::tie(self.tag, self.conflict, self.cost_limit); }
  void validate(const recipient& at) const;
  void disclose(ledger& to) const { to.add_nogood(conflict, cost_limit.has_value()); }
};

/// The last state needs no answer any more.
struct stop {
  static constexpr std::string_view name = "stop";

  static auto fields(auto& /*self*/) { return std::tie(); }
  static void validate(const recipient& at) { at.require_parent(name); }
};

/// In a listing: another solution for the last state, please.
struct next {
  static constexpr std::string_view name = "next";

  static auto fields(auto& /*self*/) { return std::tie(); }
  static void validate(const recipient& at);
};

/// In a listing: there is no other. From a search without proof: its rounds are over.
struct done {
  static constexpr std::string_view name = "done";
  std::uint64_t tag = 0;

  static auto fields(auto& self) { return std::tie(self.tag); }
  static void validate(const recipient& at) { at.require_child(); }
};

/// From the head to the caller: no solution costs less.
struct bound {
  static constexpr std::string_view name = "bound";
  integer cost = 0;

  static auto fields(auto& self) { return std::tie(self.cost); }
  static void validate(const recipient& /*at*/) { require(false, "a bound is not for an agent"); }
};

/// From the caller: a rival has found these values for your own variables.
struct suggest {
  static constexpr std::string_view name = "suggest";
  std::vector<integer> values;

  static auto fields(auto& self) { return std::tie(self.values); }
  void validate(const recipient& at) const;
};

/// An agent has failed so often that the tree should be built anew, with those that fail nearer its root.
struct stalled {
  static constexpr std::string_view name = "stalled";
  struct failures {
    agent_id agent = 0;
    std::uint32_t count = 0;

    static auto fields(auto& self) { return std::tie(self.agent, self.count); }
  };
  /// Of that agent and its ancestors, up to the sender.
  std::vector<failures> branch;

  static auto fields(auto& self) { return std::tie(self.branch); }
  static void validate(const recipient& at);
};

/// In a rebuilt tree, before any state: which values of its separator would suit the sender's subtree.
struct advice {
  static constexpr std::string_view name = "advice";
  std::vector<search::hint> hints;

  static auto fields(auto& self) { return std::tie(self.hints); }
  void validate(const recipient& at) const;
  void disclose(ledger& to) const {
    for (const auto& part : hints) to.costs += part.log_odds.size();
  }
};

}  // namespace entente::actors
