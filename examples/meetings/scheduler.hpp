// Scheduling with all calendars in one process. The aims are met one after another, each within what the
// earlier ones have reached, so no amount of a later one outweighs an earlier one.
#pragma once

#include "outcome.hpp"

namespace meetings {

outcome schedule_alone(const rulebook& rules, const entente::options& chosen);

}  // namespace meetings
