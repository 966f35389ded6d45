// A timetable as a table and as a picture.
#pragma once

#include "line.hpp"

namespace railway {

/// A row for each call of a planned train.
std::string csv_of(const line& given, const timetable& planned);

/// Time against distance.
void draw_running_map(const line& given, const timetable& planned, const std::string& title,
                      const std::string& file);

}  // namespace railway
