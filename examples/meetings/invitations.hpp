// A schedule as calendars to import (RFC 5545).
#pragma once

#include "diaries.hpp"

namespace meetings {

/// Refuses a folder in which a person's calendar would replace one that the plan reads. Warns of a room's.
std::vector<std::string> check_output(const plan& wanted, const diary_request& asked);

/// A calendar must hold something, so one with nothing to tell is not written, and an earlier one is removed.
void write_invitations(const plan& wanted, const std::vector<booking>& schedule, const history& past,
                       const diary_request& asked);

}  // namespace meetings
