// Domain consistency for two bitset variables that are equal under a condition: a reified equality, and
// element (Van Hentenryck and Carillon 1988). Unlike bounds, it carries the holes of one domain over to the
// other.
#include "mac/propagators/propagators.hpp"

#include <array>

namespace entente::search::mac {
namespace {

using bitset = std::vector<word>;

/// Adds to `out` the places in `to` of the values that `bits`, word `which` of `from`, stands for.
void project_word(const store& domains, view from, word bits, index which, view to, bitset& out) {
  const auto &source = domains[from.x], &target = domains[to.x];
  if (source.sparse.empty() && target.sparse.empty()) {
    const auto first = source.base + from.offset - target.base - to.offset + (integer{which} * word_bits);
    const auto low_word = first >> 6, shift = first & 63;
    const auto add = [&](integer at, word part) {
      if (at >= 0 && at < target.words) out[at] |= part & bits_below(target.count, at);
    };
    add(low_word, bits << shift);
    if (shift != 0) add(low_word + 1, bits >> (word_bits - shift));
    return;
  }
  for_each_bit(bits, which * word_bits, [&](index place) {
    const auto same = domains.place_of(to.x, domains.value_at(from.x, place) + from.offset - to.offset);
    if (same != none) out[same / word_bits] |= bit_of(same);
  });
}

class equality_propagator : public propagator {
protected:
  /// Leaves the values of `from` in `image_`, as places of `to`. Returns whether `to` has any of them.
  bool meets(const store& domains, view from, view to) {
    image_.assign(domains[to.x].words, 0);
    for (index which = 0; which < domains[from.x].words; ++which)
      project_word(domains, from, domains.bits(from.x)[which], which, to, image_);
    for (index which = 0; which < image_.size(); ++which)
      if ((image_[which] & domains.bits(to.x)[which]) != 0) return true;
    return false;
  }

  static bool keep(store& domains, var x, const bitset& kept, reason why) {
    for (index which = 0; which < kept.size(); ++which)
      if (!domains.keep(x, which, kept[which], why)) return false;
    return true;
  }

  bool confine(store& domains, view target, view source, reason why) {
    meets(domains, source, target);
    return keep(domains, target.x, image_, why);
  }

  /// Says that `other` lacks the values that are gone from `loser`. Returns whether it ever had one.
  bool say_lacks_too(const store& domains, view loser, lit gone, view other, lits& out) {
    image_.assign(domains[other.x].words, 0);
    project_word(domains, loser, gone.data, gone.slot - domains[loser.x].slot, other, image_);
    bool had_one = false;
    for (auto slot = domains[other.x].slot; const auto part : image_) {
      had_one = had_one || (part & domains.root(slot)) != 0;
      out.push_back({slot, domains.kind(slot), part});
      ++slot;
    }
    return had_one;
  }

  void say_disjoint(const store& domains, view one, view other, lits& out) {
    if (domains.size(one.x) > domains.size(other.x)) std::swap(one, other);
    for (auto slot = domains[other.x].slot; slot < domains[other.x].slot + domains[other.x].words; ++slot) {
      say_lacks_too(domains, other, {slot, domains.kind(slot), domains.root(slot)}, one, out);
      for (index which = 0; which < domains[one.x].words; ++which)
        out[out.size() - domains[one.x].words + which].data &= ~domains.bits(one.x)[which];
    }
    for (index which = 0; which < domains[one.x].words; ++which)
      say_lacks_too(domains, one,
                    {domains[one.x].slot + which, slot_kind::part_of_set, domains.bits(one.x)[which]}, other,
                    out);
  }

  [[nodiscard]] const bitset& image() const { return image_; }

private:
  bitset image_;
};

class equal_iff final : public equality_propagator {
public:
  equal_iff(view left, view right, lit condition) : sides_{left, right}, condition_{condition} {}

  bool propagate(store& domains, reason self) override {
    const auto because = [&](index detail) { return reason{self.kind, self.id, detail}; };
    if (domains.holds(condition_))
      return confine(domains, sides_[0], sides_[1], because(copied)) &&
             confine(domains, sides_[1], sides_[0], because(copied + 1));
    if (!meets(domains, sides_[0], sides_[1])) return domains.deny(condition_, because(disjoint));
    for (index side = 0; side < 2; ++side) {
      const auto own = sides_[side], other = sides_[1 - side];
      if (!domains.is_fixed(other.x)) continue;
      if (domains.is_denied(condition_))
        return domains.remove(own.x, domains.min(other.x) + other.offset - own.offset, because(taken + side));
      if (domains.is_fixed(own.x)) return domains.impose(condition_, because(both_fixed));
    }
    return true;
  }

  void explain(const store& domains, index detail, lit gone, lits& out) override {
    if (detail == disjoint) return say_disjoint(domains, sides_[0], sides_[1], out);
    if (detail == both_fixed) {
      for (const auto side : sides_) domains.say_domain(side.x, out);
    } else if (detail >= taken) {
      out.push_back(domains.opposite(condition_));
      domains.say_domain(sides_[1 - (detail - taken)].x, out);
    } else {
      out.push_back(condition_);
      say_lacks_too(domains, sides_[detail], gone, sides_[1 - detail], out);
    }
  }

private:
  /// The first two are followed by the same for the right side.
  static constexpr index copied = 0, taken = 2, disjoint = 4, both_fixed = 5;

  std::array<view, 2> sides_;
  lit condition_;
};

class element final : public equality_propagator {
public:
  element(std::vector<view> items, view position, view result)
      : items_{std::move(items)}, position_{position}, result_{result} {}

  bool propagate(store& domains, reason self) override {
    reachable_.assign(domains[result_.x].words, 0);
    further_checks += domains.size(position_.x) * (reachable_.size() / 2);
    bool alive = true;
    domains.for_each_place(position_.x, [&](index place) {
      if (!alive) return;
      if (meets(domains, item_at(domains, place), result_)) {
        for (index which = 0; which < reachable_.size(); ++which) reachable_[which] |= image()[which];
      } else {
        alive = domains.impose(domains.lacks(position_.x, place), {self.kind, self.id, place});
      }
    });
    if (!alive || !keep(domains, result_.x, reachable_, {self.kind, self.id, unreachable})) return false;
    return !domains.is_fixed(position_.x) ||
           confine(domains, item_at(domains, domains.first_place(position_.x)), result_,
                   {self.kind, self.id, chosen});
  }

  void explain(const store& domains, index detail, lit gone, lits& out) override {
    if (detail == chosen) {
      domains.say_domain(position_.x, out);
      say_lacks_too(domains, item_at(domains, domains.first_place(position_.x)), gone, result_, out);
    } else if (detail != unreachable) {
      say_disjoint(domains, item_at(domains, detail), result_, out);
    } else {
      for (index place = 0; place < domains[position_.x].count; ++place) {
        const auto absent = domains.lacks(position_.x, place);
        if (absent.holds_in(domains.root(absent.slot))) continue;
        const auto first = out.size();
        if (!say_lacks_too(domains, result_, gone, item_at(domains, place), out) || !domains.holds(absent))
          continue;
        out.resize(first);
        out.push_back(absent);
      }
    }
  }

private:
  /// Any other detail is the place of a position whose item cannot equal the result.
  static constexpr index unreachable = none, chosen = none - 1;

  [[nodiscard]] view item_at(const store& domains, index place) const {
    return items_[domains.value_at(position_.x, place) + position_.offset];
  }

  std::vector<view> items_;
  view position_;
  view result_;
  bitset reachable_;
};

}  // namespace

void add_equal_iff(propagation_engine& engine, view left, view right, lit condition) {
  engine.add(std::make_unique<equal_iff>(left, right, condition),
             std::vector{left, right, view{engine.domains.owner(condition.slot)}});
}

void add_element(propagation_engine& engine, std::vector<view> items, view position, view result) {
  auto scope = items;
  scope.insert(scope.end(), {position, result});
  engine.add(std::make_unique<element>(std::move(items), position, result), scope);
}

}  // namespace entente::search::mac
