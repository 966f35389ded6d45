#include "mac/counting/component_stack.hpp"

namespace entente::search::mac {

component_stack::component_stack(const residual_graph& graph, std::vector<variable_id> order)
    : graph_{graph},
      ranks_(order.size()),
      labels_(order.size()),
      members_{std::move(order)},
      variable_visits_(members_.size()),
      constraint_visits_(graph.constraint_count()) {
  for (index rank = 0; rank < members_.size(); ++rank) ranks_[members_[rank]] = rank;
}

void component_stack::split_root() {
  std::vector<variable_id> open;
  std::ranges::copy_if(members_, std::back_inserter(open),
                       [&](variable_id id) { return graph_.is_open(id); });
  push_components({}, open);
}

void component_stack::split(const component& whole, residual_graph::effect& step) {
  const auto first_component = components_.size();
  push_components(whole, step.loosened);
  auto& fresh = step.narrowed;
  fresh.insert(fresh.end(), step.loosened.begin(), step.loosened.end());
  if (!std::ranges::is_sorted(fresh)) std::ranges::sort(fresh);
  fresh.erase(std::ranges::unique(fresh).begin(), fresh.end());
  to_hand_out_.clear();
  std::ranges::set_union(touched(whole), fresh, std::back_inserter(to_hand_out_));
  std::erase_if(to_hand_out_, [&](variable_id id) { return !graph_.is_open(id); });
  checks_ += fresh.size() + to_hand_out_.size();
  hand_out_touched(first_component);
}

void component_stack::hand_out_touched(std::size_t first_component) {
  if (components_.size() > first_component + 1)
    std::ranges::sort(to_hand_out_, {}, [&](variable_id id) { return std::pair{labels_[id], id}; });
  for (auto& part : std::span{components_}.subspan(first_component)) {
    const auto own =
        std::ranges::equal_range(to_hand_out_, part.label, {}, [&](variable_id id) { return labels_[id]; });
    part.first_touched = touched_.size();
    touched_.insert(touched_.end(), own.begin(), own.end());
    part.end_touched = touched_.size();
  }
}

void component_stack::push_components(const component& whole, std::span<const variable_id> seeds) {
  walk_from(seeds);
  // A component's label is its place on the stack plus one, unless it keeps that of the whole.
  auto last_label = static_cast<index>(components_.size());
  const auto first_member = members_.size();
  for (const auto id : reached_) {
    auto& walker = walks_[leader_of(variable_visits_[id].by)];
    if (walker.waiting > 0) continue;
    if (walker.label == 0) walker.label = ++last_label;
    labels_[id] = walker.label;
    members_.push_back(id);
  }
  std::ranges::sort(std::span{members_}.subspan(first_member), {},
                    [&](variable_id id) { return std::pair{labels_[id], ranks_[id]}; });
  for (auto at = first_member; at < members_.size(); ++at)
    if (at == first_member || labels_[members_[at]] != labels_[members_[at - 1]])
      components_.push_back({.label = labels_[members_[at]], .first_member = at});
  checks_ += reached_.size() + (4 * (members_.size() - first_member));
  if (unfinished_ == 0) return;
  auto at = whole.first_member;
  while (!has(whole, members_[at])) ++at;
  checks_ += at - whole.first_member;
  components_.push_back({.label = whole.label, .first_member = at});
}

void component_stack::walk_from(std::span<const variable_id> seeds) {
  ++stamp_;
  walks_.clear();
  reached_.clear();
  for (const auto id : seeds) {
    if (variable_visits_[id].stamp == stamp_) continue;
    const auto walker = static_cast<index>(walks_.size());
    variable_visits_[id] = {stamp_, walker};
    walks_.push_back({walker});
    reached_.push_back(id);
  }
  unfinished_ = walks_.size();
  for (std::size_t next = 0; unfinished_ > 1; ++next) look_around(reached_[next]);
}

void component_stack::look_around(variable_id from) {
  const auto walker = leader_of(variable_visits_[from].by);
  checks_ += graph_.constraints_on(from).size();
  for (const auto constraint : graph_.constraints_on(from)) {
    if (!graph_.is_live(constraint) || std::exchange(constraint_visits_[constraint], stamp_) == stamp_)
      continue;
    checks_ += graph_.scope(constraint).size();
    for (const auto id : graph_.scope(constraint)) {
      if (!graph_.is_open(id)) continue;
      if (variable_visits_[id].stamp != stamp_) {
        variable_visits_[id] = {stamp_, walker};
        reached_.push_back(id);
        ++walks_[walker].waiting;
      } else if (const auto other = leader_of(variable_visits_[id].by); other != walker) {
        walks_[other].joined_to = walker;
        walks_[walker].waiting += walks_[other].waiting;
        --unfinished_;
      }
    }
  }
  --walks_[walker].waiting;
  if (walks_[walker].waiting == 0) --unfinished_;
}

index component_stack::leader_of(index walker) {
  while (walks_[walker].joined_to != walker)
    walker = walks_[walker].joined_to = walks_[walks_[walker].joined_to].joined_to;
  return walker;
}

void component_stack::undo_to(mark earlier, const component& whole) {
  for (; members_.size() > earlier.members; members_.pop_back()) labels_[members_.back()] = whole.label;
  components_.resize(earlier.components);
  touched_.resize(earlier.touched);
}

}  // namespace entente::search::mac
