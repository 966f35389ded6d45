#include <entente/entente.hpp>
#include <entente/model/failure.hpp>
#include <entente/search/tightness.hpp>

#include "lineup.hpp"

#include <thread>

namespace entente {
namespace {

using namespace actors;
using steady = std::chrono::steady_clock;

/// Without an objective, what is left of the costs is that each must have a value.
void drop_costs(integer_problem& lowered) {
  for (const auto& cost : std::exchange(lowered.costs, {})) {
    const auto nodes = term{cost.amount}.nodes();
    const auto is_partial = [](const node& item) {
      return item.code == op::divide || item.code == op::remainder || item.code == op::power ||
             item.code == op::element;
    };
    if (std::any_of(nodes.begin(), nodes.end(), is_partial))
      lowered.constraints.push_back(relation_of(0 * cost.amount == 0));
  }
  lowered.optimises = false;
}

/// Fixes the variables that nothing constrains, and returns the number of ways to choose them.
natural fix_free_variables(integer_problem& lowered) {
  std::vector<bool> constrained(lowered.domains.size());
  for (const auto& constraint : lowered.constraints)
    for (const auto id : constraint.scope) constrained[id] = true;
  natural ways{1};
  for (std::size_t id = 0; id < constrained.size(); ++id) {
    if (constrained[id]) continue;
    ways *= lowered.domains[id].size();
    lowered.domains[id] = range(lowered.domains[id].min(), lowered.domains[id].min());
  }
  return ways;
}

integer_problem lower_for(const problem& model, goal wanted) {
  auto lowered = lower(model);
  if (wanted != goal::solve) drop_costs(lowered);
  return lowered;
}

/// The calling thread's side of a solve: it keeps the time, checks each answer and runs the callbacks.
class supervisor {
public:
  supervisor(const problem& model, const options& chosen)
      : model_{model}, chosen_{chosen}, task_{task_of(model, chosen.goal)} {
    if (chosen.time_limit && !(chosen.time_limit->count() >= 0))
      refuse("the time limit must not be negative");
  }

  result run() {
    auto lowered = lower_for(model_, chosen_.goal);
    if (task_ == task::count) count_ = fix_free_variables(lowered);
    const auto teams = line_up(model_, lowered, chosen_);
    host agents{teams.entrants, thread_count(teams), chosen_.seed, task_ == task::list};
    constexpr std::chrono::milliseconds glance{10}, between_reports{100};
    auto next_report = start_ + between_reports;
    while (!is_over()) {
      const auto reports = agents.wait(steady::now() + glance);
      for (std::size_t i = 0; i < reports.size() && !is_over(); ++i) {
        const auto& [from, content] = reports[i];
        take(content, teams.entrants[from].members, from);
      }
      if (!chosen_.on_progress || steady::now() < next_report) continue;
      chosen_.on_progress({measure(agents), result_.objective});
      next_report = steady::now() + between_reports;
    }
    result_.stats = measure(agents);
    return std::move(result_);
  }

private:
  [[nodiscard]] std::size_t thread_count(const lineup& teams) const {
    std::size_t agents = 0;
    for (const auto& entry : teams.entrants) agents += entry.members.top();
    return std::min<std::size_t>(
        agents, chosen_.threads != 0 ? chosen_.threads : std::max(std::thread::hardware_concurrency(), 1U));
  }

  [[nodiscard]] std::chrono::duration<double> elapsed() const { return steady::now() - start_; }

  [[nodiscard]] bool is_over() const {
    return finished_ || chosen_.cancel.stop_requested() ||
           (chosen_.time_limit && elapsed() >= *chosen_.time_limit);
  }

  [[nodiscard]] statistics measure(const host& agents) const {
    auto stats = agents.measure(leader_);
    stats.seconds = elapsed().count();
    return stats;
  }

  void take(const message& content, const team& members, std::size_t from) {
    const auto* answer = std::get_if<ok>(&content);
    if (answer != nullptr && best_cost_ && answer->cost >= *best_cost_) return;
    leader_ = from;
    if (answer == nullptr) return finish();
    accept(decode(model_, members.unfold(*answer->found)));
    if (task_ == task::optimise) best_cost_ = answer->cost;
    if (task_ == task::list) count_ += 1;
    if (task_ == task::count) count_ *= answer->count;
    if (task_ == task::find_one || task_ == task::count) finish();
    if (task_ != task::count && chosen_.on_solution &&
        !chosen_.on_solution(*result_.solution, result_.objective))
      finished_ = true;
  }

  void accept(assignment values) {
    const auto [broken, objective] = or_throw(check(model_, values));
    if (!broken.empty()) fail_internally("the search gave values that break " + in_quotes(broken[0]));
    result_.solution = std::move(values);
    if (task_ != task::optimise) return;
    result_.objective = objective;
    result_.status = status::satisfiable;
  }

  void finish() {
    finished_ = true;
    if (!result_.solution) count_ = 0;
    if (chosen_.goal != goal::solve) result_.solutions = count_.digits();
    const auto success = task_ == task::optimise ? status::optimal : status::satisfiable;
    result_.status = result_.solution ? success : status::unsatisfiable;
  }

  const problem& model_;
  const options& chosen_;
  task task_;
  steady::time_point start_ = steady::now();
  result result_;
  natural count_;
  std::optional<integer> best_cost_;
  std::size_t leader_ = 0;
  bool finished_ = false;
};

std::vector<variable> handles_of(const std::vector<variable_id>& ids) {
  std::vector<variable> handles;
  handles.reserve(ids.size());
  for (const auto id : ids) handles.emplace_back(id);
  return handles;
}

solve_plan describe_plan(const lineup& teams) {
  const auto& main = teams.entrants[0];
  const auto& forest = main.members.forest();
  solve_plan result{std::string{main.algorithm}, teams.partition, teams.reason, {}, forest.height};
  std::vector<std::size_t> places(forest.nodes.size());
  for (const auto id : forest.preorder) {
    const auto& node = forest.nodes[id];
    places[id] = result.blocks.size();
    result.blocks.push_back({teams.block_names[id], handles_of(node.variables),
                             node.parent ? std::optional{places[*node.parent]} : std::nullopt,
                             handles_of(node.separator), node.constraints.size(),
                             std::string{main.members.search_name(id)}});
  }
  return result;
}

}  // namespace

expected<result> solve(const problem& model, const options& chosen) {
  return guarded([&] { return supervisor{model, chosen}.run(); });
}

expected<solve_plan> plan(const problem& model, const options& chosen) {
  return guarded([&] {
    const auto lowered = lower_for(model, chosen.goal);
    auto result = describe_plan(line_up(model, lowered, chosen));
    result.log10_solutions = search::estimate_log10_solutions(lowered, chosen.seed);
    return result;
  });
}

std::string_view to_string(status outcome) {
  switch (outcome) {
    case status::satisfiable: return "satisfiable";
    case status::optimal: return "optimal";
    case status::unsatisfiable: return "unsatisfiable";
    default: return "unknown";
  }
}

std::string_view version() { return ENTENTE_VERSION; }

}  // namespace entente
