#include "goals.hpp"

#include "api/names.hpp"
#include "table_profile.hpp"

#include <entente/detail/model/cost_ceiling.hpp>
#include <entente/detail/model/pairwise.hpp>
#include <entente/detail/model/saturation.hpp>

namespace entente::actors {
namespace {

bool is_on_pairs(const relation& constraint) {
  const auto* condition = std::get_if<expression>(&constraint.body);
  return condition != nullptr && is_pairwise(term{*condition}.code());
}

bool runs_mac_on_whole(const problem& model, const integer_problem& lowered, const options& chosen) {
  const auto is_general = [](std::string_view search) {
    return search.empty() || search == automatic || search == "mac";
  };
  const auto profile = profile_of(lowered);
  return (chosen.algorithm == automatic || chosen.algorithm == "central") && chosen.partition == automatic &&
         chosen.agents == 0 && is_general(chosen.search) &&
         std::ranges::all_of(model.agents(), is_general, &agent_record::search) &&
         !(profile.has_small_domains && profile.has_cost_tables);
}

bool has_several_owners(const problem& model, const std::vector<variable_id>& scope) {
  const auto owner_of = [&](variable_id id) {
    const auto& owner = model.variables()[id].owner;
    return owner ? owner->index() : UINT32_MAX;
  };
  return std::ranges::adjacent_find(scope, std::not_equal_to{}, owner_of) != scope.end();
}

}  // namespace

std::optional<integer_problem> with_pairs_for(const problem& model, const integer_problem& lowered,
                                              const options& chosen, const interruption& stop) {
  if (std::ranges::none_of(lowered.constraints, is_on_pairs)) return {};
  const bool may_stay = runs_mac_on_whole(model, lowered, chosen);
  const auto must_split = [&](const relation& constraint) {
    return is_on_pairs(constraint) && (!may_stay || has_several_owners(model, constraint.scope));
  };
  if (std::ranges::none_of(lowered.constraints, must_split)) return {};
  auto split = lowered;
  for (auto& constraint : std::exchange(split.constraints, {})) {
    if (must_split(constraint)) {
      add_pairs(std::get<expression>(constraint.body), split.constraints, stop);
    } else {
      split.constraints.push_back(std::move(constraint));
    }
  }
  return split;
}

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
