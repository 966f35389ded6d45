// Holds a timetable against its line, from the times alone. It shares nothing with the formulation.
#pragma once

#include "line.hpp"

namespace railway {

/// Each broken rule, in words. What existing trains do among themselves is not judged.
std::vector<std::string> faults_of(const line& given, const timetable& planned);

}  // namespace railway
