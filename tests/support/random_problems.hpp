// Seeded problems that are small enough for brute force. A seed gives the same problem everywhere.
#pragma once

#include <entente/model/problem.hpp>

#include <cstdint>

namespace entente::testing {

/// A valid problem that draws on every kind of variable, constraint and operation, with up to four owners.
problem random_problem(std::uint64_t seed, bool with_objective = false);

/// Binary constraints only, on more variables, and tight enough that search backtracks across owners.
problem random_binary_problem(std::uint64_t seed);

}  // namespace entente::testing
