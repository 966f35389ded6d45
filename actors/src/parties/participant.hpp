// One party's side of one solve: it waits for its peers, compares introductions, holds one session after
// another, and leaves in a way that tells every other party the same thing. No I/O and no clock.
//
// A new session begins when the tree stalls, when a peer has been restarted, and when the party goes on
// without one. Its number, the epoch, spreads to all.
//
// When a party is lost, fails or is at fault, the others report the last checkpoint. One that is in doubt
// about that asks around first (cooperative termination). A party that has confirmed the last decision begins
// no session for a restarted peer, which may have reported it.
#pragma once

#include "peer_links.hpp"
#include "session.hpp"

namespace entente::actors::parties {

/// Refuses options that parties cannot serve.
const algorithm_entry& algorithm_for_parties(const options& chosen);

class participant {
public:
  struct terms {
    /// Seconds from now: how long peers may take to start, and to come back.
    double wait = 0, grace = 0;
    /// Its peers were there in an earlier solve.
    bool is_sequel = false;
    /// It does without a peer that is lost, and gives each session's search the whole time limit.
    bool goes_on = false;
    /// It only tells its peers that it cannot take part.
    std::optional<error> fault = {};
  };

  /// The first four arguments outlive it. A fault of its own is told to the peers, and ends it.
  participant(const party& me, const options& chosen, peer_links& peers, agent_site& site, terms given);

  /// Takes what the peers have sent. Time counts from construction.
  void tend(double now, bool is_time_up);
  void on_agent_envelope(envelope news);
  void on_agent_fault(const error& cause);

  [[nodiscard]] bool is_over() const { return is_over_; }
  /// Once it is over. It has no statistics but the number of agents.
  [[nodiscard]] expected<result> outcome() const;
  void describe(progress& now) const;
  /// The last solution that it knows all to have confirmed, or null.
  [[nodiscard]] const result* checkpoint() const;

private:
  struct peer_state {
    bool is_introduced = false;
    /// It has had the farewell, or can have none.
    bool is_told = false;
    std::uint64_t epoch = 0;
    /// When it must have been introduced.
    double due = 0;
  };

  /// Why the solve ends, while it waits to hear what was agreed.
  struct open_ending {
    wire::farewell last;
    error fault;
    double due = 0;
  };

  template <class Action>
  void attempt(Action action);
  template <class Action>
  void blaming(peer_id peer, Action action);
  void take(peer_event news);
  [[nodiscard]] wire::precedent precedent() const;
  void learn(wire::precedent told);
  void introduce_to(peer_id peer);
  void on_linked(peer_id peer);
  void on_lost(peer_id peer);
  void on_overtaken();
  void on_frame(peer_id peer, wire::frame content);
  void compare(peer_id peer, const wire::introduction& theirs);
  void regroup(std::uint64_t epoch);
  void convene_if_ready();
  void watch_clock(bool is_time_up);
  bool has_searched_enough();

  void on_farewell(const wire::farewell& last);
  void break_off(wire::farewell last, error fault);
  void give_up(const wire::farewell& last, error fault);
  void report(const confirmed_results::entry& known, wire::farewell last, const error& fault);
  [[nodiscard]] std::string name_of(wire::party_key key) const;
  [[nodiscard]] error explain(const wire::farewell& last) const;
  void fail(error fault, wire::ending how, std::optional<peer_id> culprit = {});
  void fail_by_itself(const error& fault);
  void leave(wire::farewell last);
  [[nodiscard]] bool is_ending() const { return farewell_ || doubt_; }
  /// Its time ran out, and it has nothing to report but `unknown`.
  [[nodiscard]] bool leaves_empty_handed() const;
  void end_if_all_told();

  const options& chosen_;
  peer_links& links_;
  agent_site& site_;
  terms terms_;
  double now_ = 0;
  std::vector<peer_state> peers_;
  std::optional<local_problem> own_;
  session::wishes wishes_;

  std::uint64_t epoch_ = 0;
  session::history past_;
  /// Frames of this epoch from peers that were ready before this party was.
  std::vector<std::pair<peer_id, wire::frame>> early_;
  confirmed_results confirmed_;
  std::optional<session> session_;
  std::optional<double> under_way_since_;
  /// As in a `wire::precedent`.
  bool has_started_ = false, has_heard_of_answer_ = false;
  std::size_t parties_ = 0;

  std::optional<open_ending> doubt_;
  std::optional<wire::farewell> farewell_;
  expected<result> outcome_;
  /// The culprit reports this, though it helps the others to their checkpoint.
  std::optional<error> own_fault_;
  double left_at_ = 0;
  bool is_over_ = false;
};

template <class Action>
void participant::attempt(Action action) {
  try {
    action();
    if (is_ending() || !session_) return;
    has_started_ = has_started_ || session_->has_tree();
    if (session_->has_tree()) parties_ = session_->parties();
    if (session_->is_fruitless()) return on_farewell({wire::ending::out_of_time});
    if (session_->is_stalled()) regroup(epoch_ + 1);
    if (session_ && session_->is_agreed()) on_farewell({wire::ending::agreed, *session_->last_word()});
  } catch (...) {
    fail_by_itself(current_error());
  }
}

}  // namespace entente::actors::parties
