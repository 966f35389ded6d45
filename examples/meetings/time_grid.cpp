#include "time_grid.hpp"

#include <numeric>

namespace meetings {
namespace {

/// The dates of a meeting that is first held on this one. None if it cannot begin then.
std::vector<wall_time> dates_from(const plan& wanted, const meeting& held, wall_time first,
                                  std::int64_t time_of_day) {
  const auto is_held_on = [&](wall_time date) {
    if (held.repeat == repetition::weekly) return weekday_of(date) == weekday_of(first);
    // It may be another day for those in other zones.
    const auto start = wanted.people[held.people[0]].home.when(date + time_of_day);
    return std::ranges::all_of(held.people, [&](std::size_t person) {
      const auto& who = wanted.people[person];
      return who.days.test(weekday_of(who.home.clock_at(start)));
    });
  };
  std::vector<wall_time> dates;
  for (auto date = held.pinned ? first : wanted.first_day; date <= wanted.last_day; date += day) {
    if (!is_held_on(date)) continue;
    if (dates.empty() && date != first) break;
    dates.push_back(date);
  }
  return dates;
}

/// None if they would overlap, or if the time of day is missing or doubled on one of its dates.
std::vector<instant> series_from(const plan& wanted, const meeting& held, instant first) {
  const auto& clock = wanted.people[held.people[0]].home;
  const auto local = clock.clock_at(first), time_of_day = remainder_of(local, day);
  std::vector<instant> starts;
  for (const auto date : dates_from(wanted, held, local - time_of_day, time_of_day)) {
    const auto start = clock.when(date + time_of_day);
    const bool follows = starts.empty() ? start == first : start >= starts.back() + (held.minutes * minute);
    if (!follows || clock.clock_at(start) != date + time_of_day) return {};
    starts.push_back(start);
  }
  return starts;
}

std::vector<std::vector<instant>> all_series(const plan& wanted, const meeting& held) {
  std::vector<std::vector<instant>> all;
  // The first week, in any zone.
  const auto slots = std::min<std::int64_t>(wanted.slots, 11 * day / (wanted.slot_minutes * minute));
  for (std::int64_t slot = 0; slot < (held.pinned ? 1 : slots); ++slot) {
    auto starts = series_from(wanted, held,
                              held.pinned.value_or(wanted.origin + (slot * wanted.slot_minutes * minute)));
    if (!starts.empty()) all.push_back(std::move(starts));
  }
  return all;
}

}  // namespace

time_grid::time_grid(const plan& wanted) : plan_{wanted}, tick_{wanted.slot_minutes * minute} {
  std::vector<std::vector<std::vector<instant>>> series;
  for (const auto& held : plan_.meetings) {
    auto& own = series.emplace_back();
    if (held.repeat != repetition::none) {
      own = all_series(plan_, held);
    } else if (held.pinned) {
      own = {{*held.pinned}};
    }
    for (const auto& starts : own)
      for (const auto start : starts) tick_ = std::gcd(tick_, start - plan_.origin);
  }
  const auto step = ticks_for(plan_.slot_minutes);
  horizon_ = plan_.slots * step;
  std::vector<integer> slots(plan_.slots);
  for (integer slot = 0; slot < plan_.slots; ++slot) slots[slot] = slot * step;
  const auto any_slot = domain::of(slots);

  auto free_parking = horizon_;
  for (std::size_t id = 0; id < series.size(); ++id)
    free_parking = std::max(free_parking, horizon_ + stride_of(id));
  for (std::size_t id = 0; id < series.size(); ++id) {
    const auto& held = plan_.meetings[id];
    auto& own = instances_.emplace_back();
    std::vector<integer> firsts;
    std::size_t most = 1;
    for (auto& starts : series[id]) {
      for (auto& start : starts) start = (start - plan_.origin) / tick_;
      own.emplace(firsts.emplace_back(starts[0]), starts);
      most = std::max(most, starts.size());
    }
    const bool is_free = held.repeat == repetition::none && !held.pinned;
    starts_.push_back(is_free ? any_slot : domain::of(firsts));
    if (!held.obstacle.empty()) starts_.back() = {};
    parking_.push_back(free_parking);
    free_parking = parking(id, most);
  }
}

std::vector<integer> time_grid::instances_of(std::size_t id, integer start) const {
  const auto found = instances_[id].find(start);
  return found != instances_[id].end() ? found->second : std::vector{start};
}

std::vector<period> time_grid::times_of(std::size_t id, integer start) const {
  std::vector<period> times;
  for (const auto each : instances_of(id, start)) {
    const auto from = plan_.origin + (each * tick_);
    times.push_back({from, from + (plan_.meetings[id].minutes * minute)});
  }
  return times;
}

domain time_grid::starts_at(std::size_t id, const std::vector<period>& times) const {
  std::vector<integer> ticks;
  for (const auto time : times)
    if ((time.from - plan_.origin) % tick_ == 0) ticks.push_back((time.from - plan_.origin) / tick_);
  return starts_[id].intersected(domain::of(ticks));
}

domain time_grid::starts_within(std::size_t id, const std::vector<period>& open) const {
  std::vector<entente::interval> ticks;
  for (const auto [from, to] : open) {
    const auto low = -quotient_of(plan_.origin - from, tick_);
    const auto high = quotient_of(to - (plan_.meetings[id].minutes * minute) - plan_.origin, tick_);
    if (low <= high) ticks.push_back({low, high});
  }
  return starts_with_all_in(id, domain::of_intervals(std::move(ticks)));
}

domain time_grid::starts_outside(std::size_t id, const std::vector<period>& taken) const {
  std::vector<entente::interval> ticks;
  for (const auto [from, to] : taken) {
    const auto low = quotient_of(from - (plan_.meetings[id].minutes * minute) - plan_.origin, tick_) + 1;
    const auto high = quotient_of(to - 1 - plan_.origin, tick_);
    if (low <= high) ticks.push_back({low, high});
  }
  return starts_with_all_in(id, entente::range(0, horizon_).without(domain::of_intervals(std::move(ticks))));
}

domain time_grid::starts_with_all_in(std::size_t id, const domain& ticks) const {
  if (instances_[id].empty()) return starts_[id].intersected(ticks);
  std::vector<integer> fitting;
  for (const auto& [start, all] : instances_[id])
    if (std::ranges::all_of(all, [&](integer each) { return ticks.contains(each); }))
      fitting.push_back(start);
  return starts_[id].intersected(domain::of(fitting));
}

}  // namespace meetings
