// The functions that an expression's text can call.
#pragma once

#include <entente/model/error.hpp>
#include <entente/model/expression.hpp>

#include <string_view>
#include <variant>
#include <vector>

namespace entente {

/// An expression, or a [list] of arguments.
struct argument {
  std::variant<expression, std::vector<argument>> content;
};

/// Throws a `failure` at `where` if there is no such function or the arguments do not fit it.
expression call_function(std::string_view name, const std::vector<argument>& given, position where);

}  // namespace entente
