#include <entente/actors/plan.hpp>
#include <entente/detail/model/failure.hpp>
#include <entente/detail/search/tightness.hpp>

#include "planning/portfolio.hpp"

namespace entente {
namespace {

using namespace actors;

std::vector<variable> handles_of(const std::vector<variable_id>& ids) {
  std::vector<variable> handles;
  handles.reserve(ids.size());
  for (const auto id : ids) handles.emplace_back(id);
  return handles;
}

}  // namespace

solve_plan actors::describe_plan(const run& entry, std::string reason, std::vector<std::size_t>& places) {
  const auto& forest = entry.agents.forest();
  solve_plan result{std::string{entry.agents.settings().algorithm->public_name()},
                    entry.partition,
                    std::move(reason),
                    {},
                    forest.height};
  places.resize(forest.nodes.size());
  for (const auto id : forest.preorder) {
    const auto& node = forest.nodes[id];
    places[id] = result.blocks.size();
    result.blocks.push_back({entry.blocks.names[id], handles_of(node.variables),
                             node.parent ? std::optional{places[*node.parent]} : std::nullopt,
                             handles_of(node.separator), node.constraints.size(),
                             std::string{entry.agents.search_name(id)}});
  }
  return result;
}

expected<solve_plan> plan(const problem& model, const options& chosen) {
  return guarded([&] {
    auto lowered = lower_for(model, chosen.goal);
    lift_cost_ceiling(model, lowered);
    if (auto split = with_pairs_for(model, lowered, chosen)) lowered = std::move(*split);
    auto runs = plan_portfolio(model, lowered, chosen);
    runs.complete();
    std::vector<std::size_t> places;
    auto result = describe_plan(runs.main(), runs.reason, places);
    result.log10_solutions = search::estimate_log10_solutions(lowered, chosen.seed);
    return result;
  });
}

}  // namespace entente
