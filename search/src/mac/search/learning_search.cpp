#include "mac/search/learning_search.hpp"

#include "mac/parameters.hpp"

namespace entente::search::mac {

bool learning_search::set_up(const block& local, total_is total) {
  if (settings_.is_halted()) return false;
  auto translated = translate(local, engine, settings_, total);
  if (!translated) return false;
  made = std::move(*translated);
  engine.strengthens = false;
  if (made.impossible) return true;
  std::vector<var> costs;
  for (auto id = local.domains.size(); id < made.views.size(); ++id) costs.push_back(made.views[id].x);
  brancher_ = std::make_unique<brancher>(engine, made.preferred, costs, settings_.seed + settings_.variation,
                                         tuning_);
  if (tuning_.rotates_modes && settings_.variation > 0) brancher_->set_mode(modes_.mode());
  if (settings_.order == nullptr) return true;
  ordered_.emplace(*settings_.order, made.views, engine, *brancher_, settings_.seed);
  if (!settings_.order->is_free)
    order_alone_until_ = local.optimises ? made.work + parameters::checks_for_an_order_alone : UINT64_MAX;
  return true;
}

std::optional<lit> learning_search::next_decision() {
  if (ordered_ && (is_bound_to_order() || restarts() % 2 == 0))
    if (const auto next = ordered_->decide()) return next;
  return brancher_->decide();
}

situation learning_search::settle(std::uint64_t limit, index assumed, index floor) {
  while (engine.checks < limit && !settings_.is_halted()) {
    const auto next_look = std::min(limit, engine.checks + parameters::checks_between_halt_tests);
    const auto state = std::exchange(is_consistent_, true) ? engine.propagate(next_look) : fixpoint::conflict;
    ++engine.checks;
    if (state == fixpoint::reached) return situation::open;
    if (state == fixpoint::conflict && !learn(assumed, floor)) return situation::exhausted;
  }
  return situation::paused;
}

bool learning_search::learn(index assumed, index floor) {
  ++conflicts_;
  engine.strengthens = conflicts_ >= parameters::conflicts_before_strengthening;
  brancher_->at_conflict();
  analyser.begin();
  while (level() > assumed) {
    if (!analyser.resolve_level()) continue;
    auto learned = analyser.take_nogood(tuning_.minimises_nogoods &&
                                        conflicts_ > parameters::conflicts_before_minimising);
    typical_lbd_ += (learned.lbd - typical_lbd_) / parameters::nogoods_in_typical_lbd;
    brancher_->bump(analyser.involved(), learned.together);
    undo_to(std::max(learned.level, floor));
    reductions_.reduce_if_due(engine, epoch);
    if (short_nogoods != nullptr && short_nogoods->size() < parameters::most_posted_nogoods &&
        learned.lbd <= parameters::highest_shared_lbd &&
        learned.together.size() <= parameters::longest_shared_nogood)
      short_nogoods->push_back(learned.together);
    add_nogood(std::move(learned.together), learned.lbd);
    return true;
  }
  return false;
}

void learning_search::undo_to(index depth) {
  if (depth < level()) is_consistent_ = true;
  engine.undo_to(depth);
  brancher_->after_undo(depth);
  if (ordered_) ordered_->after_undo(depth);
}

void learning_search::decide(lit denied) {
  engine.domains.open_level();
  engine.checks += parameters::checks_of_a_decision;
  note(engine.domains.deny(denied, {}));
}

void learning_search::assume_at_most(var x, integer sign, integer bound, index id) {
  const reason why{cause::decision, id};
  note(is_consistent_ &&
       (sign > 0 ? engine.domains.lower_max(x, bound, why) : engine.domains.raise_min(x, -bound, why)));
}

void learning_search::assume_value(var x, integer number) {
  assume_at_most(x, 1, number);
  assume_at_most(x, -1, -number);
}

void learning_search::focus() {
  engine.rows.focus(engine.domains, engine.checks);
  if (level() > 0) brancher_->focus();
  engine.checks += engine.domains.variable_count() / 2;
}

void learning_search::focus_if_due() {
  if (engine.checks < next_focus_) return;
  const auto before = engine.checks;
  focus();
  next_focus_ = engine.checks + (parameters::work_between_focusings * (engine.checks - before));
}

void learning_search::add_nogood(lits together, index lbd, index safe_until) {
  note(is_consistent_ && engine.nogoods.add(std::move(together), lbd, engine.domains, safe_until));
}

void learning_search::restart(index depth) {
  restarts_.after_restart(conflicts_);
  undo_to(depth);
  brancher_->after_restart();
  if (tuning_.rotates_modes && modes_.advance(engine.checks)) brancher_->set_mode(modes_.mode());
}

void learning_search::rewind_modes() {
  if (modes_.rewind(engine.checks)) brancher_->set_mode(modes_.mode());
}

}  // namespace entente::search::mac
