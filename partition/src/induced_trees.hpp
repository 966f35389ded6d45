#pragma once

#include "graph.hpp"

namespace entente::partition {

/// TreePartition: the block of each variable. The constraints inside a block form a tree.
/// Each of `roots`, which lists every variable, starts a new tree unless an earlier tree took it.
std::vector<block_id> grow_induced_trees(const integer_problem& lowered, const std::vector<vertex>& roots,
                                         const interruption& stop);

}  // namespace entente::partition
