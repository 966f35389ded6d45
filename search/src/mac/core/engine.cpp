#include "mac/core/engine.hpp"

#include "mac/parameters.hpp"

#include <entente/detail/model/failure.hpp>

namespace entente::search::mac {

void propagator::explain(const store& /*domains*/, index /*detail*/, lit /*gone*/, lits& /*out*/) {
  fail_internally("a propagator did not explain itself");
}

void propagation_engine::add(std::unique_ptr<propagator> filter, const std::vector<slot_id>& slots) {
  const auto id = static_cast<index>(propagators_.size());
  const bool only_strengthens = filter->only_strengthens();
  propagators_.push_back({std::move(filter), static_cast<index>(slots.size() + 1), only_strengthens});
  woken_by_.resize(domains.slot_count());
  for (const auto slot : slots) woken_by_[slot].push_back(id);
  schedule(id);
}

void propagation_engine::add(std::unique_ptr<propagator> filter, const std::vector<view>& scope) {
  std::vector<slot_id> slots;
  for (const auto [x, offset] : scope)
    for (index which = 0; which < (domains.is_bounds_var(x) ? 2 : domains[x].words); ++which)
      slots.push_back(domains[x].slot + which);
  add(std::move(filter), slots);
}

void propagation_engine::add(const inequality& row) {
  const auto is_plain_bound = [&](weighted part) {
    return std::abs(part.weight) == 1 && domains.is_bounds_var(part.x);
  };
  const auto slot_of = [&](weighted part) { return domains[part.x].slot + (part.weight > 0 ? 0 : 1); };
  if (row.terms.size() == 2 && std::ranges::all_of(row.terms, is_plain_bound)) {
    links.add({slot_of(row.terms[0]), slot_of(row.terms[1]), row.bound, row.condition}, domains);
  } else {
    rows.add(row, domains);
  }
}

void propagation_engine::keep_links(index count) {
  links.truncate(count);
  enforced_ = std::min(enforced_, count);
}

void propagation_engine::make_room() {
  pairs.make_room(domains);
  woken_by_.resize(domains.slot_count());
  is_changed_.resize(domains.variable_count());
}

void propagation_engine::seal() {
  pairs.seal(domains);
  make_room();
  for (var x = 0; x < domains.variable_count(); ++x) schedule_arcs(x);
}

std::size_t propagation_engine::degree(var x) const {
  if (x >= is_changed_.size()) return rows.degree(x);
  const auto slot = domains[x].slot;
  // Of a bounds variable, only what its lower bound wakes.
  return pairs.degree(x) + woken_by_[slot].size() + nogoods.watchers(slot) + links.degree(slot) +
         (rows.degree(x) / (domains.is_bounds_var(x) ? 2 : 1));
}

void propagation_engine::schedule(index id) {
  if (!strengthens && propagators_[id].only_strengthens && domains.level() > 0) return;
  if (std::exchange(propagators_[id].queued, true)) return;
  (propagators_[id].cost <= parameters::cheap_propagator_cost ? cheap_queue_ : costly_queue_).push_back(id);
}

void propagation_engine::schedule_arcs(var x) {
  if (is_changed_[x] != 0 || !pairs.can_prune(x, domains)) return;
  is_changed_[x] = 1;
  changed_.push_back(x);
}

bool propagation_engine::notify(std::size_t position) {
  const auto slot = domains.trail()[position].slot;
  // A later change of the same slot stands for both.
  if (domains.last_change(slot) != &domains.trail()[position]) return true;
  ++checks;
  schedule_arcs(domains.owner(slot));
  rows.notify(domains.owner(slot), position, domains, checks);
  for (const auto id : woken_by_[slot]) schedule(id);
  return links.propagate(slot, domains, checks) && nogoods.propagate(slot, domains, checks);
}

// A small domain prunes most and costs least, so it goes first.
var propagation_engine::take_smallest() {
  std::uint64_t best = UINT64_MAX;
  const auto first = changed_.size() - std::min(changed_.size(), parameters::most_compared_domains);
  for (auto at = first; at < changed_.size(); ++at)
    best = std::min(best, (domains.size(changed_[at]) << 32U) | at);
  const auto x = std::exchange(changed_[static_cast<index>(best)], changed_.back());
  changed_.pop_back();
  is_changed_[x] = 0;
  return x;
}

bool propagation_engine::is_idle() const {
  return changed_.empty() && cheap_queue_.empty() && costly_queue_.empty() &&
         !rows.has_work(sums::length::is_short) && !rows.has_work(sums::length::is_long) &&
         enforced_ == links.all().size();
}

bool propagation_engine::step() {
  using enum sums::length;
  if (enforced_ < links.all().size()) return links.enforce(enforced_++, domains);
  if (!changed_.empty()) return pairs.revise(take_smallest(), domains, checks);
  if (rows.has_work(is_short)) return rows.propagate_next(is_short, domains, checks);
  if (cheap_queue_.empty() && rows.has_work(is_long)) return rows.propagate_next(is_long, domains, checks);
  auto& queue = cheap_queue_.empty() ? costly_queue_ : cheap_queue_;
  const auto id = queue.front();
  queue.pop_front();
  propagators_[id].queued = false;
  checks += propagators_[id].cost + std::exchange(propagators_[id].filter->further_checks, 0);
  return propagators_[id].filter->propagate(domains, {cause::propagator, id});
}

// With x < y and y < x, two bounds variables would shrink one value at a time. A bound that has come round a
// cycle of such links and moved itself shows that the links cannot all hold.
bool propagation_engine::refute_creeping_cycle() {
  std::vector<std::size_t> first_lit(domains.slot_count(), SIZE_MAX);
  lits reason_lits;
  for (slot_id slot = domains.trail().back().slot; slot != none;) {
    if (first_lit[slot] != SIZE_MAX)
      return domains.fail(
          {reason_lits.begin() + static_cast<std::ptrdiff_t>(first_lit[slot]), reason_lits.end()});
    first_lit[slot] = reason_lits.size();
    const auto* moved = domains.last_change(slot);
    if (moved == nullptr || (moved->why.kind != cause::sum && moved->why.kind != cause::precedence)) break;
    // A focus on the root level has moved the terms that its reasons point to.
    if (moved->level > 0 && moved->level <= domains.root_level() && rows.is_focused()) break;
    slot = moved->why.kind == cause::sum ? rows.driving_bound(domains, *moved, reason_lits)
                                         : links.driving_bound(*moved, reason_lits);
  }
  return true;
}

fixpoint propagation_engine::propagate(std::uint64_t limit) {
  constexpr std::size_t longest_trail = 1U << 25U;
  if (is_changed_.size() < domains.variable_count()) make_room();
  for (;;) {
    // Precedences and nogoods can push each other for a long time, so the limits are tested in between.
    while (notified_ < domains.trail().size()) {
      if (!notify(notified_++)) return fixpoint::conflict;
      if (notified_ % parameters::changes_between_cycle_tests != 0) continue;
      if (notified_ > domains.slot_count() && !refute_creeping_cycle()) return fixpoint::conflict;
      break;
    }
    const bool is_noted = notified_ == domains.trail().size(), done = is_noted && is_idle();
    if (domains.level() == 0 && (done || notified_ > longest_trail / 8)) {
      domains.forget_trail(notified_);
      notified_ = 0;
    }
    if (done) return fixpoint::reached;
    if (checks >= limit) return fixpoint::interrupted;
    if (notified_ > longest_trail)
      throw failure{{.kind = error_kind::out_of_resources,
                     .message = "bounds moved more than the limit of 2^25 times in one search path; narrow "
                                "the domains"}};
    if (is_noted && !step()) return fixpoint::conflict;
  }
}

void propagation_engine::undo_to(index level) {
  if (level >= domains.level()) return;
  domains.undo_to(level);
  rows.after_undo(domains);
  notified_ = std::min(notified_, domains.trail().size());
  for (const auto x : changed_) is_changed_[x] = 0;
  changed_.clear();
  for (auto* queue : {&cheap_queue_, &costly_queue_}) {
    for (const auto id : *queue) propagators_[id].queued = false;
    queue->clear();
  }
}

void propagation_engine::explain(reason why, lit gone, lits& out) {
  if (why.kind == cause::nogood) nogoods.note_use(why.id);
  if (why.kind == cause::sum) checks += rows.size_of(why.id) / 4;
  explain_at(why, gone, domains.trail().size(), out);
}

bool propagation_engine::explain_in_place(index position, lit gone, lits& out) {
  const auto why = domains.trail()[position].why;
  if (why.kind == cause::decision || why.kind == cause::propagator ||
      (why.kind == cause::sum && rows.size_of(why.id) > parameters::short_sum))
    return false;
  explain_at(why, gone, position, out);
  return true;
}

void propagation_engine::explain_at(reason why, lit gone, std::size_t position, lits& out) {
  switch (why.kind) {
    case cause::arc:
    case cause::differs: return pairs.explain(domains, why, gone, out);
    case cause::nogood: return nogoods.explain(domains, why.id, gone, out);
    case cause::sum: return rows.explain(domains, why, gone, position, out);
    case cause::precedence: return links.explain(domains, why, gone, position, out);
    case cause::propagator: return propagators_[why.id].filter->explain(domains, why.detail, gone, out);
    case cause::listed: {
      const auto reason_lits = domains.listed(why);
      out.insert(out.end(), reason_lits.begin(), reason_lits.end());
      return;
    }
    case cause::decision: fail_internally("a decision has no explanation");
  }
}

}  // namespace entente::search::mac
