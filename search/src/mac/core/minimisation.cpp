#include "mac/core/minimisation.hpp"

#include "mac/parameters.hpp"

namespace entente::search::mac {

void minimiser::minimise(lits& together, lit asserting) {
  ++calls_;
  if (removed_share_ < parameters::least_minimised_share &&
      calls_ % parameters::nogoods_between_minimisations != 0)
    return;
  const auto& domains = engine_.domains;
  const auto& trail = domains.trail();
  given_.resize(domains.slot_count());
  verdicts_.resize(std::max(verdicts_.size(), trail.size()));
  has_level_.assign(domains.level() + 1, 0);
  for (const auto known : together) {
    const auto position = domains.position_of(known);
    given_[known.slot] = {known.data, same_subject(domains, asserting, known) ? 0 : position};
    for (auto at = position; at != none; at = known.kind == slot_kind::bound ? none : trail[at].previous)
      has_level_[trail[at].level] = 1;
  }
  auto kept = together.begin();
  for (auto& known : together)
    if (same_subject(domains, asserting, known) || !shrink(known)) std::swap(*kept++, known);
  for (const auto known : together) given_[known.slot] = {};
  const auto share = static_cast<double>(together.end() - kept) / static_cast<double>(together.size());
  removed_share_ = share + (parameters::minimisation_memory * (removed_share_ - share));
  together.erase(kept, together.end());
  for (const auto position : judged_) verdicts_[position] = verdict::unknown;
  judged_.clear();
}

/// Returns whether nothing is left of it.
bool minimiser::shrink(lit& known) {
  const auto& domains = engine_.domains;
  auto at = given_[known.slot].position;
  if (known.kind == slot_kind::bound) return reason_follows(at, known, 0);
  for (auto left = known.data; at != none && left != 0; at = domains.trail()[at].previous) {
    const lit gone{known.slot, known.kind, left & domains.trail()[at].before};
    left &= ~gone.data;
    if (gone.data != 0 && reason_follows(at, gone, 0)) known.data &= ~gone.data;
  }
  return known.data == 0;
}

bool minimiser::reason_follows(index position, lit gone, index depth) {
  const auto first = pending_.size();
  bool all_follow = engine_.explain_in_place(position, gone, pending_);
  engine_.checks += pending_.size() - first;
  for (auto at = first; all_follow && at < pending_.size(); ++at)
    all_follow = follows(pending_[at], position, depth);
  pending_.resize(first);
  return all_follow;
}

bool minimiser::follows(lit known, index before, index depth) {
  const auto& domains = engine_.domains;
  const auto root = domains.root(known.slot);
  if (known.holds_in(root)) return true;
  const auto [data, position] = given_[known.slot];
  const bool is_bound = known.kind == slot_kind::bound;
  if (is_bound && position < before && known.holds_in(data)) return true;
  if (!is_bound) known.data &= root & ~data;
  auto after = domains.state(known.slot);
  for (auto at = domains.change_before(known.slot, SIZE_MAX); at != none && !known.holds_in(root);) {
    const auto& step = domains.trail()[at];
    if (!known.holds_in(step.before)) {
      if (!is_implied(at, after, depth + 1)) return false;
      if (is_bound) return true;
      known.data &= ~step.before;
    }
    after = step.before;
    at = step.previous;
  }
  return true;
}

/// Whether the whole of a change follows from the nogood's literals.
bool minimiser::is_implied(index position, word after, index depth) {
  if (verdicts_[position] != verdict::unknown) return verdicts_[position] == verdict::implied;
  const auto& step = engine_.domains.trail()[position];
  if (has_level_[step.level] == 0 || depth > parameters::deepest_minimisation) return false;
  const auto kind = engine_.domains.kind(step.slot);
  const bool implied = reason_follows(
      position, {step.slot, kind, kind == slot_kind::bound ? after : step.before & ~after}, depth);
  verdicts_[position] = implied ? verdict::implied : verdict::needed;
  judged_.push_back(position);
  return implied;
}

}  // namespace entente::search::mac
