// Theta trees (Vilím 2004). The leaves are tasks in the order of their earliest starts, and the root knows
// how early they can all be done. Adding or removing a task takes logarithmic time.
#pragma once

#include "mac/propagators/task_set.hpp"

#include <entente/detail/model/saturation.hpp>

namespace entente::search::mac {

struct theta_node {
  integer work = 0;
  integer end = -saturation;

  static theta_node of(integer earliest, integer work) { return {work, earliest + work}; }
  friend theta_node operator+(theta_node left, theta_node right) {
    return {left.work + right.work, std::max(left.end + right.work, right.end)};
  }
};

template <class Node>
class theta_tree {
public:
  /// Leaves it empty.
  void arrange(const std::vector<index>& by_earliest) {
    const auto first_leaf = std::bit_ceil(by_earliest.size());
    nodes_.assign(2 * first_leaf, Node{});
    leaf_of_.resize(by_earliest.size());
    for (std::size_t rank = 0; rank < by_earliest.size(); ++rank)
      leaf_of_[by_earliest[rank]] = first_leaf + rank;
  }

  /// Sets all leaves in linear time.
  template <class Leaf>
  void fill(Leaf leaf_for) {
    for (index id = 0; id < leaf_of_.size(); ++id) nodes_[leaf_of_[id]] = leaf_for(id);
    for (auto at = (nodes_.size() / 2) - 1; at > 0; --at) nodes_[at] = nodes_[2 * at] + nodes_[(2 * at) + 1];
  }

  void set(index id, Node leaf) {
    nodes_[leaf_of_[id]] = leaf;
    for (auto at = leaf_of_[id] / 2; at > 0; at /= 2) nodes_[at] = nodes_[2 * at] + nodes_[(2 * at) + 1];
  }

  [[nodiscard]] const Node& leaf(index id) const { return nodes_[leaf_of_[id]]; }
  [[nodiscard]] const Node& root() const { return nodes_[1]; }
  [[nodiscard]] Node root_without(index id) const {
    Node total;
    for (auto at = leaf_of_[id]; at > 1; at /= 2)
      total = at % 2 == 0 ? total + nodes_[at + 1] : nodes_[at - 1] + total;
    return total;
  }

private:
  std::vector<Node> nodes_;
  std::vector<std::size_t> leaf_of_;
};

}  // namespace entente::search::mac
