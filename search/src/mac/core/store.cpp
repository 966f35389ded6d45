#include "mac/core/store.hpp"

#include <entente/detail/search/nogood.hpp>

namespace entente::search::mac {

store::store() { add_bitset_var(range(0, 0)); }

void store::add_slot(slot_kind of, word initial) {
  state_.push_back(initial);
  root_.push_back(initial);
  owners_.push_back(variable_count());
  kinds_.push_back(of);
  last_.push_back(none);
}

var store::add_bitset_var(const domain& values) {
  layout shape{slot_count(), words_for(values.size()), static_cast<index>(values.size()), values.min(), {}};
  if (values.intervals().size() > 1) shape.sparse = values.values();
  for (index which = 0; which < shape.words; ++which)
    add_slot(shape.words == 1 ? slot_kind::whole_set : slot_kind::part_of_set,
             bits_below(shape.count, which));
  layouts_.push_back(std::move(shape));
  return variable_count() - 1;
}

var store::add_bounds_var(interval bounds) {
  // The two bounds must differ in the lowest bit of their slots only.
  if (slot_count() % 2 == 1) add_slot(slot_kind::whole_set, 1);
  layout shape{slot_count(), 0, 0, 0, {}};
  add_slot(slot_kind::bound, bounds.low);
  add_slot(slot_kind::bound, -bounds.high);
  layouts_.push_back(std::move(shape));
  return variable_count() - 1;
}

domain store::values(var x) const {
  if (is_bounds_var(x)) return range(min(x), max(x));
  std::vector<integer> left;
  for_each_place(x, [&](index place) { left.push_back(value_at(x, place)); });
  return domain::of(left);
}

domain store::values_gone(lit known) const {
  const auto x = owners_[known.slot];
  const auto which = known.slot - layouts_[x].slot;
  const auto bound = static_cast<integer>(known.data);
  if (is_bounds_var(x))
    return which == 0 ? range(-2 * unbounded, bound - 1) : range(1 - bound, 2 * unbounded);
  std::vector<integer> gone;
  for_each_bit(known.data, which * word_bits, [&](index place) { gone.push_back(value_at(x, place)); });
  return domain::of(gone);
}

void store::say_at_least(var x, integer bound, lits& out) const {
  const auto slot = layouts_[x].slot;
  if (is_bounds_var(x)) return out.push_back({slot, slot_kind::bound, static_cast<word>(bound)});
  const auto end = count_below(x, bound);
  for (index which = 0; which < words_for(end); ++which)
    out.push_back({slot + which, kinds_[slot], bits_below(end, which)});
}

void store::say_at_most(var x, integer bound, lits& out) const {
  const auto& shape = layouts_[x];
  if (is_bounds_var(x)) return out.push_back({shape.slot + 1, slot_kind::bound, static_cast<word>(-bound)});
  const auto end = count_below(x, bound + 1);
  for (index which = end / word_bits; which < shape.words; ++which)
    out.push_back(
        {shape.slot + which, kinds_[shape.slot], bits_below(shape.count, which) & ~bits_below(end, which)});
}

void store::say_within(var x, const domain& allowed, lits& out) const {
  if (allowed.empty()) return out.push_back(never);
  if (is_bounds_var(x)) {
    say_at_least(x, allowed.min(), out);
    return say_at_most(x, allowed.max(), out);
  }
  const auto& shape = layouts_[x];
  const auto first = out.size();
  for (index which = 0; which < shape.words; ++which)
    out.push_back({shape.slot + which, kinds_[shape.slot], bits_below(shape.count, which)});
  for (const auto part : allowed.intervals()) {
    const auto begin = count_below(x, part.low), end = count_below(x, part.high + 1);
    for (index which = begin / word_bits; which < words_for(end); ++which)
      out[first + which].data &= ~bits_below(end, which) | bits_below(begin, which);
  }
}

void store::say_domain(var x, lits& out) const {
  const auto first = layouts_[x].slot;
  for (auto slot = first; slot < first + (is_bounds_var(x) ? 2 : layouts_[x].words); ++slot)
    if (state_[slot] != root_[slot])
      out.push_back({slot, kinds_[slot], is_bounds_var(x) ? state_[slot] : root_[slot] & ~state_[slot]});
}

bool store::deny(lit known, reason why) {
  if (known.kind == slot_kind::bound) return impose(opposite(known), why);
  const auto x = owners_[known.slot];
  for (index which = 0; which < layouts_[x].words; ++which)
    if (!keep(x, which, layouts_[x].slot + which == known.slot ? known.data : 0, why)) return false;
  return true;
}

bool store::raise_min(var x, integer bound, reason why) {
  if (is_bounds_var(x)) return impose({layouts_[x].slot, slot_kind::bound, static_cast<word>(bound)}, why);
  const auto end = count_below(x, bound);
  for (index which = 0; which < words_for(end); ++which)
    if (!keep(x, which, ~bits_below(end, which), why)) return false;
  return true;
}

bool store::lower_max(var x, integer bound, reason why) {
  if (is_bounds_var(x))
    return impose({layouts_[x].slot + 1, slot_kind::bound, static_cast<word>(-bound)}, why);
  const auto end = count_below(x, bound + 1);
  for (index which = end / word_bits; which < layouts_[x].words; ++which)
    if (!keep(x, which, bits_below(end, which), why)) return false;
  return true;
}

bool store::remove(var x, integer number, reason why) {
  if (!is_bounds_var(x)) {
    const auto place = place_of(x, number);
    return place == none || impose(lacks(x, place), why);
  }
  if (min(x) == number) return raise_min(x, number + 1, why);
  return max(x) != number || lower_max(x, number - 1, why);
}

bool store::survives(slot_id slot) {
  conflict_.clear();
  if (kinds_[slot] == slot_kind::bound) {
    const lit other{slot ^ 1U, slot_kind::bound, state_[slot ^ 1U]};
    conflict_ = {other, opposite(other)};
    return false;
  }
  if (size(owners_[slot]) > 0) return true;
  say_domain(owners_[slot], conflict_);
  return false;
}

bool store::fail(const lits& together) {
  conflict_ = together;
  return false;
}

reason store::because(const lits& reason_lits) {
  const auto first = static_cast<index>(listed_.size());
  listed_.insert(listed_.end(), reason_lits.begin(), reason_lits.end());
  return {cause::listed, first, static_cast<index>(listed_.size())};
}

void store::undo_to(index depth) {
  if (depth >= level()) return;
  while (trail_.size() > levels_[depth].trail) undo_change();
  listed_.resize(levels_[depth].listed);
  levels_.resize(depth);
  if (depth < root_level_) root_ = state_;
}

void store::forget_trail(std::size_t position) {
  for (const auto& entry : trail_) last_[entry.slot] = none;
  trail_.erase(trail_.begin(), trail_.begin() + static_cast<std::ptrdiff_t>(position));
  for (index at = 0; at < trail_.size(); ++at)
    trail_[at].previous = std::exchange(last_[trail_[at].slot], at);
  if (trail_.empty()) listed_.clear();
}

}  // namespace entente::search::mac
