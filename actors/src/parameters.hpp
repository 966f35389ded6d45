// The numbers that tune planning and the protocols. None of them decides whether an answer is right.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>

namespace entente::actors::parameters {

// Scheduling.

/// Checks that an agent makes before the others get their turn.
inline constexpr std::uint64_t slice = 50'000;
/// Taking turns with a tree's many agents, a central one needs longer turns to get its share of the time.
inline constexpr std::uint64_t central_slice = 32 * slice;
/// How long a waiting thread sleeps before it looks at the clock again.
inline constexpr std::chrono::milliseconds poll_interval{10};
/// The first run of a portfolio settles most small problems in this time, before the others are planned.
inline constexpr std::chrono::milliseconds head_start{2};
inline constexpr double seconds_between_reports = 0.1;
/// A listing pauses while the caller has so many solutions to take.
inline constexpr std::size_t most_waiting_solutions = 256;

// The portfolio.

/// Each central agent has a copy of the problem, so their number and their constraints together are bounded.
inline constexpr std::size_t most_rivals = 16, most_rivals_constraints = 4'000'000;
/// Nogoods that wait for the rivals to take them.
inline constexpr std::size_t most_traded_nogoods = 2048;
/// Local search keeps a domain in one word.
inline constexpr std::size_t most_walked_values = 64;
/// A separator this small counts as thin, however small its block.
inline constexpr std::size_t thin_separator = 4;
/// No tree races where a constraint has more variables than this, and than half of all.
inline constexpr std::size_t spanning_scope = 32;

/// Tables pay where the objective is a sum of at least so many costs, on domains of at most this size.
inline constexpr std::size_t least_costs_for_tables = 3, most_values_for_tables = 256,
                             most_variables_for_a_cost = 16;
/// An `all_different` goes on tables as its pairs, which grow as the square of its length.
inline constexpr std::size_t most_pairs_for_tables = 50'000;
/// Beside the searches on tables, `mac` gets turns that are this much shorter.
inline constexpr std::uint64_t shorter_beside_tables = 8;
/// Trees on tables that race. Each is mostly one message at a time, and so uses one core.
inline constexpr std::size_t most_racing_trees = 4;

// Inference on tables. Work is in units of a few nanoseconds.

inline constexpr std::uint64_t work_of_message = 1000;
/// The cells of the largest sum: at first, the factor from one turn to the next, and at most.
inline constexpr std::uint64_t first_cells = 4096, growth_of_cells = 8, most_cells = std::uint64_t{1} << 32U;
/// How long DTS searches before it asks for larger tables, in the work of the last ones.
inline constexpr std::uint64_t search_per_table_work = 4;
inline constexpr std::size_t orders_tried = 10;
/// Rounds without noise after each solution that the tables lead to.
inline constexpr std::uint32_t polishing_rounds = 6;
/// Of trees that race, the first works this many times as much on the proof as on solutions, and the others
/// the other way round.
inline constexpr double leaning = 4;
/// A bound below this share of the best cost makes a proof unlikely, and the work leans to solutions by that
/// factor twice.
inline constexpr double bound_in_reach = 0.7;
/// After this, DTS on tables gives way to DTS with nogoods.
inline constexpr std::uint64_t most_work_without_solution = 100'000'000;

// Local search.

inline constexpr std::uint64_t usual_rounds = 1000;
inline constexpr double chance_to_move = 0.6;
/// After a start, no agent moves sideways for so many rounds.
inline constexpr std::uint64_t rounds_of_repair = 10;
inline constexpr float max_sum_damping = 0.9F;
/// In an agent's largest cost: what Max-Sum takes a broken constraint to cost, and the range of a variable's
/// own preferences.
inline constexpr float max_sum_penalty = 100, max_sum_preference = 0.01F;

// DTS.

/// A block can be hard alone and easy in its context, so a state waits for no more checks than this.
inline constexpr std::uint64_t most_checks_alone = 20'000'000;
/// A nogood up to this length is not worth shrinking, nor is one of its variables worth more checks.
inline constexpr std::size_t short_nogood = 4;
inline constexpr std::uint64_t most_checks_to_shrink = 50'000;
/// Nogoods that an agent carries from one context to the next.
inline constexpr std::size_t most_carried_nogoods = 1000;
/// An agent stalls its tree after this many failures and half as many as there are agents. The limit grows
/// with each rebuild and is lifted in the end, which keeps the search complete.
inline constexpr double least_stall_limit = 3, stall_limit_growth = 1.1;
inline constexpr std::size_t most_rebuilds = 120;
/// A larger tree is not worth rebuilding.
inline constexpr std::size_t most_agents_to_rebuild = 500;

// Parties.

/// The roots from which a party tries the depth-first tree.
inline constexpr std::size_t roots_tried = 8;
/// Seconds that a party stays after a fault, for peers that it has not met yet.
inline constexpr double linger = 1, linger_after_refusal = 3;
/// Seconds that a party in doubt waits for one that knows what was agreed.
inline constexpr double wait_in_doubt = 1;
/// Seconds from one checkpoint of an optimisation to the next, unless that one took longer.
inline constexpr double rest_after_checkpoint = 0.1;
/// Solution handles that are worth a message to release.
inline constexpr std::size_t handles_per_release = 256;

}  // namespace entente::actors::parameters
