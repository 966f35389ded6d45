#include "mac/optimisation/decision_variables.hpp"

#include "mac/optimisation/parameters.hpp"
#include "mac/optimisation/worker.hpp"

namespace entente::search::mac {
namespace {

/// The variable that stands alone on one side of an equality.
std::optional<variable_id> defined_by(const relation& constraint) {
  const auto* condition = std::get_if<expression>(&constraint.body);
  if (condition == nullptr || term{*condition}.code() != op::equal) return {};
  for (const std::size_t side : {0U, 1U}) {
    const auto own = term{*condition}[side], other = term{*condition}[1 - side];
    if (own.code() == op::variable && !is_leaf(other.code())) return own.id();
  }
  return {};
}

/// Puts all terms of the objective at their least, if that is consistent. They are then no choices, though
/// nothing forces them down.
bool settle_costs(learning_search& search) {
  auto& domains = search.domains();
  std::vector<std::pair<var, integer>> best;
  for (const auto [weight, x] : search.made.objective.terms)
    if (!domains.is_fixed(x)) best.emplace_back(x, weight > 0 ? domains.min(x) : domains.max(x));
  const auto assume_all = [&] {
    for (const auto& [x, number] : best) search.assume_value(x, number);
  };
  domains.open_level();
  assume_all();
  const bool is_consistent =
      search.engine.propagate(search.engine.checks + parameters::longest_probe +
                              (parameters::dive_work_per_variable * best.size())) == fixpoint::reached;
  search.undo_to(1);
  if (is_consistent) assume_all();
  return is_consistent;
}

}  // namespace

decision_finder::decision_finder(const block& local, const translation& made) {
  std::vector<bool> is_defined(local.domains.size()), is_used(local.domains.size());
  std::vector<bool> is_cost(made.preferred.size()), is_listed(made.preferred.size());
  for (const auto& constraint : local.constraints) {
    for (const auto id : constraint.scope) is_used[id] = true;
    if (const auto id = defined_by(constraint)) is_defined[*id] = true;
  }
  for (const auto& cost : local.costs) {
    for (const auto id : cost.scope) is_used[id] = true;
    if (cost.scope.size() == 1 && local.costs.size() == 1) is_defined[cost.scope[0]] = true;
  }
  for (const auto [weight, x] : made.objective.terms) is_cost[x] = true;
  is_listed[0] = true;
  for (const bool defined : {false, true}) {
    std::optional<variable_id> last;
    for (variable_id id = 0; id < local.domains.size(); ++id) {
      const auto x = made.views[id].x;
      if (is_defined[id] != defined || !is_used[id] || is_listed[x]) continue;
      is_listed[x] = true;
      if (!last || local.domains[*last] != local.domains[id] || is_cost[made.views[*last].x] != is_cost[x])
        ++runs_;
      candidates_.push_back({x, runs_ - 1, is_cost[x]});
      last = id;
    }
  }
}

std::vector<var> decision_finder::find(learning_search& search, std::span<const integer> values) {
  auto& domains = search.domains();
  const auto total = total_of(search);
  const auto last_check = search.engine.checks + parameters::least_dive_work +
                          (parameters::trial_work_per_variable * values.size());
  unsigned probes = 0;
  auto probed_run = none;
  domains.open_level();
  search.assume_at_most(total, 1, values[total]);
  for (auto& [x, run, is_cost, is_needed] : candidates_) {
    const auto now = search.settle(last_check, 1, 1);
    if (now == situation::exhausted) break;
    is_needed = is_needed || (now == situation::paused && !is_cost);
    if (now == situation::paused || domains.is_fixed(x)) continue;
    if (is_cost && probes < parameters::most_cost_probes && std::exchange(probed_run, run) != run) {
      ++probes;
      if (settle_costs(search)) continue;
    }
    is_needed = true;
    search.assume_value(x, values[x]);
  }
  search.undo_to(0);

  std::vector<std::size_t> needed(runs_), lengths(runs_);
  for (const auto& part : candidates_) {
    ++lengths[part.run];
    needed[part.run] += part.is_needed ? 1 : 0;
  }
  std::vector<var> decisions;
  for (const auto& [x, run, is_cost, is_needed] : candidates_)
    if (!domains.is_fixed(x) && (is_needed || needed[run] * parameters::sparsest_decisions >= lengths[run]))
      decisions.push_back(x);
  return decisions;
}

}  // namespace entente::search::mac
