#include "supervisor.hpp"

#include "lineup.hpp"

#include <entente/model/check.hpp>

#include <list>
#include <set>

namespace entente::actors {
namespace {

class supervisor {
public:
  supervisor(engine& runner, const problem& model, integer_problem& lowered, const options& chosen,
             const deadline& clock, std::vector<integer>& codes)
      : engine_{runner},
        model_{model},
 lowered_{lowered},
        chosen_{chosen},
        clock_{clock},
        task_{task_of(model, chosen.goal)},
        count_{task_ == task::count ? fix_unused_variables(lowered) : 0},
        preferred_{codes},
        codes_{codes},
        teams_{line_up(model, lowered, chosen, &runner.local(), preferred_)} {}

  result run() {
    while (!attempt()) jobs_.clear();
    const auto work = leader().finish();
    result_.stats = measure();
    if (chosen_.record) result_.recording = finish_recording(work);
    return std::move(result_);
  }

private:
  /// Returns false if a node was lost. What was found until then stays.
  bool attempt() try {
    const state first{0, {}, best_cost_ ? *best_cost_ - 1 : search::unbounded};
    const auto start_all = [&] {
      for (const auto& entry : teams_.entrants)
        jobs_.emplace_back(engine_, entry.members, first, chosen_.record ? &clock_ : nullptr);
    };
    engine_.local().at_once(start_all);
    constexpr double between_reports = 0.1;
    for (auto next_report = clock_.seconds() + between_reports; !is_over();) {
      for (const auto& [from, content] : engine_.wait())
        if (!is_over()) take(content, *from);
      if (is_over() || clock_.seconds() < next_report) continue;
      show_progress();
      next_report = clock_.seconds() + between_reports;
    }
    return true;
  } catch (const node_lost&) {
    return false;
  }

  [[nodiscard]] bool is_over() const { return finished_ || clock_.has_passed(); }
  job& leader() { return *std::next(jobs_.begin(), leader_); }

  statistics measure() {
    const auto& entry = teams_.entrants[leader_];
    auto work = leader().total();
    auto stats = (work += entry.preparation).summary(entry.members.agreed().algorithm->name, entry.members.top());
    stats.seconds = clock_.seconds();
    return stats;
  }

  void show_progress() {
    if (!chosen_.on_progress && !chosen_.steer) return;
    const progress now{measure(), result_.objective};
    if (chosen_.on_progress) chosen_.on_progress(now);
    if (!chosen_.steer) return;
    const auto& names = teams_.entrants[0].block_names;
    for (auto& [agent, search] : chosen_.steer(now)) {
      const auto found = std::ranges::find(names, agent);
      if (found == names.end())
        refuse("there is no agent " + in_quotes(agent) + " to swap the search of" +
               suggestion(agent, {names.begin(), names.end()}));
      jobs_.front().tell(static_cast<agent_id>(found - names.begin()), swap_search{std::move(search)});
    }
  }

  void take(const message& content, const job& from) {
    const auto* answer = std::get_if<ok>(&content);
    if (answer != nullptr && best_cost_ && answer->cost >= *best_cost_) return;
    leader_ = std::distance(jobs_.begin(), std::ranges::find(jobs_, &from, [](const job& each) { return &each; }));
    if (answer == nullptr) {
      finished_ = true;
      if (from.members().agreed().algorithm->is_complete) finish();
      return;
    }
    from.members().unfold(*answer->found, codes_);
    // A listing starts over after a node is lost.
    if (task_ == task::list && chosen_.nodes.size() > 1 && !listed_.insert(codes_).second) return;
    accept(decode(model_, codes_));
    if (task_ == task::optimise) best_cost_ = answer->cost;
    if (task_ == task::list) count_ += 1;
    if (task_ == task::count) count_ *= answer->count;
    if (task_ == task::find_one || task_ == task::count) finish();
    if (task_ != task::count && chosen_.on_solution && !chosen_.on_solution(*result_.solution, result_.objective))
      finished_ = true;
  }

  void accept(assignment values) {
    const auto [broken, objective] = or_throw(check(model_, values));
    if (!broken.empty()) fail_internally("the search gave values that break " + in_quotes(broken[0]));
    result_.solution = std::move(values);
    if (task_ != task::optimise) return;
    result_.objective = objective;
    result_.status = status::satisfiable;
    if (chosen_.record) improvements_.push_back({clock_.seconds(), *objective});
  }

  void finish() {
    finished_ = true;
    if (!result_.solution) count_ = 0;
    if (chosen_.goal != goal::solve) result_.solutions = count_.digits();
    const auto success = task_ == task::optimise ? status::optimal : status::satisfiable;
    result_.status = result_.solution ? success : status::unsatisfiable;
  }

  std::shared_ptr<recording> finish_recording(const std::vector<agent_tally>& work) {
    auto made = std::make_shared<recording>();
    std::vector<std::size_t> places;
    made->plan = describe_plan(teams_.entrants[leader_], teams_.reason, places);
    const auto add_scope = [&](const auto& item) { made->scopes.emplace_back(item.scope.begin(), item.scope.end()); };
    std::ranges::for_each(lowered_.constraints, add_scope);
    std::ranges::for_each(lowered_.costs, add_scope);
    made->agents.resize(places.size());
    for (const auto& [agent, done] : work) made->agents[places[agent]] = {done.checks, done.summary({}, 1).messages};
    made->messages = leader().recorded();
    for (auto& sent : made->messages) sent = {sent.seconds, places[sent.from], places[sent.to], sent.type};
    made->improvements = std::move(improvements_);
    return made;
  }

  engine& engine_;
  const problem& model_;
 const integer_problem& lowered_;
  const options& chosen_;
  const deadline& clock_;
  task task_;
  natural count_;
  std::vector<integer> preferred_;
  std::vector<integer>& codes_;
  lineup teams_;
  std::list<job> jobs_;
  std::ptrdiff_t leader_ = 0;

  result result_;
  std::optional<integer> best_cost_;
  std::set<std::vector<integer>> listed_;
  std::vector<recording::improvement> improvements_;
  bool finished_ = false;
};

}  // namespace

result supervise(engine& runner, const problem& model, integer_problem& lowered, const options& chosen,
                 const deadline& clock, std::vector<integer>& codes) {
  return supervisor{runner, model, lowered, chosen, clock, codes}.run();
}

enquiry enquire(engine& runner, const team& single, const state& question,
                const std::function<bool(const enquiry&)>& suffices) {
  for (;;) {
    try {
      enquiry heard;
      const job asked{runner, single, question};
      const auto has_ended = [&] { return heard.proof || (heard.best && single.agreed().task != task::optimise); };
      while (!has_ended() && !suffices(heard)) {
        for (auto& [from, content] : runner.wait()) {
          ++heard.work.sent[content.index()];
          if (auto* answer = std::get_if<ok>(&content)) heard.best = std::move(*answer);
          if (auto* proof = std::get_if<nogood>(&content)) heard.proof = std::move(*proof);
        }
      }
      ++heard.work.sent[message{state{}}.index()];
      heard.work += asked.total();
      return heard;
    } catch (const node_lost&) {
      continue;
    }
  }
}

}  // namespace entente::actors
