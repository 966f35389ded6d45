// Parties on a simulated network: cuts, deaths and restarts at any moment.
#include "gathering.hpp"
#include "party_checks.hpp"

using namespace entente;
using testing::gathering;
using testing::simulated_network;

namespace {

/// All that have a result have the same, and their values belong to one solution with that objective. Returns
/// that result.
std::optional<result> require_one_result(const gathering& all, const problem& model) {
  std::optional<result> first;
  auto fitting = testing::brute_force(model).solutions;
  for (std::size_t i = 0; i < all.parties.size(); ++i) {
    const auto& outcome = all.outcomes[i];
    if (outcome && !*outcome)
      REQUIRE_MESSAGE(outcome->error().kind == error_kind::unreachable, outcome->error().message);
    if (!outcome || !*outcome) continue;
    const auto& found = **outcome;
    if (!first) first = found;
    REQUIRE((found.status == first->status && found.objective == first->objective &&
             found.bound == first->bound));
    if (!found.solution) continue;
    const auto& own = all.parties[i].model;
    for (std::size_t id = 0; id < own.variables().size(); ++id) {
      if (own.agents()[own.variables()[id].owner.value().index()].name != all.parties[i].name) continue;
      const auto same = model.find_variable(own.variables()[id].name).value();
      const auto code = model.encode(same, (*found.solution)[variable{id}]);
      std::erase_if(fitting, [&](const testing::codes& each) { return each[same.index()] != code; });
    }
    REQUIRE(std::ranges::any_of(fitting, [&](const testing::codes& each) {
      return !found.objective || objective_of(model, each) == found.objective;
    }));
  }
  return first;
}

/// Six in a ring, whose first solutions are far from the best.
problem costly_ring(std::mt19937_64& chance) {
  constexpr std::size_t size = 6;
  problem model;
  for (std::size_t i = 0; i < size; ++i)
    model.add_variable("x" + std::to_string(i), range(0, 3), model.add_agent("p" + std::to_string(i)));
  for (std::size_t i = 0; i < size; ++i) {
    const variable one{i}, next{(i + 1) % size};
    model.require(one != next);
    model.add_cost(abs(one + 2 * next - static_cast<integer>(chance() % 12)));
  }
  return model;
}

constexpr std::size_t chain_length = 4;

/// Where the least is revealed, each proposal is a better solution, and there are too many to try.
problem endless_chain() {
  problem model;
  for (std::size_t i = 0; i < chain_length; ++i) {
    const auto own =
        model.add_variable("x" + std::to_string(i), range(0, 9999), model.add_agent("p" + std::to_string(i)));
    if (i > 0) model.require(own == variable{i - 1});
  }
  model.maximize(variable{chain_length - 1});
  return model;
}

/// Parties that have passed some checkpoints.
struct climbing_chain : gathering {
  explicit climbing_chain(std::uint64_t seed) : gathering{endless_chain(), {.reveal = reveal::least}, seed} {
    wait = 60;
    start_all();
    run_for(1.5 + (static_cast<double>(seed % 23) * simulated_network::tick));
  }

  /// Returns how many report a solution. All results must be the same one.
  int finish_with_one_solution() {
    finish();
    std::vector<result> found;
    for (const auto& outcome : outcomes)
      if (outcome && *outcome) found.push_back(**outcome);
    for (const auto& each : found)
      REQUIRE((each.status == status::satisfiable && each.objective == found[0].objective));
    return static_cast<int>(found.size());
  }
};

/// Those that are not left in doubt.
int reports_after_death(std::uint64_t seed, std::size_t victim) {
  climbing_chain all{seed};
  all.kill(victim);
  return all.finish_with_one_solution();
}

}  // namespace

TEST_CASE("cut, silent and damaged links change no result") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(660); ++seed) {
    CAPTURE(seed);
    std::mt19937_64 chance{seed};
    const auto model = testing::with_named_rules(testing::problem_of_any_kind(seed));
    const auto chosen = testing::options_for_parties(seed);
    gathering all{model, chosen, seed};
    all.start_all();
    for (int step = 0; all.step(1 + (chance() % 2000)); ++step) {
      if (step == 20 && seed % 4 == 0) all.world.cause(simulated_network::mishap::silence);
      if (chance() % 12 == 0)
        all.world.cause(chance() % 2 == 0 ? simulated_network::mishap::cut
                                          : simulated_network::mishap::changed_bit);
    }
    const auto results = all.results();
    testing::require_right_verdict(results[0], model, chosen);
    testing::require_agreement(all.parties, results, model, chosen);
  }
}

TEST_CASE("a death or a restart at any moment causes no wrong result, no two results, and no hang") {
  int recovered = 0, failed = 0;
  for (std::uint64_t seed = 0; seed < testing::seed_count(1000); ++seed) {
    CAPTURE(seed);
    std::mt19937_64 chance{seed};
    const auto model = testing::with_named_rules(testing::problem_of_any_kind(seed));
    const auto chosen = testing::options_for_parties(seed);
    gathering all{model, chosen, seed};
    all.start_all();
    const auto victim = chance() % all.parties.size();
    for (auto steps = chance() % 60; steps > 0; --steps) all.step(1 + (chance() % 2000));
    all.kill(victim);
    const auto before_death = all.outcomes[victim];
    if (seed % 3 != 0 && !before_death) {
      for (auto steps = chance() % 200; steps > 0; --steps) all.step(1000);
      all.start(victim);
    }
    while (all.step(1 + (chance() % 2000)))
      if (chance() % 50 == 0) all.world.cause(simulated_network::mishap::cut);

    const auto found = require_one_result(all, model);
    if (found && found->warnings.empty()) testing::require_right_verdict(*found, model, chosen);
    const bool have_all = std::ranges::all_of(all.outcomes, [](const auto& each) { return each && *each; });
    if (have_all) testing::require_agreement(all.parties, all.results(), model, chosen);
    recovered += static_cast<int>(have_all && !before_death);
    failed += static_cast<int>(!found);
  }
  CHECK((recovered > 0 && failed > 0));
}

TEST_CASE("whatever ends an optimisation, the survivors report one solution that all had agreed on") {
  int kept = 0, kept_by_all = 0;
  for (std::uint64_t seed = 0; seed < testing::seed_count(330); ++seed) {
    CAPTURE(seed);
    std::mt19937_64 chance{seed};
    const auto model = costly_ring(chance);
    auto chosen = testing::options_for_parties(seed);
    chosen.goal = goal::solve;
    if (chosen.algorithm == "dts") chosen.search = chosen.reveal == reveal::least ? "auto" : "mac";
    gathering all{model, chosen, seed};
    all.start_all();
    for (auto steps = 20 + (chance() % 150); steps > 0; --steps) all.step(1000);
    const auto victim = chance() % 6, other = chance() % 6;
    const auto plot = chance() % 6;
    if (plot != 0) all.kill(victim);
    for (auto steps = chance() % 20; steps > 0; --steps) all.step(1000);
    if (plot <= 1) all.hurried = other;
    if (plot == 2 && !all.outcomes[victim]) all.start(victim);
    for (auto steps = chance() % 100; steps > 0; --steps) all.step(1000);
    if (plot == 2 || plot == 3) all.kill(other);
    while (all.step(1000)) {
    }

    const auto found = require_one_result(all, model);
    if (plot == 0) testing::require_agreement(all.parties, all.results(), model, chosen);
    if (plot < 4 || !found || found->warnings.empty()) continue;
    REQUIRE(found->status == status::satisfiable);
    ++kept;
    kept_by_all += static_cast<int>(
        std::ranges::count_if(all.outcomes, [](const auto& each) { return each && *each; }) >= 5);
    const auto& name = all.parties[victim].name;
    for (std::size_t i = 0; i < all.parties.size(); ++i)
      if (const auto& outcome = all.outcomes[i]; outcome && *outcome)
        REQUIRE_MESSAGE((*outcome)->warnings.at(0).starts_with(all.parties[i].addresses.contains(name)
                                                                   ? "the party '" + name + "'"
                                                                   : "another party"),
                        (*outcome)->warnings.at(0));
  }
  CAPTURE(kept);
  CAPTURE(kept_by_all);
  if (testing::seed_count(330) >= 330) CHECK((kept > 30 && 10 * kept_by_all >= 9 * kept));
}

TEST_CASE("a party that is restarted while the others wait for a third fails nobody") {
  const auto model = testing::common_hour({{0}, {1}, {2}, {3}});
  for (std::size_t restarted = 0; restarted < 3; ++restarted) {
    gathering all{model, {}, restarted};
    for (std::size_t i = 0; i < 3; ++i) all.start(i);
    while (all.world.now() < 1) all.step(1000);
    all.start(restarted);
    while (all.world.now() < 2) all.step(1000);
    all.start(3);
    while (all.step(1000)) {
    }
    testing::require_agreement(all.parties, all.results(), model, {});
    CHECK(all.results()[0].status == status::satisfiable);
  }
}

TEST_CASE("a time limit after a restart keeps the checkpoint, and nobody reports unknown beside it") {
  int kept = 0;
  for (std::uint64_t seed = 0; seed < testing::seed_count(160); ++seed) {
    CAPTURE(seed);
    std::mt19937_64 chance{seed};
    const auto victim = chance() % chain_length;
    climbing_chain all{seed};
    all.kill(victim);
    all.run_for(0.5);
    all.start(victim);
    all.run_for(static_cast<double>(chance() % 40) * simulated_network::tick);
    all.hurried = seed % 2 == 0 ? victim : chance() % chain_length;
    const auto least = reports_after_death(seed, victim);
    if (least > 0) REQUIRE(all.finish_with_one_solution() >= least);
    kept += least;
  }
  CHECK(kept > 0);
}

TEST_CASE("a party that comes back with other options costs the others no checkpoint") {
  int kept = 0;
  for (std::uint64_t seed = 0; seed < testing::seed_count(40); ++seed) {
    CAPTURE(seed);
    const auto victim = seed % chain_length;
    climbing_chain all{seed};
    all.kill(victim);
    all.run_for(0.5);
    // Its peers disagree with the first, and it refuses the second itself.
    all.start(victim, seed % 8 < 4 ? options{.algorithm = "dpop"} : options{.goal = goal::all});
    const auto reports = all.finish_with_one_solution();
    REQUIRE(reports >= reports_after_death(seed, victim));
    REQUIRE(all.outcomes[victim].value().error().kind == error_kind::bad_input);
    kept += reports;
  }
  CHECK(kept > 0);
}

TEST_CASE("a party that breaks the protocol is alone in losing the checkpoint") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(40); ++seed) {
    CAPTURE(seed);
    const auto culprit = seed % chain_length;
    climbing_chain all{seed};
    all.garble(culprit);
    REQUIRE(all.finish_with_one_solution() == static_cast<int>(chain_length) - 1);
    REQUIRE(!all.outcomes[culprit].value());
    for (const auto& outcome : all.outcomes)
      if (outcome.value()) REQUIRE(outcome.value()->warnings.at(0).find("is at fault") != std::string::npos);
  }
}

TEST_CASE("restarted parties wait for a dead one no longer than the grace period") {
  for (std::size_t dead = 2; dead < chain_length; ++dead) {
    CAPTURE(dead);
    climbing_chain all{dead};
    for (std::size_t i = 1; i <= dead; ++i) all.kill(i);
    all.run_for(0.5);
    for (std::size_t i = 1; i < dead; ++i) all.start(i);
    all.run_for(simulated_network::grace + 3);
    for (std::size_t i = 0; i < dead; ++i) CHECK(all.outcomes[i].has_value());
  }
}
