// All the calendars that a run reads.
#pragma once

#include "history.hpp"

namespace meetings {

/// It stands in each file that this program writes.
inline constexpr const char* product_id = "-//Entente//entente-meetings//EN";

struct diaries {
  /// For those whose calendars were read. The plan's own meetings are not among them.
  std::map<const attendee*, std::vector<engagement>> busy;
  history past;
  /// What the calendars' reader took leniently or passed over.
  std::vector<std::string> warnings;
};

struct diary_request {
  /// Only this person's calendars are read, and those of the rooms that they book.
  std::optional<std::size_t> only_for;
  /// Where an earlier run may have written. It may be empty.
  std::filesystem::path output;
  bool wants_unused_rooms = false;
};

diaries read_diaries(const plan& wanted, const diary_request& asked);

/// Those for whom this run writes: everyone, or one person and the rooms that they keep.
std::vector<const attendee*> served_by(const plan& wanted, std::optional<std::size_t> only_for);
bool is_input(const plan& wanted, const std::filesystem::path& file);
/// Whether this program wrote it.
bool is_own_output(const std::filesystem::path& file);

}  // namespace meetings
