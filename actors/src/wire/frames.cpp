#include "frames.hpp"

#include "codec.hpp"
#include "protocols/registry.hpp"

namespace entente::actors::wire {
namespace {

const message_codec& codec_named(std::string_view name) {
  const auto* found = find_codec(name);
  if (found == nullptr) refuse_frame("is of an unknown kind");
  return *found;
}

}  // namespace

void writer::put(const message& content) {
  put(std::string{content.name()});
  codec_named(content.name()).write(content, *this);
}

void writer::put(const message_count& counted) {
  put(std::string{counted.type});
  put(counted.number);
}

void reader::get(message& content) { content = codec_named(take<std::string>()).read(*this); }

void reader::get(message_count& counted) {
  counted.type = codec_named(take<std::string>()).name;
  get(counted.number);
}

job_id job_of(const frame& content) {
  return std::visit(
      [](const auto& body) -> job_id {
        if constexpr (requires { body.job; }) return body.job;
        return 0;
      },
      content);
}

std::string encode(const frame& content) {
  writer out;
  out.put(content);
  return std::move(out.bytes);
}

frame decode(std::string_view bytes) {
  reader in{bytes};
  auto content = in.take<frame>();
  if (!in.is_at_end()) refuse_frame("has bytes left over");
  return content;
}

}  // namespace entente::actors::wire
