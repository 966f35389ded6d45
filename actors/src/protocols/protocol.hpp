// A protocol is a state machine without I/O: a message goes in, messages come out. An actor hosts it for
// users, and a simulator for tests.
#pragma once

#include "planning/agent_spec.hpp"

#include <entente/actors/solve.hpp>
#include <entente/detail/model/failure.hpp>
#include <entente/detail/search/strategy.hpp>

namespace entente::actors {

struct outgoing {
  agent_id to;
  message content;
};

using outbox = std::vector<outgoing>;

/// An agent also has a tuple `handlers`, with a member function `(agent_id from, Body, outbox&)` for each
/// message that it takes. Those return quickly, and leave searching to `work`.
class protocol {
public:
  protocol() = default;
  protocol(const protocol&) = delete;
  protocol& operator=(const protocol&) = delete;
  virtual ~protocol() = default;

  /// Calls the handler. Messages from one sender arrive in order.
  virtual void receive(agent_id from, message content, outbox& out) = 0;
  /// Otherwise its messages are dropped.
  [[nodiscard]] virtual bool is_listening() const { return true; }
  [[nodiscard]] virtual bool has_work() const = 0;
  /// Searches for about `effort` checks.
  virtual void work(std::uint64_t effort, outbox& out) = 0;
  [[nodiscard]] virtual std::uint64_t checks() const { return 0; }
  [[nodiscard]] virtual std::uint64_t sample_checks() const { return 0; }
};

/// Only a faulty peer can cause this.
[[noreturn]] inline void refuse_out_of_turn(std::string_view name) {
  throw failure{{error_kind::unreachable, "the message " + in_quotes(name) + " came out of turn"}};
}

template <class Agent, class Taken>
std::remove_cvref_t<Taken> body_taken_by(void (Agent::*handler)(agent_id, Taken, outbox&));

/// The type of message that a handler takes.
template <class Handler>
using body_of = decltype(body_taken_by(std::declval<Handler>()));

/// Calls `use(handler, body)` with the one of `Agent`'s handlers that takes the message.
template <class Agent, class Use>
void with_handler(message& content, Use use) {
  const auto offer = [&]<class Handler>(Handler handler) {
    auto* body = content.as<body_of<Handler>>();
    if (body != nullptr) use(handler, *body);
    return body != nullptr;
  };
  if (!std::apply([&](auto... handlers) { return (offer(handlers) || ...); }, Agent::handlers))
    refuse_out_of_turn(content.name());
}

template <class Agent>
void dispatch(Agent& agent, agent_id from, message content, outbox& out) {
  with_handler<Agent>(content, [&](auto handler, auto& body) {
    if (agent.is_listening()) (agent.*handler)(from, std::move(body), out);
  });
}

class nogood_exchange;

/// What an agent takes from the process that it runs in.
struct surroundings {
  search::settings settings = {};
  const decltype(options::custom_searches)* custom_searches = nullptr;
  /// Only for an agent whose rivals have the same block, numbered alike.
  nogood_exchange* exchange = nullptr;
};

using protocol_factory = std::unique_ptr<protocol> (*)(agent_spec me, const surroundings& around);

}  // namespace entente::actors
