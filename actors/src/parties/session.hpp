// One party's side of one attempt to solve, from when all of its peers are introduced. Frames go in and come
// out; the agent itself runs elsewhere.
//
// The parties learn who is linked to whom, and so each knows the tree. Each then learns its separator and its
// children's, and starts its agent. The root's agent finds the answer. That goes out as a decision, peers
// exchange and check their shared values, and confirmations come back with what each subtree found its part
// to cost. While an optimisation runs, its best solution goes the same way now and then, as a checkpoint.
#pragma once

#include "confirmed_results.hpp"
#include "local_problem.hpp"
#include "party_tree.hpp"
#include "protocols/dts/messages.hpp"
#include "protocols/registry.hpp"
#include "runtime/incumbent.hpp"
#include "solution_handles.hpp"

namespace entente::actors::parties {

/// Where a party's agent runs.
class agent_site {
public:
  agent_site() = default;
  agent_site(const agent_site&) = delete;
  virtual ~agent_site() = default;

  virtual void start(const algorithm_entry& algorithm, const agent_spec& agent) = 0;
  virtual void tell(envelope news) = 0;
  /// If one runs. Nothing more is heard of it.
  virtual void stop() = 0;
};

class session {
public:
  /// What this party asked for. The census will tell whether a task other than counting is an optimisation.
  struct wishes {
    run_settings settings;
    std::string search = "mac";
    bool leaves_search_open = true, leaves_algorithm_open = false, reveals_least = false;
    std::optional<double> gap = {};
  };

  /// What a party takes from one session to the next.
  struct history {
    std::uint64_t rebuilds = 0, urgency = 0, epoch = 0;
  };

  session(local_problem& own, wishes wanted, history past, roster::sender send, agent_site& site,
          confirmed_results& confirmed);

  /// Throws a `failure` for a frame that is out of place.
  void receive(peer_id from, wire::frame content);
  void on_agent_envelope(envelope news);
  /// Time is in seconds.
  void tend(double now);
  /// Asks the root to decide with what it has.
  void hurry();

  /// Every party is there.
  [[nodiscard]] bool has_tree() const { return tree_.has_value(); }
  /// Otherwise there is nothing to decide yet.
  [[nodiscard]] bool is_under_way() const { return agent_ || is_decided_; }
  [[nodiscard]] std::size_t parties() const { return tree_ ? tree_->size() : 0; }
  /// The decision that ends the solve, once this party has confirmed its part.
  [[nodiscard]] const wire::verdict* last_word() const {
    return confirmed_last_ && !confirmed_last_->is_checkpoint ? &*confirmed_last_ : nullptr;
  }
  /// At the root: all have confirmed that.
  [[nodiscard]] bool is_agreed() const { return last_word() != nullptr && is_root(); }
  /// At the root: the tree should be built anew.
  [[nodiscard]] bool is_stalled() const { return is_stalled_; }
  /// It has found nothing, and an earlier session had. Confirming that would discard the checkpoint.
  [[nodiscard]] bool is_fruitless() const { return is_fruitless_; }
  [[nodiscard]] history history_after() const;
  /// Only the root knows how an optimisation stands.
  void describe(progress& now) const;

private:
  struct offer {
    wire::verdict reached;
    std::shared_ptr<witness> found;
  };

  [[nodiscard]] bool is_root() const { return number_ == 0; }
  [[nodiscard]] bool is_chain() const { return algorithm_->shape == partition::shape::chain; }
  [[nodiscard]] agent_id parent() const;
  [[nodiscard]] std::vector<agent_id> children() const;
  [[nodiscard]] integer denominator() const {
    return census_.maximises ? -census_.denominator : census_.denominator;
  }

  [[nodiscard]] roster begin_roster();
  void settle_if_complete();
  void agree_on_settings();
  [[nodiscard]] bool is_briefed() const;
  void take_briefing(wire::briefing told);
  void start_if_ready();
  void add_relatives(agent_share& share) const;
  template <class Content>
  void route(agent_id to, Content content, std::uint64_t clock = 0) {
    forward({number_, to, clock, std::move(content)});
  }
  void forward(wire::routed parcel);
  void take(wire::routed parcel);
  void take_message(wire::routed parcel);

  void plan_confirmations();
  void take_answer(message content);
  [[nodiscard]] offer offer_of(status verdict, bool is_checkpoint) const;
  void decide(status verdict);
  void announce_if_due();
  void take_decision(const wire::decision& decided);
  void follow(const wire::decision& decided, const std::shared_ptr<witness>& found);
  void take_confirmation(agent_id from, const wire::confirmation& checked);
  void confirm_if_ready();
  void commit();
  [[nodiscard]] result result_of(const wire::verdict& reached);

  local_problem& own_;
  wishes wanted_;
  const algorithm_entry* algorithm_ = wanted_.settings.algorithm;
  history past_;
  roster::sender send_;
  agent_site& site_;
  confirmed_results& confirmed_;
  roster roster_ = begin_roster();

  wire::census census_;
  std::optional<party_tree> tree_;
  agent_id number_ = caller;
  /// The peer that has each number.
  std::map<agent_id, peer_id> peer_numbered_;
  std::map<agent_id, wire::subtree_summary> summaries_;
  std::optional<wire::briefing> briefing_;
  std::optional<agent_spec> agent_;
  /// What others sent before the agent started.
  std::vector<wire::routed> early_;
  solution_handles handles_;
  bool is_hurried_ = false;
  bool is_stalled_ = false;
  std::uint32_t failures_ = 0;

  // At the root.
  std::optional<ok> best_;
  cost_interval costs_;
  /// Those that wait for the one that is being confirmed.
  std::deque<offer> offers_;
  std::uint64_t announced_ = 0;
  double now_ = 0, announced_at_ = 0, next_checkpoint_ = 0;

  /// Decisions come from the first and go to the others, and confirmations the other way.
  agent_id inner_ = caller;
  std::set<agent_id> outer_;
  /// The search is over.
  bool is_decided_ = false, is_fruitless_ = false;
  /// The one that it has yet to confirm, and the one that it has confirmed and not heard committed.
  std::optional<wire::verdict> open_, confirmed_last_;
  std::map<peer_id, bindings> peers_values_;
  /// For each that has confirmed it to this party, what its subtree costs.
  std::map<agent_id, integer> confirmed_costs_;
};

}  // namespace entente::actors::parties
