#include "graph.hpp"

#include <algorithm>

namespace entente::partition {

void sort_distinct(std::vector<vertex>& items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

std::vector<const std::vector<variable_id>*> scopes_of(const integer_problem& lowered) {
  std::vector<const std::vector<variable_id>*> scopes;
  scopes.reserve(lowered.constraints.size() + lowered.costs.size());
  for (const auto& constraint : lowered.constraints) scopes.push_back(&constraint.scope);
  for (const auto& cost : lowered.costs) scopes.push_back(&cost.scope);
  return scopes;
}

graph graph_of(const integer_problem& lowered, const std::vector<vertex>& group_of, std::size_t groups,
               const interruption& stop) {
  constexpr std::size_t reach = 16;
  graph edges(groups);
  std::vector<vertex> members;
  for (const auto* scope : scopes_of(lowered)) {
    members.clear();
    for (const auto id : *scope) members.push_back(group_of[id]);
    sort_distinct(members);
    stop.after(scope->size());
    for (std::size_t i = 0; i < members.size(); ++i) {
      for (auto j = i + 1; j < std::min(members.size(), i + 1 + reach); ++j) {
        edges[members[i]].push_back(members[j]);
        edges[members[j]].push_back(members[i]);
      }
    }
  }
  for (auto& neighbours : edges) {
    sort_distinct(neighbours);
    stop.after(neighbours.size());
  }
  return edges;
}

graph induced(const graph& whole, const std::vector<vertex>& members, std::vector<vertex>& places) {
  for (vertex i = 0; i < members.size(); ++i) places[members[i]] = i;
  graph part(members.size());
  for (std::size_t i = 0; i < members.size(); ++i) {
    part[i].reserve(whole[members[i]].size());
    for (const auto other : whole[members[i]])
      if (const auto place = places[other]; place < members.size() && members[place] == other)
        part[i].push_back(place);
  }
  return part;
}

std::vector<std::vector<vertex>> components_of(const graph& whole) {
  std::vector<std::vector<vertex>> components;
  std::vector<bool> seen(whole.size());
  for (vertex start = 0; start < whole.size(); ++start) {
    if (seen[start]) continue;
    seen[start] = true;
    auto& members = components.emplace_back(1, start);
    for (std::size_t i = 0; i < members.size(); ++i) {
      for (const auto other : whole[members[i]]) {
        if (!seen[other]) members.push_back(other);
        seen[other] = true;
      }
    }
    std::sort(members.begin(), members.end());
  }
  return components;
}

}  // namespace entente::partition
