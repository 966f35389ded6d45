#pragma once

#include "mac/compile/builder.hpp"

#include <entente/detail/search/strategy.hpp>

#include <optional>

namespace entente::search::mac {

/// The total cost is `origin` plus a multiple of `step`.
struct cost_lattice {
  integer origin = 0, step = 1;

  /// The highest cost that is at most this.
  [[nodiscard]] integer round_down(integer cost) const {
    return cost - ((((cost - origin) % step) + step) % step);
  }
};

struct translation {
  /// For each of the block's variables, those for costs included.
  std::vector<view> views;
  /// For each of the engine's variables, the value to try first.
  std::vector<integer> preferred;
  /// Each of the block's costs, and their total with its defined variables expanded.
  std::vector<form> costs;
  form objective;
  cost_lattice lattice;
  /// About what it took, in checks.
  std::uint64_t work = 0;
  /// The block has no solution in any context, and the engine is unfinished.
  bool impossible = false;
};

/// How the variable for the total cost is tied to the costs. Where it is only ever bounded from above, and
/// takes its least value, it need not hear of the costs' upper bounds.
enum class total_is : std::uint8_t { the_sum, at_least_the_sum };

/// Fills and seals the engine. Returns nothing if the solve was halted meanwhile.
std::optional<translation> translate(const block& local, propagation_engine& engine, const settings& chosen,
                                     total_is total = total_is::the_sum);

}  // namespace entente::search::mac
