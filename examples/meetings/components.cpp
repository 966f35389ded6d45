#include "components.hpp"

#include "text.hpp"

#include <entente/model/error.hpp>

#include <algorithm>

namespace meetings {
namespace {

bool belongs_in_calendar(std::string_view kind) {
  return kind == "VEVENT" || kind == "VFREEBUSY" || kind == "VTIMEZONE" || kind == "VTODO" ||
         kind == "VJOURNAL";
}

bool is_observance(std::string_view kind) { return kind == "STANDARD" || kind == "DAYLIGHT"; }

bool is_known_kind(std::string_view kind) {
  return kind == "VCALENDAR" || kind == "VALARM" || belongs_in_calendar(kind) || is_observance(kind);
}

bool makes_busy(std::string_view name) {
  return name == "DTSTART" || name == "DTEND" || name == "RRULE" || name == "RDATE" || name == "FREEBUSY";
}

/// Such as a misspelt VEVENT.
bool may_be_event(const component& part) {
  return !is_known_kind(part.kind) && !part.kind.starts_with("X-") && part.kind != "VAVAILABILITY" &&
         part.kind != "VPOLL" && part.find("DTSTART") != nullptr;
}

/// Mends a missing BEGIN or END where no event can be lost by it.
class nesting {
public:
  explicit nesting(flaws& log) : log_{log} {}

  std::vector<component> of(std::vector<property> lines) {
    for (const auto& each : lines)
      if (each.name == "END") last_end_[upper(each.value)] = each.line;
    if (std::ranges::none_of(lines, opens_calendar))
      log_.refuse(lines.empty() ? 0 : lines[0].line,
                  "expected BEGIN:VCALENDAR; this is not an iCalendar file");
    for (auto& each : lines) take(std::move(each));
    if (homeless_) log_.refuse(homeless_->line, "this " + homeless_->name + " lies outside any event");
    if (open_.size() == 1 && is_implied_) close();
    if (!open_.empty()) log_.refuse(line_, "the file ends before END:" + open_.back().kind);
    return std::move(calendars_);
  }

private:
  static bool opens_calendar(const property& line) {
    return line.name == "BEGIN" && (upper(line.value) == "VCALENDAR" || upper(line.value) == "VEVENT");
  }

  void take(property next) {
    line_ = next.line;
    const auto kind = next.name == "BEGIN" || next.name == "END" ? upper(next.value) : "";
    if (next.name == "BEGIN" && (is_known_kind(kind) || last_end_[kind] > line_)) {
      begin(kind);
    } else if (next.name == "END" && is_open(kind)) {
      while (open_.back().kind != kind) close_unended();
      close();
    } else if (next.name == "END" && (kind == "VEVENT" || kind == "VFREEBUSY") && kind != just_ended_) {
      log_.refuse(line_, "this END:" + kind + " has no BEGIN:" + kind);
    } else {
      add(std::move(next));
    }
  }

  void add(property next) {
    const bool is_timed = is_about_time(next.name);
    if (open_.size() <= 1 && makes_busy(next.name) && !next.value.empty() && !homeless_) homeless_ = next;
    if (is_timed) just_ended_.clear();
    if (next.name.empty() || next.name == "BEGIN" || next.name == "END" || open_.empty() ||
        (is_timed && open_.size() == 1)) {
      const auto text = next.name.empty() ? next.value : next.name + ":" + next.value;
      log_.warn(line_, "the stray line " + entente::in_quotes(text) + " is passed over");
      return;
    }
    if (is_timed && next.value.empty()) log_.warn(line_, "the empty " + next.name + " is passed over");
    open_.back().properties.push_back(std::move(next));
  }

  [[nodiscard]] bool is_open(const std::string& kind) const {
    return std::ranges::find(open_, kind, &component::kind) != open_.end();
  }

  void begin(const std::string& kind) {
    constexpr std::size_t deepest = 32;
    if (kind == "VCALENDAR") {
      if (open_.size() > 1) log_.refuse(line_, "a calendar begins before END:" + open_.back().kind);
      if (!open_.empty()) close_unended();
      is_implied_ = false;
    } else if (open_.empty()) {
      log_.warn(line_, "this " + entente::in_quotes(kind) + " lies outside any VCALENDAR");
      open_.push_back({line_, "VCALENDAR", {}, {}});
      is_implied_ = true;
    }
    while (belongs_in_calendar(kind) && open_.size() > 1) close_unended();
    if (is_observance(kind) && is_observance(open_.back().kind)) close_unended();
    if (open_.size() == deepest) log_.refuse(line_, "components are nested deeper than the limit of 32");
    open_.push_back({line_, kind, {}, {}});
  }

  void close_unended() {
    const auto& inner = open_.back();
    // It may have swallowed the times of the event around it.
    const auto is_events = [&](const property& each) {
      return is_about_time(each.name) && (each.name != "DURATION" || inner.find("REPEAT") == nullptr);
    };
    if (open_.size() > 2 && !is_observance(inner.kind) && std::ranges::any_of(inner.properties, is_events))
      log_.refuse(line_, "expected END:" + inner.kind + " before this line");
    if (open_.size() > 1 || !is_implied_)
      log_.warn(line_, "END:" + inner.kind + " is missing before this line");
    close();
  }

  void close() {
    auto inner = std::move(open_.back());
    open_.pop_back();
    just_ended_ = inner.kind;
    if (open_.size() == 1 && may_be_event(inner))
      log_.refuse(inner.line, "the unknown component " + entente::in_quotes(inner.kind) + " has a DTSTART");
    if (open_.size() == 1 && !belongs_in_calendar(inner.kind))
      log_.warn(inner.line, "the component " + entente::in_quotes(inner.kind) + " is passed over");
    (open_.empty() ? calendars_ : open_.back().children).push_back(std::move(inner));
  }

  flaws& log_;
  std::uint32_t line_ = 0;
  /// By kind. A BEGIN of an unknown kind that never ends is prose.
  std::map<std::string, std::uint32_t> last_end_;
  std::vector<component> open_, calendars_;
  /// An END may be doubled, if no time comes between.
  std::string just_ended_;
  /// The first time outside any event. An END without its BEGIN would say more, so the error waits.
  std::optional<property> homeless_;
  /// The open calendar had no BEGIN.
  bool is_implied_ = false;
};

}  // namespace

std::vector<const property*> component::all(std::string_view name) const {
  std::vector<const property*> found;
  for (const auto& each : properties)
    if (each.name == name && !each.value.empty()) found.push_back(&each);
  return found;
}

const property* component::find(std::string_view name) const {
  const auto found = all(name);
  return found.empty() ? nullptr : found[0];
}

std::string component::text(std::string_view name) const {
  const auto* found = find(name);
  return found != nullptr ? unescaped(found->value) : "";
}

std::vector<component> read_components(const std::filesystem::path& file, flaws& log) {
  return nesting{log}.of(read_properties(file, log));
}

}  // namespace meetings
