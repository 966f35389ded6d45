#pragma once

#include <cstdint>
#include <string>
#include <tl/expected.hpp>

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
};

struct error {
  error_kind kind = error_kind::bad_input;
  std::string message = {};
  std::string file = {};
  position where = {};
};

/// "week.yaml:14:5: unknown variable 'x'", leaving out what is not known.
std::string to_string(const error& fault);

template <class T>
using expected = tl::expected<T, error>;

}  // namespace entente
