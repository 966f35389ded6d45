// A bound on the number of bins (Shaw 2004). What a bin already holds, and what it lacks of the largest
// capacity, count as one item. Those and the items that are still open must fit into as many bins of that
// capacity, by the bound L2 of Martello and Toth (1990), and by how many of the larger items one bin can
// take.
#include "mac/propagators/globals.hpp"
#include "mac/propagators/pacing.hpp"
#include "mac/propagators/view_bounds.hpp"

#include <numeric>

namespace entente::search::mac {
namespace {

/// The sizes descend, and are positive.
bool need_more_bins(const std::vector<integer>& sizes, integer capacity, integer bins) {
  for (std::size_t last = 0; last < sizes.size(); ++last)
    if (std::cmp_greater(last + 1, bins * (capacity / sizes[last]))) return true;
  // Of the items down to some size, one that leaves no room for that size takes a whole bin.
  auto total = std::accumulate(sizes.begin(), sizes.end(), integer{0});
  std::size_t alone = 0;
  for (auto smallest = sizes.rbegin(); smallest != sizes.rend() && 2 * *smallest <= capacity; ++smallest) {
    for (; sizes[alone] > capacity - *smallest; ++alone) total += capacity - sizes[alone];
    if (total > bins * capacity) return true;
    total -= *smallest;
  }
  return false;
}

class packing_bound final : public propagator {
public:
  packing_bound(std::vector<packed_item> items, std::vector<bin_load> bins)
      : items_{std::move(items)}, bins_{std::move(bins)} {}

  bool propagate(store& domains, reason /*self*/) override {
    integer capacity = 0;
    for (const auto& own : bins_) capacity = std::max(capacity, most(domains, own.load));
    sizes_.clear();
    for (const auto& own : bins_) sizes_.push_back(capacity - most(domains, own.load));
    for (const auto [bin, size] : items_) {
      if (domains.is_fixed(bin.x)) {
        sizes_[std::ranges::lower_bound(bins_, least(domains, bin), {}, &bin_load::bin) - bins_.begin()] +=
            size;
      } else {
        sizes_.push_back(size);
      }
    }
    std::erase(sizes_, 0);
    std::ranges::sort(sizes_, std::greater{});
    if (!need_more_bins(sizes_, capacity, std::ssize(bins_))) return true;
    lits reason_lits;
    for (const auto& own : bins_) say_least(domains, own.load, -1, -most(domains, own.load), reason_lits);
    for (const auto& own : items_)
      if (domains.is_fixed(own.bin.x)) domains.say_domain(own.bin.x, reason_lits);
    return domains.fail(reason_lits);
  }

private:
  std::vector<packed_item> items_;
  std::vector<bin_load> bins_;
  std::vector<integer> sizes_;
};

}  // namespace

void add_packing_bound(propagation_engine& engine, std::vector<packed_item> items,
                       std::vector<bin_load> bins) {
  std::vector<view> scope;
  scope.reserve(items.size() + bins.size());
  for (const auto& own : items) scope.push_back(own.bin);
  for (const auto& own : bins) scope.push_back(own.load);
  engine.add(backing_off(std::make_unique<packing_bound>(std::move(items), std::move(bins))), scope);
}

}  // namespace entente::search::mac
