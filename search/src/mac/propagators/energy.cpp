// Time-table edge finding for cumulative (Vilím 2011; with reasons, Schutt, Feydy and Stuckey 2013). A window
// of time must have room for the energy, height times length, that the tasks spend in it wherever they start.
// One quadratic pass over the open tasks picks the windows. Only those are added up exactly.
#include "mac/propagators/pacing.hpp"
#include "mac/propagators/task_set.hpp"
#include "mac/propagators/view_bounds.hpp"

namespace entente::search::mac {
namespace {

class energy_windows final : public propagator {
public:
  energy_windows(const std::vector<task>& tasks, view limit) : tasks_{tasks}, limit_{limit} {}

  bool propagate(store& domains, reason /*self*/) override {
    tasks_.read(domains);
    if (!scan(domains)) return false;
    tasks_.mirror();
    return scan(domains);
  }

private:
  struct window {
    integer begin;
    integer end;

    [[nodiscard]] integer width() const { return end - begin; }
    [[nodiscard]] integer overlap_from(integer start, integer length) const {
      return std::max<integer>(std::min(end, start + length) - std::max(begin, start), 0);
    }
    [[nodiscard]] integer least_overlap(const task_bounds& own) const {
      if (!own.takes_room()) return 0;
      return std::min(overlap_from(own.earliest, own.length), overlap_from(own.latest, own.length));
    }
  };
  struct open_task {
    task_bounds bounds;
    integer compulsory_before;
  };

  [[nodiscard]] integer compulsory_before(integer time) const {
    integer energy = 0;
    for (const auto& own : compulsory_)
      energy += own.height * (std::clamp(time, own.latest, own.earliest_end()) - own.latest);
    return energy;
  }

  bool scan(store& domains) {
    const auto is_open = [](const task_bounds& own) { return own.takes_room() && own.earliest < own.latest; };
    compulsory_.clear();
    open_.clear();
    for (index id = 0; id < tasks_.size(); ++id)
      if (tasks_[id].has_compulsory_part()) compulsory_.push_back(tasks_[id]);
    for (const auto id : tasks_.by_earliest())
      if (is_open(tasks_[id])) open_.push_back({tasks_[id], compulsory_before(tasks_[id].earliest)});
    std::ranges::reverse(open_);
    auto last_end = -saturation;
    for (const auto id : tasks_.by_latest_end()) {
      const auto end = tasks_[id].latest_end();
      if (!is_open(tasks_[id]) || std::exchange(last_end, end) == end) continue;
      const auto begin = tight_begin(end, {least(domains, limit_), most(domains, limit_)});
      if (begin < end && !examine(domains, {begin, end})) return false;
    }
    return true;
  }

  /// The latest begin of a window that raises the limit or delays a task; failing that, its end.
  [[nodiscard]] integer tight_begin(integer end, interval limit) const {
    // The energy outside compulsory parts, and the most that one task would add by starting early.
    integer loose = 0, most_added = 0;
    const auto compulsory = compulsory_before(end);
    for (const auto& [own, before] : open_) {
      if (own.earliest >= end) continue;
      const auto loose_from = std::max(own.earliest_end(), own.latest);
      loose += own.height * std::max<integer>(std::min(end, own.latest_end()) - loose_from, 0);
      const auto added =
          std::min(own.earliest_end(), end) - own.earliest - std::max<integer>(end - own.latest, 0);
      most_added = std::max(most_added, own.height * added);
      const auto used = loose + compulsory - before, width = end - own.earliest;
      if (used > limit.low * width || used + most_added > limit.high * width) return own.earliest;
    }
    return end;
  }

  bool examine(store& domains, window span) {
    integer used = 0;
    for (index id = 0; id < tasks_.size(); ++id) used += tasks_[id].height * span.least_overlap(tasks_[id]);
    const auto limit = most(domains, limit_);
    if (used > least(domains, limit_) * span.width()) {
      const auto needed = std::min((used + span.width() - 1) / span.width(), limit + 1);
      say_energy(domains, span, none, used - ((needed - 1) * span.width()) - 1);
      if (!raise(domains, limit_, 1, needed, domains.because(reason_lits_))) return false;
    }
    for (index id = 0; id < tasks_.size(); ++id) {
      const auto& own = tasks_[id];
      if (!own.takes_room()) continue;
      const auto room = (limit * span.width()) - used + (own.height * span.least_overlap(own));
      if (own.height * span.overlap_from(own.earliest, own.length) <= room) continue;
      const auto too_long = (room / own.height) + 1, start = span.end - too_long + 1;
      if (!tasks_.can_start_before(domains, id, start)) continue;
      say_energy(domains, span, id, (too_long * own.height) - room - 1);
      say_least(domains, limit_, -1, -limit, reason_lits_);
      tasks_.say_size(domains, id, reason_lits_);
      tasks_.say_starts_from(domains, id, span.begin + too_long - own.length, reason_lits_);
      if (!tasks_.delay(domains, id, start, domains.because(reason_lits_))) return false;
    }
    return true;
  }

  /// Begins a reason with the tasks' energy in the window, less as much as `spare`.
  void say_energy(const store& domains, window span, index except, integer spare) {
    reason_lits_.clear();
    for (index id = 0; id < tasks_.size(); ++id) {
      const auto& own = tasks_[id];
      const auto overlap = span.least_overlap(own);
      if (id == except || overlap == 0) continue;
      if (own.height * overlap <= spare) {
        spare -= own.height * overlap;
        continue;
      }
      tasks_.say_size(domains, id, reason_lits_);
      tasks_.say_starts_from(domains, id, span.begin + overlap - own.length, reason_lits_);
      tasks_.say_starts_by(domains, id, span.end - overlap, reason_lits_);
    }
  }

  task_set tasks_;
  view limit_;
  std::vector<task_bounds> compulsory_;
  /// By their earliest starts, descending.
  std::vector<open_task> open_;
  lits reason_lits_;
};

}  // namespace

void add_cumulative(propagation_engine& engine, const std::vector<task>& tasks, view limit) {
  engine.add(in_turn(make_timetable(tasks, limit),
                     backing_off(std::make_unique<energy_windows>(tasks, limit), tasks.size())),
             scope_of(tasks, limit));
}

}  // namespace entente::search::mac
