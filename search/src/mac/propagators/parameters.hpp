// The numbers that tune the global constraints. None of them can change an answer.
#pragma once

#include <cstddef>
#include <cstdint>

namespace entente::search::mac::parameters {

// Backing off.

/// A costly propagator sits out one more call for each so many runs in vain.
inline constexpr std::size_t misses_for_a_pause = 4;
/// The pauses grow no further, so that it finds its way back when the search gets tight.
inline constexpr std::size_t most_misses = 256;
/// One that takes quadratic time pauses once more as long for each so many items.
inline constexpr std::size_t items_for_a_longer_pause = 16;

// Scheduling.

/// Up to so many tasks on a machine, each pair gets a literal for its order, to learn about and branch on.
inline constexpr std::size_t most_ordered_tasks = 64;
/// Up to so many tasks, each step past a full stretch is a change of its own, which makes better nogoods.
/// Beyond, the steps would fill the trail.
inline constexpr std::size_t most_stepwise_tasks = 128;
/// Time-table edge finding takes quadratic time, and one run must stay short.
inline constexpr std::size_t most_energetic_tasks = 3000;
/// Lengths that are tried as the unit in which free time is counted.
inline constexpr std::size_t most_time_units = 4;
/// The search refutes a smaller clique of disjunctions as fast as a propagator would.
inline constexpr std::size_t least_clique_tasks = 5;
/// On small domains, a clique is posted only if its tasks fill one part in so many of their time.
inline constexpr std::int64_t loosest_clique = 3;
/// A task is in so many cliques on average at most. A dense graph has too many to post.
inline constexpr std::size_t most_cliques_for_a_task = 8;
/// Sets of resources among which tasks choose, and that are posted as one. Each costs as much as a resource.
inline constexpr std::size_t most_pools = 16;
/// Nodes of an expression that is examined for being a disjunction of tasks.
inline constexpr std::size_t largest_disjunction = 128;

// Others.

/// The depth-first searches for matchings and cycles recurse once for each item.
inline constexpr std::size_t most_searched_items = 8192;
/// A channel of up to so many pairs of places is clauses.
inline constexpr std::size_t most_channel_clauses = 1024;
/// Bins get variables for their loads if the items fill one part in so many of their room.
inline constexpr std::int64_t loosest_packing = 2;

}  // namespace entente::search::mac::parameters
