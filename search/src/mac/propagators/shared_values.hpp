// Sets over all values of some bitset views, so that their domains can be compared a word at a time.
#pragma once

#include "mac/core/store.hpp"

namespace entente::search::mac {

class shared_values {
public:
  using set = std::vector<word>;

  shared_values(const store& domains, std::vector<view> items);

  [[nodiscard]] index item_count() const { return static_cast<index>(items_.size()); }
  [[nodiscard]] var variable_of(index item) const { return items_[item].x; }
  [[nodiscard]] const std::vector<integer>& values() const { return values_; }
  /// With one word more, so that a shifted word may spill over.
  [[nodiscard]] set empty_set() const { return set(words_for(values_.size()) + 1); }
  static void add(set& to, index position) { to[position / word_bits] |= bit_of(position); }

  /// Among all values, of a place in an item's domain.
  [[nodiscard]] index position_of(const store& domains, index item, index place) const {
    return shifts_[item] != none ? shifts_[item] + place
                                 : position_of(domains.value_at(items_[item].x, place) + items_[item].offset);
  }

  void add_domain(const store& domains, index item, set& to) const;
  /// Those of `among`, in word `which` of an item, that are in the set.
  [[nodiscard]] word within(const store& domains, const set& given, index item, index which,
                            word among) const;
  [[nodiscard]] bool meets(const store& domains, const set& given, index item) const;
  /// Adds the literals that the item takes a value of the set.
  void say_within(const store& domains, const set& given, index item, lits& out) const;

private:
  [[nodiscard]] index position_of(integer number) const {
    return static_cast<index>(std::ranges::lower_bound(values_, number) - values_.begin());
  }

  std::vector<view> items_;
  std::vector<integer> values_;
  /// Where an item's values begin among `values_`, if they are consecutive there.
  std::vector<index> shifts_;
};

inline void shared_values::add_domain(const store& domains, index item, set& to) const {
  const auto shift = shifts_[item];
  if (shift == none)
    return domains.for_each_place(items_[item].x,
                                  [&](index place) { add(to, position_of(domains, item, place)); });
  for (auto at = shift / word_bits; const auto part : domains.bits(items_[item].x)) {
    to[at] |= part << (shift % word_bits);
    ++at;
    if (shift % word_bits != 0) to[at] |= part >> (word_bits - (shift % word_bits));
  }
}

inline word shared_values::within(const store& domains, const set& given, index item, index which,
                                  word among) const {
  if (shifts_[item] != none) {
    const auto at = (shifts_[item] / word_bits) + which, shift = shifts_[item] % word_bits;
    return among & ((given[at] >> shift) | (shift == 0 ? 0 : given[at + 1] << (word_bits - shift)));
  }
  word found = 0;
  for_each_bit(among, which * word_bits, [&](index place) {
    const auto position = position_of(domains, item, place);
    if ((given[position / word_bits] & bit_of(position)) != 0) found |= bit_of(place);
  });
  return found;
}

}  // namespace entente::search::mac
