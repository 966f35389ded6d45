// Every shape is the elimination tree of some order of the blocks: a block's parent is the first later one
// that shares a constraint with its subtree. That puts each scope on one branch, whatever the order. For the
// reverse of a depth-first visit, it is that visit's tree.
#include <entente/detail/partition/meta_forest.hpp>

#include "metis_calls.hpp"
#include "narrow_order.hpp"

#include <algorithm>
#include <numeric>

namespace entente::partition {
namespace {

/// Starts from the most constrained block, and goes on to the most constrained neighbour. `degrees` may have
/// a head start for each.
std::vector<block_id> reversed_depth_first_order(graph edges, std::vector<std::uint64_t> degrees = {}) {
  degrees.resize(edges.size());
  for (vertex v = 0; v < edges.size(); ++v) degrees[v] += edges[v].size();
  const auto comes_later = [&](vertex a, vertex b) {
    return std::pair{degrees[a], b} < std::pair{degrees[b], a};
  };
  for (auto& neighbours : edges) std::sort(neighbours.begin(), neighbours.end(), comes_later);
  std::vector<vertex> pending(edges.size());
  std::iota(pending.begin(), pending.end(), 0);
  std::sort(pending.begin(), pending.end(), comes_later);
  std::vector<bool> seen(edges.size());
  std::vector<block_id> order;
  while (!pending.empty()) {
    const auto next = pending.back();
    pending.pop_back();
    if (seen[next]) continue;
    seen[next] = true;
    order.push_back(next);
    pending.insert(pending.end(), edges[next].begin(), edges[next].end());
  }
  std::reverse(order.begin(), order.end());
  return order;
}

/// Everything but the variables, constraints and separators.
meta_forest elimination_tree(const integer_problem& lowered, const division& blocks,
                             const std::vector<block_id>& order, bool chained = false) {
  std::vector<std::size_t> place(order.size());
  for (std::size_t i = 0; i < order.size(); ++i) place[order[i]] = i;
  // It is enough to tie each scope's blocks to its first.
  graph earlier(order.size());
  for (std::size_t i = 1; chained && i < order.size(); ++i) earlier[order[i]].push_back(order[i - 1]);
  for (const auto* scope : scopes_of(lowered)) {
    auto first = order.size();
    for (const auto id : *scope) first = std::min(first, place[blocks.block_of[id]]);
    for (const auto id : *scope)
      if (blocks.block_of[id] != order[first]) earlier[blocks.block_of[id]].push_back(order[first]);
  }
  meta_forest forest;
  forest.nodes.resize(order.size());
  std::vector<block_id> shortcut(order.size());
  for (const auto id : order) {
    shortcut[id] = id;
    for (auto at : earlier[id]) {
      while (at != id) {
        if (shortcut[at] == at) forest.nodes[at].parent = id;
        at = std::exchange(shortcut[at], id);
      }
    }
  }
  for (block_id id = 0; id < order.size(); ++id) {
    const auto parent = forest.nodes[id].parent;
    (parent ? forest.nodes[*parent].children : forest.roots).push_back(id);
  }
  for (std::vector<block_id> pending(forest.roots.rbegin(), forest.roots.rend()); !pending.empty();) {
    auto& node = forest.nodes[forest.preorder.emplace_back(pending.back())];
    pending.pop_back();
    node.depth = node.parent ? forest.nodes[*node.parent].depth + 1 : 0;
    forest.height = std::max(forest.height, node.depth + 1);
    pending.insert(pending.end(), node.children.rbegin(), node.children.rend());
  }
  return forest;
}

void hand_out(const integer_problem& lowered, const division& blocks, meta_forest& forest,
              const interruption& stop = {}) {
  auto& nodes = forest.nodes;
  for (variable_id id = 0; id < blocks.block_of.size(); ++id)
    nodes[blocks.block_of[id]].variables.push_back(id);
  const auto deepest_of = [&](const std::vector<variable_id>& scope) -> meta_node& {
    auto deepest = scope.empty() ? forest.roots[0] : blocks.block_of[scope[0]];
    for (const auto id : scope)
      if (nodes[blocks.block_of[id]].depth > nodes[deepest].depth) deepest = blocks.block_of[id];
    std::copy_if(scope.begin(), scope.end(), std::back_inserter(nodes[deepest].separator),
                 [&](variable_id id) { return blocks.block_of[id] != deepest; });
    return nodes[deepest];
  };
  for (std::size_t i = 0; i < lowered.constraints.size(); ++i)
    deepest_of(lowered.constraints[i].scope).constraints.push_back(i);
  for (std::size_t i = 0; i < lowered.costs.size(); ++i)
    deepest_of(lowered.costs[i].scope).costs.push_back(i);
  for (auto id = forest.preorder.rbegin(); id != forest.preorder.rend(); ++id) {
    auto& separator = nodes[*id].separator;
    stop.after(separator.size());
    std::sort(separator.begin(), separator.end());
    separator.erase(std::unique(separator.begin(), separator.end()), separator.end());
    if (const auto parent = nodes[*id].parent)
      std::copy_if(separator.begin(), separator.end(), std::back_inserter(nodes[*parent].separator),
                   [&](variable_id v) { return blocks.block_of[v] != *parent; });
  }
}

}  // namespace

graph neighbours_of(const integer_problem& lowered, const division& blocks, const interruption& stop) {
  return graph_of(lowered, blocks.block_of, blocks.names.size(), stop);
}

std::vector<block_id> visit_by_urgency(const integer_problem& lowered, const division& blocks,
                                       std::vector<std::uint64_t> urgency) {
  auto visit = reversed_depth_first_order(neighbours_of(lowered, blocks), std::move(urgency));
  std::ranges::reverse(visit);
  return visit;
}

meta_forest arrange(const integer_problem& lowered, const division& blocks,
                    const std::vector<block_id>& visit) {
  auto forest = elimination_tree(lowered, blocks, {visit.rbegin(), visit.rend()});
  hand_out(lowered, blocks, forest);
  return forest;
}

meta_forest arrange(const integer_problem& lowered, const division& blocks, shape wanted,
                    const interruption& stop) {
  if (wanted == shape::spanning) return spanning_tree(lowered, blocks);
  const auto edges = neighbours_of(lowered, blocks, stop);
  if (wanted == shape::narrow) {
    auto forest = elimination_tree(lowered, blocks, narrow_order(lowered, blocks, edges, stop));
    hand_out(lowered, blocks, forest, stop);
    return forest;
  }
  std::vector<std::uint64_t> head_start(edges.size());
  // One variable outweighs any number of neighbours.
  if (wanted == shape::largest_first)
    for (const auto id : blocks.block_of) head_start[id] += edges.size();
  auto forest = elimination_tree(lowered, blocks, reversed_depth_first_order(edges, std::move(head_start)),
                                 wanted == shape::chain);
  if (wanted == shape::shallow && forest.height > 2) {
    auto dissected = elimination_tree(lowered, blocks, dissection_order(edges, stop));
    // The most constrained blocks fail least at the top, so a small gain in height is not worth losing that.
    if (2 * dissected.height <= forest.height) forest = std::move(dissected);
  }
  hand_out(lowered, blocks, forest, stop);
  return forest;
}

}  // namespace entente::partition
