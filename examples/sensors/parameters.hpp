// The numbers that tune a sensor which runs as a party. All sensors of a field must have the same.
#pragma once

#include <cstddef>
#include <cstdint>

namespace sensors::parameters {

/// A sensor holds a table over two copies for each peer that sees a target. This bounds their cells together,
/// and so the number of trios among which a target's is chosen.
inline constexpr double most_cells_for_target = 12'000;
inline constexpr std::uint64_t most_rounds = 200;

}  // namespace sensors::parameters
