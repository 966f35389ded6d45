#pragma once

#include <entente/detail/model/integer_problem.hpp>

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace entente::partition {

using block_id = std::uint32_t;

/// Which block each variable is in.
struct division {
  std::vector<block_id> block_of;
  /// One for each block. A block may have no variable.
  std::vector<std::string> names;
};

struct settings {
  /// Zero lets the method choose.
  std::size_t blocks = 0;
  std::uint64_t seed = 0;
  interruption stop = {};
};

struct method {
  std::string_view name;
  std::string_view summary;
  /// Throws a `failure` if it cannot serve the problem. Cost terms tie variables together as constraints do.
  division (*divide)(const problem& model, const integer_problem& lowered, const settings& chosen);
};

std::span<const method> methods();

}  // namespace entente::partition
