// Min-fill or nested dissection gives a first order. Neither knows that a block has several variables, or
// that variables which must be equal count once in a table. So where a better order could bring inference
// within reach, threshold accepting (Dueck and Scheuer, 1990) improves it by the tables' true sizes.
#include "narrow_order.hpp"

#include <entente/detail/model/min_fill.hpp>

#include "metis_calls.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace entente::partition {
namespace {

constexpr std::size_t min_fill_tries = 5;
/// From this many blocks on, dissection is tried too, and moving single blocks is not.
constexpr std::size_t many_blocks = 300;
/// No order would make tables of more cells useful.
constexpr double hopeless_cells = 1e20;
/// The search takes a few hundredths of a second at most, and less than the tables would.
constexpr double most_order_steps = 2e7, cells_per_step = 30;
/// A move that makes the tables this much larger is accepted at first.
constexpr double first_threshold = 0.2;

/// A guess is enough, as it only rates orders.
bool looks_like_equality(const relation& rule, const integer_problem& lowered) {
  if (rule.scope.size() != 2) return false;
  if (const auto* condition = std::get_if<expression>(&rule.body))
    return term{*condition}.code() == op::equal;
  const auto* rows = std::get_if<tuples>(&rule.body);
  return rows != nullptr && rows->allowed && rows->cells->size() <= 2 * lowered.domains[rule.scope[0]].size();
}

class order_rater {
public:
  order_rater(const integer_problem& lowered, const division& blocks, const interruption& stop)
      : stop_{stop},
        block_of_{blocks.block_of},
        class_of_(block_of_.size()),
        shared_(blocks.names.size()),
        pending_(shared_.size()),
        positions_(shared_.size()),
        variable_marks_(block_of_.size()),
        class_marks_(block_of_.size()) {
    std::iota(class_of_.begin(), class_of_.end(), 0);
    const auto find = [&](variable_id id) {
      while (class_of_[id] != id) id = class_of_[id] = class_of_[class_of_[id]];
      return id;
    };
    for (const auto& rule : lowered.constraints)
      if (looks_like_equality(rule, lowered)) class_of_[find(rule.scope[0])] = find(rule.scope[1]);
    for (variable_id id = 0; id < class_of_.size(); ++id) {
      class_of_[id] = find(id);
      sizes_.push_back(static_cast<double>(lowered.domains[id].size()));
    }
    for (const auto* scope : scopes_of(lowered)) add_scope(*scope);
    for (auto& ids : shared_) sort_distinct(ids);
  }

  /// Of all blocks' tables together.
  double cells_under(const std::vector<block_id>& order) {
    for (std::size_t i = 0; i < order.size(); ++i) positions_[order[i]] = i;
    double sum = 0;
    for (const auto id : order) sum += eliminate(id);
    return sum;
  }

  double steps = 0;

private:
  /// A wide scope is left out, since it would be copied for each of its blocks, and no order helps with it.
  void add_scope(const std::vector<variable_id>& scope) {
    constexpr std::size_t widest = 64;
    if (scope.size() > widest ||
        std::ranges::all_of(scope, [&](variable_id id) { return block_of_[id] == block_of_[scope[0]]; }))
      return;
    for (const auto id : scope)
      shared_[block_of_[id]].insert(shared_[block_of_[id]].end(), scope.begin(), scope.end());
  }

  double eliminate(block_id id) {
    auto& cluster = pending_[id];
    cluster.insert(cluster.end(), shared_[id].begin(), shared_[id].end());
    steps += static_cast<double>(4 + cluster.size());
    stop_.after(cluster.size());
    ++stamp_;
    double cells = 1;
    auto parent = id;
    std::erase_if(cluster, [&](variable_id variable) {
      const auto owner = block_of_[variable];
      if (positions_[owner] < positions_[id] || std::exchange(variable_marks_[variable], stamp_) == stamp_)
        return true;
      if (std::exchange(class_marks_[class_of_[variable]], stamp_) != stamp_)
        cells = std::min(cells * sizes_[variable], 1e200);
      if (owner != id && (parent == id || positions_[owner] < positions_[parent])) parent = owner;
      return owner == id;
    });
    if (parent != id) pending_[parent].insert(pending_[parent].end(), cluster.begin(), cluster.end());
    cluster.clear();
    return cells;
  }

  const interruption& stop_;
  const std::vector<block_id>& block_of_;
  std::vector<variable_id> class_of_;
  std::vector<double> sizes_;
  /// For each block, the variables of what it shares with others, and those that its children have left to
  /// it.
  std::vector<std::vector<variable_id>> shared_, pending_;
  std::vector<std::size_t> positions_;
  std::vector<std::uint64_t> variable_marks_, class_marks_;
  std::uint64_t stamp_ = 0;
};

std::vector<block_id> improved(std::vector<block_id> best, order_rater& rater) {
  auto least = rater.cells_under(best), present = least;
  if (least > hopeless_cells || best.size() < 3) return best;
  std::mt19937_64 random{best.size()};
  auto order = best;
  for (double budget = 0; rater.steps < (budget = std::min(most_order_steps, least / cells_per_step));) {
    auto tried = order;
    const auto from = tried.begin() + static_cast<std::ptrdiff_t>(random() % tried.size());
    const auto moved = *from;
    tried.erase(from);
    tried.insert(tried.begin() + static_cast<std::ptrdiff_t>(random() % order.size()), moved);
    const auto cells = rater.cells_under(tried);
    if (cells > present * (1 + (first_threshold * std::max(0.0, 1 - (rater.steps / budget))))) continue;
    present = cells;
    order = std::move(tried);
    if (cells >= least) continue;
    least = cells;
    best = order;
  }
  return best;
}

}  // namespace

std::vector<block_id> narrow_order(const integer_problem& lowered, const division& blocks,
                                   const graph& neighbours, const interruption& stop) {
  std::vector<double> weights(neighbours.size());
  for (variable_id id = 0; id < blocks.block_of.size(); ++id)
    weights[blocks.block_of[id]] += std::log2(lowered.domains[id].size());
  const bool is_large = neighbours.size() >= many_blocks;
  auto order = min_fill_order(neighbours, weights, neighbours.size(), 0, is_large ? 1 : min_fill_tries, stop);
  order_rater rater{lowered, blocks, stop};
  if (!is_large) return improved(std::move(order), rater);
  auto dissected = dissection_order(neighbours, stop);
  return rater.cells_under(dissected) < rater.cells_under(order) ? dissected : order;
}

}  // namespace entente::partition
