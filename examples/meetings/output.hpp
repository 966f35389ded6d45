// A schedule as calendars and as a picture.
#pragma once

#include "agenda.hpp"

namespace meetings {

/// One person's meetings, as an iCalendar file.
std::string calendar_text(const plan& wanted, std::size_t person, const std::vector<booking>& schedule);

/// A row for each person and a column for each day that has meetings, on the first person's clock.
void draw_schedule(const plan& wanted, const std::vector<booking>& schedule, const std::string& file);

/// Its room and its place, as far as it has them.
std::string location_of(const booking& booked);

}  // namespace meetings
