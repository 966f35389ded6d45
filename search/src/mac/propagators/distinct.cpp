// The cheap propagators for variables that all differ. A fixed variable takes its value from the others. Hall
// sets see what pairs cannot, that k variables use up k values; here they are found by counting, not by
// matching (McCreesh and Prosser 2015).
#include "mac/propagators/globals.hpp"
#include "mac/propagators/shared_values.hpp"
#include "mac/propagators/view_bounds.hpp"

namespace entente::search::mac {
namespace {

struct distinct_items {
  std::vector<view> items;
  domain exceptions;
};

/// There is one for each item, so that a change costs nothing until it fixes the item.
class taken_value final : public propagator {
public:
  taken_value(std::shared_ptr<const distinct_items> all, index own) : all_{std::move(all)}, own_{own} {}

  bool propagate(store& domains, reason self) override {
    const auto& items = all_->items;
    const auto taken = least(domains, items[own_]);
    if (taken != most(domains, items[own_]) || all_->exceptions.contains(taken)) return true;
    for (index other = 0; other < items.size(); ++other)
      if (other != own_ && !domains.remove(items[other].x, taken - items[other].offset, self)) return false;
    return true;
  }

  void explain(const store& domains, index /*detail*/, lit /*gone*/, lits& out) override {
    domains.say_domain(all_->items[own_].x, out);
  }

private:
  std::shared_ptr<const distinct_items> all_;
  index own_;
};

/// Takes the items from the smallest domain up. Whenever k of them share just k values, those values are
/// theirs. That finds most of what a matching would, at the cost of a sort.
class hall_sets final : public propagator {
public:
  hall_sets(const store& domains, const std::vector<view>& items)
      : shared_{domains, items}, gathered_{shared_.empty_set()}, taken_{gathered_} {}

  bool propagate(store& domains, reason /*self*/) override {
    order_.clear();
    for (index i = 0; i < shared_.item_count(); ++i)
      order_.push_back((domains.size(shared_.variable_of(i)) << 32U) | i);
    std::sort(order_.begin(), order_.end());
    std::fill(gathered_.begin(), gathered_.end(), 0);
    std::fill(taken_.begin(), taken_.end(), 0);
    holders_ = 0;
    for (std::size_t seen = 0; seen < order_.size(); ++seen) {
      const auto i = static_cast<index>(order_[seen]);
      if (holders_ > 0 && !remove_taken(domains, i)) return false;
      shared_.add_domain(domains, i, gathered_);
      if (std::cmp_not_equal(gathered_count(), seen + 1)) continue;
      taken_ = gathered_;
      holders_ = seen + 1;
    }
    return true;
  }

private:
  [[nodiscard]] std::ptrdiff_t gathered_count() const {
    std::ptrdiff_t count = 0;
    for (const auto part : gathered_) count += std::popcount(part);
    return count;
  }

  bool remove_taken(store& domains, index i) {
    const auto x = shared_.variable_of(i);
    for (index which = 0; which < domains[x].words; ++which) {
      const auto lost = shared_.within(domains, taken_, i, which, domains.bits(x)[which]);
      if (lost != 0 && !domains.keep(x, which, ~lost, blame_holders(domains, i, which, lost))) return false;
    }
    return true;
  }

  /// Names only the holders that the lost values lead to: any that can take one, any that can take one
  /// of theirs, and so on. If those have values to spare, the others lack some, and all are named.
  reason blame_holders(store& domains, index loser, index lost_word, word lost) {
    kept_ = gathered_;
    std::fill(gathered_.begin(), gathered_.end(), 0);
    for_each_bit(lost, lost_word * word_bits, [&](index place) {
      shared_values::add(gathered_, shared_.position_of(domains, loser, place));
    });
    const auto touches = [&](std::uint64_t entry) {
      return shared_.meets(domains, gathered_, static_cast<index>(entry));
    };
    const auto end = order_.begin() + static_cast<std::ptrdiff_t>(holders_);
    auto blamed = order_.begin();
    for (auto next = blamed; (next = std::find_if(blamed, end, touches)) != end; ++blamed) {
      shared_.add_domain(domains, static_cast<index>(*next), gathered_);
      std::iter_swap(blamed, next);
    }
    if (gathered_count() > blamed - order_.begin()) {
      blamed = end;
      gathered_ = taken_;
    }
    reason_lits_.clear();
    for (auto entry = order_.begin(); entry != blamed; ++entry)
      shared_.say_within(domains, gathered_, static_cast<index>(*entry), reason_lits_);
    gathered_.swap(kept_);
    return domains.because(reason_lits_);
  }

  shared_values shared_;
  std::vector<std::uint64_t> order_;
  shared_values::set gathered_;
  shared_values::set taken_;
  shared_values::set kept_;
  std::size_t holders_ = 0;
  lits reason_lits_;
};

}  // namespace

void add_taken_values(propagation_engine& engine, const std::vector<view>& items, const domain& exceptions) {
  const auto all = std::make_shared<const distinct_items>(distinct_items{items, exceptions});
  for (index own = 0; own < items.size(); ++own)
    engine.add(std::make_unique<taken_value>(all, own), std::vector{items[own]});
}

void add_hall_sets(propagation_engine& engine, const std::vector<view>& items) {
  engine.add(std::make_unique<hall_sets>(engine.domains, items), items);
}

}  // namespace entente::search::mac
