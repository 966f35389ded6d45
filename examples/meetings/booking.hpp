// A meeting with its times, as it is reported.
#pragma once

#include "plan.hpp"

namespace meetings {

struct booking {
  const meeting* held = nullptr;
  /// One, unless it repeats.
  std::vector<period> times;
  const attendee* room = nullptr;
  /// Those who come, and the optional ones who do not.
  std::vector<const attendee*> people, absent;
  /// The start that the calendars had for it, if it has left that.
  std::optional<instant> moved_from;

  /// Its room and its place, as far as it has them.
  [[nodiscard]] std::string location() const { return room != nullptr ? room->location() : held->place; }
  [[nodiscard]] bool involves(const attendee& who) const {
    return room == &who || std::ranges::count(people, &who) != 0;
  }
};

inline std::vector<std::string> names_in(const std::vector<const attendee*>& people) {
  std::vector<std::string> names;
  names.reserve(people.size());
  for (const auto* person : people) names.push_back(person->name);
  return names;
}

}  // namespace meetings
