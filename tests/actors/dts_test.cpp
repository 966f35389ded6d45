// The protocol alone: the paper's example as a script, and random problems under random message orders.
#include <doctest/doctest.h>
#include <entente/model/check.hpp>

#include "lineup.hpp"
#include "protocols/dts.hpp"
#include "simulator.hpp"
#include "support/brute_force.hpp"
#include "support/random_problems.hpp"

using namespace entente;
using namespace entente::actors;

namespace {

struct simulated {
  /// What the top told the caller, in order.
  std::vector<testing::codes> solutions;
  std::string count = "0";
  bool ended = false;
  std::vector<search::nogood> nogoods;
};

simulated simulate(const problem& model, goal wanted, std::uint64_t seed) {
  const auto methods = partition::methods();
  options chosen{.goal = wanted,
                 .algorithm = "dts",
                 .partition = std::string{methods[seed / 29 % methods.size()].name},
                 .seed = seed};
  if (chosen.partition == "owner" && model.agents().empty()) chosen.partition = "random";
  if (chosen.partition == "metis") chosen.agents = 2 + (seed / 7 % 3);
  const auto& searches = search::strategies();
  if (seed % 2 == 1) chosen.search = searches[seed / 2 % searches.size()].name;
  if (chosen.search == "tsa")
    chosen = {.goal = wanted, .algorithm = "dts", .search = "tsa", .partition = "variable"};
  const auto lowered = lower(model);
  const auto teams = line_up(model, lowered, chosen);
  simulated seen;
  for (const auto& [from, to, content] :
       testing::simulator{teams.entrants[0], seed, wanted == goal::all}.run()) {
    if (const auto* refusal = std::get_if<nogood>(&content); refusal != nullptr && !refusal->cost_limit)
      seen.nogoods.push_back(refusal->conflict);
    if (to != caller) continue;
    const auto* answer = std::get_if<ok>(&content);
    seen.ended = answer == nullptr;
    if (answer == nullptr) continue;
    seen.solutions.push_back(teams.entrants[0].members.unfold(*answer->found));
    seen.count = answer->count.digits();
  }
  return seen;
}

void require_true(const std::vector<search::nogood>& nogoods, const testing::truth& known) {
  for (const auto& conflict : nogoods)
    REQUIRE(std::none_of(known.solutions.begin(), known.solutions.end(),
                         [&](const auto& s) { return holds_in(conflict, s); }));
}

/// Hands an agent one message, and lets it work until it rests.
outbox tell(protocol& agent, agent_id from, message content) {
  outbox out;
  agent.receive(from, std::move(content), out);
  while (agent.has_work()) agent.work(1000, out);
  return out;
}

}  // namespace

TEST_CASE("dts agrees with brute force in any order of messages, and sends only true nogoods") {
  std::size_t nogoods = 0;
  for (std::uint64_t seed = 0; seed < testing::seed_count(4000); ++seed) {
    CAPTURE(seed);
    const auto model = seed % 3 == 0 ? testing::random_binary_problem(seed) : testing::random_problem(seed);
    const auto known = testing::brute_force(model);

    const auto one = simulate(model, goal::solve, seed);
    REQUIRE(one.ended == known.solutions.empty());
    REQUIRE(one.solutions.size() == (known.solutions.empty() ? 0 : 1));
    for (const auto& found : one.solutions)
      REQUIRE(std::binary_search(known.solutions.begin(), known.solutions.end(), found));
    require_true(one.nogoods, known);
    nogoods += one.nogoods.size();

    const auto counted = simulate(model, goal::count, seed + 1);
    REQUIRE(counted.count == std::to_string(known.solutions.size()));
    require_true(counted.nogoods, known);

    auto listed = simulate(model, goal::all, seed + 2);
    std::sort(listed.solutions.begin(), listed.solutions.end());
    REQUIRE(listed.ended);
    REQUIRE(listed.solutions == known.solutions);
    require_true(listed.nogoods, known);
  }
  CHECK(nogoods > testing::seed_count(4000));
}

TEST_CASE("dts ends an optimisation on the optimum, in any order of messages") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(3000); ++seed) {
    CAPTURE(seed);
    const auto model = testing::random_problem(seed, true);
    const auto known = testing::brute_force(model);
    const auto seen = simulate(model, goal::solve, seed);
    REQUIRE(seen.ended);
    require_true(seen.nogoods, known);
    REQUIRE(seen.solutions.empty() == known.solutions.empty());
    if (!seen.solutions.empty())
      REQUIRE(check(model, decode(model, seen.solutions.back()))->objective == known.optimum);
  }
}

// The exchange is the one that the paper narrates for its Figure 3. The constraints are chosen to cause it.
TEST_CASE("the paper's example: two nogoods, a stop, and a solution on the third state") {
  constexpr agent_id a = 0, b = 1, c = 2;
  problem model;
  const auto x1 = model.add_variable("X1", range(1, 3)), x2 = model.add_variable("X2", range(1, 3));
  const auto x3 = model.add_variable("X3", range(1, 3)), x5 = model.add_variable("X5", {2});
  model.require(x1 == x2 && x3 < x1 && x5 != x1);
  const auto lowered = lower(model);
  const auto* mac = search::strategies().data();
  const team agents{lowered,
                    arrange(lowered, {{a, a, b, c}, {"a", "b", "c"}}, partition::shape::depth_first),
                    {mac, mac, mac},
                    task::find_one};
  const auto root = make_dts(agents.set_up(a, {})), left = make_dts(agents.set_up(b, {})),
             right = make_dts(agents.set_up(c, {}));
  const auto x1_in = [](const envelope& letter) { return std::get<state>(letter.content).values.at(0); };

  const auto first = tell(*root, agents.top(), state{});
  REQUIRE(first.size() == 2);
  CHECK((first[0].to == b && x1_in(first[0]) == 1 && first[1].to == c && x1_in(first[1]) == 1));
  CHECK(tell(*root, c, std::get<ok>(tell(*right, a, first[1].content).at(0).content)).empty());
  const auto from_b = std::get<nogood>(tell(*left, a, first[0].content).at(0).content);
  CHECK(from_b.conflict == search::nogood{search::equals(x1.index(), 1)});

  const auto second = tell(*root, b, from_b);
  REQUIRE(second.size() == 2);
  CHECK(x1_in(second[0]) == 2);
  const auto late_ok = tell(*left, a, second[0].content).at(0).content;
  const auto from_c = std::get<nogood>(tell(*right, a, second[1].content).at(0).content);
  CHECK(from_c.conflict == search::nogood{search::equals(x1.index(), 2)});

  const auto third = tell(*root, c, from_c);
  REQUIRE(third.size() == 3);
  CHECK((third[0].to == b && std::holds_alternative<stop>(third[0].content)));
  CHECK(x1_in(third[1]) == 3);
  CHECK(tell(*left, a, third[0].content).empty());
  CHECK(tell(*root, b, late_ok).empty());
  CHECK(tell(*root, c, tell(*right, a, third[2].content).at(0).content).empty());
  const auto last = tell(*root, b, tell(*left, a, third[1].content).at(0).content);
  CHECK(agents.unfold(*std::get<ok>(last.at(0).content).found) == testing::codes{3, 3, 1, 2});
}
