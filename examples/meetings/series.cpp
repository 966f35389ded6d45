#include "series.hpp"

#include "recurrence.hpp"

#include <algorithm>

namespace meetings {
namespace {

/// The day that a time names in a series of whole days. In UTC, it is some zone's midnight: the series' own,
/// or else the nearest.
std::int64_t day_named(const local_time& time, const zone& series) {
  if (!time.is_utc) return quotient_of(time.clock, day);
  if (const auto local = series.clock_at(time.clock); local % day == 0) return local / day;
  const bool may_be_midnight = time.clock % (15 * minute) == 0;
  return quotient_of(time.clock + (may_be_midnight ? 11 * hour : 0), day);
}

instant moment_named(const local_time& time, const local_time& first) {
  if (first.is_date) return first.where.when(day_named(time, first.where) * day);
  if (time.is_date) return first.where.when(time.clock + remainder_of(first.clock, day));
  return time.is_floating ? first.where.when(time.clock) : time.moment();
}

/// The last moment at which an instance may start.
instant last_start(const written_time& until, const local_time& first) {
  if (until.is_date) return first.where.when(until.clock + day - 1);
  if (!until.offset) return first.where.when(until.clock);
  const auto moment = until.clock - *until.offset;
  if (!first.is_date) return moment;
  // It is the last day's first second, or its last. Just before noon it could end either of two days, so the
  // later counts.
  const int is_last =
      remainder_of(moment, minute) == 59 && remainder_of(moment, day) != (12 * hour) - 1 ? 1 : 0;
  const auto named = day_named({.clock = moment + is_last, .where = {}, .is_utc = true}, first.where);
  return first.where.when(((named - is_last + 1) * day) - 1);
}

length usual_length(const event& given) {
  return given.span.value_or(length{given.start && given.start->is_date ? 1 : 0, 0});
}

/// The instances that a series has lost.
class exceptions {
public:
  explicit exceptions(local_time first) : first_{std::move(first)} {}

  void add(const local_time& time) {
    if (first_.is_date || time.is_date) {
      days_.insert(day_named(time, first_.where));
    } else {
      moments_.insert(moment_named(time, first_));
    }
  }

  [[nodiscard]] bool contains(const local_time& start) const {
    const auto moment = start.moment();
    return moments_.contains(moment) ||
           (!days_.empty() && days_.contains(quotient_of(first_.where.clock_at(moment), day)));
  }

private:
  local_time first_;
  std::set<instant> moments_;
  std::set<std::int64_t> days_;
};

class series {
public:
  series(std::vector<event> events, period window, flaws& log, std::vector<engagement>& found)
      : events_{std::move(events)}, window_{window}, log_{log}, found_{found} {}

  void add() {
    drop_proposals();
    drop_old_revisions([](const event& each) { return !each.instance; },
                       [](const event& /*each*/) { return instant{}; });
    const auto master =
        std::ranges::find_if(events_, [](const event& each) { return !each.instance && each.start; });
    if (master != events_.end()) complete_instances(*master);
    drop_old_revisions([](const event& each) { return each.instance.has_value(); },
                       [&](const event& each) { return replaced_by(each); });
    for (const auto& each : events_) {
      if (each.instance) instances_.push_back(&each);
      if (each.instance && each.holds_onwards && each.start) onwards_[replaced_by(each)] = &each;
    }
    for (const auto& each : events_) {
      if (each.instance) add_instance(each);
      if (!each.instance && (each.is_busy || !onwards_.empty())) add_recurrences(each);
    }
    for (const auto& each : events_) judge(each);
  }

private:
  /// Without their event, they are all that is known of its time.
  void drop_proposals() {
    if (std::ranges::all_of(events_, &event::is_proposal)) return;
    for (const auto& each : events_)
      if (each.is_proposal) log_.warn(each.line, "this counter-proposal is passed over, and its event stays");
    std::erase_if(events_, [](const event& each) { return each.is_proposal; });
  }

  /// Equal revisions all count, since some exporters give different events one UID.
  template <class Filter, class Key>
  void drop_old_revisions(Filter is_compared, Key key_of) {
    std::map<instant, std::int64_t> newest;
    for (const auto& each : events_)
      if (is_compared(each) && each.sequence)
        newest[key_of(each)] = std::max(newest[key_of(each)], *each.sequence);
    std::erase_if(events_, [&](const event& each) {
      const bool is_old = is_compared(each) && each.sequence >= 0 && each.sequence < newest[key_of(each)];
      if (is_old) log_.warn(each.line, "this event is passed over for its revision with a higher SEQUENCE");
      return is_old;
    });
  }

  void complete_instances(const event& master) {
    first_ = master.start;
    for (auto& each : events_) {
      if (!each.instance || !each.start) continue;
      if (each.start->is_floating && each.instance->is_floating && !first_->is_date)
        each.start->where = first_->where;
      if (!each.span && each.start->is_date == first_->is_date) each.span = master.span;
    }
  }

  [[nodiscard]] instant replaced_by(const event& change) const {
    return first_ ? moment_named(*change.instance, *first_) : change.instance->moment();
  }

  void add_time(period time, const event& source, const event& governing) {
    if (!governing.is_busy) return;
    if (time.from < time.to && time.overlaps(window_)) found_.push_back({time, governing.location});
    for (const auto* each : {&source, &governing})
      if (window_.overlaps({time.from - each->leeway.before, time.to + each->leeway.after}))
        near_.insert(each);
  }

  void add_instance(const event& change) {
    const bool has_own_series = change.holds_onwards && change.start;
    if (has_own_series)
      for (const auto& given : change.rules)
        for (const auto& start : starts_of(given, change))
          add_time(start.lasting(usual_length(change)), change, change);
    if ((!change.rules.empty() && !has_own_series) || !change.extra.empty())
      log_.warn(change.line, "this event replaces an instance, so its own RRULE or RDATE is passed over");
    if (change.start) add_time(change.start->lasting(usual_length(change)), change, change);
  }

  /// The local starts from which an instance can reach the window.
  [[nodiscard]] period starts_wanted(const event& master) const {
    std::int64_t before = 0, after = 0;
    const auto allow_for = [&](const event& each, std::int64_t shift) {
      before = std::max(before, shift + usual_length(each).nominal() + each.leeway.after);
      after = std::max(after, each.leeway.before - shift);
    };
    allow_for(master, 0);
    for (const auto& [from, change] : onwards_) allow_for(*change, change->start->moment() - from);
    return {window_.from - before - day, window_.to + after + day};
  }

  [[nodiscard]] std::vector<local_time> starts_of(const placed_rule& given, const event& master) const {
    auto wanted = starts_wanted(master);
    auto last = all_time.to;
    if (given.until && given.until->clock < wanted.to + (2 * day))
      last = last_start(*given.until, *master.start);
    wanted.to = std::min(wanted.to, last + day);
    const auto found = expand(given, master.start->clock, wanted);
    if (!found.fault.empty()) log_.refuse(given.line, "this rule cannot be followed: " + found.fault);
    std::vector<local_time> starts;
    for (const auto clock : found.starts) {
      local_time each{clock, master.start->where, master.start->is_date};
      if (clock < last - day || each.moment() <= last + master.leeway.after)
        starts.push_back(std::move(each));
    }
    return starts;
  }

  /// A date names no instance if the series has several on that day.
  bool names_one(const event& change, const event& master, const std::vector<occurrence>& all) {
    if (!change.instance->is_date || (master.start && master.start->is_date)) return true;
    const auto clock = master.start.value_or(local_time{}).where;
    std::set<instant> on_that_day;
    for (const auto& each : all)
      if (quotient_of(clock.clock_at(each.start.moment()), day) == quotient_of(change.instance->clock, day))
        on_that_day.insert(each.start.moment());
    if (on_that_day.size() > 1)
      log_.warn(change.line, "this event's RECURRENCE-ID is a day with several instances, so all stay busy");
    return on_that_day.size() <= 1;
  }

  void add_recurrences(const event& master) {
    auto all = master.extra;
    exceptions gone{master.start.value_or(local_time{})};
    if (master.start) {
      all.push_back({*master.start, {}});
      for (const auto& given : master.rules)
        for (auto& start : starts_of(given, master)) all.push_back({std::move(start), {}});
      for (const auto& given : master.excluding_rules)
        for (const auto& start : starts_of(given, master)) gone.add(start);
    }
    for (const auto& time : master.excluded) gone.add(time);
    for (const auto* change : instances_)
      if (names_one(*change, master, all)) gone.add(*change->instance);
    for (const auto& each : all)
      if (!gone.contains(each.start)) add_occurrence(each, master);
  }

  void add_occurrence(occurrence each, const event& master) {
    const auto* governing = &master;
    if (const auto later = onwards_.upper_bound(each.start.moment()); later != onwards_.begin()) {
      const auto& [from, change] = *std::prev(later);
      governing = change;
      each.start.clock +=
          each.start.where.clock_at(change->start->moment()) - each.start.where.clock_at(from);
    }
    add_time(each.start.lasting(each.span.value_or(usual_length(*governing))), master, *governing);
  }

  void judge(const event& given) {
    const bool changes_others = given.instance && given.holds_onwards;
    const bool matters = given.is_busy || (!given.instance && !onwards_.empty());
    for (const auto& [line, message, reach] : given.doubts) {
      const bool is_near = reach ? window_.overlaps({reach->from, changes_others ? all_time.to : reach->to})
                                 : near_.contains(&given);
      if (matters && is_near) log_.refuse(line, message);
      log_.warn(line, message + (matters ? "; it cannot touch the window" : "; it takes no time anyway"));
    }
  }

  std::vector<event> events_;
  period window_;
  flaws& log_;
  std::vector<engagement>& found_;
  /// The series' start, by whose clock its instances are named.
  std::optional<local_time> first_;
  std::vector<const event*> instances_;
  /// By the instance from which each holds for all later ones.
  std::map<instant, const event*> onwards_;
  /// Those that come within their leeway of the window.
  std::set<const event*> near_;
};

}  // namespace

void add_series(std::vector<event> events, period window, flaws& log, std::vector<engagement>& found) {
  series{std::move(events), window, log, found}.add();
}

}  // namespace meetings
