// A protocol is a state machine without I/O: a message goes in, messages come out. An actor hosts it for
// users, and a simulator for tests.
#pragma once

#include "team.hpp"

namespace entente::actors {

struct envelope {
  agent_id to;
  message content;
};

using outbox = std::vector<envelope>;

class protocol {
public:
  protocol() = default;
  protocol(const protocol&) = delete;
  protocol& operator=(const protocol&) = delete;
  virtual ~protocol() = default;

  /// Messages from one sender arrive in order. It returns quickly, and leaves searching to `work`.
  virtual void receive(agent_id from, message content, outbox& out) = 0;
  [[nodiscard]] virtual bool has_work() const = 0;
  /// Searches for about `effort` checks.
  virtual void work(std::uint64_t effort, outbox& out) = 0;
  [[nodiscard]] virtual const search::strategy& strategy() const = 0;
};

using protocol_factory = std::unique_ptr<protocol> (*)(agent_setup setup);

}  // namespace entente::actors
