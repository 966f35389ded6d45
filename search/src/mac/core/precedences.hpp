// Sums of two bounds variables with unit weights, such as "this task ends before that one starts". Schedules
// consist mostly of these, so they act as soon as a bound moves, without a queue of their own: the trail
// drives the Bellman-Ford algorithm on their graph (Feydy, Schutt and Stuckey 2008).
#pragma once

#include "mac/core/store.hpp"

namespace entente::search::mac {

/// Where the condition holds, the two slots add up to at most the bound.
struct precedence {
  slot_id one, other;
  integer bound;
  lit condition = always;
};

class precedences {
public:
  /// It acts once `enforce` is called, or a bound moves.
  void add(const precedence& link, const store& domains);
  /// Takes back those that were added last.
  void truncate(index kept);
  [[nodiscard]] std::span<const precedence> all() const { return links_; }
  [[nodiscard]] std::size_t degree(slot_id slot) const {
    return slot < from_.size() ? from_[slot].size() + under_[slot].size() : 0;
  }

  bool enforce(index id, store& domains) const;
  bool propagate(slot_id slot, store& domains, std::uint64_t& checks) const {
    return degree(slot) == 0 || visit(slot, domains, checks);
  }

  /// The reason for the change at this position of the trail.
  void explain(const store& domains, reason why, lit gone, std::size_t position, lits& out) const;
  /// The slot whose bound moved this one. It adds the condition.
  slot_id driving_bound(const change& moved, lits& out) const;

private:
  struct edge {
    integer bound;
    slot_id other;
    index id;
    lit condition;
  };

  bool visit(slot_id slot, store& domains, std::uint64_t& checks) const;

  std::vector<precedence> links_;
  /// For each slot, the links that it is a side of, and those that it is the condition of.
  std::vector<std::vector<edge>> from_;
  std::vector<std::vector<index>> under_;
};

}  // namespace entente::search::mac
