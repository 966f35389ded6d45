// Large-neighbourhood search (Shaw 1998). Most of the present solution is kept, on a level that counts as the
// root, and a few conflicts' worth of search finds the best other solution there. Its nogoods are short, as
// they do not mention what is kept, and are dropped afterwards. Until there is a solution at all, it dives
// into the whole problem in other ways than the descent does.
#include "mac/optimisation/decision_variables.hpp"
#include "mac/optimisation/neighbourhood_policy.hpp"
#include "mac/optimisation/task_orders.hpp"
#include "mac/optimisation/workers.hpp"

namespace entente::search::mac {
namespace {

constexpr std::array first_dives{dive_style{variable_order::earliest, value_order::by_objective},
                                 dive_style{variable_order::by_conflicts, value_order::at_random},
                                 dive_style{variable_order::as_declared, value_order::by_impact},
                                 dive_style{variable_order::as_declared, value_order::at_random},
                                 dive_style{variable_order::by_conflicts, value_order::by_impact}};

class neighbourhood_worker final : public worker {
public:
  neighbourhood_worker(std::unique_ptr<learning_search> search, const block& local, std::uint64_t seed)
      : search_{std::move(search)},
        random_{seed},
        finder_{local, search_->made},
        choices_{local, search_->made, random_},
        orders_{local, *search_} {
    search_->domains().set_root_level(base_level);
  }

  bool resume(std::uint64_t effort, blackboard& known) override {
    const auto limit = work() + effort;
    while (!known.is_closed()) {
      const auto now = search_->settle(limit, base_level, base_level);
      if (now == situation::paused) break;
      if (attempt_.is == purpose::idle) {
        if (now == situation::exhausted) return false;
        begin(known);
      } else if (now == situation::exhausted) {
        end(ending::exhausted, known);
      } else {
        advance(known);
      }
    }
    return true;
  }

  [[nodiscard]] std::uint64_t work() const override { return search_->engine.checks; }

private:
  static constexpr index base_level = 1;

  enum class purpose : std::uint8_t { idle, first_solution, completion, neighbourhood };
  struct attempt {
    purpose is = purpose::idle;
    dive_style style = {};
    keeping keeps = keeping::values;
    std::uint64_t first_check = 0, last_check = 0, last_conflict = 0;
    /// The engine's precedences that are to stay.
    index links = 0;
    bool is_diving = false;
    /// The best solution, and what the first one cost.
    std::vector<integer> found = {};
    integer first_cost = 0;
  };

  [[nodiscard]] var total() const { return total_of(*search_); }
  [[nodiscard]] bool may_shift(var x) const {
    return attempt_.keeps == keeping::orders && orders_.is_time(x);
  }

  void begin(const blackboard& known) {
    const auto* relaxed = known.useful_relaxation();
    if (relaxed != nullptr && !std::exchange(is_relaxed_, true)) {
      add_reduced_costs(*relaxed, *search_);
      choices_.set_reduced_costs(relaxed->sum);
      return add_kinds();
    }
    if (known.best < best_) take_over(known);
    if (std::exchange(suggestions_, known.suggestions) < known.suggestions) {
      begin_completion(known.suggestion);
    } else if (policy_.has_kinds()) {
      begin_neighbourhood(policy_.next());
    } else {
      const auto round = dives_ / first_dives.size();
      open(purpose::first_solution, first_dives[dives_++ % first_dives.size()],
           parameters::first_dive_conflicts * (1 + round), parameters::least_dive_work + (work() / 2));
      search_->assume_at_most(total(), 1, known.limit);
    }
  }

  void take_over(const blackboard& known) {
    values_ = known.values;
    best_ = known.best;
    if (!std::has_single_bit(++solutions_)) return;
    choices_.set_decisions(finder_.find(*search_, values_));
    add_kinds();
  }

  void add_kinds() {
    const auto is_flag = [&](var x) { return search_->domains().size(x) == 2; };
    const auto& decisions = choices_.decisions();
    policy_.add_kinds(choices_, 2 * std::ranges::count_if(decisions, is_flag) > std::ssize(decisions));
  }

  void open(purpose is, dive_style style, std::uint64_t conflicts, std::uint64_t checks) {
    attempt_ = {
        .is = is,
        .style = style,
        .first_check = work(),
        .last_check = work() + checks + (parameters::dive_work_per_variable * search_->made.preferred.size()),
        .last_conflict = search_->conflicts() + conflicts,
        .links = static_cast<index>(search_->engine.links.all().size())};
    search_->domains().open_level();
  }

  /// A suggestion has only the block's own variables.
  void begin_completion(std::span<const integer> own_values) {
    open(purpose::completion, {}, parameters::first_dive_conflicts, UINT64_MAX / 2);
    for (std::size_t id = 0; id < own_values.size(); ++id)
      if (const auto [x, offset] = search_->made.views[id]; own_values[id] != unknown)
        search_->assume_value(x, own_values[id] - offset);
  }

  void begin_neighbourhood(const neighbourhood_plan& plan) {
    const auto& domains = search_->domains();
    auto& checks = search_->engine.checks;
    open(purpose::neighbourhood, plan.style, plan.conflicts, plan.work);
    attempt_.keeps = plan.keeps;
    choices_.choose(plan.how, plan.size, values_, domains, checks);
    for (const auto x : choices_.decisions())
      if (!choices_.is_free(x) && !may_shift(x) &&
          (plan.keeps != keeping::raised_values || values_[x] > domains.min(x)))
        search_->assume_value(x, choices_.kept(x));
    if (plan.keeps == keeping::orders) {
      choices_.free_dependants(checks);
      orders_.keep(choices_, values_, *search_);
    }
    search_->assume_at_most(total(), 1, values_[total()] + plan.allowance);
  }

  /// Tasks that only shift in time do not make another solution, where they have a choice of order.
  void forbid_present_solution() {
    const auto& domains = search_->domains();
    lits same;
    if (attempt_.keeps == keeping::orders) orders_.say_same(values_, domains, same);
    const bool has_choices = !same.empty();
    for (const auto x : choices_.decisions())
      if ((!domains.is_fixed(x) || domains.min(x) != values_[x]) && (!has_choices || !may_shift(x)))
        domains.say_within(x, range(values_[x], values_[x]), same);
    search_->add_nogood(std::move(same), 1);
  }

  void advance(blackboard& known) {
    const bool is_overtaken = attempt_.is == purpose::first_solution && known.best < best_;
    if (search_->conflicts() >= attempt_.last_conflict) {
      end(ending::out_of_conflicts, known);
    } else if (work() >= attempt_.last_check || is_overtaken) {
      end(ending::cut_short, known);
    } else if (!std::exchange(attempt_.is_diving, true)) {
      dive_.begin(attempt_.style, values_);
      if (attempt_.is == purpose::neighbourhood) forbid_present_solution();
    } else if (!dive_.decide()) {
      take_solution(known);
    }
  }

  /// Each further solution must gain a share of what this attempt has gained, lest the cost creep down.
  void take_solution(blackboard& known) {
    known.offer(*search_);
    if (attempt_.is != purpose::neighbourhood) return end(ending::cut_short, known);
    const auto cost = search_->domains().min(total());
    if (attempt_.found.empty()) attempt_.first_cost = cost;
    attempt_.found = values_of(*search_);
    search_->engine.checks += attempt_.found.size() / 4;
    search_->undo_to(base_level);
    const auto stride = (attempt_.first_cost - cost) / parameters::further_gain_divisor;
    search_->assume_at_most(total(), 1, cost - known.lattice.step - stride);
  }

  void end(ending how, const blackboard& known) {
    search_->undo_to(0);
    search_->engine.keep_links(attempt_.links);
    search_->engine.nogoods.forget_learned();
    if (std::exchange(attempt_.is, purpose::idle) != purpose::neighbourhood) return;
    attempt_report last{.how = how, .work = work() - attempt_.first_check, .gain = {}, .is_best = false};
    if (!attempt_.found.empty()) {
      last.gain = values_[total()] - attempt_.found[total()];
      values_.swap(attempt_.found);
      last.is_best = values_[total()] < best_ && values_[total()] == known.best;
      if (last.is_best) best_ = known.best;
    }
    if (policy_.report(last)) take_over(known);
  }

  std::unique_ptr<learning_search> search_;
  std::mt19937_64 random_;
  decision_finder finder_;
  neighbourhoods choices_;
  task_orders orders_;
  neighbourhood_policy policy_{!orders_.empty(), random_};
  dive dive_{*search_, random_};
  attempt attempt_;
  bool is_relaxed_ = false;
  std::uint64_t suggestions_ = 0, solutions_ = 0, dives_ = 0;
  /// The present solution, and the best cost that this worker has had.
  std::vector<integer> values_;
  integer best_ = unbounded;
};

}  // namespace

std::unique_ptr<worker> make_neighbourhood_search(std::unique_ptr<learning_search> search, const block& local,
                                                  std::uint64_t seed) {
  return std::make_unique<neighbourhood_worker>(std::move(search), local, seed);
}

}  // namespace entente::search::mac
