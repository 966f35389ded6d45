// The reference that every search is held against: all assignments, each through the checker.
#pragma once

#include <entente/model/check.hpp>
#include <entente/model/problem.hpp>

#include <cstdint>
#include <optional>
#include <vector>

namespace entente::testing {

/// A code for each variable.
using codes = std::vector<integer>;

struct truth {
  /// Ascending.
  std::vector<codes> solutions;
  /// The best objective, where the problem has one and a solution.
  std::optional<decimal> optimum;
};

truth brute_force(const problem& model);

codes codes_of(const problem& model, const assignment& values);

/// How many seeds a property test runs: `usual`, scaled by the environment's ENTENTE_SEED_PERCENT.
std::uint64_t seed_count(std::uint64_t usual);

}  // namespace entente::testing
