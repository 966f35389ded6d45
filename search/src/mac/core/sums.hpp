// Bounds propagation on sums, by counters (Harvey and Schimpf 2002). Each sum keeps its slack up to date as
// bounds move, and runs only when that is below the range of a term. Its terms are sorted by range, so a run
// stops at the first that is too narrow, and a long sum with slack costs no more for each change than a short
// one.
//
// A reason is lifted (Feydy and Stuckey 2009): it names the weakest bounds that still imply the change, so
// the nogoods made from it hold more often.
#pragma once

#include "mac/core/store.hpp"

#include <array>
#include <deque>

namespace entente::search::mac {

struct weighted {
  integer weight;
  var x;

  friend auto operator<=>(const weighted& left, const weighted& right) = default;
};

/// Where the condition holds, the sum of the terms is at most the bound. Each variable occurs once.
struct inequality {
  std::vector<weighted> terms;
  integer bound = 0;
  lit condition = always;
};

class sums {
public:
  enum class length : std::uint8_t { is_short, is_long };

  /// On level 0.
  void add(const inequality& row, const store& domains);
  [[nodiscard]] index count() const { return static_cast<index>(rows_.size()); }
  [[nodiscard]] inequality operator[](index id) const;
  [[nodiscard]] std::size_t degree(var x) const;
  [[nodiscard]] std::size_t size_of(index id) const { return rows_[id].open_end - rows_[id].first; }

  /// Takes note of the change at this position of the trail.
  void notify(var x, std::size_t position, const store& domains, std::uint64_t& checks) {
    if (x < uses_.size() && uses_[x].is_used) update(x, position, domains, checks);
  }
  [[nodiscard]] bool has_work(length of) const { return !queue_of(of).empty(); }
  bool propagate_next(length of, store& domains, std::uint64_t& checks);
  /// After the trail was cut back to a fixed point.
  void after_undo(const store& domains);

  /// Sets aside the terms that are fixed, and sorts the others by their present ranges. At a fixed point on
  /// the root level. It lasts until that level is undone.
  void focus(const store& domains, std::uint64_t& checks);

  [[nodiscard]] bool is_focused() const { return saved_.level > 0; }

  /// The reason for the change at this position of the trail.
  void explain(const store& domains, reason why, lit gone, std::size_t position, lits& out);
  /// One reason for all the changes that a run of the sum has just made.
  void explain_run(const store& domains, index id, lits& out) const;
  /// If the sum moved this bound one for one with another, gives that one's slot, and adds the other literals
  /// that the link rests on.
  slot_id driving_bound(const store& domains, const change& moved, lits& out) const;

private:
  /// Twice a variable for the variable itself, and one more for its negation. So all weights are positive.
  using signed_var = index;

  struct term {
    integer weight;
    /// At least the weight times the variable's range.
    integer range;
    /// Its lower bound when that was taken, which holds on the root level.
    integer floor;
    signed_var item;
  };
  struct row {
    /// The bound less the least that the terms can add up to.
    integer slack;
    integer widest;
    lit condition;
    /// The terms from `open_end` on are fixed.
    index first, open_end, end;
    bool queued = false;
    integer bound;
    /// The slack when the ranges were taken.
    integer root_slack;
    /// The slack at which it last moved very many bounds, or 0.
    integer flooded_at = 0;
  };
  struct occurrence {
    integer weight;
    index id;
  };
  struct use {
    bool is_used = false;
    std::array<std::vector<occurrence>, 2> as_term;
    std::vector<index> as_condition;
  };
  struct earlier_bound {
    integer least;
    signed_var item;
    index position;
  };
  struct unfocused {
    std::vector<row> rows;
    std::vector<term> terms;
    index level = 0;
  };

  [[nodiscard]] const std::deque<index>& queue_of(length of) const {
    return queues_[static_cast<std::size_t>(of)];
  }
  use& track(var x, const store& domains);
  void update(var x, std::size_t position, const store& domains, std::uint64_t& checks);
  void schedule_if_tight(index id, const store& domains);
  void sort_terms(row& sum, bool keeps_front);
  void unfocus();

  std::vector<row> rows_;
  std::vector<term> terms_;
  std::vector<index> long_rows_;
  std::vector<use> uses_;
  /// For each signed variable, the lower bound that the slacks count with.
  std::vector<integer> least_;
  std::vector<earlier_bound> history_;
  std::array<std::deque<index>, 2> queues_;
  /// The long rows as they were before a focus above level 0.
  unfocused saved_;
  /// The terms of a reason, with their bounds.
  std::vector<std::pair<const term*, integer>> risen_;
};

}  // namespace entente::search::mac
