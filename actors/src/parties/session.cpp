// From the roster to a running agent, and the way of its messages.
#include "session.hpp"

#include "wire/validation.hpp"

#include <numeric>

namespace entente::actors::parties {
namespace {

std::vector<agent_id> numbers_between(agent_id first, std::size_t end) {
  std::vector<agent_id> all(end - first);
  std::iota(all.begin(), all.end(), first);
  return all;
}

}  // namespace

session::session(local_problem& own, wishes wanted, history past, roster::sender send, agent_site& site,
                 confirmed_results& confirmed)
    : own_{own},
      wanted_{std::move(wanted)},
      past_{past},
      send_{std::move(send)},
      site_{site},
      confirmed_{confirmed} {
  settle_if_complete();
}

roster session::begin_roster() {
  auto own = own_.census();
  own.optimises = own.optimises && wanted_.settings.task != task::count;
  own.is_discreet = wanted_.reveals_least;
  if (own.is_discreet || !wanted_.leaves_search_open) own.profile = {.has_small_domains = false};
  own.is_automatic = wanted_.leaves_algorithm_open;
  own.rounds = wanted_.settings.rounds;
  own.gap = wanted_.gap;
  own.rebuilds = past_.rebuilds;
  wire::party_record record{own_.key(), {}, past_.urgency, std::exchange(own.profile.costs, 0)};
  for (const auto peer : own_.present_peers()) record.peers.push_back(own_.key_of(peer));
  std::ranges::sort(record.peers);
  return {std::move(record), own, own_.present_peers(), send_};
}

session::history session::history_after() const {
  return {std::max(past_.rebuilds, census_.rebuilds) + (is_stalled_ ? 1 : 0),
          urgency_after(past_.urgency, failures_)};
}

agent_id session::parent() const {
  return is_chain() && !is_root() ? number_ - 1 : tree_->parent_of(number_);
}

std::vector<agent_id> session::children() const {
  return is_chain() ? numbers_between(number_ + 1, std::min(number_ + 2, tree_->size()))
                    : tree_->children_of(number_);
}

void session::receive(peer_id from, wire::frame content) {
  if (auto* round = std::get_if<wire::gossip>(&content)) {
    roster_.receive(from, std::move(*round));
    settle_if_complete();
  } else if (std::holds_alternative<wire::hurry>(content)) {
    hurry();
  } else if (auto* parcel = std::get_if<wire::routed>(&content); parcel != nullptr && tree_) {
    require(tree_->is_on_route(parcel->from, parcel->to, tree_->number_of(own_.key_of(from)), number_),
            "it passes on a message that cannot have come its way");
    if (parcel->to != number_) return forward(std::move(*parcel));
    take(std::move(*parcel));
  } else if (auto* last = std::get_if<wire::final_values>(&content); last != nullptr && tree_) {
    peers_values_[from] = std::move(last->values);
    confirm_if_ready();
  } else {
    refuse_out_of_turn("frame");
  }
}

void session::settle_if_complete() {
  if (tree_ || !roster_.is_complete()) return;
  census_ = roster_.census();
  if (census_.minimises && census_.maximises)
    refuse("the parties disagree: one minimizes, and another maximizes");
  agree_on_settings();
  tree_.emplace(roster_.records(), algorithm_->shape == partition::shape::narrow
                                       ? party_tree::aim::narrow
                                       : party_tree::aim::most_linked);
  number_ = tree_->number_of(own_.key());
  std::vector<agent_id> numbers(own_.peers().size());
  for (const auto peer : own_.present_peers())
    peer_numbered_[numbers[peer] = tree_->number_of(own_.key_of(peer))] = peer;
  own_.settle(number_, std::move(numbers), algorithm_->audience == audience::neighbours);
  plan_confirmations();
  if (!is_briefed()) {
    start_if_ready();
  } else if (is_root()) {
    take_briefing({});
  }
}

// Every party comes to the same, since all have the same census.
void session::agree_on_settings() {
  auto& settings = wanted_.settings;
  settings.rounds = census_.rounds;
  if (census_.optimises) settings.task = task::optimise;
  if (census_.is_discreet) settings.algorithm = algorithm_ = &discreet_algorithm();
  if (algorithm_->can_stall && settings.task == task::find_one) {
    settings.stall_limit = stall_limit_after(census_.rebuilds, roster_.records().size());
    settings.seeks_advice = census_.rebuilds > 0;
  }
  if (census_.optimises && census_.profile.suits_tables_alone() && census_.rebuilds == 0 &&
      !algorithm_->on_tables.empty()) {
    settings.algorithm = algorithm_ =
        &algorithm_named(census_.is_automatic ? algorithm_->on_tables_with_lns : algorithm_->on_tables);
    settings.stall_limit = 1;
  }
}

// Ranges of costs, and advice, must come from below anyway.
bool session::is_briefed() const {
  return algorithm_->audience == audience::children_by_state && !census_.optimises && census_.rebuilds == 0;
}

void session::take_briefing(wire::briefing told) {
  if (!is_briefed() || briefing_) refuse_out_of_turn("briefing");
  auto all = own_.needed_below().separator;
  all.insert(all.begin(), told.separator.begin(), told.separator.end());
  require(ascends(all, [](const auto& each) { return each.variable.id; }), "a briefing is out of order");
  briefing_ = std::move(told);
  for (const auto child : children()) {
    wire::briefing part;
    auto& summary = summaries_[child];
    for (auto each : all) {
      std::erase_if(each.users, [&](agent_id user) { return !tree_->is_in_subtree(user, child); });
      if (each.users.empty()) continue;
      summary.separator.push_back(each.variable);
      part.separator.push_back(std::move(each));
    }
    route(child, std::move(part));
  }
  start_if_ready();
}

void session::start_if_ready() {
  const auto expected = children();
  if (agent_ || !std::ranges::all_of(expected, [&](agent_id child) { return summaries_.contains(child); }))
    return;
  if (summaries_.size() != expected.size()) refuse_out_of_turn("summary");
  wire::subtree_summary summary;
  auto share = own_.make_share(summaries_, briefing_, census_, summary);
  share.self = number_;
  share.parent = parent();
  share.search = wanted_.search;
  add_relatives(share);
  costs_.bound = summary.cost.low;
  auto agent = make_spec(std::move(share), wanted_.settings);
  wire::validate_spec(agent, *algorithm_);
  site_.start(*algorithm_, agent_.emplace(std::move(agent)));
  if (!is_root()) {
    if (!briefing_) route(parent(), std::move(summary));
  } else if (is_hurried_) {
    decide(status::unknown);
  } else {
    site_.tell({caller, number_, 0, state{}});
  }
  for (auto& parcel : std::exchange(early_, {})) take_message(std::move(parcel));
}

void session::add_relatives(agent_share& share) const {
  if (algorithm_->audience == audience::neighbours) return;
  auto ancestors = is_chain() ? numbers_between(0, number_) : tree_->ancestors_of(number_);
  for (auto& other : share.separator)
    other.depth = static_cast<std::uint32_t>(
        std::ranges::lower_bound(ancestors, local_problem::owner_number(other.id)) - ancestors.begin());
  if (algorithm_->audience == audience::children_by_state) return;
  share.ancestors = std::move(ancestors);
  share.listeners = is_chain() ? numbers_between(number_ + 1, tree_->size()) : children();
  for (const auto& [other, peer] : peer_numbered_)
    if (other > number_ && own_.shares_with(peer) && std::ranges::count(share.listeners, other) == 0)
      share.listeners.push_back(other);
}

void session::forward(wire::routed parcel) {
  require(parcel.to < tree_->size() && parcel.to != number_, "a message is for an unknown party");
  const auto next = peer_numbered_.at(tree_->next_hop(number_, parcel.to));
  if (const auto* said = std::get_if<message>(&parcel.content); said != nullptr && parcel.from == number_) {
    auto& told = own_.ledger_of(next);
    told.speaker = &*agent_;
    told.optimises = census_.optimises;
    said->disclose(told);
  }
  send_(next, std::move(parcel));
}

void session::take(wire::routed parcel) {
  auto& content = parcel.content;
  if (std::holds_alternative<message>(content)) {
    take_message(std::move(parcel));
  } else if (auto* summary = std::get_if<wire::subtree_summary>(&content)) {
    if (agent_ || is_decided_ || is_briefed() || summary->cost.low > summary->cost.high)
      refuse_out_of_turn("summary");
    summaries_[parcel.from] = std::move(*summary);
    start_if_ready();
  } else if (const auto* checked = std::get_if<wire::confirmation>(&content)) {
    take_confirmation(parcel.from, *checked);
  } else if (const auto* decided = std::get_if<wire::decision>(&content);
             decided != nullptr && parcel.from == inner_) {
    take_decision(*decided);
  } else if (decided != nullptr || parcel.from != parent()) {
    refuse_out_of_turn("frame");
  } else if (auto* told = std::get_if<wire::briefing>(&content)) {
    // A decision without a solution can overtake it.
    if (!is_decided_) take_briefing(std::move(*told));
  } else if (const auto* released = std::get_if<wire::release>(&content)) {
    handles_.forget(released->handles);
  } else {
    commit();
  }
}

void session::take_message(wire::routed parcel) {
  if (is_decided_) return;
  if (!agent_) {
    // A child may refute its own block while its siblings' summaries are still on their way, and between
    // neighbours any peer may start first.
    if (!summaries_.contains(parcel.from) &&
        !(algorithm_->audience == audience::neighbours && peer_numbered_.contains(parcel.from)))
      refuse_out_of_turn("frame");
    return early_.push_back(std::move(parcel));
  }
  envelope news{parcel.from, number_, parcel.clock, std::get<message>(std::move(parcel.content))};
  validate(*agent_, news);
  handles_.watch(news.from, news.content);
  site_.tell(std::move(news));
}

void session::on_agent_envelope(envelope news) {
  if (is_decided_) return;
  auto* stall = news.content.as<stalled>();
  // How often it failed is the party's own business.
  if (stall != nullptr) failures_ = std::exchange(stall->branch, {}).back().count;
  if (news.to != caller) {
    handles_.conceal(news.content, !census_.optimises);
    route(news.to, std::move(news.content), news.clock);
    for (auto& [child, released] : handles_.take_released()) route(child, wire::release{std::move(released)});
  } else if (stall != nullptr) {
    is_stalled_ = true;
  } else {
    take_answer(std::move(news.content));
  }
}

}  // namespace entente::actors::parties
