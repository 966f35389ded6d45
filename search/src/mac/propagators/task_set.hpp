// Tasks as the scheduling propagators see them: at their least lengths and heights, and in a time that runs
// forward or backward, so that the code that delays a task also serves to bring one forward.
#pragma once

#include "mac/propagators/globals.hpp"

#include <array>

namespace entente::search::mac {

struct task_bounds {
  /// Of the start.
  integer earliest = 0, latest = 0;
  integer length = 0;
  integer height = 0;

  [[nodiscard]] integer earliest_end() const { return earliest + length; }
  [[nodiscard]] integer latest_end() const { return latest + length; }
  [[nodiscard]] bool takes_room() const { return length > 0 && height > 0; }
  /// Whether the time is in its compulsory part, which it occupies wherever it starts.
  [[nodiscard]] bool occupies(integer time) const { return latest <= time && time < earliest_end(); }
  [[nodiscard]] bool has_compulsory_part() const { return height > 0 && latest < earliest_end(); }
};

class task_set {
public:
  explicit task_set(std::vector<task> tasks) : tasks_{std::move(tasks)}, bounds_(tasks_.size()) {}

  /// Takes the bounds from the domains, with time running forward.
  void read(const store& domains);
  /// Turns time round.
  void mirror();

  [[nodiscard]] index size() const { return static_cast<index>(tasks_.size()); }
  [[nodiscard]] const task_bounds& operator[](index id) const { return bounds_[id]; }
  [[nodiscard]] const task& variables_of(index id) const { return tasks_[id]; }

  // All tasks, ascending.
  const std::vector<index>& by_earliest();
  const std::vector<index>& by_latest();
  const std::vector<index>& by_earliest_end();
  const std::vector<index>& by_latest_end();

  // These add the literals that say so. Those on the start hold for a task of the length that was read.
  void say_size(const store& domains, index id, lits& out) const;
  void say_starts_from(const store& domains, index id, integer time, lits& out) const;
  void say_starts_by(const store& domains, index id, integer time, lits& out) const;

  /// Makes the task start at that time or later.
  bool delay(store& domains, index id, integer time, reason why) const;
  /// Whether that would change anything now.
  [[nodiscard]] bool can_start_before(const store& domains, index id, integer time) const;

  /// The reason for a delay that is explained later.
  [[nodiscard]] reason noted(reason self, index id) const {
    return {self.kind, self.id, (2 * id) + (is_mirrored_ ? 1 : 0)};
  }
  struct past_delay {
    index id;
    /// The starts that need to be ruled out.
    interval starts;
  };
  /// Reads the domains in the direction of that delay.
  past_delay recall(const store& domains, index detail, lit gone);

private:
  template <class Key>
  const std::vector<index>& sorted(std::size_t which, Key key);

  std::vector<task> tasks_;
  std::vector<task_bounds> bounds_;
  bool is_mirrored_ = false;
  /// As they were last asked for, which is nearly right.
  std::array<std::vector<index>, 8> orders_;
};

/// All variables of the tasks, and the limit.
std::vector<view> scope_of(const std::vector<task>& tasks, view limit = {});

std::unique_ptr<propagator> make_timetable(const std::vector<task>& tasks, view limit);

}  // namespace entente::search::mac
