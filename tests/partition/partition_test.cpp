#include <doctest/doctest.h>
#include <entente/detail/model/min_fill.hpp>
#include <entente/detail/partition/meta_forest.hpp>

#include "by_metis.hpp"
#include "coarsening.hpp"
#include "support/brute_force.hpp"
#include "support/random_problems.hpp"

#include <numeric>
#include <random>
#include <set>

using namespace entente;
using namespace entente::partition;

namespace {

division divide(std::string_view name, const problem& model, const settings& chosen = {}) {
  const auto found = std::find_if(methods().begin(), methods().end(),
                                  [&](const method& entry) { return entry.name == name; });
  return found->divide(model, lower(model), chosen);
}

/// Cliques of `size` variables, each tied to the one before by one constraint.
problem chain_of_cliques(std::size_t cliques, std::size_t size) {
  problem model;
  for (std::size_t i = 0; i < cliques * size; ++i) {
    const auto next = model.add_variable("v" + std::to_string(i), range(1, 20));
    for (auto j = i - (i % size); j < i; ++j) model.require(variable{j} != next);
    if (i > 0 && i % size == 0) model.require(variable{i - 1} != next);
  }
  return model;
}

}  // namespace

TEST_CASE("each scope lies on one branch, and separators hold exactly what subtrees need") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(1500); ++seed) {
    CAPTURE(seed);
    const auto model =
        seed % 2 == 0 ? testing::random_binary_problem(seed) : testing::random_problem(seed, true);
    const auto lowered = lower(model);
    const auto& chosen = methods()[seed / 2 % methods().size()];
    if (chosen.name == "owner" && model.agents().empty()) continue;
    const auto blocks = chosen.divide(model, lowered, {seed % 5, seed});
    const auto forest = arrange(lowered, blocks, seed % 3 == 0 ? shape::depth_first : shape::shallow);
    REQUIRE(forest.preorder.size() == blocks.names.size());

    std::vector<std::set<variable_id>> needed(forest.nodes.size());
    std::size_t handed_out = 0;
    const auto trace = [&](block_id enforcer, const std::vector<variable_id>& scope) {
      ++handed_out;
      for (const auto id : scope)
        for (auto at = enforcer; at != blocks.block_of[id]; at = forest.nodes[at].parent.value())
          needed[at].insert(id);
    };
    for (const auto id : forest.preorder) {
      for (const auto index : forest.nodes[id].constraints) trace(id, lowered.constraints[index].scope);
      for (const auto index : forest.nodes[id].costs) trace(id, lowered.costs[index].scope);
    }
    REQUIRE(handed_out == lowered.constraints.size() + lowered.costs.size());
    for (const auto id : forest.preorder)
      REQUIRE(forest.nodes[id].separator == std::vector(needed[id].begin(), needed[id].end()));
  }
}

TEST_CASE("metis finds the clusters without being told their number") {
  const auto blocks = divide("metis", chain_of_cliques(13, 12));
  CHECK(blocks.names.size() == 13);
  for (std::size_t i = 0; i < blocks.block_of.size(); ++i) CHECK(blocks.block_of[i] == i / 12);
  CHECK(divide("metis", chain_of_cliques(1, 30)).names.size() == 1);
  CHECK(divide("metis", chain_of_cliques(13, 12), {.blocks = 5}).names.size() == 5);
}

TEST_CASE("metis nearly always keeps sparse clusters whole, though their number is odd") {
  constexpr std::size_t clusters = 5, size = 35;
  std::vector<partition::block_id> wanted;
  for (partition::block_id id = 0; id < clusters; ++id) wanted.insert(wanted.end(), size, id);
  std::uint64_t misses = 0;
  for (std::uint64_t seed = 0; seed < testing::seed_count(20); ++seed) {
    std::mt19937_64 random{seed};
    problem model;
    for (std::size_t i = 0; i < clusters * size; ++i) {
      const auto next = model.add_variable("v" + std::to_string(i), range(1, 20));
      for (std::size_t j = 0; j < i; ++j)
        if (random() % 1000 < (i / size == j / size ? 300U : 2U)) model.require(variable{j} != next);
    }
    misses += divide("metis", model, {.seed = seed}).block_of == wanted ? 0 : 1;
  }
  CHECK(misses <= testing::seed_count(20) / 25);
}

TEST_CASE("a shallow tree over a long chain is far lower than a depth-first one") {
  const auto model = chain_of_cliques(5000, 1);
  const auto blocks = divide("variable", model);
  CHECK(arrange(lower(model), blocks, shape::depth_first).height >= 2500);
  CHECK(arrange(lower(model), blocks, shape::shallow).height < 100);
}

TEST_CASE(
    "the papers' tree is rooted at the block with most variables, not at the one with most neighbours") {
  const auto lowered = lower(chain_of_cliques(5, 1));
  const division blocks{{0, 1, 2, 3, 3}, {"a", "b", "c", "d"}};
  CHECK(arrange(lowered, blocks, shape::largest_first).roots == std::vector<block_id>{3});
  CHECK(arrange(lowered, blocks, shape::depth_first).roots == std::vector<block_id>{1});
}

TEST_CASE("the application's random numbers are not disturbed") {
  std::srand(42);
  const auto undisturbed = std::rand();
  std::srand(42);
  divide("metis", chain_of_cliques(4, 12));
  CHECK(std::rand() == undisturbed);
}

TEST_CASE("the blocks of TreePartition are induced trees") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(1000); ++seed) {
    CAPTURE(seed);
    const auto model =
        seed % 2 == 0 ? testing::random_binary_problem(seed) : testing::random_problem(seed, true);
    const auto lowered = lower(model);
    const auto blocks = divide("tree", model, {.seed = seed});
    std::set<std::pair<variable_id, variable_id>> edges;
    const auto add_clique = [&](const std::vector<variable_id>& scope) {
      for (const auto x : scope)
        for (const auto y : scope)
          if (x < y && blocks.block_of[x] == blocks.block_of[y]) edges.emplace(x, y);
    };
    for (const auto& constraint : lowered.constraints) add_clique(constraint.scope);
    for (const auto& cost : lowered.costs) add_clique(cost.scope);
    std::vector<variable_id> component(blocks.block_of.size());
    std::iota(component.begin(), component.end(), 0);
    for (const auto& [x, y] : edges) {
      REQUIRE(component[x] != component[y]);
      std::replace(component.begin(), component.end(), variable_id{component[x]}, variable_id{component[y]});
    }
    REQUIRE(edges.size() + blocks.names.size() == std::max<std::size_t>(component.size(), 1));
  }
}

TEST_CASE("TreePartition takes a long chain whole, and a huge scope two variables at a time") {
  auto model = chain_of_cliques(20'000, 1);
  CHECK(divide("tree", model).names.size() == 1);
  std::vector<variable> all;
  all.reserve(model.variables().size());
  for (std::size_t i = 0; i < model.variables().size(); ++i) all.emplace_back(i);
  model.require(all, [](std::span<const value>) { return true; });
  CHECK(divide("tree", model).names.size() == 10'000);
}

TEST_CASE("a large graph is not divided or arranged to the end once the time is up") {
  const auto model = chain_of_cliques(400, 20);
  const auto lowered = lower(model);
  const interruption at_once{[] { return true; }};
  CHECK_THROWS_AS(lower(model, at_once), interrupted);
  const auto each = divide("variable", model);
  for (const auto wanted : {shape::shallow, shape::narrow})
    CHECK_THROWS_AS(arrange(lowered, each, wanted, at_once), interrupted);
  const auto edges = neighbours_of(lowered, each);
  CHECK_THROWS_AS(min_fill_order(edges, std::vector(edges.size(), 1.0), edges.size(), 0, 1, at_once),
                  interrupted);
  CHECK_THROWS_AS(blocks_by_metis(edges, {.stop = at_once}), interrupted);
  CHECK_THROWS_AS(blocks_by_metis(edges, {.blocks = 4, .stop = at_once}), interrupted);
}

TEST_CASE("coarsening keeps the weight of vertices and of cuts, also on a star") {
  graph star(1000), ring(1000);
  for (vertex v = 0; v < 1000; ++v) {
    ring[v] = {(v + 1) % 1000, (v + 999) % 1000};
    if (v == 0) continue;
    star[0].push_back(v);
    star[v].push_back(0);
  }
  for (const auto& edges : {star, ring}) {
    const auto coarse = coarsened(edges, 100, 1, {});
    CHECK(coarse.size() + coarse.neighbours.size() <= 100);
    CHECK(coarse.size() > 10);
    std::vector<std::uint32_t> members(coarse.size());
    std::uint32_t between = 0;
    for (vertex v = 0; v < edges.size(); ++v) {
      ++members[coarse.coarse_of[v]];
      for (const auto other : edges[v]) between += coarse.coarse_of[v] != coarse.coarse_of[other] ? 1 : 0;
    }
    CHECK(members == coarse.vertex_weights);
    CHECK(between == std::reduce(coarse.edge_weights.begin(), coarse.edge_weights.end()));
  }
}
