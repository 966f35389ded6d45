#pragma once

#include <entente/model/error.hpp>
#include <entente/model/problem.hpp>

#include <optional>
#include <string>
#include <vector>

namespace entente {

/// Finds the first reason why the problem cannot be solved as it stands: a repeated name, an empty domain,
/// arithmetic on symbols, a computation that could overflow, and the like.
expected<void> validate(const problem& model);

struct verdict {
  /// The constraints that fail, by name or else by text, and the values that are outside their domains.
  std::vector<std::string> broken;
  /// With the costs. Only where the problem optimises and nothing is broken.
  std::optional<decimal> objective;
};

/// Holds an assignment against a valid problem. It shares no code with the search.
expected<verdict> check(const problem& model, const assignment& values);

}  // namespace entente
