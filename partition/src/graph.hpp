// The constraint graph, over variables or over blocks.
#pragma once

#include <entente/detail/partition/partition.hpp>

namespace entente::partition {

using vertex = std::uint32_t;

/// Each vertex's neighbours, ascending.
using graph = std::vector<std::vector<vertex>>;

void sort_distinct(std::vector<vertex>& items);

/// The scopes of the constraints, then those of the costs.
std::vector<const std::vector<variable_id>*> scopes_of(const integer_problem& lowered);

/// Two groups are neighbours if they share a constraint or a cost. A scope over very many groups would be
/// a quadratic clique, so there each is joined only to the next few.
graph graph_of(const integer_problem& lowered, const std::vector<vertex>& group_of, std::size_t groups,
               const interruption& stop);

/// The graph among `members`, which are ascending, numbered by their places in it. `places` is room
/// for a number for each vertex.
graph induced(const graph& whole, const std::vector<vertex>& members, std::vector<vertex>& places);

/// Each is ascending.
std::vector<std::vector<vertex>> components_of(const graph& whole);

}  // namespace entente::partition
