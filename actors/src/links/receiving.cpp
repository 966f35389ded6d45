// What arrives on a connection: the handshake, and then frames and acknowledgements.
#include "link_layer.hpp"

#include "wire/version.hpp"

#include <entente/detail/model/failure.hpp>

#include <algorithm>

namespace entente::actors::network {
namespace {

[[noreturn]] void refuse_out_of_place() {
  throw failure{{error_kind::unreachable, "it does not keep to the protocol"}};
}

}  // namespace

// The frames follow the hello at once, which saves a round trip.
void link_layer::on_ready(connection_id id, name_test bears) {
  on_handshake_step(id);
  auto& ready = connections_.at(id);
  ready.bears = std::move(bears);
  if (ready.link == 0) return;
  const auto& dialled = links_.at(ready.link);
  if (const auto& name = dialled.order->required_name; !name.empty() && !(ready.bears && ready.bears(name)))
    return lose(ready.link,
                {error_kind::unreachable, "its certificate does not bear the name " + in_quotes(name)});
  ready.is_ready = true;
  world_.write(id, preamble() + encode_numbers(record_kind::hello,
                                               {dialled.name[0], dialled.name[1], dialled.attempt,
                                                dialled.was_opened ? 0U : 1U, dialled.first_kept}));
  send_kept(dialled);
}

void link_layer::on_bytes(connection_id id, std::string_view bytes) try {
  constexpr std::size_t longest_in_handshake = 64;
  auto& from = connections_.at(id);
  from.last_heard = now_;
  if (from.met && from.met->version == 1) return world_.answer_first_version(id, bytes);
  if (from.met && from.met->version == 0) return;
  from.reader.take(bytes);
  if (!from.met && !meet(id, from)) return;
  while (connections_.contains(id) && from.met->version != 0) {
    auto next = from.reader.next(from.is_established ? longest_frame : longest_in_handshake);
    if (!next) return;
    take(id, from, std::move(*next));
  }
} catch (const failure& fault) {
  drop(id, fault.cause());
}

/// Returns whether records follow. A stranger is told nothing.
bool link_layer::meet(connection_id id, connection& from) {
  from.met = from.reader.read_preamble();
  if (!from.met) return false;
  const auto version = from.met->version;
  if (version == wire::protocol_version) return true;
  if (version == 0) throw failure{{error_kind::unreachable, "it is not entente, or only one end uses TLS"}};
  const error cause{error_kind::bad_input, wire::versions_differ(version)};
  if (from.link != 0) throw failure{cause};
  world_.deliver({.what = link_event::refused, .cause = cause});
  if (version == 1) {
    world_.answer_first_version(id, from.reader.unread());
  } else {
    world_.write(id, preamble());
    drop(id, cause, true);
  }
  return false;
}

void link_layer::take(connection_id id, connection& from, record next) {
  if (from.link == 0) return take_hello(id, from, next);
  auto& over = links_.at(from.link);
  if (from.is_established == (next.kind <= record_kind::unknown)) refuse_out_of_place();
  switch (next.kind) {
    case record_kind::welcome: return establish(from, next.numbers(1)[0]);
    case record_kind::unknown:
      return lose(from.link, {error_kind::unreachable, "it was restarted, or gave the link up"},
                  link_event::forgotten);
    case record_kind::frame: return take_frame(id, from, std::move(next.payload));
    case record_kind::ack:
      for (const auto count = next.numbers(1)[0]; over.first_kept < count && !over.kept.empty();
           ++over.first_kept)
        over.kept.pop_front();
      return;
    case record_kind::bye: {
      const auto which = from.link;
      acknowledge(id, from);
      connections_.erase(id);
      world_.disconnect(id, true);
      return lose(which, {error_kind::unreachable, "it has left"});
    }
    default: refuse_out_of_place();
  }
}

void link_layer::take_hello(connection_id id, connection& from, const record& hello) {
  if (hello.kind != record_kind::hello) refuse_out_of_place();
  const auto said = hello.numbers(5);
  const token name{said[0], said[1]};
  const auto attempt = said[2], may_be_new = said[3], first_frame = said[4];
  auto found = std::ranges::find_if(
      links_, [&](const auto& entry) { return !entry.second.order && entry.second.name == name; });
  if (found == links_.end() && may_be_new == 0) {
    world_.write(id, preamble() + encode_record(record_kind::unknown, {}));
    // Closing now, with its frames unread, could reset the connection before the answer has left.
    from.met->version = 0;
    return;
  }
  if (found == links_.end())
    found = links_.emplace(last_accepted_ += 2, link{.name = name, .down_since = now_}).first;
  auto& called = found->second;
  // An attempt that the dialler has given up can still arrive after the next.
  if (attempt <= called.attempt) refuse_out_of_place();
  called.attempt = attempt;
  if (called.over && connections_.erase(*called.over) > 0) world_.disconnect(*called.over, false);
  called.over = id;
  from.link = found->first;
  from.is_ready = true;
  world_.write(id, preamble() + encode_numbers(record_kind::welcome, {called.first_kept}));
  send_kept(called);
  establish(from, first_frame);
}

void link_layer::establish(connection& from, std::uint64_t first_frame) {
  auto& over = links_.at(from.link);
  if (first_frame > over.received)
    return lose(from.link, {error_kind::unreachable, "some of its messages were lost"});
  from.is_established = true;
  from.next_frame = first_frame;
  from.last_acknowledged = now_;
  if (!std::exchange(over.down_since, {})) return;
  tell(over, {.what = std::exchange(over.was_opened, true) ? link_event::resumed : link_event::opened,
              .link = from.link,
              .bears = from.bears});
}

void link_layer::take_frame(connection_id id, connection& from, std::string bytes) {
  constexpr std::uint64_t bytes_between_acks = 1U << 16U, overhead = 64;
  auto& over = links_.at(from.link);
  from.unacknowledged += overhead + bytes.size();
  if (from.next_frame++ == over.received) {
    ++over.received;
    tell(over, {.link = from.link, .bytes = std::move(bytes)});
  }
  if (from.unacknowledged >= bytes_between_acks) acknowledge(id, from);
}

// After a goodbye the other end closes, and anything more could reset the connection.
void link_layer::acknowledge(connection_id id, connection& from) {
  from.unacknowledged = 0;
  from.last_acknowledged = now_;
  if (const auto& over = links_.at(from.link); !over.is_closing)
    world_.write(id, encode_numbers(record_kind::ack, {over.received}));
}

}  // namespace entente::actors::network
