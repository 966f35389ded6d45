#pragma once

#include "graph.hpp"

namespace entente::partition {

/// The block of each vertex. Not every number need occur.
std::vector<block_id> blocks_by_metis(const graph& edges, const settings& chosen);

}  // namespace entente::partition
