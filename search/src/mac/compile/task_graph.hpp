// Finds the machines and the packings of boxes that a problem spells out pair by pair. Pairs cannot see that
// seventeen hours of work do not fit into sixteen, and learning needs exponentially many nogoods to prove it.
#pragma once

#include "mac/compile/disjunctions.hpp"
#include "mac/compile/resources.hpp"

namespace entente::search::mac {

class task_graph {
public:
  explicit task_graph(builder& build) : build_{build} {}

  /// Takes note if it keeps two tasks or two boxes apart.
  void note(const disjunction& choice);
  /// Once all are noted.
  void strengthen(resources& posted);

private:
  /// Either the second starts at least `gaps[0]` after the first, or the first `gaps[1]` after the second.
  struct separation {
    std::array<var, 2> starts;
    std::array<form, 2> gaps;
  };
  /// Its place and its size along each axis.
  using box = std::array<task, 2>;

  static std::optional<separation> separation_in(const form& one, const form& other);
  void note_tasks(const separation& apart);
  void note_boxes(const disjunction& choice);
  var number_of(const box& shape);

  [[nodiscard]] integer gap(var first, var second) const;
  [[nodiscard]] std::vector<task> tasks_at(const std::vector<var>& clique,
                                           const std::vector<integer>& offsets) const;
  [[nodiscard]] std::vector<task> tasks_of(const std::vector<var>& clique) const;
  [[nodiscard]] integer work_of(const std::vector<task>& tasks) const;
  [[nodiscard]] bool can_be_tight(const std::vector<task>& tasks) const;
  void strengthen_boxes(const std::vector<var>& clique, resources& posted) const;

  builder& build_;
  /// For two starts in either order, the least gap from the first to the second.
  std::map<std::pair<var, var>, integer> gaps_;
  std::vector<box> boxes_;
  std::map<std::array<std::pair<var, integer>, 4>, var> box_numbers_;
  std::vector<std::pair<var, var>> box_pairs_;
};

}  // namespace entente::search::mac
