#pragma once

#include "tracker.hpp"

namespace sensors {

void draw_field(const field& watched, int step, const coverage& tracked, const std::string& file);

}  // namespace sensors
