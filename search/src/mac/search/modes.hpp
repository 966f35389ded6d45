// No one way to branch suits all problems, and a long search with the wrong one never ends. So the search
// changes its mode at a restart, after ever longer stretches, and keeps its weights and nogoods (Oh 2015).
// Agents that race begin with different modes.
#pragma once

#include "mac/parameters.hpp"

#include <array>
#include <utility>

namespace entente::search::mac {

/// Where values come from while there is no solution to stay close to.
enum class phase_source : std::uint8_t {
  /// The last that the variable had (Pipatsrisawat and Darwiche 2007).
  saved,
  /// The longest trail without a conflict (target phases; Biere and Fleury 2020).
  target,
  random
};

struct branching_mode {
  /// As in dom/wdeg. Otherwise it is VSIDS.
  bool divides_by_size = true;
  phase_source phases = phase_source::saved;
  /// Wide variables wait for the others, as the times of a schedule follow from its orders.
  bool defers_bounds = false;
};

class mode_rotation {
public:
  explicit mode_rotation(std::size_t variation) : first_{variation} {}

  [[nodiscard]] branching_mode mode() const { return modes[(first_ + changes_) % modes.size()]; }
  /// Returns whether the mode has changed.
  bool advance(std::uint64_t checks) {
    if (checks - began_ < parameters::first_mode_checks * (1 + (changes_ / modes.size()))) return false;
    began_ = checks;
    ++changes_;
    return true;
  }
  /// For a new question, which may be easy. Returns whether the mode may have changed.
  bool rewind(std::uint64_t checks) {
    began_ = checks;
    return std::exchange(changes_, 0) > 0;
  }

private:
  static constexpr std::array modes{
      branching_mode{.divides_by_size = true, .phases = phase_source::saved},
      branching_mode{.divides_by_size = false, .phases = phase_source::target},
      branching_mode{.divides_by_size = true, .phases = phase_source::target, .defers_bounds = true},
      branching_mode{.divides_by_size = true, .phases = phase_source::random, .defers_bounds = true}};

  std::size_t first_, changes_ = 0;
  std::uint64_t began_ = 0;
};

}  // namespace entente::search::mac
