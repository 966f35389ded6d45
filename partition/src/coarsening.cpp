#include "coarsening.hpp"

#include <numeric>

namespace entente::partition {
namespace {

constexpr vertex unmatched = UINT32_MAX;

/// Each vertex's mate, which for at most one is itself. Those whose neighbours are all taken pair up among
/// themselves, or a star would lose only one vertex on each level.
std::vector<vertex> heavy_matching(const coarse_graph& fine, const interruption& stop) {
  std::vector<vertex> mates(fine.size(), unmatched);
  auto waiting = unmatched;
  for (vertex v = 0; v < fine.size(); ++v) {
    if (mates[v] != unmatched) continue;
    auto mate = unmatched;
    std::uint32_t heaviest = 0;
    for (auto at = fine.starts[v]; at < fine.starts[v + 1]; ++at) {
      if (mates[fine.neighbours[at]] != unmatched || fine.edge_weights[at] <= heaviest) continue;
      heaviest = fine.edge_weights[at];
      mate = fine.neighbours[at];
    }
    if (mate == unmatched) mate = std::exchange(waiting, unmatched);
    if (mate == unmatched) mate = waiting = v;
    mates[v] = mate;
    mates[mate] = v;
    stop.after(1 + fine.starts[v + 1] - fine.starts[v]);
  }
  return mates;
}

coarse_graph contracted(const coarse_graph& fine, const std::vector<vertex>& mates,
                        const interruption& stop) {
  std::vector<vertex> merged(fine.size());
  vertex count = 0;
  for (vertex v = 0; v < fine.size(); ++v)
    if (v <= mates[v]) merged[v] = merged[mates[v]] = count++;
  coarse_graph coarse;
  std::vector<std::uint32_t> weight_to(count);
  const auto absorb = [&](vertex v) {
    coarse.vertex_weights.back() += fine.vertex_weights[v];
    for (auto at = fine.starts[v]; at < fine.starts[v + 1]; ++at) {
      const auto other = merged[fine.neighbours[at]];
      if (other == merged[v]) continue;
      if (weight_to[other] == 0) coarse.neighbours.push_back(other);
      weight_to[other] += fine.edge_weights[at];
    }
    stop.after(1 + fine.starts[v + 1] - fine.starts[v]);
  };
  for (vertex v = 0; v < fine.size(); ++v) {
    if (v > mates[v]) continue;
    coarse.vertex_weights.push_back(0);
    absorb(v);
    if (mates[v] != v) absorb(mates[v]);
    for (auto at = coarse.starts.back(); at < coarse.neighbours.size(); ++at)
      coarse.edge_weights.push_back(std::exchange(weight_to[coarse.neighbours[at]], 0));
    coarse.starts.push_back(coarse.neighbours.size());
  }
  coarse.coarse_of = fine.coarse_of;
  for (auto& v : coarse.coarse_of) v = merged[v];
  return coarse;
}

}  // namespace

coarse_graph coarsened(const graph& edges, std::size_t most_ends, std::size_t least_vertices,
                       const interruption& stop) {
  coarse_graph level;
  for (const auto& own : edges) {
    level.neighbours.insert(level.neighbours.end(), own.begin(), own.end());
    level.starts.push_back(level.neighbours.size());
    stop.after(1 + own.size());
  }
  level.vertex_weights.assign(edges.size(), 1);
  level.edge_weights.assign(level.neighbours.size(), 1);
  level.coarse_of.resize(edges.size());
  std::iota(level.coarse_of.begin(), level.coarse_of.end(), 0);
  while (level.size() + level.neighbours.size() > most_ends && level.size() >= 2 * least_vertices)
    level = contracted(level, heavy_matching(level, stop), stop);
  return level;
}

}  // namespace entente::partition
