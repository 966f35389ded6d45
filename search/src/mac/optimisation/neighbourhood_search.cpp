// Large-neighbourhood search (Shaw 1998). Most of the present solution is kept, on a level that counts as the
// root, and a few conflicts' worth of search finds the best other solution there. Its nogoods are short, as
// they do not mention what is kept, and are dropped afterwards.
//
// Each way of choosing a neighbourhood grows while it is searched to the end, and gets time by its success
// (Ropke and Pisinger 2006). A worse solution is accepted as in simulated annealing. A schedule keeps the
// order of its tasks and not their times, so that they can all move up (Godard, Laborie and Nuijten 2005).
#include "mac/optimisation/decision_variables.hpp"
#include "mac/optimisation/neighbourhoods.hpp"
#include "mac/optimisation/workers.hpp"
#include "mac/search/bound_impact.hpp"

#include <cmath>

namespace entente::search::mac {
namespace {

/// What is kept of the variables that are not free.
enum class keeping : std::uint8_t {
  values,
  /// Only those above their least: in a packing, the items that were taken.
  raised_values,
  orders
};

enum class valuing : std::uint8_t { as_before, by_objective, by_impact, at_random };

class neighbourhood_search final : public worker {
public:
  neighbourhood_search(std::unique_ptr<learning_search> search, const block& local, std::uint64_t seed)
      : search_{std::move(search)}, random_{seed}, finder_{local, search_->made}, choices_{local, search_->made, random_} {
    search_->domains().set_root_level(base_level);
  }
  ~neighbourhood_search() override {
    if (TUNE(V, 0) < 1) return;
    std::printf("decisions %zu tries %lu T %g current %ld\n", choices_.decisions().size(), tries_, temperature_, cost_);
    for (auto& m : methods_) std::printf("  how %d keeps %d size %.1f tries %lu gains %lu best %lu work %lu\n", int(m.how), int(m.keeps), m.size, m.tries, m.gains, m.bests, m.work / 1000);
  }

  bool resume(std::uint64_t effort, blackboard& known) override {
    const auto limit = work() + effort;
    while (!known.is_closed()) {
      const auto now = search_->settle(limit, base_level, base_level);
      if (now == situation::paused) return true;
      if (!is_under_way_) {
        if (now == situation::exhausted) return false;
        begin(known);
      } else if (now == situation::exhausted) {
        end(true, known);
      } else if (search_->conflicts() >= last_conflict_) {
        end(false, known);
      } else if (!is_focused_) {
        focus();
      } else if (!decide()) {
        take_solution(known);
      }
    }
    return true;
  }

  [[nodiscard]] std::uint64_t work() const override { return search_->engine.checks; }

private:
  static constexpr index base_level = 1;

  struct method {
    selection how;
    keeping keeps;
    /// How many variables it frees.
    double size;
    /// Recent gains, and recent work.
    double reward = 0, effort = 0;
    double virtual_time = 0;
    std::uint64_t tries = 0, gains = 0, bests = 0, work = 0;
  };

  double uniform() { return std::generate_canonical<double, 32>(random_); }

  void begin(blackboard& known) {
    if (const auto* relaxed = known.useful_relaxation(); relaxed != nullptr && !std::exchange(is_relaxed_, true)) {
      add_reduced_costs(*relaxed, *search_);
      choices_.set_reduced_costs(relaxed->sum);
      return add_methods();
    }
    if (known.best < best_) take_over(known);
    is_under_way_ = true;
    is_focused_ = false;
    found_.clear();
    work_at_start_ = work();
    method_ = nullptr;
    ++tries_;
    search_->domains().open_level();
    if (std::exchange(suggestions_, known.suggestions) < known.suggestions) return begin_completion(known);
    if (methods_.empty()) return begin_dive(known);
    method_ = &*std::ranges::min_element(methods_, {}, &method::virtual_time);
    last_conflict_ = search_->conflicts() + static_cast<std::uint64_t>(TUNE(LC, 40) * patience_);
    valuing_ = static_cast<valuing>(TUNE(VAL, -1) >= 0 ? static_cast<unsigned>(TUNE(VAL, -1)) : random_() % 2);
    choices_.choose(method_->how, static_cast<std::size_t>(method_->size + uniform()), values_, search_->domains(), search_->engine.checks);
    keep();
    const auto allowance = std::min(-temperature_ * std::log(1 - uniform()), static_cast<double>(largest_integer));
    search_->assume_at_most(total_of(*search_), 1, cost_ + static_cast<integer>(allowance) - (TUNE(STRICT, 0) > 0 ? 1 : 0));
  }

  void take_over(const blackboard& known) {
    values_ = known.values;
    best_ = cost_ = known.best;
    if (!std::has_single_bit(++solutions_)) return;
    choices_.set_decisions(finder_.find(*search_, values_));
    add_methods();
  }

  void add_methods() {
    const auto& decisions = choices_.decisions();
    if (decisions.empty()) return;
    const auto& domains = search_->domains();
    const auto is_flag = [&](var x) { return domains.size(x) == 2; };
    const bool has_flags = 2 * std::ranges::count_if(decisions, is_flag) > std::ssize(decisions);
    find_orders();
    const auto now = methods_.empty() ? 0 : methods_[0].virtual_time;
    for (const auto keeps : {keeping::values, keeping::raised_values, keeping::orders}) {
      if ((keeps == keeping::raised_values && !has_flags) || (keeps == keeping::orders && orders_.empty())) continue;
      using enum selection;
      for (const auto how : {at_random, segments, walk, scopes, same_values, near_values, costly, by_reduced_cost}) {
        const auto is_it = [&](const method& known) { return known.how == how && known.keeps == keeps; };
        if (!choices_.offers(how) || (has_flags && (how == same_values || how == near_values)) ||
            std::ranges::any_of(methods_, is_it))
          continue;
        methods_.push_back({.how = how, .keeps = keeps, .size = std::max(3.0, std::sqrt(decisions.size())), .virtual_time = now});
      }
    }
  }

  void find_orders() {
    const auto& domains = search_->domains();
    if (!orders_.empty()) return;
    is_timed_.assign(values_.size(), false);
    for (const auto& link : search_->engine.links.all()) {
      const auto one = domains.owner(link.one), other = domains.owner(link.other), flag = domains.owner(link.condition.slot);
      if (domains.is_fixed(flag) || link.one % 2 == link.other % 2 || std::max({one, other, flag}) >= values_.size()) continue;
      orders_.push_back({one, other, flag, link.condition});
      is_timed_[one] = is_timed_[other] = true;
    }
  }

  void keep() {
    const auto& domains = search_->domains();
    for (const auto x : choices_.decisions()) {
      if (choices_.is_free(x) || (method_->keeps == keeping::orders && is_timed_[x]) ||
          (method_->keeps == keeping::raised_values && values_[x] == domains.min(x)))
        continue;
      search_->assume_value(x, values_[x]);
    }
    search_->engine.checks += choices_.decisions().size();
    if (method_->keeps != keeping::orders) return;
    choices_.free_dependants(search_->engine.checks);
    for (const auto& [one, other, flag, condition] : orders_)
      if (!choices_.is_free(one) && !choices_.is_free(other) && domains.holds_for(condition, values_[flag]))
        search_->assume(condition);
    search_->engine.checks += orders_.size();
  }

  /// The suggested values are kept as far as they go, and the others follow.
  void begin_completion(const blackboard& known) {
    last_conflict_ = search_->conflicts() + parameters::first_dive_conflicts;
    valuing_ = valuing::by_objective;
    order_ = variable_order::by_conflicts;
    for (std::size_t id = 0; id < known.suggestion.size(); ++id)
      if (const auto [x, offset] = search_->made.views[id]; known.suggestion[id] != unknown)
        search_->assume_value(x, known.suggestion[id] - offset);
  }

  /// While there is no solution, it searches the whole problem in other ways than the descent does.
  void begin_dive(const blackboard& known) {
    constexpr std::array styles{std::pair{variable_order::earliest, valuing::by_objective},
                                std::pair{variable_order::as_declared, valuing::by_impact},
                                std::pair{variable_order::by_conflicts, valuing::at_random},
                                std::pair{variable_order::as_declared, valuing::at_random},
                                std::pair{variable_order::by_conflicts, valuing::by_impact}};
    std::tie(order_, valuing_) = styles[dives_ % styles.size()];
    last_conflict_ = search_->conflicts() + (parameters::first_dive_conflicts * (1 + (dives_++ / styles.size())));
    search_->assume_at_most(total_of(*search_), 1, known.limit);
  }

  void focus() {
    is_focused_ = true;
    auto& domains = search_->domains();
    search_->focus();
    open_.clear();
    lits same;
    for (var x = 0; x < search_->made.preferred.size(); ++x) {
      if (domains.is_fixed(x)) continue;
      open_.push_back(x);
      const bool stays = valuing_ == valuing::as_before && !(method_->keeps == keeping::orders && is_timed_[x]);
      search_->branching().prefer(x, stays ? values_[x] : search_->made.preferred[x]);
    }
    if (method_ == nullptr) return;
    order_ = variable_order::by_conflicts;
    const auto say_same = [&](var x) { domains.say_within(x, range(values_[x], values_[x]), same); };
    for (const auto x : choices_.decisions())
      if (!domains.is_fixed(x) || domains.min(x) != values_[x])
        if (method_->keeps != keeping::orders || !is_timed_[x]) say_same(x);
    if (method_->keeps == keeping::orders)
      for (const auto& [one, other, flag, condition] : orders_)
        if (!domains.holds(condition) && domains.holds_for(condition, values_[flag])) same.push_back(condition);
    search_->add_nogood(std::move(same), 1);
  }

  /// Returns false at a solution.
  bool decide() {
    auto& domains = search_->domains();
    auto& branching = search_->branching();
    const auto x = next_variable();
    if (!x) return false;
    auto wanted = branching.aim(*x);
    if (valuing_ == valuing::by_impact) {
      wanted = value_by_impact(*search_, *x, total_of(*search_), wanted, random_);
    } else if (valuing_ == valuing::at_random && !domains.is_bounds_var(*x)) {
      wanted = domains.min(*x) + static_cast<integer>(random_() % (domains.max(*x) - domains.min(*x) + 1));
    }
    search_->decide(branching.towards(*x, wanted));
    return true;
  }

  enum class variable_order : std::uint8_t { by_conflicts, as_declared, earliest };

  std::optional<var> next_variable() {
    const auto& domains = search_->domains();
    std::optional<var> best;
    if (order_ != variable_order::by_conflicts) {
      for (const auto x : open_) {
        ++search_->engine.checks;
        if (domains.is_fixed(x) || x == total_of(*search_)) continue;
        if (order_ == variable_order::as_declared) return x;
        if (domains.is_bounds_var(x) && (!best || domains.min(x) < domains.min(*best))) best = x;
      }
    }
    return best ? best : search_->branching().next_variable();
  }

  void take_solution(blackboard& known) {
    found_ = values_of(*search_);
    search_->engine.checks += found_.size() / 4;
    if (method_ != nullptr && found_[total_of(*search_)] < known.best) ++method_->bests;
    known.offer(*search_);
    const auto total = total_of(*search_);
    if (method_ == nullptr) return end(false, known);
    for (const auto x : open_)
      if (method_->keeps != keeping::orders || !is_timed_[x]) search_->branching().prefer(x, found_[x]);
    search_->undo_to(base_level);
    search_->assume_at_most(total, 1, found_[total] - 1);
    last_conflict_ += 1;
  }

  void end(bool is_exhausted, const blackboard& known) {
    is_under_way_ = false;
    search_->undo_to(0);
    search_->engine.nogoods.forget_learned();
    if (method_ == nullptr) return;
    const auto before = cost_;
    if (!found_.empty()) {
      values_.swap(found_);
      cost_ = values_[total_of(*search_)];
    }
    const bool is_best = cost_ < best_ && cost_ == known.best;
    adapt(*method_, is_exhausted, cost_ < before, !found_.empty(), is_best);
    anneal(before, is_best, known);
  }

  void adapt(method& used, bool is_exhausted, bool gained, bool moved, bool is_best) {
    const auto spent = static_cast<double>(work() - work_at_start_);
    const auto step = 1 + std::max(0.05, 0.5 / std::sqrt(static_cast<double>(++used.tries)));
    used.size = std::clamp(is_exhausted ? used.size * step : used.size / std::pow(step, TUNE(SHRINK, 1)), 1.0, static_cast<double>(choices_.decisions().size()));
    used.gains += gained ? 1 : 0;
    used.work += work() - work_at_start_;
    used.reward = (0.99 * used.reward) + (is_best ? TUNE(RB, 3) : gained ? 1 : moved ? TUNE(RM, 0.05) : 0);
    used.effort = (0.99 * used.effort) + spent;
    double top = 0;
    for (const auto& each : methods_) top = std::max(top, each.reward / (each.effort + 1));
    const auto share = top == 0 ? 1 : std::max(std::pow(used.reward / (used.effort + 1) / top, TUNE(POW, 2)), 0.05);
    used.virtual_time += spent / share;
  }

  void anneal(integer before, bool is_best, const blackboard& known) {
    if (cost_ < before) typical_gain_ = typical_gain_ == 0 ? static_cast<double>(before - cost_) : std::sqrt(typical_gain_ * static_cast<double>(before - cost_));
    if (is_best) {
      best_ = cost_;
      if (round_ < 0) round_ = -TUNE(STALL, 60);
    }
    ++round_;
    if (round_ < 0) return;
    if (round_ >= length_) {
      round_ = 0;
      length_ *= TUNE(LG, 1.5);
      patience_ *= TUNE(PG, 1.1);
      if (TUNE(BACK, 1) > 0) {
      values_ = known.values;
      cost_ = known.best;
      }
    }
    const auto wanted = TUNE(UP, 0.15) * std::pow(TUNE(UPEND, 0.05), round_ / length_);
    if (round_ == 0) temperature_ = std::max({hot_, 0.2, hot_ > 0 ? 0 : typical_gain_ / 2});
    temperature_ *= std::exp(TUNE(TS, 0.3) * (wanted - (cost_ > before ? 1 : 0)));
    temperature_ = std::max(temperature_, 0.1);
    if (round_ <= length_ / 6) hot_ = temperature_;
    if (round_ > length_ * 0.85) temperature_ = 0;
  }

  struct order {
    var one, other, flag;
    lit condition;
  };

  std::unique_ptr<learning_search> search_;
  std::mt19937_64 random_;
  decision_finder finder_;
  neighbourhoods choices_;
  std::deque<method> methods_;
  std::vector<order> orders_;
  std::vector<bool> is_timed_;
  bool is_relaxed_ = false;
  std::uint64_t suggestions_ = 0, solutions_ = 0, dives_ = 0, tries_ = 0;

  /// The present solution, and the best cost that this worker has seen.
  std::vector<integer> values_;
  integer cost_ = unbounded, best_ = unbounded;
  double temperature_ = 0, hot_ = 0, typical_gain_ = 0, round_ = -TUNE(STALL, 60), length_ = TUNE(LEN, 300), patience_ = 1;

  // The present neighbourhood. It has no method if it is a dive or a completion.
  bool is_under_way_ = false, is_focused_ = false;
  method* method_ = nullptr;
  valuing valuing_ = valuing::by_objective;
  variable_order order_ = variable_order::by_conflicts;
  std::vector<var> open_;
  std::vector<integer> found_;
  std::uint64_t last_conflict_ = 0, work_at_start_ = 0;
};

}  // namespace

std::unique_ptr<worker> make_neighbourhood_search(std::unique_ptr<learning_search> search, const block& local,
                                                  std::uint64_t seed) {
  return std::make_unique<neighbourhood_search>(std::move(search), local, seed);
}

}  // namespace entente::search::mac
