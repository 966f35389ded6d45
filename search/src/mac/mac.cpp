// Maintaining arc consistency (MAC; Sabin and Freuder 1994) with lazy clause generation, for a block under
// other agents' values. Every removal has a reason, so each conflict yields a nogood, which keeps the search
// from failing the same way again. This file chooses the next step from each fixed point.
//
// To list solutions, the decisions down to a floor are flipped in order and never jumped over (Gebser,
// Kaufmann and Schaub 2009). That needs no nogood for each solution. Above the floor the search runs as
// usual.
#include "mac/mac.hpp"

#include "mac/search/assumptions.hpp"
#include "mac/search/breakout.hpp"
#include "mac/search/learning_search.hpp"
#include "mac/search/objective_probing.hpp"
#include "mac/search/value_ordering.hpp"

namespace entente::search {
namespace mac {
namespace {

constexpr index context_level = 1;

class mac_strategy final : public strategy {
public:
  mac_strategy(std::shared_ptr<const block> local, const settings& chosen, const search_parameters& tuning)
      : block_{std::move(local)}, settings_{chosen}, tuning_{tuning} {
    if (chosen.rivals > 0) search_.short_nogoods = &short_nogoods_;
  }

  void assume(const context& given) override {
    if (!same_foreign_values(*block_, given, context_)) ++search_.epoch;
    context_ = given;
    lower_bound_.reset();
    begins_anew_ = true;
    skips_ = false;
  }

  void prefer(std::span<const integer> own_values) override {
    preferred_.assign(own_values.begin(), own_values.end());
  }

  std::vector<hint> consult(std::span<const hint> heard) override {
    if (!is_set_up_ || refuted_) return {};
    assume({});
    start_over();
    is_advised_ = !heard.empty();
    for (const auto& told : heard) {
      own_value_ordering().heed(told);
      search_.branching().favour(views_[told.variable].x, value_ordering::urgency_of(told));
    }
    return own_value_ordering().advise(engine_.checks);
  }

  [[nodiscard]] bool keeps_nogoods() const override { return true; }
  void learn(const nogood& conflict) override { received_.push_back(conflict); }
  std::vector<nogood> take_shareable_nogoods() override {
    std::vector<nogood> shared;
    if (short_nogoods_.empty()) return shared;
    if (!exporter_) exporter_.emplace(*block_, views_, engine_.domains);
    for (const auto& together : std::exchange(short_nogoods_, {}))
      if (auto conflict = exporter_->nogood_of(together)) shared.push_back(std::move(*conflict));
    return shared;
  }
  void skip() override { skips_ = true; }
  [[nodiscard]] std::span<const integer> solution() const override { return solution_; }
  [[nodiscard]] const nogood& conflict() const override { return conflict_; }
  [[nodiscard]] std::optional<integer> lower_bound() const override { return lower_bound_; }
  [[nodiscard]] std::uint64_t checks() const override { return engine_.checks; }

  outcome resume(std::uint64_t effort) override {
    if (!is_set_up_ && !search_.set_up(*block_, total_is::the_sum)) return outcome::paused;
    is_set_up_ = true;
    if (search_.made.impossible) {
      refuted_ = true;
      return outcome::refuted;
    }
    if (std::exchange(begins_anew_, false)) start_over();
    if (std::exchange(skips_, false) && !refuted_) flip_decision();
    const auto limit = engine_.checks + std::clamp<std::uint64_t>(effort, 1, UINT64_MAX / 2);
    while (!refuted_) {
      const auto now = search_.settle(limit, std::max(floor_, context_level), floor_);
      if (now == situation::paused) return outcome::paused;
      if (now == situation::open) {
        if (!advance()) return outcome::solved;
      } else if (level() <= context_level) {
        refute();
      } else {
        flip_decision();
      }
    }
    return outcome::refuted;
  }

private:
  struct decision {
    lit denied;
    bool flipped = false;
  };

  [[nodiscard]] index level() const { return engine_.domains.level(); }

  void start_over() {
    search_.branching().prefer(views_, std::exchange(preferred_, {}));
    if (is_advised_) {
      value_ordering_->after_new_context();
      search_.branching().forget_solution();
    }
    probing_.after_new_context(search_.conflicts());
    conflict_.clear();
    refuted_ = impossible_;
    floor_ = 0;
    search_.undo_to(0);
    search_.rewind_modes();
  }

  /// Backjumps have left the decisions above the present level behind.
  void drop_undone_decisions() { decisions_.resize(std::max(level(), context_level) - context_level); }

  void open_level(decision next) {
    drop_undone_decisions();
    decisions_.push_back(next);
    if (!next.flipped) return search_.decide(next.denied);
    engine_.domains.open_level();
    search_.assume(next.denied);
  }

  /// Takes one step from a fixed point. Returns false at a solution.
  bool advance() {
    if (block_->optimises && level() == context_level)
      lower_bound_ = engine_.domains.min(views_.back().x) + views_.back().offset;
    if (!received_.empty()) {
      take_in_nogood();
    } else if (level() < context_level) {
      search_.focus_if_due();
      search_.note(impose_assumptions(context_, views_, engine_.domains));
    } else if (engine_.checks < breakout_until_) {
      run_local_search();
    } else if (search_.is_restart_due()) {
      restart();
    } else if (value_ordering_ && value_ordering_->is_due()) {
      value_ordering_->refresh(engine_.checks);
    } else if (const auto guess = probe_objective()) {
      open_level({*guess});
    } else if (const auto next = search_.next_decision()) {
      open_level({*next});
      if (value_ordering_) value_ordering_->after_decision();
    } else {
      return !accept_solution();
    }
    return true;
  }

  void restart() {
    if (search_.restarts() == 0) value_ordering_from_ = value_ordering::checks_before_use(*block_);
    search_.restart(std::max(floor_, context_level));
    if (tuning_.uses_local_search) plan_local_search();
    if (floor_ == 0 && engine_.checks >= value_ordering_from_)
      own_value_ordering().after_restart(engine_.checks);
  }

  const clash_graph& graph() { return graph_ ? *graph_ : graph_.emplace(engine_.domains, engine_.pairs); }

  value_ordering& own_value_ordering() {
    if (!value_ordering_)
      search_.branching().follow(
          value_ordering_.emplace(*block_, views_, engine_.domains, graph()).believed());
    return *value_ordering_;
  }

  void plan_local_search() {
    if (floor_ > 0 || block_->optimises) return;
    const auto systematic = engine_.checks - breakout_ended_;
    breakout_until_ = engine_.checks + (parameters::breakout_percent * systematic / 100 /
                                        (1 + (engine_.checks / parameters::breakout_decay_checks)));
  }

  void run_local_search() {
    if (!breakout_) breakout_.emplace(engine_.domains, graph(), settings_.seed);
    if (breakout_->run(std::min(parameters::checks_between_halt_tests, breakout_until_ - engine_.checks),
                       engine_.checks)) {
      for (var x = 0; x < engine_.domains.variable_count(); ++x)
        if (!engine_.domains.is_bounds_var(x)) search_.branching().prefer(x, breakout_->value_of(x));
      breakout_until_ = 0;
    }
    breakout_ended_ = engine_.checks;
  }

  std::optional<lit> probe_objective() {
    if (!block_->optimises || level() != context_level || search_.is_bound_to_order()) return {};
    return probing_.probe(engine_.domains, views_.back().x, search_.conflicts());
  }

  bool accept_solution() {
    solution_.clear();
    for (const auto [x, offset] : views_) solution_.push_back(engine_.domains.min(x) + offset);
    for (const auto& kept : with_gaps_) {
      if (!holds_in(kept, solution_)) continue;
      received_.push_back(part_around(kept, solution_));
      return false;
    }
    search_.branching().save_solution();
    if (block_->optimises) probing_.after_solution(solution_.back(), search_.conflicts());
    return true;
  }

  void take_in_nogood() {
    auto conflict = std::move(received_.back());
    received_.pop_back();
    auto together = literals_of(conflict, views_, engine_.domains);
    if (!together) return with_gaps_.push_back(std::move(conflict));
    search_.undo_to(std::min(level(), floor_));
    end_epoch_if_full();
    search_.add_nogood(std::move(*together), 1, search_.epoch + 1);
  }

  /// A root's context never changes, so its nogoods would fill any memory. Each such epoch takes a few more
  /// than the last, which keeps the search complete.
  void end_epoch_if_full() {
    if (engine_.nogoods.bytes() <= settings_.memory_budget || ++received_when_full_ < epoch_length_) return;
    received_when_full_ = 0;
    epoch_length_ += parameters::epoch_growth;
    engine_.nogoods.reduce(engine_.domains, ++search_.epoch);
  }

  void flip_decision() {
    drop_undone_decisions();
    while (!decisions_.empty() && decisions_.back().flipped) decisions_.pop_back();
    if (decisions_.empty()) {
      refuted_ = true;
      return;
    }
    const auto last = decisions_.back().denied;
    search_.undo_to(static_cast<index>(decisions_.size()));
    open_level({last, true});
    floor_ = level();
  }

  void refute() {
    refuted_ = true;
    const auto core = search_.analyser.take_core();
    impossible_ = level() == 0 || core.empty();
    conflict_ = nogood_of_core(core, context_, *block_, views_, engine_.domains);
  }

  std::shared_ptr<const block> block_;
  settings settings_;
  search_parameters tuning_;
  learning_search search_{settings_, tuning_};
  propagation_engine& engine_ = search_.engine;
  const std::vector<view>& views_ = search_.made.views;
  bool is_set_up_ = false;
  std::vector<lits> short_nogoods_;
  std::optional<nogood_exporter> exporter_;
  std::optional<clash_graph> graph_;
  std::optional<value_ordering> value_ordering_;
  std::uint64_t value_ordering_from_ = 0;
  bool is_advised_ = false;
  std::optional<breakout> breakout_;
  std::uint64_t breakout_until_ = 0, breakout_ended_ = 0;

  context context_;
  std::size_t received_when_full_ = 0, epoch_length_ = parameters::first_epoch_length;
  std::optional<integer> lower_bound_;
  std::vector<integer> preferred_;
  std::vector<nogood> received_;
  /// Received nogoods that literals cannot say. Each solution is tested against them.
  std::vector<nogood> with_gaps_;
  std::vector<decision> decisions_;
  index floor_ = 0;
  bool begins_anew_ = true;
  bool skips_ = false;
  bool refuted_ = false;
  bool impossible_ = false;
  std::vector<integer> solution_;
  nogood conflict_;

  objective_probing probing_;
};

}  // namespace

std::unique_ptr<strategy> make_context_search(std::shared_ptr<const block> local, const settings& chosen,
                                              const search_parameters& tuning) {
  return std::make_unique<mac_strategy>(std::move(local), chosen, tuning);
}

}  // namespace mac

std::unique_ptr<strategy> make_mac(std::shared_ptr<const block> local, const settings& chosen) {
  if (local->optimises && local->own_count == local->domains.size() && local->subtree_costs.empty())
    return mac::make_whole_problem(std::move(local), chosen);
  return mac::make_context_search(std::move(local), chosen, mac::parameters::structured);
}

std::unique_ptr<strategy> make_mac_walk(std::shared_ptr<const block> local, const settings& chosen) {
  return mac::make_context_search(std::move(local), chosen, mac::parameters::unstructured);
}

}  // namespace entente::search
