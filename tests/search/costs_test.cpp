// The searches on cost networks. Every optimum, and every bound at every pause, is held against brute force.
#include <doctest/doctest.h>
#include <entente/detail/model/failure.hpp>
#include <entente/detail/search/costs/bucket_tree.hpp>
#include <entente/detail/search/evaluate.hpp>
#include <entente/model/constraints.hpp>

#include "costs/crossover.hpp"
#include "costs/engines.hpp"
#include "costs/move_table.hpp"
#include "costs/value_symmetry.hpp"
#include "support/brute_force.hpp"
#include "support/random_problems.hpp"

#include <random>

using namespace entente;
using namespace entente::search;

namespace {

std::shared_ptr<const block> whole_block(const problem& model) {
  const auto lowered = lower(model);
  return std::make_shared<block>(
      block{lowered.domains, lowered.domains.size(), lowered.constraints, true, lowered.costs});
}

/// Empty for an assignment that is no solution.
std::optional<integer> price_in(const block& local, std::span<const integer> codes) {
  for (const auto& constraint : local.constraints)
    if (!satisfies(constraint, codes)) return {};
  integer total = 0;
  for (const auto& part : local.costs) {
    const auto amount = evaluate(part.amount, codes);
    if (!amount) return {};
    total += *amount;
  }
  return total;
}

void for_each_tuple(std::span<const costs::value_id> sizes,
                    const std::function<void(std::span<const costs::value_id>)>& visit) {
  std::vector<costs::value_id> tuple(sizes.size());
  for (std::size_t place = 0; place < tuple.size();) {
    visit(tuple);
    for (place = 0; place < tuple.size() && ++tuple[place] == sizes[place]; ++place) tuple[place] = 0;
  }
}

costs::cost least_cost_of(const costs::cost_network& network) {
  auto least = costs::forbidden;
  for_each_tuple(network.sizes, [&](auto tuple) { least = std::min(least, network.cost_of(tuple)); });
  return least;
}

/// Through the network, which a test of its own holds against the block.
std::optional<integer> optimum_of(const std::shared_ptr<const block>& local) {
  const auto network = *costs::tabulate(local, {});
  const auto least = least_cost_of(network);
  return least == costs::forbidden ? std::nullopt : std::optional{network.offset + least};
}

std::unique_ptr<strategy> make_search(std::string_view name, const std::shared_ptr<const block>& local,
                                      const settings& chosen = {}) {
  auto search = std::ranges::find(strategies(), name, &strategy_entry::name)->make(local, chosen);
  search->assume({});
  return search;
}

struct search_record {
  std::optional<integer> best, highest_bound;
  std::vector<integer> solution;
};

/// Lowers the limit below each solution, as a protocol does.
search_record optimise(strategy& search, const block& local, std::uint64_t effort) {
  search_record seen;
  for (auto result = outcome::paused; result != outcome::refuted;) {
    result = search.resume(effort);
    seen.highest_bound = std::max(seen.highest_bound, search.lower_bound());
    if (result != outcome::solved) continue;
    seen.solution.assign(search.solution().begin(), search.solution().end());
    REQUIRE(price_in(local, seen.solution) == seen.solution.back());
    REQUIRE(seen.solution.back() < seen.best.value_or(unbounded));
    seen.best = seen.solution.back();
    search.assume({at_most(local.total_cost(), *seen.best - 1)});
  }
  return seen;
}

void require_optimum(const std::shared_ptr<const block>& local, const settings& chosen,
                     std::optional<integer> optimum) {
  for (const auto* name : {"edac", "costs"}) {
    CAPTURE(name);
    const auto seen = optimise(*make_search(name, local, chosen), *local, 1 + chosen.seed % 300);
    REQUIRE(seen.best == optimum);
    if (optimum) REQUIRE(seen.highest_bound == optimum);
  }
}

settings varied_settings(std::uint64_t seed) {
  constexpr std::array<std::size_t, 5> budgets{SIZE_MAX, 0, SIZE_MAX, 3'000, 40'000};
  return {
      .seed = seed, .memory_budget = budgets[seed % 5], .rivals = seed % 7 / 3, .variation = seed % 7 / 4};
}

/// Too large for any engine to finish.
std::shared_ptr<const block> hard_colouring() {
  problem model;
  std::mt19937_64 random{1};
  for (int index = 0; index < 150; ++index) model.add_variable("x" + std::to_string(index), range(0, 2));
  for (int link = 0; link < 1500; ++link)
    model.add_cost((1 + random() % 9) * (variable{random() % 150} == variable{random() % 150}));
  return whole_block(model);
}

}  // namespace

TEST_CASE("a network prices every assignment as its block does") {
  std::size_t tables = 0, formulas = 0;
  for (std::uint64_t seed = 0; seed < testing::seed_count(600); ++seed) {
    CAPTURE(seed);
    const auto model =
        seed % 2 == 0 ? testing::random_network(seed / 2, {4, 5, 6}) : testing::random_problem(seed, true);
    const auto local = whole_block(model);
    const auto network = *costs::tabulate(local, varied_settings(seed));
    tables += network.tables.size();
    formulas += network.formulas.size();
    for_each_tuple(network.sizes, [&](auto tuple) {
      std::vector<integer> codes;
      for (const auto value : tuple) codes.push_back(local->domains[codes.size()].values()[value]);
      const auto price = price_in(*local, codes);
      REQUIRE(network.cost_of(tuple) == (price ? *price - network.offset : costs::forbidden));
      REQUIRE(network.cost_of(tuple) >= 0);
    });
  }
  CHECK(tables > 0);
  CHECK(formulas > 0);
}

TEST_CASE("rows that are too sparse for a table are still priced by the first that matches") {
  problem model;
  const auto x = model.add_variable("x", range(0, 99)), y = model.add_variable("y", range(0, 99)),
             z = model.add_variable("z", range(0, 99));
  model.add_cost(-2 * cost_table({z, x, y}, {{{9, 1, 5}, 4}, {{3, 2, 1}, -1}, {{9, 1, 5}, 7}}, 1));
  model.require(table{
      {y, z, x}, std::make_shared<std::vector<integer>>(std::vector<integer>{7, 8, 6, 0, 0, 1}), false});
  const auto network = *costs::tabulate(whole_block(model), {});
  REQUIRE(network.formulas.size() == 2);
  const auto cost_at = [&](const std::vector<costs::value_id>& values) { return network.cost_of(values); };
  CHECK(network.offset + cost_at({1, 5, 9}) == -8);
  CHECK(network.offset + cost_at({2, 1, 3}) == 2);
  CHECK(network.offset + cost_at({9, 1, 5}) == -2);
  CHECK(cost_at({6, 7, 8}) == costs::forbidden);
  CHECK(cost_at({1, 0, 0}) == costs::forbidden);
}

TEST_CASE("a block is as tabular as its domains and scopes allow") {
  problem model;
  std::vector<variable> x;
  x.reserve(12);
  for (int index = 0; index < 12; ++index)
    x.push_back(model.add_variable("x" + std::to_string(index), range(0, 20)));
  const auto verdict = [&] {
    const auto local = whole_block(model);
    return costs::how_tabular(local->domains, local->constraints, local->costs);
  };
  model.add_cost(x[0] * x[1]);
  model.require(all_different(x));
  CHECK(verdict() == costs::tabular::wholly);
  model.require(n_values(x) > 3);
  CHECK(verdict() == costs::tabular::partly);
  model.add_variable("wide", range(0, 1'000'000));
  CHECK(verdict() == costs::tabular::no);
  CHECK(guarded([&] { make_search("edac", whole_block(model)); })
            .error()
            .message.starts_with("the search 'edac' needs"));
}

TEST_CASE("simplification keeps the optimum, and completes an assignment at its price") {
  std::size_t removed = 0;
  for (std::uint64_t seed = 0; seed < testing::seed_count(400); ++seed) {
    CAPTURE(seed);
    const auto network = *costs::tabulate(whole_block(testing::random_network(seed, {7, 4, 10})), {});
    costs::simplifier simpler{network, varied_settings(seed)};
    while (!simpler.resume(50)) continue;
    auto total = simpler.constant();
    std::vector<costs::value_id> values(network.sizes.size());
    removed += values.size();
    for (const auto& part : simpler.take_components()) {
      const auto least = least_cost_of(part.network);
      total = costs::plus(total, least);
      removed -= part.origins.size();
      for_each_tuple(part.network.sizes, [&](auto tuple) {
        if (part.network.cost_of(tuple) != least) return;
        for (std::size_t place = 0; place < tuple.size(); ++place) values[part.origins[place]] = tuple[place];
      });
    }
    simpler.complete(values);
    REQUIRE(total == least_cost_of(network));
    REQUIRE(total == network.cost_of(values));
  }
  CHECK(removed > 0);
}

TEST_CASE("value symmetry is broken only where all values are alike, and an optimum stays") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(120); ++seed) {
    CAPTURE(seed);
    std::mt19937_64 random{seed};
    const int size = 3 + static_cast<int>(seed % 2);
    problem model;
    for (int index = 0; index < 6; ++index)
      model.add_variable("x" + std::to_string(index), range(0, size - 1));
    const auto any = [&] { return variable{random() % 6}; };
    for (int link = 0; link < 14; ++link)
      model.add_cost((any() == any()) * (static_cast<int>(random() % 9) - 2));
    model.add_cost(n_values({any(), any(), any()}));
    // One survives a rotation of the values, and the other a swap of the first two.
    if (seed % 3 == 1) model.add_cost(variable{0} == (variable{1} + 1) % size);
    if (seed % 3 == 2) model.add_cost(variable{0} == 2);
    const auto network = *costs::tabulate(whole_block(model), {});
    const auto broken = costs::without_value_symmetry(network);
    REQUIRE(broken.has_value() == (seed % 3 == 0));
    if (!broken) continue;
    REQUIRE(least_cost_of(*broken) == least_cost_of(network));
    for_each_tuple(network.sizes, [&](auto tuple) {
      if (broken->cost_of(tuple) < costs::forbidden)
        REQUIRE(broken->cost_of(tuple) == network.cost_of(tuple));
    });
  }
}

TEST_CASE("a crossover gives the best mixture of its parents") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(200); ++seed) {
    CAPTURE(seed);
    const auto model = testing::random_network(seed, {9, 5, 25});
    const auto network = *costs::tabulate(whole_block(model), varied_settings(seed));
    std::mt19937_64 random{seed};
    std::array<std::vector<costs::value_id>, 2> parents;
    for (auto& parent : parents)
      for (const auto size : network.sizes) parent.push_back(static_cast<costs::value_id>(random() % size));
    auto least = costs::forbidden;
    for_each_tuple(std::vector<costs::value_id>(9, 2), [&](auto sides) {
      std::vector<costs::value_id> mixed;
      for (const auto side : sides) mixed.push_back(parents[side][mixed.size()]);
      least = std::min(least, network.cost_of(mixed));
    });
    costs::crossover crossing{network, parents[0], parents[1], {}};
    while (!crossing.resume(50)) continue;
    REQUIRE(network.cost_of(crossing.child()) == least);
  }
}

TEST_CASE("the prices of moves stay true through moves and changes of penalties") {
  for (std::uint64_t seed = 1; seed < testing::seed_count(200); seed += 2) {
    CAPTURE(seed);
    const auto model = testing::random_network(seed, {7, 6, 20});
    auto network = *costs::tabulate(whole_block(model), varied_settings(seed));
    std::erase_if(network.tables, [](const auto& function) { return function.scope.empty(); });
    std::mt19937_64 random{seed};
    costs::move_table moves{network, random};
    for (int step = 0; step < 100; ++step) {
      const auto id = static_cast<variable_id>(random() % 7);
      const auto value = static_cast<costs::value_id>(random() % network.sizes[id]);
      const auto price_of = [&](costs::value_id at) { return moves.prices_of(id)[at / 4][at % 4]; };
      const auto expected = moves.energy() + price_of(value) - price_of(moves.values()[id]);
      moves.move(id, value);
      REQUIRE(moves.energy() == expected);
      const auto total = network.cost_of(moves.values());
      if (total < costs::forbidden) REQUIRE(static_cast<double>(moves.energy()) == moves.energy_of(total));
      if (step % 3 == 0) moves.raise_penalties();
      if (step % 20 == 0) moves.relax_penalties();
    }
  }
}

TEST_CASE("no engine misprices an assignment or proves too much, and each prover reaches the optimum") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(300); ++seed) {
    CAPTURE(seed);
    const auto model = testing::random_network(
        seed, seed % 2 == 0 ? testing::network_shape{8, 4, 24} : testing::network_shape{3, 16, 8});
    auto network = *costs::tabulate(whole_block(model), varied_settings(seed));
    // As the simplifier leaves it.
    std::erase_if(network.tables, [](const auto& function) { return function.scope.empty(); });
    const auto optimum = least_cost_of(network);
    for (const auto& entry : costs::engines()) {
      const auto running = entry.make(network, varied_settings(seed / 2));
      costs::incumbent known;
      for (int turn = 0; running && !known.is_closed() && (entry.proves || turn < 100); ++turn) {
        running->resume(200, known);
        REQUIRE(known.bound <= optimum);
        if (known.best < costs::forbidden) REQUIRE(network.cost_of(known.values) == known.best);
      }
      if (running && entry.proves) REQUIRE(known.best == optimum);
    }
  }
}

TEST_CASE("edac and costs find the optimum, and no bound of theirs is above it") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(800); ++seed) {
    CAPTURE(seed);
    const auto model = seed % 11 < 3 ? testing::random_problem(seed, true)
                                     : testing::random_network(seed, {8, 4, 8 + static_cast<int>(seed % 23)});
    const auto local = whole_block(model);
    require_optimum(local, varied_settings(seed), optimum_of(local));
  }
}

TEST_CASE("edac and costs agree with mac on networks too large for brute force") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(40); ++seed) {
    CAPTURE(seed);
    const auto model = testing::random_network(seed, {16, 4, 36});
    const auto local = whole_block(model);
    require_optimum(local, varied_settings(seed), optimise(*make_search("mac", local), *local, 10'000).best);
  }
}

TEST_CASE("a limit from outside holds for the sum of the components, and may rise again") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(60); ++seed) {
    CAPTURE(seed);
    // Three cliques, which no simplification removes.
    problem model;
    std::mt19937_64 random{seed};
    for (std::size_t id = 0; id < 15; ++id) {
      const auto own = model.add_variable("x" + std::to_string(id), range(0, 2));
      for (auto other = id - id % 5; other < id; ++other)
        model.add_cost(abs(own - variable{other} + static_cast<int>(random() % 3) - 1) * (random() % 20));
    }
    const auto local = whole_block(model);
    const auto optimum = *optimise(*make_search("edac", local), *local, 10'000).best;
    const auto search = make_search("costs", local, {.seed = seed});
    for (const integer slack : {-9, -1, 0, 5}) {
      search->assume({at_most(local->total_cost(), optimum + slack)});
      const auto seen = optimise(*search, *local, 100);
      CHECK(seen.best == (slack < 0 ? std::nullopt : std::optional{optimum}));
      CHECK(seen.highest_bound == std::min(optimum, optimum + slack + 1));
    }
  }
}

TEST_CASE("costs works from the values that it is told to prefer") {
  const auto local = hard_colouring();
  const auto first_offer = [&](strategy& search) {
    while (search.resume(10'000) != outcome::solved) continue;
    return std::vector(search.solution().begin(), search.solution().end());
  };
  const auto rival = make_search("costs", local);
  auto good = first_offer(*rival);
  const auto unaided = good.back();
  while (good.back() > unaided - 3 && rival->checks() < 100'000'000) {
    rival->assume({at_most(local->total_cost(), good.back() - 1)});
    if (rival->resume(10'000) == outcome::solved)
      good.assign(rival->solution().begin(), rival->solution().end());
  }
  REQUIRE(good.back() < unaided);
  const auto helped = make_search("costs", local);
  helped->prefer(std::span{good}.first(local->own_count));
  helped->assume({});
  CHECK(first_offer(*helped).back() <= good.back());
}

TEST_CASE("edac keeps its place when only the limit falls") {
  const auto local = hard_colouring();
  const auto search = make_search("edac", local);
  while (search->resume(10'000) != outcome::solved) continue;
  const auto total = search->solution().back();
  search->assume({at_most(local->total_cost(), total)});
  CHECK(search->resume(1) == outcome::solved);
}

TEST_CASE("edac and costs pause after about the effort, and at once when halted") {
  const auto local = hard_colouring();
  for (const auto* name : {"edac", "costs"}) {
    std::atomic<bool> halt{false};
    const auto search = make_search(name, local, {.halt = &halt});
    std::size_t long_slices = 0;
    for (int slice = 0; slice < 100; ++slice) {
      const auto before = search->checks();
      if (search->resume(50'000) == outcome::solved)
        search->assume({at_most(local->total_cost(), search->solution().back() - 1)});
      if (search->checks() - before > 200'000) ++long_slices;
    }
    // Setting up cannot pause.
    CHECK(long_slices <= costs::engines().size() + 1);
    halt = true;
    CHECK(search->resume(UINT64_MAX) == outcome::paused);
  }
}

TEST_CASE("a large network is not ordered to the end once the solve is halted") {
  constexpr variable_id size = 1000;
  search::costs::cost_network network{std::vector<search::costs::value_id>(size, 2), {}, {}};
  for (variable_id id = 0; id < size; ++id)
    for (const variable_id stride : {1, 30})
      network.tables.push_back({{id, (id + stride) % size}, {0, 1, 1, 0}});
  std::atomic<bool> halt = false;
  const auto order = [&] { return search::costs::bucket_tree{network, size, {}, {}, 0, 1, &halt}.root(); };
  CHECK(order() == size);
  halt = true;
  CHECK_THROWS_AS(order(), interrupted);
}
