// The public interface, on real actors.
#include <doctest/doctest.h>
#include <entente/entente.hpp>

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

TEST_CASE("auto, dts and central agree with brute force on every goal") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(400); ++seed) {
    CAPTURE(seed);
    const auto model =
        seed % 4 == 0 ? testing::random_binary_problem(seed) : testing::random_problem(seed, seed % 4 == 1);
    const auto known = testing::brute_force(model);
    options chosen{.algorithm = std::array{"auto", "dts", "central"}[seed % 3],
                   .threads = 1 + (seed % 5 % 3),
                   .seed = seed};
    if (chosen.algorithm == "dts") chosen.partition = seed % 2 == 0 ? "variable" : "random";

    const auto one = solve(model, chosen).value();
    REQUIRE(one.status == (known.solutions.empty() ? status::unsatisfiable
                           : model.optimises()     ? status::optimal
                                                   : status::satisfiable));
    REQUIRE(one.objective == known.optimum);
    chosen.goal = goal::count;
    REQUIRE(solve(model, chosen)->solutions == std::to_string(known.solutions.size()));

    std::vector<testing::codes> listed;
    chosen.goal = goal::all;
    chosen.on_solution = [&](const assignment& values, const auto&) {
      return listed.push_back(testing::codes_of(model, values)), true;
    };
    REQUIRE(solve(model, chosen)->solutions == std::to_string(known.solutions.size()));
    std::sort(listed.begin(), listed.end());
    REQUIRE(listed == known.solutions);
  }
}

TEST_CASE("a count is exact however large") {
  auto ring = path_of(100, 4);
  ring.require(variable{0} != variable{99});
  // 3^100 + 3
  CHECK(solve(ring, {.goal = goal::count, .algorithm = "dts"})->solutions ==
        "515377520732011331036461129765621272702107522004");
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
