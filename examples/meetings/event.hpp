// One VEVENT or VFREEBUSY, read as far as it can be.
#pragma once

#include "calendar.hpp"
#include "calendar_zones.hpp"
#include "rule.hpp"

namespace meetings {

struct local_time {
  wall_time clock = 0;
  zone where;
  bool is_date = false;
  /// It names no zone, so `where` is only the calendar's.
  bool is_floating = false;
  bool is_utc = false;

  [[nodiscard]] instant moment() const { return where.when(clock); }
  [[nodiscard]] period lasting(length span) const {
    return {moment(), where.when(clock + (span.days * day)) + span.seconds};
  }
};

struct occurrence {
  local_time start;
  /// If it has one of its own.
  std::optional<length> span;
};

struct placed_rule : rule {
  std::uint32_t line = 0;
};

/// A flaw that leaves open when the event is.
struct doubt {
  std::uint32_t line = 0;
  std::string message;
  /// The time that it may take. Without this, it lies within the event's `leeway` of its occurrences.
  std::optional<period> reach;
};

struct event {
  std::uint32_t line = 0;
  std::string uid, location, title, description;
  /// None if it cannot be read.
  std::optional<std::int64_t> sequence;
  bool is_busy = false, is_cancelled = false;
  /// An attendee's wish for another time, or the answer to one (RFC 5546, 3.2.7). It revises nothing.
  bool is_proposal = false;
  std::optional<local_time> start;
  std::optional<length> span;
  std::vector<placed_rule> rules, excluding_rules;
  std::vector<occurrence> extra;
  std::vector<local_time> excluded;
  /// The instance of its series that it replaces, and whether it changes the later ones too.
  std::optional<local_time> instance;
  bool holds_onwards = false;
  std::vector<doubt> doubts;
  /// How much earlier an occurrence may start, and how much later it may end.
  struct {
    std::int64_t before = 0, after = 0;
  } leeway;
};

/// The surroundings of an event.
struct event_context {
  const component& calendar;
  const calendar_reading& how;
  calendar_zones& zones;
  flaws& log;
};

event read_event(const component& given, const event_context& context);

}  // namespace meetings
