// The temperature of an annealing search, in cycles that grow longer, since the time that is left is not
// known. Costs have no known scale, so the schedule is set in the share of moves that go uphill, and the
// temperature follows that by feedback (Lam and Delosme, 1988).
#pragma once

#include <cstdint>

namespace entente::search {

/// A temperature is given as heat: it doubles with each 32, and is one at 256. Zero is no noise at all.
class thermostat {
public:
  struct profile {
    /// Rounds. Each cycle is half as long again as the one before.
    std::uint64_t first_cycle;
    /// The share of moves that go uphill as a cycle begins and ends. Hot cycles find other valleys, and the
    /// warm ones between them search around the best solution.
    double hot_uphill, warm_uphill, last_uphill;
    double heat_step, least_heat, most_heat;
  };

  /// The first temperature is guessed from `typical_cost`.
  thermostat(const profile& chosen, double typical_cost, bool begins_hot);
  static double temperature_of(double heat);

  /// The next round's heat, given how many of the last one's moves went uphill. Without `remembers`, the next
  /// cycle goes on from the heat that this one ends with.
  double next(std::uint64_t moves, std::uint64_t uphill, bool remembers = true);
  /// Back to the heat that cycles begin with.
  void reheat() { heat_ = first_heat_; }
  /// Between cycles: so many rounds are left. If they are few, the next cycle takes just those.
  void end_within(std::uint64_t rounds);
  /// The next round begins a cycle.
  [[nodiscard]] bool is_between_cycles() const { return round_ == 0; }

private:
  [[nodiscard]] double wanted_uphill() const;

  profile tuning_;
  double first_heat_;
  double heat_ = first_heat_;
  std::uint64_t round_ = 0, length_;
  bool is_hot_;
};

}  // namespace entente::search
