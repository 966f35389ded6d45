// What a run has found.
#pragma once

#include "conflict.hpp"

namespace meetings {

/// What a party told one peer of one meeting: the values that it refused, or that it went on from.
struct told_values {
  std::set<instant> starts;
  std::set<std::string> rooms, attendance;
  /// That it could not keep the time that the calendars had.
  bool must_move = false;
};

struct told_peer {
  /// By a place in `plan::meetings`.
  std::map<std::size_t, told_values> ruled_out, passed_over;
  std::uint64_t nogoods = 0, costs = 0;
};

struct outcome {
  entente::status status = entente::status::unknown;
  /// A party has its own meetings, and those that may use a room that it keeps.
  std::optional<std::vector<booking>> schedule;
  /// The reasons, by places in `plan::meetings`.
  std::map<std::size_t, std::string> unscheduled;
  std::optional<meetings::conflict> conflict;
  std::optional<integer> unmet_preferences;
  std::vector<std::string> warnings;
  /// These two only for a party.
  std::map<std::string, told_peer> disclosed;
  std::optional<std::uint64_t> messages;
};

/// `optimal` takes a proof, and something to prove: a wish in the plan, or a meeting that had to move.
inline entente::status status_of_schedule(const rulebook& rules, bool has_moves, bool is_proved) {
  const bool has_wishes =
      rules.wanted.is_partial || rules.has_preferences() ||
      std::ranges::any_of(rules.wanted.meetings, [](const meeting& held) { return !held.optional.empty(); });
  return is_proved && (has_wishes || has_moves) ? entente::status::optimal : entente::status::satisfiable;
}

}  // namespace meetings
