// Restarts by the Luby sequence (Luby, Sinclair and Zuckerman 1993). They take back early decisions that were
// made before the weights meant anything. The intervals grow without bound, which keeps the search complete.
#pragma once

#include "mac/parameters.hpp"

#include <bit>

namespace entente::search::mac {

class luby_restarts {
public:
  explicit luby_restarts(std::uint64_t unit) : unit_{unit} {}

  [[nodiscard]] bool is_due(std::uint64_t conflicts) const { return conflicts >= next_; }
  [[nodiscard]] std::uint64_t count() const { return count_; }
  void set_unit(std::uint64_t unit) { unit_ = unit; }
  void after_restart(std::uint64_t conflicts) { next_ = conflicts + (unit_ * luby(++count_)); }

private:
  /// 1, 1, 2, 1, 1, 2, 4, ... for `step` from 1.
  static std::uint64_t luby(std::uint64_t step) {
    while (!std::has_single_bit(step + 1)) step -= std::bit_floor(step) - 1;
    return (step + 1) / 2;
  }

  std::uint64_t unit_;
  std::uint64_t count_ = 0;
  std::uint64_t next_ = parameters::first_restart;
};

}  // namespace entente::search::mac
