#include "party.hpp"

#include "party_model.hpp"
#include "patience.hpp"

namespace meetings {
namespace {

class participation {
public:
  participation(const rulebook& rules, std::size_t me, entente::options chosen, parameters::seconds wait)
      : rules_{rules},
        plan_{rules.wanted},
        me_{me},
        model_{rules, me, chosen.reveal},
        for_trials_{options_for_trial(chosen, parameters::trial)},
        waiting_{chosen, chosen.time_limit ? std::nullopt : std::optional{parameters::patience_among_parties},
                 patience::clocks::wall},
        solver_{model_.share(), prepared(chosen), wait} {}

  outcome run() {
    if (!plan_.is_partial) look_for_conflict();
    const auto last = solve_by_priority();
    found_.status = last.status;
    if (last.status != entente::status::unsatisfiable) found_.conflict.reset();
    if (!last.solution) return std::move(found_);
    const auto objective = last.objective ? last.objective->units : 0;
    const auto schedule = model_.schedule_of(*last.solution);
    found_.status = status_of_schedule(rules_, objective > 0, last.status == entente::status::optimal);
    found_.schedule = rules_.bookings(schedule);
    if (rules_.has_preferences()) found_.unmet_preferences = model_.unmet_preferences(objective);
    for (std::size_t id = 0; id < schedule.size(); ++id)
      if (!schedule[id] && plan_.meetings[id].invites(me_)) found_.unscheduled[id] = reason_for(id, schedule);
    return std::move(found_);
  }

private:
  [[nodiscard]] bool goes_by_priority() const { return plan_.is_partial && plan_.priorities().size() > 1; }

  [[nodiscard]] entente::options prepared(entente::options chosen) const {
    chosen.start = model_.first_proposals();
    // Tables over whole seats would be vast.
    if (chosen.reveal == entente::reveal::reasons &&
        (chosen.algorithm == "auto" || chosen.algorithm == "dts"))
      chosen.search = "mac";
    if (chosen.time_limit && goes_by_priority())
      *chosen.time_limit /= static_cast<double>(plan_.priorities().size() + 1);
    return chosen;
  }

  /// Proposals would take for ever to show that a week is overfull. Whoever can see that from the plan and
  /// their own calendar refuses everything, which tells the others no more than the result does.
  void look_for_conflict() {
    if (try_solving(rules_, rules_.everything(), for_trials_).status != entente::status::unsatisfiable)
      return;
    found_.conflict = explain(rules_, rules_.everything(), {}, for_trials_);
    solver_.require(expression{false});
  }

  /// Each priority first gets what the higher ones have left. Any later change is for the better, so however
  /// early the search ends, no meeting has made way for lower ones.
  entente::result solve_by_priority() {
    std::optional<entente::result> last;
    waiting_.wants_first_only = true;
    for (const auto priority : plan_.priorities()) {
      for (const auto& rule : model_.rules_for(priority)) solver_.require(rule);
      if (!goes_by_priority()) continue;
      std::vector<entente::constraint> for_now;
      if (last)
        for (const auto& rule : model_.leaving_alone(priority, *last->solution))
          for_now.push_back(solver_.require(rule));
      last = solve();
      if (!last->solution) return *last;
      for (const auto rule : for_now) solver_.retract(rule);
    }
    waiting_.wants_first_only = false;
    auto best = solve();
    if (best.solution || !last || best.status != entente::status::unknown) return best;
    last->status = entente::status::satisfiable;
    return *last;
  }

  entente::result solve() {
    auto reached = application::require(solver_.solve());
    for (const auto* texts : {&reached.warnings, &reached.lost_nodes})
      for (const auto& text : *texts)
        if (std::ranges::count(found_.warnings, text) == 0) found_.warnings.push_back(text);
    found_.messages = found_.messages.value_or(0) + reached.stats.messages;
    for (const auto& [peer, told] : reached.disclosed) {
      auto& all = found_.disclosed[peer];
      model_.translate(told.ruled_out, all.ruled_out);
      model_.translate(told.passed_over, all.passed_over);
      all.nogoods += told.nogoods;
      all.costs += told.costs;
    }
    return reached;
  }

  /// From the plan, its own calendar, and those meetings that it knows to be held.
  [[nodiscard]] std::string reason_for(std::size_t id, const placements& schedule) const {
    auto part = rules_.everything();
    for (std::size_t other = 0; other < schedule.size(); ++other)
      part.meetings[other] =
          other == id || (schedule[other] && plan_.meetings[other].priority >= plan_.meetings[id].priority);
    auto chosen = for_trials_;
    *chosen.time_limit /= static_cast<double>(std::ranges::count(part.meetings, true));
    if (try_solving(rules_, part, chosen).status == entente::status::unsatisfiable)
      return explain(rules_, part, id, chosen).reason;
    return "no time was found that everyone accepts, and the others' reasons are private";
  }

  const rulebook& rules_;
  const plan& plan_;
  std::size_t me_;
  party_model model_;
  entente::options for_trials_;
  patience waiting_;
  entente::party_solver solver_;
  outcome found_;
};

}  // namespace

outcome take_part(const rulebook& rules, std::size_t me, entente::options chosen, parameters::seconds wait) {
  return participation{rules, me, std::move(chosen), wait}.run();
}

}  // namespace meetings
