// Whether all the meetings of a selection can be held.
#pragma once

#include "overloads.hpp"
#include "parameters.hpp"

namespace meetings {

struct trial {
  /// Never `optimal`.
  entente::status status = entente::status::unknown;
  placements schedule = {};
  /// Where counting has refuted it: a meeting without any opening, or the overload.
  std::optional<overload> proof = {};
};

/// By counting alone, which can only refute.
trial try_counting(const rulebook& rules, const selection& part);
/// By counting, and then by a search that begins at `near`, if that has any entries.
trial try_solving(const rulebook& rules, const selection& part, entente::options chosen,
                  const placements& near = {});

/// The caller's options for a question on the side.
entente::options options_for_trial(const entente::options& given, parameters::seconds limit);

}  // namespace meetings
