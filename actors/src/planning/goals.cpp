#include "goals.hpp"

#include <entente/detail/model/cost_ceiling.hpp>
#include <entente/detail/model/saturation.hpp>

namespace entente::actors {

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

task task_of(const problem& model, goal wanted) {
  if (wanted != goal::solve) return wanted == goal::all ? task::list : task::count;
  return model.optimises() ? task::optimise : task::find_one;
}

natural fix_unused_variables(integer_problem& lowered) {
  natural ways{1};
  for (const auto id : unused_variables(lowered)) {
    ways *= lowered.domains[id].size();
    lowered.domains[id] = range(lowered.domains[id].min(), lowered.domains[id].min());
  }
  return ways;
}

integer lift_cost_ceiling(const problem& model, integer_problem& lowered) {
  const auto ceiling = lowered.optimises ? cost_ceiling_of(model) : std::nullopt;
  if (!ceiling) return search::unbounded;
  lowered.constraints.pop_back();
  return std::clamp(saturated_product(*ceiling, lowered.cost_denominator) - 1, -largest_integer - 1,
                    largest_integer);
}

void doubt_if_penalties_forbid(const problem& model, goal wanted, result& outcome) {
  if (!model.forbids_penalties() || (wanted == goal::solve && outcome.status != status::unsatisfiable))
    return;
  outcome.status = status::unknown;
  outcome.solutions = {};
  outcome.conflict.clear();
}

integer_problem lower_for(const problem& model, goal wanted, const interruption& stop) {
  auto lowered = lower(model, stop);
  if (model.ignores_unused_variables()) fix_unused_variables(lowered);
  if (wanted != goal::solve) drop_costs(lowered);
  return lowered;
}

}  // namespace entente::actors
