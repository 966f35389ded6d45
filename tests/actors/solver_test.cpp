// Solving again after changes.
#include <doctest/doctest.h>
#include <entente/entente.hpp>

#include "support/brute_force.hpp"
#include "support/random_problems.hpp"

#include <random>

using namespace entente;

namespace {

problem ring_of(std::size_t agents) {
  problem model;
  for (std::size_t i = 0; i < agents; ++i)
    model.add_variable("v" + std::to_string(i), range(1, 3), model.add_agent("a" + std::to_string(i)));
  for (std::size_t i = 0; i < agents; ++i) model.require(variable{i} != variable{(i + 1) % agents});
  return model;
}

void change_at_random(solver& living, const problem& original, std::mt19937_64& random) {
  const variable one{random() % original.variables().size()};
  const constraint some{random() % std::max<std::size_t>(original.constraints().size(), 1)};
  const auto kind = original.constraints().empty() ? 0 : random() % 3;
  if (kind == 0) {
    std::vector<value> values;
    for (const auto code : original.variables()[one.index()].codes.values())
      if (values.empty() || random() % 3 != 0) values.insert(values.begin(), original.decode(one, code));
    if (values.size() > 1 && random() % 2 == 0) values.pop_back();
    living.set_values(one, values);
  } else if (kind == 1) {
    living.retract(some);
  } else if (const auto* condition = std::get_if<expression>(&original.constraints()[some.index()].body)) {
    living.require(*condition);
  } else if (const auto* rows = std::get_if<table>(&original.constraints()[some.index()].body)) {
    living.require(*rows);
  }
}

}  // namespace

TEST_CASE("a solver agrees with brute force after every change") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(400); ++seed) {
    CAPTURE(seed);
    std::mt19937_64 random{seed};
    auto model =
        seed % 3 == 0 ? testing::random_binary_problem(seed) : testing::random_problem(seed, seed % 3 == 1);
    if (model.variables().empty()) continue;
    for (std::size_t id = 0; seed % 6 == 0 && id < model.variables().size(); ++id)
      model.add_cost(variable{id});
    options chosen{.algorithm = seed % 5 == 0 ? "dts" : "auto",
                   .partition = seed % 5 == 0 ? "random" : "auto"};
    // Only with a limit does it improve between its proofs.
    if (seed % 4 < 2) chosen.time_limit = std::chrono::hours{1};
    solver living{model, chosen};
    for (int round = 0; round < 8; ++round) {
      CAPTURE(round);
      const auto found = living.solve().value();
      const auto known = testing::brute_force(living.model());
      REQUIRE(found.status == (known.solutions.empty() ? status::unsatisfiable
                               : model.optimises()     ? status::optimal
                                                       : status::satisfiable));
      REQUIRE(found.objective == known.optimum);
      if (found.solution) REQUIRE(check(living.model(), *found.solution)->broken.empty());
      for (auto changes = 1 + (random() % 3); changes > 0; --changes) change_at_random(living, model, random);
    }
  }
}

// Whether the time runs out depends on the machine, and the answers must be right either way.
TEST_CASE("an optimisation that is short of time keeps what holds, and claims only what is true") {
  constexpr std::size_t clusters = 12, size = 9;
  // One agent of each cluster must go without, which takes a long search to prove.
  problem model;
  for (std::size_t i = 0; i < clusters * size; ++i) {
    const auto own = model.add_variable("v" + std::to_string(i), range(0, size - 1),
                                        model.add_agent("a" + std::to_string(i)));
    model.add_cost(own == 0);
    for (auto other = i - (i % size); other < i; ++other) model.require(own == 0 || own != variable{other});
  }
  solver living{model, {.time_limit = std::chrono::milliseconds{30}}};
  std::optional<integer> best;
  for (int round = 0; round < 10; ++round) {
    const auto found = living.solve().value();
    REQUIRE((found.solution || !best));
    if (!found.solution) continue;
    REQUIRE(check(model, *found.solution)->broken.empty());
    const auto cost = found.objective.value().units;
    REQUIRE(cost <= best.value_or(cost));
    REQUIRE(found.bound.value().units <= integer{clusters});
    REQUIRE((found.status == status::satisfiable || cost == integer{clusters}));
    best = cost;
  }
}

TEST_CASE("a local change moves only the agents near it") {
  solver living{ring_of(1000)};
  const auto before = living.solve().value();
  const variable pinned{500};
  const auto taken = (*before.solution)[variable{501}].as_integer();
  living.set_domain(pinned, range(taken, taken));
  const auto after = living.solve().value();
  for (std::size_t id = 0; id < 1000; ++id)
    if (id < 499 || id > 502) REQUIRE((*after.solution)[variable{id}] == (*before.solution)[variable{id}]);
  CHECK((*after.solution)[pinned] == taken);
  CHECK(after.stats.agents <= 3);
  CHECK(10 * after.stats.checks < before.stats.checks);
  CHECK(living.solve()->stats.agents == 0);
}

TEST_CASE("a change that reaches everyone is solved whole") {
  auto model = ring_of(200);
  for (std::size_t id = 0; id < 200; ++id) model.set_codes(variable{id}, range(1, 2));
  solver living{std::move(model), {.explain = true}};
  const auto first = (*living.solve()->solution)[variable{0}];
  const auto flip = living.require(variable{0} != first);
  CHECK((*living.solve()->solution)[variable{100}] != first);
  living.require(variable{2} == first, "keep");
  CHECK(living.solve()->conflict.back().name == "keep");
  living.retract(flip);
  CHECK(living.solve()->status == status::satisfiable);
}

TEST_CASE("a bad change is reported, and can be put right") {
  auto model = ring_of(4);
  model.require(variable{0} * variable{1} * variable{1} > 0);
  solver living{std::move(model)};
  CHECK(living.solve().has_value());
  living.set_domain(variable{1}, {});
  CHECK(living.solve().error().message == "the domain of 'v1' is empty");
  living.set_domain(variable{1}, range(1, 1'000'000'000'000));
  CHECK(living.solve().error().message.starts_with("the arithmetic could overflow"));
  living.set_domain(variable{1}, range(7, 7));
  CHECK((*living.solve()->solution)[variable{1}] == 7);
}

TEST_CASE("a solve in the background can be waited for, or stopped") {
  solver living{ring_of(10)};
  const auto pending = living.solve_async();
  living.set_domain(variable{0}, range(3, 3));
  CHECK(pending.get()->status == status::satisfiable);

  problem pigeons;
  for (std::size_t i = 0; i < 20; ++i) {
    const auto next = pigeons.add_variable("p" + std::to_string(i), range(1, 19));
    for (std::size_t j = 0; j < i; ++j)
      pigeons.require({variable{j}, next}, [](std::span<const value> pair) { return pair[0] != pair[1]; });
  }
  solver stuck{std::move(pigeons)};
  const auto endless = stuck.solve_async();
  stuck.stop();
  CHECK(endless.get()->status == status::unknown);
}

TEST_CASE("a solver that is out of time stops lowering, and goes on from there") {
  problem wide;
  expressions terms;
  for (int i = 0; i < 500; ++i) terms.emplace_back(wide.add_variable("x" + std::to_string(i), range(0, 1)));
  for (int i = 0; i < 300; ++i) wide.require(sum(terms) >= -i);
  wide.require(terms[0] + "a symbol" == 1);
  solver hurried{std::move(wide), {.time_limit = std::chrono::seconds{0}}};
  CHECK(or_throw(hurried.solve()).status == status::unknown);
  CHECK(!hurried.solve());
}

TEST_CASE("a solver ends at the gap, without a proof") {
  problem model;
  model.minimize(1000);
  for (std::size_t ring = 0; ring < 4; ++ring) {
    for (std::size_t i = 0; i < 3; ++i) model.add_variable("v" + std::to_string((3 * ring) + i), range(1, 2));
    for (std::size_t i = 0; i < 3; ++i)
      model.add_cost(variable{(3 * ring) + i} == variable{(3 * ring) + ((i + 1) % 3)});
  }
  CHECK(or_throw(solver{model, {.gap = 5}}.solve()).status == status::satisfiable);
  CHECK(or_throw(solver{model}.solve()).objective == decimal{1004});
}

TEST_CASE("a solver refuses what a fresh solve does, however the domains came about") {
  problem model;
  const auto a = model.add_variable("a", range(1, 10'000'000'000)), b = model.add_variable("b", range(1, 2));
  const auto flag = model.add_variable("flag", range(0, 1));
  model.require(flag);
  const std::array sizes{range(1, 2), range(1, 10'000'000'000), range(3'500'000'000, 3'500'000'001)};
  for (const bool as_cost : {false, true}) {
    auto own = model;
    if (as_cost) {
      own.add_cost(a * b);
    } else {
      own.require(a * b > 0);
    }
    solver living{own};
    std::mt19937_64 random{1};
    for (int round = 0; round < 60; ++round) {
      CAPTURE(round);
      const auto found = living.solve();
      REQUIRE(found.has_value() == validate(living.model()).has_value());
      if (found) REQUIRE(found->status == (as_cost ? status::optimal : status::satisfiable));
      const auto& records = living.model().variables();
      if (found && as_cost)
        REQUIRE(found->objective == decimal{records[0].codes.min() * records[1].codes.min()});
      for (const auto item : {a, b}) living.set_domain(item, sizes[random() % sizes.size()]);
      living.set_domain(flag, range(random() % 8 == 0 ? -1 : 0, 1));
    }
  }
}

TEST_CASE("a change that cannot be made fails one solve") {
  auto model = ring_of(4);
  const auto t = model.add_variable("t", grid{0, 4, 0.01}), colour = model.add_variable("colour", {"red"});
  problem other;
  const auto foreign = other.add_variable("z", range(1, 3));
  solver living{model};
  const std::vector<std::function<void()>> slips{[&] { living.retract(constraint{99}); },
                                                 [&] { living.retract(other.require(foreign > 1)); },
                                                 [&] { living.set_domain(variable{}, range(1, 1)); },
                                                 [&] { living.set_domain(foreign, range(1, 1)); },
                                                 [&] { living.set_values(foreign, {}); },
                                                 [&] { living.set_domain(colour, range(0, 0)); },
                                                 [&] { living.set_values(t, {0.001}); }};
  for (const auto& slip : slips) {
    slip();
    CHECK(!living.solve());
    CHECK(check(model, living.solve().value().solution.value())->broken.empty());
  }
  living.set_domain(t, range(1, 1));
  CHECK(living.solve().value().solution.value()[t] == 1);
}

TEST_CASE("a callback may read its solver, but neither change nor run it") {
  for (const bool in_background : {false, true}) {
    std::optional<solver> living;
    std::size_t seen = 0;
    bool ran = false;
    const auto meddle = [&](const assignment&, const std::optional<decimal>&) {
      if (std::exchange(seen, living->model().variables().size()) != 0) return true;
      living->set_domain(variable{0}, {});
      ran = living->solve() || living->solve_async().get();
      return true;
    };
    living.emplace(ring_of(4), options{.on_solution = meddle});
    CHECK((in_background ? living->solve_async().get() : living->solve()).has_value());
    CHECK((seen == 4 && !ran));
    CHECK(living->solve().error().message.ends_with("from its own callback"));
    CHECK(living->solve().has_value());
  }
}

TEST_CASE("a solver that was moved from fails to solve") {
  solver gone{ring_of(4)};
  auto kept = std::move(gone);
  // NOLINTBEGIN(bugprone-use-after-move,clang-analyzer-cplusplus.Move)
  gone.set_domain(variable{0}, range(1, 1));
  gone.retract(gone.require(variable{0} > 1));
  gone.stop();
  CHECK(gone.model().variables().empty());
  CHECK(gone.solve().error().message.ends_with("moved from"));
  CHECK(!gone.solve_async().get());
  // NOLINTEND(bugprone-use-after-move,clang-analyzer-cplusplus.Move)
  CHECK(kept.solve().has_value());
}

TEST_CASE("an application's exception is its own fault") {
  const auto throwing = [](const auto&...) -> bool { throw std::runtime_error{"disk full"}; };
  auto tested = ring_of(4);
  tested.require({variable{0}}, throwing);
  const options calling{.on_solution = throwing};
  for (const auto& outcome :
       {solve(tested), solve(ring_of(4), calling), solver{ring_of(4), calling}.solve()}) {
    REQUIRE(!outcome);
    CHECK(outcome.error().kind == error_kind::bad_input);
    CHECK(outcome.error().message.ends_with("threw an exception: disk full"));
  }
}
