// The numbers that tune `mac`, beside those in its folders. None of them can change an answer, only the work
// that finding it takes.
#pragma once

#include <cstddef>
#include <cstdint>

namespace entente::search::mac {

/// What differs between the strategies that share this search.
struct search_parameters {
  /// Conflicts for each unit of the Luby sequence.
  std::uint64_t restart_unit;
  /// Learned nogoods that are kept at first, and how many more after each reduction.
  std::size_t nogood_limit, nogood_limit_growth;
  /// The limit grows fast while nogoods take less than this share of the work.
  double nogood_share;
  /// How much more a conflict counts in the variables' weights than the one before.
  double weight_growth;
  bool rotates_modes;
  bool minimises_nogoods;
  bool uses_local_search;
};

namespace parameters {

/// `mac`. Structured problems reward learning, and following the latest conflicts.
inline constexpr search_parameters structured{.restart_unit = 100,
                                              .nogood_limit = 500,
                                              .nogood_limit_growth = 20,
                                              .nogood_share = 0.17,
                                              .weight_growth = 1.02,
                                              .rotates_modes = true,
                                              .minimises_nogoods = true,
                                              .uses_local_search = false};
/// `mac-walk`. Random tables teach little. They go fastest on steady weights, few nogoods and local search.
inline constexpr search_parameters unstructured{.restart_unit = 600,
                                                .nogood_limit = 40,
                                                .nogood_limit_growth = 0,
                                                .nogood_share = 0,
                                                .weight_growth = 1.0001,
                                                .rotates_modes = false,
                                                .minimises_nogoods = false,
                                                .uses_local_search = true};

// Compiling a block.

/// A domain up to this size is always a bitset: it fits one word, so its holes cost nothing.
inline constexpr std::uint64_t always_bitset = 64;
/// One up to this size is a bitset where a constraint can use its holes. Each scan reads up to 128 words.
inline constexpr std::uint64_t largest_bitset = 8192;
/// A sum in a "not equal" gets a bitset up to this size, since bounds cannot lose a value from their middle.
inline constexpr std::int64_t largest_unequal_sum = 256;
/// Pairs of values in a support matrix, which then takes 2 MB in each direction.
inline constexpr std::uint64_t largest_matrix = std::uint64_t{1} << 24U;
/// Nodes evaluated to tabulate one expression. That takes a few hundredths of a second.
inline constexpr std::uint64_t most_tabulated_nodes = 12'000'000;
/// After so many in all, only expressions that are this many times smaller are tabulated.
inline constexpr std::uint64_t tabulation_budget = 40'000'000, thrift_beyond_budget = 200;
/// Rows up to which a function of two variables becomes a table. Beyond, arithmetic on bounds is cheaper.
inline constexpr std::uint64_t most_function_rows = 1024;
/// The same for a matrix of constants, whose bounds say next to nothing.
inline constexpr std::uint64_t most_looked_up_rows = 16'384;
/// Rows up to which a cost table is written out in full. Beyond, only its listed rows are compiled.
inline constexpr std::uint64_t most_cost_rows = 1U << 16U;
/// Nodes of a subexpression that is looked up for sharing. The key is a copy, and long ones seldom recur.
inline constexpr std::size_t largest_shared_expression = 32;
/// An all-different up to this size is also posted pair by pair, which takes quadratic room.
inline constexpr std::size_t largest_pairwise_distinct = 300;
/// What compiling one pair of a global constraint counts for, between two looks at the halt flag.
inline constexpr std::size_t steps_of_a_pair = 1000;
/// What translating takes, in checks. A tabulated node is one more.
inline constexpr std::uint64_t checks_to_translate_a_slot = 100, checks_to_translate_a_constraint = 200;
/// Edges read in the search for cliques, so that a dense graph does not hold up the start.
inline constexpr std::uint64_t most_clique_work = 50'000'000;
/// A table becomes segments only on domains larger than this. On smaller ones its matrix is cheap.
inline constexpr std::uint64_t segments_above_values = 256;
/// Each segment is one more alternative of a disjunction, which prunes less than the table did.
inline constexpr std::size_t most_segments = 6;
/// A table of so many rows is tried as boxes, unless its cells times its columns pass the work.
inline constexpr std::size_t least_boxed_rows = 128, most_boxing_work = 200'000;
/// Each run reads all boxes.
inline constexpr std::size_t most_boxes = 16;
/// Fewer rows of a matrix are searched as fast as their total is propagated.
inline constexpr std::size_t least_totalled_groups = 4;
/// An optimisation follows a modeller's order alone for so long, which is about a second.
inline constexpr std::uint64_t checks_for_an_order_alone = 25'000'000;
/// Or for so many solutions, since an order may creep through a wide objective one value at a time.
inline constexpr std::uint64_t solutions_for_an_order_alone = 1000;
/// An objective is rewritten only while its terms stay below this, which leaves room to add several such
/// sums.
inline constexpr double largest_rewritten_sum = 0x1p58;

// Propagation.

/// A sum up to this size runs before the propagators, and its reasons are followed to minimise a nogood.
inline constexpr std::size_t short_sum = 16;
/// From so many changes in a row by one sum, they share a reason that is not lifted.
inline constexpr std::size_t long_run = 200;
/// Sorting the long sums anew takes at most one in so many checks.
inline constexpr std::uint64_t work_between_focusings = 200;
/// Propagators up to this cost run first, as they may fail before a costly one has run at all.
inline constexpr std::uint32_t cheap_propagator_cost = 5;
/// Propagators that only strengthen others wait for so many conflicts, since an easy search needs none.
inline constexpr std::uint64_t conflicts_before_strengthening = 100;
/// Changed variables compared to find a small domain. Comparing all would be quadratic in a long queue.
inline constexpr std::size_t most_compared_domains = 24;
/// Changes between two looks for a cycle of creeping bounds. A look takes time linear in the variables.
inline constexpr std::size_t changes_between_cycle_tests = 4096;
/// Values of a bounds variable that a user's function is asked about in one run, to keep the run short.
inline constexpr std::int64_t most_tested_values = 256;
/// Work between two looks at the halt flag, so that a solve ends soon after it is told to.
inline constexpr std::uint64_t checks_between_halt_tests = 20'000;

// Branching, restarts and reduction.

/// Aiming at one end of a domain this large would refute it one value at a time.
inline constexpr std::uint64_t vast_domain = 10'000;
/// So after missing the saved value this often, the search aims at the middle.
inline constexpr std::uint8_t misses_before_bisecting = 8;
/// What a decision counts for in checks, since it works on the heap.
inline constexpr std::uint64_t checks_of_a_decision = 8;
/// The first stretch of each mode. Most solves end within it, and so pay nothing for the others.
inline constexpr std::uint64_t first_mode_checks = 5'000'000;
/// Where sizes do not count, a bounds variable has this share of its weight, as a decision does not fix it.
inline constexpr double weight_of_bounds = 0.5, weight_of_deferred_bounds = 0.001;
/// At each restart, the trail that target phases come from may be shorter by one in so many.
inline constexpr std::size_t target_decay = 10;
/// Conflicts before the first restart. Local search and belief propagation wait for it, so it comes early.
inline constexpr std::uint64_t first_restart = 100;
/// The limit on learned nogoods grows no further, since each slows propagation.
inline constexpr std::size_t most_nogoods = 30'000;
/// The tiers, by their highest LBD. They are kept up to this factor above `nogood_share`.
inline constexpr std::uint32_t lbd_kept_for_good = 2, lbd_kept_while_used = 6;
inline constexpr double tier_share_factor = 1.5;
inline constexpr double nogoods_in_typical_lbd = 200;
/// A search that is over sooner gains less from shorter nogoods than they cost.
inline constexpr std::uint64_t conflicts_before_minimising = 1000;
/// Reasons that minimisation follows in a row.
inline constexpr std::uint32_t deepest_minimisation = 40;
/// Where it removes less than this share of the literals, only one nogood in so many is minimised.
inline constexpr double least_minimised_share = 0.08, minimisation_memory = 0.98;
inline constexpr std::uint64_t nogoods_between_minimisations = 16;
/// Which nogoods go to other workers and to rivals, and how many may wait for them.
inline constexpr std::uint32_t highest_shared_lbd = 2;
inline constexpr std::size_t longest_shared_nogood = 6, most_posted_nogoods = 10'000;
/// Nogoods learned between two reductions at least, or a tiny memory budget would reduce at every conflict.
inline constexpr std::size_t least_between_reductions = 16;
/// Nogoods from other agents that stay safe once the memory budget is full, and how many more each time.
inline constexpr std::size_t first_epoch_length = 500, epoch_growth = 4;

// Objective probing.

/// A solution within so many conflicts was easy. Probing ends there, so a wrong guess costs no more.
inline constexpr std::uint64_t probing_conflicts = 50;
/// The stride doubles after an easy solution, and otherwise falls faster, as the optimum is then near.
inline constexpr std::int64_t stride_divisor = 4;

// Local search.

/// At first it gets this many checks for each hundred of the systematic search's, as it often ends a solve at
/// once.
inline constexpr std::uint64_t breakout_percent = 240;
/// It proves nothing, so its share is divided by one more for each so many checks.
inline constexpr std::uint64_t breakout_decay_checks = 5'000'000;
/// Variables in conflict compared for one move. Among many, a few give a move that is good enough.
inline constexpr std::size_t most_compared_moves = 32;
/// Weights fall once in so many raisings. The best period depends on the problem, so it is drawn anew.
inline constexpr std::uint64_t shortest_weight_memory = 16, longest_weight_memory = 28;

// Value ordering by belief propagation.

/// It starts after so many checks for each value in a table, so that easy blocks never pay for it.
inline constexpr std::uint64_t checks_before_beliefs = 20;
/// Rounds before giving advice, which is given once and so should have settled.
inline constexpr unsigned rounds_for_advice = 8;
/// Rounds after a restart and after a new context. The old messages are a good start, so few do.
inline constexpr unsigned rounds_after_restart = 5, rounds_after_context = 3;
/// Decisions after a restart that each get one more round. The first decisions matter most.
inline constexpr unsigned decisions_with_fresh_beliefs = 25;
/// Advice on an own variable counts this many times, as its value is chosen once for the whole subtree.
inline constexpr float own_advice_emphasis = 2;
/// A variable's weight grows by this share for each unit of its advice's mean log-odds, so that it is decided
/// while it still has a choice. Each value counts up to the cap, lest one hopeless value make the mean.
inline constexpr double urgency_per_log_odds = 1.5, urgency_log_odds_cap = 16;

}  // namespace parameters
}  // namespace entente::search::mac
