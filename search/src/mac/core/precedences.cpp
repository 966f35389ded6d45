#include "mac/core/precedences.hpp"

namespace entente::search::mac {
namespace {

lit reaches(slot_id slot, integer bound) { return {slot, slot_kind::bound, static_cast<word>(bound)}; }
integer bound_in(const store& domains, slot_id slot) { return static_cast<integer>(domains.state(slot)); }

}  // namespace

void precedences::add(const precedence& link, const store& domains) {
  const auto id = static_cast<index>(links_.size());
  links_.push_back(link);
  from_.resize(domains.slot_count());
  under_.resize(domains.slot_count());
  from_[link.one].push_back({link.bound, link.other, id, link.condition});
  from_[link.other].push_back({link.bound, link.one, id, link.condition});
  under_[link.condition.slot].push_back(id);
}

void precedences::truncate(index kept) {
  for (; links_.size() > kept; links_.pop_back()) {
    from_[links_.back().one].pop_back();
    from_[links_.back().other].pop_back();
    under_[links_.back().condition.slot].pop_back();
  }
}

// A reason's detail is the slot that pushed, or none where the condition was denied.
bool precedences::enforce(index id, store& domains) const {
  const auto [one, other, bound, condition] = links_[id];
  if (!domains.holds(condition))
    return bound_in(domains, one) + bound_in(domains, other) <= bound || domains.is_denied(condition) ||
           domains.deny(condition, {cause::precedence, id, none});
  return domains.impose(reaches(other ^ 1U, bound_in(domains, one) - bound), {cause::precedence, id, one}) &&
         domains.impose(reaches(one ^ 1U, bound_in(domains, other) - bound), {cause::precedence, id, other});
}

bool precedences::visit(slot_id slot, store& domains, std::uint64_t& checks) const {
  checks += 1 + (degree(slot) / 2);
  const auto now = bound_in(domains, slot);
  for (const auto& [bound, other, id, condition] : from_[slot]) {
    if (now - bound <= bound_in(domains, other ^ 1U)) continue;
    if (domains.holds(condition)) {
      if (!domains.impose(reaches(other ^ 1U, now - bound), {cause::precedence, id, slot})) return false;
    } else if (now + bound_in(domains, other) > bound && !domains.is_denied(condition)) {
      domains.deny(condition, {cause::precedence, id, none});
    }
  }
  return std::ranges::all_of(
      under_[slot], [&](index id) { return !domains.holds(links_[id].condition) || enforce(id, domains); });
}

void precedences::explain(const store& domains, reason why, lit gone, std::size_t position, lits& out) const {
  const auto [one, other, bound, condition] = links_[why.id];
  if (why.detail != none) {
    out.push_back(condition);
    return out.push_back(reaches(why.detail, static_cast<integer>(gone.data) + bound));
  }
  // The excess goes to the bound that moved last, which may then rest on an earlier change.
  const bool one_is_later =
      domains.change_before(one, position) + 1 > domains.change_before(other, position) + 1;
  const auto earlier = one_is_later ? other : one, later = one_is_later ? one : other;
  const auto kept = static_cast<integer>(domains.state_at(earlier, position));
  out.push_back(reaches(earlier, kept));
  out.push_back(reaches(later, bound + 1 - kept));
}

slot_id precedences::driving_bound(const change& moved, lits& out) const {
  out.push_back(links_[moved.why.id].condition);
  return moved.why.detail;
}

}  // namespace entente::search::mac
