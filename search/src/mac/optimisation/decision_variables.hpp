// Which variables a solution is made of. A model has many that only follow from others, such as loads and
// costs, and a neighbourhood that kept those fixed could not improve. They are found by trial: the variables
// get a solution's values one by one, and those that propagation has not fixed by their turn are needed.
#pragma once

#include "mac/search/learning_search.hpp"

namespace entente::search::mac {

class decision_finder {
public:
  decision_finder(const block& local, const translation& made);

  /// From a fixed point on level 0, and back. What earlier solutions needed stays.
  std::vector<var> find(learning_search& search, std::span<const integer> values);

private:
  struct candidate {
    var x;
    /// Neighbours in the declaration that are alike, which are probably one array.
    index run;
    bool is_cost;
    bool is_needed = false;
  };

  /// Those that look defined come last.
  std::vector<candidate> candidates_;
  index runs_ = 0;
};

}  // namespace entente::search::mac
