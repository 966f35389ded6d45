#include "solution_stream.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

namespace entente::minizinc {
namespace {

bool print(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stdout);
  return std::fflush(stdout) == 0 && std::ferror(stdout) == 0;
}

bool shows_all_variables(const flatzinc::program& solved) {
  std::vector<bool> is_shown(solved.model.variables().size());
  for (const auto& shown : solved.outputs)
    for (const auto& item : shown.items)
      if (const auto* own = std::get_if<variable>(&item)) is_shown[own->index()] = true;
  return std::ranges::count(is_shown, false) == 0;
}

}  // namespace

double solution_stream::seconds() const {
  return std::chrono::duration<double>{std::chrono::steady_clock::now() - start_}.count();
}

void solution_stream::begin(const flatzinc::program& solved) {
  const std::lock_guard lock{mutex_};
  solved_ = &solved;
  reading_seconds_ = seconds();
  if (!solved.model.optimises() && !shows_all_variables(solved)) shown_.emplace();
}

std::string solution_stream::text_of(const assignment& values) const {
  std::string text;
  for (const auto& [name, is_boolean, index_sets, items] : solved_->outputs) {
    text.append(name).append(" = ");
    if (!index_sets.empty()) text.append("array").append(std::to_string(index_sets.size())).append("d(");
    for (const auto [low, high] : index_sets)
      text.append(std::to_string(low)).append("..").append(std::to_string(high)).append(", ");
    if (!index_sets.empty()) text += '[';
    for (const auto& item : items) {
      const auto* own = std::get_if<variable>(&item);
      const auto number = own != nullptr ? values[*own].as_integer() : std::get<integer>(item);
      text.append(&item == items.data() ? "" : ", ");
      text += !is_boolean ? std::to_string(number) : number != 0 ? "true" : "false";
    }
    text += index_sets.empty() ? ";\n" : "]);\n";
  }
  return text + "----------\n";
}

bool solution_stream::take(const assignment& values, const std::optional<decimal>& objective) {
  const std::lock_guard lock{mutex_};
  known_.objective = objective;
  if (objective && !wanted_.shows_intermediate) {
    held_ = values;
  } else if (const auto text = text_of(values); shown_ && !shown_->insert(text).second) {
    return true;
  } else if (!print(text)) {
    return false;
  }
  return ++solutions_ != wanted_.most_solutions;
}

void solution_stream::take(const progress& now) {
  const std::lock_guard lock{mutex_};
  known_.stats = now.stats;
  known_.bound = now.bound;
}

std::string_view solution_stream::verdict_on(const result* outcome) const {
  if (outcome != nullptr && outcome->status == status::unsatisfiable) return "=====UNSATISFIABLE=====\n";
  if (solutions_ == 0) return "=====UNKNOWN=====\n";
  const bool is_ideal = solved_->ideal && known_.objective == decimal{*solved_->ideal};
  const bool is_complete =
      outcome != nullptr &&
      (outcome->solutions || (outcome->status == status::optimal && (!solved_->unbounded || is_ideal)));
  return is_complete ? "==========\n" : "";
}

std::string solution_stream::statistics_text() const {
  std::string text;
  const auto add = [&](std::string_view name, const std::string& figure) {
    text.append("%%%mzn-stat: ").append(name).append("=").append(figure).append("\n");
  };
  add("initTime", std::to_string(solved_ != nullptr ? reading_seconds_ : seconds()));
  add("nSolutions", std::to_string(solutions_));
  if (solved_ != nullptr) {
    add("solveTime", std::to_string(seconds() - reading_seconds_));
    add("variables", std::to_string(solved_->model.variables().size()));
    add("constraints", std::to_string(solved_->model.constraints().size()));
    if (known_.objective) add("objective", to_string(*known_.objective));
    if (known_.bound && !solved_->unbounded) add("objectiveBound", to_string(*known_.bound));
    add("algorithm", '"' + known_.stats.algorithm + '"');
    add("agents", std::to_string(known_.stats.agents));
    add("messages", std::to_string(known_.stats.messages));
    add("checks", std::to_string(known_.stats.checks));
  }
  return text + "%%%mzn-stat-end\n";
}

void solution_stream::print_held() {
  if (held_) print(text_of(*held_));
}

// The lock is kept, so that only one thread ever reports. A large problem's destructors are not worth waiting
// for.
void solution_stream::finish(const result* outcome) {
  const std::lock_guard lock{mutex_};
  if (outcome != nullptr) known_ = {outcome->stats, known_.objective, outcome->bound};
  print_held();
  if (print(std::string{verdict_on(outcome)} + (wanted_.shows_statistics ? statistics_text() : "")))
    std::_Exit(0);
  std::perror("fzn-entente: cannot write the output");
  std::_Exit(2);
}

void solution_stream::fail(const error& fault) {
  const std::lock_guard lock{mutex_};
  print_held();
  std::fprintf(stderr, "fzn-entente: %s\n", to_string(fault).c_str());
  std::_Exit(2);
}

}  // namespace entente::minizinc
