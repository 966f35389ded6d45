#include <entente/entente.hpp>
#include <entente/model/failure.hpp>

#include "lineup.hpp"

#include <thread>

namespace entente {
namespace {

using namespace actors;
using steady = std::chrono::steady_clock;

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
    if (task_ == task::count) count_ = fix_unused_variables(lowered);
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

}  // namespace

expected<result> solve(const problem& model, const options& chosen) {
  return guarded([&] { return supervisor{model, chosen}.run(); });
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
