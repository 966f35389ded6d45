#pragma once

#include <libical/ical.h>

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>

namespace meetings {

/// Seconds since 1970, in UTC.
using instant = std::int64_t;
/// The same count on a local clock.
using wall_time = std::int64_t;

inline constexpr std::int64_t minute = 60, hour = 60 * minute, day = 24 * hour;

/// These round down, for times before 1970.
constexpr std::int64_t remainder_of(std::int64_t number, std::int64_t unit) {
  return ((number % unit) + unit) % unit;
}
constexpr std::int64_t quotient_of(std::int64_t number, std::int64_t unit) {
  return (number - remainder_of(number, unit)) / unit;
}

struct period {
  instant from = 0;
  instant to = 0;

  friend bool operator==(period left, period right) = default;
  [[nodiscard]] bool overlaps(period other) const { return from < other.to && other.from < to; }
};

class zone {
public:
  /// UTC.
  zone() = default;
  /// Always this many seconds ahead of UTC.
  explicit zone(std::int64_t offset) : offset_{offset} {}
  /// Each offset holds from its instant on. Before the first, and where one is missing, `otherwise` holds.
  using offsets = std::map<instant, std::optional<std::int64_t>>;
  zone(offsets changes, const zone& otherwise);
  /// By its IANA or Windows name.
  static std::optional<zone> named(const std::string& name);

  /// As in RFC 5545, a time that occurs twice is the first, and one that is skipped has the earlier offset.
  [[nodiscard]] instant when(wall_time local) const;
  [[nodiscard]] wall_time clock_at(instant moment) const { return moment + offset_at(moment); }
  [[nodiscard]] std::int64_t offset_at(instant moment) const;
  /// Null unless it was found by its name, and for UTC.
  [[nodiscard]] icaltimezone* rules() const { return rules_; }

private:
  std::shared_ptr<const offsets> changes_;
  icaltimezone* rules_ = nullptr;
  std::int64_t offset_ = 0;
};

wall_time wall_time_of(const icaltimetype& time);
icaltimetype utc_time(instant moment);
/// By `strftime`.
std::string formatted(wall_time time, const char* format);

}  // namespace meetings
