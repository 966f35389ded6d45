// Finds the tasks that choose one of several resources, as meetings choose a room: on each of them the task's
// height is `choice == value`. No resource sees a task before it has chosen, but all of them together do.
#pragma once

#include "mac/compile/resources.hpp"

namespace entente::search::mac {

class pools {
public:
  explicit pools(builder& build) : build_{build} {}

  /// The tasks that follow are this resource's.
  void begin_resource(view limit) { limits_.push_back(build_.bounds(limit).high); }
  /// The task takes one unit of it where `choice` has that value.
  void note(const task& own, view choice, integer value);
  /// Once all are noted.
  void strengthen(resources& posted) const;

private:
  /// The variable and the offset of a task's start, its length and its choice.
  using chooser = std::array<std::pair<var, integer>, 3>;
  struct options {
    std::vector<integer> values;
    std::set<std::size_t> offered_by;
  };

  builder& build_;
  std::vector<integer> limits_;
  std::map<chooser, options> choosers_;
};

}  // namespace entente::search::mac
