// A plan file, read with each fault's place.
#include "plan.hpp"
#include "time_values.hpp"

#include <algorithm>
#include <cstdio>

namespace meetings {
namespace {

using application::entry;
using application::names_of;
using entente::in_quotes;

wall_time date_in(const entry& given) {
  int year = 0, month = 0, date = 0, length = 0;
  std::sscanf(given.text().c_str(), "%4d-%2d-%2d%n", &year, &month, &date, &length);
  const auto named = std::chrono::year{year} / month / date;
  if (std::cmp_not_equal(length, given.text().size()) || !named.ok() || year < 1970)
    given.refuse("expected a date such as 2027-03-22, but found " + in_quotes(given.text()));
  return std::chrono::sys_days{named}.time_since_epoch().count() * day;
}

zone zone_in(const entry& parent, zone otherwise) {
  const auto given = parent.find("zone");
  if (!given) return otherwise;
  if (const auto found = zone::named(given->text())) return *found;
  std::vector<std::string_view> known;
  auto* all = icaltimezone_get_builtin_timezones();
  for (std::size_t i = 0; all != nullptr && i < all->num_elements; ++i)
    known.emplace_back(icaltimezone_get_location(static_cast<icaltimezone*>(icalarray_element_at(all, i))));
  given->refuse("unknown time zone " + in_quotes(given->text()) + entente::suggestion(given->text(), known));
}

std::bitset<7> days_in(const entry& parent, std::bitset<7> otherwise) {
  const std::vector<std::string_view> names{"monday", "tuesday",  "wednesday", "thursday",
                                            "friday", "saturday", "sunday"};
  if (!parent.find("days")) return otherwise;
  std::bitset<7> days;
  for (const auto& item : parent.items_of("days")) {
    auto word = item.text();
    for (auto& letter : word) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    const auto found = std::ranges::find_if(
        names, [&](std::string_view name) { return word.size() > 1 && name.starts_with(word); });
    days.set(found != names.end() ? found - names.begin() : item.one_of(names, "day"));
  }
  return days;
}

std::vector<application::hours> hours_in(const entry& parent, std::string_view key,
                                         std::vector<application::hours> otherwise = {}) {
  if (!parent.find(key)) return otherwise;
  std::vector<application::hours> all;
  for (const auto& item : parent.items_of(key)) {
    all.push_back(item.hours());
    if (all.back().from >= application::minutes_a_day || all.back().from == all.back().to ||
        all.back().to > all.back().from + application::minutes_a_day)
      item.refuse("these hours are empty, or do not fit into a day");
  }
  return all;
}

std::string text_in(const entry& parent, std::string_view key, const std::string& otherwise = {}) {
  const auto given = parent.find(key);
  return given ? given->text() : otherwise;
}

attendee attendee_in(const entry& name, const entry& given, attendee usual) {
  usual.name = name.text();
  for (const auto& file : given.items_of("calendar")) usual.calendars.push_back(file.path());
  usual.home = zone_in(given, usual.home);
  usual.days = days_in(given, usual.days);
  usual.hours = hours_in(given, "hours", usual.hours);
  return usual;
}

class plan_reader {
public:
  plan_reader(const std::string& file, bool is_partial) : root_{file} { plan_.is_partial = is_partial; }

  plan read() {
    root_.with_keys(
        {"id", "window", "slot", "days", "zone", "hours", "people", "rooms", "travel", "meetings"});
    read_attendees();
    read_window();
    plan_.has_own_id = root_.find("id").has_value();
    plan_.id = text_in(root_, "id", formatted(plan_.first_day, "%F"));
    for (const auto& [name, given] : root_.at("meetings").members()) read_meeting(name, given);
    for (std::size_t i = 0; const auto& [name, given] : root_.at("meetings").members()) {
      for (const auto& earlier : given.items_of("after"))
        plan_.meetings[i].after.push_back(earlier.one_of(names_of(plan_.meetings), "meeting"));
      ++i;
    }
    read_travel();
    return std::move(plan_);
  }

private:
  void read_attendees() {
    constexpr std::bitset<7> weekdays{0b0011111};
    attendee usual;
    usual.home = zone_in(root_, {});
    usual.days = days_in(root_.at("window"), days_in(root_, weekdays));
    usual.hours = hours_in(root_, "hours", {{9 * 60, 17 * 60}});
    for (const auto& [name, given] : root_.at("people").members()) {
      if (name.text() != application::printable(name.text()) || name.text().find('/') != std::string::npos)
        name.refuse("the person " + in_quotes(name.text()) + " cannot give their name to a file");
      given.with_keys({"calendar", "zone", "days", "hours", "prefers", "email", "address"});
      auto& person = plan_.people.emplace_back(attendee_in(name, given, usual));
      person.file = person.name + ".ics";
      person.preferred_hours = hours_in(given, "prefers");
      person.email = text_in(given, "email");
      person.address = text_in(given, "address");
    }
    usual.days.set();
    usual.hours = {};
    for (const auto& [name, given] : root_.members_of("rooms")) {
      given.with_keys({"calendar", "zone", "days", "hours", "place", "seats"});
      auto& room = plan_.rooms.emplace_back(attendee_in(name, given, usual));
      if (room.hours.empty()) room.hours = {{0, application::minutes_a_day}};
      room.file = file_for_room(room.name);
      room.place = text_in(given, "place", room.name);
      room.seats = given.find("seats") ? given.at("seats").whole_number(1, INT32_MAX) : INT32_MAX;
    }
  }

  /// A room may have any name, even a person's.
  [[nodiscard]] std::string file_for_room(const std::string& name) const {
    auto file = application::printable(name) + ".ics";
    std::ranges::replace(file, '/', '-');
    const auto is_in = [&](const auto& all) { return std::ranges::count(all, file, &attendee::file) != 0; };
    while (is_in(plan_.people) || is_in(plan_.rooms)) file.insert(0, "room-");
    return file;
  }

  void read_window() {
    constexpr std::int64_t most_slots = 100'000, margin = 2 * day;
    const auto window = root_.at("window").with_keys({"from", "to", "days"});
    plan_.first_day = date_in(window.at("from"));
    plan_.last_day = date_in(window.at("to"));
    if (plan_.last_day < plan_.first_day) window.refuse("the window ends before it starts");
    if (const auto slot = root_.find("slot")) {
      plan_.slot_minutes = slot->minutes();
      if (plan_.slot_minutes == 0 || application::minutes_a_day % plan_.slot_minutes != 0)
        slot->refuse("a day must be a whole number of slots");
    }
    const auto clock = zone_in(root_, plan_.people.empty() ? zone{} : plan_.people[0].home);
    plan_.origin = clock.when(plan_.first_day) - margin;
    const auto slots =
        (plan_.last_day + day - plan_.first_day + (2 * margin)) / (plan_.slot_minutes * minute);
    if (slots > most_slots) window.refuse("the window has more than the limit of 100000 slots");
    plan_.slots = static_cast<int>(slots);
  }

  void read_meeting(const entry& name, const entry& given) {
    given.with_keys({"title", "length", "with", "optional", "room", "place", "after", "prefers", "priority",
                     "at", "repeat"});
    auto& held = plan_.meetings.emplace_back();
    held.name = name.text();
    held.title = text_in(given, "title", held.name);
    held.uid = plan_.uid_of(held.name);
    held.minutes = given.at("length").minutes();
    if (held.minutes == 0) given.at("length").refuse("a meeting must last at least a minute");
    for (const auto& person : given.at("with").items()) held.people.push_back(newcomer_in(person, held));
    for (const auto& person : given.items_of("optional")) held.optional.push_back(newcomer_in(person, held));
    if (held.people.empty()) given.at("with").refuse("a meeting needs at least one person");
    held.place = text_in(given, "place");
    held.preferred_hours = hours_in(given, "prefers");
    if (const auto rooms = given.find("room")) read_rooms(*rooms, held);
    if (const auto priority = given.find("priority"))
      held.priority = priority->whole_number(-1'000'000, 1'000'000);
    if (const auto repeat = given.find("repeat"))
      held.repeat =
          repeat->one_of({"daily", "weekly"}, "way to repeat") == 0 ? repetition::daily : repetition::weekly;
    if (const auto time = given.find("at")) held.pinned = pinned_time_in(*time, plan_.people[held.people[0]]);
  }

  [[nodiscard]] std::size_t newcomer_in(const entry& person, const meeting& held) const {
    const auto id = person.one_of(names_of(plan_.people), "person");
    if (held.invites(id)) person.refuse(in_quotes(person.text()) + " is listed twice");
    return id;
  }

  [[nodiscard]] instant pinned_time_in(const entry& given, const attendee& organiser) const {
    const auto time = parse_time(given.text());
    if (!time || time->is_date || time->clock % minute != 0)
      given.refuse("expected a time such as 2027-03-23T10:00, but found " + in_quotes(given.text()));
    const auto moment = time->offset ? time->clock - *time->offset : organiser.home.when(time->clock);
    const auto local = organiser.home.clock_at(moment);
    if (!time->offset && local != time->clock)
      given.refuse("the clock of " + in_quotes(organiser.name) + " skips " + in_quotes(given.text()));
    if (local < plan_.first_day || local >= plan_.last_day + day)
      given.refuse(in_quotes(given.text()) + " lies outside the window");
    return moment;
  }

  void read_rooms(const entry& given, meeting& held) const {
    auto names = names_of(plan_.rooms);
    names.emplace_back("any");
    std::vector<bool> is_listed(names.size());
    for (const auto& room : given.items()) is_listed[room.one_of(names, "room")] = true;
    for (std::size_t id = 0; id < plan_.rooms.size(); ++id) {
      const auto& room = plan_.rooms[id];
      if ((is_listed[id] || is_listed.back()) && std::cmp_greater_equal(room.seats, held.people.size()) &&
          (held.place.empty() || held.place == room.place))
        held.rooms.push_back(id);
    }
    if (!held.rooms.empty()) return;
    held.obstacle = "no such room seats " + std::to_string(held.people.size()) +
                    (held.place.empty() ? "" : " at " + in_quotes(held.place));
    if (!plan_.is_partial) given.refuse(held.obstacle);
  }

  void read_travel() {
    for (const auto& item : root_.items_of("travel")) {
      const auto parts = item.items(3);
      const auto &one = parts[0].text(), &other = parts[1].text();
      if (one == other || !plan_.travel.emplace(std::pair{one, other}, parts[2].minutes()).second)
        item.refuse("this journey is given twice, or goes nowhere");
      plan_.travel.emplace(std::pair{other, one}, parts[2].minutes());
    }
    if (plan_.travel.empty()) return;
    // A misspelt place would otherwise be no distance from anywhere.
    std::vector<std::string_view> known;
    known.reserve(plan_.travel.size());
    for (const auto& [ends, minutes] : plan_.travel) known.push_back(ends.first);
    for (const auto* section : {"meetings", "rooms"})
      for (const auto& [name, given] : root_.members_of(section))
        if (const auto place = given.find("place"))
          std::ignore = place->one_of(known, "place (no journey under 'travel' has it)");
  }

  entry root_;
  plan plan_;
};

}  // namespace

plan read_plan(const std::string& file, bool is_partial) { return plan_reader{file, is_partial}.read(); }

}  // namespace meetings
