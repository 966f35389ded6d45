// What the runs of a portfolio share, and how a solve ends while it is still being prepared.
#include <doctest/doctest.h>
#include <entente/actors/plan.hpp>
#include <entente/actors/solver.hpp>
#include <entente/detail/model/failure.hpp>
#include <entente/entente.hpp>

#include "planning/portfolio.hpp"
#include "protocols/agent_search.hpp"
#include "protocols/nogood_exchange.hpp"

using namespace entente;
using namespace entente::actors;

namespace {

/// Each variable differs from the `reach` before it.
problem band_of(std::size_t variables, std::size_t reach, integer values) {
  problem model;
  for (std::size_t i = 0; i < variables; ++i) {
    const auto next = model.add_variable("v" + std::to_string(i), range(1, values));
    for (auto j = i - std::min(i, reach); j < i; ++j) model.require(variable{j} != next);
  }
  return model;
}

/// For each run, the variation of its agent if that trades nogoods, and otherwise -1.
std::vector<int> traders_in(const problem& model, const options& chosen) {
  const auto lowered = lower_for(model, chosen.goal);
  auto planned = plan_portfolio(model, lowered, chosen);
  planned.complete();
  std::vector<int> variations;
  for (const auto& each : planned.runs) {
    const auto spec = each.agents.spec_for(0);
    CHECK((spec.rivals > 0) == each.agents.settings().trades_nogoods);
    variations.push_back(each.agents.settings().trades_nogoods ? static_cast<int>(spec.variation) : -1);
  }
  return variations;
}

}  // namespace

TEST_CASE("only auto races central agents, each with its own variation, and never in a count or a listing") {
  auto dense = band_of(12, 12, 12), thin = band_of(200, 1, 3);
  for (int round = 0; round < 2; ++round) {
    CHECK(traders_in(dense, {.threads = 4}) == std::vector{0, 1, 2, 3});
    CHECK(traders_in(dense, {.threads = 1}) == std::vector{-1});
    CHECK(traders_in(dense, {.algorithm = "central", .threads = 4}) == std::vector{-1});
    CHECK(traders_in(dense, {.goal = goal::count, .threads = 4}) == std::vector{-1});
    CHECK(traders_in(dense, {.goal = goal::all, .threads = 4}) == std::vector{-1});
    CHECK(traders_in(thin, {.threads = 4}) == std::vector{0, -1, 1});
    dense.minimize(variable{0});
    thin.minimize(variable{0});
    if (round == 0) CHECK(traders_in(thin, {.threads = 2}) == std::vector{-1, -1});
  }
}

TEST_CASE("the exchange gives each nogood to every other agent once, and keeps only the latest") {
  using nogoods = std::vector<search::nogood>;
  const auto about = [](variable_id id) { return search::nogood{search::equals(id, 1)}; };
  nogood_exchange exchange{3};
  std::uint64_t first = 0, second = 0, late = 0;
  CHECK(exchange.trade({about(0), about(1)}, first).empty());
  CHECK(exchange.trade({about(2)}, second) == nogoods{about(0), about(1)});
  CHECK(exchange.trade({about(3)}, first) == nogoods{about(2)});
  CHECK(exchange.trade({}, first).empty());
  CHECK(exchange.trade({}, second) == nogoods{about(3)});
  CHECK(exchange.trade({}, late) == nogoods{about(1), about(2), about(3)});
}

TEST_CASE("an agent learns its rivals' nogoods") {
  problem model;
  model.add_variable("x", range(3, 9));
  const auto lowered = lower(model);
  const auto spec = plan_portfolio(model, lowered, {.algorithm = "central"}).main().agents.spec_for(0);
  nogood_exchange exchange{10};
  std::uint64_t seen = 0;
  exchange.trade({{{0, range(3, 8)}}}, seen);
  agent_search agent{spec, {.exchange = &exchange}, recall::latest};
  const auto search_anew = [&] {
    agent.assume({});
    REQUIRE(agent.strategy().resume(1'000'000) == search::outcome::solved);
    agent.trade_nogoods();
    return agent.strategy().solution()[0];
  };
  search_anew();
  CHECK(search_anew() == 9);
}

TEST_CASE("a solve whose time is up does not lower a large problem to its end") {
  auto model = band_of(2000, 20, 30);
  model.require(variable{0} + 2);
  CHECK_FALSE(solve(model).has_value());
  std::stop_source cancelled;
  cancelled.request_stop();
  for (const auto& chosen : {options{.time_limit = std::chrono::seconds{0}, .record = true},
                             options{.cancel = cancelled.get_token(), .record = true}}) {
    const auto outcome = or_throw(solve(model, chosen));
    CHECK(outcome.status == status::unknown);
    CHECK(outcome.recording != nullptr);
  }
}

TEST_CASE("a solve whose time is up does not partition a large problem to its end") {
  problem model;
  expressions items;
  for (int i = 0; i < 5000; ++i) items.emplace_back(model.add_variable("v" + std::to_string(i), range(0, 1)));
  model.require(sum(items) == 7);
  const auto outcome = or_throw(solve(model, {.agents = 2, .time_limit = std::chrono::seconds{0}}));
  CHECK(outcome.status == status::unknown);
  CHECK(outcome.stats.agents == 0);
}

TEST_CASE("what may rest on a forbidden penalty is unknown") {
  auto possible = band_of(3, 2, 3), impossible = band_of(3, 2, 2);
  possible.mark_forbidden_penalties();
  impossible.mark_forbidden_penalties();
  CHECK(or_throw(solve(possible)).status == status::satisfiable);
  const auto counted = or_throw(solve(possible, {.goal = goal::count}));
  CHECK((counted.status == status::unknown && !counted.solutions));
  const auto explained = or_throw(solve(impossible, {.explain = true}));
  CHECK((explained.status == status::unknown && explained.conflict.empty()));
  CHECK(or_throw(solver{impossible}.solve()).status == status::unknown);
}
