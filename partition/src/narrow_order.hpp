#pragma once

#include "graph.hpp"

namespace entente::partition {

/// An order in which to eliminate the blocks, so that the tables over their separators are small.
std::vector<block_id> narrow_order(const integer_problem& lowered, const division& blocks,
                                   const graph& neighbours, const interruption& stop);

}  // namespace entente::partition
