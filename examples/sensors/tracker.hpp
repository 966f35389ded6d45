// Keeps three sensors on each target, from step to step. A target is an agent with three variables, which are
// its sensors in ascending order, or else three values of its own that stand for none and cost 1.
#pragma once

#include "field.hpp"

#include <entente/entente.hpp>

namespace sensors {

/// For each target.
using coverage = std::vector<std::optional<trio>>;

std::ptrdiff_t number_covered(const coverage& tracked);

struct step_result {
  /// `optimal` where no assignment covers more targets.
  entente::status status = entente::status::unknown;
  coverage tracked;
  /// Sensors that took over a target which was covered before.
  int hand_overs = 0;
  std::vector<std::string> lost_nodes;
};

class tracker {
public:
  /// The field outlives it.
  tracker(const field& watched, entente::options chosen);

  step_result advance(int step);

private:
  struct view {
    std::vector<int> sensors;
    std::optional<entente::constraint> trios;
  };

  void update_view(int id, std::vector<int> seeing);
  void update_rivals();
  [[nodiscard]] coverage coverage_in(const entente::assignment& slots) const;
  /// The last step's trios whose sensors all still see their target.
  [[nodiscard]] coverage what_still_holds() const;

  const field& field_;
  entente::solver solver_;
  std::vector<view> views_;
  /// For each two targets that one sensor sees.
  std::map<std::pair<int, int>, entente::constraint> rivalries_;
  coverage before_;
};

}  // namespace sensors
