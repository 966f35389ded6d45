// The linear relaxation, at the root. Its multipliers are rounded to integers, and the constraints are added
// up with them exactly, so no rounding error can reach an answer. The result is the objective in terms of
// reduced costs. As one more sum it carries the relaxation's bound, and does reduced-cost fixing (Focacci,
// Lodi and Milano 1999) in the whole search.
#include "mac/optimisation/linearisation.hpp"
#include "mac/optimisation/multipliers.hpp"
#include "mac/optimisation/parameters.hpp"
#include "mac/optimisation/workers.hpp"
#include "mac/propagators/view_bounds.hpp"

#include <cmath>

namespace entente::search::mac {
namespace {

class relaxation final : public worker {
public:
  relaxation(std::unique_ptr<learning_search> search, const block& local)
      : search_{std::move(search)}, local_{local} {}

  bool resume(std::uint64_t effort, blackboard& known) override {
    const auto limit = work() + effort;
    if (!dual_) {
      const auto now = search_->settle(limit);
      if (now != situation::open) return now == situation::paused;
      if (!gather()) return false;
    }
    while (work() < limit) {
      search_->engine.checks += dual_->iterate();
      if (!dual_->has_converged() && dual_->iterations() < parameters::most_relaxation_iterations) continue;
      conclude(*dual_, known);
      return false;
    }
    return true;
  }

  [[nodiscard]] std::uint64_t work() const override { return search_->engine.checks; }

private:
  bool gather() {
    rows_ = linearise(local_, *search_);
    if (rows_.empty()) return false;
    dual_ = std::make_unique<multiplier_search>(rows_, search_->made.objective, search_->domains());
    return true;
  }

  /// As fine a scale as leaves the sum far from overflow, or none.
  [[nodiscard]] integer scale_for(const std::vector<double>& multipliers) const {
    const auto& domains = search_->domains();
    auto magnitude = magnitude_of(search_->made.objective, domains) +
                     std::max(declared_total_, magnitude_of(search_->made.objective, domains));
    double rounding = 0;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (multipliers[i] == 0) continue;
      magnitude += 4 * std::abs(multipliers[i]) * magnitude_of(rows_[i].sum, domains);
      rounding += 4 * magnitude_of(rows_[i].sum, domains);
    }
    const auto room = (parameters::largest_rewritten_sum - rounding) / magnitude;
    return room >= 1 ? static_cast<integer>(std::min(room, parameters::finest_scale)) : 0;
  }

  void conclude(const multiplier_search& dual, blackboard& known) {
    const auto multipliers = dual.multipliers();
    reduced_costs relaxed{.scale = scale_for(multipliers), .sum = {}, .rows = {}};
    if (relaxed.scale == 0) return;
    relaxed.sum.add(search_->made.objective, relaxed.scale);
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const auto rounded = std::llround(multipliers[i] * static_cast<double>(relaxed.scale));
      if (rounded == 0 || (rounded < 0 && !rows_[i].is_equality)) continue;
      relaxed.sum.add(rows_[i].sum, rounded);
      if (!rows_[i].is_equality) relaxed.rows.push_back({std::move(rows_[i].sum), rounded});
    }
    relaxed.sum.merge();
    if (relaxed.rows.size() > parameters::most_slacks) relaxed.rows.clear();
    const auto bound = -floor_divide(-bounds_of(relaxed.sum, search_->domains()).low, relaxed.scale),
               plain = search_->domains().min(total_of(*search_));
    known.prove(bound);
    relaxed.useful_below =
        static_cast<double>(plain) + (static_cast<double>(bound - plain) / parameters::useful_share_of_gap);
    known.relaxed = std::move(relaxed);
  }

  std::unique_ptr<learning_search> search_;
  const block& local_;
  /// The other workers may not have narrowed it.
  double declared_total_ = magnitude_of(view{total_of(*search_)}, search_->domains());
  std::vector<linear_row> rows_;
  std::unique_ptr<multiplier_search> dual_;
};

}  // namespace

std::unique_ptr<worker> make_relaxation(std::unique_ptr<learning_search> search, const block& local) {
  return std::make_unique<relaxation>(std::move(search), local);
}

}  // namespace entente::search::mac
