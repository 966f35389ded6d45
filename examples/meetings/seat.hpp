// A meeting as terms of a constraint problem, and the conditions that one process and parties both put on it.
#pragma once

#include "rulebook.hpp"

namespace meetings {

using entente::expression;

struct seat {
  std::size_t meeting = 0;
  /// The start, and those of its repeats. One that it does not have is parked.
  entente::expressions starts;
  /// A place in `plan::rooms`.
  std::optional<expression> room;
  /// For each of its optional people.
  entente::expressions is_absent;
};

expression is_among(const expression& item, const domain& values);

entente::expressions starts_from(const time_grid& grid, std::size_t id, const expression& start,
                                 const domain& values);
/// A seat of constants.
seat seat_at(const time_grid& grid, std::size_t id, const placement& fixed);
std::vector<integer> room_codes(const meeting& held);

/// Its start is among those of its room.
expression is_open(const rulebook& rules, const seat& own, const openings& open);
/// Its room seats those who come. Nothing if every room does.
std::optional<expression> is_seated(const rulebook& rules, const seat& own);
expression is_ordered(const rulebook& rules, const seat& earlier, const seat& later);
bool needs_journey(const rulebook& rules, std::size_t one, std::size_t other);
/// A condition for each two of their instances.
entente::expressions are_apart(const rulebook& rules, const seat& one, const seat& other, bool with_journeys);
/// A condition for each of its preferences.
entente::expressions are_unmet(const rulebook& rules, const seat& own);

}  // namespace meetings
