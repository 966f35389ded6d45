#include "by_metis.hpp"
#include "induced_trees.hpp"

#include <entente/detail/model/failure.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>
#include <random>

namespace entente::partition {
namespace {

std::vector<block_id> each_alone(std::size_t count) {
  std::vector<block_id> block_of(count);
  std::iota(block_of.begin(), block_of.end(), 0);
  return block_of;
}

std::vector<vertex> shuffled(std::size_t count, std::uint64_t seed) {
  auto order = each_alone(count);
  std::shuffle(order.begin(), order.end(), std::mt19937_64{seed});
  return order;
}

graph variable_graph(const integer_problem& lowered, const settings& chosen) {
  return graph_of(lowered, each_alone(lowered.domains.size()), lowered.domains.size(), chosen.stop);
}

/// Numbers the blocks in the order of their first variables, leaving out the empty ones.
division numbered(std::vector<block_id> block_of) {
  std::map<block_id, block_id> numbers;
  for (auto& id : block_of) id = numbers.emplace(id, numbers.size()).first->second;
  division result{std::move(block_of), {}};
  while (result.names.size() < std::max<std::size_t>(numbers.size(), 1))
    result.names.push_back("block " + std::to_string(result.names.size() + 1));
  return result;
}

/// A variable without an owner joins the nearest one with an owner, or else the first agent.
division by_owner(const problem& model, const integer_problem& lowered, const settings& chosen) {
  constexpr block_id unplaced = UINT32_MAX;
  if (model.agents().empty())
    refuse("the problem has no agents, so it cannot be split by owner; use the partition metis");
  division result;
  std::vector<vertex> placed;
  for (const auto& owner : model.agents()) result.names.push_back(owner.name);
  for (const auto& record : model.variables()) {
    if (record.owner) placed.push_back(static_cast<vertex>(result.block_of.size()));
    result.block_of.push_back(record.owner ? record.owner->index() : unplaced);
  }
  if (placed.size() == result.block_of.size()) return result;
  const auto edges = variable_graph(lowered, chosen);
  for (std::size_t i = 0; i < placed.size(); ++i) {
    for (const auto other : edges[placed[i]]) {
      if (result.block_of[other] != unplaced) continue;
      result.block_of[other] = result.block_of[placed[i]];
      placed.push_back(other);
    }
  }
  std::replace(result.block_of.begin(), result.block_of.end(), unplaced, block_id{0});
  return result;
}

division by_metis(const problem& /*model*/, const integer_problem& lowered, const settings& chosen) {
  return numbered(blocks_by_metis(variable_graph(lowered, chosen), chosen));
}

division by_trees(const problem& /*model*/, const integer_problem& lowered, const settings& chosen) {
  return numbered(grow_induced_trees(lowered, shuffled(lowered.domains.size(), chosen.seed), chosen.stop));
}

division at_random(const problem& /*model*/, const integer_problem& lowered, const settings& chosen) {
  auto block_of = shuffled(lowered.domains.size(), chosen.seed);
  const auto blocks =
      chosen.blocks != 0 ? chosen.blocks : static_cast<std::size_t>(std::ceil(std::sqrt(block_of.size())));
  for (auto& id : block_of) id = static_cast<block_id>(id % blocks);
  return numbered(std::move(block_of));
}

division by_variable(const problem& model, const integer_problem& lowered, const settings& /*chosen*/) {
  auto result = numbered(each_alone(lowered.domains.size()));
  for (std::size_t id = 0; id < model.variables().size(); ++id) result.names[id] = model.variables()[id].name;
  return result;
}

}  // namespace

std::span<const method> methods() {
  static constexpr std::array table{
      method{"owner", "as the problem says", by_owner},
      method{"metis", "few constraints between blocks", by_metis},
      method{"tree", "TreePartition: the constraints inside a block form a tree", by_trees},
      method{"random", "blocks of equal size, drawn from the seed", at_random},
      method{"variable", "one agent for each variable", by_variable},
  };
  return table;
}

}  // namespace entente::partition
