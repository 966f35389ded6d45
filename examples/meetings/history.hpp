// What earlier runs of a plan have left in calendars, and how a new one revises that (RFC 5546, 2.1.4).
#pragma once

#include "booking.hpp"
#include "calendar.hpp"

namespace meetings {

/// An event, and whose calendar it is in.
struct revision : planned_event {
  std::string holder;
  /// The name of the file that is written for the holder.
  std::string file;
  /// It lies in the folder for output, and may never have been imported.
  bool is_output = false;
};

/// An event's DESCRIPTION. A later run learns from it who was invited, and which meeting it was.
std::string description_of(const booking& booked);

class history {
public:
  history() = default;
  /// Keeps those that are this plan's. An event is in the calendar of everyone whom it names, read or not.
  history(const plan& wanted, const std::vector<revision>& found, period window);

  [[nodiscard]] bool has(const std::string& uid) const { return revisions_.contains(uid); }
  /// Where the calendars have it, or else where the last output has it. Null if it is nowhere.
  [[nodiscard]] const revision* booked(const meeting& held) const;
  /// Where the last output has it, or null.
  [[nodiscard]] const revision* last_written(const meeting& held) const;
  [[nodiscard]] std::int64_t sequence_of(const booking& booked) const;
  /// For each calendar that has an event and must lose it, and for each that was told so in the last output.
  [[nodiscard]] std::vector<revision> cancellations(const std::vector<booking>& schedule) const;
  /// The titles of the events that are in a calendar, and no longer in the schedule.
  [[nodiscard]] std::vector<std::string> titles_cancelled(const std::vector<booking>& schedule) const;
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

private:
  void keep(const plan& wanted, const revision& found);
  [[nodiscard]] const revision* newest_live(const std::string& uid, bool is_output) const;

  std::map<std::string, std::vector<revision>> revisions_;
  std::vector<std::string> warnings_;
};

}  // namespace meetings
