#include "mac/propagators/task_set.hpp"

#include "mac/propagators/view_bounds.hpp"

#include <numeric>

namespace entente::search::mac {
namespace {

integer least_size(const store& domains, view item) {
  return item.x == 0 ? item.offset : least(domains, item);
}

}  // namespace

void task_set::read(const store& domains) {
  is_mirrored_ = false;
  for (index id = 0; id < size(); ++id) {
    const auto& [start, length, height] = tasks_[id];
    bounds_[id] = {least(domains, start), most(domains, start), least_size(domains, length),
                   least_size(domains, height)};
  }
}

void task_set::mirror() {
  is_mirrored_ = !is_mirrored_;
  for (auto& own : bounds_) own = {-own.latest_end(), -own.earliest_end(), own.length, own.height};
}

// By insertion, unless too much has moved.
template <class Key>
const std::vector<index>& task_set::sorted(std::size_t which, Key key) {
  auto& order = orders_[(2 * which) + (is_mirrored_ ? 1 : 0)];
  if (order.size() != size()) {
    order.resize(size());
    std::iota(order.begin(), order.end(), 0);
  }
  const auto key_of = [&](index id) { return key(bounds_[id]); };
  const auto most_moves = order.size() * std::bit_width(order.size());
  for (std::size_t next = 1, moves = 0; next < order.size(); ++next) {
    const auto id = order[next];
    const auto own = key_of(id);
    auto at = next;
    for (; at > 0 && key_of(order[at - 1]) > own; --at) order[at] = order[at - 1];
    order[at] = id;
    moves += next - at;
    if (moves <= most_moves) continue;
    std::ranges::sort(order, {}, key_of);
    break;
  }
  return order;
}

const std::vector<index>& task_set::by_earliest() {
  return sorted(0, [](const task_bounds& own) { return own.earliest; });
}

const std::vector<index>& task_set::by_latest() {
  return sorted(1, [](const task_bounds& own) { return own.latest; });
}

const std::vector<index>& task_set::by_earliest_end() {
  return sorted(2, [](const task_bounds& own) { return own.earliest_end(); });
}

const std::vector<index>& task_set::by_latest_end() {
  return sorted(3, [](const task_bounds& own) { return own.latest_end(); });
}

void task_set::say_size(const store& domains, index id, lits& out) const {
  if (tasks_[id].length.x != 0) say_least(domains, tasks_[id].length, 1, bounds_[id].length, out);
  if (tasks_[id].height.x != 0) say_least(domains, tasks_[id].height, 1, bounds_[id].height, out);
}

void task_set::say_starts_from(const store& domains, index id, integer time, lits& out) const {
  say_least(domains, tasks_[id].start, is_mirrored_ ? -1 : 1, is_mirrored_ ? time + bounds_[id].length : time,
            out);
}

void task_set::say_starts_by(const store& domains, index id, integer time, lits& out) const {
  say_least(domains, tasks_[id].start, is_mirrored_ ? 1 : -1,
            is_mirrored_ ? -time - bounds_[id].length : -time, out);
}

bool task_set::delay(store& domains, index id, integer time, reason why) const {
  return raise(domains, tasks_[id].start, is_mirrored_ ? -1 : 1,
               is_mirrored_ ? time + bounds_[id].length : time, why);
}

bool task_set::can_start_before(const store& domains, index id, integer time) const {
  const auto start = tasks_[id].start;
  return (is_mirrored_ ? -most(domains, start) - bounds_[id].length : least(domains, start)) < time;
}

task_set::past_delay task_set::recall(const store& domains, index detail, lit gone) {
  read(domains);
  if (detail % 2 == 1) mirror();
  const auto id = detail / 2;
  const auto [x, offset] = tasks_[id].start;
  const auto turned = [&](integer number) {
    return is_mirrored_ ? -number - offset - bounds_[id].length : number + offset;
  };
  if (gone.kind == slot_kind::bound) {
    const auto bound = static_cast<integer>(gone.data);
    return {id, {bounds_[id].earliest, turned(is_mirrored_ ? -bound : bound) - 1}};
  }
  const auto first = (gone.slot - domains[x].slot) * word_bits;
  const auto one = turned(domains.value_at(x, first + std::countr_zero(gone.data))),
             other = turned(domains.value_at(x, first + 63 - std::countl_zero(gone.data)));
  return {id, {std::min(one, other), std::max(one, other)}};
}

std::vector<view> scope_of(const std::vector<task>& tasks, view limit) {
  std::vector scope{limit};
  for (const auto& [start, length, height] : tasks)
    for (const auto item : {start, length, height})
      if (item.x != 0) scope.push_back(item);
  return scope;
}

}  // namespace entente::search::mac
