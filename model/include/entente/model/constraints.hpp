// Global constraints and functions. Each is an expression, so it can stand inside any other.
// Lists that belong together must have the same length; the validator reports those that do not.
#pragma once

#include <entente/model/expression.hpp>

#include <vector>

namespace entente {

/// `item` equals one of `choices`.
expression member(const expression& item, const expressions& choices);
expression all_different(const expressions& items);
/// Only the values in `exceptions` may repeat.
expression all_different_except(const expressions& items, const expressions& exceptions);
expression all_equal(const expressions& items);
/// Each item equals the value at its place.
expression instantiation(const expressions& items, const expressions& values);

/// `items[index]`, counted from 0.
expression element(const expressions& items, const expression& index);
/// How many of `items` equal one of `values`.
expression count(const expressions& items, const expressions& values);
/// How many different values `items` take.
expression n_values(const expressions& items);
/// `values[i]` is taken by exactly `occurrences[i]` of the items.
expression cardinality(const expressions& items, const expressions& values, const expressions& occurrences);

/// Each item is at most the next.
expression increasing(const expressions& items);
expression strictly_increasing(const expressions& items);
/// `left` comes before `right` in a dictionary.
expression lex_less(const expressions& left, const expressions& right);
expression lex_less_equal(const expressions& left, const expressions& right);

/// If `forward[i]` is j then `backward[j]` is i, counted from 0. With equal lengths the reverse holds too.
expression channel(const expressions& forward, const expressions& backward);
/// `successors[i]` follows i, counted from 0. Those that do not follow themselves form exactly one cycle.
expression circuit(const expressions& successors);

/// Of any two tasks, one ends before or as the other starts.
expression no_overlap(const expressions& starts, const expressions& lengths);
/// At no time do the running tasks' heights add up to more than `limit`. A task runs from its start up to,
/// not including, start + length. Heights are never negative.
expression cumulative(const expressions& starts, const expressions& lengths, const expressions& heights,
                      const expression& limit);

struct transition {
  integer from = 0;
  value label;
  integer to = 0;
};

/// The items spell a word that the automaton accepts. It need not be deterministic.
expression regular(const expressions& items, const std::vector<transition>& transitions, integer start,
                   const std::vector<integer>& accepting);
/// The items spell a path from the diagram's root, which no transition enters, to a node that none leaves.
expression mdd(const expressions& items, const std::vector<transition>& transitions);

struct priced_row {
  std::vector<value> values;
  value cost;
};

/// The cost of the first row that the items match, or `otherwise`.
expression cost_table(const expressions& items, const std::vector<priced_row>& rows, const value& otherwise);

}  // namespace entente
