// Each agent is a typed actor that spawns and monitors its children, so the actors form the meta-tree. Its
// behaviour is the agent's `handlers`, which CAF holds against the protocol's interface as it compiles. It
// searches in slices, each begun by a message to itself, so that no other message waits long.
#pragma once

#include "agent_host.hpp"
#include "wire/codec.hpp"

#include <caf/actor_system.hpp>
#include <caf/allowed_unsafe_message_type.hpp>
#include <caf/send.hpp>
#include <caf/typed_event_based_actor.hpp>

namespace entente::actors {

template <class Body>
struct posted {
  agent_id from;
  std::uint64_t clock;
  Body body;
};

struct next_slice {};

}  // namespace entente::actors

// Between processes, messages travel in frames of our own, so these need no serialisation.
template <class Body>
struct caf::allowed_unsafe_message_type<entente::actors::posted<Body>> : std::true_type {};
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(entente::actors::next_slice)

namespace entente::actors {

template <message_body Body>
using takes = caf::reacts_to<posted<Body>>;
using takes_slices = caf::reacts_to<next_slice>;

template <class Interface, class Agent>
class agent_actor final : public Interface::base {
public:
  agent_actor(caf::actor_config& config, std::shared_ptr<group_state> group, std::size_t place)
      : Interface::base{config}, host_{std::move(group), place} {}

  typename Interface::behavior_type make_behavior() override {
    this->set_down_handler([this](const caf::down_msg& /*child*/) { host_.note_end(); });
    go_on_if(host_.start(this));
    return std::apply(
        [this](auto... handlers) -> typename Interface::behavior_type {
          return {this->reaction(handlers)..., [this](next_slice) { go_on_if(host_.work()); }};
        },
        Agent::handlers);
  }

  /// By default CAF lets an actor run while it has messages, which would keep a thread from an application's
  /// own.
  caf::resumable::resume_result resume(caf::execution_unit* worker, std::size_t most_messages) override {
    constexpr std::size_t messages_in_a_turn = 2;
    return Interface::base::resume(worker, std::min(most_messages, messages_in_a_turn));
  }

  void on_exit() override { host_.exit(); }

private:
  template <class Handler>
  auto reaction(Handler handler) {
    return [this, handler](posted<body_of<Handler>>& news) {
      go_on_if(host_.receive(news.clock, [&](protocol& agent, outbox& out) {
        (static_cast<Agent&>(agent).*handler)(news.from, std::move(news.body), out);
      }));
    };
  }

  void go_on_if(bool has_work) {
    if (has_work) this->send(Interface{this}, next_slice{});
  }

  agent_host host_;
};

template <class Interface, class Agent>
class typed_handle final : public actor_handle {
public:
  explicit typed_handle(Interface actor) : actor_{std::move(actor)} {}

  static bool takes(const message& content) {
    return std::apply([&](auto... handlers) { return (content.is<body_of<decltype(handlers)>>() || ...); },
                      Agent::handlers);
  }

  static std::unique_ptr<actor_handle> spawn(const std::shared_ptr<group_state>& group, std::size_t place,
                                             caf::local_actor* parent) {
    Interface actor = group->system.spawn<agent_actor<Interface, Agent>>(group, place);
    if (parent != nullptr) parent->monitor(actor);
    return std::make_unique<typed_handle>(std::move(actor));
  }

  void send(envelope news) override {
    with_handler<Agent>(news.content, [&]<class Body>(auto /*handler*/, Body& body) {
      caf::anon_send(actor_, posted<Body>{news.from, news.clock, std::move(body)});
    });
  }

  void send_exit() override { caf::anon_send_exit(actor_, caf::exit_reason::user_shutdown); }

private:
  Interface actor_;
};

template <class Agent>
inline constexpr auto codecs_of =
    std::apply([](auto... handlers) { return std::array{&wire::codec_of<body_of<decltype(handlers)>>...}; },
               Agent::handlers);

template <class Interface, class Agent>
inline constexpr protocol_type type_of{codecs_of<Agent>, typed_handle<Interface, Agent>::takes,
                                       typed_handle<Interface, Agent>::spawn};

}  // namespace entente::actors
