// Why some meetings cannot all be held: a conflict, made small by deletion (de Siqueira and Puget, 1988).
//
// Invariant: something is left out only on a proof that the rest conflicts. So what is left when time runs
// out is still a conflict.
#pragma once

#include "trial.hpp"

namespace meetings {

struct conflict {
  std::vector<std::string> meetings, people;
  /// These cannot all hold.
  std::vector<std::string> requirements;
  /// No requirement can be left out.
  bool is_minimal = false;
  /// All that in one sentence.
  std::string reason;
};

/// Of a selection that is known to have no schedule. The sentence is about `subject`, if there is one.
/// The time limit is for all of it.
conflict explain(const rulebook& rules, selection refuted, std::optional<std::size_t> subject,
                 const entente::options& chosen);

}  // namespace meetings
