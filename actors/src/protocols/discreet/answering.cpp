// One step's way through the neighbours: a depth-first wave of questions, which ends at the first no.
#include "agent.hpp"

namespace entente::actors::discreet {

void discreet_agent::on_propose(agent_id from, propose asked, outbox& out) {
  if (gathered_ || (!open_.empty() && asked.trail != view_.trail())) refuse_out_of_turn(propose::name);
  follow(std::move(asked.trail));
  open_.push_back({from});
  for (const auto& each : asked.values) open_.back().values.push_back({each.variable, each.code});
  consider(std::move(asked.values), out);
}

void discreet_agent::on_yes(agent_id from, yes answer, outbox& out) {
  if (open_.empty() || open_.back().awaited != from) refuse_out_of_turn(yes::name);
  view_.require_known(answer.added.because);
  open_.back().added.add(answer.added);
  consider(std::move(answer.values), out);
}

void discreet_agent::on_no(agent_id from, no answer, outbox& out) {
  if (open_.empty() || open_.back().awaited != from) refuse_out_of_turn(no::name);
  view_.require_known(answer.conflict);
  refuse_question(std::move(answer.conflict), out);
}

void discreet_agent::consider(std::vector<told_value> values, outbox& out) {
  std::vector<variable_id> fresh;
  for (auto& each : values)
    view_.assign(fresh.emplace_back(me_.local_index(each.variable)), each.code, std::move(each.because));
  auto conflict = fresh.empty() ? std::nullopt : spread(std::move(fresh));
  if (!conflict) conflict = appraise(open_.back().added);
  if (conflict) return refuse_question(std::move(*conflict), out);
  if (ask_next(out)) return;
  auto answered = take_question();
  if (answered.asker == me_.self) {
    spent_.add(answered.added);
    return jump_back(go_on(out), out);
  }
  auto& asker =
      *std::ranges::find(neighbours_, answered.asker, [](const auto& each) { return each.link->agent; });
  out.push_back({answered.asker, yes{std::exchange(asker.untold, {}), std::move(answered.added)}});
}

/// Finds the own values that follow from those variables', and notes who must be told.
std::optional<levels> discreet_agent::spread(std::vector<variable_id> fresh) {
  if (auto conflict = shared_.propagate(view_, fresh)) return conflict;
  for (auto& [link, untold] : neighbours_)
    for (const auto id : fresh)
      if (std::ranges::binary_search(link->separator, id))
        untold.push_back({me_.variables[id], view_.values()[id], view_.because(id)});
  return {};
}

/// Returns whether there was anyone to ask. The asker is told with the answer.
bool discreet_agent::ask_next(outbox& out) {
  for (auto& [link, untold] : neighbours_) {
    if (untold.empty() || link->agent == open_.back().asker) continue;
    open_.back().awaited = link->agent;
    out.push_back({link->agent, propose{view_.trail(), std::exchange(untold, {})}});
    return true;
  }
  return false;
}

void discreet_agent::refuse_question(levels conflict, outbox& out) {
  for (auto& each : neighbours_) each.untold.clear();
  auto refused = take_question();
  if (refused.asker == me_.self) {
    jump_back(std::move(conflict), out);
  } else {
    out.push_back({refused.asker, no{std::move(refused.values), std::move(conflict)}});
  }
}

discreet_agent::question discreet_agent::take_question() {
  auto last = std::move(open_.back());
  open_.pop_back();
  return last;
}

}  // namespace entente::actors::discreet
