// An application that already uses CAF lets the agents run on its own actor system.
#include <entente/entente.hpp>

#include <caf/actor_system.hpp>
#include <caf/actor_system_config.hpp>
#include <caf/event_based_actor.hpp>
#include <caf/send.hpp>
#include <iostream>

namespace {

caf::behavior announcer(caf::event_based_actor* self, const std::string& subject) {
  return {[self, subject](std::int64_t hour) {
    std::cout << subject << " is at " << hour << ":00\n";
    self->quit();
  }};
}

}  // namespace

int main() {
  caf::actor_system_config config;
  caf::actor_system system{config};

  entente::problem week;
  const auto mine = week.add_variable("mine", entente::range(9, 14), week.add_agent("ann"));
  week.require(mine == week.add_variable("yours", {14, 16}, week.add_agent("bob")));

  // `solve` blocks, so call it from a thread that is not one of the system's workers.
  const auto found = entente::solve(week, {.algorithm = "dts", .system = &system});
  if (!found || !found->solution) return 1;
  caf::anon_send(system.spawn(announcer, std::string{"The review"}), (*found->solution)[mine].as_integer());
}
