#include "mac/compile/resources.hpp"

#include "mac/propagators/parameters.hpp"
#include "mac/propagators/view_bounds.hpp"

namespace entente::search::mac {
namespace {

constexpr view one_unit{0, 1};

/// At most 0 where the first task ends by the start of the second.
form overrun_of(const task& first, const task& second) {
  auto excess = form{first.start} + first.length - second.start;
  excess.merge();
  return excess;
}

}  // namespace

bool resources::exclude_each_other(const form& one, const form& other) const {
  auto both = one + other;
  both.merge();
  return build_.bounds(both).low > 0;
}

void resources::require_either(const form& one, const form& other) {
  std::array key{std::pair{one.terms, one.constant}, std::pair{other.terms, other.constant}};
  std::ranges::sort(key);
  if (!ordered_.insert(std::move(key)).second) return;
  const auto is_other = build_.new_condition();
  build_.require_at_most(one, build_.negation(is_other));
  build_.require_at_most(other, is_other);
}

bool resources::is_safe_to_add_up(const std::vector<task>& tasks, view limit) const {
  const auto& domains = build_.engine().domains;
  const auto magnitude = [&](view item) { return std::max(-least(domains, item), most(domains, item)); };
  integer horizon = 0, heights = magnitude(limit);
  for (const auto& [start, length, height] : tasks) {
    horizon = std::max(horizon, magnitude(start) + magnitude(length));
    heights = std::min(heights + magnitude(height), largest_integer);
  }
  return saturated_product(horizon, heights) <= largest_integer / 4;
}

bool resources::can_have_holes(const std::vector<task>& tasks) const {
  return std::ranges::any_of(tasks, [&](const task& own) { return build_.is_bitset_var(own.start); });
}

bool resources::suits_machine(const std::vector<task>& tasks) const {
  return tasks.size() > parameters::most_ordered_tasks && is_safe_to_add_up(tasks, one_unit) &&
         std::ranges::all_of(tasks, [&](const task& own) { return build_.bounds(own.length).low >= 0; });
}

void resources::require_machine(const std::vector<task>& tasks) {
  add_timetable(build_.engine(), tasks, one_unit);
  if (std::ranges::any_of(tasks, [&](const task& own) { return build_.bounds(own.length).low == 0; }))
    add_detectable_precedences(build_.engine(), tasks);
  strengthen_machine(tasks);
}

void resources::strengthen_machine(const std::vector<task>& tasks) {
  if (tasks.size() < 3 || !is_safe_to_add_up(tasks, one_unit)) return;
  add_edge_finding(build_.engine(), tasks);
  auto& starts = machines_.emplace_back();
  for (const auto& own : tasks)
    if (own.height.x == 0 && build_.bounds(own.length).low > 0) starts.push_back(own.start.x);
  if (starts.size() == tasks.size() && can_have_holes(tasks)) add_free_time(build_.engine(), tasks, one_unit);
}

// Their heights are shifted, so that a task takes part once it is known to be tall.
std::vector<task> resources::too_tall_to_share(const std::vector<task>& tasks, view limit) const {
  const auto room = build_.bounds(limit).high, half = room / 2;
  std::vector<task> tall;
  auto lowest = room;
  for (const auto& [start, length, height] : tasks) {
    const auto [low, high] = build_.bounds(height);
    if (high <= half) continue;
    tall.push_back({start, length, low > half ? one_unit : view{height.x, height.offset - half}});
    lowest = std::min(lowest, std::max(low, half + 1));
  }
  // One more may fit beside none of those.
  const task* longest = nullptr;
  for (const auto& own : tasks) {
    const auto [low, high] = build_.bounds(own.height);
    if (high > half || low + lowest <= room) continue;
    if (longest == nullptr || build_.bounds(own.length).low > build_.bounds(longest->length).low)
      longest = &own;
  }
  if (longest != nullptr) tall.push_back({longest->start, longest->length});
  return tall;
}

void resources::order_pairs(const std::vector<task>& tasks) {
  lits takes_room;
  for (const auto& own : tasks)
    takes_room.push_back(
        build_.all_hold({build_.is_at_most(1 - form{own.height}), build_.is_at_most(1 - form{own.length})}));
  const auto& domains = build_.engine().domains;
  for (std::size_t j = 0; j < tasks.size(); ++j) {
    for (std::size_t i = 0; i < j; ++i) {
      const auto one = overrun_of(tasks[i], tasks[j]), other = overrun_of(tasks[j], tasks[i]);
      if (domains.holds(takes_room[i]) && domains.holds(takes_room[j])) {
        require_either(one, other);
      } else {
        build_.forbid({takes_room[i], takes_room[j], build_.negation(build_.is_at_most(one)),
                       build_.negation(build_.is_at_most(other))});
      }
    }
  }
}

void resources::require_cumulative(std::vector<task> tasks, view limit) {
  std::erase_if(tasks, [&](const task& own) {
    return build_.bounds(own.length).high <= 0 || build_.bounds(own.height).high <= 0;
  });
  for (const auto& own : tasks)
    build_.require_at_most(form{own.height} - limit, build_.is_at_most(1 - form{own.length}));
  const auto tall = too_tall_to_share(tasks, limit);
  keep_within(tasks, limit, tall.size() < tasks.size() || limit.x != 0);
  if (!is_safe_to_add_up(tasks, limit)) return;
  strengthen_machine(tall);
  if (tall.size() <= parameters::most_ordered_tasks && !can_have_holes(tall) && tall.size() == tasks.size())
    order_pairs(tall);
}

void resources::keep_within(const std::vector<task>& tasks, view limit, bool weighs_energy) {
  if (!is_safe_to_add_up(tasks, limit)) return add_timetable(build_.engine(), tasks, limit);
  if (weighs_energy && tasks.size() <= parameters::most_energetic_tasks) {
    add_cumulative(build_.engine(), tasks, limit);
  } else {
    add_timetable(build_.engine(), tasks, limit);
  }
  if (can_have_holes(tasks)) add_free_time(build_.engine(), tasks, limit);
}

}  // namespace entente::search::mac
