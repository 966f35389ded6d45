// Tasks of which no two run at once: detectable precedences, overload checking and edge finding, each in
// O(n log n) with Theta trees (Vilím 2004). A reason names one window and the tasks that must lie in it, with
// bounds as wide as the window allows (Vilím 2005).
#include "mac/propagators/pacing.hpp"
#include "mac/propagators/theta_tree.hpp"

#include <entente/detail/model/failure.hpp>

#include <ranges>

namespace entente::search::mac {
namespace {

/// A task that cannot end by another's latest start comes after it, and so after all such tasks.
class detectable_precedences final : public propagator {
public:
  detectable_precedences(const std::vector<task>& tasks, integer shortest)
      : tasks_{tasks}, shortest_{shortest} {}

  bool propagate(store& domains, reason self) override {
    tasks_.read(domains);
    if (!delay_all(domains, self)) return false;
    tasks_.mirror();
    return delay_all(domains, self);
  }

  void explain(const store& domains, index detail, lit gone, lits& out) override {
    const auto [id, starts] = tasks_.recall(domains, detail, gone);
    const auto end = tasks_[id].earliest_end();
    tasks_.say_size(domains, id, out);
    tasks_.say_starts_from(domains, id, tasks_[id].earliest, out);
    before_.clear();
    integer work = 0;
    for (const auto other : std::views::reverse(tasks_.by_earliest())) {
      if (other == id || !counts(other) || tasks_[other].latest >= end) continue;
      before_.push_back(other);
      work += tasks_[other].length;
      if (tasks_[other].earliest + work <= starts.high) continue;
      for (const auto member : before_) {
        tasks_.say_size(domains, member, out);
        tasks_.say_starts_from(domains, member, starts.high + 1 - work, out);
        tasks_.say_starts_by(domains, member, end - 1, out);
      }
      return;
    }
    fail_internally("a task was delayed without a reason");
  }

private:
  [[nodiscard]] bool counts(index id) const {
    return tasks_[id].length >= shortest_ && tasks_[id].height > 0;
  }

  bool delay_all(store& domains, reason self) {
    tree_.arrange(tasks_.by_earliest());
    const auto& waiting = tasks_.by_latest();
    auto next = waiting.begin();
    for (const auto id : tasks_.by_earliest_end()) {
      if (!counts(id)) continue;
      const auto& own = tasks_[id];
      for (; next != waiting.end() && tasks_[*next].latest < own.earliest_end(); ++next)
        if (counts(*next)) tree_.set(*next, theta_node::of(tasks_[*next].earliest, tasks_[*next].length));
      if (tree_.root().end <= own.earliest) continue;
      const auto start = tree_.root_without(id).end;
      if (start > own.earliest && !tasks_.delay(domains, id, start, tasks_.noted(self, id))) return false;
    }
    return true;
  }

  task_set tasks_;
  integer shortest_;
  theta_tree<theta_node> tree_;
  std::vector<index> before_;
};

/// The white tasks, and those with the one grey task that adds most to their work, or to their end.
struct theta_lambda_node {
  struct with_grey {
    integer amount;
    index grey = none;
  };

  theta_node white;
  with_grey work{0}, end{-saturation};

  static theta_lambda_node of(const task_bounds& own, index grey) {
    const auto alone = theta_node::of(own.earliest, own.length);
    return {grey == none ? alone : theta_node{}, {alone.work, grey}, {alone.end, grey}};
  }

  friend theta_lambda_node operator+(const theta_lambda_node& left, const theta_lambda_node& right) {
    const auto larger = [](with_grey one, with_grey other) {
      return one.amount < other.amount ? other : one;
    };
    const auto plus = [](with_grey one, integer more) { return with_grey{one.amount + more, one.grey}; };
    return {left.white + right.white,
            larger(plus(left.work, right.white.work), plus(right.work, left.white.work)),
            larger(right.end, larger(plus(left.end, right.white.work), plus(right.work, left.white.end)))};
  }
};

/// A task that does not fit into a window beside the tasks that are due there comes after them all.
class edge_finder final : public propagator {
public:
  explicit edge_finder(const std::vector<task>& tasks) : tasks_{tasks} {}

  bool propagate(store& domains, reason /*self*/) override {
    tasks_.read(domains);
    if (!find_edges(domains)) return false;
    tasks_.mirror();
    return find_edges(domains);
  }

private:
  bool find_edges(store& domains) {
    tree_.arrange(tasks_.by_earliest());
    tree_.fill([&](index id) {
      return tasks_[id].takes_room() ? theta_lambda_node::of(tasks_[id], none) : theta_lambda_node{};
    });
    for (const auto last : std::views::reverse(tasks_.by_latest_end())) {
      if (!tasks_[last].takes_room()) continue;
      const auto due = tasks_[last].latest_end();
      if (tree_.root().white.end > due) return fail_by_overload(domains, due);
      while (tree_.root().end.amount > due) {
        const auto id = tree_.root().end.grey;
        if (!put_last(domains, id, due)) return false;
        tree_.set(id, {});
      }
      // A fixed task cannot be delayed, so the cheaper rules find it if it would have to be.
      const bool is_fixed = tasks_[last].earliest == tasks_[last].latest;
      tree_.set(last, is_fixed ? theta_lambda_node{} : theta_lambda_node::of(tasks_[last], last));
    }
    return true;
  }

  /// The latest time from which the white tasks and `grey` cannot be done by `due`, and when they can.
  interval window_beyond(integer due, index grey) {
    integer work = 0;
    bool has_grey = grey == none;
    for (const auto id : std::views::reverse(tasks_.by_earliest())) {
      if (id != grey && tree_.leaf(id).white.work == 0) continue;
      has_grey = has_grey || id == grey;
      work += tasks_[id].length;
      if (has_grey && tasks_[id].earliest + work > due)
        return {tasks_[id].earliest, tasks_[id].earliest + work};
    }
    fail_internally("a window of tasks was lost");
  }

  /// Begins a reason with the white tasks that start from either time on.
  void say_white(const store& domains, integer one, integer other, integer due) {
    const auto [early, late] = std::minmax(one, other);
    reason_lits_.clear();
    for (index id = 0; id < tasks_.size(); ++id) {
      const auto& own = tasks_[id];
      if (tree_.leaf(id).white.work == 0 || own.earliest < early) continue;
      tasks_.say_size(domains, id, reason_lits_);
      tasks_.say_starts_from(domains, id, own.earliest < late ? early : late, reason_lits_);
      tasks_.say_starts_by(domains, id, due - own.length, reason_lits_);
    }
  }

  bool fail_by_overload(store& domains, integer due) {
    const auto [begin, end] = window_beyond(due, none);
    say_white(domains, begin, begin, end - 1);
    return domains.fail(reason_lits_);
  }

  bool put_last(store& domains, index id, integer due) {
    const auto start = tree_.root().white.end;
    if (!tasks_.can_start_before(domains, id, start)) return true;
    const auto [begin, end] = window_beyond(due, id);
    say_white(domains, begin, window_beyond(start - 1, none).low, end - 1);
    tasks_.say_size(domains, id, reason_lits_);
    tasks_.say_starts_from(domains, id, begin, reason_lits_);
    return tasks_.delay(domains, id, start, domains.because(reason_lits_));
  }

  task_set tasks_;
  theta_tree<theta_lambda_node> tree_;
  lits reason_lits_;
};

}  // namespace

void add_detectable_precedences(propagation_engine& engine, const std::vector<task>& tasks) {
  engine.add(std::make_unique<detectable_precedences>(tasks, 0), scope_of(tasks));
}

void add_edge_finding(propagation_engine& engine, const std::vector<task>& tasks) {
  engine.add(backing_off(in_turn(std::make_unique<detectable_precedences>(tasks, 1),
                                 std::make_unique<edge_finder>(tasks))),
             scope_of(tasks));
}

}  // namespace entente::search::mac
