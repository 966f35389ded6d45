// Reads a condition as a choice among linear inequalities, however it is spelled: with `or`, `implies`, a
// negated `and`, or with `abs`, `min` and `max` in one comparison.
#pragma once

#include "mac/compile/tabulator.hpp"

namespace entente::search::mac {

struct disjunction {
  /// One of these is at most 0, or else one of the next is 0.
  std::vector<form> excesses;
  std::vector<form> zeros;
  /// Otherwise it only follows from the condition.
  bool is_exact = true;
};

/// Only for a short condition with two inequalities or more, on numbers that are far from overflow.
std::optional<disjunction> as_disjunction(term condition, const tabulator& tabulate, const store& domains);

}  // namespace entente::search::mac
