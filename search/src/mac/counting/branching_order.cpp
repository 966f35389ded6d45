#include "mac/counting/branching_order.hpp"

#include "mac/counting/parameters.hpp"

#include <entente/detail/model/min_fill.hpp>

#include <cmath>
#include <numeric>

namespace entente::search::mac {
namespace {

using variable_list = std::vector<variable_id>;
using primal_graph = std::vector<variable_list>;

void drop_repeats(variable_list& ids) {
  std::ranges::sort(ids);
  ids.erase(std::ranges::unique(ids).begin(), ids.end());
}

/// A wide scope is a chain. One that covers most variables is left out, as no order can avoid it.
primal_graph primal_graph_of(const residual_graph& graph, const interruption& stop) {
  primal_graph edges(graph.domains().variable_count());
  variable_list open;
  for (index constraint = 0; constraint < graph.constraint_count(); ++constraint) {
    if (!graph.is_live(constraint)) continue;
    open.clear();
    std::ranges::copy_if(graph.scope(constraint), std::back_inserter(open),
                         [&](variable_id id) { return graph.is_open(id); });
    const bool is_wide = open.size() > parameters::widest_clique_in_order;
    if (is_wide && 2 * open.size() > edges.size()) continue;
    for (std::size_t i = 1; i < open.size(); ++i) {
      for (auto j = is_wide ? i - 1 : 0; j < i; ++j) {
        edges[open[i]].push_back(open[j]);
        edges[open[j]].push_back(open[i]);
      }
    }
    stop.after(open.size());
  }
  for (auto& neighbours : edges) {
    drop_repeats(neighbours);
    stop.after(neighbours.size());
  }
  return edges;
}

/// Gives the variables that `start` reaches their distances from it, and returns them, the farthest last.
variable_list measure_distances(const primal_graph& edges, variable_id start,
                                std::vector<double>& distances) {
  variable_list reached{start};
  distances[start] = 0;
  for (std::size_t next = 0; next < reached.size(); ++next) {
    for (const auto other : edges[reached[next]]) {
      if (distances[other] >= 0) continue;
      distances[other] = distances[reached[next]] + 1;
      reached.push_back(other);
    }
  }
  return reached;
}

/// By the distance from one end of the graph. Averaging that with the neighbours' tends to the Fiedler
/// vector, which turns a diagonal front on a long grid into a straight one.
variable_list sweep_order(const primal_graph& edges, variable_list order, const interruption& stop) {
  std::vector<double> positions(edges.size(), -1);
  std::size_t steps = 1;
  for (variable_id id = 0; id < edges.size(); ++id) {
    steps += 1 + edges[id].size();
    if (positions[id] >= 0) continue;
    const auto reached = measure_distances(edges, id, positions);
    for (const auto other : reached) positions[other] = -1;
    measure_distances(edges, reached.back(), positions);
  }
  auto next = positions;
  for (auto rounds = std::min(parameters::most_smoothing_rounds, parameters::most_smoothing_steps / steps);
       rounds > 0; --rounds) {
    for (variable_id id = 0; id < edges.size(); ++id) {
      auto sum = positions[id];
      for (const auto other : edges[id]) sum += positions[other];
      next[id] = sum / static_cast<double>(1 + edges[id].size());
    }
    positions.swap(next);
    stop.after(steps);
  }
  std::ranges::stable_sort(order, {}, [&](variable_id id) { return positions[id]; });
  return order;
}

struct rated_order {
  variable_list order;
  double cells = INFINITY;
};

/// Each subtree stays together, which matters under a constraint that the graph leaves out.
variable_list in_preorder(const variable_list& order, const std::vector<variable_list>& children,
                          variable_list pending) {
  variable_list visited;
  visited.reserve(order.size());
  while (!pending.empty()) {
    const auto rank = pending.back();
    pending.pop_back();
    visited.push_back(order[rank]);
    pending.insert(pending.end(), children[rank].begin(), children[rank].end());
  }
  return visited;
}

/// Eliminates the variables from the last to the first, each known by its rank.
rated_order rated(variable_list order, const primal_graph& edges, std::span<const double> weights,
                  const interruption& stop) {
  variable_list ranks(order.size()), roots;
  for (index rank = 0; rank < order.size(); ++rank) ranks[order[rank]] = rank;
  std::vector<variable_list> separators(order.size()), children(order.size());
  double cells = 0;
  for (auto rank = static_cast<index>(order.size()); rank-- > 0;) {
    auto separator = std::move(separators[rank]);
    for (const auto other : edges[order[rank]])
      if (ranks[other] < rank) separator.push_back(ranks[other]);
    stop.after(1 + separator.size());
    drop_repeats(separator);
    if (separator.size() > parameters::widest_rated_separator) return {std::move(order)};
    auto weight = weights[order[rank]];
    for (const auto above : separator) weight += weights[order[above]];
    cells += std::exp2(weight);
    if (separator.empty()) {
      roots.push_back(rank);
      continue;
    }
    const auto parent = separator.back();
    children[parent].push_back(rank);
    separators[parent].insert(separators[parent].end(), separator.begin(), separator.end() - 1);
  }
  return {in_preorder(order, children, std::move(roots)), cells};
}

}  // namespace

std::vector<variable_id> branching_order(const residual_graph& graph, std::uint64_t seed,
                                         const interruption& stop) {
  const auto edges = primal_graph_of(graph, stop);
  variable_list declared(edges.size());
  std::iota(declared.begin(), declared.end(), 0);
  std::vector<double> weights(edges.size());
  for (const auto id : declared) weights[id] = std::log2(static_cast<double>(graph.domains().size(id)));

  auto best = rated(declared, edges, weights, stop);
  const auto is_good = [&] {
    return best.cells <=
           parameters::few_cells + (parameters::few_cells_each * static_cast<double>(edges.size()));
  };
  // Where all are hopeless the last one stays, which begins with the variables that have most neighbours.
  const auto consider = [&](variable_list order) {
    auto other = rated(std::move(order), edges, weights, stop);
    if (parameters::better_order * other.cells <= best.cells) best = std::move(other);
  };
  if (!is_good()) consider(sweep_order(edges, declared, stop));
  if (is_good()) return best.order;
  auto eliminated =
      min_fill_order(edges, weights, edges.size(), seed, parameters::min_fill_tries_for_counting, stop);
  std::ranges::reverse(eliminated);
  consider(std::move(eliminated));
  return best.order;
}

}  // namespace entente::search::mac
