// A problem's parties on a simulated network.
#pragma once

#include <doctest/doctest.h>
#include <entente/entente.hpp>

#include "simulated_network.hpp"
#include "simulated_party.hpp"

namespace entente::testing {

class gathering {
public:
  gathering(const problem& model, options chosen, std::uint64_t seed)
      : parties{or_throw(split(model, 7000, {.partition = seed % 5 == 4 ? "variable" : "auto"}))},
        world{seed},
        outcomes(parties.size()),
        chosen_{std::move(chosen)},
        running_(parties.size()) {}

  void start(std::size_t which) { start(which, chosen_); }
  void start_all() {
    for (std::size_t which = 0; which < parties.size(); ++which) start(which);
  }
  void start(std::size_t which, const options& own) {
    running_[which].reset();
    outcomes[which].reset();
    running_[which] = std::make_unique<process>(world, parties[which], own);
    running_[which]->member.begin(world.now(), {.wait = wait, .grace = simulated_network::grace});
  }
  void kill(std::size_t which) { running_[which].reset(); }

  /// It sends a frame that cannot be read, to the peer that it last sent to.
  void garble(std::size_t which) {
    auto& host = running_[which]->host;
    host.send(host.sent.back().first, "\xff");
  }

  void run_for(double seconds) {
    for (const auto end = world.now() + seconds; world.now() < end;) step(1000);
  }

  /// Returns whether any still runs.
  bool step(std::uint64_t effort) {
    REQUIRE_MESSAGE(world.now() < 2000, "the parties hang");
    world.step();
    for (std::size_t i = 0; i < running_.size(); ++i) {
      if (!running_[i]) continue;
      auto& [host, member] = *running_[i];
      member.step(std::exchange(host.events, {}), world.now(), effort, hurried == i);
      if (!member.is_over()) continue;
      if (!outcomes[i]) outcomes[i] = member.outcome();
      if (!host.drain()) continue;
      said[parties[i].name] = host.sent;
      kill(i);
    }
    return std::ranges::any_of(running_, [](const auto& each) { return each != nullptr; });
  }

  void finish() {
    while (step(UINT32_MAX)) {
    }
  }

  [[nodiscard]] std::vector<result> results() const {
    std::vector<result> all;
    all.reserve(outcomes.size());
    for (const auto& outcome : outcomes) all.push_back(or_throw(outcome.value()));
    return all;
  }

  std::vector<party> parties;
  simulated_network world;
  double wait = 10;
  /// The party whose time is up.
  std::optional<std::size_t> hurried;
  std::vector<std::optional<expected<result>>> outcomes;
  std::map<std::string, decltype(simulated_network::host::sent)> said;

private:
  struct process {
    process(simulated_network& world, const party& me, const options& chosen)
        : host{world, me.addresses.at(me.name)}, member{me, chosen, host} {}

    simulated_network::host host;
    simulated_party member;
  };

  options chosen_;
  std::vector<std::unique_ptr<process>> running_;
};

/// People who need one hour of 40 in common.
inline problem common_hour(const std::vector<std::vector<integer>>& busy) {
  problem model;
  for (std::size_t person = 0; person < busy.size(); ++person) {
    const auto name = "p" + std::to_string(person);
    const auto hour = model.add_variable(name + "_hour", range(0, 39), model.add_agent(name));
    for (const auto taken : busy[person]) model.require(hour != taken);
    if (person > 0) model.require(hour == variable{0});
  }
  return model;
}

}  // namespace entente::testing
