// Time-tabling: the parts that tasks must occupy wherever they start push the other tasks aside.
#include "propagators.hpp"
#include "view_bounds.hpp"

namespace entente::search::mac {
namespace {

class timetable final : public propagator {
public:
  timetable(std::vector<view> starts, std::vector<view> lengths, std::vector<view> heights, view limit)
      : starts_{std::move(starts)},
        lengths_{std::move(lengths)},
        heights_{std::move(heights)},
        limit_{limit} {}

  bool propagate(store& domains, reason /*self*/) override {
    build_profile(domains);
    for (const auto& part : profile_) {
      if (part.load <= least(domains, limit_)) continue;
      const auto time = part.begin + ((part.end - 1 - part.begin) / 2);
      grounds_.clear();
      say_load(domains, {time, time}, none);
      return raise(domains, limit_, 1, part.load, domains.because(grounds_));
    }
    for (index i = 0; i < tasks_.size(); ++i)
      if (tasks_[i].length > 0 && tasks_[i].height > 0 && !push_aside(domains, i)) return false;
    return true;
  }

private:
  struct task {
    integer latest_start;
    integer earliest_end;
    integer length;
    integer height;

    [[nodiscard]] bool occupies(integer time) const {
      return height > 0 && latest_start <= time && time < earliest_end;
    }
  };
  struct stretch {
    integer begin;
    integer end;
    integer load;
  };

  void build_profile(const store& domains) {
    tasks_.clear();
    events_.clear();
    profile_.clear();
    for (std::size_t i = 0; i < starts_.size(); ++i) {
      auto& next = tasks_.emplace_back(task{0, 0, 0, least(domains, heights_[i])});
      if (next.height <= 0) continue;
      const auto length = least(domains, lengths_[i]);
      next = {most(domains, starts_[i]), least(domains, starts_[i]) + length, length, next.height};
      if (!next.occupies(next.latest_start)) continue;
      events_.emplace_back(next.latest_start, next.height);
      events_.emplace_back(next.earliest_end, -next.height);
    }
    std::sort(events_.begin(), events_.end());
    integer load = 0;
    for (std::size_t i = 0; i + 1 < events_.size(); ++i) {
      load += events_[i].second;
      if (load > 0 && events_[i].first < events_[i + 1].first)
        profile_.push_back({events_[i].first, events_[i + 1].first, load});
    }
  }

  void say_size(const store& domains, index i) {
    say_least(domains, lengths_[i], 1, tasks_[i].length, grounds_);
    say_least(domains, heights_[i], 1, tasks_[i].height, grounds_);
  }

  /// The times lie in one stretch.
  void say_load(const store& domains, interval times, index except) {
    for (index i = 0; i < tasks_.size(); ++i) {
      if (i == except || !tasks_[i].occupies(times.low)) continue;
      say_least(domains, starts_[i], -1, -times.low, grounds_);
      say_least(domains, starts_[i], 1, times.high + 1 - tasks_[i].length, grounds_);
      say_size(domains, i);
    }
  }

  bool push_aside(store& domains, index i) {
    const auto own = tasks_[i];
    if (own.latest_start + own.length == own.earliest_end) return true;
    for (const auto& part : profile_) {
      if (own.occupies(part.begin) || part.load + own.height <= most(domains, limit_)) continue;
      for (const integer sign : {1, -1}) {
        const auto start = sign * least(domains, starts_[i], sign);
        if (start >= part.end || start + own.length <= part.begin) continue;
        const auto times = sign > 0 ? interval{std::min(part.end, start + own.length) - 1, part.end - 1}
                                    : interval{part.begin, std::max(part.begin, start)};
        grounds_.clear();
        say_load(domains, times, i);
        say_size(domains, i);
        say_least(domains, limit_, -1, 1 - part.load - own.height, grounds_);
        say_least(domains, starts_[i], sign, sign > 0 ? times.low + 1 - own.length : -times.high, grounds_);
        if (!raise(domains, starts_[i], sign, sign > 0 ? part.end : own.length - part.begin,
                   domains.because(grounds_)))
          return false;
      }
    }
    return true;
  }

  std::vector<view> starts_;
  std::vector<view> lengths_;
  std::vector<view> heights_;
  view limit_;
  std::vector<task> tasks_;
  std::vector<std::pair<integer, integer>> events_;
  std::vector<stretch> profile_;
  facts grounds_;
};

}  // namespace

void add_cumulative(network& net, std::vector<view> starts, std::vector<view> lengths,
                    std::vector<view> heights, view limit) {
  std::vector scope{limit};
  for (const auto* part : {&starts, &lengths, &heights})
    scope.insert(scope.end(), part->begin(), part->end());
  net.add(std::make_unique<timetable>(std::move(starts), std::move(lengths), std::move(heights), limit),
          scope);
}

}  // namespace entente::search::mac
