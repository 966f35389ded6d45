// Nodes and parties as threads of this process, over loopback.
#include <doctest/doctest.h>
#include <entente/detail/model/failure.hpp>
#include <entente/entente.hpp>

#include "nodes/placement.hpp"
#include "party_checks.hpp"
#include "planning/portfolio.hpp"
#include "protocols/abt/messages.hpp"
#include "protocols/dts/messages.hpp"
#include "runtime/inbox.hpp"
#include "support/brute_force.hpp"
#include "support/random_problems.hpp"
#include "transport/transport.hpp"
#include "wire/frames.hpp"

#include <unistd.h>

#include <random>
#include <thread>

using namespace entente;
using namespace entente::actors;
using namespace std::chrono_literals;

namespace {

class running_node {
public:
  running_node()
      : thread_{[this](const std::stop_token& cancel) {
          CHECK(serve({.listen = "127.0.0.1:0",
                       .cancel = cancel,
                       .on_listening = [this](const std::string& at) { ready_.set_value(at); }})
                    .has_value());
        }} {}

  [[nodiscard]] const std::string& address() const { return address_; }

private:
  std::promise<std::string> ready_;
  std::jthread thread_;
  std::string address_ = ready_.get_future().get();
};

bool has_code(const problem& model) {
  return std::ranges::any_of(
      model.constraints(), [](const auto& record) { return std::holds_alternative<predicate>(record.body); });
}

problem pair_of_agents() {
  problem model;
  const auto x = model.add_variable("x", range(1, 3), model.add_agent("ann"));
  const auto y = model.add_variable("y", range(1, 3), model.add_agent("bob"));
  model.require(x < y);
  return model;
}

/// Each test process has a loopback address to itself, so that its ports are free.
std::vector<party> parties_of(const problem& model, const options& chosen = {}) {
  auto parties = or_throw(split(model, 7000, chosen));
  const auto host =
      "127.1." + std::to_string(getpid() / 250 % 250) + "." + std::to_string(1 + (getpid() % 250));
  for (auto& member : parties)
    for (auto& [name, address] : member.addresses) address.replace(0, address.find(':'), host);
  return parties;
}

std::vector<expected<result>> join_all(const std::vector<party>& parties, const options& chosen = {}) {
  std::vector<std::future<expected<result>>> running;
  running.reserve(parties.size());
  for (const auto& member : parties)
    running.push_back(std::async(std::launch::async, [&] { return join(member, chosen, 20s); }));
  std::vector<expected<result>> outcomes;
  outcomes.reserve(running.size());
  for (auto& each : running) outcomes.push_back(each.get());
  return outcomes;
}

/// A caller that says whatever a test wants.
class rogue {
public:
  explicit rogue(const std::string& address)
      : links_{{}, [this](network::link_event news) { heard_.post(std::move(news)); }},
        link_{links_.dial({address})} {}

  void send(const wire::frame& content) { links_.send(link_, wire::encode(content)); }

  std::string complaint_about(const std::string& bytes) {
    links_.send(link_, bytes);
    for (int round = 0; round < 100; ++round) {
      for (const auto& news : heard_.take(200ms)) {
        if (news.what != network::link_event::frame) continue;
        const auto content = wire::decode(news.bytes);
        if (const auto* fault = std::get_if<wire::job_fault>(&content)) return fault->message;
      }
    }
    return {};
  }

private:
  inbox<network::link_event> heard_;
  network::transport links_;
  network::link_id link_;
};

}  // namespace

TEST_CASE("on two nodes, every protocol and goal agrees with brute force") {
  const running_node one, other;
  for (std::uint64_t seed = 0; seed < testing::seed_count(510); ++seed) {
    CAPTURE(seed);
    const auto model = testing::problem_of_any_kind(seed);
    if (has_code(model)) continue;
    const auto known = testing::brute_force(model);
    options chosen{.goal = std::array{goal::solve, goal::count, goal::all}[seed / algorithms().size() % 3],
                   .algorithm = std::string{algorithms()[seed % algorithms().size()].name},
                   .partition = "variable",
                   .nodes = {one.address(), other.address()},
                   .rounds = 10};
    if (!plan(model, chosen) || known.solutions.size() > 300) chosen.goal = goal::solve;
    if (!plan(model, chosen)) continue;
    const auto found = or_throw(solve(model, chosen));
    if (chosen.algorithm == "auto" || algorithm_named(chosen.algorithm).is_complete) {
      REQUIRE(found.solution.has_value() == !known.solutions.empty());
      if (chosen.goal == goal::solve) REQUIRE(found.objective == known.optimum);
    } else {
      REQUIRE(found.status == (found.solution ? status::satisfiable : status::unknown));
    }
    if (chosen.goal != goal::solve) REQUIRE(found.solutions == std::to_string(known.solutions.size()));
    REQUIRE(found.lost_nodes.empty());
  }
}

TEST_CASE("a solver goes on when one of its nodes ends, and fails when the last does") {
  std::optional<running_node> one{std::in_place}, other{std::in_place};
  solver living{pair_of_agents(),
                {.nodes = {one->address(), other->address()}, .security = {.grace = 200ms}}};
  CHECK(living.solve()->status == status::satisfiable);
  const auto last = other->address();
  one.reset();
  for (const integer wanted : {2, 1, 2}) {
    living.set_domain(variable{0}, range(wanted, wanted));
    CHECK((*living.solve().value().solution)[variable{0}] == wanted);
  }
  other.reset();
  living.set_domain(variable{0}, range(1, 1));
  const auto fault = living.solve().error();
  CHECK(fault.kind == error_kind::unreachable);
  CHECK(fault.message.find(last) != std::string::npos);
}

TEST_CASE("a process can call one node hundreds of times") {
  const running_node node;
  for (int call = 0; call < 260; ++call)
    REQUIRE(rogue{node.address()}.complaint_about("\x01\x05") == "a message is cut short");
}

TEST_CASE("blocks are placed so that a subtree stays on one node") {
  problem model;
  for (std::size_t i = 0; i < 15; ++i) {
    const auto next = model.add_variable("v" + std::to_string(i), range(1, 3));
    if (i > 0) model.require(next != variable{(i - 1) / 2});
  }
  const auto lowered = lower(model);
  const auto runs = plan_portfolio(model, lowered, {.algorithm = "afc-tree", .partition = "variable"});
  const auto& forest = runs.main().agents.forest();
  const auto places = nodes::place_blocks(forest, 2);
  std::size_t cut = 0;
  for (std::size_t id = 0; id < places.size(); ++id)
    cut += places[id] != places[forest.nodes[id].parent.value_or(id)];
  CHECK(cut <= 2);
  CHECK(std::abs((2 * std::ranges::count(places, 0)) - 15) <= 3);
}

TEST_CASE("a node names what is wrong with a message, and serves on") {
  const running_node node;
  rogue client{node.address()};
  const auto model = pair_of_agents();
  const auto lowered = lower(model);
  const auto runs = plan_portfolio(model, lowered, {.algorithm = "dts"});
  const auto& agents = runs.main().agents;
  job_id job = 0;
  const auto complaint_about = [&](agent_id from, agent_id to, message content) {
    client.send(wire::start_job{++job, "dts", 0, 1000, 2, {agents.spec_for(to)}});
    return client.complaint_about(wire::encode(wire::post{job, {from, to, 0, std::move(content)}}));
  };
  CHECK(complaint_about(0, 1, state{1, {17}}) ==
        "a message gives variable number 0 the value 17, which is outside its domain");
  CHECK(complaint_about(1, 0, nogood{1, {search::equals(9, 1)}}) ==
        "a message names the unknown variable number 9");
  CHECK(complaint_about(0, 1, state{1, {}}) == "a state does not fit its receiver");
  CHECK(complaint_about(1, 0, advice{{{0, {4}}}}) == "advice does not fit its variable");
  CHECK(complaint_about(1, 0, advice{}) == "the message 'advice' came out of turn");
  CHECK(complaint_about(0, 1, add_link{}) == "the message 'add_link' came out of turn");
  CHECK(client.complaint_about("\x01\x05") == "a message is cut short");

  auto broken = agents.spec_for(1);
  auto block = std::make_shared<search::block>(*broken.block);
  block->constraints[0].body = expression{detail::tree{{{op::add, 5, 1}}, {}}};
  broken.block = block;
  CHECK(client.complaint_about(wire::encode(wire::start_job{++job, "dts", 0, 1000, 2, {broken}})) ==
        "an expression is malformed");
  CHECK(solve(model, {.nodes = {node.address()}})->status == status::satisfiable);
}

TEST_CASE("code stays in its process, and only loopback goes without TLS") {
  const running_node node;
  auto model = pair_of_agents();
  CHECK(solve(model, {.nodes = {"0.0.0.0:1"}}).error().message.find("not a loopback address") !=
        std::string::npos);
  CHECK(solve(model, {.nodes = {"localhost"}}).error().message.find("HOST:PORT") != std::string::npos);
  model.require({variable{0}}, [](std::span<const value> /*values*/) { return true; });
  CHECK(solve(model, {.nodes = {node.address()}}).error().message.ends_with("cannot be sent to a node"));
}

TEST_CASE("parties agree with brute force, and with each other") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(330); ++seed) {
    CAPTURE(seed);
    const auto model = testing::with_named_rules(testing::problem_of_any_kind(seed));
    const auto parties = parties_of(
        model, {.partition = seed % 5 == 0 ? "variable" : "auto", .agents = seed % 5 == 1 ? 3U : 0U});
    const auto chosen = testing::options_for_parties(seed);
    std::vector<result> results;
    for (const auto& outcome : join_all(parties, chosen)) {
      CHECK_MESSAGE(outcome.has_value(), outcome.error().message);
      results.push_back(outcome.value_or(result{}));
    }
    testing::require_right_verdict(results[0], model, chosen);
    testing::require_agreement(parties, results, model, chosen);
  }
}

TEST_CASE("a party is shown each checkpoint, and can end the solve there") {
  // Proposals ascend, so each solution is better than the last by one, and the best is far off.
  problem model;
  const auto x = model.add_variable("x", range(0, 1'000'000), model.add_agent("ann"));
  model.require(x == model.add_variable("y", range(0, 1'000'000), model.add_agent("bob")));
  model.add_cost(1'000'000 - x);
  const auto is_not_enough = [](const assignment& values, const std::optional<decimal>& objective) {
    CHECK(objective.value().units == 1'000'000 - values.values()[0].as_integer());
    return values.values()[0].as_integer() < 3;
  };
  for (const auto& outcome :
       join_all(parties_of(model), {.on_solution = is_not_enough, .reveal = reveal::least})) {
    CHECK(or_throw(outcome).status == status::satisfiable);
    CHECK(outcome->solution.value().values()[0].as_integer() >= 3);
  }
}

TEST_CASE("parties name a difference in what they share") {
  auto parties = parties_of(pair_of_agents());
  auto& bobs = parties[1].model;
  const auto x = *bobs.find_variable("x"), y = *bobs.find_variable("y");
  std::string wanted;
  SUBCASE("the same constraint, written the other way round, is none") {
    bobs.replace(constraint{0}, {y > x, {}});
  }
  SUBCASE("a constraint") {
    bobs.require(x + y != 4);
    wanted = "only 'bob' has the constraint 'x + y != 4'";
  }
  SUBCASE("a domain") {
    bobs.set_codes(x, range(1, 4));
    wanted = "they give the variable 'x' different domains";
  }
  SUBCASE("the direction") {
    parties[0].model.minimize(0);
    bobs.maximize(y);
    wanted = "one minimizes, and another maximizes";
  }
  for (const auto& outcome : join_all(parties)) {
    REQUIRE(outcome.has_value() == wanted.empty());
    if (!outcome) CHECK_MESSAGE(outcome.error().message.ends_with(wanted), outcome.error().message);
  }
}

TEST_CASE("a party gives up on a peer that never comes") {
  for (const auto& member : parties_of(pair_of_agents())) {
    const auto fault = join(member, {}, 100ms).error();
    CHECK(fault.kind == error_kind::unreachable);
    CHECK(fault.message.starts_with(member.name == "ann" ? "the party 'bob'" : "the party 'ann'"));
  }
}

namespace {

/// Five people in a row, each of whom wants another hour than the next.
class standing_group {
public:
  explicit standing_group(const options& chosen) {
    problem model;
    for (std::size_t i = 0; i < 5; ++i) {
      const auto name = "p" + std::to_string(i);
      const auto hour = model.add_variable(name + "_hour", range(1, 6), model.add_agent(name));
      if (i > 0) model.require(hour != variable{i - 1});
    }
    for (auto& each : parties_of(model))
      solvers.push_back(std::make_unique<party_solver>(std::move(each), chosen, 20s));
  }

  [[nodiscard]] variable hour_of(std::size_t owner, std::size_t seen_by) const {
    return solvers[seen_by]->model().find_variable("p" + std::to_string(owner) + "_hour").value();
  }

  std::vector<expected<result>> solve() {
    std::vector<std::future<expected<result>>> running;
    for (const auto& each : solvers)
      if (each) running.push_back(std::async(std::launch::async, [&] { return each->solve(); }));
    std::vector<expected<result>> outcomes;
    outcomes.reserve(running.size());
    for (auto& each : running) outcomes.push_back(each.get());
    return outcomes;
  }

  std::vector<integer> hours() {
    std::vector<integer> all;
    for (const auto& outcome : solve())
      all.push_back(or_throw(outcome).solution.value()[hour_of(all.size(), all.size())].as_integer());
    REQUIRE(std::ranges::adjacent_find(all) == all.end());
    return all;
  }

  std::vector<std::unique_ptr<party_solver>> solvers;
};

}  // namespace

TEST_CASE("parties change their own problems, and solve again near the old solution") {
  for (const std::string algorithm : {"auto", "afc-tree", "afc-ng", "mgm"}) {
    CAPTURE(algorithm);
    standing_group group{{.algorithm = algorithm, .threads = 1, .rounds = 50}};
    for (std::size_t i = 0; i < 5; ++i)
      group.solvers[i]->set_domain(group.hour_of(i, i),
                                   range(3 + static_cast<integer>(i % 2), 3 + static_cast<integer>(i % 2)));
    CHECK(group.hours() == std::vector<integer>{3, 4, 3, 4, 3});
    for (std::size_t i = 0; i < 5; ++i) group.solvers[i]->set_domain(group.hour_of(i, i), range(1, 6));
    const auto late = group.solvers[4]->require(group.hour_of(4, 4) == 6);
    CHECK(group.hours() == std::vector<integer>{3, 4, 3, 4, 6});

    const auto clash = group.solvers[3]->require(group.hour_of(3, 3) == 6);
    for (const auto& outcome : group.solve()) CHECK_FALSE(or_throw(outcome).solution.has_value());
    group.solvers[4]->retract(late);
    CHECK(group.hours()[3] == 6);
    group.solvers[3]->retract(clash);

    // A mistake of one party's ends that solve for all, and they stay in step.
    group.solvers[2]->set_values(group.hour_of(2, 2), {"noon"});
    for (const auto& outcome : group.solve()) CHECK(outcome.error().kind == error_kind::bad_input);

    // A shared constraint that only one of two has added ends that solve, and not the next.
    group.solvers[0]->require(group.hour_of(0, 0) < group.hour_of(1, 0));
    for (const auto& outcome : group.solve()) CHECK(outcome.error().kind == error_kind::bad_input);
    group.solvers[1]->require(group.hour_of(0, 1) < group.hour_of(1, 1));
    const auto hours = group.hours();
    CHECK(hours[0] < hours[1]);
  }
}

TEST_CASE("a party that has missed solves catches up with the others") {
  auto model = pair_of_agents();
  const auto z = model.add_variable("z", range(1, 3), model.add_agent("eve"));
  model.require(z != variable{0});
  model.require(z != variable{1});
  const auto parties = parties_of(model);
  party_solver ann{parties[0], {}, 1s}, bob{parties[1], {}, 1s}, eve{parties[2], {}, 20s};
  CHECK(ann.solve().error().kind == error_kind::unreachable);
  const auto persist = [](party_solver* member) {
    for (int attempt = 0; attempt < 10; ++attempt)
      if (member->solve()) return true;
    return false;
  };
  auto first = std::async(std::launch::async, persist, &ann),
       second = std::async(std::launch::async, persist, &bob);
  CHECK((persist(&eve) && first.get() && second.get()));
}

TEST_CASE("a time limit that ends before a node has answered does not lose it") {
  const running_node node;
  const auto found = or_throw(solve(pair_of_agents(), {.time_limit = 0s, .nodes = {node.address()}}));
  CHECK(found.lost_nodes.empty());
}

TEST_CASE("only the local protocols go on without a party that has left") {
  for (const std::string algorithm : {"dts", "dsa", "mgm", "max-sum", "lns"}) {
    CAPTURE(algorithm);
    standing_group group{{.algorithm = algorithm, .threads = 1, .rounds = 50}};
    group.hours();
    group.solvers.pop_back();
    if (algorithm == "dts") {
      for (const auto& outcome : group.solve()) CHECK(outcome.error().kind == error_kind::unreachable);
      continue;
    }
    group.solvers[0]->set_domain(group.hour_of(0, 0), range(5, 5));
    CHECK(group.hours()[0] == 5);
    const auto outcomes = group.solve();
    CHECK(outcomes[3]->lost_nodes.at(0).starts_with("the party 'p4'"));
    CHECK(outcomes[0]->lost_nodes.at(0).find("p4") == std::string::npos);
  }
}
