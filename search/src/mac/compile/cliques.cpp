// Cliques of "not equal" as all-different constraints, found greedily. Pairs cannot see that ten variables do
// not fit into nine values, and learning needs exponentially many nogoods to prove it (Haken 1985).
#include "mac/compile/cliques.hpp"

#include "mac/compile/all_different.hpp"
#include "mac/parameters.hpp"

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

  /// Greedy: it adds the candidate that leaves the most candidates.
  std::vector<var> around(var x) {
    std::vector<var> clique{x}, candidates = edges_[x], rest;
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
      clique.push_back(best.second);
      rest.clear();
      std::set_intersection(candidates.begin(), candidates.end(), edges_[best.second].begin(),
                            edges_[best.second].end(), std::back_inserter(rest));
      candidates.swap(rest);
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
  std::vector<var> order(engine.domains.variable_count());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](var a, var b) { return finder.neighbours(a).size() > finder.neighbours(b).size(); });
  for (const auto x : order) {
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
    if (2 * all.size() <= 3 * clique.size()) strengthen_distinct(build, items, all);
  }
}

}  // namespace entente::search::mac
