// The expressions of pyDCOP's files, with Python's meaning. No Python is run.
#pragma once

#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace entente::formats {

/// Integers and booleans are held as doubles too. That is exact, since results beyond 2^53 are refused.
using python_value = std::variant<double, std::string>;

struct python_expression {
  enum class form { literal, name, list, operation, call };

  form kind = form::literal;
  /// The name, the operator or the function.
  std::string word = {};
  std::vector<python_expression> operands = {};
  /// Of a literal, or of a name once it has been given one.
  python_value content = {};

  static python_expression parse(std::string_view text);

  /// Adds every use of a name, so that the caller can set their `content`.
  void find_names(std::vector<python_expression*>& found);
  [[nodiscard]] python_value evaluate() const;
  [[nodiscard]] double to_number() const;
};

}  // namespace entente::formats
