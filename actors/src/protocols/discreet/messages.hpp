// What parties say when one of them reveals the least. Only `propose` and `yes` name values, and `no` repeats
// those that it answers.
#pragma once

#include "protocols/recipient.hpp"

namespace entente::actors::discreet {

/// A proposal that stands for now: whose it is, and how many that agent had made before.
struct step {
  agent_id proposer = 0;
  std::uint64_t number = 0;

  friend bool operator==(step left, step right) = default;
  static auto fields(auto& self) { return std::tie(self.proposer, self.number); }
};

/// Places on the trail of steps, ascending.
using levels = std::vector<std::uint32_t>;

levels united(const levels& one, const levels& other);

/// A value that was proposed, or that follows from proposed ones by shared constraints.
struct told_value {
  variable_id variable = 0;
  integer code = 0;
  levels because;

  static auto fields(auto& self) { return std::tie(self.variable, self.code, self.because); }
};

/// A cost above the floors of those who bear it, and the steps that cause it.
struct excess {
  integer cost = 0;
  levels because = {};

  void add(const excess& more);
  void validate() const;
  static auto fields(auto& self) { return std::tie(self.cost, self.because); }
};

/// To a neighbour: would these values of mine do?
struct propose {
  static constexpr std::string_view name = "propose";
  std::vector<step> trail;
  std::vector<told_value> values;

  static auto fields(auto& self) { return std::tie(self.trail, self.values); }
  void validate(const recipient& at) const;
  void disclose(ledger& to) const {
    for (const auto& each : values) to.add_proposal(each.variable, each.code);
  }
};

/// They would, for me and for those whom I had to ask. These values of mine follow.
struct yes {
  static constexpr std::string_view name = "yes";
  std::vector<told_value> values;
  excess added;

  static auto fields(auto& self) { return std::tie(self.values, self.added); }
  void validate(const recipient& at) const;
  static void disclose(ledger& to) { to.add_cost(); }
};

/// They would not, while the steps of `conflict` stand.
struct no {
  static constexpr std::string_view name = "no";
  bindings values;
  levels conflict;

  static auto fields(auto& self) { return std::tie(self.values, self.conflict); }
  void validate(const recipient& at) const;
  void disclose(ledger& to) const;
};

/// Along the tree: it is for the receiver to propose.
struct turn {
  static constexpr std::string_view name = "turn";
  std::vector<step> trail;
  excess spent;
  /// The most that a better solution can have.
  std::optional<integer> limit;

  static auto fields(auto& self) { return std::tie(self.trail, self.spent, self.limit); }
  void validate(const recipient& at) const;
  static void disclose(ledger& to) { to.add_cost(); }
};

/// To the proposer of the last of these steps, or to the root if there are none: they lead to no solution
/// within the limit.
struct backjump {
  static constexpr std::string_view name = "backjump";
  levels conflict;
  std::optional<integer> limit;

  static auto fields(auto& self) { return std::tie(self.conflict, self.limit); }
  void validate(const recipient& at) const;
  void disclose(ledger& to) const {
    ++to.nogoods;
    to.add_cost(limit.has_value());
  }
};

/// Down the tree: every shared variable has a value. The answer is an `ok`.
struct gather {
  static constexpr std::string_view name = "gather";

  static auto fields(auto& /*self*/) { return std::tie(); }
  static void validate(const recipient& at) { at.require_parent(name); }
};

}  // namespace entente::actors::discreet
