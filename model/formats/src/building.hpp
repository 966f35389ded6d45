// Steps in building a problem that several readers share.
#pragma once

#include <entente/model/constraints.hpp>
#include <entente/model/problem.hpp>

#include <optional>
#include <string_view>
#include <vector>

namespace entente::formats {

/// Against a short file that declares more than memory holds.
inline constexpr integer most_variables = 10'000'000;

variable variable_named(const problem& model, std::string_view name);
/// The code of `item` in a table's column for `of`.
integer cell_of(const problem& model, variable of, const value& item);
expression within(const expression& item, const domain& values);

/// Empty where the cost is infinite, which forbids.
using price = std::optional<decimal>;

/// Reads a number, or an infinity that is bad for one who optimises in this direction. The result is a
/// cost, so a utility is negated.
price price_of(std::string_view word, direction sense);

struct price_list {
  /// Row after row.
  std::vector<value> cells;
  std::vector<price> prices;
  price otherwise = decimal{};
};

/// The finite prices become a cost, and the infinite ones a table.
void add_prices(problem& model, const std::vector<variable>& scope, const price_list& list,
                const label& about);

void optimise(problem& model, direction sense, expression amount, position where);

}  // namespace entente::formats
