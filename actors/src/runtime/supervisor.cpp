#include "supervisor.hpp"
#include "parameters.hpp"

#include "incumbent.hpp"
#include "job.hpp"
#include "planning/portfolio.hpp"
#include "protocols/solving_agent.hpp"

#include <entente/detail/search/evaluate.hpp>
#include <entente/model/check.hpp>

#include <set>

namespace entente::actors {
namespace {

using namespace std::chrono_literals;

class supervisor {
public:
  supervisor(runner& running, const problem& model, integer_problem& lowered, const options& chosen,
             const deadline& clock, std::vector<integer>& codes, integer cost_limit)
      : runner_{running},
        model_{model},
        lowered_{lowered},
        chosen_{chosen},
        clock_{clock},
        task_{task_of(model, chosen.goal)},
        count_{task_ == task::count ? fix_unused_variables(lowered) : 0},
        cost_limit_{cost_limit},
        preferred_{codes},
        codes_{codes},
        portfolio_{
            plan_portfolio(model, lowered, chosen, &running.local(), preferred_, clock.as_interruption())} {}

  result supervise() {
    if (task_ == task::optimise && chosen_.start && !preferred_.empty()) take_start();
    search();
    for (auto& [entry, running] : jobs_) running.dismiss();
    const auto work = jobs_.contains(leader_) ? jobs_.at(leader_).finish() : std::vector<agent_tally>{};
    if (task_ == task::optimise) conclude_optimisation();
    result_.stats = measure();
    if (chosen_.record) result_.recording = finish_recording(work);
    return std::move(result_);
  }

private:
  /// An optimisation keeps its best solution when it runs out of nodes or of memory.
  void search() try {
    while (!attempt()) jobs_.clear();
  } catch (...) {
    const auto fault = current_error();
    if (!incumbent_.known().best ||
        (fault.kind != error_kind::unreachable && fault.kind != error_kind::out_of_resources))
      throw;
    result_.warnings.push_back("the search ended early: " + fault.message);
  }

  /// Returns false if a node was lost. What was found until then stays.
  bool attempt() try {
    start_idle();
    const auto reinforce_at =
        clock_.seconds() + std::chrono::duration<double>{parameters::head_start}.count();
    for (auto next_report = clock_.seconds() + parameters::seconds_between_reports; !is_over();) {
      // The first run gets a moment, in which it settles most small problems.
      const bool has_idle = jobs_.size() < portfolio_.runs.size();
      take_reports(has_idle               ? 0ms
                   : portfolio_.reinforce ? parameters::head_start
                                          : parameters::poll_interval);
      if (!is_over() && clock_.seconds() >= reinforce_at) reinforce();
      if (is_over() || clock_.seconds() < next_report) continue;
      show_progress();
      next_report = clock_.seconds() + parameters::seconds_between_reports;
    }
    return true;
  } catch (const node_lost&) {
    return false;
  }

  [[nodiscard]] bool is_over() const { return finished_ || clock_.has_passed(); }
  [[nodiscard]] state first_state() const {
    const auto& best = incumbent_.known().best;
    return {0, {}, best ? *best - 1 : cost_limit_};
  }

  void reinforce() try {
    portfolio_.complete();
    for (const auto& entry : portfolio_.withdrawn) jobs_.erase(&entry);
  } catch (const interrupted&) {
    // The first run has searched all the while, and what it found was in time.
    for (const auto& [from, content] : runner_.wait(0ms))
      if (!finished_) take(content, portfolio_.runs.front());
  }

  void start_idle() {
    if (jobs_.size() == portfolio_.runs.size()) return;
    const auto best = incumbent_.known().best ? codes_ : std::vector<integer>{};
    runner_.local().at_once([&] {
      for (auto& entry : portfolio_.runs)
        jobs_.try_emplace(&entry, runner_, entry.agents, first_state(), chosen_.record ? &clock_ : nullptr,
                          &race_, best);
    });
  }

  void take_reports(steady::duration timeout) {
    std::map<run*, stalled> stalls;
    for (auto& [from, content] : runner_.wait(timeout)) {
      auto* entry =
          &*std::ranges::find(portfolio_.runs, &from->agents(), [](const run& each) { return &each.agents; });
      if (auto* stall = content.as<stalled>()) {
        stalls[entry] = std::move(*stall);
      } else if (!is_over()) {
        take(content, *entry);
      }
    }
    if (is_over()) return;
    for (const auto& [entry, stall] : stalls) {
      auto work = jobs_.extract(entry).mapped().total();
      work.clock += entry->preparation.clock;
      entry->preparation += work;
      entry->rebuild(lowered_, stall);
    }
    start_idle();
  }

  statistics measure() {
    auto work = jobs_.contains(leader_) ? jobs_.at(leader_).total() : tally{};
    work.clock += leader_->preparation.clock;
    auto stats = (work += leader_->preparation)
                     .summary(leader_->agents.settings().algorithm->public_name(), leader_->agents.top());
    stats.seconds = clock_.seconds();
    return stats;
  }

  void show_progress() {
    if (!chosen_.on_progress && !chosen_.steer) return;
    progress now{measure(), {}};
    if (task_ == task::optimise) incumbent_.known().describe(lowered_.cost_denominator, now);
    if (chosen_.on_progress) chosen_.on_progress(now);
    if (!chosen_.steer) return;
    const auto& names = portfolio_.main().blocks.names;
    for (auto& [agent, search] : chosen_.steer(now)) {
      const auto found = std::ranges::find(names, agent);
      if (found == names.end())
        refuse("there is no agent " + in_quotes(agent) + " to swap the search of" +
               suggestion(agent, {names.begin(), names.end()}));
      portfolio_.main().agents.settings().algorithm->require_search(search);
      if (const auto running = jobs_.find(&portfolio_.main()); running != jobs_.end())
        running->second.tell(static_cast<agent_id>(found - names.begin()), swap_search{std::move(search)});
    }
  }

  void take(const message& content, const run& from) {
    const auto* answer = content.as<ok>();
    if (answer != nullptr && task_ == task::optimise && !incumbent_.would_improve(answer->cost)) return;
    const bool proves = from.agents.settings().algorithm->is_complete;
    if (const auto* least = content.as<bound>()) {
      if (proves) incumbent_.prove(least->cost);
      return stop_if_near();
    }
    leader_ = &from;
    if (answer == nullptr) {
      finished_ = true;
      if (proves) finish();
      return;
    }
    from.agents.unfold(*answer->found, codes_);
    if (task_ == task::optimise) return take_better(answer->cost);
    // A listing starts over after a node is lost.
    if (task_ == task::list && chosen_.nodes.size() > 1 && !listed_.insert(codes_).second) return;
    check_solution();
    if (task_ == task::list) count_ += 1;
    if (task_ == task::count) count_ *= answer->count;
    if (task_ != task::list) finish();
    if (task_ != task::count && chosen_.on_solution && !chosen_.on_solution(*result_.solution, {}))
      finished_ = true;
  }

  void take_start() {
    // A solver's domains may have changed since.
    for (variable_id id = 0; id < codes_.size(); ++id)
      if (!lowered_.domains[id].contains(codes_[id])) return;
    const auto is_met = [&](const relation& rule) { return search::satisfies(rule, codes_); };
    if (!std::ranges::all_of(lowered_.constraints, is_met)) return;
    integer sum = 0;
    for (const auto& cost : lowered_.costs) {
      const auto amount = search::evaluate(cost.amount, codes_);
      if (!amount) return;
      sum += *amount;
    }
    if (sum <= cost_limit_) take_better(sum);
  }

  /// A descent can give thousands, so one that nobody is to see is checked only if it stays the best.
  void take_better(integer cost) {
    incumbent_.improve(cost);
    result_.solution.reset();
    stop_if_near();
    if (!chosen_.on_solution) return;
    check_solution();
    if (!chosen_.on_solution(*result_.solution, result_.objective)) finished_ = true;
  }

  void stop_if_near() {
    const auto& known = incumbent_.known();
    if (known.is_within(chosen_.gap) || (known.is_closed() && can_prove())) finished_ = true;
  }

  [[nodiscard]] bool can_prove() const { return leader_->agents.settings().algorithm->is_complete; }

  void check_solution() {
    auto values = decode(model_, codes_);
    const auto [broken, objective] = or_throw(check(model_, values));
    if (!broken.empty()) fail_internally("the search gave values that break " + in_quotes(broken[0]));
    result_.solution = std::move(values);
    if (task_ != task::optimise) return;
    if (objective != cost_interval::as_objective(*incumbent_.known().best, lowered_.cost_denominator))
      fail_internally("the search gave values that do not cost what it said");
    result_.objective = objective;
  }

  /// The search is complete.
  void finish() {
    finished_ = true;
    const auto& best = incumbent_.known().best;
    if (best) return incumbent_.prove(*best);
    if (!result_.solution) count_ = 0;
    if (chosen_.goal != goal::solve) result_.solutions = count_.digits();
    result_.status = result_.solution ? status::satisfiable : status::unsatisfiable;
  }

  void conclude_optimisation() {
    if (result_.status == status::unsatisfiable) return;
    const auto& known = incumbent_.known();
    if (known.best && !result_.solution) check_solution();
    if (known.best) result_.status = known.is_closed() && can_prove() ? status::optimal : status::satisfiable;
    known.describe(lowered_.cost_denominator, result_);
  }

  std::shared_ptr<recording> finish_recording(const std::vector<agent_tally>& work) {
    auto made = std::make_shared<recording>();
    std::vector<std::size_t> places;
    made->plan = describe_plan(*leader_, portfolio_.reason, places);
    const auto add_scope = [&](const auto& item) {
      made->scopes.emplace_back(item.scope.begin(), item.scope.end());
    };
    std::ranges::for_each(lowered_.constraints, add_scope);
    std::ranges::for_each(lowered_.costs, add_scope);
    made->agents.resize(places.size());
    for (const auto& [agent, done] : work)
      made->agents[places[agent]] = {done.checks, done.summary({}, 1).messages};
    if (jobs_.contains(leader_)) made->messages = jobs_.at(leader_).recorded();
    for (auto& sent : made->messages) sent = {sent.seconds, places[sent.from], places[sent.to], sent.type};
    incumbent_.add_history(*made);
    return made;
  }

  runner& runner_;
  const problem& model_;
  const integer_problem& lowered_;
  const options& chosen_;
  const deadline& clock_;
  task task_;
  natural count_;
  integer cost_limit_;
  std::vector<integer> preferred_;
  std::vector<integer>& codes_;
  portfolio portfolio_;
  rivalry race_;
  std::map<const run*, job> jobs_;
  const run* leader_ = &portfolio_.runs.front();

  result result_;
  incumbent incumbent_{lowered_, chosen_.record ? &clock_ : nullptr};
  std::set<std::vector<integer>> listed_;
  bool finished_ = false;
};

}  // namespace

result supervise(runner& running, const problem& model, integer_problem& lowered, const options& chosen,
                 const deadline& clock, std::vector<integer>& codes, integer cost_limit) try {
  return supervisor{running, model, lowered, chosen, clock, codes, cost_limit}.supervise();
} catch (const interrupted&) {
  return result_before_search(model, chosen, clock);
}

result result_before_search(const problem& model, const options& chosen, const deadline& clock) {
  result outcome;
  outcome.stats.algorithm = chosen.algorithm;
  outcome.stats.seconds = clock.seconds();
  if (chosen.record) outcome.recording = std::make_shared<recording>();
  if (!chosen.start || task_of(model, chosen.goal) != task::optimise) return outcome;
  // The answer is no worse than a start that is a solution.
  if (const auto checked = check(model, *chosen.start); checked && checked->broken.empty()) {
    outcome.status = status::satisfiable;
    outcome.solution = chosen.start;
    outcome.objective = checked->objective;
  }
  return outcome;
}

}  // namespace entente::actors
