// The kernel of lazy clause generation (Ohrimenko, Stuckey and Codish 2009): propagate, and learn from each
// conflict. Whoever uses it makes the decisions, and says which levels hold assumptions.
#pragma once

#include "mac/compile/translation.hpp"
#include "mac/core/analysis.hpp"
#include "mac/search/brancher.hpp"
#include "mac/search/ordered_brancher.hpp"
#include "mac/search/reduction.hpp"
#include "mac/search/restarts.hpp"

namespace entente::search::mac {

enum class situation {
  /// At a fixed point, and ready for a decision.
  open,
  /// The assumptions cannot all hold. `analyser` has taken up the conflict.
  exhausted,
  paused
};

class learning_search {
public:
  learning_search(const settings& chosen, const search_parameters& tuning)
      : settings_{chosen}, tuning_{tuning} {}
  learning_search(const learning_search&) = delete;
  learning_search& operator=(const learning_search&) = delete;
  ~learning_search() = default;

  propagation_engine engine;
  translation made;
  analysis analyser{engine};
  /// Received nogoods are safe from reduction within their epoch.
  index epoch = 0;
  /// While it is set, the short nogoods that are learned are also added here.
  std::vector<lits>* short_nogoods = nullptr;

  /// Returns false if the solve was halted meanwhile. Where `made.impossible`, nothing else may be called.
  bool set_up(const block& local, total_is total);

  [[nodiscard]] store& domains() { return engine.domains; }
  [[nodiscard]] const store& domains() const { return engine.domains; }
  [[nodiscard]] brancher& branching() { return *brancher_; }
  [[nodiscard]] index level() const { return engine.domains.level(); }
  [[nodiscard]] std::uint64_t conflicts() const { return conflicts_; }
  /// Of the recent nogoods.
  [[nodiscard]] double typical_lbd() const { return typical_lbd_; }

  /// Propagates and learns until `engine.checks` reaches `limit`. The levels up to `assumed` are not
  /// analysed, and no backjump goes below `floor`.
  situation settle(std::uint64_t limit, index assumed = 0, index floor = 0);
  void undo_to(index depth);

  /// The literal to deny next, or nothing at a solution. It is by `settings::order` in that one's turn.
  std::optional<lit> next_decision();
  /// Nothing but `next_decision` may steer the search.
  [[nodiscard]] bool is_bound_to_order() const { return engine.checks < order_alone_until_; }

  /// In an optimisation.
  void count_solution() {
    if (++solutions_ == parameters::solutions_for_an_order_alone) order_alone_until_ = 0;
  }

  // A conflict in these comes out in the next `settle`.
  void decide(lit denied);
  /// On the present level.
  void assume(lit known, index id = 0) {
    note(is_consistent_ && engine.domains.impose(known, {cause::decision, id}));
  }
  void assume_at_most(var x, integer sign, integer bound, index id = 0);
  void assume_value(var x, integer number);
  void add_nogood(lits together, index lbd, index safe_until = 0);
  void note(bool is_consistent) { is_consistent_ = is_consistent_ && is_consistent; }
  [[nodiscard]] bool is_consistent() const { return is_consistent_; }

  /// At a fixed point on the root level. The search then passes over all that is fixed there.
  void focus();
  /// On level 0, once in a while.
  void focus_if_due();

  [[nodiscard]] bool is_restart_due() const { return restarts_.is_due(conflicts_); }
  [[nodiscard]] std::uint64_t restarts() const { return restarts_.count(); }
  void restart(index depth);
  void set_restart_unit(std::uint64_t conflicts) { restarts_.set_unit(conflicts); }
  /// On level 0, before a new context.
  void rewind_modes();

private:
  bool learn(index assumed, index floor);

  settings settings_;
  search_parameters tuning_;
  std::unique_ptr<brancher> brancher_;
  std::optional<ordered_brancher> ordered_;
  std::uint64_t order_alone_until_ = 0, solutions_ = 0;
  bool is_consistent_ = true;
  double typical_lbd_ = 1;
  std::uint64_t conflicts_ = 0, next_focus_ = 0;
  luby_restarts restarts_{tuning_.restart_unit};
  mode_rotation modes_{tuning_.rotates_modes ? settings_.variation : 0};
  reduction_schedule reductions_{tuning_, settings_.memory_budget};
};

}  // namespace entente::search::mac
