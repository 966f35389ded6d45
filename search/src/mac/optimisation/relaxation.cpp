// The linear relaxation, at the root. Its multipliers are rounded to integers, and the constraints are added
// up with them exactly, so no rounding error can reach an answer. The result is the objective in terms of
// reduced costs. As one more sum it carries the relaxation's bound, and does reduced-cost fixing (Focacci,
// Lodi and Milano 1999) in the whole search.
#include "mac/optimisation/multipliers.hpp"
#include "mac/optimisation/workers.hpp"
#include "mac/propagators/view_bounds.hpp"

#include <cmath>
#include <numeric>

namespace entente::search::mac {
namespace {

/// 1 where the literal holds and else 0, if it is about a variable with two neighbouring values.
std::optional<form> as_indicator(lit known, const store& domains) {
  const auto x = domains.owner(known.slot);
  if (known.kind == slot_kind::part_of_set || domains.max(x) != domains.min(x) + 1 ||
      std::abs(domains.min(x)) > parameters::largest_indicator_offset || domains.holds(known) ||
      domains.is_denied(known))
    return {};
  const form upper{view{x, -domains.min(x)}};
  return domains.values_gone(known).contains(domains.min(x)) ? upper : 1 - upper;
}

void add_clause_rows(const propagation_engine& engine, std::vector<linear_row>& rows) {
  engine.nogoods.for_each_permanent([&](const lits& together) {
    form sum{1};
    for (const auto known : together) {
      if (engine.domains.holds(known)) continue;
      const auto holds = as_indicator(known, engine.domains);
      if (!holds) return;
      sum.add(*holds).add(-1);
    }
    sum.merge();
    rows.push_back({std::move(sum)});
  });
}

/// A sum under a condition, with the least "big M".
void add_conditional_rows(propagation_engine& engine, std::vector<linear_row>& rows) {
  for (index id = 0; id < engine.rows.count(); ++id) {
    auto row = engine.rows[id];
    const auto holds = as_indicator(row.condition, engine.domains);
    form sum{-row.bound};
    sum.terms = std::move(row.terms);
    if (!holds || magnitude_of(sum, engine.domains) > parameters::largest_big_m) continue;
    sum.add(*holds - 1, builder{engine}.bounds(sum).high).merge();
    rows.push_back({std::move(sum)});
  }
}

/// The convex hull of each arc from a variable with two values.
void add_arc_rows(const propagation_engine& engine, std::vector<linear_row>& rows) {
  const auto& domains = engine.domains;
  for (var x = 0; x < domains.variable_count(); ++x) {
    const auto upper = domains[x].words == 1 ? as_indicator(domains.lacks(x, domains.first_place(x)), domains)
                                             : std::nullopt;
    if (!upper) continue;
    engine.pairs.for_each_hull(domains, x, [&](var y, interval at_low, interval at_high) {
      if ((y < x && domains.max(y) == domains.min(y) + 1) ||
          magnitude_of(view{y}, domains) > parameters::largest_big_m)
        return;
      auto from_below = form{at_low.low}.add(*upper, at_high.low - at_low.low) - view{y};
      auto from_above = view{y} - form{at_low.high}.add(*upper, at_high.high - at_low.high);
      if (at_low.low == at_low.high && at_high.low == at_high.high) return rows.push_back({from_below, true});
      if (at_low.low != at_high.low) rows.push_back({std::move(from_below)});
      if (at_low.high != at_high.high) rows.push_back({std::move(from_above)});
    });
  }
}

class relaxation final : public worker {
public:
  explicit relaxation(std::unique_ptr<learning_search> search) : search_{std::move(search)} {}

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
    auto& engine = search_->engine;
    rows_ = linear_rows(engine);
    add_clause_rows(engine, rows_);
    add_conditional_rows(engine, rows_);
    add_arc_rows(engine, rows_);
    std::erase_if(rows_, [&](const linear_row& row) {
      return std::ranges::count(row.sum.terms, total_of(*search_), &weighted::x) > 0 ||
             magnitude_of(row.sum, engine.domains) > parameters::largest_rewritten_sum ||
             (!row.is_equality && builder{engine}.bounds(row.sum).high <= 0);
    });
    if (rows_.empty()) return false;
    dual_ = std::make_unique<multiplier_search>(rows_, search_->made.objective, engine.domains);
    return true;
  }

  /// As fine a scale as leaves the sum far from overflow, or none.
  [[nodiscard]] integer scale_for(const std::vector<double>& multipliers) const {
    const auto& domains = search_->domains();
    auto magnitude = 2 * magnitude_of(search_->made.objective, domains);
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
    const auto bound = -floor_divide(-builder{search_->engine}.bounds(relaxed.sum).low, relaxed.scale),
               plain = search_->domains().min(total_of(*search_));
    if (TUNE(V, 0) > 0)
      std::printf("relaxation rows %zu iterations %lu bound %g %ld plain %ld slacks %zu\n", rows_.size(),
                  dual.iterations(), dual.bound(), bound, plain, relaxed.rows.size());
    known.prove(bound);
    relaxed.useful_below =
        static_cast<double>(plain) + (static_cast<double>(bound - plain) / TUNE(LPGAP, 0.3));
    known.relaxed = std::move(relaxed);
  }

  std::unique_ptr<learning_search> search_;
  std::vector<linear_row> rows_;
  std::unique_ptr<multiplier_search> dual_;
};

}  // namespace

std::unique_ptr<worker> make_relaxation(std::unique_ptr<learning_search> search) {
  return std::make_unique<relaxation>(std::move(search));
}

}  // namespace entente::search::mac
