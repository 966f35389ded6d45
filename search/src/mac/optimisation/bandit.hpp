// Shares work among alternatives by their recent reward for each check, as adaptive large-neighbourhood
// search does (Ropke and Pisinger 2006). None is ever given up, since what pays changes as the solution
// improves.
#pragma once

#include "mac/parameters.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace entente::search::mac {

template <class Arm>
class bandit {
public:
  [[nodiscard]] bool empty() const { return arms_.empty(); }
  /// Unless it is there already.
  void add(const Arm& arm) {
    if (std::ranges::find(arms_, arm, &record::arm) != arms_.end()) return;
    arms_.push_back({.arm = arm, .virtual_time = arms_.empty() ? 0 : arms_[chosen_].virtual_time});
  }

  void choose() { chosen_ = std::ranges::min_element(arms_, {}, &record::virtual_time) - arms_.begin(); }
  [[nodiscard]] Arm& chosen() { return arms_[chosen_].arm; }

  void report(double reward, double work) {
    auto& used = arms_[chosen_];
    used.reward = (TUNE(MEM, 0.99) * used.reward) + reward;
    used.work = (TUNE(MEM, 0.99) * used.work) + work;
    used.total += work;
    used.tries++;
    double top = 0;
    for (const auto& each : arms_) top = std::max(top, each.rate());
    used.virtual_time +=
        work / (top == 0 ? 1 : std::max(std::pow(used.rate() / top, TUNE(POW, 2)), TUNE(FLOOR, 0.05)));
  }

  // private:
  struct record {
    Arm arm;
    double reward = 0, work = 1;
    /// Its work over its share. The one with the least is next.
    double virtual_time = 0;
    double total = 0;
    int tries = 0;

    [[nodiscard]] double rate() const { return reward / work; }
  };

  std::vector<record> arms_;
  std::size_t chosen_ = 0;
};

}  // namespace entente::search::mac
