#include "broker.hpp"

#include <entente/detail/model/failure.hpp>

#include <sys/socket.h>
#include <caf/io/system_messages.hpp>
#include <caf/send.hpp>

namespace entente::actors::network {

link_broker::link_broker(caf::actor_config& config, broker_settings settings)
    : broker{config}, settings_{std::move(settings)} {}

caf::behavior link_broker::make_behavior() {
  return {[this](const broker_order& order) { step([&] { order.carry_out(*this); }); },
          [this](const caf::io::new_connection_msg& news) {
            step([&] {
              layer_.on_accepted(++last_id_);
              open(last_id_, news.handle, true);
            });
          },
          [this](const caf::io::new_data_msg& news) {
            if (ids_.contains(news.handle))
              step([&] { take(ids_.at(news.handle), {news.buf.data(), news.buf.size()}); });
          },
          [this](const caf::io::connection_closed_msg& news) {
            const auto ended = ids_.extract(news.handle);
            if (!ended) return;
            streams_.erase(ended.mapped());
            wants_tending_ = true;
            step([&] { layer_.on_closed(ended.mapped(), {error_kind::unreachable, {}}); });
          },
          [](const caf::io::acceptor_closed_msg& /*news*/) {}};
}

// Only running out of memory can throw here. Connections then fall silent, and their links are lost in good
// order.
template <class Action>
void link_broker::step(Action action) {
  now_ = std::chrono::duration<double>{std::chrono::steady_clock::now() - start_}.count();
  layer_.set_time(now_);
  std::ignore = guarded([&] {
    action();
    if (std::exchange(wants_tending_, false)) tend();
  });
  if (on_drained_ && !layer_.has_links()) std::exchange(on_drained_, {})();
}

// An idle process has no timer running.
void link_broker::tend() {
  // Joining a thread that has yet to end would hold up every link.
  std::erase_if(diallers_, [](const dialler& each) {
    return each.ended.wait_for(std::chrono::seconds{0}) == std::future_status::ready;
  });
  const auto pause = layer_.tend();
  wants_tending_ = false;
  if (!pause || (next_tending_ && *next_tending_ <= now_ + *pause)) return;
  next_tending_ = now_ + *pause;
  const auto on_timer = [due = next_tending_](link_broker& self) {
    if (self.next_tending_ != due) return;
    self.next_tending_.reset();
    self.wants_tending_ = true;
  };
  // A timer that is still in the mailbox at the end must not keep the broker alive as its sender. In CAF 0.17
  // even `delayed_anon_send` names one.
  clock().schedule_message(
      clock().now() + std::chrono::microseconds{static_cast<std::int64_t>(*pause * 1e6)}, ctrl(),
      caf::make_mailbox_element(nullptr, caf::make_message_id(), {}, broker_order{on_timer}));
}

connection_id link_broker::connect(const std::string& address) {
  const auto id = ++last_id_;
  streams_[id];
  wants_tending_ = true;
  std::promise<void> ending;
  auto ended = ending.get_future();
  auto call = [id, address, self = caf::actor_cast<caf::actor>(this), may_leave = settings_.may_leave_machine,
               ending = std::move(ending)](const std::stop_token& cancel) mutable {
    std::ignore = guarded([&] {
      ending.set_value_at_thread_exit();
      const auto made = std::make_shared<expected<owned_socket>>(
          guarded([&] { return connect_to_any(resolve(address, may_leave), cancel); }));
      caf::anon_send(self, broker_order{[id, made](link_broker& owner) { owner.on_dialled(id, *made); }});
    });
  };
  diallers_.push_back({id, std::move(ended), std::jthread{std::move(call)}});
  return id;
}

void link_broker::on_dialled(connection_id id, expected<owned_socket>& made) {
  if (!streams_.contains(id)) return;
  if (made) return open(id, add_scribe(made->release()), false);
  streams_.erase(id);
  wants_tending_ = true;
  layer_.on_closed(id, made.error());
}

void link_broker::open(connection_id id, caf::io::connection_handle handle, bool is_accepted) {
  constexpr std::size_t read_at_once = 1U << 15U;
  ids_[handle] = id;
  streams_[id].handle = handle;
  wants_tending_ = true;
  configure_read(handle, caf::io::receive_policy::at_most(read_at_once));
  if (settings_.make_channel) streams_[id].channel = settings_.make_channel(is_accepted);
  take(id, {});
}

void link_broker::take(connection_id id, std::string_view bytes) {
  auto& from = streams_.at(id);
  expected<std::string> plain;
  if (from.channel) {
    plain = guarded([&] { return from.channel->decrypt(bytes); });
    put(*from.handle, from.channel->output());
    if (!plain) {
      disconnect(id, true);
      return layer_.on_closed(id, plain.error());
    }
    if (!from.channel->is_ready()) return layer_.on_handshake_step(id);
    bytes = *plain;
  }
  if (!std::exchange(from.is_ready, true))
    layer_.on_ready(id, from.channel ? from.channel->peer() : name_test{});
  // Under TLS, even a part of a record is a sign of life.
  if (streams_.contains(id)) layer_.on_bytes(id, bytes);
}

void link_broker::put(caf::io::connection_handle to, std::string_view bytes) {
  if (bytes.empty()) return;
  broker::write(to, bytes.size(), bytes.data());
  flush(to);
}

void link_broker::write(connection_id to, std::string_view bytes) {
  const auto& target = streams_.at(to);
  if (!target.channel) return put(*target.handle, bytes);
  target.channel->encrypt(bytes);
  put(*target.handle, target.channel->output());
}

void link_broker::answer_first_version(connection_id caller, std::string_view bytes) {
  if (const auto reply = streams_.at(caller).old.answer(system(), bytes); !reply.empty())
    write(caller, reply);
}

void link_broker::disconnect(connection_id which, bool flushes) {
  wants_tending_ = true;
  for (auto& each : diallers_)
    if (each.id == which) each.thread.request_stop();
  const auto ended = streams_.extract(which);
  if (!ended || !ended.mapped().handle) return;
  const auto handle = *ended.mapped().handle;
  // CAF keeps a socket until all is written, which to a frozen peer is never. A handle is its descriptor.
  if (!flushes) ::shutdown(static_cast<int>(handle.id()), SHUT_RDWR);
  ids_.erase(handle);
  close(handle);
}

void link_broker::drain(std::function<void()> then) {
  on_drained_ = std::move(then);
  layer_.close_all();
}

void link_broker::shut_down() {
  while (!streams_.empty()) disconnect(streams_.begin()->first, false);
  diallers_.clear();
  wants_tending_ = false;
  quit();
}

}  // namespace entente::actors::network
