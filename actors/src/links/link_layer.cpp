// A link's life: dialling, sending, losing its connection, and ending.
#include "link_layer.hpp"

#include <entente/detail/model/failure.hpp>

#include <algorithm>

namespace entente::actors::network {

void link_layer::dial(link_id id, dial_order order) {
  const token name{world_.random_number(), world_.random_number()};
  attempt(id, links_[id] = {.name = name, .order = std::move(order), .down_since = now_});
}

void link_layer::attempt(link_id id, link& dialled) {
  ++dialled.attempt;
  dialled.over = world_.connect(dialled.order->address);
  connections_[*dialled.over] = {.began = now_, .last_heard = now_, .link = id};
}

void link_layer::on_accepted(connection_id id) { connections_[id] = {.began = now_, .last_heard = now_}; }

void link_layer::on_handshake_step(connection_id id) {
  auto& shaking = connections_.at(id);
  shaking.is_connected = true;
  shaking.last_heard = now_;
}

void link_layer::send(link_id id, std::string bytes) {
  const auto found = links_.find(id);
  if (found == links_.end() || found->second.is_closing) return;
  auto& target = found->second;
  if (bytes.size() > longest_frame)
    return lose(id, {error_kind::unreachable, "a message for it is longer than the limit of 1 GiB"});
  if (target.over && connections_.at(*target.over).is_ready)
    world_.write(*target.over, encode_record(record_kind::frame, bytes));
  target.kept.push_back(std::move(bytes));
}

void link_layer::send_kept(const link& resumed) {
  for (const auto& bytes : resumed.kept)
    world_.write(*resumed.over, encode_record(record_kind::frame, bytes));
  if (resumed.is_closing) world_.write(*resumed.over, encode_record(record_kind::bye, {}));
}

void link_layer::close(link_id id) {
  const auto found = links_.find(id);
  if (found == links_.end() || std::exchange(found->second.is_closing, true)) return;
  const auto& ending = found->second;
  if (ending.over && connections_.at(*ending.over).is_ready)
    return world_.write(*ending.over, encode_record(record_kind::bye, {}));
  if (!ending.was_opened || ending.kept.empty()) lose(id, {});
}

void link_layer::close_all() {
  for (auto next = links_.begin(); next != links_.end();) close((next++)->first);
}

void link_layer::tell(const link& about, link_event news) {
  if (!about.is_closing) world_.deliver(std::move(news));
}

void link_layer::lose(link_id id, error cause, link_event::kind how) {
  const auto gone = std::move(links_.extract(id).mapped());
  if (gone.over && connections_.erase(*gone.over) > 0) world_.disconnect(*gone.over, false);
  tell(gone, {.what = how, .link = id, .cause = std::move(cause)});
}

void link_layer::drop(connection_id id, error cause, bool flushes) {
  world_.disconnect(id, flushes);
  on_closed(id, std::move(cause));
}

void link_layer::on_closed(connection_id id, error cause) {
  const auto ended = connections_.extract(id);
  if (!ended || ended.mapped().link == 0) return;
  const auto which = ended.mapped().link;
  auto& cut = links_.at(which);
  cut.over.reset();
  if (cause.message.empty())
    cause.message = ended.mapped().is_established ? "the connection was closed"
                                                  : "it closed the connection during the handshake; both "
                                                    "ends must be entente, and both with TLS or both without";
  const bool is_new = !cut.down_since;
  if (is_new) cut.down_since = cut.next_dial = now_;
  const auto down_for = now_ - *cut.down_since;
  const bool is_over = cut.is_closing && (cut.kept.empty() || !cut.was_opened);
  if (is_over || cause.kind != error_kind::unreachable ||
      down_for >= (cut.was_opened ? grace_ : cut.order->retry_for))
    return lose(which, std::move(cause));
  if (!is_new) plan_next_dial(cut, ended.mapped().is_connected);
  if (is_new || !cut.was_opened)
    tell(cut, {.what = link_event::interrupted, .link = which, .cause = std::move(cause)});
}

// A refused dial costs the other end nothing. A handshake does, and may have failed for that very load.
void link_layer::plan_next_dial(link& cut, bool was_connected) {
  const auto down_since = cut.down_since.value_or(now_);
  if (cut.was_opened || !was_connected || !cut.order) {
    cut.next_dial = now_ + std::clamp((now_ - down_since) / 10, 0.02, 0.5);
    return;
  }
  constexpr double longest_back_off = 2;
  const auto jitter = 0.5 + (static_cast<double>(world_.random_number() % 1000) / 2000);
  cut.next_dial = std::min(now_ + (jitter * cut.back_off), down_since + cut.order->retry_for);
  cut.back_off = std::min(2 * cut.back_off, longest_back_off);
}

std::optional<double> link_layer::tend() {
  constexpr double soon = 0.02;
  for (auto next = connections_.begin(); next != connections_.end();) {
    auto& [id, each] = *next++;
    if (!each.is_established) {
      if (now_ > each.last_heard + longest_silence_in_handshake || now_ > each.began + longest_handshake)
        drop(id, {error_kind::unreachable, "it did not finish the handshake in time"});
    } else if (now_ > each.last_heard + longest_silence) {
      drop(id, {error_kind::unreachable, "it fell silent"});
    } else if (now_ > each.last_acknowledged + heartbeat) {
      acknowledge(id, each);
    }
  }
  bool is_waiting = false;
  for (auto next = links_.begin(); next != links_.end();) {
    auto& [id, each] = *next++;
    is_waiting = is_waiting || each.down_since;
    if (each.was_opened && each.down_since && now_ >= *each.down_since + grace_) {
      lose(id, {error_kind::unreachable, "it did not come back in time"});
    } else if (each.order && !each.over && now_ >= each.next_dial) {
      attempt(id, each);
    }
  }
  if (is_waiting) return soon;
  return connections_.empty() ? std::nullopt : std::optional{heartbeat / 2};
}

}  // namespace entente::actors::network
