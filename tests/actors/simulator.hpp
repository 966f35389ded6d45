// Runs a team without threads. A seed decides which link delivers next and which agent works, so a failure
// can be replayed. Each link is first in, first out.
#pragma once

#include "host.hpp"

#include <deque>
#include <random>

namespace entente::testing {

struct sent_message {
  actors::agent_id from;
  actors::agent_id to;
  actors::message content;
};

class simulator {
public:
  simulator(const actors::entrant& entry, std::uint64_t seed, bool lists) : random_{seed}, lists_{lists} {
    for (actors::agent_id id = 0; id <= entry.members.top(); ++id)
      agents_.push_back(entry.make(entry.members.set_up(id, {.seed = seed})));
    links_[{actors::caller, entry.members.top()}].emplace_back(actors::state{});
  }

  /// Every message, once all is quiet. Throws if that takes unreasonably long.
  std::vector<sent_message> run() {
    for (int steps = 0; step(); ++steps)
      if (steps > 5'000'000) throw std::runtime_error{"the agents do not come to rest"};
    return std::move(log_);
  }

private:
  bool step() {
    std::vector<actors::agent_id> workers;
    for (actors::agent_id id = 0; id < agents_.size(); ++id)
      if (agents_[id]->has_work()) workers.push_back(id);
    if (workers.empty() && links_.empty()) return false;
    const auto pick = random_() % (workers.size() + links_.size());
    actors::outbox out;
    actors::agent_id acting = 0;
    if (pick < workers.size()) {
      agents_[acting = workers[pick]]->work(1 + (random_() % 200), out);
    } else {
      const auto link = std::next(links_.begin(), static_cast<std::ptrdiff_t>(pick - workers.size()));
      agents_[acting = link->first.second]->receive(link->first.first, std::move(link->second.front()), out);
      link->second.pop_front();
      if (link->second.empty()) links_.erase(link);
    }
    for (auto& [to, content] : out) {
      log_.push_back({acting, to, content});
      if (to != actors::caller) {
        links_[{acting, to}].push_back(std::move(content));
      } else if (lists_ && std::holds_alternative<actors::ok>(content)) {
        links_[{actors::caller, acting}].emplace_back(actors::next{});
      }
    }
    return true;
  }

  std::mt19937_64 random_;
  bool lists_;
  std::vector<std::unique_ptr<actors::protocol>> agents_;
  std::map<std::pair<actors::agent_id, actors::agent_id>, std::deque<actors::message>> links_;
  std::vector<sent_message> log_;
};

}  // namespace entente::testing
