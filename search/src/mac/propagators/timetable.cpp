// Time-tabling for cumulative: the compulsory parts, which tasks occupy wherever they start, push the other
// tasks aside. It is weak but cheap, and with pointwise reasons (Schutt, Feydy, Stuckey and Wallace 2011)
// learning makes up for much of what it misses. Its cost does not depend on the horizon.
#include "mac/propagators/parameters.hpp"
#include "mac/propagators/task_set.hpp"
#include "mac/propagators/view_bounds.hpp"

#include <entente/detail/model/failure.hpp>

namespace entente::search::mac {
namespace {

class timetable final : public propagator {
public:
  timetable(const std::vector<task>& tasks, view limit) : tasks_{tasks}, limit_{limit} {
    for (index id = 0; id < tasks.size(); ++id)
      if (tasks[id].length.x != 0 || tasks[id].height.x != 0) elastic_.push_back(id);
  }

  bool propagate(store& domains, reason self) override {
    tasks_.read(domains);
    build_profile(none);
    if (profile_.empty()) return true;
    const auto peak = std::ranges::max(profile_, {}, &stretch::load);
    if (!raise_limit(domains, peak)) return false;
    for (const auto id : elastic_)
      if (!lower_height(domains, id) || !shorten(domains, id)) return false;
    if (!push_all(domains, self, peak.load)) return false;
    tasks_.mirror();
    std::ranges::reverse(profile_);
    for (auto& part : profile_) part = {-part.end, -part.begin, part.load};
    return push_all(domains, self, peak.load);
  }

  // Each start that is gone would have run into one of a chain of full times.
  void explain(const store& domains, index detail, lit gone, lits& out) override {
    const auto [id, starts] = tasks_.recall(domains, detail, gone);
    const auto own = tasks_[id];
    const auto limit = most(domains, limit_);
    build_profile(id);
    tasks_.say_size(domains, id, out);
    begin_sweep();
    auto next = profile_.begin();
    for (auto from = starts.low; from <= starts.high;) {
      stretch full{from, from, 0};
      for (; next != profile_.end() && next->begin < from + own.length && full.end <= starts.high; ++next)
        if (next->end > from && next->load + own.height > limit) full = *next;
      if (full.end == from) fail_internally("a task was delayed without a reason");
      const auto last = std::clamp(starts.high, full.begin, full.end - 1);
      const interval times{std::min(last, from + own.length - 1), last};
      if (from == starts.low && gone.kind == slot_kind::bound)
        tasks_.say_starts_from(domains, id, times.low + 1 - own.length, out);
      say_limit(domains, limit + say_load(domains, times, id, full.load + own.height - limit - 1, out), out);
      from = last + 1;
    }
  }

private:
  /// The same compulsory parts cover all of it.
  struct stretch {
    integer begin;
    integer end;
    integer load;
  };

  void build_profile(index except) {
    const auto counts = [&](index id) { return id != except && tasks_[id].has_compulsory_part(); };
    rising_.clear();
    profile_.clear();
    std::ranges::copy_if(tasks_.by_latest(), std::back_inserter(rising_), counts);
    integer time = 0, load = 0;
    const auto step = [&](integer next, integer rise) {
      if (load > 0 && time < next) profile_.push_back({time, next, load});
      time = next;
      load += rise;
    };
    auto rises = rising_.begin();
    for (const auto id : tasks_.by_earliest_end()) {
      if (!counts(id)) continue;
      for (; rises != rising_.end() && tasks_[*rises].latest < tasks_[id].earliest_end(); ++rises)
        step(tasks_[*rises].latest, tasks_[*rises].height);
      step(tasks_[id].earliest_end(), -tasks_[id].height);
    }
  }

  [[nodiscard]] std::span<const stretch> ending_after(integer time) const {
    return {std::ranges::upper_bound(profile_, time, {}, &stretch::end), profile_.end()};
  }

  void begin_sweep() {
    running_.clear();
    swept_ = 0;
  }

  /// Names the tasks that cover the times, which lie in one stretch, and no earlier than the last since
  /// `begin_sweep`. It leaves out as much as `spare` of the load, and returns what is left of that.
  integer say_load(const store& domains, interval times, index except, integer spare, lits& out) {
    for (; swept_ < rising_.size() && tasks_[rising_[swept_]].latest <= times.low; ++swept_)
      if (rising_[swept_] != except) running_.push_back(rising_[swept_]);
    std::erase_if(running_, [&](index id) { return !tasks_[id].occupies(times.low); });
    for (const auto id : running_) {
      if (tasks_[id].height <= spare) {
        spare -= tasks_[id].height;
        continue;
      }
      tasks_.say_starts_by(domains, id, times.low, out);
      tasks_.say_starts_from(domains, id, times.high + 1 - tasks_[id].length, out);
      tasks_.say_size(domains, id, out);
    }
    return spare;
  }

  void say_limit(const store& domains, integer at_most, lits& out) const {
    if (limit_.x != 0) say_least(domains, limit_, -1, -at_most, out);
  }

  void begin_reason(const store& domains, integer time, index except, integer spare) {
    reason_lits_.clear();
    begin_sweep();
    say_load(domains, {time, time}, except, spare, reason_lits_);
  }

  bool raise_limit(store& domains, stretch peak) {
    if (peak.load <= least(domains, limit_)) return true;
    const auto needed = std::min(peak.load, most(domains, limit_) + 1);
    begin_reason(domains, peak.begin + ((peak.end - 1 - peak.begin) / 2), none, peak.load - needed);
    return raise(domains, limit_, 1, needed, domains.because(reason_lits_));
  }

  bool lower_height(store& domains, index id) {
    const auto& own = tasks_[id];
    const auto height = tasks_.variables_of(id).height;
    if (height.x == 0 || !own.occupies(own.latest)) return true;
    for (const auto& part : ending_after(own.latest)) {
      if (part.begin >= own.earliest_end()) break;
      const auto limit = most(domains, limit_), room = limit - part.load + std::max<integer>(own.height, 0);
      if (room >= most(domains, height) || room < 0) continue;
      const auto time = std::max(part.begin, own.latest);
      begin_reason(domains, time, id, 0);
      say_limit(domains, limit, reason_lits_);
      tasks_.say_starts_by(domains, id, time, reason_lits_);
      tasks_.say_starts_from(domains, id, time + 1 - own.length, reason_lits_);
      say_least(domains, tasks_.variables_of(id).length, 1, own.length, reason_lits_);
      if (!raise(domains, height, -1, -room, domains.because(reason_lits_))) return false;
    }
    return true;
  }

  bool shorten(store& domains, index id) {
    const auto& own = tasks_[id];
    const auto [start, length, height] = tasks_.variables_of(id);
    if (length.x == 0 || own.height <= 0) return true;
    const auto limit = most(domains, limit_), reach = own.earliest + most(domains, length);
    for (const auto& part : ending_after(own.latest)) {
      const auto time = std::max(part.begin, own.latest);
      if (time >= reach) break;
      if (own.occupies(time) || part.load + own.height <= limit) continue;
      begin_reason(domains, time, id, part.load + own.height - limit - 1);
      say_limit(domains, limit, reason_lits_);
      tasks_.say_starts_by(domains, id, time, reason_lits_);
      tasks_.say_starts_from(domains, id, own.earliest, reason_lits_);
      say_least(domains, height, 1, own.height, reason_lits_);
      return raise(domains, length, -1, own.earliest - time, domains.because(reason_lits_));
    }
    return true;
  }

  bool push_all(store& domains, reason self, integer peak) {
    const auto limit = most(domains, limit_);
    for (index id = 0; id < tasks_.size(); ++id) {
      const auto& own = tasks_[id];
      if (own.earliest == own.latest || !own.takes_room() || own.height + peak <= limit) continue;
      if (!push_aside(domains, tasks_.noted(self, id), id, limit - own.height)) return false;
    }
    return true;
  }

  bool push_aside(store& domains, reason why, index id, integer room) {
    const auto& own = tasks_[id];
    const bool is_stepwise = tasks_.size() <= parameters::most_stepwise_tasks;
    auto start = own.earliest;
    for (const auto& part : ending_after(start)) {
      if (part.begin >= start + own.length || start > own.latest) break;
      if (part.load <= room || own.occupies(part.begin)) continue;
      start = part.end;
      if (is_stepwise && !tasks_.delay(domains, id, start, why)) return false;
    }
    return start == own.earliest || tasks_.delay(domains, id, start, why);
  }

  task_set tasks_;
  view limit_;
  /// The tasks whose length or height is a variable.
  std::vector<index> elastic_;
  std::vector<stretch> profile_;
  /// The tasks in the profile, by the beginning of their compulsory parts.
  std::vector<index> rising_;
  std::vector<index> running_;
  std::size_t swept_ = 0;
  lits reason_lits_;
};

}  // namespace

std::unique_ptr<propagator> make_timetable(const std::vector<task>& tasks, view limit) {
  return std::make_unique<timetable>(tasks, limit);
}

void add_timetable(propagation_engine& engine, const std::vector<task>& tasks, view limit) {
  engine.add(make_timetable(tasks, limit), scope_of(tasks, limit));
}

}  // namespace entente::search::mac
