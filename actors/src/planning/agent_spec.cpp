#include "agent_spec.hpp"

#include "protocols/registry.hpp"

#include <cmath>

namespace entente::actors {
namespace {

/// Puts the constraints on higher agents' variables first. A search that blames the first constraint to fail
/// then blames the highest possible lowest variable (HPLV).
void order_by_depth(std::vector<relation>& constraints, const agent_spec& agent) {
  std::ranges::stable_sort(constraints, {}, [&](const relation& next) {
    std::size_t lowest = 0;
    for (const auto id : next.scope)
      if (id >= agent.block->own_count) lowest = std::max(lowest, agent.depth_of(id) + 1);
    return lowest;
  });
}

void add_variables(const agent_share& share, agent_spec& agent, search::block& local) {
  local.own_count = share.own.size();
  for (const auto* side : {&share.own, &share.separator}) {
    for (const auto& each : *side) {
      agent.variables.push_back(each.id);
      local.domains.push_back(*each.codes);
    }
  }
  for (const auto& each : share.separator) agent.depths.push_back(each.depth);
  if (std::ranges::any_of(share.own, [](const auto& each) { return each.preferred != search::unknown; }))
    for (const auto& each : share.own) agent.preferred.push_back(each.preferred);
}

void add_functions(std::span<const relation* const> constraints, std::span<const cost_term* const> costs,
                   const agent_spec& agent, search::block& local) {
  const std::function to_local = [&](variable_id global) { return agent.local_index(global); };
  local.constraints.reserve(constraints.size());
  for (const auto* rule : constraints) local.constraints.push_back(rename(*rule, to_local));
  for (const auto* cost : costs) local.costs.push_back(rename(*cost, to_local));
}

void add_neighbours(const agent_share& share, agent_spec& agent) {
  for (const auto& each : share.separator) agent.owners.push_back(each.owner);
  for (const auto& [other, told] : share.neighbours) {
    auto& link = agent.neighbours.emplace_back(child_link{other, {}});
    for (const auto id : told) link.separator.push_back(agent.local_index(id));
  }
  search::block shared{agent.block->domains, agent.block->own_count, {}, agent.block->optimises};
  add_functions(share.shared_constraints, share.shared_costs, agent, shared);
  agent.shared_block = std::make_shared<const search::block>(std::move(shared));
}

}  // namespace

search::settings agent_spec::settings_from(search::settings around) const {
  around.memory_budget = memory_budget / 2;
  around.rivals = rivals;
  around.variation = variation;
  around.only_counts = task == task::count && children.empty() && depths.empty();
  return around;
}

std::uint64_t rounds_for(const options& chosen) {
  return chosen.rounds != 0 || chosen.time_limit ? chosen.rounds : parameters::usual_rounds;
}

variable_id agent_spec::local_index(variable_id global) const {
  const auto own_end = variables.begin() + static_cast<std::ptrdiff_t>(block->own_count);
  auto found = std::lower_bound(variables.begin(), own_end, global);
  if (found == own_end || *found != global) found = std::lower_bound(own_end, variables.end(), global);
  if (found != variables.end() && *found != global) found = variables.end();
  return static_cast<variable_id>(found - variables.begin());
}

agent_spec make_spec(agent_share share, const run_settings& settings) {
  const auto local = std::make_shared<search::block>();
  agent_spec agent;
  agent.self = share.self;
  agent.parent = share.parent;
  agent.task = settings.task;
  agent.block = local;
  agent.search = share.search;
  agent.stall_limit = settings.stall_limit;
  agent.seeks_advice = settings.seeks_advice;
  agent.memory_budget = settings.memory_budget / share.sharers;
  agent.sharers = static_cast<std::uint32_t>(share.sharers);
  agent.rounds = settings.rounds;
  agent.rivals = settings.rivals;
  agent.variation = std::min(settings.variation, settings.rivals);
  agent.ancestors = std::move(share.ancestors);
  agent.listeners = std::move(share.listeners);
  add_variables(share, agent, *local);

  local->optimises = settings.task == task::optimise;
  add_functions(share.constraints, share.costs, agent, *local);
  for (auto& child : share.children) {
    for (auto& id : child.separator) id = agent.local_index(id);
    agent.children.push_back({child.agent, std::move(child.separator)});
    if (local->optimises) local->subtree_costs.push_back(child.cost);
  }
  if (!agent.ancestors.empty()) order_by_depth(local->constraints, agent);
  if (settings.algorithm->audience == audience::neighbours) add_neighbours(share, agent);
  return agent;
}

std::uint32_t stall_limit_after(std::size_t rebuilds, std::size_t agents) {
  if (agents < 2 || agents > parameters::most_agents_to_rebuild || rebuilds > parameters::most_rebuilds)
    return 0;
  return static_cast<std::uint32_t>((parameters::least_stall_limit + (static_cast<double>(agents) / 2)) *
                                    std::pow(parameters::stall_limit_growth, rebuilds));
}

}  // namespace entente::actors
