// All use of the METIS library.
#pragma once

#include "graph.hpp"

namespace entente::partition {

/// Which of `parts` each vertex is in. A part may exceed its even share by `imbalance` thousandths.
std::vector<vertex> cut_into(const graph& edges, std::size_t parts, int imbalance, const settings& chosen);

/// An order of elimination in which small cuts of the graph come last.
std::vector<vertex> dissection_order(const graph& edges, const interruption& stop);

}  // namespace entente::partition
