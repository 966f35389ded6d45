// The link layer's connections, as a broker on CAF's middleman. All of it runs on the middleman's thread.
#pragma once

#include "endpoint.hpp"
#include "first_version.hpp"
#include "links/link_layer.hpp"
#include "tls.hpp"

#include <caf/allowed_unsafe_message_type.hpp>
#include <caf/io/broker.hpp>
#include <future>
#include <list>
#include <random>

namespace entente::actors::network {

class link_broker;

/// Other threads act on the broker by sending it these.
struct broker_order {
  std::function<void(link_broker&)> carry_out;
};

}  // namespace entente::actors::network

CAF_ALLOW_UNSAFE_MESSAGE_TYPE(entente::actors::network::broker_order)

namespace entente::actors::network {

struct broker_settings {
  /// Empty without TLS.
  tls_factory make_channel;
  bool may_leave_machine = false;
  double grace = 0;
  std::function<void(link_event)> deliver;
};

class link_broker final : public caf::io::broker, private connections {
public:
  link_broker(caf::actor_config& config, broker_settings settings);

  caf::behavior make_behavior() override;

  [[nodiscard]] link_layer& layer() { return layer_; }
  /// Closes all links, and calls `then` once none is left.
  void drain(std::function<void()> then);
  void shut_down();

private:
  struct stream {
    /// Empty while it is being dialled.
    std::optional<caf::io::connection_handle> handle = {};
    std::unique_ptr<tls_channel> channel = {};
    bool is_ready = false;
    first_version_caller old = {};
  };
  struct dialler {
    connection_id id;
    std::future<void> ended;
    std::jthread thread;
  };

  connection_id connect(const std::string& address) override;
  void write(connection_id to, std::string_view bytes) override;
  void disconnect(connection_id which, bool flushes) override;
  void answer_first_version(connection_id caller, std::string_view bytes) override;
  void deliver(link_event news) override { settings_.deliver(std::move(news)); }
  std::uint64_t random_number() override { return (std::uint64_t{random_()} << 32U) | random_(); }

  template <class Action>
  void step(Action action);
  void tend();
  void on_dialled(connection_id id, expected<owned_socket>& made);
  void open(connection_id id, caf::io::connection_handle handle, bool is_accepted);
  void take(connection_id id, std::string_view bytes);
  void put(caf::io::connection_handle to, std::string_view bytes);

  broker_settings settings_;
  link_layer layer_{*this, settings_.grace};
  std::map<connection_id, stream> streams_;
  std::map<caf::io::connection_handle, connection_id> ids_;
  connection_id last_id_ = 0;
  /// Looking a host up can block, so each attempt has a thread.
  std::list<dialler> diallers_;
  std::random_device random_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double now_ = 0;
  /// When the timer will next fire.
  std::optional<double> next_tending_;
  bool wants_tending_ = false;
  std::function<void()> on_drained_;
};

}  // namespace entente::actors::network
