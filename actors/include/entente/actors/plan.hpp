#pragma once

#include <entente/actors/solve.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace entente {

struct planned_block {
  /// The owner's name, where the partition follows the owners.
  std::string name;
  std::vector<variable> variables;
  /// Its place in `solve_plan::blocks`. A root has none.
  std::optional<std::size_t> parent;
  /// The ancestors' variables that this block's subtree depends on.
  std::vector<variable> separator;
  /// How many constraints this block enforces.
  std::size_t constraints = 0;
  std::string search;
};

/// COH's guess, from a sample. A guess of no solutions proves nothing.
struct estimate {
  std::size_t sample_size = 0;
  /// Both as logarithms to the base 10, as they leave the range of a double; minus infinity for zero.
  double log_share_of_solutions = 0;
  double log_solutions = 0;
};

struct solve_plan {
  std::string algorithm;
  std::string partition;
  /// Why, where the options left the choice open.
  std::string reason;
  /// A parent comes before its children.
  std::vector<planned_block> blocks;
  std::size_t height = 0;
  estimate expected_solutions;
};

/// What `solve` would do with the same arguments.
expected<solve_plan> plan(const problem& model, const options& chosen = {});

}  // namespace entente
