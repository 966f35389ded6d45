// Large-neighbourhood search (Shaw 1998). Most of the present solution is kept, on a level that counts as the
// root, and a few conflicts' worth of search finds the best other solution there. Its nogoods are short, as
// they do not mention what is kept, and are dropped afterwards.
//
// Each kind of neighbourhood grows while it is searched to the end, and shrinks otherwise. Once improvements
// have stopped, a worse solution is accepted as in simulated annealing. Until there is a solution at all, the
// neighbourhood is the whole problem.
#include "mac/optimisation/bandit.hpp"
#include "mac/optimisation/decision_variables.hpp"
#include "mac/optimisation/dive.hpp"
#include "mac/optimisation/task_orders.hpp"
#include "mac/optimisation/workers.hpp"

#include <entente/detail/search/thermostat.hpp>

namespace entente::search::mac {
namespace {

/// What is kept of the variables that are not free.
enum class keeping : std::uint8_t {
  values,
  /// Only those above their least: in a packing, the items that were taken.
  raised_values,
  orders
};

struct neighbourhood_kind {
  selection how;
  keeping keeps;
  /// How many variables it frees.
  double size;
  /// It gets many more conflicts.
  bool is_deep = false;
  std::uint64_t tries = 0;

  friend bool operator==(const neighbourhood_kind& one, const neighbourhood_kind& other) {
    return one.how == other.how && one.keeps == other.keeps && one.is_deep == other.is_deep;
  }
};

constexpr std::array first_dives{dive_style{variable_order::earliest, value_order::by_objective},
                                 dive_style{variable_order::as_declared, value_order::by_impact},
                                 dive_style{variable_order::by_conflicts, value_order::at_random},
                                 dive_style{variable_order::as_declared, value_order::at_random},
                                 dive_style{variable_order::by_conflicts, value_order::by_impact}};

class neighbourhood_search final : public worker {
public:
  neighbourhood_search(std::unique_ptr<learning_search> search, const block& local, std::uint64_t seed)
      : search_{std::move(search)},
        random_{seed},
        finder_{local, search_->made},
        choices_{local, search_->made, random_},
        orders_{local, *search_} {
    search_->domains().set_root_level(base_level);
    const auto mask = static_cast<unsigned>(TUNE(STYLES, 255));
    if (mask & 1) styles_.add({variable_order::by_conflicts, value_order::by_objective});
    if (mask & 2) styles_.add({variable_order::by_conflicts, value_order::as_before});
    if (mask & 4) styles_.add({variable_order::by_conflicts, value_order::by_impact});
    if (mask & 8) styles_.add({variable_order::as_declared, value_order::by_impact});
    if (mask & 16) styles_.add({variable_order::by_conflicts, value_order::at_random});
    if (!orders_.empty() && (mask & 32)) styles_.add({variable_order::earliest, value_order::by_objective});
  }
  ~neighbourhood_search() override {
    if (TUNE(V, 0) < 1) return;
    std::printf("decisions %zu T %g current %ld\n", choices_.decisions().size(), temperature_, cost_);
    for (auto& m : kinds_.arms_)
      std::printf("  how %d keeps %d size %.1f tries %d reward %.1f work %.0f\n", int(m.arm.how),
                  int(m.arm.keeps), m.arm.size, m.tries, m.reward, m.total / 1000);
    for (auto& m : styles_.arms_)
      std::printf("  style %d %d tries %d reward %.1f work %.0f\n", int(m.arm.variables), int(m.arm.values),
                  m.tries, m.reward, m.total / 1000);
  }

  bool resume(std::uint64_t effort, blackboard& known) override {
    const auto limit = work() + effort;
    while (!known.is_closed()) {
      const auto now = search_->settle(limit, base_level, base_level);
      if (now == situation::paused) break;
      if (!attempt_) {
        if (now == situation::exhausted) return false;
        begin(known);
      } else if (now == situation::exhausted) {
        end(*attempt_, ending::exhausted, known);
      } else if (search_->conflicts() >= attempt_->last_conflict) {
        end(*attempt_, ending::out_of_conflicts, known);
      } else if (work() >= attempt_->last_check ||
                 (!attempt_->is_neighbourhood && attempt_->is_first_dive && known.has_solution())) {
        end(*attempt_, ending::cut_short, known);
      } else if (!std::exchange(attempt_->is_diving, true)) {
        dive_.begin(attempt_->style, values_);
        if (attempt_->is_neighbourhood) forbid_present_solution();
      } else if (!dive_.decide()) {
        take_solution(*attempt_, known);
      }
    }
    return true;
  }

  [[nodiscard]] std::uint64_t work() const override { return search_->engine.checks; }

private:
  static constexpr index base_level = 1;

  enum class ending : std::uint8_t { exhausted, out_of_conflicts, cut_short };
  struct attempt {
    std::uint64_t first_check, last_check, last_conflict;
    /// The engine's precedences that are to stay.
    index links;
    bool is_first_dive = false, is_neighbourhood = false, is_diving = false;
    dive_style style = {};
    /// The best solution, and what the first cost.
    std::vector<integer> found = {};
    integer first_cost = 0;
  };

  double uniform() { return std::generate_canonical<double, 32>(random_); }

  void begin(blackboard& known) {
    if (const auto* relaxed = known.useful_relaxation();
        relaxed != nullptr && !std::exchange(is_relaxed_, true)) {
      add_reduced_costs(*relaxed, *search_);
      choices_.set_reduced_costs(relaxed->sum);
      return add_kinds();
    }
    if (known.best < best_) take_over(known);
    auto& next = attempt_.emplace(attempt{work(), work(), search_->conflicts(),
                                          static_cast<index>(search_->engine.links.all().size())});
    search_->domains().open_level();
    if (std::exchange(suggestions_, known.suggestions) < known.suggestions) {
      next.last_conflict += parameters::first_dive_conflicts;
      next.last_check = UINT64_MAX;
      keep_suggestion(known.suggestion);
    } else if (kinds_.empty()) {
      next.is_first_dive = true;
      next.last_check +=
          (work() / 2) + (parameters::longest_probe * 10) + (100 * search_->made.preferred.size());
      next.style = first_dives[dives_ % first_dives.size()];
      next.last_conflict += parameters::first_dive_conflicts * (1 + (dives_++ / first_dives.size()));
      search_->assume_at_most(total_of(*search_), 1, known.limit);
    } else {
      kinds_.choose();
      styles_.choose();
      next.is_neighbourhood = true;
      next.style = styles_.chosen();
      next.last_conflict +=
          static_cast<std::uint64_t>(conflicts_each_ * (kinds_.chosen().is_deep ? TUNE(DEEP, 10) : 1));
      next.last_check += static_cast<std::uint64_t>(
          (TUNE(WB, 4) * typical_work_ + 100.0 * static_cast<double>(values_.size())) *
          (kinds_.chosen().is_deep ? TUNE(DEEP, 10) : 1));
      keep_all_but_neighbourhood(kinds_.chosen());
      const auto allowance =
          std::min(-temperature_ * std::log(1 - uniform()), static_cast<double>(largest_integer));
      search_->assume_at_most(total_of(*search_), 1, cost_ + static_cast<integer>(allowance));
    }
  }

  void take_over(const blackboard& known) {
    values_ = known.values;
    best_ = cost_ = known.best;
    if (!std::has_single_bit(++solutions_)) return;
    choices_.set_decisions(finder_.find(*search_, values_));
    add_kinds();
  }

  void add_kinds() {
    const auto& decisions = choices_.decisions();
    if (decisions.empty()) return;
    const auto is_flag = [&](var x) { return search_->domains().size(x) == 2; };
    const bool has_flags = 2 * std::ranges::count_if(decisions, is_flag) > std::ssize(decisions);
    const auto size = std::max(3.0, std::sqrt(decisions.size()));
    using enum selection;
    if (!has_flags && orders_.empty() && TUNE(REARR, 1) > 0) kinds_.add({rearranged, keeping::values, 1});
    for (const auto how :
         {at_random, segments, walk, scopes, same_values, near_values, costly, by_reduced_cost}) {
      if (!choices_.offers(how) || (has_flags && (how == same_values || how == near_values))) continue;
      kinds_.add({how, keeping::values, size});
      if (has_flags) kinds_.add({how, keeping::raised_values, size});
      if (!orders_.empty()) kinds_.add({how, keeping::orders, size});
    }
  }

  void keep_suggestion(std::span<const integer> own_values) {
    for (std::size_t id = 0; id < own_values.size(); ++id)
      if (const auto [x, offset] = search_->made.views[id]; own_values[id] != unknown)
        search_->assume_value(x, own_values[id] - offset);
  }

  [[nodiscard]] bool may_shift(var x) {
    return kinds_.chosen().keeps == keeping::orders && orders_.is_time(x);
  }

  void keep_all_but_neighbourhood(const neighbourhood_kind& kind) {
    const auto& domains = search_->domains();
    auto& checks = search_->engine.checks;
    choices_.choose(kind.how, static_cast<std::size_t>(kind.size + uniform()), values_, domains, checks);
    for (const auto x : choices_.decisions())
      if (!choices_.is_free(x) && !may_shift(x) &&
          (kind.keeps != keeping::raised_values || values_[x] > domains.min(x)))
        search_->assume_value(x, choices_.kept(x));
    checks += choices_.decisions().size();
    if (kind.keeps != keeping::orders) return;
    choices_.free_dependants(checks);
    orders_.keep(choices_, values_, *search_);
  }

  void forbid_present_solution() {
    const auto& domains = search_->domains();
    lits same;
    if (kinds_.chosen().keeps == keeping::orders) orders_.say_same(values_, domains, same);
    const bool has_choices = !same.empty();
    for (const auto x : choices_.decisions())
      if (!domains.is_fixed(x) || domains.min(x) != values_[x])
        if (!has_choices || !may_shift(x)) domains.say_within(x, range(values_[x], values_[x]), same);
    search_->add_nogood(std::move(same), 1);
  }

  /// Each further solution must gain a share of what this attempt has gained, lest the cost creep down.
  void take_solution(attempt& now, blackboard& known) {
    const auto total = total_of(*search_);
    const auto cost = search_->domains().min(total);
    if (now.found.empty()) now.first_cost = cost;
    now.found = values_of(*search_);
    search_->engine.checks += now.found.size() / 4;
    known.offer(*search_);
    if (!now.is_neighbourhood) return end(now, ending::cut_short, known);
    if (TUNE(KEEP, 0) > 0)
      for (const auto x : dive_.open())
        if (!search_->domains().is_bounds_var(x)) search_->branching().prefer(x, now.found[x]);
    search_->undo_to(base_level);
    search_->assume_at_most(
        total, 1,
        cost - known.lattice.step -
            static_cast<integer>(static_cast<double>(now.first_cost - cost) * TUNE(STRIDE, 0.25)));
  }

  void end(attempt& ended, ending how, const blackboard& known) {
    search_->undo_to(0);
    search_->engine.keep_links(ended.links);
    search_->engine.nogoods.forget_learned();
    if (ended.is_neighbourhood) {
      const auto before = cost_;
      const bool has_moved = !ended.found.empty();
      if (has_moved) values_.swap(ended.found);
      cost_ = values_[total_of(*search_)];
      const bool is_best = cost_ < best_ && cost_ == known.best;
      if (is_best) best_ = cost_;
      if (how != ending::cut_short || ended.style.values != value_order::by_impact)
        resize(kinds_.chosen(), how == ending::exhausted);
      if (how != ending::exhausted && !kinds_.chosen().is_deep &&
          ended.style.values != value_order::by_impact)
        typical_work_ += 0.1 * (static_cast<double>(work() - ended.first_check) - typical_work_);
      const auto gain = cost_ < before ? static_cast<double>(before - cost_) : 0;
      if (gain > 0)
        typical_gain_ = typical_gain_ == 0 ? gain : typical_gain_ * std::pow(gain / typical_gain_, 0.2);
      const auto reward =
          (gain > 0 ? std::pow(gain / typical_gain_, TUNE(RG, 0.5)) : 0) * (is_best ? TUNE(RB, 3) : 1) +
          (has_moved ? TUNE(RM, 0.05) : 0);
      kinds_.report(reward, static_cast<double>(work() - ended.first_check));
      styles_.report(reward, static_cast<double>(work() - ended.first_check));
      anneal(cost_ > before, is_best, known);
    }
    attempt_.reset();
  }

  void resize(neighbourhood_kind& kind, bool is_exhausted) const {
    const auto step = 1 + std::max(0.05, 0.5 / std::sqrt(static_cast<double>(++kind.tries)));
    kind.size = std::clamp(is_exhausted ? kind.size * step : kind.size / std::pow(step, TUNE(SHRINK, 1)), 1.0,
                           static_cast<double>(choices_.decisions().size()));
  }

  void anneal(bool went_uphill, bool is_best, const blackboard& known) {
    if (!heating_) {
      idle_attempts_ = is_best ? 0 : idle_attempts_ + 1;
      if (static_cast<double>(idle_attempts_) <
          TUNE(STALL, 40) + TUNE(STALLN, 0.2) * static_cast<double>(choices_.decisions().size()))
        return;
      if (TUNE(DEEP, 10) > 1)
        for (const auto& each : std::vector{kinds_.arms_})
          if (each.arm.how != selection::rearranged)
            kinds_.add({each.arm.how, each.arm.keeps, each.arm.size * 1.3, true});
      heating_.emplace(thermostat::profile{static_cast<std::uint64_t>(TUNE(LEN, 200)), TUNE(HOT, 0.25),
                                           TUNE(WARM, 0.08), TUNE(UPEND, 0.01), TUNE(TS, 28), 170, 2400},
                       2 * typical_gain_, false);
    }
    temperature_ = thermostat::temperature_of(heating_->next(1, went_uphill ? 1 : 0));
    if (!heating_->is_between_cycles()) return;
    conflicts_each_ *= TUNE(PG, 1.1);
    if (TUNE(BACK, 1) > 0) take_over(known);
  }

  std::unique_ptr<learning_search> search_;
  std::mt19937_64 random_;
  decision_finder finder_;
  neighbourhoods choices_;
  task_orders orders_;
  dive dive_{*search_, random_};
  bandit<neighbourhood_kind> kinds_;
  bandit<dive_style> styles_;
  std::optional<attempt> attempt_;
  bool is_relaxed_ = false;
  std::uint64_t suggestions_ = 0, solutions_ = 0, dives_ = 0;

  /// The present solution, and the best cost that this worker has seen.
  std::vector<integer> values_;
  integer cost_ = unbounded, best_ = unbounded;
  std::optional<thermostat> heating_;
  std::uint64_t idle_attempts_ = 0;
  double typical_work_ = 50'000, temperature_ = 0, typical_gain_ = 0, conflicts_each_ = TUNE(LC, 40);
};

}  // namespace

std::unique_ptr<worker> make_neighbourhood_search(std::unique_ptr<learning_search> search, const block& local,
                                                  std::uint64_t seed) {
  return std::make_unique<neighbourhood_search>(std::move(search), local, seed);
}

}  // namespace entente::search::mac
