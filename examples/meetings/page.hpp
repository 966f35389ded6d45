// The outcome as one HTML page that needs no other file, and no script.
#pragma once

#include "report.hpp"

namespace meetings {

void write_page(const report& made, const std::string& file);

}  // namespace meetings
