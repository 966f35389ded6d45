// What the agent with the turn does: choosing values, jumping back, and gathering a solution.
#include "agent.hpp"

namespace entente::actors::discreet {

discreet_agent::discreet_agent(agent_spec me, const surroundings& around)
    : me_{std::move(me)},
      settings_{me_.settings_from(around.settings)},
      view_{me_.variables.size()},
      shared_{me_, settings_},
      private_{me_, settings_} {
  // One that it shares a small constraint with is likelier to say no, which spares the rest the question.
  std::map<agent_id, std::size_t> arity;
  neighbours_.reserve(me_.neighbours.size());
  for (const auto& link : me_.neighbours) {
    neighbours_.push_back({&link});
    arity[link.agent] = SIZE_MAX;
  }
  for (variable_id id = 0; id < me_.owners.size(); ++id) {
    auto& least = arity[me_.owners[id]];
    least = std::min(least, shared_.least_arity(static_cast<variable_id>(me_.block->own_count) + id));
  }
  std::ranges::stable_sort(neighbours_, {}, [&](const neighbour& each) { return arity[each.link->agent]; });
}

void discreet_agent::receive(agent_id from, message content, outbox& out) {
  dispatch(*this, from, std::move(content), out);
}

void discreet_agent::on_state(agent_id from, const state& /*order*/, outbox& out) {
  if (from != caller) refuse_out_of_turn(state::name);
  on_turn(caller, {}, out);
}

void discreet_agent::on_turn(agent_id from, turn given, outbox& out) {
  if (!open_.empty() || gathered_) refuse_out_of_turn(turn::name);
  follow(std::move(given.trail));
  view_.require_known(given.spent.because);
  spent_ = std::move(given.spent);
  limit_ = given.limit;
  auto conflict = appraise(spent_);
  if (!conflict) conflict = go_on(out, from == me_.parent ? 0 : me_.child_index(from) + 1);
  jump_back(std::move(conflict), out);
}

void discreet_agent::on_backjump(agent_id /*from*/, backjump failed, outbox& out) {
  const bool is_own =
      failed.conflict.empty() ? me_.parent == caller : choices_.contains(failed.conflict.back());
  if (!is_own || !open_.empty() || gathered_) refuse_out_of_turn(backjump::name);
  limit_ = failed.limit;
  jump_back(std::move(failed.conflict), out);
}

void discreet_agent::follow(std::vector<step> trail) {
  const auto known = view_.trail().size(), kept = view_.follow(std::move(trail));
  if (kept == known) return;
  choices_.erase(choices_.lower_bound(kept), choices_.end());
  charged_.erase(charged_.upper_bound(kept), charged_.end());
  for (auto& [id, all] : exclusions_)
    std::erase_if(all,
                  [&](const auto& each) { return !each.because.empty() && each.because.back() >= kept; });
}

/// Adds what its cost has risen by.
std::optional<levels> discreet_agent::appraise(excess& total) {
  auto found = private_.appraise(view_);
  if (found.conflict) return std::move(found.conflict);
  const auto before = charged_.empty() ? 0 : charged_.rbegin()->second;
  if (found.least.cost == before) return {};
  charged_[view_.trail().size()] = found.least.cost;
  total.add({found.least.cost - before, std::move(found.least.because)});
  return {};
}

std::optional<levels> discreet_agent::go_on(outbox& out, std::size_t next_child) {
  if (limit_ && spent_.cost > *limit_) return spent_.because;
  for (const auto id : private_.shared_variables())
    if (!view_.knows(id)) return choose(id, out);
  if (next_child < me_.children.size()) {
    out.push_back({me_.children[next_child].agent, turn{view_.trail(), spent_, limit_}});
  } else if (me_.parent != caller) {
    out.push_back({me_.parent, turn{view_.trail(), spent_, limit_}});
  } else {
    return gather_solution(out);
  }
  return {};
}

std::optional<levels> discreet_agent::choose(variable_id id, outbox& out) {
  auto left = me_.block->domains[id];
  levels because;
  for (const auto& each : exclusions_[id]) {
    left = left.without(each.values);
    because = united(because, each.because);
  }
  while (!left.empty()) {
    const auto code =
        !me_.preferred.empty() && left.contains(me_.preferred[id]) ? me_.preferred[id] : left.min();
    auto excluded = shared_.excludes(view_, id, {code, code});
    if (!excluded) {
      make_step(id, code, out);
      return {};
    }
    left = left.without(excluded->values);
    because = united(because, excluded->because);
    exclude(id, std::move(*excluded));
  }
  return because;
}

void discreet_agent::exclude(variable_id id, shared_part::exclusion more) {
  auto& all = exclusions_[id];
  const auto alike = std::ranges::find(all, more.because, &shared_part::exclusion::because);
  if (alike == all.end()) {
    all.push_back(std::move(more));
  } else {
    alike->values = alike->values.united(more.values);
  }
}

// The value is in no conflict with the shared constraints, and some neighbour depends on it.
void discreet_agent::make_step(variable_id id, integer code, outbox& out) {
  const auto level = static_cast<std::uint32_t>(view_.trail().size());
  choices_.emplace(level, choice{id, code, spent_});
  view_.extend({me_.self, steps_made_++});
  view_.assign(id, code, {level});
  open_.push_back({me_.self});
  if (spread({id}) || !ask_next(out)) fail_internally("a value cannot be proposed");
}

void discreet_agent::jump_back(std::optional<levels> conflict, outbox& out) {
  for (; conflict && !conflict->empty() && choices_.contains(conflict->back()); conflict = go_on(out))
    retract(std::move(*conflict));
  if (!conflict) return;
  if (!conflict->empty()) {
    const auto proposer = view_.trail()[conflict->back()].proposer;
    out.push_back({proposer, backjump{std::move(*conflict), limit_}});
  } else if (me_.parent != caller) {
    out.push_back({root, backjump{{}, limit_}});
  } else {
    out.push_back({caller, nogood{}});
  }
}

void discreet_agent::retract(levels conflict) {
  const auto level = conflict.back();
  const auto chosen = choices_.at(level);
  follow({view_.trail().begin(), view_.trail().begin() + level});
  spent_ = chosen.spent_before;
  conflict.pop_back();
  exclude(chosen.variable, {range(chosen.code, chosen.code), std::move(conflict)});
}

void discreet_agent::on_gather(agent_id /*parent*/, gather /*unused*/, outbox& out) { gather_solution(out); }

std::optional<levels> discreet_agent::gather_solution(outbox& out) {
  const auto found = private_.appraise(view_);
  if (gathered_ || found.conflict || !view_.knows_all(private_.shared_variables()))
    refuse_out_of_turn(gather::name);
  const auto own = std::make_shared<witness>();
  own->agent = me_.self;
  own->values = private_.own_values(view_);
  own->children.resize(me_.children.size());
  gathered_ = ok{0, own, private_.floor() + found.least.cost};
  for (const auto& child : me_.children) out.push_back({child.agent, gather{}});
  return report_if_gathered(out);
}

void discreet_agent::on_ok(agent_id child, ok part, outbox& out) {
  if (!gathered_ || std::exchange(gathered_->found->children[me_.child_index(child)], std::move(part.found)))
    refuse_out_of_turn(ok::name);
  gathered_->cost += part.cost;
  jump_back(report_if_gathered(out), out);
}

std::optional<levels> discreet_agent::report_if_gathered(outbox& out) {
  if (!gathered_ || std::ranges::count(gathered_->found->children, nullptr) > 0) return {};
  out.push_back({me_.parent, std::move(*gathered_)});
  gathered_.reset();
  if (me_.parent != caller || me_.task != task::optimise) return {};
  limit_ = spent_.cost - 1;
  return spent_.because;
}

}  // namespace entente::actors::discreet
