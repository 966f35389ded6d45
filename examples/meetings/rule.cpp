#include "rule.hpp"

#include "text.hpp"

#include <entente/model/error.hpp>

#include <algorithm>
#include <array>
#include <map>

namespace meetings {
namespace {

struct number_list {
  std::string_view name;
  std::set<std::int64_t> rule::* numbers;
  std::int64_t lowest, highest;
};

constexpr std::array<number_list, 8> number_lists{{
    {.name = "BYSECOND", .numbers = &rule::seconds, .lowest = 0, .highest = 60},
    {.name = "BYMINUTE", .numbers = &rule::minutes, .lowest = 0, .highest = 59},
    {.name = "BYHOUR", .numbers = &rule::hours, .lowest = 0, .highest = 23},
    {.name = "BYMONTHDAY", .numbers = &rule::month_days, .lowest = -31, .highest = 31},
    {.name = "BYYEARDAY", .numbers = &rule::year_days, .lowest = -366, .highest = 366},
    {.name = "BYWEEKNO", .numbers = &rule::weeks, .lowest = -53, .highest = 53},
    {.name = "BYMONTH", .numbers = &rule::months, .lowest = 1, .highest = 12},
    {.name = "BYSETPOS", .numbers = &rule::positions, .lowest = -366, .highest = 366},
}};

std::optional<int> weekday_named(std::string_view text) {
  constexpr std::array<std::string_view, 7> names{"MONDAY", "TUESDAY",  "WEDNESDAY", "THURSDAY",
                                                  "FRIDAY", "SATURDAY", "SUNDAY"};
  for (int index = 0; index < 7; ++index)
    if (text.size() > 1 && names[index].starts_with(text)) return index;
  return {};
}

bool read_frequency(std::string_view value, rule& into) {
  constexpr std::array<std::string_view, 7> names{"SECONDLY", "MINUTELY", "HOURLY", "DAILY",
                                                  "WEEKLY",   "MONTHLY",  "YEARLY"};
  const auto index = std::ranges::find(names, value) - names.begin();
  if (index == std::ssize(names)) return false;
  into.unit = static_cast<frequency>(index);
  return true;
}

bool read_numbers(std::string_view value, const number_list& list, rule& into) {
  for (const auto item : parts_of(value, ", ")) {
    const auto number = integer_in(item);
    if (!number || *number < list.lowest || *number > list.highest || (*number == 0 && list.lowest < 0))
      return false;
    (into.*list.numbers).insert(*number);
  }
  return true;
}

bool read_weekdays(std::string_view value, rule& into) {
  for (const auto item : parts_of(value, ", ")) {
    const auto prefix = item.substr(0, item.find_first_not_of("+-0123456789"));
    const auto number = prefix.empty() ? 0 : integer_in(prefix);
    const auto weekday = weekday_named(item.substr(prefix.size()));
    if (!number || !weekday || *number < -53 || *number > 53) return false;
    into.weekdays.emplace(*weekday, *number);
  }
  return true;
}

/// Exporters write 0 or -1 for "not set".
bool read_amount(const std::string& name, std::string_view value, rule& into) {
  const auto number = integer_in(value);
  if (!number || (name == "INTERVAL" && *number < 0)) return false;
  if (*number <= 0) {
    into.remarks.push_back(name + "=" + std::string{value} + " is passed over");
  } else if (name == "COUNT") {
    into.count = number;
  } else {
    into.interval = std::min(*number, all_time.to);
  }
  return true;
}

/// For "not set", exporters also write the first date of their clock: in the year 1, 1601, 1900 or 1970.
bool read_until(std::string_view value, rule& into) {
  constexpr std::int64_t year_1900 = -25'567 * day;
  const auto time = parse_time(value);
  if (time && (time->clock < year_1900 + day || std::abs(time->clock) <= day)) {
    into.remarks.push_back("UNTIL=" + std::string{value} + " stands for no date, and is passed over");
  } else {
    into.until = time;
  }
  return time.has_value();
}

bool read_part(const std::string& name, std::string_view value, rule& into) {
  if (name == "FREQ") return read_frequency(value, into);
  if (name == "BYDAY") return read_weekdays(value, into);
  if (name == "COUNT" || name == "INTERVAL") return read_amount(name, value, into);
  if (name == "UNTIL") return read_until(value, into);
  if (name == "WKST") {
    into.week_start = weekday_named(value).value_or(0);
    return weekday_named(value).has_value();
  }
  const auto* list = std::ranges::find(number_lists, name, &number_list::name);
  return list != number_lists.end() ? read_numbers(value, *list, into) : name == "RSCALE" || name == "SKIP";
}

std::map<std::string, std::string> named_parts(std::string_view text, rule& into) {
  std::map<std::string, std::string> parts;
  if (text.starts_with("RRULE:")) text.remove_prefix(6);
  for (const auto part : parts_of(text, ";")) {
    const auto sign = std::min(part.find('='), part.size());
    const std::string name{trimmed(part.substr(0, sign))};
    const std::string value{trimmed(part.substr(std::min(sign + 1, part.size())))};
    if (name.starts_with("X-") || (value.empty() && sign < part.size())) {
      into.remarks.push_back(entente::in_quotes(part) + " is passed over");
    } else if (auto& kept = parts[name]; kept.empty() || kept == value) {
      kept = value;
    } else {
      // Lists are joined, and two values of another part cannot be read.
      kept += "," + value;
    }
  }
  return parts;
}

void drop_weekday_numbers(rule& given) {
  std::set<std::pair<int, std::int64_t>> plain;
  for (const auto& each : given.weekdays) plain.emplace(each.first, 0);
  if (plain != given.weekdays)
    given.remarks.emplace_back("the numbers in BYDAY need a month or a year, and are passed over");
  given.weekdays = std::move(plain);
}

}  // namespace

rule parse_rule(std::string_view text) {
  rule result;
  const auto parts = named_parts(upper(unescaped(text)), result);
  const auto differs = [&](const char* name, const char* usual) {
    return parts.contains(name) && parts.at(name) != usual;
  };
  const bool can_skip = !differs("FREQ", "MONTHLY") || !differs("FREQ", "YEARLY");
  const bool is_scaled = differs("RSCALE", "GREGORIAN") || (differs("SKIP", "OMIT") && can_skip);
  if (!parts.contains("FREQ")) result.fault = "it has no FREQ";
  for (const auto& [name, value] : parts) {
    const auto part = std::string{name}.append("=").append(value);
    const bool is_limit = name == "UNTIL" || name == "COUNT";
    // Other calendars have more months, and libical checks those.
    const bool is_read =
        (is_scaled && name == "BYMONTH") || (!value.empty() && read_part(name, value, result));
    if (!is_read || (is_scaled && name == "BYWEEKNO"))
      result.fault = entente::in_quotes(part) + " is not understood";
    if (is_scaled && !is_limit) result.scaled.append(result.scaled.empty() ? "" : ";").append(part);
  }
  if (result.count && result.until)
    result.remarks.emplace_back("it has both COUNT and UNTIL, and ends at the earlier");
  if (result.unit < frequency::monthly) drop_weekday_numbers(result);
  return result;
}

}  // namespace meetings
