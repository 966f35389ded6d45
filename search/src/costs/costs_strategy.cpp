// The strategy `costs`: all methods for cost networks at once, on a block that is a whole problem.
// Simplification and the engines keep only one optimum, so given values or a learned nogood make it `edac`.
#include "costs/costs.hpp"
#include "costs/learned_nogoods.hpp"
#include "costs/network_solver.hpp"
#include "costs/parameters.hpp"

namespace entente::search {
namespace costs {
namespace {

class costs_strategy final : public strategy {
public:
  costs_strategy(std::shared_ptr<const block> local, const settings& chosen)
      : local_{std::move(local)}, settings_{chosen} {}

  void assume(const context& given) override {
    given_ = given;
    const auto is_limit = [&](const literal& part) { return part.variable == local_->total_cost(); };
    if (fallback_ || !std::ranges::all_of(given, is_limit)) {
      fall_back();
      fallback_->assume(given);
      return;
    }
    const auto limit = given.empty() ? unbounded : given.front().values.max();
    // What was pruned under the lower limit is wanted again.
    if (limit > limit_) drop_solver();
    limit_ = limit;
    has_news_ = true;
  }

  void prefer(std::span<const integer> own_values) override {
    preferred_.assign(own_values.begin(), own_values.end());
    if (fallback_) fallback_->prefer(own_values);
  }

  outcome resume(std::uint64_t effort) override try {
    if (fallback_) return fallback_->resume(effort);
    if (settings_.is_halted() || (!solver_ && !set_up())) return outcome::paused;
    if (std::exchange(has_news_, false)) pass_on_news();
    const auto start = checks();
    while (!solver_->is_closed() && !is_offer_due()) {
      const auto done = checks() - start;
      if (settings_.is_halted() || (done > 0 && done >= effort)) return outcome::paused;
      solver_->take_turn(effort - done);
    }
    if (has_solution()) return offer();
    conflict_ = given_;
    return outcome::refuted;
  } catch (const interrupted&) {
    return outcome::paused;
  }

  [[nodiscard]] std::span<const integer> solution() const override {
    return fallback_ ? fallback_->solution() : solution_;
  }
  [[nodiscard]] const nogood& conflict() const override {
    return fallback_ ? fallback_->conflict() : conflict_;
  }

  [[nodiscard]] std::optional<integer> lower_bound() const override {
    if (fallback_) return fallback_->lower_bound();
    if (!solver_) return {};
    return std::min(offset_ + solver_->bound(), limit_ + 1);
  }

  void learn(const nogood& conflict) override {
    if (!fallback_) {
      fall_back();
      fallback_->assume(given_);
    }
    fallback_->learn(conflict);
  }

  /// Only for blocks that do not optimise.
  void skip() override {}

  [[nodiscard]] std::uint64_t checks() const override {
    return past_work_ + (solver_ ? solver_->work() : 0) + (fallback_ ? fallback_->checks() : 0);
  }

private:
  void drop_solver() {
    if (solver_) past_work_ += solver_->work();
    solver_.reset();
  }

  void fall_back() {
    if (fallback_) return;
    drop_solver();
    fallback_ = make_edac(local_, settings_);
    fallback_->prefer(preferred_);
  }

  bool set_up() {
    auto share = settings_;
    share.memory_budget /= parameters::copies_of_tables;
    auto network = tabulate(local_, share);
    if (!network) return false;
    offset_ = network->offset;
    codes_.clear();
    for (const auto& values : local_->domains) codes_.push_back(values.values());
    share.memory_budget = settings_.memory_budget - share.memory_budget;
    solver_.emplace(std::move(*network), share);
    next_offer_ = checks() + parameters::work_before_first_offer;
    offered_ = forbidden;
    return true;
  }

  void pass_on_news() {
    if (limit_ < unbounded) solver_->lower_cutoff(std::max<cost>(limit_ - offset_ + 1, 0));
    std::vector<value_id> values;
    for (const auto code : std::exchange(preferred_, {})) {
      const auto place = place_in(local_->domains[values.size()], code);
      values.push_back(place < codes_[values.size()].size() ? place : 0);
    }
    if (values.size() == codes_.size()) solver_->suggest(std::move(values));
  }

  [[nodiscard]] bool has_solution() const {
    return solver_->best() < forbidden && offset_ + solver_->best() <= limit_;
  }

  /// The caller checks and reports each solution, which takes far longer than finding the next in a descent.
  [[nodiscard]] bool is_offer_due() const {
    return has_solution() && (checks() >= next_offer_ || solver_->best() == offered_);
  }

  outcome offer() {
    offered_ = solver_->best();
    next_offer_ = checks() + parameters::work_between_offers;
    solution_.clear();
    for (const auto value : solver_->best_values()) solution_.push_back(codes_[solution_.size()][value]);
    solution_.push_back(offset_ + offered_);
    return outcome::solved;
  }

  std::shared_ptr<const block> local_;
  settings settings_;
  std::unique_ptr<strategy> fallback_;
  std::optional<network_solver> solver_;
  std::vector<std::vector<integer>> codes_;
  integer offset_ = 0;

  context given_;
  integer limit_ = unbounded;
  std::vector<integer> preferred_, solution_;
  /// The solver has not yet seen the last `assume`.
  bool has_news_ = true;
  nogood conflict_;
  cost offered_ = forbidden;
  std::uint64_t next_offer_ = 0, past_work_ = 0;
};

}  // namespace
}  // namespace costs

std::unique_ptr<strategy> make_costs(std::shared_ptr<const block> local, const settings& chosen) {
  require_small_domains(*local, "costs");
  if (!local->optimises || local->own_count < local->domains.size() || !local->subtree_costs.empty())
    return make_edac(std::move(local), chosen);
  return std::make_unique<costs::costs_strategy>(std::move(local), chosen);
}

}  // namespace entente::search
