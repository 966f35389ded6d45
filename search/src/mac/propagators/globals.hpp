// The propagators of the global constraints. Each function adds to an engine that is not yet sealed.
#pragma once

#include "mac/core/engine.hpp"

#include <array>

namespace entente::search::mac {

// Scheduling, on variables of either kind. A task with a height below 1 takes no part. Except where it says
// otherwise, neither does one with a length below 1.

struct task {
  view start;
  view length;
  view height{0, 1};
};

/// Enforces that the running tasks never exceed the limit.
void add_timetable(propagation_engine& engine, const std::vector<task>& tasks, view limit);

// For the rest, the product of all heights together and any time must not overflow.

/// The same as `add_timetable`, with reasoning on energy.
void add_cumulative(propagation_engine& engine, const std::vector<task>& tasks, view limit);
/// Enforces that of any two tasks one ends by the start of the other, even where its length is 0.
void add_detectable_precedences(propagation_engine& engine, const std::vector<task>& tasks);
/// Only strengthens: no two tasks run at once.
void add_edge_finding(propagation_engine& engine, const std::vector<task>& tasks);
/// Only strengthens: the tasks fit under the limit in the time that the holes of their domains leave.
void add_free_time(propagation_engine& engine, const std::vector<task>& tasks, view limit);

// On bitset variables only.

/// Enforces that only the exceptions repeat, in linear room.
void add_taken_values(propagation_engine& engine, const std::vector<view>& items, const domain& exceptions);
/// Only strengthens: the items differ. Each variable occurs once.
void add_hall_sets(propagation_engine& engine, const std::vector<view>& items);
/// Only strengthens: nothing but the exceptions repeats. Each variable occurs once.
void add_matching(propagation_engine& engine, const std::vector<view>& items, const domain& exceptions);
/// The values of `forward` are places in `backward`, which is no shorter.
void add_channel(propagation_engine& engine, const std::vector<view>& forward,
                 const std::vector<view>& backward);
/// The successors are known to be all different and within range. That there is a cycle at all is
/// left to the caller.
void add_single_cycle(propagation_engine& engine, const std::vector<view>& successors);

/// The places of a state, a letter and the next state.
using layer_edge = std::array<index, 3>;
/// The three variables differ.
void add_automaton_layer(propagation_engine& engine, std::array<var, 3> scope, std::vector<layer_edge> edges);

struct packed_item {
  view bin;
  integer size;
};

struct bin_load {
  integer bin;
  view load;
};

/// Only strengthens: the bins can hold the items. They are all that the items can take, in ascending order,
/// and their number times all sizes and loads does not overflow.
void add_packing_bound(propagation_engine& engine, std::vector<packed_item> items,
                       std::vector<bin_load> bins);

}  // namespace entente::search::mac
