#include "party_tree.hpp"

#include "protocols/recipient.hpp"

#include <cmath>

namespace entente::actors::parties {
namespace {

/// Parties by their priority, the most linked first. So is each list.
using party_graph = std::vector<std::vector<agent_id>>;

struct depth_first_visit {
  depth_first_visit(const party_graph& graph, agent_id root)
      : parents(graph.size(), caller), depths(graph.size()) {
    std::vector<bool> is_seen(graph.size());
    for (std::vector pending{std::pair{root, caller}}; !pending.empty();) {
      const auto [party, parent] = pending.back();
      pending.pop_back();
      if (is_seen[party]) continue;
      is_seen[party] = true;
      order.push_back(party);
      parents[party] = parent;
      depths[party] = parent == caller ? 0 : depths[parent] + 1;
      for (auto next = graph[party].rbegin(); next != graph[party].rend(); ++next)
        pending.emplace_back(*next, party);
    }
  }

  [[nodiscard]] std::size_t height() const { return std::ranges::max(depths); }

  /// Halfway down its longest branch.
  [[nodiscard]] agent_id middle() const {
    auto party = static_cast<agent_id>(std::ranges::max_element(depths) - depths.begin());
    for (auto steps = (height() + 1) / 2; steps > 0; --steps) party = parents[party];
    return party;
  }

  /// As if each party had one variable of four values. Powers of two are the same on every machine.
  [[nodiscard]] double cells(const party_graph& graph) const {
    std::vector<std::set<agent_id>> separators(graph.size());
    double sum = 0;
    for (auto party = order.rbegin(); party != order.rend(); ++party) {
      auto& own = separators[*party];
      own.insert(graph[*party].begin(), graph[*party].end());
      std::erase_if(own, [&](agent_id other) { return depths[other] >= depths[*party]; });
      sum += std::ldexp(1, 2 * static_cast<int>(std::min<std::size_t>(own.size(), 200)));
      if (parents[*party] != caller) separators[parents[*party]].merge(own);
    }
    return sum;
  }

  std::vector<agent_id> order, parents;
  std::vector<std::size_t> depths;
};

// Each level costs a round trip in every pass. But the most linked parties fail least at the top, so a small
// gain is not worth losing that.
depth_first_visit low_visit(const party_graph& graph) {
  const depth_first_visit usual{graph, 0};
  auto lowest = usual, tried = usual;
  for (std::size_t round = 0; round < parameters::roots_tried; ++round)
    if (tried = {graph, round % 2 == 0 ? tried.middle() : tried.order.back()};
        tried.height() < lowest.height())
      lowest = tried;
  return 4 * lowest.height() <= 3 * usual.height() ? lowest : usual;
}

depth_first_visit narrow_visit(const party_graph& graph) {
  depth_first_visit best{graph, 0};
  auto least = best.cells(graph);
  for (agent_id root = 1; root < std::min(graph.size(), parameters::roots_tried); ++root) {
    depth_first_visit tried{graph, root};
    const auto cells = tried.cells(graph);
    if (cells >= least) continue;
    least = cells;
    best = std::move(tried);
  }
  return best;
}

}  // namespace

party_tree::party_tree(const std::map<wire::party_key, wire::party_record>& records, aim wanted) {
  std::vector<const wire::party_record*> ranked;
  ranked.reserve(records.size());
  for (const auto& [key, record] : records) ranked.push_back(&record);
  std::ranges::stable_sort(ranked, std::greater{},
                           [](const auto* record) { return record->peers.size() + record->urgency; });
  const auto number_in = [&](const std::vector<const wire::party_record*>& order) {
    for (agent_id number = 0; number < order.size(); ++number) numbers_[order[number]->key] = number;
    peers_.assign(order.size(), {});
    for (agent_id number = 0; number < order.size(); ++number) {
      for (const auto key : order[number]->peers) peers_[number].push_back(numbers_.at(key));
      std::ranges::sort(peers_[number]);
    }
  };
  number_in(ranked);
  require(depth_first_visit{peers_, 0}.order.size() == ranked.size(),
          "the parties' records are not connected");
  const bool has_stalled =
      std::ranges::any_of(ranked, [](const auto* record) { return record->urgency != 0; });
  const auto visit = wanted == aim::narrow ? narrow_visit(peers_)
                     : has_stalled         ? depth_first_visit{peers_, 0}
                                           : low_visit(peers_);
  std::vector<const wire::party_record*> visited;
  visited.reserve(ranked.size());
  for (const auto party : visit.order) visited.push_back(ranked[party]);
  number_in(visited);
  for (const auto party : visit.order)
    parents_.push_back(visit.parents[party] == caller ? caller
                                                      : numbers_.at(ranked[visit.parents[party]]->key));
  ends_.resize(size());
  for (auto party = size(); party-- > 0;) {
    ends_[party] = std::max(ends_[party], party + 1);
    if (party > 0) ends_[parents_[party]] = std::max(ends_[parents_[party]], ends_[party]);
  }
}

std::vector<agent_id> party_tree::children_of(agent_id party) const {
  std::vector<agent_id> children;
  for (auto child = party + 1; child < ends_[party]; child = ends_[child]) children.push_back(child);
  return children;
}

std::vector<agent_id> party_tree::ancestors_of(agent_id party) const {
  std::vector<agent_id> ancestors;
  while ((party = parents_[party]) != caller) ancestors.push_back(party);
  std::ranges::reverse(ancestors);
  return ancestors;
}

std::vector<agent_id> party_tree::shortest_ways_up() const {
  std::vector<agent_id> nearer(size(), caller), reached{0};
  for (std::size_t next = 0; next < reached.size(); ++next) {
    for (const auto peer : peers_[reached[next]]) {
      if (peer == 0 || nearer[peer] != caller) continue;
      nearer[peer] = reached[next];
      reached.push_back(peer);
    }
  }
  return nearer;
}

agent_id party_tree::next_hop(agent_id from, agent_id to) const {
  if (std::ranges::binary_search(peers_[from], to)) return to;
  if (!is_in_subtree(to, from)) return parents_[from];
  auto child = from + 1;
  while (ends_[child] <= to) child = ends_[child];
  return child;
}

bool party_tree::is_on_route(agent_id from, agent_id to, agent_id last, agent_id here) const {
  if (from >= size() || to >= size()) return false;
  while (from != to && from != last) from = next_hop(from, to);
  return from != to && next_hop(from, to) == here;
}

}  // namespace entente::actors::parties
