// Linear constraints that follow from a block's: its sums, its clauses on flags, its conditional sums with a
// "big M", and the convex hull of each pair of variables in an arc or a table.
#pragma once

#include "mac/compile/linear_rows.hpp"
#include "mac/search/learning_search.hpp"

namespace entente::search::mac {

/// At a fixed point on level 0. Rows that the domains imply are left out, as are those with the total cost.
std::vector<linear_row> linearise(const block& local, const learning_search& search);

}  // namespace entente::search::mac
