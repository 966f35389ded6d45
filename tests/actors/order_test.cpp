// A search order decides which solution comes first, and never what is one.
#include <doctest/doctest.h>
#include <entente/entente.hpp>

#include <entente/detail/model/failure.hpp>
#include "support/brute_force.hpp"
#include "support/random_problems.hpp"

using namespace entente;

namespace {

std::vector<variable> all_variables_of(const problem& model) {
  std::vector<variable> all;
  while (all.size() < model.variables().size()) all.emplace_back(all.size());
  return all;
}

testing::codes first_under(const problem& model, search_phase phase) {
  testing::codes first;
  const auto take = [&](const assignment& values, const std::optional<decimal>& /*objective*/) {
    first = testing::codes_of(model, values);
    return false;
  };
  or_throw(solve(model, {.threads = 1, .on_solution = take, .order = {{std::move(phase)}}}));
  return first;
}

}  // namespace

TEST_CASE("under a static order the first solution is the first in a dictionary, or the last") {
  using enum value_choice;
  for (std::uint64_t seed = 0; seed < testing::seed_count(300); ++seed) {
    CAPTURE(seed);
    const auto model =
        seed % 3 == 0 ? testing::random_binary_problem(seed) : testing::random_problem(seed, seed % 3 == 1);
    const auto solutions = testing::brute_force(model).solutions;
    if (solutions.empty()) continue;
    const auto all = all_variables_of(model);
    CHECK(first_under(model, {all, {}, seed % 2 == 0 ? least : lower_half}) == solutions.front());
    CHECK(first_under(model, {all, {}, seed % 2 == 0 ? greatest : upper_half}) == solutions.back());
  }
}

TEST_CASE("every order gives all solutions, and the optimum") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(378); ++seed) {
    CAPTURE(seed);
    const auto model = testing::random_problem(seed, seed % 2 == 0);
    const auto truth = testing::brute_force(model);
    auto backwards = all_variables_of(model);
    std::ranges::reverse(backwards);
    std::vector<testing::codes> listed;
    options chosen{.goal = model.optimises() ? goal::solve : goal::all, .threads = 1 + (seed / 2 % 2)};
    chosen.order = {
        {{{backwards[0]}, {}, value_choice::middle},
         {backwards, static_cast<variable_choice>(seed % 9), static_cast<value_choice>(seed % 7)}},
        seed % 5 == 0};
    chosen.on_solution = [&](const assignment& values, const std::optional<decimal>& /*objective*/) {
      listed.push_back(testing::codes_of(model, values));
      return true;
    };
    CHECK(or_throw(solve(model, chosen)).objective == truth.optimum);
    std::ranges::sort(listed);
    if (!model.optimises()) CHECK(listed == truth.solutions);
  }
}

TEST_CASE("each choice of a value means the same on a set, on a set of many words, and on bounds") {
  using enum value_choice;
  for (const integer last : {12, 300, 3'000'000}) {
    problem model;
    const auto x =
        model.add_variable("x", last == 300 ? range(0, 99).united(range(200, last)) : range(0, last));
    for (const auto& [how, wanted] : std::map<value_choice, integer>{{least, 0},
                                                                     {greatest, last},
                                                                     {median, last == 300 ? 200 : last / 2},
                                                                     {middle, last == 300 ? 200 : last / 2},
                                                                     {lower_half, 0},
                                                                     {upper_half, last}})
      CHECK(first_under(model, {{x}, {}, how}) == testing::codes{wanted});
  }
}

TEST_CASE("an order that creeps towards the optimum is left") {
  problem model;
  const auto x = model.add_variable("x", range(0, 1'000'000'000));
  model.maximize(x);
  int solutions = 0;
  const auto take = [&](const assignment& /*values*/, const std::optional<decimal>& /*objective*/) {
    return ++solutions < 2000;
  };
  CHECK(or_throw(solve(model, {.threads = 1, .on_solution = take, .order = {{{{x}}}}})).status ==
        status::optimal);
}

TEST_CASE("each choice of a variable takes the one that it names") {
  using enum variable_choice;
  problem model;
  expressions at_top;
  for (const auto& values :
       {range(1, 4), range(2, 4), range(1, 7), range(0, 3), range(6, 9), domain::of({1, 5, 6, 7})})
    at_top.push_back(model.add_variable("x" + std::to_string(at_top.size()), values) == values.max());
  model.require(sum(at_top) <= 1);
  for (std::size_t place = 0;
       const auto how : {first, fewest_values, most_values, least_value, greatest_value, greatest_regret}) {
    const auto found = first_under(model, {all_variables_of(model), how, value_choice::greatest});
    CHECK(found[place] == model.variables()[place].codes.max());
    ++place;
  }
  CHECK(!solve(model, {.order = {{{{variable{}}}}}}));
}
