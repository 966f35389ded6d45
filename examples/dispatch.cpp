// A small application of actors. A dispatcher keeps couriers on routes at the least cost, and plans again
// when one of them reports a breakdown. Everything, the solver's agents included, runs on one scheduler
// thread.
#include <entente/actors/solver_actor.hpp>
#include <entente/entente.hpp>

#include <caf/actor_system.hpp>
#include <caf/actor_system_config.hpp>
#include <caf/send.hpp>
#include <iostream>

namespace {

using plan_atom = caf::atom_constant<caf::atom("plan")>;
using broken_atom = caf::atom_constant<caf::atom("broken")>;
using dispatcher_actor =
    entente::solution_listener::extend<caf::reacts_to<plan_atom>, caf::reacts_to<broken_atom, int>>;
using courier_actor = caf::typed_actor<caf::reacts_to<entente::integer>>;

constexpr int couriers = 5, routes = 4;
/// The route of a courier who stays at the depot.
constexpr entente::integer none = routes;

entente::problem assignment_problem() {
  entente::problem day;
  entente::expressions taken;
  for (int id = 0; id < couriers; ++id) {
    const auto name = "courier" + std::to_string(id);
    const auto route = day.add_variable(name, entente::range(0, none), day.add_agent(name));
    // Courier i lives at kilometre 3i, and route j begins at kilometre 4j.
    day.add_cost(if_then_else(route == none, 0, abs((4 * route) - (3 * id))));
    taken.emplace_back(route);
  }
  for (int route = 0; route < routes; ++route) day.require(entente::count(taken, {route}) == 1);
  return day;
}

/// The van of the first courier does not start.
courier_actor::behavior_type courier(courier_actor::pointer self, int id,
                                     const dispatcher_actor& dispatcher) {
  return {[=](entente::integer route) {
    if (route == none) return;
    std::cout << "courier " << id << " takes route " << route << '\n';
    if (id == 0) self->send(dispatcher, broken_atom::value, id);
  }};
}

dispatcher_actor::behavior_type dispatcher(dispatcher_actor::pointer self, const entente::problem& day) {
  // Linked actors end with the dispatcher, and a solver that ends cancels its search.
  const auto solver = entente::spawn_solver(self->system());
  self->link_to(solver);
  std::vector<courier_actor> fleet(couriers);
  for (int id = 0; id < couriers; ++id)
    fleet[id] = self->spawn<caf::linked>(courier, id, dispatcher_actor{self});
  self->send(solver, entente::load_atom::value, day, entente::options{.algorithm = "dts"});

  const auto hand_out = [=](const entente::result& found) {
    if (!found.solution) return self->quit(caf::exit_reason::user_shutdown);
    std::cout << to_string(found.status) << ": " << to_string(*found.objective) << " km\n";
    for (int id = 0; id < couriers; ++id) self->send(fleet[id], found.solution->values()[id].as_integer());
    if (found.solution->values()[0].as_integer() == none) self->quit(caf::exit_reason::user_shutdown);
  };
  const auto give_up = [=](const caf::error& response) {
    std::cerr << to_string(entente::error_of(response)) << '\n';
    self->quit(response);
  };
  return {[](const entente::found_solution& better) {
            std::cout << "so far " << to_string(*better.objective) << " km\n";
          },
          [=](plan_atom) {
            self->request(solver, caf::infinite, entente::solve_atom::value, entente::solution_listener{self})
                .then(hand_out, give_up);
          },
          [=](broken_atom, int id) {
            std::cout << "courier " << id << " has broken down\n";
            self->send(solver, entente::set_atom::value, entente::variable(id), entente::range(none, none));
            self->send(dispatcher_actor{self}, plan_atom::value);
          }};
}

}  // namespace

int main() {
  caf::actor_system_config config;
  config.set("scheduler.max-threads", 1);
  caf::actor_system system{config};
  caf::anon_send(system.spawn(dispatcher, assignment_problem()), plan_atom::value);
}
