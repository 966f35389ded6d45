// Time as whole ticks from the plan's origin. A tick is a slot, or the part of one on which pinned times fall
// too, and repeats after a change of the clocks. A meeting's start stands for all of its repeats.
#pragma once

#include "plan.hpp"

namespace meetings {

using entente::domain;
using entente::integer;

class time_grid {
public:
  explicit time_grid(const plan& wanted);

  [[nodiscard]] std::int64_t tick() const { return tick_; }
  /// Rounded up, which loses nothing, as every meeting starts at a tick.
  [[nodiscard]] integer ticks_for(int minutes) const { return ((minutes * minute) + tick_ - 1) / tick_; }
  [[nodiscard]] integer length_of(std::size_t id) const { return ticks_for(plan_.meetings[id].minutes); }

  /// What its pin, or its way to repeat, leaves of the slots.
  [[nodiscard]] const domain& starts_of(std::size_t id) const { return starts_[id]; }
  /// The start, and those of its repeats.
  [[nodiscard]] std::vector<integer> instances_of(std::size_t id, integer start) const;
  [[nodiscard]] std::vector<period> times_of(std::size_t id, integer start) const;
  /// The starts at which it begins with one of these times.
  [[nodiscard]] domain starts_at(std::size_t id, const std::vector<period>& times) const;
  /// Those at which each instance lies within one of the periods, and those at which none overlaps any.
  [[nodiscard]] domain starts_within(std::size_t id, const std::vector<period>& open) const;
  [[nodiscard]] domain starts_outside(std::size_t id, const std::vector<period>& taken) const;

  /// A start after all real ones, at which an instance that is not held is in nobody's way.
  [[nodiscard]] integer parking(std::size_t id, std::size_t instance) const {
    return parking_[id] + (static_cast<integer>(instance) * stride_of(id));
  }

private:
  [[nodiscard]] integer stride_of(std::size_t id) const {
    return length_of(id) + ticks_for(plan_.longest_journey());
  }
  [[nodiscard]] domain starts_with_all_in(std::size_t id, const domain& ticks) const;

  const plan& plan_;
  std::int64_t tick_;
  integer horizon_ = 0;
  std::vector<domain> starts_;
  /// For each repeating meeting, by its start.
  std::vector<std::map<integer, std::vector<integer>>> instances_;
  std::vector<integer> parking_;
};

}  // namespace meetings
