// From the root's answer to a result that every party has checked.
#include "session.hpp"

namespace entente::actors::parties {
namespace {

bool has_solution(status verdict) { return verdict == status::satisfiable || verdict == status::optimal; }
bool is_cost(integer cost) { return cost >= -search::unbounded && cost <= search::unbounded; }

}  // namespace

// The breadth-first tree is lower. But a cost goes only to the parent, who has heard it in the search.
void session::plan_confirmations() {
  if (census_.optimises) {
    const auto below = children();
    inner_ = parent();
    outer_ = {below.begin(), below.end()};
    return;
  }
  const auto nearer = tree_->shortest_ways_up();
  inner_ = nearer[number_];
  for (const auto& [other, peer] : peer_numbered_)
    if (nearer[other] == number_) outer_.insert(other);
}

void session::take_answer(message content) {
  auto* answer = content.as<ok>();
  if (answer != nullptr) {
    costs_.best = answer->cost;
    best_ = std::move(*answer);
    if (!census_.optimises) return decide(status::satisfiable);
  } else if (const auto* least = content.as<bound>()) {
    costs_.bound = std::max(costs_.bound, least->cost);
  } else if (algorithm_->is_complete) {
    if (best_) costs_.bound = best_->cost;
    return decide(best_ ? status::optimal : status::unsatisfiable);
  } else {
    return decide(best_ ? status::satisfiable : status::unknown);
  }
  if (costs_.is_closed() && algorithm_->is_complete) return decide(status::optimal);
  if (costs_.is_within(census_.gap)) return decide(status::satisfiable);
  if (answer == nullptr) return;
  // Where a party reveals the least, no message may depend on timing, so each solution gets its checkpoint.
  if (!census_.is_discreet) offers_.clear();
  offers_.push_back(offer_of(status::satisfiable, true));
  announce_if_due();
}

void session::describe(progress& now) const {
  if (agent_ && is_root() && census_.optimises) costs_.describe(denominator(), now);
}

void session::tend(double now) {
  now_ = now;
  announce_if_due();
}

void session::hurry() {
  if (std::exchange(is_hurried_, true) || is_decided_) return;
  for (const auto peer : own_.present_peers()) send_(peer, wire::hurry{});
  if (agent_ && is_root()) decide(best_ ? status::satisfiable : status::unknown);
}

session::offer session::offer_of(status verdict, bool is_checkpoint) const {
  if (!best_) return {{verdict, 0, costs_.bound}, nullptr};
  return {{verdict, best_->cost, costs_.bound, best_->count, is_checkpoint}, best_->found};
}

void session::decide(status verdict) {
  site_.stop();
  is_decided_ = true;
  if (!census_.is_discreet || is_hurried_) offers_.clear();
  offers_.push_back(offer_of(verdict, false));
  announce_if_due();
}

// One at a time, so that no frame needs to say which it belongs to.
void session::announce_if_due() {
  while (!open_ && !offers_.empty() && (now_ >= next_checkpoint_ || is_decided_ || census_.is_discreet)) {
    const auto next = std::move(offers_.front());
    offers_.pop_front();
    wire::decision decided{next.reached};
    decided.reached.epoch = past_.epoch;
    decided.reached.number = ++announced_;
    if (next.found && !census_.optimises) {
      const auto below = solution_handles::handles_below(*next.found);
      require(below.size() + 1 == tree_->size(), "a solution lacks the part of some party");
      decided.handles.assign(below.begin(), below.end());
    }
    announced_at_ = now_;
    follow(decided, next.found);
  }
}

void session::take_decision(const wire::decision& decided) {
  const auto& reached = decided.reached;
  if (is_decided_ || open_ || confirmed_last_) refuse_out_of_turn("decision");
  require(is_cost(reached.cost) && is_cost(reached.bound), "a cost is out of range");
  require(!reached.is_checkpoint || (census_.optimises && reached.status == status::satisfiable),
          "a checkpoint has no solution");
  if (!has_solution(reached.status)) return follow(decided, nullptr);
  const std::size_t own = census_.optimises ? 0 : number_ - 1;
  require(own < decided.handles.size(), "a solution lacks the part of some party");
  follow(decided, handles_.redeem(decided.handles[own]));
}

void session::follow(const wire::decision& decided, const std::shared_ptr<witness>& found) {
  if (!decided.reached.is_checkpoint) {
    site_.stop();
    is_decided_ = true;
  }
  is_fruitless_ = decided.reached.status == status::unknown && confirmed_.has_answer();
  if (is_fruitless_) return;
  open_ = decided.reached;
  for (std::size_t child = 0; const auto next : outer_) {
    auto passed = decided;
    if (found && census_.optimises) passed.handles = {found->children.at(child++)->handle};
    route(next, std::move(passed));
  }
  if (found) {
    own_.adopt(found->values);
    for (const auto peer : own_.present_peers()) send_(peer, wire::final_values{own_.values_for(peer)});
  }
  confirm_if_ready();
}

result session::result_of(const wire::verdict& reached) {
  result agreed;
  agreed.status = reached.status;
  if (has_solution(agreed.status)) {
    for (const auto& [peer, values] : std::exchange(peers_values_, {})) own_.adopt(peer, values);
    agreed.solution = own_.solution();
  }
  if (census_.optimises && agreed.status != status::unsatisfiable)
    cost_interval{agreed.solution ? std::optional{reached.cost} : std::nullopt, reached.bound}.describe(
        denominator(), agreed);
  if (wanted_.settings.task == task::count && agreed.status != status::unknown)
    agreed.solutions = reached.count.digits();
  if (census_.is_partial) agreed.lost_nodes = own_.losses();
  return agreed;
}

void session::take_confirmation(agent_id from, const wire::confirmation& checked) {
  if (!open_ || !outer_.contains(from) || !confirmed_costs_.emplace(from, checked.cost).second)
    refuse_out_of_turn("confirmation");
  confirm_if_ready();
}

// The root holds the costs that the parties found against its decision, and its farewell repeats the last
// decision.
void session::confirm_if_ready() {
  if (!open_ || confirmed_costs_.size() < outer_.size()) return;
  const auto reached = *open_;
  if (has_solution(reached.status) && peers_values_.size() < peer_numbered_.size()) return;
  auto agreed = result_of(reached);
  integer cost = agreed.objective ? own_.enforced_cost(census_) : 0;
  for (const auto& [child, part] : std::exchange(confirmed_costs_, {})) {
    require(is_cost(part) && is_cost(cost), "a cost is out of range");
    cost += part;
  }
  require(!is_root() || cost == reached.cost, "the solution does not cost what the search had said");
  confirmed_.add({reached, std::move(agreed)});
  confirmed_last_ = std::exchange(open_, {});
  if (!is_root()) {
    route(inner_, wire::confirmation{cost});
  } else if (reached.is_checkpoint) {
    commit();
    // A party is in doubt only while one is under way, which is thus half of the time at most.
    next_checkpoint_ = now_ + std::max(parameters::rest_after_checkpoint, now_ - announced_at_);
  }
}

void session::commit() {
  if (!confirmed_last_ || !confirmed_last_->is_checkpoint) refuse_out_of_turn("commit");
  confirmed_.commit(*confirmed_last_);
  confirmed_last_.reset();
  for (const auto next : outer_) route(next, wire::commit{});
}

}  // namespace entente::actors::parties
