#include "mac/core/analysis.hpp"

#include "mac/parameters.hpp"

namespace entente::search::mac {

analysis::analysis(propagation_engine& engine) : engine_{engine}, minimiser_{engine} {}

void analysis::update_open(slot_id slot) {
  auto& entry = needs_[slot];
  const bool open =
      entry.wanted && entry.level_stamp == stamp_ && !needed(slot).holds_in(entry.at_level_start);
  open_ += (open ? 1 : 0) - (entry.open ? 1 : 0);
  entry.open = open;
}

void analysis::require(lit known) {
  const auto root = engine_.domains.root(known.slot);
  if (known.holds_in(root)) return;
  auto& entry = needs_[known.slot];
  if (!std::exchange(entry.listed, true)) {
    touched_.push_back(known.slot);
    involved_.push_back(engine_.domains.owner(known.slot));
  }
  if (known.kind != slot_kind::bound) {
    entry.data = (entry.wanted ? entry.data : 0) | (known.data & root);
  } else if (!entry.wanted || !known.holds_in(entry.data)) {
    entry.data = known.data;
  }
  entry.wanted = true;
  update_open(known.slot);
}

void analysis::enter_level() {
  const auto& domains = engine_.domains;
  index deepest = 0;
  for (const auto slot : touched_)
    if (needs_[slot].wanted && deepest < domains.level())
      deepest = std::max(deepest, domains.level_of(needed(slot)));
  if (deepest < domains.level()) emptied_ = false;
  engine_.undo_to(deepest);
  ++stamp_;
  for (auto at = domains.trail().size(); at-- > domains.start_of(deepest);) {
    auto& entry = needs_[domains.trail()[at].slot];
    entry.at_level_start = domains.trail()[at].before;
    entry.level_stamp = stamp_;
  }
  for (const auto slot : touched_) update_open(slot);
}

void analysis::begin() {
  for (const auto slot : touched_) needs_[slot] = {};
  needs_.resize(engine_.domains.slot_count());
  touched_.clear();
  involved_.clear();
  open_ = 0;
  explained_from_ = SIZE_MAX;
  ++stamp_;
  emptied_ = true;
  for (const auto known : engine_.domains.conflict()) require(known);
  enter_level();
}

bool analysis::is_needed(const change& step) const {
  return needs_[step.slot].wanted && !needed(step.slot).holds_in(step.before);
}

lit analysis::discharge(const change& step) {
  auto gone = needed(step.slot);
  auto& entry = needs_[step.slot];
  if (gone.kind == slot_kind::bound) {
    entry.wanted = false;
  } else {
    gone.data &= step.before;
    entry.data &= ~step.before;
    entry.wanted = entry.data != 0;
  }
  update_open(step.slot);
  return gone;
}

/// Where the trail ends in many changes by this long sum, the position of the first. Each has nearly the same
/// reason, and giving it for each would be quadratic.
std::size_t analysis::start_of_long_run(reason why) const {
  if (why.kind != cause::sum || why.detail == none || engine_.rows.size_of(why.id) < parameters::long_run)
    return SIZE_MAX;
  const auto& trail = engine_.domains.trail();
  const auto is_of_run = [&](reason other) {
    return other.kind == cause::sum && other.id == why.id && other.detail != none;
  };
  auto start = trail.size();
  while (start > 0 && is_of_run(trail[start - 1].why)) --start;
  return trail.size() - start < parameters::long_run ? SIZE_MAX : start;
}

void analysis::resolve(const change& step) {
  const auto gone = discharge(step);
  engine_.domains.undo_change();
  if (engine_.domains.trail().size() >= explained_from_) return;
  reason_lits_.clear();
  explained_from_ = start_of_long_run(step.why);
  if (explained_from_ == SIZE_MAX) {
    engine_.explain(step.why, gone, reason_lits_);
  } else {
    engine_.rows.explain_run(engine_.domains, step.why.id, reason_lits_);
  }
  engine_.checks += 2 + reason_lits_.size();
  for (const auto known : reason_lits_) require(known);
}

bool analysis::resolve_level() {
  auto& domains = engine_.domains;
  // "This domain is empty" is about one subject too, but teaches nothing, so one step is always taken.
  while (open_ > 1 || (open_ == 1 && emptied_)) {
    const auto step = domains.trail().back();
    if (!is_needed(step)) {
      domains.undo_change();
    } else if (step.why.kind == cause::decision) {
      break;
    } else {
      resolve(step);
      emptied_ = false;
    }
  }
  if (open_ > 0) return true;
  enter_level();
  return false;
}

learned_nogood analysis::take_nogood(bool minimises) {
  const auto& domains = engine_.domains;
  const auto last = needed(
      *std::find_if(touched_.begin(), touched_.end(), [&](slot_id slot) { return needs_[slot].open; }));
  reason_lits_.clear();
  for (const auto slot : touched_)
    if (needs_[slot].wanted) reason_lits_.push_back(needed(slot));
  if (minimises) minimiser_.minimise(reason_lits_, last);
  learned_nogood result{reason_lits_};
  levels_.clear();
  for (const auto known : result.together)
    if (!same_subject(domains, last, known)) levels_.push_back(domains.level_of(known));
  std::sort(levels_.begin(), levels_.end());
  result.level = levels_.empty() ? 0 : levels_.back();
  result.lbd += static_cast<index>(std::unique(levels_.begin(), levels_.end()) - levels_.begin());
  return result;
}

std::vector<used_assumption> analysis::take_core() {
  std::vector<used_assumption> core;
  auto& domains = engine_.domains;
  while (domains.level() > 0 && open_ > 0) {
    const auto step = domains.trail().back();
    if (is_needed(step) && step.why.kind != cause::decision) {
      resolve(step);
      continue;
    }
    if (is_needed(step)) core.push_back({step.why.id, discharge(step)});
    domains.undo_change();
  }
  return core;
}

}  // namespace entente::search::mac
