// The rules of each round of `neighbourhood_search`.
#pragma once

#include <entente/detail/search/costs/neighbourhood_search.hpp>
#include <entente/detail/search/thermostat.hpp>

#include <random>

namespace entente::search::costs {

class round_schedule : private thermostat {
public:
  /// `typical_cost` is the range of a typical function.
  round_schedule(double typical_cost, std::uint64_t seed);

  /// Given the moves of the last round.
  round_rules next(round_moves last, bool has_solution);
  using thermostat::end_within;
  using thermostat::is_between_cycles;

private:
  std::minstd_rand random_;
  bool had_solution_ = false;
};

}  // namespace entente::search::costs
