#include "mac/core/nogood_store.hpp"

#include "mac/parameters.hpp"

namespace entente::search::mac {
namespace {

/// Leaves one literal for each slot, and none that holds from the start.
void simplify(lits& together, const store& domains) {
  std::sort(together.begin(), together.end(), [](lit a, lit b) { return a.slot < b.slot; });
  std::size_t kept = 0;
  for (const auto next : together) {
    if (next.holds_in(domains.root(next.slot))) continue;
    if (kept == 0 || together[kept - 1].slot != next.slot) {
      together[kept++] = next;
    } else if (next.kind != slot_kind::bound) {
      together[kept - 1].data |= next.data;
    } else if (!next.holds_in(together[kept - 1].data)) {
      together[kept - 1] = next;
    }
  }
  together.resize(kept);
}

/// Moves to `place` the literal that will be the first not to hold, of those about a new subject.
void choose_watch(lits& together, std::size_t place, const store& domains) {
  std::size_t best = together.size();
  index latest = 0;
  for (auto i = place; i < together.size() && latest != none; ++i) {
    if (place == 1 && same_subject(domains, together[0], together[i])) continue;
    const auto level = domains.holds(together[i]) ? domains.level_of(together[i]) : none;
    if (best < together.size() && level <= latest) continue;
    best = i;
    latest = level;
  }
  if (best == together.size()) together.push_back(always);
  std::swap(together[place], together[best]);
}

}  // namespace

nogood_store::watch nogood_store::watch_on(lit watched, lit blocker, index id) {
  return {watched.data, blocker.data, blocker.slot, id & 0x3FFFFFFFU, static_cast<index>(blocker.kind) & 3U};
}

void nogood_store::watch_first_two(index id) {
  const auto& together = entries_[id].together;
  watches_[together[0].slot].push_back(watch_on(together[0], together[1], id));
  watches_[together[1].slot].push_back(watch_on(together[1], together[0], id));
}

bool nogood_store::add(lits together, index lbd, store& domains, index safe_until) {
  simplify(together, domains);
  if (together.empty()) return domains.fail(together);
  if (domains.level() == 0 &&
      std::any_of(together.begin(), together.end(), [&](lit f) { return domains.is_denied(f); }))
    return true;
  choose_watch(together, 0, domains);
  choose_watch(together, 1, domains);

  if (vacant_.empty()) {
    vacant_.push_back(static_cast<index>(entries_.size()));
    entries_.emplace_back();
  }
  const auto id = vacant_.back();
  vacant_.pop_back();
  entries_[id] = {std::move(together), lbd, safe_until, 1};
  if (lbd != permanent) {
    learned_.push_back(id);
    learned_lits_ += entries_[id].together.capacity();
  }
  watches_.resize(domains.slot_count());
  watch_first_two(id);
  return !domains.holds(entries_[id].together[1]) || confine(id, domains);
}

bool nogood_store::confine(index id, store& domains) {
  const auto& together = entries_[id].together;
  const auto last = together[0];
  const reason why{cause::nogood, id};
  if (last.kind != slot_kind::part_of_set)
    return domains.holds(last) ? domains.fail(together) : domains.impose(domains.opposite(last), why);
  const auto x = domains.owner(last.slot);
  for (index which = 0; which < domains[x].words; ++which) {
    word kept = 0;
    for (const auto other : together)
      if (other.slot == domains[x].slot + which) kept = other.data;
    if (!domains.keep(x, which, kept, why)) return false;
  }
  return true;
}

/// The place of a literal that can take over from the second watch, or none.
index nogood_store::find_watch(entry& nogood, const store& domains) {
  const auto& together = nogood.together;
  const auto other = together[0];
  const auto size = static_cast<index>(together.size());
  auto at = nogood.resume_at;
  for (index tried = 2; tried < size; ++tried, at = at + 1 == size ? 2 : at + 1) {
    if (domains.holds(together[at]) ||
        (other.kind == slot_kind::part_of_set && same_subject(domains, other, together[at])))
      continue;
    work_ += 1 + (tried / 8);
    return nogood.resume_at = at;
  }
  work_ += 1 + (size / 8);
  return none;
}

bool nogood_store::visit(slot_id slot, store& domains) {
  auto& list = watches_[slot];
  const auto kind = domains.kind(slot);
  const auto state = domains.state(slot);
  work_ += 1 + (list.size() / 4);
  for (std::size_t at = 0; at < list.size(); ++at) {
    const auto current = list[at];
    if (!lit{slot, kind, current.data}.holds_in(state)) continue;
    if (domains.is_denied(
            {current.blocker_slot, static_cast<slot_kind>(current.blocker_kind), current.blocker_data}))
      continue;
    auto& together = entries_[current.id].together;
    if (together[0].slot == slot) std::swap(together[0], together[1]);
    const auto other = together[0];
    if (domains.is_denied(other)) {
      list[at] = watch_on(together[1], other, current.id);
      continue;
    }
    const auto next = find_watch(entries_[current.id], domains);
    if (next == none) {
      if (!confine(current.id, domains)) return false;
    } else if (domains.is_denied(together[next])) {
      list[at] = watch_on(together[1], together[next], current.id);
    } else {
      std::swap(together[1], together[next]);
      watches_[together[1].slot].push_back(watch_on(together[1], other, current.id));
      list[at--] = list.back();
      list.pop_back();
    }
  }
  return true;
}

void nogood_store::explain(const store& domains, index id, lit gone, lits& out) const {
  // A bound is moved by denying a literal about the opposite one.
  if (gone.kind == slot_kind::bound) gone.slot ^= 1U;
  for (const auto other : entries_[id].together)
    if (!same_subject(domains, gone, other)) out.push_back(other);
}

void nogood_store::reduce(const store& domains, index epoch, bool keeps_tiers) {
  std::vector<bool> is_reason(entries_.size());
  for (const auto& step : domains.trail())
    if (step.why.kind == cause::nogood) is_reason[step.why.id] = true;
  const auto is_safe = [&](index id) {
    const auto& next = entries_[id];
    if (is_reason[id] || next.safe_until > epoch) return true;
    // A nogood from another agent has no LBD of its own.
    return keeps_tiers && next.safe_until == 0 &&
           next.lbd <= (next.uses > 0 ? parameters::lbd_kept_while_used : parameters::lbd_kept_for_good);
  };
  const auto worth = [&](index id) {
    const auto& next = entries_[id];
    return static_cast<float>(next.uses + 1) / static_cast<float>(next.lbd * next.together.size());
  };
  const auto candidates = std::ranges::partition(learned_, is_safe);
  const auto middle = candidates.end() - (std::ssize(candidates) / 2);
  std::ranges::nth_element(candidates, middle, std::greater{}, worth);
  drop_from(middle - learned_.begin());
  for (const auto id : learned_) entries_[id].uses /= 2;
}

void nogood_store::forget_learned() { drop_from(0); }

void nogood_store::drop_from(std::size_t first) {
  std::vector<slot_id> watched;
  for (const auto id : std::span{learned_}.subspan(first)) {
    const auto dropped = std::exchange(entries_[id], {});
    watched.insert(watched.end(), {dropped.together[0].slot, dropped.together[1].slot});
    learned_lits_ -= dropped.together.capacity();
    vacant_.push_back(id);
  }
  learned_.resize(first);
  std::ranges::sort(watched);
  watched.erase(std::unique(watched.begin(), watched.end()), watched.end());
  for (const auto slot : watched)
    std::erase_if(watches_[slot], [&](const watch& w) { return entries_[w.id].together.empty(); });
}

}  // namespace entente::search::mac
