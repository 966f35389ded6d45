// The tunable numbers of inference on tables. Work is counted in units of a few nanoseconds.
#pragma once

#include <entente/detail/search/costs/round_schedule.hpp>

#include <array>
#include <cstddef>
#include <cstdint>

namespace entente::search::costs::tuning {

// Combining tables.
/// A row and its offsets stay in the first cache, and the rows for all eliminated values in the second.
inline constexpr std::size_t most_cells_of_row = 1024, most_cells_of_constant_rows = 1U << 16U;
inline constexpr std::uint64_t work_of_call = 30, work_of_operand = 8, work_of_argument = 4;

// Mini-buckets.
/// Offsets within a table have 32 bits.
inline constexpr double most_cells_of_table = 4e9;
/// Tables for the parent are added up if one of this size covers the others.
inline constexpr double most_cells_to_merge = 4096;
/// A formula is this much slower to read than a table, so it must be that much smaller to enter a bound.
inline constexpr double slowness_of_formula = 32;

// AND/OR search.
inline constexpr std::uint64_t work_of_node = 12;
inline constexpr std::size_t first_cache_entries = 64;

// Neighbourhood search.
/// Candidates are chosen among so many values of a larger domain.
inline constexpr std::uint32_t most_ranked_values = 128;
/// Each round draws one of these: few candidates free many variables, and many reach far in a large domain.
inline constexpr std::array<std::uint32_t, 4> candidates{4, 6, 10, 32};
/// A table of this size takes about as long as a message.
inline constexpr std::uint32_t cells_of_round = 1024;
/// Below the least heat, noise would never reach one unit of cost.
inline constexpr thermostat::profile annealing{.first_cycle = 32,
                                               .hot_uphill = 0.3,
                                               .warm_uphill = 0.06,
                                               .last_uphill = 0.015,
                                               .heat_step = 6,
                                               .least_heat = 128,
                                               .most_heat = round_rules::most_heat};

}  // namespace entente::search::costs::tuning
