#pragma once

#include <libical/ical.h>

#include <cstdint>
#include <optional>
#include <string>

namespace meetings {

/// Seconds since 1970, in UTC.
using instant = std::int64_t;
/// The same count on a local clock.
using wall_time = std::int64_t;

inline constexpr std::int64_t minute = 60, day = minute * 60 * 24;

struct period {
  instant from = 0;
  instant to = 0;
};

class zone {
public:
  /// UTC.
  zone() = default;
  /// One that a calendar defines. It lives as long as that does.
  explicit zone(icaltimezone* rules) : rules_{rules} {}
  /// By its IANA or Windows name.
  static std::optional<zone> named(const std::string& name);

  /// As in RFC 5545, a time that occurs twice is the first, and one that is skipped has the earlier offset.
  [[nodiscard]] instant when(wall_time local) const;
  [[nodiscard]] wall_time clock_at(instant moment) const { return moment + offset_at(moment); }

private:
  [[nodiscard]] std::int64_t offset_at(instant moment) const;

  icaltimezone* rules_ = nullptr;
};

wall_time wall_time_of(const icaltimetype& time);
icaltimetype utc_time(instant moment);
/// By `strftime`.
std::string formatted(wall_time time, const char* format);

}  // namespace meetings
