// Why a line has no timetable.
#pragma once

#include "formulation.hpp"

namespace railway {

struct conflict {
  /// It is proved that these trains cannot all pass these places, even without all others.
  excerpt part;
  /// Leaving out any one train or place lets the rest.
  bool is_minimal = true;
};

/// Tries the first few trains by themselves, on the longest stretches and then everywhere. An overloaded line
/// mostly fails there, and is then refuted far sooner than as a whole.
std::optional<excerpt> early_conflict(const line& given, const entente::options& chosen,
                                      std::chrono::duration<double> time);

/// For a line, or a part, that has no timetable. When the time is up, it returns what it has not cleared yet.
conflict find_conflict(const line& given, const entente::options& chosen, std::chrono::duration<double> time,
                       const std::optional<excerpt>& within = {});

struct conflict_in_words {
  std::vector<std::string> trains, places;
  /// One for each service, existing train and place, with the figures that bear on it.
  std::vector<std::string> rules;
};

conflict_in_words describe(const line& given, const excerpt& part);

}  // namespace railway
