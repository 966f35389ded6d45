// Overload checking in the time that is really there. Bounds take the nights of a week for working hours, and
// an afternoon of 90 minutes for an hour and a half of one-hour meetings. So time is counted in whole units
// of some length, within each span that the tasks can cover, and a task takes the whole units of its length.
#include "mac/propagators/pacing.hpp"
#include "mac/propagators/parameters.hpp"
#include "mac/propagators/theta_tree.hpp"
#include "mac/propagators/view_bounds.hpp"

#include <ranges>

namespace entente::search::mac {
namespace {

class free_time final : public propagator {
public:
  free_time(const std::vector<task>& tasks, view limit) : tasks_{tasks}, limit_{limit} {}

  bool propagate(store& domains, reason /*self*/) override {
    tasks_.read(domains);
    if (is_roomy(domains)) return true;
    integer unit = 1;
    for (std::size_t tried = 0; tried < parameters::most_time_units && unit < saturation; ++tried) {
      if (!fits(domains, unit)) return false;
      auto next = saturation;
      for (index id = 0; id < tasks_.size(); ++id)
        if (tasks_[id].length > unit) next = std::min(next, tasks_[id].length);
      unit = next;
    }
    return true;
  }

private:
  struct span {
    integer begin;
    integer end;
    integer units_before = 0;
  };

  [[nodiscard]] integer energy_of(index id, integer unit) const {
    return tasks_[id].takes_room() ? tasks_[id].height * (tasks_[id].length / unit) : 0;
  }

  /// Even the task with the fewest starts has one for each unit of all the work.
  [[nodiscard]] bool is_roomy(const store& domains) const {
    integer energy = 0;
    auto fewest = static_cast<std::uint64_t>(saturation);
    for (index id = 0; id < tasks_.size(); ++id) {
      energy += energy_of(id, 1);
      fewest = std::min(fewest, domains.size(tasks_.variables_of(id).start.x));
    }
    return energy <= saturated_product(most(domains, limit_), static_cast<integer>(fewest));
  }

  void cover(integer begin, integer end) {
    if (!spans_.empty() && spans_.back().begin <= begin && begin <= spans_.back().end) {
      spans_.back().end = std::max(spans_.back().end, end);
    } else {
      spans_.push_back({begin, end});
    }
  }

  void find_spans(const store& domains, integer unit) {
    spans_.clear();
    for (index id = 0; id < tasks_.size(); ++id) {
      const auto start = tasks_.variables_of(id).start;
      if (energy_of(id, unit) == 0) continue;
      if (domains.is_bounds_var(start.x)) cover(tasks_[id].earliest, tasks_[id].latest_end());
      domains.for_each_place(start.x, [&](index place) {
        const auto time = domains.value_at(start.x, place) + start.offset;
        cover(time, time + tasks_[id].length);
      });
    }
    auto parts = std::exchange(spans_, {});
    std::ranges::sort(parts, {}, &span::begin);
    for (const auto& part : parts) cover(part.begin, part.end);
    for (integer units = 0; auto& part : spans_)
      part.units_before = std::exchange(units, units + ((part.end - part.begin) / unit));
  }

  /// The time is in a span, or at its end.
  [[nodiscard]] integer units_before(integer time, integer unit) const {
    const auto& part = *std::prev(std::ranges::upper_bound(spans_, time, {}, &span::begin));
    return part.units_before + ((time - part.begin) / unit);
  }

  bool fits(store& domains, integer unit) {
    find_spans(domains, unit);
    const auto limit = most(domains, limit_);
    tree_.arrange(tasks_.by_earliest());
    for (const auto id : tasks_.by_latest_end()) {
      if (energy_of(id, unit) == 0) continue;
      tree_.set(id, theta_node::of(limit * units_before(tasks_[id].earliest, unit), energy_of(id, unit)));
      const auto room = limit * units_before(tasks_[id].latest_end(), unit);
      if (tree_.root().end > room) return fail_beyond(domains, room);
    }
    return true;
  }

  bool fail_beyond(store& domains, integer room) {
    lits reason_lits;
    say_least(domains, limit_, -1, -most(domains, limit_), reason_lits);
    theta_node total;
    for (const auto id : std::views::reverse(tasks_.by_earliest())) {
      if (tree_.leaf(id).work == 0 || total.end > room) continue;
      total = tree_.leaf(id) + total;
      tasks_.say_size(domains, id, reason_lits);
      domains.say_domain(tasks_.variables_of(id).start.x, reason_lits);
    }
    return domains.fail(reason_lits);
  }

  task_set tasks_;
  view limit_;
  std::vector<span> spans_;
  theta_tree<theta_node> tree_;
};

}  // namespace

void add_free_time(propagation_engine& engine, const std::vector<task>& tasks, view limit) {
  engine.add(
      backing_off(std::make_unique<free_time>(tasks, limit), tasks.size() * parameters::most_time_units),
      scope_of(tasks, limit));
}

}  // namespace entente::search::mac
