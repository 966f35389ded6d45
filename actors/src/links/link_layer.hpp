// Links that outlive their connections. No I/O and no clock, so a simulator can cut them.
//
// Each end numbers its frames, and keeps them until they are acknowledged. When a connection ends or falls
// silent, the end that dialled dials again with the link's token, and both send again what they have kept.
//
// Invariant: the frames that a link has delivered are a prefix of those sent on it.
#pragma once

#include "links.hpp"
#include "records.hpp"

#include <array>
#include <deque>
#include <map>

namespace entente::actors::network {

using connection_id = std::uint64_t;

/// What the layer needs of the world. None of these calls back into it.
class connections {
public:
  connections() = default;
  connections(const connections&) = delete;
  connections& operator=(const connections&) = delete;
  virtual ~connections() = default;

  /// It is followed by `on_ready` or `on_closed`.
  virtual connection_id connect(const std::string& address) = 0;
  virtual void write(connection_id to, std::string_view bytes) = 0;
  /// With `flushes`, what was written is still sent. It has no more events.
  virtual void disconnect(connection_id which, bool flushes) = 0;
  /// Gets all bytes of a caller that speaks version 1.
  virtual void answer_first_version(connection_id /*caller*/, std::string_view /*bytes*/) {}
  virtual void deliver(link_event news) = 0;
  /// Not to be guessed by others.
  virtual std::uint64_t random_number() = 0;
};

class link_layer {
public:
  /// Seconds: between heartbeats, and of silence that ends a connection. The usual grace is longer than that
  /// silence, since only one end may have seen a cut.
  static constexpr double heartbeat = 0.5, longest_silence = 3;
  /// A handshake has no heartbeats. Its length is limited too, or a stranger could keep it open by trickling.
  static constexpr double longest_silence_in_handshake = 6, longest_handshake = 30;
  static constexpr std::size_t longest_frame = std::size_t{1} << 30U;

  link_layer(connections& world, double grace) : world_{world}, grace_{grace} {}

  /// Before any other call: the time in seconds, which never falls.
  void set_time(double now) { now_ = now; }
  /// Returns after how many seconds it wants to be called again, if at all. Other calls may shorten that.
  std::optional<double> tend();

  // As in `links`. The caller numbers the links that it dials, with odd numbers.
  void dial(link_id id, dial_order order);
  void send(link_id id, std::string bytes);
  void close(link_id id);
  void close_all();
  /// Some link still has frames to deliver, or a goodbye.
  [[nodiscard]] bool has_links() const { return !links_.empty(); }

  void on_accepted(connection_id id);
  /// The connection stands, and has just opened or brought bytes of a TLS handshake.
  void on_handshake_step(connection_id id);
  /// Any TLS handshake is done.
  void on_ready(connection_id id, name_test bears);
  void on_bytes(connection_id id, std::string_view bytes);
  /// A cause of the kind `unreachable` is worth another attempt.
  void on_closed(connection_id id, error cause);

private:
  using token = std::array<std::uint64_t, 2>;

  struct connection {
    double began = 0, last_heard = 0, last_acknowledged = 0;
    /// Zero until a caller has said hello.
    link_id link = 0;
    name_test bears = {};
    record_reader reader = {};
    std::optional<greeting> met = {};
    bool is_connected = false, is_ready = false, is_established = false;
    /// The number of the next frame on it, and the bytes since the last ack.
    std::uint64_t next_frame = 0, unacknowledged = 0;
  };

  struct link {
    token name;
    /// Only at the end that dials.
    std::optional<dial_order> order = {};
    std::optional<connection_id> over = {};
    std::uint64_t attempt = 0;
    /// Since when it has had no established connection, and when to dial next.
    std::optional<double> down_since = {};
    double next_dial = 0;
    /// The longest pause after the next failed handshake, until it has been opened.
    double back_off = 0.2;
    bool was_opened = false, is_closing = false;
    /// From number `first_kept` on.
    std::deque<std::string> kept = {};
    std::uint64_t first_kept = 0, received = 0;
  };

  void attempt(link_id id, link& dialled);
  void plan_next_dial(link& cut, bool was_connected);
  void send_kept(const link& resumed);
  bool meet(connection_id id, connection& from);
  void take(connection_id id, connection& from, record next);
  void take_hello(connection_id id, connection& from, const record& hello);
  void establish(connection& from, std::uint64_t first_frame);
  void take_frame(connection_id id, connection& from, std::string bytes);
  void acknowledge(connection_id id, connection& from);
  void drop(connection_id id, error cause, bool flushes = false);
  void lose(link_id id, error cause, link_event::kind how = link_event::lost);
  void tell(const link& about, link_event news);

  connections& world_;
  double grace_, now_ = 0;
  std::map<connection_id, connection> connections_;
  std::map<link_id, link> links_;
  link_id last_accepted_ = 0;
};

}  // namespace entente::actors::network
