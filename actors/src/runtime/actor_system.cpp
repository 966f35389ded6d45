#include "actor_system.hpp"

#include <entente/detail/model/failure.hpp>

#include <sched.h>
#include <caf/actor_system.hpp>
#include <caf/actor_system_config.hpp>
#include <caf/event_based_actor.hpp>
#include <future>

namespace entente::actors {

std::size_t thread_count(const options& chosen) {
  if (chosen.threads != 0) return chosen.threads;
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
}

struct actor_system::owned {
  caf::actor_system_config config;
  std::optional<caf::actor_system> system;
};

actor_system::actor_system(const options& chosen) : used_{chosen.system} {
  constexpr std::size_t most_threads = 1024;
  if (chosen.threads > most_threads) refuse("more threads than the limit of 1024 were asked for");
  if (used_ != nullptr) return;
  owned_ = std::make_unique<owned>();
  // Work sharing has one fair queue, and its idle threads sleep instead of polling.
  owned_->config.set("scheduler.policy", caf::atom("sharing"));
  owned_->config.set("scheduler.max-threads", thread_count(chosen));
  used_ = &owned_->system.emplace(owned_->config);
}

actor_system::~actor_system() = default;

void actor_system::at_once(const std::function<void()>& action) {
  const auto task = std::make_shared<std::packaged_task<void()>>(action);
  auto outcome = task->get_future();
  used_->spawn([](caf::event_based_actor* /*self*/, decltype(task)& given) { (*given)(); }, task);
  outcome.get();
}

}  // namespace entente::actors
