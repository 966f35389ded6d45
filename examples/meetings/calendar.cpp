// libical parses, and expands rules on the local clock. Zones, exceptions and moved instances are applied
// here, since its own expansion knows neither Windows zones nor RECURRENCE-ID.
#include "calendar.hpp"

#include "application/application.hpp"

#include <entente/formats.hpp>

#include <strings.h>

#include <algorithm>
#include <map>
#include <sstream>

namespace meetings {
namespace {

using entente::in_quotes;

std::string text_of(const char* text) { return text != nullptr ? text : ""; }
bool same_letters(const std::string& left, const std::string& right) {
  return strcasecmp(left.c_str(), right.c_str()) == 0;
}

std::vector<icalproperty*> properties_of(icalcomponent* part, icalproperty_kind kind) {
  std::vector<icalproperty*> all;
  for (auto* next = icalcomponent_get_first_property(part, kind); next != nullptr;
       next = icalcomponent_get_next_property(part, kind))
    all.push_back(next);
  return all;
}

std::vector<icalcomponent*> children_of(icalcomponent* part, icalcomponent_kind kind) {
  std::vector<icalcomponent*> all;
  for (auto* next = icalcomponent_get_first_component(part, kind); next != nullptr;
       next = icalcomponent_get_next_component(part, kind))
    all.push_back(next);
  return all;
}

std::string parameter_of(icalproperty* property, const char* name) {
  auto text = text_of(icalproperty_get_parameter_as_string(property, name));
  std::erase(text, '"');
  return text;
}

/// A time as a file gives it.
struct local_time {
  wall_time clock = 0;
  zone where;
  bool is_date = false;

  [[nodiscard]] instant moment() const { return where.when(clock); }
};

/// Days follow the local clock, and seconds do not.
struct length {
  std::int64_t days = 0;
  std::int64_t seconds = 0;

  [[nodiscard]] period from(const local_time& start) const {
    return {start.moment(), start.where.when(start.clock + (days * day)) + seconds};
  }
};

class calendar_reader {
public:
  calendar_reader(std::filesystem::path file, const calendar_reading& how)
      : file_{std::move(file)}, how_{how} {}

  std::vector<engagement> read() {
    const std::unique_ptr<icalcomponent, decltype(&icalcomponent_free)> root{
        icalparser_parse_string(tidied().c_str()), icalcomponent_free};
    if (!root) refuse("this is not an iCalendar file");
    const auto calendars = icalcomponent_isa(root.get()) == ICAL_VCALENDAR_COMPONENT
                               ? std::vector{root.get()}
                               : children_of(root.get(), ICAL_VCALENDAR_COMPONENT);
    for (auto* calendar : calendars) read_one(calendar);
    return std::move(found_);
  }

private:
  [[noreturn]] void refuse(const std::string& message) const {
    throw application::stopped{{.message = message, .file = file_, .where = {line_, 0}}};
  }

  /// Unfolded, without stray spaces and empty lines. Each event is given its line, for messages.
  std::string tidied() {
    std::vector<std::pair<std::uint32_t, std::string>> lines;
    std::istringstream in{application::require(entente::read_text(file_))};
    for (std::string next; std::getline(in, next);) {
      ++line_;
      const bool continues = !lines.empty() && (next.starts_with(' ') || next.starts_with('\t'));
      if (continues) lines.back().second += next.substr(1);
      if (!continues && next.find_first_not_of(" \t") != std::string::npos) lines.emplace_back(line_, next);
    }
    std::string text;
    std::vector<std::string> open;
    for (auto& [number, content] : lines) {
      line_ = number;
      content.erase(content.find_last_not_of(" \t") + 1).erase(0, content.find_first_not_of(" \t"));
      if (open.empty() && !same_letters(content, "BEGIN:VCALENDAR"))
        refuse("expected BEGIN:VCALENDAR, but found " + in_quotes(content));
      text += content + "\r\n";
      if (same_letters(content.substr(0, 6), "BEGIN:")) {
        open.push_back(content.substr(6));
        if (same_letters(open.back(), "VEVENT")) text += "X-ENTENTE-LINE:" + std::to_string(number) + "\r\n";
      } else if (same_letters(content.substr(0, 4), "END:")) {
        if (!same_letters(open.back(), content.substr(4)))
          refuse("expected END:" + open.back() + ", but found " + in_quotes(content));
        open.pop_back();
      }
    }
    if (!open.empty()) refuse("the file ends before END:" + open.back());
    line_ = 0;
    return text;
  }

  static std::string extension_of(icalcomponent* event, const std::string& name) {
    for (auto* property : properties_of(event, ICAL_X_PROPERTY))
      if (same_letters(text_of(icalproperty_get_x_name(property)), name))
        return text_of(icalproperty_get_x(property));
    return {};
  }

  /// From here on, faults are this event's. libical drops what it cannot parse, and leaves a note.
  void turn_to(icalcomponent* event) {
    line_ =
        static_cast<std::uint32_t>(std::strtoul(extension_of(event, "X-ENTENTE-LINE").c_str(), nullptr, 10));
    for (auto* note : properties_of(event, ICAL_XLICERROR_PROPERTY)) {
      const auto complaint = text_of(icalproperty_get_xlicerror(note));
      for (const auto* name : {"DTSTART", "DTEND", "DURATION", "RRULE", "RDATE", "EXDATE", "EXRULE",
                               "RECURRENCE-ID", "FREEBUSY"})
        if (complaint.find(name) != std::string::npos)
          refuse(std::string{"this event's "} + name + " cannot be read");
    }
  }

  [[nodiscard]] local_time time_in(icalproperty* property, const icaltimetype& time) const {
    if (time.month < 1 || time.month > 12 || time.day < 1 ||
        time.day > icaltime_days_in_month(time.month, time.year) || time.hour > 24 || time.minute > 59)
      refuse("this event's " + text_of(icalproperty_get_property_name(property)) + " is no valid time");
    const auto name = parameter_of(property, "TZID");
    if (time.is_date != 0 || (name.empty() && icaltime_is_utc(time) == 0))
      return {wall_time_of(time), how_.home, time.is_date != 0};
    if (icaltime_is_utc(time) != 0) return {wall_time_of(time), {}};
    if (const auto known = zone::named(name)) return {wall_time_of(time), *known};
    if (auto* rules = icalcomponent_get_timezone(calendar_, name.c_str()))
      return {wall_time_of(time), zone{rules}};
    refuse("the time zone " + in_quotes(name) + " is neither known nor defined in the file");
  }

  [[nodiscard]] std::optional<local_time> time_of(icalcomponent* event, icalproperty_kind kind) const {
    auto* property = icalcomponent_get_first_property(event, kind);
    if (property == nullptr) return {};
    return time_in(property, icalvalue_get_datetimedate(icalproperty_get_value(property)));
  }

  [[nodiscard]] local_time start_of(icalcomponent* event) const {
    const auto start = time_of(event, ICAL_DTSTART_PROPERTY);
    if (!start) refuse("this event has no DTSTART");
    return *start;
  }

  static length length_of(const icaldurationtype& span) {
    const std::int64_t sign = span.is_neg != 0 ? -1 : 1;
    return {sign * ((span.weeks * 7L) + span.days),
            sign * ((((span.hours * 60L) + span.minutes) * minute) + span.seconds)};
  }

  [[nodiscard]] length length_of(icalcomponent* event) const {
    const auto start = start_of(event);
    length span{start.is_date ? 1 : 0, 0};
    if (const auto end = time_of(event, ICAL_DTEND_PROPERTY)) {
      // Some programs end a one-day event on the same date.
      span = start.is_date && end->is_date
                 ? length{end->clock == start.clock ? 1 : (end->clock - start.clock) / day, 0}
                 : length{0, end->moment() - start.moment()};
    } else if (auto* given = icalcomponent_get_first_property(event, ICAL_DURATION_PROPERTY)) {
      span = length_of(icalproperty_get_duration(given));
    }
    if (span.days < 0 || span.seconds < 0) refuse("this event ends before it starts");
    return span;
  }

  [[nodiscard]] period period_in(icalproperty* property, const icalperiodtype& given) const {
    const auto start = time_in(property, given.start);
    if (icaltime_is_null_time(given.end) != 0) return length_of(given.duration).from(start);
    return {start.moment(), time_in(property, given.end).moment()};
  }

  [[nodiscard]] bool is_busy(icalcomponent* event) const {
    auto* transparency = icalcomponent_get_first_property(event, ICAL_TRANSP_PROPERTY);
    const auto declines = [&](icalproperty* attendee) {
      return same_letters(text_of(icalproperty_get_attendee(attendee)), "mailto:" + how_.email) &&
             same_letters(parameter_of(attendee, "PARTSTAT"), "DECLINED");
    };
    return icalcomponent_get_status(event) != ICAL_STATUS_CANCELLED &&
           (transparency == nullptr || icalproperty_get_transp(transparency) != ICAL_TRANSP_TRANSPARENT) &&
           !same_letters(extension_of(event, "X-MICROSOFT-CDO-BUSYSTATUS"), "FREE") &&
           std::ranges::none_of(properties_of(event, ICAL_ATTENDEE_PROPERTY), declines);
  }

  void add(period time, icalcomponent* event) {
    if (time.from < time.to && time.from < how_.window.to && how_.window.from < time.to)
      found_.push_back({time, text_of(icalcomponent_get_location(event))});
  }

  /// The starts that a rule gives, of those whose local clocks lie in `wanted`.
  [[nodiscard]] std::vector<local_time> expand(icalproperty* property, icalrecurrencetype rule,
                                               const local_time& first, period wanted) const {
    constexpr int most_steps = 2'000'000;
    const auto until = std::exchange(rule.until, icaltime_null_time());
    std::optional<instant> last;
    if (icaltime_is_null_time(until) == 0) {
      const auto end = time_in(property, until);
      last = icaltime_is_utc(until) != 0 ? end.moment()
                                         : first.where.when(end.clock + (end.is_date ? day - 1 : 0));
      wanted.to = std::min(wanted.to, *last + day);
    }
    if (wanted.to < wanted.from) return {};
    auto start = utc_time(first.clock);
    start.zone = nullptr;
    start.is_date = first.is_date ? 1 : 0;
    const std::unique_ptr<icalrecur_iterator, decltype(&icalrecur_iterator_free)> steps{
        icalrecur_iterator_new(rule, start), icalrecur_iterator_free};
    if (!steps) refuse("this event's rule of recurrence is not valid");
    std::vector<local_time> starts;
    for (int count = 0; count < most_steps; ++count) {
      const auto next = icalrecur_iterator_next(steps.get());
      if (icaltime_is_null_time(next) != 0 || wall_time_of(next) > wanted.to) return starts;
      const local_time each{wall_time_of(next), first.where, first.is_date};
      if (each.clock >= wanted.from && (!last || each.moment() <= *last)) starts.push_back(each);
    }
    refuse("this event recurs more than the limit of 2000000 times");
  }

  /// What the events with a RECURRENCE-ID do to their series.
  struct changes {
    std::vector<local_time> replaced;
    /// By the instance from which each holds for all later ones.
    std::map<instant, icalcomponent*> onwards;
  };

  void add_series(icalcomponent* master, changes changed) {
    const auto first = start_of(master);
    const auto span = length_of(master);
    // A change to all later instances can move them from afar.
    const auto margin = changed.onwards.empty() ? 2 * day : 400 * day;
    const period wanted{how_.window.from - margin - (span.days * day) - span.seconds,
                        how_.window.to + margin};
    std::vector starts{first};
    for (auto* rule : properties_of(master, ICAL_RRULE_PROPERTY))
      std::ranges::copy(expand(rule, icalproperty_get_rrule(rule), first, wanted),
                        std::back_inserter(starts));
    for (auto* rule : properties_of(master, ICAL_EXRULE_PROPERTY))
      std::ranges::copy(expand(rule, icalproperty_get_exrule(rule), first, wanted),
                        std::back_inserter(changed.replaced));
    for (auto* date : properties_of(master, ICAL_EXDATE_PROPERTY))
      changed.replaced.push_back(time_in(date, icalvalue_get_datetimedate(icalproperty_get_value(date))));
    for (auto* date : properties_of(master, ICAL_RDATE_PROPERTY)) {
      const auto extra = icalproperty_get_rdate(date);
      if (icaltime_is_null_time(extra.time) == 0) starts.push_back(time_in(date, extra.time));
      if (icaltime_is_null_time(extra.time) != 0 && is_busy(master))
        add(period_in(date, extra.period), master);
    }
    std::set<instant> gone;
    std::set<wall_time> gone_days;
    for (const auto& each : changed.replaced) {
      // Outlook names an all-day instance by a midnight in its own zone.
      if (each.is_date || first.is_date) gone_days.insert(each.clock / day);
      if (!each.is_date) gone.insert(each.moment());
    }
    for (auto start : starts) {
      if (gone_days.contains(start.clock / day) || !gone.insert(start.moment()).second) continue;
      auto* governing = master;
      if (auto later = changed.onwards.upper_bound(start.moment()); later != changed.onwards.begin()) {
        governing = (--later)->second;
        start.clock +=
            start.where.clock_at(start_of(governing).moment()) - start.where.clock_at(later->first);
      }
      if (is_busy(governing)) add((governing == master ? span : length_of(governing)).from(start), governing);
    }
  }

  void read_one(icalcomponent* calendar) {
    calendar_ = calendar;
    std::map<std::string, changes> changed;
    std::vector<icalcomponent*> masters;
    for (auto* event : children_of(calendar, ICAL_VEVENT_COMPONENT)) {
      const auto uid = text_of(icalcomponent_get_uid(event));
      if (how_.ignored_uids->contains(uid)) continue;
      turn_to(event);
      const auto instance = time_of(event, ICAL_RECURRENCEID_PROPERTY);
      if (!instance) {
        masters.push_back(event);
        continue;
      }
      changed[uid].replaced.push_back(*instance);
      if (same_letters(
              parameter_of(icalcomponent_get_first_property(event, ICAL_RECURRENCEID_PROPERTY), "RANGE"),
              "THISANDFUTURE"))
        changed[uid].onwards[instance->moment()] = event;
      if (is_busy(event)) add(length_of(event).from(start_of(event)), event);
    }
    for (auto* master : masters) {
      turn_to(master);
      const auto& own = changed[text_of(icalcomponent_get_uid(master))];
      if (is_busy(master) || !own.onwards.empty()) add_series(master, own);
    }
    for (auto* summary : children_of(calendar, ICAL_VFREEBUSY_COMPONENT)) {
      turn_to(summary);
      for (auto* slot : properties_of(summary, ICAL_FREEBUSY_PROPERTY))
        if (!same_letters(parameter_of(slot, "FBTYPE"), "FREE"))
          add(period_in(slot, icalproperty_get_freebusy(slot)), summary);
    }
  }

  std::filesystem::path file_;
  const calendar_reading& how_;
  icalcomponent* calendar_ = nullptr;
  std::uint32_t line_ = 0;
  std::vector<engagement> found_;
};

}  // namespace

std::vector<engagement> read_calendar(const std::filesystem::path& file, const calendar_reading& how) {
  return calendar_reader{file, how}.read();
}

}  // namespace meetings
