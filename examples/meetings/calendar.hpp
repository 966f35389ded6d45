// When an iCalendar file says that its owner is busy.
#pragma once

#include "zone.hpp"

#include <filesystem>
#include <set>
#include <string_view>
#include <vector>

namespace meetings {

struct engagement {
  period time;
  std::string location;
};

struct calendar_reading {
  /// Only what overlaps this is wanted.
  period window;
  /// For all-day events, and for times without a zone if the calendar names none.
  zone home;
  /// An invitation that this address has declined is no engagement.
  std::string email;
};

/// The UIDs that this program writes end so.
inline constexpr std::string_view uid_ending = "@entente-meetings";

/// The newest revision in a file of an event that this program wrote.
struct planned_event {
  std::string uid, title, description, location;
  std::int64_t sequence = 0;
  bool is_cancelled = false;
  /// Those within a year of the window, or else its first. Changes to single instances are left out.
  std::vector<period> times;
  /// They count only if it is another plan's.
  std::vector<engagement> engagements;
};

struct busy_time {
  std::vector<engagement> engagements;
  /// Each with its place.
  std::vector<std::string> warnings;
  std::vector<planned_event> planned;
};

/// A flaw that could hide busy time in the window is an error, and any other is a warning.
busy_time read_calendar(const std::filesystem::path& file, const calendar_reading& how);

}  // namespace meetings
