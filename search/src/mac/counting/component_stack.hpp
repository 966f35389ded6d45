// The components along the present branch of a count. After a decision, searches start from all variables
// that lost a neighbour, and take turns until only one is unfinished (Even and Shiloach 1981). That one has
// the rest, which is never walked. So a decision on a long path costs no more than one on a short path.
#pragma once

#include "mac/counting/residual_graph.hpp"

namespace entente::search::mac {

struct component {
  /// Its variables are the open ones that bear this label.
  index label = 0;
  /// From here on, the stack of members has them in branching order, perhaps among others.
  std::size_t first_member = 0;
  /// Where the stack has its variables that were ever loosened or narrowed.
  std::size_t first_touched = 0, end_touched = 0;
};

class component_stack {
public:
  struct mark {
    std::size_t components, members, touched;
  };

  /// `order` has every variable. The graph outlives it.
  component_stack(const residual_graph& graph, std::vector<variable_id> order);

  /// Pushes the components of the whole problem.
  void split_root();
  /// Pushes what a step has left of `whole`. The one that was not walked comes last.
  void split(const component& whole, residual_graph::effect& step);
  [[nodiscard]] mark here() const { return {components_.size(), members_.size(), touched_.size()}; }
  /// Takes back the split of `whole`.
  void undo_to(mark earlier, const component& whole);

  [[nodiscard]] std::size_t size() const { return components_.size(); }
  [[nodiscard]] const component& operator[](std::size_t place) const { return components_[place]; }
  [[nodiscard]] bool has(const component& part, variable_id id) const {
    return labels_[id] == part.label && graph_.is_open(id);
  }
  /// The first in branching order.
  [[nodiscard]] variable_id first_of(const component& part) const { return members_[part.first_member]; }
  /// Ascending.
  [[nodiscard]] std::span<const variable_id> touched(const component& part) const {
    return std::span{touched_}.subspan(part.first_touched, part.end_touched - part.first_touched);
  }
  [[nodiscard]] std::size_t bytes() const {
    return (members_.capacity() + touched_.capacity()) * sizeof(variable_id);
  }
  [[nodiscard]] std::uint64_t checks() const { return checks_; }

private:
  /// Those that have met form a union-find structure.
  struct walk {
    index joined_to;
    /// Variables that it has reached, and not yet looked around from.
    index waiting = 1;
    index label = 0;
  };
  struct visit {
    std::uint64_t stamp = 0;
    index by = 0;
  };

  void push_components(const component& whole, std::span<const variable_id> seeds);
  void walk_from(std::span<const variable_id> seeds);
  void look_around(variable_id from);
  index leader_of(index walker);
  void hand_out_touched(std::size_t first_component);

  const residual_graph& graph_;
  std::vector<index> ranks_, labels_;
  std::vector<component> components_;
  std::vector<variable_id> members_, touched_;

  std::vector<walk> walks_;
  std::size_t unfinished_ = 0;
  std::vector<variable_id> reached_, to_hand_out_;
  std::vector<visit> variable_visits_;
  std::vector<std::uint64_t> constraint_visits_;
  std::uint64_t stamp_ = 0, checks_ = 0;
};

}  // namespace entente::search::mac
