// The propagation engine: it runs nogoods, precedences, arcs, sums and propagators to a fixed point. Cheap
// ones go first (Schulte and Stuckey 2008), so that a costly one sees all of their removals in one run, or
// need not run. A propagator may put off giving a reason until conflict analysis asks, which for most
// removals is never.
#pragma once

#include "mac/core/arcs.hpp"
#include "mac/core/nogood_store.hpp"
#include "mac/core/precedences.hpp"
#include "mac/core/store.hpp"
#include "mac/core/sums.hpp"

#include <deque>
#include <memory>

namespace entente::search::mac {

/// It runs again after its own changes, and must fail on any full assignment that breaks its constraint.
class propagator {
public:
  propagator() = default;
  propagator(const propagator&) = delete;
  propagator& operator=(const propagator&) = delete;
  virtual ~propagator() = default;

  /// `self` is the reason to give for changes that `explain` will account for; its detail is free to use.
  virtual bool propagate(store& domains, reason self) = 0;
  /// Adds literals that imply `gone`. The domains are as they were just before that change.
  virtual void explain(const store& domains, index detail, lit gone, lits& out);
  /// Others enforce its constraint, so it need not run.
  [[nodiscard]] virtual bool only_strengthens() const { return false; }

  /// Checks beyond reading its variables, which the engine takes over.
  std::uint64_t further_checks = 0;
};

enum class fixpoint { reached, conflict, interrupted };

class propagation_engine {
public:
  store domains;
  arcs pairs;
  precedences links;
  sums rows;
  nogood_store nogoods;
  /// One check is an arc revised in one word, a nogood read, or a variable read by a propagator.
  std::uint64_t checks = 0;
  /// Whether the propagators that only strengthen run above level 0.
  bool strengthens = true;

  /// The propagator wakes when one of `slots` changes.
  void add(std::unique_ptr<propagator> filter, const std::vector<slot_id>& slots);
  void add(std::unique_ptr<propagator> filter, const std::vector<view>& scope);
  void add(const inequality& row);
  /// Takes back the precedences that were added last.
  void keep_links(index count);
  /// Ends the adding of arcs. Variables and other constraints may follow, on level 0.
  void seal();

  /// Stops once `checks` reaches `limit`, and can then be called again. A level that the search comes back to
  /// must have been left at a fixed point.
  fixpoint propagate(std::uint64_t limit);
  void undo_to(index level);
  void explain(reason why, lit gone, lits& out);
  /// The reason for the change at a position of the trail, if that is cheap to give without undoing.
  bool explain_in_place(index position, lit gone, lits& out);

  [[nodiscard]] std::size_t degree(var x) const;

private:
  struct propagator_entry {
    std::unique_ptr<propagator> filter;
    index cost = 0;
    bool only_strengthens = false;
    bool queued = false;
  };

  void explain_at(reason why, lit gone, std::size_t position, lits& out);
  [[nodiscard]] bool is_idle() const;
  void make_room();
  bool notify(std::size_t position);
  void schedule(index id);
  void schedule_arcs(var x);
  var take_smallest();
  bool step();
  bool refute_creeping_cycle();

  std::vector<propagator_entry> propagators_;
  std::vector<std::vector<index>> woken_by_;
  std::deque<index> cheap_queue_;
  std::deque<index> costly_queue_;
  std::vector<var> changed_;
  std::vector<std::uint8_t> is_changed_;
  std::size_t notified_ = 0;
  /// Of `links`.
  index enforced_ = 0;
};

}  // namespace entente::search::mac
