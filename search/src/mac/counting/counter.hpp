#pragma once

#include <entente/detail/model/natural.hpp>
#include <entente/model/value.hpp>

#include <cstdint>
#include <optional>
#include <vector>

namespace entente::search::mac {

/// One way to count the solutions of a whole problem.
class counter {
public:
  counter() = default;
  counter(const counter&) = delete;
  counter& operator=(const counter&) = delete;
  virtual ~counter() = default;

  /// Counts on for about `effort` checks, and gives the count once it is complete.
  virtual std::optional<natural> resume(std::uint64_t effort) = 0;
  /// About how many solutions it has accounted for. Nothing may rely on it.
  [[nodiscard]] virtual double covered() const = 0;
  /// A solution, if it has come by one.
  [[nodiscard]] virtual std::optional<std::vector<integer>> example() const { return {}; }
  [[nodiscard]] virtual std::uint64_t checks() const = 0;
};

}  // namespace entente::search::mac
