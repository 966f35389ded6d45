// What the methods that take turns on one optimisation have in common. Each has an engine of its own, made by
// the same translation, so they agree on its variables and literals.
#pragma once

#include "mac/search/learning_search.hpp"

namespace entente::search::mac {

/// An identity that nonnegative multiples of linear constraints give: `scale * total` is at least `sum`, plus
/// each row's slack times its multiplier.
struct reduced_costs {
  struct priced_row {
    /// At most 0. Its negation is the slack.
    form sum;
    integer multiplier = 0;
  };

  integer scale = 1;
  form sum;
  std::vector<priced_row> rows;
  /// It is worth adding once the limit is this low, as its bound then closes a good part of the gap.
  double useful_below = 0;
};

/// What is known of the optimum.
class blackboard {
public:
  /// The best solution, for each variable of the translation. Empty while there is none.
  std::vector<integer> values;
  integer best = unbounded;
  /// Only solutions that cost at most this are wanted. It is below `best`, and never rises.
  integer limit = unbounded - 1;
  /// No solution costs less. It is at most one above the limit.
  integer bound = -unbounded;
  cost_lattice lattice;

  /// For the block's own variables, values to work from. They need not be a solution.
  std::vector<integer> suggestion;
  std::uint64_t suggestions = 0;
  std::optional<reduced_costs> relaxed;

  [[nodiscard]] bool has_solution() const { return !values.empty(); }
  [[nodiscard]] bool is_closed() const { return bound > limit; }
  /// The relaxation, if it is worth adding.
  [[nodiscard]] const reduced_costs* useful_relaxation() const {
    return relaxed && static_cast<double>(limit) < relaxed->useful_below ? &*relaxed : nullptr;
  }
  void prove(integer least) {
    bound = std::max(bound, std::min(lattice.round_down(least - 1) + lattice.step, limit + 1));
  }
  /// All variables are fixed.
  void offer(const learning_search& solved);

  /// A nogood that holds within the limit. The oldest are dropped.
  void post(const void* author, lits together);
  /// Visits the nogoods that others have posted since `seen`, which is the reader's own and 0 at first.
  template <class Visit>
  void read(const void* reader, std::uint64_t& seen, Visit visit) const {
    for (seen = std::max(seen, dropped_); seen < dropped_ + nogoods_.size(); ++seen)
      if (const auto& [author, together] = nogoods_[seen - dropped_]; author != reader) visit(together);
  }

private:
  std::deque<std::pair<const void*, lits>> nogoods_;
  std::uint64_t dropped_ = 0;
};

class worker {
public:
  worker() = default;
  worker(const worker&) = delete;
  worker& operator=(const worker&) = delete;
  virtual ~worker() = default;

  /// Works for about `effort` checks. Returns false if it has nothing more to give.
  virtual bool resume(std::uint64_t effort, blackboard& known) = 0;
  [[nodiscard]] virtual std::uint64_t work() const = 0;
};

inline var total_of(const learning_search& search) { return search.made.views.back().x; }

/// For each variable of the translation.
std::vector<integer> values_of(const learning_search& solved);

/// Adds the identity to an engine on level 0, with a variable for each slack. Returns its right side, or
/// nothing if that could overflow on this engine's domains.
std::optional<form> add_reduced_costs(const reduced_costs& relaxed, learning_search& search);

/// Keeps the root of a complete search up to date with the blackboard, and passes on what it learns.
class subscription {
public:
  explicit subscription(learning_search& search) : search_{search} { search.short_nogoods = &learned_; }

  bool wants_reduced_costs = true;

  /// Whether there is news that is worth a restart.
  [[nodiscard]] bool is_behind(const blackboard& known) const;
  /// On level 0. The reduced costs' sum is returned once, when they are added.
  std::optional<form> catch_up(blackboard& known);
  void publish(blackboard& known);

private:
  learning_search& search_;
  std::vector<lits> learned_;
  integer limit_ = unbounded - 1, best_ = unbounded;
  std::uint64_t nogoods_ = 0, suggestions_ = 0;
  bool is_relaxed_ = false;
};

}  // namespace entente::search::mac
