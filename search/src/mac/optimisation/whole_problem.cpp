// `mac` on a block that is a whole optimisation. The workers put each limit on the cost on their roots, so a
// looser limit starts them anew, and given values or a learned nogood hand over to the search under contexts.
#include "mac/mac.hpp"
#include "mac/optimisation/optimiser.hpp"

namespace entente::search::mac {
namespace {

class whole_problem final : public strategy {
public:
  whole_problem(std::shared_ptr<const block> local, const settings& chosen)
      : local_{std::move(local)}, settings_{chosen} {}

  void assume(const context& given) override {
    given_ = given;
    const auto is_limit = [&](const literal& part) { return part.variable == local_->total_cost(); };
    if (fallback_ || !std::ranges::all_of(given, is_limit)) return fall_back();
    const auto limit = given.empty() ? unbounded - 1 : std::min(given.front().values.max(), unbounded - 1);
    if (limit > limit_) drop_optimiser();
    limit_ = limit;
  }

  void prefer(std::span<const integer> own_values) override {
    preferred_.assign(own_values.begin(), own_values.end());
    if (fallback_) fallback_->prefer(own_values);
  }

  outcome resume(std::uint64_t effort) override {
    if (fallback_) return fallback_->resume(effort);
    if (!optimiser_) optimiser_ = std::make_unique<optimiser>(*local_, settings_);
    auto& known = optimiser_->known;
    known.limit = std::min(known.limit, limit_);
    known.bound = std::min(known.bound, known.limit + 1);
    if (!preferred_.empty()) {
      known.suggestion = std::exchange(preferred_, {});
      ++known.suggestions;
    }
    for (const auto start = checks(); known.best > limit_ && !known.is_closed();) {
      const auto done = checks() - start;
      if (settings_.is_halted() || (done > 0 && done >= effort)) return outcome::paused;
      optimiser_->take_turn(effort - done);
    }
    if (known.best > limit_) return outcome::refuted;
    solution_ = optimiser_->solution();
    return outcome::solved;
  }

  [[nodiscard]] std::span<const integer> solution() const override {
    return fallback_ ? fallback_->solution() : solution_;
  }
  [[nodiscard]] const nogood& conflict() const override { return fallback_ ? fallback_->conflict() : given_; }

  [[nodiscard]] std::optional<integer> lower_bound() const override {
    if (fallback_) return fallback_->lower_bound();
    if (!optimiser_ || optimiser_->known.bound == -unbounded) return {};
    return std::min(optimiser_->known.bound, limit_ + 1);
  }

  void learn(const nogood& conflict) override {
    if (settings_.rivals > 0 && !fallback_) {
      if (optimiser_) optimiser_->hear(conflict);
      return;
    }
    if (!fallback_) fall_back();
    fallback_->learn(conflict);
  }
  std::vector<nogood> take_shareable_nogoods() override {
    return optimiser_ ? optimiser_->tell() : std::vector<nogood>{};
  }
  [[nodiscard]] bool keeps_nogoods() const override { return true; }

  /// Only for blocks that do not optimise.
  void skip() override {}

  [[nodiscard]] std::uint64_t checks() const override {
    return past_work_ + (optimiser_ ? optimiser_->work() : 0) + (fallback_ ? fallback_->checks() : 0);
  }

private:
  void drop_optimiser() {
    if (optimiser_) past_work_ += optimiser_->work();
    optimiser_.reset();
  }

  void fall_back() {
    if (!fallback_) {
      drop_optimiser();
      fallback_ = make_context_search(local_, settings_, parameters::structured);
      fallback_->prefer(preferred_);
    }
    fallback_->assume(given_);
  }

  std::shared_ptr<const block> local_;
  settings settings_;
  std::unique_ptr<optimiser> optimiser_;
  std::unique_ptr<strategy> fallback_;
  context given_;
  integer limit_ = unbounded - 1;
  std::vector<integer> preferred_, solution_;
  std::uint64_t past_work_ = 0;
};

}  // namespace

std::unique_ptr<strategy> make_whole_problem(std::shared_ptr<const block> local, const settings& chosen) {
  return std::make_unique<whole_problem>(std::move(local), chosen);
}

}  // namespace entente::search::mac
