#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <tl/expected.hpp>
#include <vector>

namespace entente {

/// A place in a text, counted from 1. Zero means that it is not known.
struct position {
  std::uint32_t line = 0;
  std::uint32_t column = 0;
};

enum class error_kind {
  bad_input,         ///< The problem, a file or the options are at fault.
  out_of_resources,  ///< Memory, threads or disk ran out.
  internal,          ///< A fault of the library, caught before it became a wrong answer.
  unreachable,       ///< A node or a peer could not be reached, was lost, or sent what it should not.
};

struct error {
  error_kind kind = error_kind::bad_input;
  std::string message = {};
  std::string file = {};
  position where = {};
};

/// "week.yaml:14:5: unknown variable 'x'", leaving out what is not known.
std::string to_string(const error& fault);

/// A user's text for a message: in single quotes, shortened if long, with control characters escaped.
std::string in_quotes(std::string_view text);

/// "; did you mean 'x'?" for the nearest of `known`, or nothing when none is near.
std::string suggestion(std::string_view word, const std::vector<std::string_view>& known);

template <class T>
using expected = tl::expected<T, error>;

}  // namespace entente
