#include <entente/detail/model/min_fill.hpp>

#include <algorithm>
#include <cmath>
#include <queue>
#include <random>
#include <tuple>

namespace entente {
namespace {

using adjacency = std::vector<std::vector<std::uint32_t>>;

/// No table over so many variables fits anywhere, so from here on the order hardly matters.
constexpr std::size_t hopeless_degree = 64;
/// Edges to look at, in all tries together.
constexpr std::uint64_t most_steps_for_tries = 6'000'000;

class min_fill {
public:
  min_fill(adjacency neighbours, std::span<const double> weights, std::size_t count, std::mt19937_64& random,
           const interruption& stop)
      : edges_{std::move(neighbours)},
        weights_{weights},
        fill_(count),
        ties_(count),
        is_gone_(count),
        marks_(edges_.size()) {
    for (std::uint32_t v = 0; v < count; ++v) {
      ties_[v] = static_cast<std::uint32_t>(random());
      rate(v);
      report(stop);
    }
    while (order.size() < count) {
      eliminate(take_best());
      report(stop);
    }
  }

  std::vector<std::uint32_t> order;
  double cells = 0;
  std::uint64_t steps = 0;

private:
  using entry = std::tuple<std::size_t, std::uint32_t, std::uint32_t>;

  void report(const interruption& stop) { stop.after(1 + steps - std::exchange(reported_, steps)); }

  void mark_neighbours(std::uint32_t v) {
    ++stamp_;
    for (const auto other : edges_[v]) marks_[other] = stamp_;
    steps += edges_[v].size();
  }

  void rate(std::uint32_t v) {
    if (v >= fill_.size()) return;
    const auto degree = edges_[v].size();
    fill_[v] = degree * degree;
    if (degree <= hopeless_degree) {
      mark_neighbours(v);
      std::size_t present = degree;
      for (const auto other : edges_[v]) present += count_marked(other, degree);
      fill_[v] -= std::min(fill_[v], present);
    }
    changed_.push_back(v);
  }

  /// The queue keeps a vertex's earlier ratings, which are passed over.
  std::uint32_t take_best() {
    std::ranges::sort(changed_);
    changed_.erase(std::ranges::unique(changed_).begin(), changed_.end());
    for (const auto v : changed_) queue_.emplace(fill_[v], ties_[v], v);
    changed_.clear();
    for (;; queue_.pop())
      if (const auto [fill, tie, v] = queue_.top(); !is_gone_[v] && fill == fill_[v]) return v;
  }

  /// A hub is taken to have all edges, as looking through its own would take time in the square of its
  /// degree.
  std::size_t count_marked(std::uint32_t v, std::size_t marked) {
    if (edges_[v].size() > 8 * hopeless_degree) return marked - 1;
    steps += edges_[v].size();
    return std::ranges::count_if(edges_[v], [&](std::uint32_t other) { return marks_[other] == stamp_; });
  }

  void eliminate(std::uint32_t v) {
    is_gone_[v] = true;
    order.push_back(v);
    is_hopeless_ = is_hopeless_ || edges_[v].size() > hopeless_degree;
    auto weight = weights_[v];
    for (const auto other : edges_[v]) weight += weights_[other];
    cells += std::exp2(std::min(weight, 512.0));
    if (is_hopeless_) return;
    const auto clique = std::move(edges_[v]);
    for (const auto one : clique) std::erase(edges_[one], v);
    for (const auto one : clique) {
      mark_neighbours(one);
      for (const auto other : clique)
        if (other > one && marks_[other] != stamp_) join(one, other);
    }
    for (const auto one : clique) rate(one);
  }

  /// The neighbours of `one` are marked. Those that `other` has too now lack one edge less, counted both
  /// ways.
  void join(std::uint32_t one, std::uint32_t other) {
    for (const auto common : edges_[other]) {
      if (marks_[common] != stamp_ || common >= fill_.size() || fill_[common] < 2) continue;
      fill_[common] -= 2;
      changed_.push_back(common);
    }
    steps += edges_[other].size();
    edges_[one].push_back(other);
    edges_[other].push_back(one);
    marks_[other] = stamp_;
  }

  adjacency edges_;
  std::span<const double> weights_;
  std::vector<std::size_t> fill_;
  std::vector<std::uint32_t> ties_;
  std::vector<bool> is_gone_;
  std::vector<std::uint64_t> marks_;
  std::uint64_t stamp_ = 0, reported_ = 0;
  std::vector<std::uint32_t> changed_;
  std::priority_queue<entry, std::vector<entry>, std::greater<>> queue_;
  bool is_hopeless_ = false;
};

}  // namespace

std::vector<std::uint32_t> min_fill_order(const adjacency& neighbours, std::span<const double> weights,
                                          std::size_t count, std::uint64_t seed, std::size_t tries,
                                          const interruption& stop) {
  if (count < 2) return std::vector<std::uint32_t>(count);
  std::mt19937_64 random{seed};
  std::vector<std::uint32_t> best;
  double least = INFINITY;
  for (std::uint64_t steps = 0;
       tries > 0 && steps < most_steps_for_tries && static_cast<double>(steps) < least; --tries) {
    min_fill tried{neighbours, weights, count, random, stop};
    steps += tried.steps + (16 * count);
    if (tried.cells >= least) continue;
    least = tried.cells;
    best = std::move(tried.order);
  }
  return best;
}

}  // namespace entente
