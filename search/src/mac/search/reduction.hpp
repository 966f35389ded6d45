// When to reduce the learned nogoods: at a limit that grows, as in MiniSat (Eén and Sörensson 2003), or at
// the memory budget. Most nogoods are never used again, and all of them slow propagation. So the limit grows
// fast, and the tiers are kept, only while nogoods are the smaller part of the work.
#pragma once

#include "mac/core/engine.hpp"
#include "mac/parameters.hpp"

namespace entente::search::mac {

class reduction_schedule {
public:
  reduction_schedule(const search_parameters& tuning, std::size_t memory_budget)
      : limit_{tuning.nogood_limit},
        growth_{tuning.nogood_limit_growth},
        share_{tuning.nogood_share},
        memory_budget_{memory_budget} {}

  void reduce_if_due(propagation_engine& engine, index epoch) {
    auto& nogoods = engine.nogoods;
    const bool is_full = nogoods.bytes() > memory_budget_;
    kept_ = std::min(kept_, nogoods.learned());
    if (nogoods.learned() <
        (is_full ? kept_ + parameters::least_between_reductions : std::max(limit_, kept_ + (limit_ / 2))))
      return;
    const auto share = static_cast<double>(nogoods.work() - std::exchange(nogood_work_, nogoods.work())) /
                       static_cast<double>(1 + engine.checks - std::exchange(work_, engine.checks));
    nogoods.reduce(engine.domains, epoch, !is_full && share < parameters::tier_share_factor * share_);
    kept_ = nogoods.learned();
    limit_ = std::min(limit_ + (share < share_ ? limit_ / 8 : growth_), parameters::most_nogoods);
  }

private:
  std::size_t limit_;
  std::size_t growth_;
  double share_;
  std::size_t memory_budget_;
  // At the last reduction.
  std::size_t kept_ = 0;
  std::uint64_t work_ = 0, nogood_work_ = 0;
};

}  // namespace entente::search::mac
