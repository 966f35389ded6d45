#pragma once

#include <cstdint>
#include <string>

namespace entente::actors::wire {

/// Rises with any change to a record, a frame or a message, or to what one means.
inline constexpr std::uint64_t protocol_version = 3;

inline std::string versions_differ(std::uint64_t theirs) {
  return "the protocol versions differ: " + std::to_string(protocol_version) + " here, and " +
         std::to_string(theirs) + " there";
}

}  // namespace entente::actors::wire
