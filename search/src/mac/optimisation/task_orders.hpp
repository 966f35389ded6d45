// The order of the tasks in a schedule. A neighbourhood that keeps this, and not their times, lets all tasks
// move up when one makes room (partial-order schedules; Godard, Laborie and Nuijten 2005).
#pragma once

#include "mac/optimisation/neighbourhoods.hpp"

namespace entente::search::mac {

class task_orders {
public:
  task_orders(const block& local, const learning_search& search);

  [[nodiscard]] bool empty() const { return choices_.empty() && resources_.empty(); }
  /// Whether it is the start or the end of a task.
  [[nodiscard]] bool is_time(var x) const { return is_time_[x]; }

  /// On the present level, the tasks that are not free keep the order that they have in `values`. The caller
  /// takes back the precedences that this adds.
  void keep(const neighbourhoods& chosen, std::span<const integer> values, learning_search& search);
  /// Adds the literals of the orders that hold in `values`.
  void say_same(std::span<const integer> values, const store& domains, lits& out) const;

private:
  /// Where the condition holds, one task comes before the other.
  struct choice {
    var one, other;
    lit condition;
  };
  struct task {
    view start, length;
  };

  void add_resource(term starts, term lengths, const learning_search& search);
  void chain(const std::vector<task>& tasks, const neighbourhoods& chosen, std::span<const integer> values,
             learning_search& search);

  std::vector<choice> choices_;
  std::vector<std::vector<task>> resources_;
  std::vector<bool> is_time_;
};

}  // namespace entente::search::mac
