// Chooses how a table is propagated: as a support matrix on two variables, by Compact-Table or as boxes on
// more, and as nogoods where it lists what is forbidden.
#pragma once

#include "mac/compile/boxes.hpp"
#include "mac/compile/builder.hpp"

namespace entente::search::mac {

/// Posts rows of values, in which `table::any` matches all. The views may share variables.
void require_rows(builder& build, std::vector<view> scope, std::span<const integer> cells, bool allowed);

/// Posts them as allowed, unless a variable is no bitset or occurs twice. Returns whether it did.
bool require_boxes(builder& build, const std::vector<view>& scope, const box_list& boxes);

}  // namespace entente::search::mac
