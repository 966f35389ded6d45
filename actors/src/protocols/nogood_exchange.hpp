// Sharing of short nogoods in a portfolio (ManySAT; Hamadi, Jabbour and Sais 2009). Agents that race on the
// same block leave theirs here after each slice, and take those of the others.
#pragma once

#include <entente/detail/search/nogood.hpp>

#include <cstdint>
#include <deque>
#include <mutex>

namespace entente::actors {

/// For any thread. It keeps only the latest nogoods, so an agent that falls behind misses some.
class nogood_exchange {
public:
  explicit nogood_exchange(std::size_t capacity) : capacity_{capacity} {}

  /// Leaves `offered`, and returns what others have left since `seen`. That is an agent's own, and 0 at
  /// first.
  std::vector<search::nogood> trade(std::vector<search::nogood> offered, std::uint64_t& seen);

private:
  std::size_t capacity_;
  std::mutex mutex_;
  std::deque<search::nogood> latest_;
  std::uint64_t dropped_ = 0;
};

}  // namespace entente::actors
