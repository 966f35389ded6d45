#include "mac/compile/task_graph.hpp"

#include "mac/compile/cliques.hpp"
#include "mac/propagators/parameters.hpp"
#include "mac/propagators/view_bounds.hpp"

namespace entente::search::mac {
namespace {

/// A constant, or one variable plus a constant.
std::optional<view> plain_view(const form& sum) {
  if (sum.terms.empty()) return view{0, sum.constant};
  if (sum.terms.size() > 1 || sum.terms[0].weight != 1) return {};
  return view{sum.terms[0].x, sum.constant};
}

}  // namespace

std::optional<task_graph::separation> task_graph::separation_in(const form& one, const form& other) {
  std::vector<weighted> opposed;
  for (const auto part : one.terms)
    if (part.x != 0 && std::ranges::count(other.terms, weighted{-part.weight, part.x}) > 0)
      opposed.push_back(part);
  if (opposed.size() != 2 || opposed[0].weight != -opposed[1].weight) return {};
  if (opposed[0].weight < 0) std::swap(opposed[0], opposed[1]);
  const auto scale = opposed[0].weight;
  const auto lead = form{view{opposed[0].x}} - view{opposed[1].x};
  separation apart{{opposed[0].x, opposed[1].x}, {form{one}.add(lead, -scale), form{other}.add(lead, scale)}};
  for (auto& gap : apart.gaps) {
    gap.merge();
    if (scale > 1 && !gap.terms.empty()) return {};
    gap.constant = -floor_divide(-gap.constant, scale);
  }
  return apart;
}

void task_graph::note(const disjunction& choice) {
  if (choice.excesses.size() == 4) return note_boxes(choice);
  if (choice.excesses.size() != 2 || !choice.zeros.empty()) return;
  if (const auto apart = separation_in(choice.excesses[0], choice.excesses[1])) note_tasks(*apart);
}

void task_graph::note_tasks(const separation& apart) {
  const auto [x, y] = apart.starts;
  const auto forth = build_.bounds(apart.gaps[0]).low, back = build_.bounds(apart.gaps[1]).low;
  if (forth + back <= (gaps_.contains({x, y}) ? gap(x, y) + gap(y, x) : 1)) return;
  gaps_[{x, y}] = forth;
  gaps_[{y, x}] = back;
}

// Each axis is taken to name the same box first. If it does not, the boxes are others, and as true.
void task_graph::note_boxes(const disjunction& choice) {
  const auto& ways = choice.excesses;
  const bool axes_alternate = !separation_in(ways[0], ways[1]);
  std::array<box, 2> shapes;
  std::vector<view> sizes;
  for (std::size_t axis = 0; axis < 2; ++axis) {
    const auto apart = axes_alternate ? separation_in(ways[axis], ways[axis + 2])
                                      : separation_in(ways[2 * axis], ways[(2 * axis) + 1]);
    for (std::size_t which = 0; which < 2; ++which) {
      const auto size = apart ? plain_view(apart->gaps[which]) : std::nullopt;
      if (!apart || !size || build_.bounds(*size).low < 0) return;
      shapes[which][axis] = {{apart->starts[which]}, sizes.emplace_back(*size)};
    }
  }
  // A box of size 0 may lie anywhere.
  for (const auto& zero : choice.zeros) {
    const auto size = plain_view(zero);
    const auto is_same = [&](view other) {
      return size && size->x == other.x && size->offset == other.offset;
    };
    if (std::ranges::none_of(sizes, is_same)) return;
  }
  const auto first = number_of(shapes[0]), second = number_of(shapes[1]);
  box_pairs_.emplace_back(first, second);
}

var task_graph::number_of(const box& shape) {
  const auto key = [](view item) { return std::pair{item.x, item.offset}; };
  const auto [entry, fresh] = box_numbers_.try_emplace(
      {key(shape[0].start), key(shape[0].length), key(shape[1].start), key(shape[1].length)}, boxes_.size());
  if (fresh) boxes_.push_back(shape);
  return entry->second;
}

integer task_graph::gap(var first, var second) const { return gaps_.at({first, second}); }

/// The longest tasks that start at these offsets from their variables, and that the gaps keep apart.
std::vector<task> task_graph::tasks_at(const std::vector<var>& clique,
                                       const std::vector<integer>& offsets) const {
  std::vector<task> tasks;
  for (std::size_t i = 0; i < clique.size(); ++i) {
    auto end = saturation;
    for (std::size_t j = 0; j < clique.size(); ++j)
      if (j != i) end = std::min(end, gap(clique[i], clique[j]) + offsets[j]);
    if (end > offsets[i]) tasks.push_back({{clique[i], offsets[i]}, {0, end - offsets[i]}});
  }
  return tasks;
}

// A variable may be a task's start, or any other of its times. Then the gaps from one task tell which.
std::vector<task> task_graph::tasks_of(const std::vector<var>& clique) const {
  std::vector<integer> offsets(clique.size());
  auto from_starts = tasks_at(clique, offsets);
  for (std::size_t i = 1; i < clique.size(); ++i) offsets[i] = -gap(clique[0], clique[i]);
  offsets[0] = offsets[2] + gap(clique[1], clique[2]) - gap(clique[1], clique[0]);
  auto shifted = tasks_at(clique, offsets);
  return work_of(shifted) > work_of(from_starts) ? shifted : from_starts;
}

integer task_graph::work_of(const std::vector<task>& tasks) const {
  integer work = 0;
  for (const auto& own : tasks) work += build_.bounds(own.length).low;
  return work;
}

// An objective may shrink a wide horizon to any size.
bool task_graph::can_be_tight(const std::vector<task>& tasks) const {
  std::vector<interval> covered;
  for (const auto& own : tasks) {
    if (build_.engine().domains[own.start.x].words != 1) return true;
    const auto starts = build_.values(own.start);
    for (const auto [low, high] : starts.intervals()) covered.push_back({low, high + own.length.offset - 1});
  }
  return std::cmp_less_equal(domain::of_intervals(std::move(covered)).size(),
                             parameters::loosest_clique * work_of(tasks));
}

// Seen along one axis, the boxes are tasks on a resource as large as their range on the other.
void task_graph::strengthen_boxes(const std::vector<var>& clique, resources& posted) const {
  for (std::size_t axis = 0; axis < 2; ++axis) {
    std::vector<task> tasks;
    interval across{saturation, -saturation};
    for (const auto number : clique) {
      const auto &along = boxes_[number][axis], &other = boxes_[number][1 - axis];
      tasks.push_back({along.start, along.length, other.length});
      across = {std::min(across.low, build_.bounds(other.start).low),
                std::max(across.high, build_.bounds(form{other.start} + other.length).high)};
    }
    posted.keep_within(tasks, {0, across.high - across.low});
  }
}

void task_graph::strengthen(resources& posted) {
  std::vector<std::pair<var, var>> pairs;
  for (const auto& [starts, least_gap] : gaps_)
    if (starts.first < starts.second) pairs.push_back(starts);
  for (const auto& clique : covering_cliques(pairs, posted.machines(), parameters::least_clique_tasks))
    if (const auto tasks = tasks_of(clique); can_be_tight(tasks)) posted.strengthen_machine(tasks);
  for (const auto& clique : covering_cliques(box_pairs_, {}, parameters::least_clique_tasks))
    strengthen_boxes(clique, posted);
}

}  // namespace entente::search::mac
