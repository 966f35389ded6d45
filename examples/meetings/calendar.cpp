// A file becomes lines (content_lines), components, events, and then series, which give the engagements.
#include "calendar.hpp"

#include "series.hpp"

#include <algorithm>

namespace meetings {
namespace {

/// In the order of the file. A series may be spread over several of its calendars.
std::vector<std::vector<event>> series_in(const std::vector<component>& calendars,
                                          const calendar_reading& how, flaws& log) {
  std::vector<std::vector<event>> all;
  std::map<std::string, std::size_t> by_uid;
  for (const auto& calendar : calendars) {
    calendar_zones zones{calendars, calendar, how.window, log};
    for (const auto& part : calendar.children) {
      if (part.kind != "VEVENT" && part.kind != "VFREEBUSY") continue;
      auto next = read_event(part, {calendar, how, zones, log});
      const auto index = next.uid.empty() ? all.size() : by_uid.emplace(next.uid, all.size()).first->second;
      if (index == all.size()) all.emplace_back();
      all[index].push_back(std::move(next));
    }
  }
  return all;
}

/// Null if there are only instances.
const event* newest_master(const std::vector<event>& events) {
  const event* newest = nullptr;
  for (const auto& each : events)
    if (!each.instance && !each.is_proposal && (newest == nullptr || each.sequence >= newest->sequence))
      newest = &each;
  return newest;
}

std::vector<period> times_of(event master, period window, flaws& log) {
  constexpr std::int64_t year = 366 * day;
  if (!master.start) return {};
  std::vector times{master.start->lasting(master.span.value_or(length{}))};
  master.is_busy = true;
  master.doubts.clear();
  master.excluded.clear();
  std::vector<engagement> found;
  add_series({std::move(master)}, {window.from - year, window.to + year}, log, found);
  std::map<instant, period> by_start;
  for (const auto& each : found) by_start.emplace(each.time.from, each.time);
  if (!by_start.empty()) times.clear();
  for (const auto& [start, time] : by_start) times.push_back(time);
  return times;
}

planned_event planned_from(const event& master, period window, const std::filesystem::path& file) {
  flaws repeated{file};
  return {.uid = master.uid,
          .title = master.title,
          .description = master.description,
          .location = master.location,
          .sequence = std::clamp<std::int64_t>(master.sequence.value_or(0), 0, INT32_MAX - 1),
          .is_cancelled = master.is_cancelled,
          .times = times_of(master, window, repeated),
          .engagements = {}};
}

}  // namespace

busy_time read_calendar(const std::filesystem::path& file, const calendar_reading& how) {
  flaws log{file};
  busy_time found;
  for (auto& events : series_in(read_components(file, log), how, log)) {
    auto* engagements = &found.engagements;
    if (const auto* master = newest_master(events); master != nullptr && master->uid.ends_with(uid_ending))
      engagements = &found.planned.emplace_back(planned_from(*master, how.window, file)).engagements;
    add_series(std::move(events), how.window, log, *engagements);
  }
  found.warnings = log.warnings();
  return found;
}

}  // namespace meetings
