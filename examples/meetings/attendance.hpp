#pragma once

#include "components.hpp"

namespace meetings {

bool is_cancelled(const component& given, const component& calendar);

/// False if the event is cancelled, marked free, or declined by this address.
bool takes_time(const component& given, const component& calendar, const std::string& email);

}  // namespace meetings
