// Expressions as text, in the syntax of the native format.
#pragma once

#include <entente/model/error.hpp>
#include <entente/model/problem.hpp>

#include <string>
#include <string_view>

namespace entente {

/// Reads an expression over the problem's variables. `start` is where the text begins in its file.
expected<expression> parse_expression(const problem& model, std::string_view text, position start = {1, 1});

/// Text that `parse_expression` reads back to the same meaning.
std::string to_string(const problem& model, const expression& formula);

/// The constraint's name, or else its text.
std::string describe(const problem& model, const constraint_record& constraint);

}  // namespace entente
