// An application's own way of solving a block.
#pragma once

#include <entente/model/problem.hpp>

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace entente {

/// One agent's variables under the other agents' present values. Values are given as codes, and an integer
/// is its own code.
class block_view {
public:
  block_view() = default;
  block_view(const block_view&) = delete;
  block_view& operator=(const block_view&) = delete;
  virtual ~block_view() = default;

  [[nodiscard]] virtual std::size_t size() const = 0;
  [[nodiscard]] virtual const domain& codes(std::size_t place) const = 0;
  /// Given codes for the first few variables, tests the constraints and nogoods whose last variable is the
  /// last of those.
  virtual bool admits(std::span<const integer> first_codes) = 0;
  /// The solve is over, and the search should return at once. What it returns is then ignored.
  [[nodiscard]] virtual bool is_stopped() const = 0;
};

/// Returns a code for each variable, which is checked, or else nothing, which is believed to mean that there
/// is no solution. Several threads may call it at once, each with a view of its own.
using custom_search = std::function<std::optional<std::vector<integer>>(block_view&)>;

}  // namespace entente
