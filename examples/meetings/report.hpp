// A run's outcome as its reader gets it: as text, or as JSON.
#pragma once

#include "outcome.hpp"

namespace meetings {

/// What the text, the JSON, the picture and the page are made from.
struct report {
  const plan& wanted;
  const diaries& read;
  const outcome& found;
  std::optional<std::size_t> only_for;

  /// Times are on this person's clock, unless they are someone's own.
  [[nodiscard]] const attendee& reader() const;
  /// A party's are those that it is invited to.
  [[nodiscard]] std::vector<booking> meetings() const;
  [[nodiscard]] std::vector<std::string> cancelled() const;
  /// "09:00-10:00"
  [[nodiscard]] std::string hours_of(period time, std::string_view dash = "-") const;
  /// That it repeats, lacks someone, or has moved.
  [[nodiscard]] std::vector<std::string> notes_on(const booking& booked) const;
};

/// One time at which a meeting is held.
struct sitting {
  const booking* booked = nullptr;
  period time;
};

/// By the local midnight of their day, each day's in order.
std::map<wall_time, std::vector<sitting>> sittings_by_day(const std::vector<booking>& schedule,
                                                          const zone& clock);

/// "1 meeting", "2 meetings"
std::string counted(std::uint64_t count, const std::string& thing);

void print_text(const report& made);
void print_json(const report& made);

}  // namespace meetings
