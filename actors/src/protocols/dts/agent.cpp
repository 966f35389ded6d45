// The exchange that the papers describe: states go down, and ok or a nogood comes back.
#include "agent.hpp"

#include "parameters.hpp"

namespace entente::actors {

dts_agent::dts_agent(agent_spec me, const surroundings& around, dts_variant variant)
    : solving_agent{std::move(me), around, recall::latest},
      is_plain_{variant.is_plain},
      children_(me_.children.size()) {
  if (variant.jumps) jumps_.emplace();
  if (is_plain_) return;
  // The head gets its state at once, and one variable alone teaches nothing.
  if (!owes_advice_ && (block_.own_count < 2 || me_.depths.empty() || me_.parent == caller)) return;
  search_.assume({});
  alone_ = true;
}

void dts_agent::receive(agent_id from, message content, outbox& out) {
  dispatch(*this, from, std::move(content), out);
}

bool dts_agent::has_work() const {
  return alone_ || (owes_advice_ ? advisers_ == children_.size() : searching_ || shrinker_);
}

void dts_agent::work(std::uint64_t effort, outbox& out) {
  if (alone_) return solve_alone(effort, out);
  if (owes_advice_) return advise(out);
  if (shrinker_) return shrink(effort, out);
  for (const auto start = checks(); searching_ && checks() - start < effort;) {
    const auto result = search_.strategy().resume(effort);
    if (result == search::outcome::paused) {
      search_.trade_nogoods();
      return tell_bound(out);
    }
    if (result == search::outcome::refuted && jumps_ && jumps_->jump(search_)) continue;
    searching_ = false;
    if (result == search::outcome::solved) {
      propose(out);
    } else {
      conclude(out);
    }
  }
}

// The parent's consistent partial state: solve the block under it.
void dts_agent::on_state(agent_id /*parent*/, state fresh, outbox& out) {
  abandon(out);
  request_ = std::move(fresh);
  best_.reset();
  is_concluded_ = is_passing_on_ = false;
  first_spent_ = SIZE_MAX;
  if (jumps_) jumps_->clear();
  if (const auto* known = cache_.find(request_.values)) return repeat(*known, out);
  searching_ = true;
  assume_if_ready();
}

void dts_agent::on_suggest(agent_id /*caller*/, const suggest& better, outbox& /*out*/) {
  search_.strategy().prefer(better.values);
}

void dts_agent::tell_bound(outbox& out) {
  if (me_.parent != caller || !block_.optimises || !me_.depths.empty()) return;
  if (const auto least = search_.strategy().lower_bound(); least && *least > told_bound_)
    out.push_back({caller, bound{std::min(told_bound_ = *least, largest_integer)}});
}

void dts_agent::on_stop(agent_id /*parent*/, stop /*unused*/, outbox& out) { abandon(out); }

// Once all children have said ok, so does this agent.
void dts_agent::on_ok(agent_id from, ok answer, outbox& out) {
  auto& sender = children_[me_.child_index(from)];
  if (!sender.awaited || sender.tag != answer.tag) return;
  if (!std::exchange(sender.answer, std::move(answer))) --unanswered_;
  if (me_.task != task::optimise) release(sender);
  if (unanswered_ == 0) combine(out);
}

// The other children are stopped, and the search goes on with what was learned.
void dts_agent::on_nogood(agent_id from, nogood told, outbox& out) {
  if (told.conflict.empty() && !told.cost_limit) return give_up(out);
  const auto conflict = localised(std::move(told.conflict), told.cost_limit, from);
  // One that names no own variable refutes the context as it stands, and so jumps further back.
  if (is_plain_) {
    search_.strategy().learn(conflict);
  } else {
    search_.learn(conflict);
  }

  auto& sender = children_[me_.child_index(from)];
  if (!sender.awaited || sender.tag != told.tag) return;
  is_passing_on_ =
      std::ranges::none_of(conflict, [&](const auto& part) { return part.variable < block_.own_count; });
  release(sender);
  const bool ends_its_improving = sender.answer.has_value();
  if (!ends_its_improving || awaited_ == 0) search_again(out);
  if (jumps_)
    jumps_->begin(conflict, values_, block_.own_count, context_of(request_.values, search::unbounded),
                  search_);
}

void dts_agent::assume_request() {
  search_.assume(context_of(request_.values, request_.cost_limit));
  assumed_limit_ = request_.cost_limit;
}

// Sends each child its part of the block's solution.
void dts_agent::propose(outbox& out) {
  take_solution();
  unanswered_ = 0;
  for (std::size_t i = 0; i < children_.size(); ++i) ask(i, out);
  if (unanswered_ > 0) return;
  combine(out);
  if (me_.task == task::optimise) search_again(out);
}

void dts_agent::search_again(outbox& out) {
  abandon(out);
  if (assumed_limit_ != request_.cost_limit) assume_request();
  searching_ = true;
}

// The block has no more solutions under this state.
void dts_agent::conclude(outbox& out) {
  is_concluded_ = true;
  if (best_ && me_.task == task::list) return out.push_back({me_.parent, done{request_.tag}});
  if (best_ && me_.task == task::count) {
    remember({*best_, {}});
    return out.push_back({me_.parent, *best_});
  }
  auto proof = refusal(request_.tag, search_.strategy().conflict());
  if (!is_passing_on_ && ++failures_ == me_.stall_limit && !proof.conflict.empty())
    return on_stalled(me_.self, {}, out);
  if (me_.stall_limit != 0 && !is_passing_on_ && proof.conflict.size() > parameters::short_nogood) {
    shrinker_.emplace(context_of(request_.values, search::unbounded), search_);
    return;
  }
  if (best_) remember({*best_, proof});
  out.push_back({me_.parent, std::move(proof)});
}

void dts_agent::shrink(std::uint64_t effort, outbox& out) {
  if (!shrinker_->resume(effort)) return;
  out.push_back({me_.parent, refusal(request_.tag, shrinker_->conflict())});
  shrinker_.reset();
}

void dts_agent::give_up(outbox& out) {
  abandon(out);
  alone_ = owes_advice_ = false;
  out.push_back({me_.parent, nogood{request_.tag, {}}});
}

void dts_agent::remember(cached_answer answer) {
  if (!is_plain_) cache_.remember(request_.values, std::move(answer));
}

void dts_agent::repeat(cached_answer known, outbox& out) {
  known.best.tag = request_.tag;
  if (known.best.cost <= request_.cost_limit) out.push_back({me_.parent, std::move(known.best)});
  if (!known.proof) return;
  known.proof->tag = request_.tag;
  out.push_back({me_.parent, std::move(*known.proof)});
}

}  // namespace entente::actors
