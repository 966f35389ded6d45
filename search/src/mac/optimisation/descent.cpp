// Branch and bound, guided by the best solution (Demirović, Chu and Stuckey 2018). Each new limit on the cost
// is put on the root, so that no nogood has to mention it or what follows from it.
#include "mac/optimisation/parameters.hpp"
#include "mac/optimisation/workers.hpp"
#include "mac/search/objective_probing.hpp"

namespace entente::search::mac {
namespace {

class descent final : public worker {
public:
  explicit descent(std::unique_ptr<learning_search> search) : search_{std::move(search)} {}

  bool resume(std::uint64_t effort, blackboard& known) override {
    const auto limit = work() + effort;
    // Their long sum would spoil the reasons of a search that is learning well.
    news_.wants_reduced_costs = search_->typical_lbd() > parameters::hopeful_lbd;
    if (news_.is_behind(known)) start_over(known);
    for (auto now = search_->settle(limit); now != situation::paused; now = search_->settle(limit)) {
      if (now == situation::exhausted) known.prove(unbounded);
      if (now == situation::open && search_->level() == 0)
        known.prove(search_->domains().min(total_of(*search_)));
      if (known.is_closed() || !advance(known)) break;
    }
    news_.publish(known);
    return true;
  }

  [[nodiscard]] std::uint64_t work() const override { return search_->engine.checks; }

private:
  void start_over(blackboard& known) {
    search_->undo_to(0);
    if (known.has_solution()) search_->set_restart_unit(parameters::restart_unit_of_proofs);
    news_.catch_up(known);
    probing_.after_new_context(search_->conflicts());
  }

  std::optional<lit> probe() {
    if (search_->level() > 0) return {};
    search_->focus_if_due();
    if (search_->is_bound_to_order()) return {};
    return probing_.probe(search_->domains(), total_of(*search_), search_->conflicts());
  }

  /// Returns false at a solution.
  bool advance(blackboard& known) {
    if (search_->is_restart_due()) {
      search_->restart(0);
      news_.catch_up(known);
    } else if (const auto guess = probe()) {
      search_->decide(*guess);
    } else if (const auto next = search_->next_decision()) {
      search_->decide(*next);
    } else {
      known.offer(*search_);
      search_->count_solution();
      probing_.after_solution(known.best, search_->conflicts());
      return false;
    }
    return true;
  }

  std::unique_ptr<learning_search> search_;
  subscription news_{*search_};
  objective_probing probing_;
};

}  // namespace

std::unique_ptr<worker> make_descent(std::unique_ptr<learning_search> search) {
  return std::make_unique<descent>(std::move(search));
}

}  // namespace entente::search::mac
