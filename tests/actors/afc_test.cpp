// SBT and the AFC family against brute force, under random orders of messages and on real actors.
#include <doctest/doctest.h>
#include <entente/entente.hpp>

#include "lineup.hpp"
#include "simulator.hpp"
#include "support/brute_force.hpp"
#include "support/random_problems.hpp"

#include <array>

using namespace entente;
using namespace entente::actors;

namespace {

constexpr std::array family{"sbt", "afc", "afc-ng", "afc-tree"};

problem any_problem(std::uint64_t seed) {
  return seed % 2 == 0 ? testing::random_binary_problem(seed) : testing::random_problem(seed);
}

options options_for(const std::string& algorithm, std::uint64_t seed) {
  options chosen{
      .algorithm = algorithm, .search = std::string{searches()[seed % searches().size()].name}, .seed = seed};
  chosen.partition = seed % 5 < 3 || chosen.search == "tsa" ? "variable" : "random";
  return chosen;
}

}  // namespace

TEST_CASE("the AFC family agrees with brute force in any order of messages, and sends only true nogoods") {
  std::map<std::string, std::size_t> backtracks, warnings;
  for (std::uint64_t seed = 0; seed < testing::seed_count(2000); ++seed) {
    CAPTURE(seed);
    const auto model = any_problem(seed);
    const auto solutions = testing::brute_force(model).solutions;
    const auto lowered = lower(model);
    for (const std::string algorithm : family) {
      CAPTURE(algorithm);
      const auto teams = line_up(model, lowered, options_for(algorithm, seed));
      int answers = 0;
      for (const auto& [from, to, content] : testing::simulator{teams.entrants[0], seed, false}.run()) {
        warnings[algorithm] += std::holds_alternative<not_ok>(content);
        if (const auto* refusal = std::get_if<ngd>(&content)) {
          ++backtracks[algorithm];
          for (const auto& solution : solutions) REQUIRE_FALSE(holds_in(refusal->conflict, solution));
        }
        if (to != caller) continue;
        ++answers;
        const auto* answer = std::get_if<ok>(&content);
        REQUIRE((answer == nullptr) == solutions.empty());
        if (answer != nullptr)
          REQUIRE(std::ranges::binary_search(solutions, teams.entrants[0].members.unfold(*answer->found)));
      }
      // Each tree without a solution is reported.
      REQUIRE((answers == 1 || (answers > 1 && solutions.empty())));
    }
  }
  for (const std::string algorithm : family) {
    CHECK(backtracks[algorithm] > 0);
    CHECK((warnings[algorithm] > 0) == (algorithm == "afc"));
  }
}

TEST_CASE("the AFC family agrees with brute force on actors") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(100); ++seed) {
    CAPTURE(seed);
    const auto model = any_problem(seed);
    const auto wanted =
        testing::brute_force(model).solutions.empty() ? status::unsatisfiable : status::satisfiable;
    for (const auto* algorithm : family)
      REQUIRE(solve(model, options_for(algorithm, seed)).value().status == wanted);
  }
}

TEST_CASE("the AFC family refuses to count or optimise") {
  CHECK_FALSE(solve(testing::random_problem(1), {.goal = goal::count, .algorithm = "afc-ng"}).has_value());
  CHECK_FALSE(solve(testing::random_problem(1, true), {.algorithm = "afc-tree"}).has_value());
}
