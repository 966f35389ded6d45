// Blocks with few constraints between them. Told no number, it looks for the problem's own clusters, by
// halving for as long as the cut is thin.
#include "by_metis.hpp"

#include "metis_calls.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace entente::partition {
namespace {

using groups = std::vector<std::vector<vertex>>;

/// A smaller block is not worth an agent's messages.
constexpr std::size_t smallest_block = 8;

/// METIS chips clusters for the sake of balance, however generous. This moves each vertex to the part that
/// holds most of its neighbours. Every move makes the cut lighter.
void settle(const graph& edges, std::vector<vertex>& part_of, std::size_t parts, const interruption& stop) {
  constexpr int most_sweeps = 10;
  std::vector<std::size_t> votes(parts);
  bool moved = true;
  for (int sweep = 0; moved && sweep < most_sweeps; ++sweep) {
    moved = false;
    for (vertex v = 0; v < edges.size(); ++v) {
      for (const auto other : edges[v]) ++votes[part_of[other]];
      for (const auto other : edges[v]) {
        if (votes[part_of[other]] <= votes[part_of[v]]) continue;
        part_of[v] = part_of[other];
        moved = true;
      }
      for (const auto other : edges[v]) votes[part_of[other]] = 0;
      stop.after(1 + edges[v].size());
    }
  }
}

/// The two sides of a thin cut, or nothing.
groups thin_halves(const graph& edges, const settings& chosen) {
  // Generous, so that no cluster is cut for the sake of balance.
  constexpr int imbalance = 600;
  constexpr std::size_t inner_edges_per_cut_edge = 6;
  if (edges.size() < 2 * smallest_block) return {};
  auto side_of = cut_into(edges, 2, imbalance, chosen);
  settle(edges, side_of, 2, chosen.stop);
  groups halves(2);
  std::array<std::size_t, 2> inner{};
  std::size_t cut = 0;
  for (vertex v = 0; v < edges.size(); ++v) {
    halves[side_of[v]].push_back(v);
    for (const auto other : edges[v]) ++(side_of[other] == side_of[v] ? inner[side_of[v]] : cut);
  }
  const bool is_thin = cut * inner_edges_per_cut_edge <= std::min(inner[0], inner[1]);
  return is_thin && std::min(halves[0].size(), halves[1].size()) >= smallest_block ? halves : groups{};
}

std::vector<block_id> find_clusters(const graph& edges, const settings& chosen) {
  std::vector<block_id> block_of(edges.size());
  std::vector<vertex> places(edges.size());
  block_id blocks = 0;
  groups pending(1, std::vector<vertex>(edges.size()));
  std::iota(pending[0].begin(), pending[0].end(), 0);
  while (!pending.empty()) {
    const auto members = std::move(pending.back());
    pending.pop_back();
    const auto part = induced(edges, members, places);
    auto pieces = components_of(part);
    if (pieces.size() == 1) pieces = thin_halves(part, chosen);
    if (pieces.empty()) {
      for (const auto v : members) block_of[v] = blocks;
      ++blocks;
    }
    for (auto& piece : pieces) {
      for (auto& v : piece) v = members[v];
      pending.push_back(std::move(piece));
    }
  }
  settle(edges, block_of, blocks, chosen.stop);
  return block_of;
}

/// METIS complains aloud when it runs out of vertices, so tiny blocks are runs of an order instead.
std::vector<block_id> cut_evenly(const graph& edges, std::size_t blocks, const settings& chosen) {
  constexpr int imbalance = 30;
  constexpr std::size_t least_share = 4;
  if (blocks > 1 && blocks * least_share <= edges.size()) return cut_into(edges, blocks, imbalance, chosen);
  std::vector<block_id> block_of(edges.size());
  if (blocks == 1) return block_of;
  const auto order = dissection_order(edges, chosen.stop);
  for (std::size_t i = 0; i < order.size(); ++i)
    block_of[order[i]] = static_cast<block_id>(i * blocks / order.size());
  return block_of;
}

}  // namespace

std::vector<block_id> blocks_by_metis(const graph& edges, const settings& chosen) {
  if (edges.empty()) return {};
  return chosen.blocks == 0 ? find_clusters(edges, chosen)
                            : cut_evenly(edges, std::min(chosen.blocks, edges.size()), chosen);
}

}  // namespace entente::partition
