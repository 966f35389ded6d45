#include "invitations.hpp"

namespace meetings {
namespace {

using application::printable;

class calendar_writer {
public:
  calendar_writer() {
    icalcomponent_add_property(calendar_.get(), icalproperty_new_version("2.0"));
    icalcomponent_add_property(calendar_.get(), icalproperty_new_prodid(product_id));
  }

  void add(const booking& booked, const zone& clock, std::int64_t sequence) {
    const bool repeats = booked.times.size() > 1;
    if (repeats) define(clock);
    auto* event = add_event({.uid = booked.held->uid,
                             .title = printable(booked.held->title),
                             .description = description_of(booked),
                             .location = printable(booked.location()),
                             .sequence = sequence,
                             .times = repeats ? std::vector<period>{} : booked.times,
                             .engagements = {}});
    if (repeats) add_series(event, booked, clock);
  }

  /// Without a RECURRENCE-ID, a cancellation is for the whole series.
  icalcomponent* add_event(const planned_event& given) {
    auto* event = icalcomponent_new_vevent();
    icalcomponent_add_component(calendar_.get(), event);
    icalcomponent_set_uid(event, given.uid.c_str());
    icalcomponent_set_dtstamp(event, utc_time(std::time(nullptr)));
    if (!given.times.empty()) {
      icalcomponent_set_dtstart(event, utc_time(given.times[0].from));
      icalcomponent_set_dtend(event, utc_time(given.times[0].to));
    }
    icalcomponent_set_summary(event, given.title.c_str());
    if (!given.location.empty()) icalcomponent_set_location(event, given.location.c_str());
    icalcomponent_set_description(event, given.description.c_str());
    icalcomponent_set_sequence(event, static_cast<int>(given.sequence));
    icalcomponent_set_status(event, given.is_cancelled ? ICAL_STATUS_CANCELLED : ICAL_STATUS_CONFIRMED);
    return event;
  }

  [[nodiscard]] bool empty() const {
    return icalcomponent_count_components(calendar_.get(), ICAL_ANY_COMPONENT) == 0;
  }
  [[nodiscard]] std::string text() const { return icalcomponent_as_ical_string(calendar_.get()); }

private:
  static const char* name_of(const zone& clock) { return icaltimezone_get_location(clock.rules()); }

  void define(const zone& clock) {
    if (clock.rules() == nullptr || !zones_.insert(name_of(clock)).second) return;
    auto* definition = icalcomponent_new_clone(icaltimezone_get_component(clock.rules()));
    icalproperty_set_tzid(icalcomponent_get_first_property(definition, ICAL_TZID_PROPERTY), name_of(clock));
    icalcomponent_add_component(calendar_.get(), definition);
  }

  static std::string rule_of(const booking& booked, const zone& clock) {
    constexpr std::array names{"MO", "TU", "WE", "TH", "FR", "SA", "SU"};
    const auto count = ";COUNT=" + std::to_string(booked.times.size());
    if (booked.held->repeat == repetition::weekly) return "FREQ=WEEKLY" + count;
    std::bitset<7> used;
    for (const auto time : booked.times) used.set(weekday_of(clock.clock_at(time.from)));
    std::string days;
    for (std::size_t id = 0; id < names.size(); ++id)
      if (used[id]) days.append(days.empty() ? "" : ",").append(names[id]);
    return "FREQ=WEEKLY" + count + ";BYDAY=" + days;
  }

  /// On the organiser's clock, so that it keeps its time of day when that clock changes.
  static void add_series(icalcomponent* event, const booking& booked, const zone& clock) {
    const auto add = [&](icalproperty* (*make)(icaltimetype), instant moment) {
      auto time = utc_time(clock.clock_at(moment));
      if (clock.rules() != nullptr) time.zone = nullptr;
      auto* line = make(time);
      if (clock.rules() != nullptr) icalproperty_add_parameter(line, icalparameter_new_tzid(name_of(clock)));
      icalcomponent_add_property(event, line);
    };
    add(icalproperty_new_dtstart, booked.times[0].from);
    add(icalproperty_new_dtend, booked.times[0].to);
    icalcomponent_add_property(
        event, icalproperty_new_rrule(icalrecurrencetype_from_string(rule_of(booked, clock).c_str())));
  }

  std::unique_ptr<icalcomponent, decltype(&icalcomponent_free)> calendar_{icalcomponent_new_vcalendar(),
                                                                          icalcomponent_free};
  std::set<std::string> zones_;
};

void save(const calendar_writer& calendar, const std::filesystem::path& file) {
  if (!calendar.empty()) return application::require(entente::write_text(file, calendar.text()));
  std::error_code fault;
  if (is_own_output(file) && !remove(file, fault))
    application::refuse("cannot remove the outdated " + entente::in_quotes(file.string()) + ": " +
                        fault.message());
}

}  // namespace

std::vector<std::string> check_output(const plan& wanted, const diary_request& asked) {
  std::vector<std::string> warnings;
  for (const auto* who : served_by(wanted, asked.only_for)) {
    const auto file = asked.output / who->file;
    if (asked.output.empty() || !is_input(wanted, file)) continue;
    const auto text =
        "writing " + entente::in_quotes(file.string()) + " would replace a calendar that the plan reads";
    if (!who->is_room()) application::refuse(text + "; choose another --out");
    warnings.push_back(text + ", so that room gets none");
  }
  return warnings;
}

void write_invitations(const plan& wanted, const std::vector<booking>& schedule, const history& past,
                       const diary_request& asked) {
  std::map<std::string, calendar_writer> calendars;
  for (const auto* who : served_by(wanted, asked.only_for)) {
    auto& own = calendars[who->file];
    for (const auto& booked : schedule)
      if (booked.involves(*who))
        own.add(booked, wanted.people[booked.held->people[0]].home, past.sequence_of(booked));
  }
  for (const auto& each : past.cancellations(schedule))
    if (!asked.only_for || calendars.contains(each.file)) calendars[each.file].add_event(each);
  std::error_code shown_by_writing;
  create_directories(asked.output, shown_by_writing);
  for (const auto& [name, calendar] : calendars)
    if (!is_input(wanted, asked.output / name)) save(calendar, asked.output / name);
}

}  // namespace meetings
