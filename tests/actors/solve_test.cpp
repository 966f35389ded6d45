// The public interface, on real actors.
#include <doctest/doctest.h>
#include <entente/entente.hpp>

#include <cmath>

#include "support/brute_force.hpp"
#include "support/random_problems.hpp"

using namespace entente;
using namespace std::chrono_literals;

namespace {

/// Each agent has one variable, which differs from the one before.
problem path_of(std::size_t agents, integer colours) {
  problem model;
  for (std::size_t i = 0; i < agents; ++i) {
    const auto next = model.add_variable("v" + std::to_string(i), range(1, colours),
                                         model.add_agent("a" + std::to_string(i)));
    if (i > 0) model.require(variable{i - 1} != next);
  }
  return model;
}

/// Pigeons in too few holes, behind predicates, so that no search can see through it.
problem endless() {
  problem model;
  for (std::size_t i = 0; i < 20; ++i) {
    const auto next = model.add_variable("p" + std::to_string(i), range(1, 19));
    for (std::size_t j = 0; j < i; ++j)
      model.require({variable{j}, next}, [](std::span<const value> pair) { return pair[0] != pair[1]; });
  }
  return model;
}

}  // namespace

TEST_CASE("a count is exact however large") {
  auto ring = path_of(300, 4);
  ring.require(variable{0} != variable{299});
  // 3^300 + 3
  CHECK(solve(ring, {.goal = goal::count, .algorithm = "dts"})->solutions ==
        "136891479058588375991326027382088315966463695625337436471480190078368997"
        "177499076593800206155688941388250484440597994042813512732765695774566004");
  problem loose;
  for (const auto* name : {"x", "y", "z"}) loose.add_variable(name, range(1, 1'000'000'000));
  CHECK(solve(loose, {.goal = goal::count})->solutions == "1" + std::string(27, '0'));
}

TEST_CASE("a long chain of agents needs only a few messages each") {
  const auto agents = std::max<std::size_t>(testing::seed_count(20'000), 100);
  const auto found = solve(path_of(agents, 3), {.algorithm = "dts"}).value();
  CHECK(found.status == status::satisfiable);
  CHECK(found.stats.agents == agents);
  CHECK(found.stats.messages <= 4 * agents);
  CHECK(found.stats.nccc < found.stats.checks);
}

TEST_CASE("a sum over many agents does not join them") {
  auto model = path_of(60, 3);
  expression total;
  for (std::size_t i = 0; i < 60; ++i) total += variable{i};
  model.minimize(total);
  const auto chosen = plan(model, {.algorithm = "dts"}).value();
  for (const auto& block : chosen.blocks) CHECK(block.separator.size() <= 2);
  CHECK(solve(model, {.algorithm = "dts"})->objective == decimal{90});
}

TEST_CASE("one thread and one seed give one run") {
  const auto model = testing::random_binary_problem(3);
  const options chosen{.algorithm = "dts", .partition = "variable", .threads = 1, .seed = 5};
  const auto first = solve(model, chosen)->stats;
  for (int round = 0; round < 10; ++round) {
    const auto again = solve(model, chosen)->stats;
    CHECK(again.messages_by_type == first.messages_by_type);
    CHECK(again.checks == first.checks);
  }
}

TEST_CASE("a solve that is cut short is unknown") {
  CHECK(solve(endless(), {.algorithm = "dts", .partition = "random", .time_limit = 50ms})->status ==
        status::unknown);

  std::stop_source source;
  CHECK(solve(endless(),
              {.cancel = source.get_token(), .on_progress = [&](const progress&) { source.request_stop(); }})
            ->status == status::unknown);

  int seen = 0;
  const auto listing = solve(
      path_of(200, 3), {.goal = goal::all, .algorithm = "dts", .on_solution = [&](const auto&, const auto&) {
                          return ++seen < 5;
                        }});
  CHECK(seen == 5);
  CHECK(listing->status == status::unknown);
  CHECK_FALSE(listing->solutions);
}

TEST_CASE("faults come back as errors") {
  auto model = path_of(3, 3);
  CHECK(solve(model, {.algorithm = "dst"}).error().message.ends_with("did you mean 'dts'?"));
  CHECK(solve(model, {.partition = "owner", .agents = 2}).error().kind == error_kind::bad_input);
  model.require({variable{1}},
                [](std::span<const value>) -> bool { throw std::runtime_error{"no calendar"}; });
  CHECK(solve(model, {.algorithm = "dts"}).error().message.ends_with("no calendar"));
}

TEST_CASE("a problem with no variable has one solution") {
  for (const auto& algorithm : algorithms())
    CHECK(solve({}, {.algorithm = std::string{algorithm.name}}).value().status == status::satisfiable);
  for (const auto* algorithm : {"auto", "dts", "central"})
    CHECK(solve({}, {.goal = goal::count, .algorithm = algorithm}).value().solutions == "1");
}

TEST_CASE("a plan estimates the number of solutions") {
  problem model;
  const auto x = model.add_variable("x", range(1, 1000)), y = model.add_variable("y", range(1, 1000));
  model.require(x < y);
  CHECK(std::pow(10, plan(model)->log10_solutions.value()) == doctest::Approx(499'500).epsilon(0.3));
  model.require(x + y == 3);
  CHECK_FALSE(plan(model)->log10_solutions.has_value());
}

TEST_CASE("a protocol says at once what it cannot do") {
  const auto refusal = [](const problem& model, goal wanted, const char* algorithm) {
    return solve(model, {.goal = wanted, .algorithm = algorithm}).error().message;
  };
  CHECK(refusal(path_of(3, 3), goal::count, "afc-ng") ==
        "the algorithm 'afc-ng' cannot count or list solutions; use 'dts' or 'auto'");
  for (const auto* algorithm : {"abt", "dth"})
    CHECK(refusal(testing::random_problem(1, true), goal::solve, algorithm).find("cannot optimise") !=
          std::string::npos);
}

TEST_CASE("an agent that is stuck finishes once it is told to swap its search") {
  // Generate and test would need 40^40 steps.
  problem ladder;
  for (std::size_t i = 0; i < 40; ++i) {
    const auto next = ladder.add_variable("r" + std::to_string(i), range(1, 40));
    if (i > 0) ladder.require(variable{i - 1} > next);
  }
  options chosen{.algorithm = "central", .search = "gt"};
  chosen.steer = [](const progress&) { return std::vector<search_swap>{{"all", "mac"}}; };
  CHECK(solve(ladder, chosen)->status == status::satisfiable);
  chosen.steer = [](const progress&) { return std::vector<search_swap>{{"al", "mac"}}; };
  CHECK(solve(ladder, chosen).error().message.ends_with("did you mean 'all'?"));
}

TEST_CASE("an application's search agrees with brute force, and a wrong one is caught") {
  const auto extend = [](auto& self, block_view& view, std::vector<integer>& codes) -> bool {
    if (codes.size() == view.size()) return true;
    for (const auto code : view.codes(codes.size()).values()) {
      codes.push_back(code);
      if (view.admits(codes) && self(self, view, codes)) return true;
      codes.pop_back();
    }
    return false;
  };
  options chosen{.search = "mine", .partition = "random"};
  chosen.custom_searches["mine"] = [&](block_view& view) {
    std::vector<integer> codes;
    return extend(extend, view, codes) ? std::optional{codes} : std::nullopt;
  };
  for (chosen.seed = 0; chosen.seed < testing::seed_count(120); ++chosen.seed) {
    CAPTURE(chosen.seed);
    const auto model = testing::random_problem(chosen.seed);
    const auto solutions = testing::brute_force(model).solutions.size();
    chosen.algorithm = std::array{"dts", "afc-ng", "abt"}[chosen.seed % 3];
    chosen.goal = chosen.algorithm == "dts" && solutions < 200 ? goal::count : goal::solve;
    const auto found = solve(model, chosen).value();
    REQUIRE(found.solution.has_value() == (solutions > 0));
    if (chosen.goal == goal::count) REQUIRE(found.solutions == std::to_string(solutions));
  }
  chosen.custom_searches["mine"] = [](block_view& view) { return std::vector<integer>(view.size(), 1); };
  chosen.algorithm = "central";
  CHECK(solve(path_of(2, 2), chosen).error().message.ends_with("does not admit"));
}

TEST_CASE("an explanation is a conflict from which no constraint can go") {
  std::size_t explained = 0;
  for (std::uint64_t seed = 0; seed < testing::seed_count(200); ++seed) {
    CAPTURE(seed);
    const auto model = seed % 2 == 0 ? testing::random_binary_problem(seed) : testing::random_problem(seed);
    const auto found = solve(model, {.explain = true}).value();
    REQUIRE(found.conflict.empty() == (found.status == status::satisfiable));
    const auto is_solvable_without = [&](std::size_t left_out) {
      auto part = model;
      for (std::size_t index = 0; index < model.constraints().size(); ++index)
        part.replace(constraint{index}, {1, {}});
      for (const auto& each : found.conflict)
        if (each.which.index() != left_out) part.replace(each.which, model.constraints()[each.which.index()]);
      return !testing::brute_force(part).solutions.empty();
    };
    if (found.conflict.empty()) continue;
    ++explained;
    REQUIRE(found.conflict_is_minimal);
    REQUIRE_FALSE(is_solvable_without(SIZE_MAX));
    for (const auto& each : found.conflict) REQUIRE(is_solvable_without(each.which.index()));
  }
  CHECK(explained > 0);
}

TEST_CASE("a recording has every message and each agent's work") {
  const auto found = solve(path_of(7, 3), {.algorithm = "dts", .record = true}).value();
  const auto& seen = *found.recording;
  CHECK(seen.messages.size() == found.stats.messages);
  for (const auto& sent : seen.messages)
    CHECK(seen.plan.blocks[sent.type == "state" ? sent.to : sent.from].parent ==
          (sent.type == "state" ? sent.from : sent.to));
  std::uint64_t checks = 0;
  for (const auto& agent : seen.agents) checks += agent.checks;
  CHECK(checks == found.stats.checks);
}
