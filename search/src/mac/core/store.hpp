// The domains of a search, and the trail of why they shrank: the implication graph of lazy clause generation
// (Ohrimenko, Stuckey and Codish 2009), without a Boolean variable for each value or bound.
//
// A bitset variable has a bit for each value, in one or more slots. A bounds variable is two slots, its lower
// bound and its negated upper bound. A slot only ever moves one way, so all that the search knows is a set of
// literals about slots, and both kinds of variable are explained and learned about alike.
#pragma once

#include <entente/model/domain.hpp>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace entente::search::mac {

using word = std::uint64_t;
using slot_id = std::uint32_t;
using var = std::uint32_t;
using index = std::uint32_t;

inline constexpr index none = UINT32_MAX;
inline constexpr index word_bits = 64;

constexpr index words_for(std::size_t bits) { return static_cast<index>((bits + word_bits - 1) / word_bits); }
constexpr word bit_of(std::size_t place) { return word{1} << (place % word_bits); }

/// The bits of word `which` whose places are below `end`.
constexpr word bits_below(std::size_t end, std::size_t which) {
  if (end <= which * word_bits) return 0;
  return end >= (which + 1) * word_bits ? ~word{0} : bit_of(end) - 1;
}

template <class Visit>
void for_each_bit(word bits, index first, Visit visit) {
  for (; bits != 0; bits &= bits - 1) visit(first + static_cast<index>(std::countr_zero(bits)));
}

enum class slot_kind : std::uint8_t { whole_set, part_of_set, bound };

/// A literal on one slot, where `search::literal` is on a variable of the block.
/// Of a set: the values in `data` are gone. Of a bound: it has reached `data`.
struct lit {
  slot_id slot = 0;
  slot_kind kind = slot_kind::whole_set;
  word data = 0;

  [[nodiscard]] bool holds_in(word state) const {
    return kind == slot_kind::bound ? static_cast<integer>(state) >= static_cast<integer>(data)
                                    : (state & data) == 0;
  }
};

/// Variable 0 is a constant, which gives these two.
inline constexpr lit always{0, slot_kind::whole_set, 0};
inline constexpr lit never{0, slot_kind::whole_set, 1};

using lits = std::vector<lit>;

enum class cause : std::uint8_t {
  decision,    ///< id: which of the context's literals, on the level of the context
  arc,         ///< id: the other variable; detail: its first lane in this variable's rows
  differs,     ///< id: the variable that took the value; detail: its place there
  nogood,      ///< id: which
  sum,         ///< id: which; detail: the term, or none for the condition
  precedence,  ///< id: which; detail: the slot that pushed, or none for the condition
  propagator,  ///< id: which; detail: its own note
  listed,      ///< id, detail: where the literals begin and end in the store's list
};

struct reason {
  cause kind = cause::decision;
  index id = 0;
  index detail = 0;
};

struct change {
  word before;
  slot_id slot;
  index previous;  ///< The same slot's last change.
  index level;
  reason why;
};

struct layout {
  slot_id slot = 0;
  index words = 0;  ///< Zero for a bounds variable.
  index count = 0;
  integer base = 0;
  std::vector<integer> sparse;  ///< The values, unless they are `base`, `base + 1` and so on.
};

class store {
public:
  store();
  var add_bitset_var(const domain& values);
  var add_bounds_var(interval bounds);

  [[nodiscard]] index variable_count() const { return static_cast<index>(layouts_.size()); }
  [[nodiscard]] index slot_count() const { return static_cast<index>(state_.size()); }
  [[nodiscard]] const layout& operator[](var x) const { return layouts_[x]; }
  [[nodiscard]] bool is_bounds_var(var x) const { return layouts_[x].words == 0; }
  [[nodiscard]] var owner(slot_id slot) const { return owners_[slot]; }
  [[nodiscard]] slot_kind kind(slot_id slot) const { return kinds_[slot]; }
  [[nodiscard]] word state(slot_id slot) const { return state_[slot]; }
  /// The state on the root level, which no reason needs to mention.
  [[nodiscard]] word root(slot_id slot) const { return root_[slot]; }
  [[nodiscard]] std::span<const word> bits(var x) const {
    return {&state_[layouts_[x].slot], layouts_[x].words};
  }

  [[nodiscard]] integer value_at(var x, index place) const {
    return layouts_[x].sparse.empty() ? layouts_[x].base + place : layouts_[x].sparse[place];
  }
  /// How many of a bitset variable's original values are below `number`.
  [[nodiscard]] index count_below(var x, integer number) const {
    const auto& shape = layouts_[x];
    if (shape.sparse.empty())
      return static_cast<index>(std::clamp<integer>(number - shape.base, 0, shape.count));
    return static_cast<index>(std::lower_bound(shape.sparse.begin(), shape.sparse.end(), number) -
                              shape.sparse.begin());
  }
  [[nodiscard]] index place_of(var x, integer number) const {
    const auto place = count_below(x, number);
    return place < layouts_[x].count && value_at(x, place) == number ? place : none;
  }
  [[nodiscard]] index first_place(var x) const {
    const word* first = &state_[layouts_[x].slot];
    index which = 0;
    while (first[which] == 0) ++which;
    return (which * word_bits) + static_cast<index>(std::countr_zero(first[which]));
  }
  [[nodiscard]] index last_place(var x) const {
    const word* first = &state_[layouts_[x].slot];
    index which = layouts_[x].words - 1;
    while (first[which] == 0) --which;
    return (which * word_bits) + 63 - static_cast<index>(std::countl_zero(first[which]));
  }
  [[nodiscard]] bool has_place(var x, index place) const {
    return (state_[layouts_[x].slot + (place / word_bits)] & bit_of(place)) != 0;
  }
  template <class Visit>
  void for_each_place(var x, Visit visit) const {
    for (index which = 0; which < layouts_[x].words; ++which)
      for_each_bit(state_[layouts_[x].slot + which], which * word_bits, visit);
  }

  [[nodiscard]] integer min(var x) const {
    return is_bounds_var(x) ? static_cast<integer>(state_[layouts_[x].slot]) : value_at(x, first_place(x));
  }
  [[nodiscard]] integer max(var x) const {
    return is_bounds_var(x) ? -static_cast<integer>(state_[layouts_[x].slot + 1])
                            : value_at(x, last_place(x));
  }
  [[nodiscard]] std::uint64_t size(var x) const {
    if (layouts_[x].words == 1) return std::popcount(state_[layouts_[x].slot]);
    if (is_bounds_var(x)) return max(x) - min(x) + 1;
    std::uint64_t total = 0;
    for (const auto part : bits(x)) total += std::popcount(part);
    return total;
  }
  [[nodiscard]] bool is_fixed(var x) const { return size(x) == 1; }
  [[nodiscard]] bool contains(var x, integer number) const {
    if (is_bounds_var(x)) return min(x) <= number && number <= max(x);
    const auto place = place_of(x, number);
    return place != none && has_place(x, place);
  }
  [[nodiscard]] domain values(var x) const;
  /// The values that a literal rules out.
  [[nodiscard]] domain values_gone(lit known) const;

  [[nodiscard]] bool holds(lit known) const { return known.holds_in(state_[known.slot]); }
  /// Whether it would hold if its variable had just this value.
  [[nodiscard]] bool holds_for(lit known, integer number) const {
    const auto x = owners_[known.slot];
    if (known.kind == slot_kind::bound)
      return (known.slot % 2 == 0 ? number : -number) >= static_cast<integer>(known.data);
    const auto place = place_of(x, number);
    return layouts_[x].slot + (place / word_bits) != known.slot || (known.data & bit_of(place)) == 0;
  }
  /// It can no longer come to hold. For a part of a set the answer may wrongly be no.
  [[nodiscard]] bool is_denied(lit known) const {
    if (known.kind == slot_kind::bound) return holds(opposite(known));
    return known.kind == slot_kind::whole_set && (state_[known.slot] & ~known.data) == 0;
  }
  /// Not for a part of a set.
  [[nodiscard]] lit opposite(lit known) const {
    if (known.kind == slot_kind::bound) return {known.slot ^ 1U, known.kind, 1 - known.data};
    return {known.slot, known.kind, ~known.data & bits_below(layouts_[owners_[known.slot]].count, 0)};
  }
  [[nodiscard]] lit lacks(var x, index place) const {
    const auto slot = layouts_[x].slot + (place / word_bits);
    return {slot, kinds_[slot], bit_of(place)};
  }
  /// The position on the trail of the change that made a literal hold, or none if it held before.
  [[nodiscard]] index position_of(lit known) const {
    auto at = last_[known.slot];
    while (at != none && known.holds_in(trail_[at].before)) at = trail_[at].previous;
    return at;
  }
  /// The level since which a literal has held.
  [[nodiscard]] index level_of(lit known) const {
    const auto at = position_of(known);
    return at == none ? 0 : trail_[at].level;
  }
  /// The slot's last change before this position of the trail, or none.
  [[nodiscard]] index change_before(slot_id slot, std::size_t position) const {
    auto at = last_[slot];
    while (at != none && at >= position) at = trail_[at].previous;
    return at;
  }
  /// As it was before the change at this position of the trail.
  [[nodiscard]] word state_at(slot_id slot, std::size_t position) const {
    auto then = state_[slot];
    for (auto at = last_[slot]; at != none && at >= position; at = trail_[at].previous)
      then = trail_[at].before;
    return then;
  }
  /// The least value of `sign * x`, were its slots as `state_of` gives them.
  template <class Read>
  [[nodiscard]] integer least_in(var x, integer sign, Read state_of) const {
    const auto& shape = layouts_[x];
    if (shape.words == 0) return static_cast<integer>(state_of(shape.slot + (sign > 0 ? 0 : 1)));
    for (index which = sign > 0 ? 0 : shape.words - 1;; which += static_cast<index>(sign)) {
      const word part = state_of(shape.slot + which);
      if (part == 0) continue;
      const auto bit = sign > 0 ? std::countr_zero(part) : 63 - std::countl_zero(part);
      return sign * value_at(x, (which * word_bits) + bit);
    }
  }
  /// Before the change at this position of the trail.
  [[nodiscard]] integer least_at(var x, integer sign, std::size_t position) const {
    return least_in(x, sign, [&](slot_id slot) { return state_at(slot, position); });
  }
  [[nodiscard]] integer least_at_root(var x, integer sign) const {
    return least_in(x, sign, [&](slot_id slot) { return root_[slot]; });
  }

  // These add the literals that say so, whether they hold or not.
  void say_at_least(var x, integer bound, lits& out) const;
  void say_at_most(var x, integer bound, lits& out) const;
  /// For a bounds variable, only the bounds of `allowed`.
  void say_within(var x, const domain& allowed, lits& out) const;
  /// All that is known of the variable.
  void say_domain(var x, lits& out) const;

  // These return false when a domain is left empty; the store must then be unwound.
  [[gnu::always_inline]] bool impose(lit known, reason why) {
    if (holds(known)) return true;
    return move(known.slot, known.kind == slot_kind::bound ? known.data : state_[known.slot] & ~known.data,
                why);
  }
  bool deny(lit known, reason why);
  bool raise_min(var x, integer bound, reason why);
  bool lower_max(var x, integer bound, reason why);
  /// A bounds variable loses a value only at a bound, and the reason must then account for that bound.
  bool remove(var x, integer number, reason why);
  bool keep(var x, index which, word kept, reason why) {
    return impose({layouts_[x].slot + which, slot_kind::part_of_set, ~kept}, why);
  }
  /// Always false. The literals hold, and cannot all.
  bool fail(const lits& together);

  /// Keeps the literals until this level is undone.
  reason because(const lits& reason_lits);
  [[nodiscard]] std::span<const lit> listed(reason why) const {
    return std::span{listed_}.subspan(why.id, why.detail - why.id);
  }
  /// After a failure, the literals that cannot all hold.
  [[nodiscard]] const lits& conflict() const { return conflict_; }

  [[nodiscard]] index level() const { return static_cast<index>(levels_.size()); }
  [[nodiscard]] const std::vector<change>& trail() const { return trail_; }
  [[nodiscard]] std::size_t start_of(index depth) const { return depth == 0 ? 0 : levels_[depth - 1].trail; }
  [[nodiscard]] const change* last_change(slot_id slot) const {
    return last_[slot] == none ? nullptr : &trail_[last_[slot]];
  }
  void open_level() { levels_.push_back({trail_.size(), listed_.size()}); }
  void undo_change() {
    state_[trail_.back().slot] = trail_.back().before;
    last_[trail_.back().slot] = trail_.back().previous;
    trail_.pop_back();
  }
  void undo_to(index depth);
  /// From now on the levels up to this one count as the root. What is learned above them holds only until
  /// they are undone.
  void set_root_level(index depth) { root_level_ = depth; }
  [[nodiscard]] index root_level() const { return root_level_; }
  /// On level 0, where nothing is ever undone or explained. It drops the changes before `position`.
  void forget_trail(std::size_t position);

private:
  struct level_start {
    std::size_t trail;
    std::size_t listed;
  };

  [[gnu::always_inline]] bool move(slot_id slot, word next, reason why) {
    trail_.push_back({state_[slot], slot, last_[slot], level(), why});
    last_[slot] = static_cast<index>(trail_.size() - 1);
    state_[slot] = next;
    if (levels_.size() <= root_level_) root_[slot] = next;
    if (kinds_[slot] == slot_kind::bound ? static_cast<integer>(next + state_[slot ^ 1U]) <= 0 : next != 0)
      return true;
    return survives(slot);
  }
  bool survives(slot_id slot);
  void add_slot(slot_kind of, word initial);

  std::vector<layout> layouts_;
  std::vector<word> state_;
  std::vector<word> root_;
  std::vector<var> owners_;
  std::vector<slot_kind> kinds_;
  std::vector<index> last_;
  std::vector<change> trail_;
  std::vector<level_start> levels_;
  index root_level_ = 0;
  lits listed_;
  lits conflict_;
};

/// A variable plus a constant.
struct view {
  var x = 0;
  integer offset = 0;
};

}  // namespace entente::search::mac
