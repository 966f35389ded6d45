// Every number that tunes the optimiser. None of them can change an answer, only the work that it takes.
#pragma once

#include <entente/detail/search/thermostat.hpp>

#include <cstddef>
#include <cstdint>

namespace entente::search::mac::parameters {

// Sharing the time.

/// Checks in a turn. A turn is long enough to warm the caches, and short beside the time between two
/// solutions.
inline constexpr std::uint64_t turn = 200'000;
/// What setting up a worker is taken to cost beside its translation, in checks.
inline constexpr std::uint64_t least_set_up_work = 50'000;
/// A worker joins after so many times that, so that easy problems never pay for it.
inline constexpr std::uint64_t delay_of_neighbourhoods = 1, delay_of_relaxation = 3, delay_of_cores = 6;
/// The workers that hold nogoods, and so divide the memory budget.
inline constexpr std::size_t learning_workers = 3;
/// A success stays recent until the total work has grown by this factor. A worker's share then falls.
inline constexpr double recent_success = 2;
/// A descent whose nogoods have a higher LBD is far from a proof, and its share falls from 1 to the least.
inline constexpr double hopeful_lbd = 12, least_share_of_descent = 0.25;
/// Shares of the time, after a recent success and at the least.
inline constexpr double most_share_of_neighbourhoods = 5, least_share_of_neighbourhoods = 0.35;
inline constexpr double most_share_of_relaxation = 0.5, most_share_of_cores = 1, least_share_of_bounds = 0.1;
/// A racing agent gives this many times their share to the workers that it leans to.
inline constexpr double leaning = 10;
/// A bound is a success if at its pace it would close this share of the gap while the work doubles.
inline constexpr double promising_rise = 0.2;
/// A solution is its finder's success only after the work has grown by this factor without one.
inline constexpr double rare_improvement = 1.3;
/// The LBD that another worker's nogood is given. It then stays while it is used.
inline constexpr std::uint32_t lbd_of_shared_nogoods = 3;

/// Once the values come from a solution, a restart finds little that is new, and long runs prove sooner.
inline constexpr std::uint64_t restart_unit_of_proofs = 500;

// Dives.

/// Conflicts for a first dive, or to complete a suggested solution. Each round of styles gets as many more.
inline constexpr std::uint64_t first_dive_conflicts = 100;
/// An attempt may always take so many checks, and so many for each variable.
inline constexpr std::uint64_t least_dive_work = 1'000'000, dive_work_per_variable = 100;
/// Values between a variable's ends whose impact is tried, and the checks that one try may take.
inline constexpr std::size_t most_probed_values = 30;
inline constexpr std::uint64_t longest_probe = 100'000;

// Neighbourhoods.

/// A run of like variables counts as decisions if one in so many was needed.
inline constexpr std::size_t sparsest_decisions = 8;
/// Checks for each variable in that trial. Those that it does not reach count as decisions, unless they are
/// costs.
inline constexpr std::uint64_t trial_work_per_variable = 2000;
/// Runs of cost variables that are tried at their least. Each try reads the whole objective.
inline constexpr unsigned most_cost_probes = 8;
/// Places that one neighbourhood grows from. An exchange needs two.
inline constexpr std::size_t most_seeds = 3;
/// Steps that find nothing new before a walk goes on elsewhere.
inline constexpr std::size_t misses_before_jumping = 30;
/// A constraint up to this size may tie a task's end or length to its start.
inline constexpr std::size_t longest_defining_scope = 4;
/// Earlier tasks that a kept task waits for. With one, too many would overlap; all would be quadratic.
inline constexpr std::ptrdiff_t kept_predecessors = 3;
/// Conflicts for a neighbourhood, and their growth with each cycle of annealing.
inline constexpr double neighbourhood_conflicts = 25, conflict_growth = 1.1;
/// Deep neighbourhoods join once improvements stop. They get so many times the conflicts, and begin larger.
inline constexpr double deep_effort = 10, deep_size = 1.3;
/// An attempt ends at this many times the typical work of one that ran out of conflicts.
inline constexpr double most_work_over_typical = 4, first_typical_work = 50'000;
/// A size changes by the first step over the root of its tries, or by the least.
inline constexpr double first_size_step = 0.5, least_size_step = 0.05;
/// It shrinks by so many steps and grows by one, so two of three neighbourhoods are searched to the end.
inline constexpr double shrinking_steps = 2;
/// The next solution in a neighbourhood must gain this fraction of what the last ones gained.
inline constexpr std::int64_t further_gain_divisor = 4;
/// A typical gain earns 1. One that gives a best solution counts so many times, and any move earns a little.
inline constexpr double reward_for_best = 3, reward_for_moving = 0.05;
/// The weight of the latest attempt in a typical gain or work.
inline constexpr double weight_of_latest = 0.15;
/// What is left of an arm's record after each of its turns, and its least share beside the best arm's.
inline constexpr double bandit_memory = 0.99, least_share_of_arm = 0.05;
/// Annealing begins after so many attempts without a best solution, and one more for so many decisions.
inline constexpr std::size_t idle_attempts = 25, decisions_per_idle_attempt = 5;
/// A round is one attempt, so the heat takes large steps.
inline constexpr thermostat::profile annealing{.first_cycle = 150,
                                               .hot_uphill = 0.3,
                                               .warm_uphill = 0.1,
                                               .last_uphill = 0.015,
                                               .heat_step = 28,
                                               .least_heat = 170,
                                               .most_heat = 2200};

// Cores.

/// A stratum has the terms within this share of its heaviest.
inline constexpr double stratum_width = 0.3;
/// Shrinking a core, and each try to raise its bound, take at most so many times the work of finding it.
inline constexpr std::uint64_t effort_after_core = 4;
/// A larger core is left as it is.
inline constexpr std::size_t largest_shrunk_core = 100;

// The relaxation.

/// A "big M" or a hull on larger numbers gives no bound worth its rounding errors.
inline constexpr double largest_big_m = 1e7;
/// A flag far from zero would overflow under a weight that is safe for a condition.
inline constexpr std::int64_t largest_indicator_offset = 1000;
/// Tables with more columns or cells, and hulls with more corners, give too many rows.
inline constexpr std::size_t widest_linearised_table = 6, largest_linearised_table = 6000,
                             most_hull_corners = 12;
inline constexpr unsigned scaling_rounds = 6;
/// A review costs as much as an iteration. Later iterations seldom add a unit to the bound.
inline constexpr std::uint64_t iterations_between_reviews = 20, most_relaxation_iterations = 3000;
inline constexpr double relaxation_tolerance = 1e-6;
/// The share of its residual at which the iteration restarts: at once, or when the residual turns up again.
inline constexpr double sufficient_decay = 0.2, necessary_decay = 0.8;
/// Multipliers are rounded to one over this at best.
inline constexpr double finest_scale = 0x1p20;
/// With more priced rows, their slacks get no variables.
inline constexpr std::size_t most_slacks = 2000;
/// The reduced costs are one more long sum, so they are added only if their bound closes this share of the
/// gap.
inline constexpr double useful_share_of_gap = 0.3;

}  // namespace entente::search::mac::parameters
