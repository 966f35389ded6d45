// Shares work among alternatives by their recent reward for each check, as adaptive large-neighbourhood
// search does (Ropke and Pisinger 2006). None is ever given up, since what pays changes as the solution
// improves.
#pragma once

#include "mac/optimisation/parameters.hpp"

#include <algorithm>
#include <vector>

namespace entente::search::mac {

template <class Arm>
class bandit {
public:
  [[nodiscard]] bool empty() const { return arms_.empty(); }
  [[nodiscard]] std::vector<Arm> arms() const { return arms_; }
  /// Unless it is there already.
  void add(const Arm& arm) {
    if (std::ranges::find(arms_, arm) != arms_.end()) return;
    arms_.push_back(arm);
    records_.push_back({.virtual_time = records_.empty() ? 0 : records_[chosen_].virtual_time});
  }

  const Arm& choose() {
    chosen_ = std::ranges::min_element(records_, {}, &record::virtual_time) - records_.begin();
    return chosen();
  }
  [[nodiscard]] Arm& chosen() { return arms_[chosen_]; }

  void report(double reward, std::uint64_t work) {
    auto& used = records_[chosen_];
    used.reward = (parameters::bandit_memory * used.reward) + reward;
    used.work = (parameters::bandit_memory * used.work) + static_cast<double>(work);
    const auto top = std::ranges::max(records_, {}, &record::rate).rate();
    const auto share = top == 0 ? 1 : std::max(used.rate() / top, parameters::least_share_of_arm);
    used.virtual_time += static_cast<double>(work) / share;
  }

private:
  struct record {
    double reward = 0, work = 1;
    /// Its work over its share. The one with the least is next.
    double virtual_time = 0;

    [[nodiscard]] double rate() const { return reward / work; }
  };

  std::vector<Arm> arms_;
  std::vector<record> records_;
  std::size_t chosen_ = 0;
};

}  // namespace entente::search::mac
