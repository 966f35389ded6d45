// A branching order from a tree decomposition (Huang and Darwiche 2003): separators come first, so components
// split early, and few variables lie on their borders. Of the order of declaration, a sweep across the graph
// and min-fill, it takes the one whose tables would be smallest.
#pragma once

#include "mac/counting/residual_graph.hpp"

namespace entente::search::mac {

/// Every variable, for a graph at its root.
std::vector<variable_id> branching_order(const residual_graph& graph, std::uint64_t seed,
                                         const interruption& stop);

}  // namespace entente::search::mac
