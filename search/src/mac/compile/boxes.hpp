// A long table is often a few boxes, each a set of values for each column (Katsirelos and Walsh 2007).
#pragma once

#include <entente/model/domain.hpp>

#include <optional>
#include <span>
#include <vector>

namespace entente::search::mac {

/// Box after box, a set for each column. `table::any` is a member like any other.
using box_list = std::vector<domain>;

/// Nothing unless the rows are many, and merge into few.
std::optional<box_list> as_boxes(std::span<const integer> cells, std::size_t arity);

}  // namespace entente::search::mac
