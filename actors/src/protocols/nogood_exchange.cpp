#include "nogood_exchange.hpp"

namespace entente::actors {

std::vector<search::nogood> nogood_exchange::trade(std::vector<search::nogood> offered, std::uint64_t& seen) {
  const std::lock_guard lock{mutex_};
  const auto first_unseen = static_cast<std::ptrdiff_t>(std::max(seen, dropped_) - dropped_);
  std::vector<search::nogood> news(latest_.begin() + first_unseen, latest_.end());
  std::ranges::move(offered, std::back_inserter(latest_));
  for (; latest_.size() > capacity_; ++dropped_) latest_.pop_front();
  seen = dropped_ + latest_.size();
  return news;
}

}  // namespace entente::actors
