// Scheduling as one of several processes, each with its own calendar.
#pragma once

#include "outcome.hpp"

namespace meetings {

outcome take_part(const rulebook& rules, std::size_t me, entente::options chosen, parameters::seconds wait);

}  // namespace meetings
