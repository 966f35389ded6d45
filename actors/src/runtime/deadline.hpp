#pragma once

#include "inbox.hpp"
#include "parameters.hpp"

#include <entente/actors/solve.hpp>
#include <entente/detail/model/failure.hpp>
#include <entente/detail/model/interruption.hpp>

namespace entente::actors {

/// The time limit and the cancellation of one solve, counted from construction.
class deadline {
public:
  explicit deadline(const options& chosen) : limit_{chosen.time_limit}, cancel_{chosen.cancel} {
    if (limit_ && !(limit_->count() >= 0)) refuse("the time limit must not be negative");
  }

  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>{steady::now() - start_}.count();
  }
  /// Whether this share of the time is gone.
  [[nodiscard]] bool has_passed(double share = 1) const {
    return cancel_.stop_requested() || (limit_ && seconds() >= share * limit_->count());
  }
  /// This outlives it.
  [[nodiscard]] interruption as_interruption() const {
    return interruption{[this] { return has_passed(); }};
  }

private:
  steady::time_point start_ = steady::now();
  std::optional<std::chrono::duration<double>> limit_;
  std::stop_token cancel_;
};

}  // namespace entente::actors
