// A schedule as an SVG picture: a row for each meeting, under its day. It grows downwards, never sideways.
#pragma once

#include "report.hpp"

namespace meetings {

void draw_chart(const report& made, const std::string& file);

}  // namespace meetings
