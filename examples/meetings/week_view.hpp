// One person's or room's weeks, on their own clock.
#pragma once

#include "markup.hpp"
#include "report.hpp"

namespace meetings {

/// A meeting has the same one everywhere.
int hue_of(const plan& wanted, const meeting& held);

markup weeks_of(const report& made, const attendee& who);

}  // namespace meetings
