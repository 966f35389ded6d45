#include "report.hpp"

#include "text.hpp"

namespace meetings {
namespace {

using application::say;

void print_schedule(const report& made) {
  const auto schedule = made.meetings();
  std::vector<std::string> moved;
  for (const auto& booked : schedule) {
    auto text = "  " + formatted(made.reader().home.clock_at(booked.times[0].from), "%a %F ") +
                made.hours_of(booked.times[0]) + "  " + booked.held->title + ": " +
                listed(names_in(booked.people), ", ");
    if (!booked.location().empty()) text.append(" (").append(booked.location()).append(")");
    for (const auto& note : made.notes_on(booked)) text.append("; ").append(note);
    say(text);
    if (booked.moved_from) moved.push_back(booked.held->name);
  }
  if (!schedule.empty()) say("Times are on " + made.reader().name + "'s clock.");
  if (!moved.empty()) say("Moved: " + listed(moved, ", "));
  if (const auto titles = made.cancelled(); !titles.empty()) say("Cancelled: " + listed(titles, ", "));
  if (!made.found.unscheduled.empty()) say("Not scheduled:");
  for (const auto& [id, reason] : made.found.unscheduled)
    say("  " + made.wanted.meetings[id].name + ": " + reason);
}

std::string text_of(const report& made, const told_values& told) {
  std::vector<std::string> parts;
  if (told.must_move) parts.emplace_back("its booked time");
  for (const auto& name : told.attendance) parts.push_back("with " + name);
  std::optional<std::int64_t> last_day;
  for (const auto start : told.starts) {
    const auto local = made.reader().home.clock_at(start);
    if (std::exchange(last_day, local / day) != local / day) parts.push_back(formatted(local, "%a %F"));
    parts.back() += formatted(local, " %H:%M");
  }
  for (const auto& name : told.rooms) parts.push_back("in " + name);
  return listed(parts, ", ");
}

void print_disclosures(const report& made) {
  say("What you disclosed, besides the schedule:");
  for (const auto& [peer, told] : made.found.disclosed) {
    say("  To " + peer + ": " + counted(told.nogoods, "refusal") + " and " + counted(told.costs, "cost"));
    for (const auto& [id, values] : told.ruled_out)
      say("    " + made.wanted.meetings[id].name + ", refused: " + text_of(made, values));
    for (const auto& [id, values] : told.passed_over)
      say("    " + made.wanted.meetings[id].name + ", passed over: " + text_of(made, values));
  }
}

}  // namespace

const attendee& report::reader() const {
  static const attendee nobody;
  return wanted.people.empty() ? nobody : wanted.people[only_for.value_or(0)];
}

std::vector<booking> report::meetings() const {
  auto all = found.schedule.value_or(std::vector<booking>{});
  if (only_for) std::erase_if(all, [&](const booking& each) { return !each.held->invites(*only_for); });
  return all;
}

std::vector<std::string> report::cancelled() const {
  if (!found.schedule) return {};
  auto titles = read.past.titles_cancelled(*found.schedule);
  // A party does not know what has become of the meetings that it has left.
  if (only_for)
    for (const auto& held : wanted.meetings)
      if (!held.invites(*only_for)) std::erase(titles, held.title);
  return titles;
}

std::string report::hours_of(period time, std::string_view dash) const {
  const auto& clock = reader().home;
  return formatted(clock.clock_at(time.from), "%H:%M").append(dash) +
         formatted(clock.clock_at(time.to), "%H:%M");
}

std::vector<std::string> report::notes_on(const booking& booked) const {
  std::vector<std::string> notes;
  if (booked.held->repeat != repetition::none)
    notes.push_back((booked.held->repeat == repetition::daily ? "daily, " : "weekly, ") +
                    counted(booked.times.size(), "time"));
  if (!booked.absent.empty()) notes.push_back("without " + listed(names_in(booked.absent)));
  if (booked.moved_from)
    notes.push_back("moved from " + formatted(reader().home.clock_at(*booked.moved_from), "%a %F %H:%M"));
  return notes;
}

std::map<wall_time, std::vector<sitting>> sittings_by_day(const std::vector<booking>& schedule,
                                                          const zone& clock) {
  std::map<wall_time, std::vector<sitting>> days;
  for (const auto& booked : schedule)
    for (const auto time : booked.times)
      days[quotient_of(clock.clock_at(time.from), day) * day].push_back({&booked, time});
  for (auto& [date, own] : days)
    std::ranges::stable_sort(own, {}, [](const sitting& each) { return each.time.from; });
  return days;
}

std::string counted(std::uint64_t count, const std::string& thing) {
  return std::to_string(count) + " " + thing + (count == 1 ? "" : "s");
}

void print_text(const report& made) {
  const auto& found = made.found;
  say(std::string{to_string(found.status)});
  if (found.schedule) print_schedule(made);
  if (found.conflict) {
    say("No schedule: " + found.conflict->reason + ".");
    say("These cannot all hold:");
    for (const auto& name : found.conflict->requirements) say("  " + name);
  } else if (found.status == entente::status::unsatisfiable) {
    say("No schedule: the reason lies in calendars that are private.");
  }
  if (found.status == entente::status::unsatisfiable) say("--partial schedules what fits.");
  if (found.unmet_preferences) say("Unmet preferences: " + std::to_string(*found.unmet_preferences));
  if (!found.disclosed.empty()) print_disclosures(made);
}

}  // namespace meetings
