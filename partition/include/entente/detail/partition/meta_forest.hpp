#pragma once

#include <entente/detail/partition/partition.hpp>

#include <optional>
#include <vector>

namespace entente::partition {

struct meta_node {
  /// Ascending, as is `separator`.
  std::vector<variable_id> variables;
  std::optional<block_id> parent;
  std::vector<block_id> children;
  /// A root's is 0.
  std::size_t depth = 0;
  /// The ancestors' variables that occur in a constraint or cost of this node's subtree.
  std::vector<variable_id> separator;
  /// Indices of the constraints and costs whose deepest block this is. The first root has those with no
  /// scope.
  std::vector<std::size_t> constraints;
  std::vector<std::size_t> costs;
  /// Only in a spanning tree: those on its variables that another block answers for.
  std::vector<std::size_t> shared_constraints = {}, shared_costs = {};
};

/// The blocks of any constraint or cost lie along one branch, except in a spanning tree.
struct meta_forest {
  /// By block. There is at least one, even for a problem with no variable.
  std::vector<meta_node> nodes;
  std::vector<block_id> roots;
  /// Every block, each parent before its children.
  std::vector<block_id> preorder;
  /// The number of blocks on the longest branch.
  std::size_t height = 0;
};

enum class shape {
  depth_first,    ///< From the block with most neighbours, and each child next to its parent.
  chain,          ///< One branch, in the order of the depth-first visit.
  shallow,        ///< The same, unless a tree with small cuts at the top is at most half as high.
  largest_first,  ///< Depth first from the block with most variables, as in the DTS papers.
  narrow,         ///< With small separators, by min-fill. A parent need not be a neighbour.
  spanning,       ///< See `spanning_tree`.
};

meta_forest arrange(const integer_problem& lowered, const division& blocks, shape wanted,
                    const interruption& stop = {});

/// One tree, in which a constraint need not lie along a branch. One of its blocks answers for it, and each
/// block's separator is all other variables of its own constraints and costs.
meta_forest spanning_tree(const integer_problem& lowered, const division& blocks);

/// For each block, those that it shares a constraint or a cost with, ascending.
std::vector<std::vector<block_id>> neighbours_of(const integer_problem& lowered, const division& blocks,
                                                 const interruption& stop = {});

/// A depth-first visit in which each block counts as having that many more neighbours.
std::vector<block_id> visit_by_urgency(const integer_problem& lowered, const division& blocks,
                                       std::vector<std::uint64_t> urgency);

/// The forest of a depth-first visit that was made elsewhere. `visit` has every block.
meta_forest arrange(const integer_problem& lowered, const division& blocks,
                    const std::vector<block_id>& visit);

}  // namespace entente::partition
