// Every number that tunes counting. None of them can change a count, only the work that it takes.
#pragma once

#include <cstddef>
#include <cstdint>

namespace entente::search::mac::parameters {

// Sharing the time.

/// Checks that the enumeration makes alone, and more for each constraint. It ends most small counts.
inline constexpr std::uint64_t checks_before_components = 100'000, checks_before_components_each = 20;
/// The way of counting that covers more solutions with a check gets this many checks for one of the other's.
inline constexpr std::uint64_t counting_leaders_share = 24;
/// Checks in one turn.
inline constexpr std::uint64_t counting_turn = 20'000;
/// A look into the cache takes as long as so many checks, as it seldom finds its memory at hand.
inline constexpr std::uint64_t checks_for_a_lookup = 40;

/// What the present branch may take however small the budget, as a search needs room for its problem.
inline constexpr std::size_t least_bytes_for_a_branch = std::size_t{1} << 20U;

// What is left of a constraint.

/// A constraint's last variable is tried with each of its values, if it has no more.
inline constexpr std::uint64_t most_values_to_try = 256;
/// The verdicts of a constraint on up to so many tuples are remembered, in this share of the memory at most.
inline constexpr std::uint64_t most_remembered_verdicts = 1U << 14U, verdicts_share_of_memory = 8;

// The branching order.

/// A wider scope is no clique in the graph. Mostly it is a sum, which adds only its subtotal to a key.
inline constexpr std::size_t widest_clique_in_order = 16;
/// No cache could hold the components behind a larger separator.
inline constexpr std::size_t widest_rated_separator = 64;
/// An order is good enough with so many cells, and so many more for each variable.
inline constexpr double few_cells = 20'000, few_cells_each = 16;
/// An order replaces an earlier one only with this many times fewer cells. Those come first whose
/// separators tend to be connected, and so to have fewer states than cells.
inline constexpr double better_order = 3;
/// Rounds in which a sweep's front is straightened, and the edges that they may read together.
inline constexpr std::size_t most_smoothing_rounds = 500, most_smoothing_steps = 5'000'000;
inline constexpr std::size_t min_fill_tries_for_counting = 5;

// Meeting in the middle.

/// Assignments of the half that is stored and of the one that is looked up. Beyond, pruning is the better
/// hope.
inline constexpr std::uint64_t most_stored_assignments = 1U << 20U, most_sought_assignments = 1U << 25U;

}  // namespace entente::search::mac::parameters
