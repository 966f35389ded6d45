// Cliques, found greedily. Those of "not equal" become all-different constraints: pairs cannot see that ten
// variables do not fit into nine values, and learning needs exponentially many nogoods to prove it (Haken
// 1985).
#include "mac/compile/cliques.hpp"

#include "mac/compile/all_different.hpp"
#include "mac/parameters.hpp"
#include "mac/propagators/parameters.hpp"

#include <numeric>
#include <set>

namespace entente::search::mac {
namespace {

using graph = std::vector<std::vector<var>>;

class clique_finder {
public:
  explicit clique_finder(graph edges) : edges_{std::move(edges)}, marked_(edges_.size()) {}

  [[nodiscard]] const std::vector<var>& neighbours(var x) const { return edges_[x]; }
  [[nodiscard]] bool is_spent() const { return work_ > parameters::most_clique_work; }

  [[nodiscard]] std::vector<var> by_falling_degree() const {
    std::vector<var> order(edges_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{}, [&](var x) { return edges_[x].size(); });
    return order;
  }

  /// Greedy: after the neighbour that is given, it adds the candidate that leaves the most candidates.
  std::vector<var> around(var x, var neighbour = none) {
    std::vector<var> clique{x}, candidates = edges_[x], rest;
    const auto add = [&](var next) {
      clique.push_back(next);
      rest.clear();
      std::ranges::set_intersection(candidates, edges_[next], std::back_inserter(rest));
      work_ += candidates.size();
      candidates.swap(rest);
    };
    if (neighbour != none) add(neighbour);
    while (!candidates.empty()) {
      for (const auto y : candidates) marked_[y] = 1;
      std::pair<std::size_t, var> best{0, candidates[0]};
      for (std::size_t i = 0; i < candidates.size() && best.first + 1 < candidates.size() && !is_spent();
           ++i) {
        std::size_t shared = 0;
        for (const auto z : edges_[candidates[i]]) shared += marked_[z];
        work_ += edges_[candidates[i]].size();
        if (shared > best.first) best = {shared, candidates[i]};
      }
      for (const auto y : candidates) marked_[y] = 0;
      add(best.second);
    }
    std::sort(clique.begin(), clique.end());
    return clique;
  }

private:
  graph edges_;
  std::vector<std::uint8_t> marked_;
  std::uint64_t work_ = 0;
};

}  // namespace

std::vector<std::vector<var>> covering_cliques(const std::vector<std::pair<var, var>>& edges,
                                               const std::vector<std::vector<var>>& covered,
                                               std::size_t least_size) {
  graph whole;
  for (const auto& [x, y] : edges) {
    whole.resize(std::max<std::size_t>(whole.size(), std::max(x, y) + 1));
    whole[x].push_back(y);
    whole[y].push_back(x);
  }
  std::size_t room = 0;
  for (auto& neighbours : whole) {
    std::ranges::sort(neighbours);
    neighbours.erase(std::ranges::unique(neighbours).begin(), neighbours.end());
    room += neighbours.empty() ? 0 : parameters::most_cliques_for_a_task;
  }
  auto uncovered = whole;
  const auto cover = [&](std::vector<var> members) {
    std::ranges::sort(members);
    for (const auto x : members)
      if (x < uncovered.size())
        std::erase_if(uncovered[x], [&](var y) { return std::ranges::binary_search(members, y); });
  };
  for (const auto& members : covered) cover(members);
  clique_finder finder{std::move(whole)};
  std::vector<std::vector<var>> cliques;
  for (const auto x : finder.by_falling_degree()) {
    while (!uncovered[x].empty() && finder.neighbours(x).size() + 1 >= least_size && !finder.is_spent()) {
      auto clique = finder.around(x, uncovered[x].front());
      cover(clique);
      if (clique.size() < least_size || clique.size() > room) continue;
      room -= clique.size();
      cliques.push_back(std::move(clique));
    }
  }
  return cliques;
}

void bound_value_counts(builder& build, const std::vector<std::pair<std::vector<view>, form>>& counts) {
  if (counts.empty()) return;
  const auto whole = build.engine().pairs.unequal_graph(build.engine().domains);
  for (const auto& [items, count] : counts) {
    std::vector<var> members;
    for (const auto [x, offset] : items)
      if (offset == 0 && x < whole.size()) members.push_back(x);
    std::ranges::sort(members);
    members.erase(std::ranges::unique(members).begin(), members.end());
    graph among(members.size());
    for (std::size_t i = 0; i < members.size(); ++i)
      for (const auto y : whole[members[i]])
        if (const auto found = std::ranges::lower_bound(members, y); found != members.end() && *found == y)
          among[i].push_back(static_cast<var>(found - members.begin()));
    clique_finder finder{std::move(among)};
    std::size_t largest = 0;
    for (const auto x : finder.by_falling_degree())
      if (finder.neighbours(x).size() >= largest && !finder.is_spent())
        largest = std::max(largest, finder.around(x).size());
    build.require_at_most(static_cast<integer>(largest) - count);
  }
}

void strengthen_cliques(builder& build, const std::vector<std::vector<view>>& covered) {
  auto& engine = build.engine();
  clique_finder finder{engine.pairs.unequal_graph(engine.domains)};
  std::set<std::vector<var>> known;
  for (const auto& scope : covered) {
    std::vector<var> members(scope.size());
    std::transform(scope.begin(), scope.end(), members.begin(), [](view item) { return item.x; });
    std::sort(members.begin(), members.end());
    known.insert(std::move(members));
  }
  for (const auto x : finder.by_falling_degree()) {
    if (finder.neighbours(x).size() < 2 || finder.is_spent()) return;
    if (2 * (finder.neighbours(x).size() + 1) < engine.domains.size(x)) continue;
    const auto clique = finder.around(x);
    if (clique.size() < 3 || !known.insert(clique).second) continue;
    domain all;
    std::vector<view> items;
    for (const auto member : clique) {
      items.push_back({member});
      all = all.united(engine.domains.values(member));
    }
    // With many values to spare, Hall sets are too rare to pay for the looking.
    if (2 * all.size() <= 3 * clique.size()) strengthen_distinct(build, items);
  }
}

}  // namespace entente::search::mac
