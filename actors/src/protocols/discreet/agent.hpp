// Synchronous branch and bound (Hirayama and Yokoo, 1997) with conflict-directed backjumping (Prosser, 1993),
// for parties that reveal the least.
//
// The turn passes through the tree. Who has it proposes a value for one shared variable at a time, in
// ascending order, and asks its neighbours one after another until one says no. A neighbour whose own value
// follows asks its neighbours likewise. A proposer looks at its private constraints only after its first
// neighbour has said yes, so it also proposes the values that it must refuse.
//
// Invariant: private constraints and costs are consulted only on values that have been proposed, or that
// follow from those by shared constraints. One message of the search is on its way at a time. So what they
// say of other values changes no message, and neither does timing.
#pragma once

#include "private_part.hpp"
#include "protocols/dts/messages.hpp"
#include "protocols/protocol.hpp"
#include "shared_part.hpp"

namespace entente::actors::discreet {

/// No message can wait behind a handler, so those search too. It counts no checks, which would tell of
/// private constraints.
class discreet_agent final : public protocol {
public:
  discreet_agent(agent_spec me, const surroundings& around);

  void receive(agent_id from, message content, outbox& out) override;
  [[nodiscard]] bool has_work() const override { return false; }
  void work(std::uint64_t /*effort*/, outbox& /*out*/) override {}

private:
  /// Parties are numbered from it.
  static constexpr agent_id root = 0;

  /// An own step.
  struct choice {
    variable_id variable;
    integer code;
    excess spent_before;
  };
  /// A proposal that it has yet to answer. It is the asker of its own steps.
  struct question {
    agent_id asker;
    bindings values = {};
    excess added = {};
    agent_id awaited = caller;
  };
  /// Each holds the own values that it has yet to be told.
  struct neighbour {
    const child_link* link;
    std::vector<told_value> untold = {};
  };

  void on_state(agent_id from, const state& order, outbox& out);
  void on_turn(agent_id from, turn given, outbox& out);
  void on_backjump(agent_id from, backjump failed, outbox& out);
  void on_propose(agent_id from, propose asked, outbox& out);
  void on_yes(agent_id from, yes answer, outbox& out);
  void on_no(agent_id from, no answer, outbox& out);
  void on_gather(agent_id parent, gather unused, outbox& out);
  void on_ok(agent_id child, ok part, outbox& out);

  void follow(std::vector<step> trail);
  void jump_back(std::optional<levels> conflict, outbox& out);
  void retract(levels conflict);
  void exclude(variable_id id, shared_part::exclusion more);
  void make_step(variable_id id, integer code, outbox& out);
  void consider(std::vector<told_value> values, outbox& out);
  bool ask_next(outbox& out);
  void refuse_question(levels conflict, outbox& out);
  question take_question();

  // These return the steps of a conflict, if they meet one.
  std::optional<levels> appraise(excess& total);
  std::optional<levels> go_on(outbox& out, std::size_t next_child = 0);
  std::optional<levels> choose(variable_id id, outbox& out);
  std::optional<levels> spread(std::vector<variable_id> fresh);
  std::optional<levels> gather_solution(outbox& out);
  std::optional<levels> report_if_gathered(outbox& out);

  agent_spec me_;
  search::settings settings_;
  view view_;
  shared_part shared_;
  private_part private_;
  /// In the order in which they are asked.
  std::vector<neighbour> neighbours_;

  /// These two hold while it has the turn.
  excess spent_;
  std::optional<integer> limit_;
  std::uint64_t steps_made_ = 0;
  /// By level.
  std::map<std::size_t, choice> choices_;
  /// For each own variable. They last as long as their steps do.
  std::map<variable_id, std::vector<shared_part::exclusion>> exclusions_;
  /// By the length of the trail: its own excess, as far as it has been added to a total.
  std::map<std::size_t, integer> charged_;
  /// A proposal can come round to it again, so there may be several. The last is being answered.
  std::vector<question> open_;

  std::optional<ok> gathered_;

public:
  static constexpr std::tuple handlers{&discreet_agent::on_state,    &discreet_agent::on_turn,
                                       &discreet_agent::on_backjump, &discreet_agent::on_propose,
                                       &discreet_agent::on_yes,      &discreet_agent::on_no,
                                       &discreet_agent::on_gather,   &discreet_agent::on_ok};
};

}  // namespace entente::actors::discreet
