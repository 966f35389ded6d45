#include "event.hpp"

#include "attendance.hpp"
#include "text.hpp"

#include <entente/model/error.hpp>

#include <algorithm>

namespace meetings {
namespace {

/// How long an event is feared to last when its end says nothing at all.
constexpr std::int64_t longest_event = 366 * day;

std::string no_valid(const property& line, std::string_view text, const char* thing) {
  return "this event's " + line.name + " " + entente::in_quotes(text) + " is no valid " + thing;
}

/// Of a rule that cannot be followed. Each of a COUNT of repeats is given a year.
wall_time feared_last_start(const rule& given, wall_time first) {
  if (given.until) return std::max(given.until->clock, first) + (2 * day);
  constexpr std::int64_t many = 10'000;
  if (!given.count || *given.count > many || given.interval > many) return all_time.to;
  return first + (*given.count * given.interval * 366 * day);
}

class event_reader {
public:
  event_reader(const component& given, const event_context& context) : given_{given}, context_{context} {
    read_.line = given.line;
    read_.location = given.text("LOCATION");
  }

  event read_summary() {
    read_.is_busy = true;
    for (const auto* line : given_.all("FREEBUSY"))
      if (upper(line->parameter("FBTYPE")) != "FREE") read_extra(*line);
    return std::move(read_);
  }

  event read() {
    read_.uid = given_.text("UID");
    read_.is_busy = takes_time(given_, context_.calendar, context_.how.email);
    read_.is_cancelled = is_cancelled(given_, context_.calendar);
    read_.title = given_.text("SUMMARY");
    read_.description = given_.text("DESCRIPTION");
    read_sequence();
    read_method();
    read_instance();
    read_start();
    if (read_.start) read_span();
    for (const auto* line : given_.all("RRULE")) read_rule(*line);
    for (const auto* line : given_.all("RDATE")) read_extra(*line);
    for (const auto* line : given_.all("EXRULE")) read_excluding_rule(*line);
    for (const auto* line : given_.all("EXDATE"))
      for (const auto item : parts_of(line->value, ","))
        if (const auto time = exception_in(*line, item.substr(0, item.find('/'))))
          read_.excluded.push_back(*time);
    return std::move(read_);
  }

private:
  struct zoned_time {
    local_time time;
    std::string zone_fault;
  };

  /// A time that names no zone is on the clock of `like`, if there is one.
  std::optional<zoned_time> time_in(const property& line, std::string_view text,
                                    const std::optional<local_time>& like) {
    const auto written = parse_time(text);
    if (!written) return {};
    local_time time{written->clock, context_.how.home};
    time.is_date = written->is_date || (upper(line.parameter("VALUE")) == "DATE" && !written->offset &&
                                        time.clock % day == 0 && line.parameter("TZID").empty());
    if (time.is_date) return zoned_time{time, {}};
    if (written->offset) {
      time.where = zone{*written->offset};
      time.is_utc = written->offset == 0;
      return zoned_time{time, {}};
    }
    auto name = unescaped(line.parameter("TZID"));
    time.is_floating = name.empty();
    if (time.is_floating && like) time.where = like->where;
    if (time.is_floating && !like) name = context_.calendar.text("X-WR-TIMEZONE");
    if (name.empty()) return zoned_time{time, {}};
    const auto& found = context_.zones.find(name, line.line);
    time.where = found.clock;
    return zoned_time{time, found.fault};
  }

  /// For a time at which the event takes place. An unknown zone leaves it within a day.
  std::optional<local_time> busy_time_in(const property& line, std::string_view text,
                                         const std::optional<local_time>& like) {
    const auto found = time_in(line, text, like);
    if (!found) return {};
    if (!found->zone_fault.empty()) blur(found->zone_fault, day, day);
    return found->time;
  }

  /// An exception that cannot be read leaves its instance busy, and so hides nothing.
  std::optional<local_time> exception_in(const property& line, std::string_view text) {
    const auto found = time_in(line, text, local_time{0, context_.how.home});
    if (found && found->zone_fault.empty()) return found->time;
    context_.log.warn(line.line, (found ? found->zone_fault : no_valid(line, text, "time")) + ", so this " +
                                     line.name + " frees no time");
    return {};
  }

  void blur(const std::string& message, std::int64_t before, std::int64_t after) {
    read_.doubts.push_back({given_.line, message, {}});
    read_.leeway = {std::max(read_.leeway.before, before), std::max(read_.leeway.after, after)};
  }

  void suspect(const std::string& message, period reach) {
    read_.doubts.push_back({given_.line, message, reach});
  }

  [[nodiscard]] bool has_empty(std::string_view name) const {
    return std::ranges::any_of(given_.properties,
                               [&](const property& each) { return each.name == name && each.value.empty(); });
  }

  void read_sequence() {
    const auto* line = given_.find("SEQUENCE");
    read_.sequence = line != nullptr ? integer_in(line->value) : 0;
    if (line != nullptr && !read_.sequence)
      context_.log.warn(line->line, no_valid(*line, line->value, "number") + ", so no revision replaces it");
  }

  void read_method() {
    const auto method = upper(context_.calendar.text("METHOD"));
    read_.is_proposal = method == "COUNTER" || method == "DECLINECOUNTER";
    // An ADD has a higher SEQUENCE than its series, but only joins it.
    if (read_.is_proposal || method == "ADD") read_.sequence.reset();
  }

  void read_instance() {
    const auto* line = given_.find("RECURRENCE-ID");
    // With an empty one, it may be an instance, and must not replace its series.
    if (has_empty("RECURRENCE-ID")) read_.sequence.reset();
    if (line == nullptr) return;
    read_.instance = exception_in(*line, line->value);
    read_.holds_onwards = upper(line->parameter("RANGE")) == "THISANDFUTURE";
    if (read_.instance) return;
    // It must not pass for a revision of the whole series.
    read_.uid.clear();
    if (read_.holds_onwards)
      suspect("this event's RECURRENCE-ID cannot be read",
              {rough_time(given_.text("DTSTART")).value_or(all_time).from, all_time.to});
  }

  void read_start() {
    const auto lines = given_.all("DTSTART");
    if (lines.empty()) {
      if (!read_.instance) suspect("this event has no DTSTART", reach_of(all_time));
      if (read_.instance && read_.is_busy)
        context_.log.warn(given_.line, "this instance has no DTSTART, and keeps its start");
      read_.start = read_.instance;
      return;
    }
    read_.start = busy_time_in(*lines[0], lines[0]->value, zone_of_end());
    for (const auto* line : lines) {
      const auto rough = reach_of(rough_time(line->value).value_or(all_time));
      if (!parse_time(line->value)) {
        suspect(no_valid(*line, line->value, "time"), rough);
      } else if (line->value != lines[0]->value || line->parameter("TZID") != lines[0]->parameter("TZID")) {
        suspect("this event has more than one DTSTART", rough);
      }
    }
  }

  /// For a start that names none.
  std::optional<local_time> zone_of_end() {
    const auto* line = given_.find("DTEND");
    if (line == nullptr || line->parameter("TZID").empty()) return {};
    const auto end = time_in(*line, line->value, {});
    return end && !end->time.is_date ? std::optional{end->time} : std::nullopt;
  }

  /// The time that the event may take, if it starts within `start`.
  [[nodiscard]] period reach_of(period start) const {
    const auto end = rough_time(given_.text("DTEND"));
    if (end && start.to == all_time.to) start.to = end->to;
    auto last = start.to;
    for (const auto* line : given_.all("RRULE")) {
      const auto until = parse_rule(line->value).until;
      last = std::max(last, until ? until->clock + (2 * day) : all_time.to);
    }
    if (end && last == start.to) return {std::min(start.from, end->from), std::max(last, end->to)};
    if (end) return {start.from, last + std::max<std::int64_t>(end->to - start.from, 0)};
    return {start.from, last + std::abs(parse_length(given_.text("DURATION")).value_or(length{}).nominal())};
  }

  std::optional<length> span_to(const property& line, std::string_view text, const local_time& start) {
    const auto end = busy_time_in(line, text, start);
    if (!end) return {};
    if (!end->is_date) return length{0, end->moment() - start.moment()};
    // Some programs end a one-day event on the same date.
    const auto midnight = end->clock + (quotient_of(start.clock, day) * day == end->clock ? day : 0);
    return start.is_date ? length{(midnight - start.clock) / day, 0}
                         : length{0, start.where.when(midnight) - start.moment()};
  }

  void read_span() {
    std::vector<const property*> unread;
    for (const auto* name : {"DTEND", "DURATION"}) {
      for (const auto* line : given_.all(name)) {
        const auto span =
            line->name == "DTEND" ? span_to(*line, line->value, *read_.start) : parse_length(line->value);
        if (span) take_span(*span, line->line);
        if (!span) unread.push_back(line);
      }
    }
    for (const auto* line : unread) pass_over_end(*line);
    if (!read_.span && !read_.start->is_date && (has_empty("DTEND") || has_empty("DURATION")))
      blur("this event's end is empty", 0, day);
    if (!read_.span) return;
    if (const auto seconds = read_.span->nominal(); seconds < 0) {
      // The two may be swapped, or the end may belong to the next day.
      blur("this event ends before it starts", -seconds, day);
      read_.span = length{};
    } else if (seconds == 0 && read_.start->is_date) {
      read_.span = length{1, 0};
    }
  }

  void take_span(length span, std::uint32_t line) {
    if (read_.span && read_.start->lasting(span).to != read_.start->lasting(*read_.span).to)
      context_.log.warn(line, "this event has two ends, and the later one counts");
    if (!read_.span || span.nominal() > read_.span->nominal()) read_.span = span;
  }

  void pass_over_end(const property& line) {
    const auto message = no_valid(line, line.value, line.name == "DTEND" ? "time" : "length");
    if (read_.span) {
      context_.log.warn(line.line, message + ", so its other end counts");
    } else if (const auto rough = rough_time(line.value); rough && rough->to > read_.start->clock) {
      blur(message, 0, rough->to - read_.start->clock);
    } else {
      blur(message, 0, longest_event);
    }
  }

  placed_rule rule_in(const property& line) {
    placed_rule found{parse_rule(line.value), line.line};
    for (const auto& remark : found.remarks)
      context_.log.warn(line.line, "in this " + line.name + ", " + remark);
    // A series of whole days has no times of day.
    if (read_.start && read_.start->is_date && found.unit >= frequency::daily)
      found.hours = found.minutes = found.seconds = {};
    return found;
  }

  void read_rule(const property& line) {
    auto found = rule_in(line);
    if (found.fault.empty()) {
      if (found.until && read_.start && found.until->clock < read_.start->clock - (2 * day))
        context_.log.warn(line.line, "this RRULE ends before its event starts, so nothing repeats");
      read_.rules.push_back(std::move(found));
    } else if (read_.start) {
      const auto last = feared_last_start(found, read_.start->clock);
      suspect("this event's RRULE cannot be read: " + found.fault,
              {read_.start->moment() - read_.leeway.before, last + feared_length()});
    }
  }

  [[nodiscard]] std::int64_t feared_length() const {
    return read_.span.value_or(length{1, 0}).nominal() + read_.leeway.after;
  }

  void read_excluding_rule(const property& line) {
    auto found = rule_in(line);
    // A part that is passed over widens the rule.
    if (found.fault.empty() && !found.remarks.empty()) found.fault = found.remarks[0];
    if (found.fault.empty()) {
      read_.excluding_rules.push_back(std::move(found));
    } else {
      context_.log.warn(line.line, "this EXRULE cannot be read, and frees no time: " + found.fault);
    }
  }

  std::optional<occurrence> occurrence_in(const property& line, const std::vector<std::string_view>& ends) {
    if (ends.empty() || ends.size() > 2) return {};
    const auto& first = read_.start;
    auto start = busy_time_in(line, ends[0], first);
    if (!start || (ends.size() == 1 && line.name == "FREEBUSY")) return {};
    if (ends.size() == 1 && start->is_date && first && !first->is_date)
      start = local_time{start->clock + remainder_of(first->clock, day), first->where};
    if (ends.size() == 1) return occurrence{*start, {}};
    auto span = parse_length(ends[1]);
    if (!span) span = span_to(line, ends[1], *start);
    if (!span || span->nominal() < 0) return {};
    return occurrence{*start, span};
  }

  void read_extra(const property& line) {
    for (const auto item : parts_of(line.value, ",")) {
      const auto ends = parts_of(item, "/");
      if (const auto found = occurrence_in(line, ends)) {
        read_.extra.push_back(*found);
        continue;
      }
      const auto start = rough_time(item.substr(0, item.find('/'))).value_or(all_time);
      const auto end = ends.size() == 2
                           ? rough_time(ends[1]).value_or(period{start.from, start.to + longest_event})
                           : start;
      suspect(no_valid(line, item, "time or period"),
              {std::min(start.from, end.from), std::max(start.to, end.to) + feared_length()});
    }
  }

  const component& given_;
  const event_context& context_;
  event read_;
};

}  // namespace

event read_event(const component& given, const event_context& context) {
  event_reader reader{given, context};
  return given.kind == "VFREEBUSY" ? reader.read_summary() : reader.read();
}

}  // namespace meetings
