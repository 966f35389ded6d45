#include "costs/elimination_engine.hpp"

#include "costs/parameters.hpp"

namespace entente::search::costs {

elimination_engine::elimination_engine(const cost_network& network, const settings& chosen)
    : network_{network}, settings_{chosen}, most_cells_{parameters::first_mini_bucket_cells} {
  settings_.memory_budget = std::min(chosen.memory_budget, parameters::most_elimination_bytes);
  work_of_try_ =
      parameters::work_per_table * (network.sizes.size() + network.tables.size() + network.formulas.size());
  order_variables(parameters::first_order_tries);
  bounds_ = plan(most_cells_);
}

/// Keeps the present order unless the new one is narrower.
void elimination_engine::order_variables(std::size_t tries) {
  auto tree = std::make_unique<bucket_tree>(
      network_, network_.sizes.size(), std::span<const std::uint32_t>{}, std::vector<subtree_below>{},
      settings_.seed + settings_.variation + tries, tries, settings_.halt);
  tries_ = tries;
  work_ += work_of_try_ * (tries + 1);
  for (const auto& function : network_.tables) work_ += function.cells.size();
  if (tree_ && tree->exact_cells() >= tree_->exact_cells()) return;
  next_bounds_.reset();
  search_.reset();
  tree_ = std::move(tree);
  search_.emplace(*tree_, settings_.memory_budget / 4);
}

std::unique_ptr<mini_buckets> elimination_engine::plan(double most_cells) {
  const auto most_bytes = static_cast<double>(settings_.memory_budget) * 0.75;
  const auto make = [&](double cells) {
    work_ += work_of_try_;
    return std::make_unique<mini_buckets>(*tree_, std::vector<subtree_bound>{}, cells, most_bytes);
  };
  auto planned = make(most_cells);
  const auto exact_cells = tree_->exact_cells();
  if (planned->is_exact(tree_->root()) || exact_cells * sizeof(cost) > most_bytes ||
      exact_cells * sizeof(cost) > planned->bytes() * parameters::leap_to_exact)
    return planned;
  return make(std::max(most_cells, exact_cells * std::ranges::max(network_.sizes)));
}

void elimination_engine::begin_round() {
  bounds_.reset();
  const auto affordable_tries =
      std::min(work_ / parameters::work_per_ordering, parameters::most_work_of_ordering) / work_of_try_;
  if (affordable_tries >= 4 * tries_ && tries_ < parameters::most_order_tries)
    order_variables(std::min(affordable_tries, parameters::most_order_tries));
  bounds_ = next_bounds_ ? std::move(next_bounds_) : plan(most_cells_);
  stage_ = stage::tables;
}

void elimination_engine::begin_pricing(const incumbent& known) {
  // Larger sums need not make larger tables at once, if domains are large.
  const auto is_no_larger = [&] {
    return next_bounds_->bytes() <= bounds_->bytes() * parameters::least_round_growth;
  };
  do {
    most_cells_ *= parameters::round_growth;
    next_bounds_ = plan(most_cells_);
  } while (is_no_larger() && !next_bounds_->is_exact(tree_->root()) &&
           most_cells_ < static_cast<double>(settings_.memory_budget));
  if (is_no_larger() && !next_bounds_->is_exact(tree_->root())) {
    next_bounds_.reset();
    end_of_round_ = UINT64_MAX;
  } else {
    end_of_round_ =
        work_ + static_cast<std::uint64_t>(next_bounds_->planned_work() * parameters::search_per_tables);
  }
  search_->begin_pricing(limit_ = known.cutoff);
  stage_ = stage::pricing;
}

/// The present stage is done.
void elimination_engine::advance(const incumbent& known) {
  if (stage_ == stage::tables) {
    cost least = 0;
    for (const auto& constant : bounds_->bound().tables) least = plus(least, constant.cells->front());
    bound_ = std::max(bound_, least);
    search_->use(*bounds_);
    search_->begin_choosing({});
    stage_ = bounds_->is_exact(tree_->root()) ? stage::choosing : stage::guess;
  } else if (stage_ == stage::guess) {
    begin_pricing(known);
  } else if (stage_ == stage::pricing) {
    bound_ = std::max(bound_, search_->price());
    if (search_->price() < limit_) search_->begin_choosing(search_->price());
    stage_ = search_->price() < limit_ ? stage::choosing : stage::done;
  } else {
    stage_ = stage::done;
  }
}

void elimination_engine::resume(std::uint64_t effort, incumbent& known) {
  const auto start = work_;
  while (work_ - start < effort && stage_ != stage::done && !known.is_closed() && !settings_.is_halted()) {
    const auto pause = work_ + std::min(effort - (work_ - start), parameters::longest_turn);
    const bool is_done = stage_ == stage::tables
                             ? bounds_->resume(work_, pause)
                             : search_->resume(work_, pause) == and_or_search::status::done;
    if (is_done) {
      if (stage_ == stage::guess || stage_ == stage::choosing)
        known.offer(search_->values(), network_.cost_of(search_->values()));
      advance(known);
      known.prove(bound_);
    } else if (stage_ == stage::pricing && work_ >= end_of_round_) {
      begin_round();
    }
  }
}

}  // namespace entente::search::costs
