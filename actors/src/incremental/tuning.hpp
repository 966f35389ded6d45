// The numbers that tune solving again. None of them decides whether an answer is right.
#pragma once

#include <cstddef>

namespace entente::actors::tuning {

inline constexpr std::size_t most_groups_at_once = 64;
/// A group up to this size is repaired even if it is most of the problem.
inline constexpr std::size_t small_group = 16;
/// After so many merges that nogoods asked for, a group doubles instead.
inline constexpr int merges_by_nogood = 8;

/// Shares of an optimisation's time limit: for the groups that search at once, for the first turn of proving,
/// and after which it only improves.
inline constexpr double share_for_wave = 0.02, share_for_first_proofs = 0.04, share_for_proofs = 0.5;

/// A walk lists an owner's values, and so leaves a larger one where it is.
inline constexpr double most_tuples_to_walk = 4096;
inline constexpr std::size_t most_variables_to_walk = 64, most_ejected = 3;
/// Without a gain, in its first turn.
inline constexpr std::size_t moves_for_each_seed = 500;

inline constexpr std::size_t most_neighbourhoods_at_once = 16;
/// In owners.
inline constexpr double least_neighbourhood = 4, most_neighbourhood = 64;
/// What the size changes by where a neighbourhood has nothing better, has something, or takes too long.
inline constexpr double growth_without_gain = 0.02, growth_with_gain = -0.15, growth_when_late = -0.5;

}  // namespace entente::actors::tuning
