// Whose turn it is: how a pass begins and ends, and how the root starts the next.
#include "agent.hpp"

#include "parameters.hpp"

namespace entente::actors {

inference_agent::inference_agent(agent_spec me, const surroundings& around, inference_plan plan)
    : me_{std::move(me)},
      settings_{me_.settings_from(around.settings)},
      has_answered_(me_.children.size()),
      utils_(me_.children.size()),
      refinement_{parameters::first_cells, me_.memory_budget / 2},
      answers_(me_.children.size()) {
  if (is_root()) conductor_.emplace(me_, plan, settings_);
}

void inference_agent::receive(agent_id from, message content, outbox& out) {
  dispatch(*this, from, std::move(content), out);
}

bool inference_agent::has_work() const {
  return phase_ == phase::tabulating || phase_ == phase::eliminating || phase_ == phase::searching ||
         (phase_ == phase::conducting && conductor_->is_ready());
}

void inference_agent::work(std::uint64_t effort, outbox& out) try {
  for (const auto limit = checks_ + effort; has_work() && checks_ < limit && !settings_.is_halted();) {
    switch (phase_) {
      case phase::tabulating: tabulate(); break;
      case phase::eliminating: eliminate(limit, out); break;
      case phase::searching: search(limit, out); break;
      default: conduct(out);
    }
  }
} catch (const interrupted&) {
  out.clear();
}

void inference_agent::on_state(agent_id /*caller*/, const state& order, outbox& /*out*/) {
  if (!is_root()) refuse_out_of_turn(state::name);
  conductor_->hear(order);
}

void inference_agent::conduct(outbox& out) {
  auto order = conductor_->next_order(out);
  if (!order) return;
  phase_ = phase::idle;
  receive(caller, std::move(*order), out);
}

void inference_agent::begin_pass(phase first, std::string_view order) {
  if (phase_ != phase::idle) refuse_out_of_turn(order);
  phase_ = first;
  checks_at_start_ = checks_;
  checks_ += parameters::work_of_message;
  work_below_ = 0;
  if (first == phase::searching) return;
  awaited_ = me_.children.size();
  has_answered_.assign(awaited_, false);
}

/// Returns the child's place.
std::size_t inference_agent::take_answer(agent_id child, phase awaited, std::string_view name,
                                         std::uint64_t work) {
  const auto index = me_.child_index(child);
  if (phase_ != awaited || has_answered_[index]) refuse_out_of_turn(name);
  has_answered_[index] = true;
  --awaited_;
  work_below_ += work;
  return index;
}

void inference_agent::to_local(std::vector<variable_id>& ids) const {
  for (auto& id : ids) id = me_.local_index(id);
}

void inference_agent::to_global(std::vector<variable_id>& ids) const {
  for (auto& id : ids) id = me_.variables[id];
}

}  // namespace entente::actors
