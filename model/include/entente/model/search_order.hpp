// A modeller's advice on how to search. It decides which solution comes first, and never what is one.
#pragma once

#include <entente/model/expression.hpp>

#include <vector>

namespace entente {

/// Of the variables that are still open. Among equals, the first in the list.
enum class variable_choice {
  first,
  fewest_values,
  most_values,
  least_value,
  greatest_value,
  most_constraints,
  /// The fewest values, and of those the most constraints.
  most_constrained,
  /// The widest gap between its two least values.
  greatest_regret,
  /// The most conflicts for each of its values: dom/wdeg.
  most_conflicts,
};

enum class value_choice {
  least,
  greatest,
  median,
  /// The nearest to the mean of its bounds.
  middle,
  random,
  lower_half,
  upper_half,
};

struct search_phase {
  std::vector<variable> variables;
  variable_choice next_variable = variable_choice::first;
  value_choice next_value = value_choice::least;
};

struct search_order {
  /// One after another. The search then goes on in its own way.
  std::vector<search_phase> phases = {};
  /// The order only takes turns with the search's own. An optimisation that is not over soon does so anyway.
  bool is_free = false;
};

}  // namespace entente
