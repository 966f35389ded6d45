#include "mac/optimisation/multipliers.hpp"

#include "mac/optimisation/parameters.hpp"

#include <cmath>

namespace entente::search::mac {

multiplier_search::multiplier_search(std::span<const linear_row> rows, const form& objective,
                                     const store& domains) {
  std::vector<index> columns(domains.variable_count(), none);
  const auto column_of = [&](var x) {
    if (columns[x] != none) return columns[x];
    widths_.push_back(static_cast<double>(domains.max(x) - domains.min(x)));
    costs_.push_back(0);
    return columns[x] = static_cast<index>(widths_.size() - 1);
  };
  // Adds the open terms, and returns the sum where each variable is at its least.
  const auto gather = [&](const form& sum, auto add) {
    auto at_least = static_cast<double>(sum.constant);
    for (const auto [weight, x] : sum.terms) {
      at_least += static_cast<double>(weight) * static_cast<double>(domains.min(x));
      if (!domains.is_fixed(x)) add(cell{static_cast<double>(weight), column_of(x)});
    }
    return at_least;
  };
  constant_ = gather(objective, [&](cell part) { costs_[part.column] = part.weight; });
  for (const auto& [sum, is_equality] : rows) {
    const auto at_least = gather(sum, [&](cell part) { cells_.push_back(part); });
    rows_.push_back({.end = cells_.size(), .bound = -at_least, .is_equality = is_equality});
  }
  equilibrate();
  now_ = next_ = anchor_ = {std::vector<double>(costs_.size()), std::vector<double>(rows_.size())};
  best_dual_ = now_.dual;
  ahead_ = now_.primal;
  double cost_norm = 0, bound_norm = 0;
  for (std::size_t j = 0; j < costs_.size(); ++j) {
    best_bound_ += std::min(costs_[j], 0.0) * widths_[j];
    cost_norm += costs_[j] * costs_[j] * steps_[j];
  }
  for (const auto& row : rows_) bound_norm += row.bound * row.bound * row.step;
  primal_weight_ = std::sqrt((cost_norm + 1) / (bound_norm + 1));
}

std::span<const multiplier_search::cell> multiplier_search::cells_of(std::size_t row) const {
  const auto first = row == 0 ? 0 : rows_[row - 1].end;
  return std::span{cells_}.subspan(first, rows_[row].end - first);
}

/// Ruiz's scaling, and then the steps.
void multiplier_search::equilibrate() {
  for (unsigned round = 0; round < parameters::scaling_rounds; ++round) {
    std::vector<double> largest(costs_.size());
    for (const auto [weight, column] : cells_) largest[column] = std::max(largest[column], std::abs(weight));
    for (std::size_t j = 0; j < costs_.size(); ++j) {
      largest[j] = largest[j] == 0 ? 1 : std::sqrt(largest[j]);
      costs_[j] /= largest[j];
      widths_[j] *= largest[j];
    }
    for (std::size_t first = 0; auto& row : rows_) {
      const auto own = std::span{cells_}.subspan(first, row.end - first);
      first = row.end;
      if (own.empty()) continue;
      double factor = 0;
      for (const auto part : own) factor = std::max(factor, std::abs(part.weight));
      factor = std::sqrt(factor);
      for (auto& part : own) part.weight /= factor * largest[part.column];
      row.bound /= factor;
      row.scale /= factor;
    }
  }
  steps_.assign(costs_.size(), 0);
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    double sum = 0;
    for (const auto [weight, column] : cells_of(i)) {
      sum += std::abs(weight);
      steps_[column] += std::abs(weight);
    }
    rows_[i].step = sum == 0 ? 0 : 1 / sum;
  }
  for (auto& size : steps_) size = size == 0 ? 1 : 1 / size;
}

void multiplier_search::price(const std::vector<double>& dual) {
  prices_ = costs_;
  for (std::size_t i = 0; i < rows_.size(); ++i)
    if (dual[i] != 0)
      for (const auto [weight, column] : cells_of(i)) prices_[column] += dual[i] * weight;
}

void multiplier_search::step() {
  price(now_.dual);
  for (std::size_t j = 0; j < costs_.size(); ++j) {
    next_.primal[j] = std::clamp(now_.primal[j] - (steps_[j] / primal_weight_ * prices_[j]), 0.0, widths_[j]);
    ahead_[j] = (2 * next_.primal[j]) - now_.primal[j];
  }
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    auto excess = -rows_[i].bound;
    for (const auto [weight, column] : cells_of(i)) excess += weight * ahead_[column];
    const auto moved = now_.dual[i] + (rows_[i].step * primal_weight_ * excess);
    next_.dual[i] = rows_[i].is_equality ? moved : std::max(moved, 0.0);
  }
}

std::pair<double, double> multiplier_search::distances(const point& one, const point& other) const {
  double primal = 0, dual = 0;
  for (std::size_t j = 0; j < costs_.size(); ++j)
    primal += std::pow(one.primal[j] - other.primal[j], 2) / steps_[j];
  for (std::size_t i = 0; i < rows_.size(); ++i)
    if (rows_[i].step > 0) dual += std::pow(one.dual[i] - other.dual[i], 2) / rows_[i].step;
  return {std::sqrt(primal), std::sqrt(dual)};
}

/// Notes the bound, and restarts where the residual has fallen enough, or has stopped falling.
void multiplier_search::review() {
  price(next_.dual);
  double bound = 0, value = 0, violation = 0;
  for (std::size_t j = 0; j < costs_.size(); ++j) {
    bound += std::min(prices_[j], 0.0) * widths_[j];
    value += costs_[j] * next_.primal[j];
  }
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    bound -= next_.dual[i] * rows_[i].bound;
    auto excess = -rows_[i].bound;
    for (const auto [weight, column] : cells_of(i)) excess += weight * next_.primal[column];
    violation = std::max(violation, rows_[i].is_equality ? std::abs(excess) : excess);
  }
  if (bound > best_bound_) {
    best_bound_ = bound;
    best_dual_ = next_.dual;
  }
  const auto tolerance = parameters::relaxation_tolerance;
  has_converged_ = !std::isfinite(bound) || (violation < tolerance && std::abs(value - best_bound_) <
                                                                          tolerance * (1 + std::abs(value)));

  const auto [primal, dual] = distances(now_, next_);
  const auto residual = std::sqrt((primal_weight_ * primal * primal) + (dual * dual / primal_weight_));
  if (since_restart_ == 0) first_residual_ = residual;
  const bool has_turned = residual > std::exchange(last_residual_, residual);
  if (since_restart_ == 0 || (residual > first_residual_ * (has_turned ? parameters::necessary_decay
                                                                       : parameters::sufficient_decay) &&
                              3 * since_restart_ < iterations_))
    return;
  if (const auto [moved, moved_dual] = distances(anchor_, next_); moved > 1e-10 && moved_dual > 1e-10)
    primal_weight_ = std::sqrt(primal_weight_ * moved_dual / moved);
  now_ = anchor_ = next_;
  since_restart_ = UINT64_MAX;
}

std::uint64_t multiplier_search::iterate() {
  step();
  ++iterations_;
  if (since_restart_ % parameters::iterations_between_reviews == 0) review();
  if (++since_restart_ > 0) {
    const auto pull = 1 / static_cast<double>(since_restart_ + 1);
    const auto blend = [&](std::vector<double> point::* part) {
      for (std::size_t at = 0; at < (now_.*part).size(); ++at)
        (now_.*part)[at] =
            ((1 - pull) * ((2 * (next_.*part)[at]) - (now_.*part)[at])) + (pull * (anchor_.*part)[at]);
    };
    blend(&point::primal);
    blend(&point::dual);
  }
  return 1 + ((cells_.size() + costs_.size() + rows_.size()) / 4);
}

std::vector<double> multiplier_search::multipliers() const {
  auto unscaled = best_dual_;
  for (std::size_t i = 0; i < rows_.size(); ++i) unscaled[i] *= rows_[i].scale;
  return unscaled;
}

}  // namespace entente::search::mac
