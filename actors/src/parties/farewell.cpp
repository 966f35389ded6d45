// Ending a solve. A party is named only to its own peers, who know it by its key.
#include "participant.hpp"

namespace entente::actors::parties {

void participant::on_farewell(const wire::farewell& last) {
  using enum wire::ending;
  const auto* known = confirmed_.commit(last.reached);
  if (last.how == at_fault && last.about == own_->key() && !own_fault_) own_fault_ = explain(last);
  if (last.how == agreed) {
    require(known != nullptr && !last.reached.is_checkpoint,
            "it ends with another result than the one that was confirmed");
    outcome_ = known->outcome;
    leave(last);
  } else if (known != nullptr) {
    // Its sender confirms no later one.
    report(*known, last, explain(last));
  } else {
    break_off(last, explain(last));
  }
}

void participant::break_off(wire::farewell last, error fault) {
  if (doubt_) return;
  if (!confirmed_.is_in_doubt()) return give_up(last, std::move(fault));
  site_.stop();
  last.before = precedent();
  doubt_ = {last, std::move(fault), now_ + parameters::wait_in_doubt};
  for (peer_id peer = 0; peer < peers_.size(); ++peer) links_.send(peer, wire::doubt{last});
}

void participant::give_up(const wire::farewell& last, error fault) {
  if (const auto* known = confirmed_.agreed()) return report(*known, last, fault);
  if (last.how != wire::ending::out_of_time || confirmed_.is_in_doubt())
    outcome_ = tl::make_unexpected(std::move(fault));
  leave(last);
}

void participant::report(const confirmed_results::entry& known, wire::farewell last, const error& fault) {
  outcome_ = known.outcome;
  outcome_->warnings.push_back((doubt_ ? doubt_->fault : fault).message +
                               "; this is the best solution that all parties had agreed on");
  last.reached = known.verdict;
  leave(last);
}

std::string participant::name_of(wire::party_key key) const {
  if (key == own_->key()) return "the party " + in_quotes(own_->me().name);
  for (peer_id peer = 0; peer < peers_.size(); ++peer)
    if (key != 0 && own_->key_of(peer) == key) return links_.describe(peer);
  return {};
}

error participant::explain(const wire::farewell& last) const {
  using enum wire::ending;
  auto culprit = name_of(last.about);
  // Whoever is missing here too is most likely meant.
  for (const auto peer : own_->present_peers())
    if (culprit.empty() && last.how == lost && !peers_[peer].is_introduced && !links_.is_reached(peer))
      culprit = links_.describe(peer);
  if (culprit.empty()) culprit = "another party";
  const auto other = name_of(last.other);
  switch (last.how) {
    case refused: return {error_kind::bad_input, culprit + " refused to go on, and has the details"};
    case disagreed:
      return {error_kind::bad_input, culprit + " and " + (other.empty() ? "one of its peers" : other) +
                                         " disagree, and have the details"};
    case turned_away:
      return {error_kind::bad_input, culprit + " was turned away by one of its peers, and has the details"};
    case lost: return {error_kind::unreachable, culprit + " was lost, or could not be reached"};
    case out_of_time:
      return {error_kind::unreachable,
              "the time or the rounds ran out before a restarted search had a solution"};
    case at_fault: return {error_kind::unreachable, culprit + " is at fault"};
    default: return {error_kind::unreachable, culprit + " failed, and has the details"};
  }
}

void participant::fail(error fault, wire::ending how, std::optional<peer_id> culprit) {
  if (farewell_) return;
  const auto own = own_ ? own_->key() : 0;
  const auto* known = confirmed_.agreed();
  const wire::farewell last{how, known != nullptr ? known->verdict : wire::verdict{},
                            culprit ? own_->key_of(*culprit) : own, culprit ? own : 0};
  break_off(last, std::move(fault));
}

// The details could be private, so the others hear only of the kind.
void participant::fail_by_itself(const error& fault) {
  if (farewell_) return;
  const bool is_refusal = fault.kind == error_kind::bad_input;
  // Its own input has served for any checkpoint, so what it refuses before there is a tree is a newcomer's.
  if (!is_refusal || (session_ && session_->has_tree())) own_fault_ = fault;
  fail(fault, is_refusal ? wire::ending::refused : wire::ending::failed);
}

void participant::leave(wire::farewell last) {
  last.before = precedent();
  farewell_ = last;
  left_at_ = now_;
  site_.stop();
  for (peer_id peer = 0; peer < peers_.size(); ++peer) links_.send(peer, last);
}

bool participant::leaves_empty_handed() const {
  return farewell_ && farewell_->how == wire::ending::out_of_time && outcome_ &&
         outcome_->status == status::unknown;
}

// It stays a moment for peers that have yet to hear why it leaves, or to say whether they have an answer.
void participant::end_if_all_told() {
  if (!farewell_ || is_over_) return;
  const auto lingers = !outcome_ && outcome_.error().kind == error_kind::bad_input
                           ? parameters::linger_after_refusal
                           : parameters::linger;
  for (peer_id peer = 0; peer < peers_.size() && now_ <= left_at_ + lingers; ++peer)
    if (!peers_[peer].is_told && !peers_[peer].is_introduced && !links_.is_given_up(peer) &&
        (!links_.is_reached(peer) || leaves_empty_handed()))
      return;
  is_over_ = true;
  links_.end_solve();
}

expected<result> participant::outcome() const {
  if (own_fault_) return tl::make_unexpected(*own_fault_);
  // Where others may have an answer to report, `unknown` would be a different result.
  if (leaves_empty_handed() && has_heard_of_answer_)
    return tl::make_unexpected(explain({wire::ending::out_of_time}));
  auto whole = outcome_;
  if (!whole) return whole;
  whole->stats.agents = parties_;
  whole->disclosed = own_->disclosed();
  return whole;
}

}  // namespace entente::actors::parties
