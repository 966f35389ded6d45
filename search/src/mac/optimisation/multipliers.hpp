// Lagrange multipliers for linear constraints, by the primal-dual hybrid gradient method with diagonal steps
// (Pock and Chambolle 2011), reflected Halpern iteration and restarts (Lu and Yang 2024). Any multipliers
// give a true bound, so they need not be exact, and the iteration can stop at any time.
#pragma once

#include "mac/compile/linear_rows.hpp"

namespace entente::search::mac {

class multiplier_search {
public:
  /// The variables range over their present bounds.
  multiplier_search(std::span<const linear_row> rows, const form& objective, const store& domains);

  /// Returns the work done.
  std::uint64_t iterate();
  [[nodiscard]] bool has_converged() const { return has_converged_; }
  [[nodiscard]] std::uint64_t iterations() const { return iterations_; }
  /// The best so far, for each row, and the bound on the objective that they give.
  [[nodiscard]] std::vector<double> multipliers() const;
  [[nodiscard]] double bound() const { return constant_ + best_bound_; }

private:
  struct cell {
    double weight;
    index column;
  };
  struct scaled_row {
    std::size_t end = 0;
    double bound = 0, scale = 1, step = 0;
    bool is_equality = false;
  };
  struct point {
    std::vector<double> primal, dual;
  };

  void equilibrate();
  [[nodiscard]] std::span<const cell> cells_of(std::size_t row) const;
  void price(const std::vector<double>& dual);
  void step();
  void review();
  [[nodiscard]] std::pair<double, double> distances(const point& one, const point& other) const;

  // Each variable is shifted and scaled to lie between 0 and its width.
  std::vector<double> costs_, widths_, steps_, prices_, ahead_;
  std::vector<cell> cells_;
  std::vector<scaled_row> rows_;
  double constant_ = 0;

  point now_, next_, anchor_;
  double primal_weight_ = 1, first_residual_ = 0, last_residual_ = 0;
  std::uint64_t iterations_ = 0, since_restart_ = 0;
  std::vector<double> best_dual_;
  double best_bound_ = 0;
  bool has_converged_ = false;
};

}  // namespace entente::search::mac
