// The papers' strategies as agents use them, through the public interface.
#include <doctest/doctest.h>
#include <entente/entente.hpp>

#include "support/brute_force.hpp"
#include "support/random_problems.hpp"

#include <cmath>

using namespace entente;

TEST_CASE("dts agrees with brute force with every search") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(500); ++seed) {
    CAPTURE(seed);
    const auto model =
        seed % 4 == 0 ? testing::random_binary_problem(seed) : testing::random_problem(seed, seed % 4 == 1);
    const auto known = testing::brute_force(model);
    options chosen{
        .algorithm = "dts", .search = std::string{searches()[seed % searches().size()].name}, .seed = seed};
    chosen.partition = chosen.search == "tsa" || seed % 5 == 0 ? "variable" : "random";
    const auto one = solve(model, chosen).value();
    REQUIRE(one.solution.has_value() == !known.solutions.empty());
    REQUIRE(one.objective == known.optimum);
    chosen.goal = goal::count;
    REQUIRE(solve(model, chosen).value().solutions == std::to_string(known.solutions.size()));
  }
}

TEST_CASE("a plan estimates the number of solutions") {
  problem model;
  const auto x = model.add_variable("x", range(1, 1000)), y = model.add_variable("y", range(1, 1000));
  model.require(x < y);
  CHECK(std::pow(10, plan(model)->log10_solutions.value()) == doctest::Approx(499'500).epsilon(0.3));
  model.require(x + y == 3);
  CHECK_FALSE(plan(model)->log10_solutions.has_value());
}
