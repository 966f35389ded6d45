// Small helpers for the text of calendars.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace meetings {

std::string_view trimmed(std::string_view text);
/// Only ASCII letters change.
std::string upper(std::string_view text);
/// The trimmed parts that are not empty.
std::vector<std::string_view> parts_of(std::string_view text, std::string_view separators);
/// Whether the text begins like the pattern, in which `#` is any digit.
bool begins_like(std::string_view text, std::string_view pattern);
/// The whole text as a number, which may have a sign.
std::optional<std::int64_t> integer_in(std::string_view text);
/// Without the backslashes of iCalendar's TEXT.
std::string unescaped(std::string_view text);
/// "a, b and c", or with another last joint.
std::string listed(const std::vector<std::string>& items, std::string_view last_joint = " and ");

bool is_utf8(const std::string& text);
std::string from_windows_1252(const std::string& text);
/// The same for texts that differ only in case, in spacing, or in how accents are encoded.
std::string folded(const std::string& text);

}  // namespace meetings
