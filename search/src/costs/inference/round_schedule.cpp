#include <entente/detail/search/costs/round_schedule.hpp>

#include "tuning.hpp"

#include <utility>

namespace entente::search::costs {

round_schedule::round_schedule(double typical_cost, std::uint64_t seed)
    : thermostat{tuning::annealing, typical_cost, seed % 2 == 0}, random_{static_cast<std::uint32_t>(seed)} {}

round_rules round_schedule::next(round_moves last, bool has_solution) {
  if (has_solution != std::exchange(had_solution_, has_solution)) reheat();
  return {.candidates = tuning::candidates[random_() % tuning::candidates.size()],
          .cells = tuning::cells_of_round,
          .heat = static_cast<std::uint32_t>(thermostat::next(last.free, last.uphill, has_solution)),
          .seeks_solution = !has_solution};
}

}  // namespace entente::search::costs
