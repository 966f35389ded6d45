// Ways to settle who goes first in each encounter.
#pragma once

#include "formulation.hpp"

namespace railway {

enum class method {
  /// The search settles them all, and can prove its answer.
  exact,
  /// The COH paper's heuristic 2. Trains meet near where they would if none waited, and then near where they
  /// did in the best timetable so far.
  near_meetings,
  /// Heuristic 2 with COH. Blocks of stations are settled one after another, the tightest first.
  tightest_blocks,
};

/// `chosen.on_solution` is called with each better timetable.
entente::result schedule(const formulation& built, method how, const entente::options& chosen);

}  // namespace railway
