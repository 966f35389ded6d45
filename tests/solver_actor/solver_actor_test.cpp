// Each test has a system of one scheduler thread, with CAF's defaults otherwise.
#include <doctest/doctest.h>
#include <entente/actors/solver_actor.hpp>

#include "support/brute_force.hpp"
#include "support/random_problems.hpp"

#include <atomic>
#include <caf/actor_system.hpp>
#include <caf/actor_system_config.hpp>
#include <caf/event_based_actor.hpp>
#include <caf/scoped_actor.hpp>
#include <future>

using namespace entente;

namespace {

struct one_thread : caf::actor_system_config {
  one_thread() { set("scheduler.max-threads", 1); }
};

struct application {
  one_thread config;
  caf::actor_system system{config};
  caf::scoped_actor self{system};
  solver_actor solver = spawn_solver(system);

  void load(problem model, options chosen = {}) {
    caf::anon_send(solver, load_atom::value, std::move(model), std::move(chosen));
  }
  template <class... Parts>
  auto ask(Parts... parts) {
    return self->request(solver, caf::infinite, std::move(parts)...);
  }
  template <class Reply = result, class Pending>
  static expected<Reply> answer_to(Pending pending) {
    expected<Reply> answer = tl::make_unexpected(error{});
    pending.receive([&](const Reply& reply) { answer = reply; },
                    [&](const caf::error& response) { answer = tl::make_unexpected(error_of(response)); });
    return answer;
  }
  expected<result> solve() { return answer_to(ask(solve_atom::value)); }

  /// With all that its listener heard.
  std::pair<result, std::vector<found_solution>> solve_and_listen() {
    const auto outcome = answer_to(ask(solve_atom::value, caf::actor_cast<solution_listener>(self))).value();
    std::vector<found_solution> heard;
    while (self->has_next_message())
      self->receive([&](const found_solution& next) { heard.push_back(next); });
    return {outcome, heard};
  }
};

/// `gt` never solves it, and `mac` does at once.
problem long_chain() {
  problem model;
  const auto ann = model.add_agent("ann");
  for (std::size_t i = 0; i < 40; ++i) model.add_variable("x" + std::to_string(i), range(0, 39), ann);
  for (std::size_t i = 1; i < 40; ++i) model.require(variable{i - 1} > variable{i});
  return model;
}

/// `has_begun` is set once it searches.
options endless(std::promise<void>& has_begun) {
  return {.algorithm = "dts",
          .search = "gt",
          .on_progress = [&has_begun, is_first = std::make_shared<std::atomic<bool>>(true)](const progress&) {
            if (is_first->exchange(false)) has_begun.set_value();
          }};
}

}  // namespace

TEST_CASE_FIXTURE(application,
                  "it optimises, lists and counts as brute force does, and its solutions improve") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(150); ++seed) {
    CAPTURE(seed);
    const auto model = testing::random_problem(seed, seed % 3 == 0);
    const auto truth = testing::brute_force(model);
    load(model, {.goal = static_cast<goal>(seed % 3), .algorithm = seed % 2 == 0 ? "auto" : "dts"});
    const auto [outcome, heard] = solve_and_listen();
    if (seed % 3 != 0) {
      CHECK(outcome.solutions == std::to_string(truth.solutions.size()));
      CHECK(heard.size() == (seed % 3 == 1 ? truth.solutions.size() : 0));
      continue;
    }
    CHECK(outcome.objective == truth.optimum);
    CHECK((heard.empty() ? std::nullopt : heard.back().objective) == truth.optimum);
    const bool maximises = model.objective() && model.objective()->sense == direction::maximize;
    for (std::size_t at = 1; at < heard.size(); ++at)
      CHECK(*heard[at - (maximises ? 1 : 0)].objective < *heard[at - (maximises ? 0 : 1)].objective);
  }
}

TEST_CASE_FIXTURE(application, "changes hold from the next solve on") {
  problem model;
  const auto x = model.add_variable("x", range(1, 9)), room = model.add_variable("room", {"attic", "cellar"});
  model.minimize(x);
  load(model);
  const auto rule = answer_to<constraint>(ask(require_atom::value, x > 4, label{"late"})).value();
  CHECK(solve()->objective == decimal{5});
  caf::anon_send(solver, set_atom::value, x, range(3, 7));
  caf::anon_send(solver, set_atom::value, room, std::vector<value>{"cellar"});
  caf::anon_send(solver, retract_atom::value, rule);
  caf::anon_send(solver, require_atom::value,
                 table{{x}, std::make_shared<const std::vector<integer>>(1, 3), false}, label{});
  CHECK(solve()->solution->values() == std::vector<value>{4, "cellar"});
}

TEST_CASE_FIXTURE(application, "a fault comes as an error, and the actor goes on") {
  CHECK(solve().error().message == "the solver has no problem yet; send load_atom first");
  problem model;
  model.set_source("day.yaml");
  const auto x = model.add_variable("x", domain{}, {}, {3, 5});
  load(model);
  const auto fault = solve().error();
  CHECK(fault.kind == error_kind::bad_input);
  CHECK(to_string(fault).starts_with("day.yaml:3:5: "));
  caf::anon_send(solver, set_atom::value, x, range(2, 2));
  CHECK(solve()->status == status::satisfiable);
}

TEST_CASE_FIXTURE(application, "other actors run during a solve, and a swap reaches its agent") {
  std::promise<void> has_begun;
  load(long_chain(), endless(has_begun));
  const auto pending = ask(solve_atom::value);
  has_begun.get_future().wait();
  const auto doubler = system.spawn(
      [](int factor) -> caf::behavior { return {[=](int number) { return factor * number; }}; }, 2);
  CHECK(answer_to<int>(self->request(doubler, caf::infinite, 21)) == 42);
  caf::anon_send(solver, swap_atom::value, search_swap{"ann", "mac"});
  CHECK(answer_to(pending)->status == status::satisfiable);
}

TEST_CASE_FIXTURE(application, "a stop and the actor's end each answer all solves that were asked for") {
  for (const bool ends : {false, true}) {
    std::promise<void> has_begun;
    load(long_chain(), endless(has_begun));
    const auto first = ask(solve_atom::value), second = ask(solve_atom::value);
    has_begun.get_future().wait();
    if (ends) {
      self->send_exit(solver, caf::exit_reason::kill);
    } else {
      caf::anon_send(solver, stop_atom::value);
    }
    CHECK(answer_to(first)->status == status::unknown);
    CHECK(answer_to(second)->status == status::unknown);
  }
  CHECK(solve().error().kind == error_kind::unreachable);
}

TEST_CASE_FIXTURE(application, "it ends with a linked actor, even one that ends normally") {
  std::promise<void> has_begun;
  load(long_chain(), endless(has_begun));
  const auto pending = ask(solve_atom::value);
  has_begun.get_future().wait();
  system.spawn([](caf::event_based_actor* parent, const solver_actor& child) { parent->link_to(child); },
               solver);
  CHECK(answer_to(pending)->status == status::unknown);
  CHECK(error_of({}).kind == error_kind::unreachable);
}

TEST_CASE_FIXTURE(application, "a solve outlives the last handle to its solver") {
  load(long_chain());
  const auto pending = ask(solve_atom::value);
  solver = nullptr;
  CHECK(answer_to(pending)->status == status::satisfiable);
}
