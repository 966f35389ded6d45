// Coarsening by heavy-edge matching (Karypis and Kumar 1998). METIS cannot be interrupted, so the first
// levels of a large graph are made here, and it gets only a graph that it is done with in a moment.
#pragma once

#include "graph.hpp"

namespace entente::partition {

/// Each of its vertices stands for some of a finer graph's.
struct coarse_graph {
  /// For each vertex and one more, where its edges begin.
  std::vector<std::size_t> starts{0};
  std::vector<vertex> neighbours;
  /// How many vertices and edges of the finer graph each one stands for.
  std::vector<std::uint32_t> vertex_weights, edge_weights;
  /// For each vertex of the finer graph.
  std::vector<vertex> coarse_of;

  [[nodiscard]] std::size_t size() const { return vertex_weights.size(); }
};

/// Merges pairs of vertices until there are at most `most_ends` vertices and ends of edges together, or until
/// fewer than `least_vertices` could be left. A graph that is small enough stays as it is.
coarse_graph coarsened(const graph& edges, std::size_t most_ends, std::size_t least_vertices,
                       const interruption& stop);

}  // namespace entente::partition
