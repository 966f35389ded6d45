// A tree grows depth first, by any free neighbour that touches it at one vertex only. The paper has binary
// constraints; here a wider one counts as a clique, so no tree takes more than two of its variables.
#include "induced_trees.hpp"

#include <algorithm>
#include <utility>

namespace entente::partition {
namespace {

using vertices = std::vector<vertex>;

constexpr vertex no_vertex = UINT32_MAX;

class tree_grower {
public:
  explicit tree_grower(const integer_problem& lowered)
      : ties_of_(lowered.domains.size()),
        tree_of_(ties_of_.size(), no_vertex),
        refused_by_(ties_of_.size(), no_vertex) {
    for (const auto* scope : scopes_of(lowered)) {
      for (const auto id : *scope) ties_of_[id].push_back(ties_.size());
      ties_.push_back(*scope);
    }
    contacts_.resize(ties_.size());
  }

  vertices grow_from(const vertices& roots, const interruption& stop) {
    for (const auto root : roots) {
      if (tree_of_[root] != no_vertex) continue;
      take(root);
      while (!path_.empty()) {
        stop.after(1);
        if (const auto next = next_branch(path_.back()); next != no_vertex)
          take(next);
        else
          path_.pop_back();
      }
      ++tree_;
    }
    return std::move(tree_of_);
  }

private:
  /// How a tie meets the latest tree that it met.
  struct contact {
    vertex tree = no_vertex;
    /// Its one member in that tree, or `no_vertex` if it has two.
    vertex only = no_vertex;
  };

  /// How far the neighbours of a vertex have been tried.
  struct step {
    vertex from = 0;
    std::size_t tie = 0;
    std::size_t member = 0;
  };

  void take(vertex v) {
    tree_of_[v] = tree_;
    for (const auto tie : ties_of_[v]) contacts_[tie] = {tree_, contacts_[tie].tree == tree_ ? no_vertex : v};
    path_.push_back({.from = v});
  }

  [[nodiscard]] bool touches_only(vertex candidate, vertex member) const {
    return std::ranges::all_of(ties_of_[candidate], [&](std::size_t tie) {
      return contacts_[tie].tree != tree_ || contacts_[tie].only == member;
    });
  }

  vertex next_branch(step& at) {
    for (const auto& ties = ties_of_[at.from]; at.tie < ties.size(); ++at.tie, at.member = 0) {
      if (contacts_[ties[at.tie]].only != at.from) continue;
      auto& members = ties_[ties[at.tie]];
      while (at.member < members.size()) {
        const auto candidate = members[at.member];
        if (tree_of_[candidate] != no_vertex) {
          // Dropped, or every tree would walk over the whole of a large tie.
          members[at.member] = members.back();
          members.pop_back();
          continue;
        }
        if (refused_by_[candidate] != tree_ && touches_only(candidate, at.from)) return candidate;
        refused_by_[candidate] = tree_;
        ++at.member;
      }
    }
    return no_vertex;
  }

  /// The scopes, and for each variable the places of those that it is in.
  std::vector<vertices> ties_;
  std::vector<std::vector<std::size_t>> ties_of_;
  vertices tree_of_;
  vertices refused_by_;
  std::vector<contact> contacts_;
  std::vector<step> path_;
  vertex tree_ = 0;
};

}  // namespace

std::vector<block_id> grow_induced_trees(const integer_problem& lowered, const std::vector<vertex>& roots,
                                         const interruption& stop) {
  return tree_grower{lowered}.grow_from(roots, stop);
}

}  // namespace entente::partition
