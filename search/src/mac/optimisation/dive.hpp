// The decisions of a short search for a good solution, in one of several styles.
#pragma once

#include "mac/search/learning_search.hpp"

#include <random>

namespace entente::search::mac {

enum class variable_order : std::uint8_t {
  by_conflicts,
  as_declared,
  /// The wide variable with the lowest value left, as a schedule is built from its start.
  earliest
};

enum class value_order : std::uint8_t {
  /// As in the solution that is to be improved.
  as_before,
  /// The end of the domain that the objective prefers.
  by_objective,
  /// Each is propagated, and the one that leaves the lowest bound wins (Fages and Prud'homme 2017).
  by_impact,
  at_random
};

struct dive_style {
  variable_order variables = variable_order::by_conflicts;
  value_order values = value_order::by_objective;

  friend bool operator==(dive_style one, dive_style other) = default;
};

class dive {
public:
  dive(learning_search& search, std::mt19937_64& random) : search_{search}, random_{random} {}

  /// At a fixed point on the root level. `before` is needed only for `as_before`.
  void begin(dive_style style, std::span<const integer> before);
  /// At a fixed point. Returns false at a solution.
  bool decide();

private:
  std::optional<var> next_variable();
  integer value_by_impact(var x, integer usual);

  learning_search& search_;
  std::mt19937_64& random_;
  dive_style style_;
  std::vector<var> open_, wide_;
  /// The variables before this one were fixed on `cursor_level_`.
  std::size_t cursor_ = 0;
  index cursor_level_ = 0;
};

}  // namespace entente::search::mac
