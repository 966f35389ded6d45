// Meeting the peers, and beginning sessions.
#include "participant.hpp"

#include "api/names.hpp"

namespace entente::actors::parties {
namespace {

session::wishes wishes_of(const party& me, const options& chosen) {
  auto name = std::ranges::find(me.model.agents(), me.name, &agent_record::name)->search;
  if (name.empty()) name = chosen.search;
  session::wishes wanted{.settings = {.algorithm = &algorithm_for_parties(chosen),
                                      .task = chosen.goal == goal::count ? task::count : task::find_one,
                                      .memory_budget = chosen.memory_budget,
                                      .rounds = rounds_for(chosen)},
                         .leaves_search_open = name == automatic,
                         .leaves_algorithm_open = chosen.algorithm == automatic,
                         .reveals_least = chosen.reveal == reveal::least,
                         .gap = chosen.gap};
  if (name == automatic || name == wanted.search) return wanted;
  if (wanted.reveals_least)
    refuse("a party that reveals the least has a search of its own, and cannot use " + in_quotes(name));
  wanted.search =
      chosen.custom_searches.contains(name) ? name : entry_named(search::strategies(), name, "search").name;
  return wanted;
}

wire::precedent precedent_in(const wire::frame& content) {
  if (const auto* unsure = std::get_if<wire::doubt>(&content)) return unsure->cause.before;
  if (const auto* last = std::get_if<wire::farewell>(&content)) return last->before;
  if (const auto* later = std::get_if<wire::regroup>(&content)) return later->before;
  if (const auto* hello = std::get_if<wire::introduction>(&content)) return hello->before;
  return {};
}

}  // namespace

const algorithm_entry& algorithm_for_parties(const options& chosen) {
  const auto& algorithm = public_algorithm_named(chosen.algorithm == automatic ? "dts" : chosen.algorithm);
  if (!algorithm.serves_parties) {
    std::string able;
    for (const auto& other : public_algorithms())
      if (other.serves_parties) able += (able.empty() ? "" : ", ") + std::string{other.name};
    refuse("parties solve with one of the algorithms " + able + ", not " + in_quotes(algorithm.name));
  }
  algorithm.require_search(chosen.search);
  require_valid_gap(chosen);
  if (chosen.goal == goal::all) refuse("parties cannot list solutions; they can count them");
  if (chosen.goal == goal::count) algorithm.require_able(task::count);
  if (chosen.reveal == reveal::least && (!algorithm.can_reveal_least || chosen.goal == goal::count))
    refuse("to reveal the least, a party must solve with 'dts' or 'auto', and cannot count");
  if (chosen.partition != automatic && chosen.partition != "owner")
    refuse("each party is one block, so the partition is 'owner'");
  if (!chosen.nodes.empty() || chosen.agents != 0) refuse("a party runs its one agent itself, without nodes");
  if (chosen.explain || chosen.record)
    refuse("an explanation or a recording needs the whole problem, which no party has");
  return algorithm;
}

participant::participant(const party& me, const options& chosen, peer_links& peers, agent_site& site,
                         terms given)
    : chosen_{chosen},
      links_{peers},
      site_{site},
      terms_{std::move(given)},
      peers_(peers.names().size(), {.due = terms_.wait}) {
  attempt([&] {
    own_.emplace(me, links_.names(), chosen);
    if (terms_.fault) throw failure{*terms_.fault};
    wishes_ = wishes_of(me, chosen);
    for (peer_id peer = 0; peer < peers_.size(); ++peer) {
      if (links_.is_given_up(peer)) own_->forget(peer, links_.describe(peer) + " was lost");
      introduce_to(peer);
      links_.reach(peer);
    }
    convene_if_ready();
  });
}

void participant::tend(double now, bool is_time_up) {
  now_ = now;
  for (end_if_all_told(); !is_over_; end_if_all_told()) {
    auto news = links_.next(is_ending());
    if (!news) break;
    attempt([&] { take(std::move(*news)); });
  }
  if (!is_ending()) attempt([&] { watch_clock(is_time_up); });
  if (doubt_ && !farewell_ && now_ > doubt_->due) give_up(doubt_->last, doubt_->fault);
  end_if_all_told();
}

void participant::on_agent_envelope(envelope news) {
  if (!is_ending()) attempt([&] { session_->on_agent_envelope(std::move(news)); });
}

void participant::on_agent_fault(const error& cause) {
  attempt([&] { throw failure{cause}; });
}

void participant::describe(progress& now) const {
  now.stats.agents = parties_;
  if (session_) session_->describe(now);
}

const result* participant::checkpoint() const {
  const auto* agreed = confirmed_.agreed();
  return agreed != nullptr && agreed->verdict.is_checkpoint ? &agreed->outcome : nullptr;
}

void participant::watch_clock(bool is_time_up) {
  for (const auto peer : own_->present_peers()) {
    if (peers_[peer].is_introduced || now_ <= peers_[peer].due) continue;
    if (has_started_ || (terms_.is_sequel && terms_.goes_on)) return on_lost(peer);
    const auto cause = links_.is_reached(peer) && !links_.is_interrupted(peer) ? "it has not begun to solve"
                                                                               : links_.last_failure(peer);
    return fail({error_kind::unreachable, links_.describe(peer) + " could not be reached: " + cause},
                wire::ending::lost, peer);
  }
  if (session_) session_->tend(now_);
  if (!is_time_up && !has_searched_enough()) return;
  if (session_) session_->hurry();
  if (!session_ || !session_->is_under_way()) on_farewell({wire::ending::out_of_time});
}

bool participant::has_searched_enough() {
  if (!terms_.goes_on || !chosen_.time_limit || !session_ || !session_->is_under_way()) return false;
  if (!under_way_since_) under_way_since_ = now_;
  return now_ - *under_way_since_ >= chosen_.time_limit->count();
}

template <class Action>
void participant::blaming(peer_id peer, Action action) {
  try {
    action();
  } catch (const failure& fault) {
    if (fault.cause().kind != error_kind::unreachable) throw;
    fail({error_kind::unreachable, links_.describe(peer) + " is at fault: " + fault.cause().message},
         wire::ending::at_fault, peer);
  }
}

void participant::take(peer_event news) {
  const auto peer = news.peer;
  if (news.what == peer_event::linked) return on_linked(peer);
  if (news.what == peer_event::overtaken) return on_overtaken();
  if (news.what == peer_event::frame) learn(precedent_in(news.content));
  if (is_ending()) {
    // One that it has heard from has a link, and so gets the farewell.
    peers_[peer].is_told = true;
    if (const auto* last = std::get_if<wire::farewell>(&news.content); last != nullptr && !farewell_)
      blaming(peer, [&] { on_farewell(*last); });
  } else if (news.what == peer_event::lost) {
    on_lost(peer);
  } else if (news.what == peer_event::unreachable) {
    const bool is_refusal = news.cause.kind == error_kind::bad_input;
    peers_[peer].is_told = true;
    fail({news.cause.kind, "with " + links_.describe(peer) + ", " + news.cause.message},
         is_refusal ? wire::ending::refused : wire::ending::lost,
         is_refusal ? std::nullopt : std::optional{peer});
  } else {
    blaming(peer, [&] {
      require(news.what == peer_event::frame, news.cause.message.c_str());
      on_frame(peer, std::move(news.content));
    });
  }
}

wire::precedent participant::precedent() const {
  return {has_started_, has_heard_of_answer_ || confirmed_.has_answer()};
}

// It is passed on, since a peer may have been restarted too.
void participant::learn(wire::precedent told) {
  if (told == wire::precedent{}) return;
  const auto known = precedent();
  if (told.has_started && !std::exchange(has_started_, true))
    for (auto& state : peers_) state.due = std::min(state.due, now_ + terms_.grace);
  has_heard_of_answer_ = has_heard_of_answer_ || told.has_answer;
  if (precedent() != known && !is_ending())
    for (const auto peer : own_->present_peers()) links_.send(peer, wire::regroup{epoch_, precedent()});
}

void participant::introduce_to(peer_id peer) {
  if (!own_ || wishes_.settings.algorithm == nullptr || !links_.can_send(peer)) return;
  auto hello = own_->introduction_to(peer, wishes_.settings);
  hello.solve = links_.solve();
  hello.before = precedent();
  links_.send(peer, std::move(hello));
  if (epoch_ > 0) links_.send(peer, wire::regroup{epoch_, precedent()});
}

void participant::on_linked(peer_id peer) {
  auto& state = peers_[peer];
  const bool is_restarted = std::exchange(state.is_introduced, false);
  state.epoch = 0;
  introduce_to(peer);
  if (farewell_) return links_.send(peer, *farewell_);
  if (!is_restarted || doubt_) return;
  if (session_ && session_->last_word() != nullptr) return on_lost(peer);
  state.due = std::max(has_started_ ? 0 : state.due, now_ + terms_.grace);
  regroup(epoch_ + 1);
}

void participant::on_lost(peer_id peer) {
  const auto loss = links_.describe(peer) + " was lost";
  auto& state = peers_[peer];
  if (!has_started_ && !terms_.is_sequel) {
    // It may yet be started again.
    links_.reach(peer);
    if (std::exchange(state.is_introduced, false)) regroup(epoch_ + 1);
  } else if (terms_.goes_on) {
    links_.give_up(peer);
    own_->forget(peer, loss);
    regroup(epoch_ + 1);
  } else {
    state.is_told = true;
    fail({error_kind::unreachable, loss}, wire::ending::lost, peer);
  }
}

void participant::on_overtaken() {
  site_.stop();
  session_.reset();
  early_.clear();
  confirmed_ = {};
  has_started_ = has_heard_of_answer_ = false;
  epoch_ = 0;
  for (peer_id peer = 0; peer < peers_.size(); ++peer) {
    peers_[peer] = {.due = std::max(peers_[peer].due, now_ + terms_.grace)};
    introduce_to(peer);
  }
}

void participant::on_frame(peer_id peer, wire::frame content) {
  auto& state = peers_[peer];
  if (const auto* last = std::get_if<wire::farewell>(&content)) {
    on_farewell(*last);
  } else if (const auto* unsure = std::get_if<wire::doubt>(&content)) {
    on_farewell(unsure->cause);
  } else if (const auto* refusal = std::get_if<wire::job_fault>(&content)) {
    // The peer has gone on without this party.
    if (terms_.goes_on && (has_started_ || terms_.is_sequel)) return on_lost(peer);
    state.is_told = true;
    const bool is_refusal = refusal->kind == error_kind::bad_input;
    fail({is_refusal ? refusal->kind : error_kind::unreachable,
          links_.describe(peer) + " turned " + in_quotes(own_->me().name) + " away: " + refusal->message},
         is_refusal ? wire::ending::turned_away : wire::ending::failed);
  } else if (!state.is_introduced) {
    const auto* hello = std::get_if<wire::introduction>(&content);
    if (hello == nullptr || hello->from != links_.names()[peer]) refuse_out_of_turn("frame");
    compare(peer, *hello);
  } else if (const auto* later = std::get_if<wire::regroup>(&content)) {
    require(later->epoch < UINT32_MAX, "an epoch is out of range");
    state.epoch = later->epoch;
    if (later->epoch > epoch_) regroup(later->epoch);
  } else if (state.epoch == epoch_ && session_) {
    session_->receive(peer, std::move(content));
  } else if (state.epoch == epoch_) {
    early_.emplace_back(peer, std::move(content));
  }
}

void participant::compare(peer_id peer, const wire::introduction& theirs) {
  const auto same =
      guarded([&] { own_->compare(peer, own_->introduction_to(peer, wishes_.settings), theirs); });
  if (!same && same.error().kind == error_kind::bad_input)
    return fail(same.error(), wire::ending::disagreed, peer);
  or_throw(same);
  peers_[peer].is_introduced = true;
  convene_if_ready();
}

void participant::regroup(std::uint64_t epoch) {
  site_.stop();
  if (session_) past_ = session_->history_after();
  session_.reset();
  early_.clear();
  epoch_ = epoch;
  for (const auto peer : own_->present_peers()) links_.send(peer, wire::regroup{epoch_, precedent()});
  convene_if_ready();
}

void participant::convene_if_ready() {
  if (!std::ranges::all_of(own_->present_peers(), [&](peer_id peer) { return peers_[peer].is_introduced; }))
    return;
  past_.epoch = epoch_;
  under_way_since_.reset();
  session_.emplace(
      *own_, wishes_, past_, [this](peer_id peer, const wire::frame& content) { links_.send(peer, content); },
      site_, confirmed_);
  for (auto& waiting : std::exchange(early_, {}))
    if (!is_ending())
      blaming(waiting.first, [&] { session_->receive(waiting.first, std::move(waiting.second)); });
}

}  // namespace entente::actors::parties
