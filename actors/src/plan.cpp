#include <entente/actors/plan.hpp>
#include <entente/model/failure.hpp>
#include <entente/search/tightness.hpp>

#include "lineup.hpp"

namespace entente {
namespace {

using namespace actors;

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

expected<solve_plan> plan(const problem& model, const options& chosen) {
  return guarded([&] {
    const auto lowered = lower_for(model, chosen.goal);
    auto result = describe_plan(line_up(model, lowered, chosen));
    result.log10_solutions = search::estimate_log10_solutions(lowered, chosen.seed);
    return result;
  });
}

}  // namespace entente
