// Two lists that point at each other: item i of the one can be j only while item j of the other can be i.
// Each item has a propagator that reads its own removals off the trail, so the room is linear, and a removal
// costs as little as it would with a clause for each pair.
#include "mac/propagators/globals.hpp"
#include "mac/propagators/view_bounds.hpp"

namespace entente::search::mac {
namespace {

class channel_item final : public propagator {
public:
  struct role {
    /// The other list must point back at it.
    bool points;
    /// It must point back at the other list.
    bool is_pointed_at;
  };

  channel_item(view own, integer place, std::shared_ptr<const std::vector<view>> others, role duties)
      : own_{own}, place_{place}, others_{std::move(others)}, duties_{duties} {}

  bool propagate(store& domains, reason self) override {
    if (duties_.is_pointed_at &&
        !(domains.level() == 0 ? reject_all(domains, self) : reject_latest(domains, self)))
      return false;
    if (!duties_.points || !domains.is_fixed(own_.x)) return true;
    const auto [x, offset] = (*others_)[least(domains, own_)];
    const auto back = domains.place_of(x, place_ - offset);
    self.detail = none;
    return back == none ? domains.impose(never, self) : domains.deny(domains.lacks(x, back), self);
  }

  /// The detail is the other item that lost this one's place, or `none` where this one is fixed.
  void explain(const store& domains, index detail, lit /*gone*/, lits& out) override {
    if (detail == none) return domains.say_domain(own_.x, out);
    if (const auto place = domains.place_of(own_.x, detail - own_.offset); place != none)
      out.push_back(domains.lacks(own_.x, place));
  }

private:
  bool reject(store& domains, reason self, integer other) const {
    if (other < 0 || other >= std::ssize(*others_)) return true;
    const auto [x, offset] = (*others_)[other];
    return domains.remove(x, place_ - offset, {self.kind, self.id, static_cast<index>(other)});
  }

  bool reject_all(store& domains, reason self) const {
    for (integer other = 0; other < std::ssize(*others_); ++other)
      if (!domains.contains(own_.x, other - own_.offset) && !reject(domains, self, other)) return false;
    return true;
  }

  /// The levels before this one ended at a fixed point.
  bool reject_latest(store& domains, reason self) const {
    bool alive = true;
    for (index which = 0; which < domains[own_.x].words; ++which) {
      const auto slot = domains[own_.x].slot + which;
      auto before = domains.state(slot);
      for (const auto* step = domains.last_change(slot); step != nullptr && step->level == domains.level();
           step = step->previous == none ? nullptr : &domains.trail()[step->previous])
        before = step->before;
      for_each_bit(before & ~domains.state(slot), which * word_bits, [&](index place) {
        alive = alive && reject(domains, self, domains.value_at(own_.x, place) + own_.offset);
      });
    }
    return alive;
  }

  view own_;
  integer place_;
  std::shared_ptr<const std::vector<view>> others_;
  role duties_;
};

void add_channel_side(propagation_engine& engine, const std::vector<view>& items,
                      const std::vector<view>& others, channel_item::role duties) {
  const auto shared = std::make_shared<const std::vector<view>>(others);
  for (integer place = 0; place < std::ssize(items); ++place)
    engine.add(std::make_unique<channel_item>(items[place], place, shared, duties),
               std::vector{items[place]});
}

}  // namespace

void add_channel(propagation_engine& engine, const std::vector<view>& forward,
                 const std::vector<view>& backward) {
  const bool both_ways = forward.size() == backward.size();
  add_channel_side(engine, forward, backward, {.points = true, .is_pointed_at = both_ways});
  add_channel_side(engine, backward, forward, {.points = both_ways, .is_pointed_at = true});
}

}  // namespace entente::search::mac
