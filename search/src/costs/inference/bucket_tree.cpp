#include <entente/detail/search/costs/bucket_tree.hpp>

#include <entente/detail/model/min_fill.hpp>

#include <cmath>
#include <numeric>

namespace entente::search::costs {

bucket_tree::bucket_tree(cost_network network, std::size_t own_count, std::span<const std::uint32_t> depths,
                         std::vector<subtree_below> subtrees, std::uint64_t seed, std::size_t tries,
                         const std::atomic<bool>* halt)
    : network_{std::move(network)}, own_count_{own_count} {
  for (auto& below : subtrees)
    for (auto& tie : below.told.ties) network_.tables.push_back({std::move(tie.scope), *tie.cells});
  find_ties(depths);
  for (const auto& table : network_.tables) functions_.push_back(view(table.scope, table.cells.data()));
  for (const auto& formula : network_.formulas)
    functions_.emplace_back(view(formula.scope, nullptr)).formula = &formula;
  const interruption stop{[halt] { return halt != nullptr && halt->load(std::memory_order_relaxed); }};
  choose_order(depths, subtrees, seed, tries, stop);
  build_tree(subtrees, stop);
  measure_exact(subtrees, stop);
}

const std::vector<variable_id>& bucket_tree::scope_of(std::size_t function) const {
  const auto tables = network_.tables.size();
  return function < tables ? network_.tables[function].scope : network_.formulas[function - tables].scope;
}

bucket_tree::node_id bucket_tree::bucket_of(const operand& function) const {
  auto first = root_;
  for (const auto& each : function.axes) first = std::min(first, positions_[each.variable]);
  return first;
}

void bucket_tree::sort_by_position(std::vector<variable_id>& ids) const {
  std::ranges::sort(ids, {}, [&](variable_id id) { return positions_[id]; });
  ids.erase(std::ranges::unique(ids).begin(), ids.end());
}

std::vector<variable_id> bucket_tree::variables_of(const operand& function) const {
  std::vector<variable_id> ids;
  ids.reserve(function.axes.size());
  for (const auto& each : function.axes) ids.push_back(each.variable);
  sort_by_position(ids);
  return ids;
}

cost bucket_tree::cost_of(std::span<const value_id> values) const {
  cost sum = 0;
  for (const auto& function : functions_) sum = plus(sum, function.at(values));
  return sum;
}

void bucket_tree::choose_order(std::span<const std::uint32_t> depths,
                               const std::vector<subtree_below>& subtrees, std::uint64_t seed,
                               std::size_t tries, const interruption& stop) {
  // A wider scope is linked only so far, or its edges would be quadratic. No table covers it in any order.
  constexpr std::size_t reach = 70;
  std::vector<std::vector<std::uint32_t>> neighbours(sizes().size());
  const auto link = [&](const std::vector<variable_id>& scope) {
    const auto ids = sources_of(scope);
    for (std::size_t i = 0; i < ids.size(); ++i) {
      for (auto j = i + 1; j < std::min(ids.size(), i + reach); ++j) {
        neighbours[ids[i]].push_back(ids[j]);
        neighbours[ids[j]].push_back(ids[i]);
      }
    }
  };
  if (own_count_ > 1) {
    for (std::size_t function = 0; function < functions_.size(); ++function) link(scope_of(function));
    for (const auto& below : subtrees) link(below.separator);
  }
  for (auto& each : neighbours) each = sources_of(std::move(each));
  std::vector<double> weights;
  for (const auto size : sizes()) weights.push_back(std::log2(size));

  positions_.resize(sizes().size());
  for (const auto id : min_fill_order(neighbours, weights, own_count_, seed, tries, stop)) {
    if (sources_[id] != id) continue;
    positions_[id] = root_++;
    nodes_.push_back({id});
  }
  std::vector<variable_id> foreign(depths.size());
  std::iota(foreign.begin(), foreign.end(), own_count_);
  std::ranges::stable_sort(foreign, std::greater{}, [&](variable_id id) { return depths[id - own_count_]; });
  for (auto position = root_; const auto id : foreign) positions_[id] = position++;
  nodes_.resize(leaf(subtrees.size()));
}

void bucket_tree::build_tree(const std::vector<subtree_below>& subtrees, const interruption& stop) {
  constexpr double most_keys = 9e18;
  std::vector<std::vector<variable_id>> clusters(root_ + 1);
  const auto merge_into = [&](node_id id, const std::vector<variable_id>& more) {
    std::vector<variable_id> both;
    const auto by_position = [&](variable_id variable) { return positions_[variable]; };
    std::ranges::set_union(clusters[id], more, std::back_inserter(both), {}, by_position, by_position);
    clusters[id] = std::move(both);
  };
  const auto hang = [&](node_id id, std::vector<variable_id> context) {
    const auto parent = nodes_[id].parent = context.empty() ? root_ : std::min(root_, positions_[context[0]]);
    nodes_[parent].children.push_back(id);
    merge_into(parent, context);
    stop.after(clusters[parent].size());
    if (cells_of(context, sizes()) < most_keys) nodes_[id].cache_key = std::move(context);
  };
  for (std::uint32_t function = 0; function < functions_.size(); ++function) {
    const auto id = bucket_of(functions_[function]);
    nodes_[id].bucket.push_back(function);
    for (const auto& each : functions_[function].axes) clusters[id].push_back(each.variable);
  }
  for (auto& cluster : clusters) sort_by_position(cluster);
  for (std::size_t i = 0; i < subtrees.size(); ++i) {
    auto context = sources_of(subtrees[i].separator);
    sort_by_position(context);
    hang(leaf(i), std::move(context));
  }
  for (node_id id = 0; id < root_; ++id) {
    auto context = std::move(clusters[id]);
    std::erase(context, nodes_[id].variable);
    // A context that has all of the parent's comes again only when the parent's does: a dead cache.
    for (const auto child : nodes_[id].children)
      if (auto& key = nodes_[child].cache_key; key && key->size() > context.size()) key.reset();
    hang(id, std::move(context));
  }
}

// A subtree's separator is one clique in the pseudo-tree, but its tables may be much smaller.
void bucket_tree::measure_exact(const std::vector<subtree_below>& subtrees, const interruption& stop) {
  std::vector<std::vector<variable_id>> clusters(root_);
  const auto place = [&](std::vector<variable_id> scope) {
    sort_by_position(scope);
    if (scope.empty()) return;
    if (positions_[scope[0]] >= root_) return exact_scopes_.push_back(std::move(scope));
    auto& cluster = clusters[positions_[scope[0]]];
    cluster.insert(cluster.end(), scope.begin() + 1, scope.end());
  };
  for (const auto& function : functions_) place(variables_of(function));
  for (const auto& scope : exact_scopes_) exact_cells_ += cells_of(scope, sizes());
  for (const auto& below : subtrees)
    for (const auto& scope : below.told.exact_scopes) place(sources_of(scope));
  for (auto& cluster : clusters) {
    stop.after(cluster.size());
    sort_by_position(cluster);
    exact_cells_ += cells_of(cluster, sizes());
    place(std::move(cluster));
  }
  std::ranges::sort(exact_scopes_);
  exact_scopes_.erase(std::ranges::unique(exact_scopes_).begin(), exact_scopes_.end());
}

}  // namespace entente::search::costs
