// Counting a whole problem. Enumeration with learning is best where solutions are few, and a count by
// components where they are many and the problem falls apart. They take turns, and the one that has accounted
// for more solutions with each check gets nearly all of the time.
#include "mac/counting/counting.hpp"

#include "mac/counting/component_counter.hpp"
#include "mac/counting/halves_counter.hpp"
#include "mac/counting/parameters.hpp"
#include "mac/mac.hpp"

#include <entente/detail/model/failure.hpp>

namespace entente::search {
namespace mac {
namespace {

class enumerating_counter final : public counter {
public:
  explicit enumerating_counter(std::unique_ptr<strategy> search) : search_{std::move(search)} {
    search_->assume({});
  }

  std::optional<natural> resume(std::uint64_t effort) override {
    for (const auto limit = checks() + effort; checks() < limit;) {
      const auto state = search_->resume(limit - checks());
      if (state == outcome::paused) break;
      if (state == outcome::refuted) return natural{found_};
      if (!example_) example_.emplace(search_->solution().begin(), search_->solution().end());
      ++found_;
      copying_ += search_->solution().size() / 4;
      search_->skip();
    }
    return {};
  }

  [[nodiscard]] double covered() const override { return static_cast<double>(found_); }
  [[nodiscard]] std::optional<std::vector<integer>> example() const override { return example_; }
  [[nodiscard]] std::uint64_t checks() const override { return search_->checks() + copying_; }

private:
  std::unique_ptr<strategy> search_;
  std::uint64_t found_ = 0;
  /// The search does not count the work of writing out each solution.
  std::uint64_t copying_ = 0;
  std::optional<std::vector<integer>> example_;
};

settings with_quarters_of_memory(settings chosen, std::size_t quarters) {
  chosen.memory_budget = chosen.memory_budget / 4 * quarters;
  chosen.only_counts = false;
  return chosen;
}

class counting_strategy final : public strategy {
public:
  counting_strategy(std::shared_ptr<const block> local, const settings& chosen)
      : block_{std::move(local)},
        settings_{with_quarters_of_memory(chosen, 3)},
        enumeration_{make_mac(block_, with_quarters_of_memory(chosen, 1))} {}

  void assume(const context& given) override {
    if (!given.empty()) fail_internally("a count of a whole problem was given a context");
    is_skipped_ = false;
  }
  void prefer(std::span<const integer> /*own_values*/) override {}
  void learn(const nogood& /*conflict*/) override {
    fail_internally("a count of a whole problem was given a nogood");
  }
  void skip() override { is_skipped_ = true; }
  [[nodiscard]] std::span<const integer> solution() const override { return solution_; }
  [[nodiscard]] natural multiplicity() const override { return total_.value_or(0); }
  [[nodiscard]] const nogood& conflict() const override { return no_solution_; }
  [[nodiscard]] std::uint64_t checks() const override {
    return enumeration_.checks() + (rival_ ? rival_->checks() : 0);
  }

  outcome resume(std::uint64_t effort) override {
    const auto start = checks();
    while (!total_) {
      if (settings_.is_halted() || (checks() > start && checks() - start >= effort)) return outcome::paused;
      take_turn(std::clamp<std::uint64_t>(effort, 1, parameters::counting_turn));
    }
    return is_skipped_ || total_->is_zero() ? outcome::refuted : outcome::solved;
  }

private:
  /// A count by components comes by no solution, so it waits for the enumeration's first.
  void admit_rival() {
    const auto head_start = parameters::checks_before_components +
                            (parameters::checks_before_components_each * block_->constraints.size());
    if (rival_ || enumeration_.checks() < head_start) return;
    if (!std::exchange(has_tried_halves_, true)) rival_ = make_halves_counter(*block_, settings_);
    if (!rival_ && enumeration_.covered() > 0) rival_ = make_component_counter(*block_, settings_);
  }

  void take_turn(std::uint64_t effort) {
    admit_rival();
    const bool is_rivals_turn = rival_ && rivals_credit_ >= 0;
    counter& next = is_rivals_turn ? *rival_ : enumeration_;
    const auto before = next.checks();
    total_ = next.resume(effort);
    if (total_ && !total_->is_zero()) take_example(next);
    if (!rival_) return;
    // Only its own turn changes the rival's rate, which is costly to find.
    if (is_rivals_turn) rivals_rate_ = rate_of(*rival_);
    const bool leads = is_rivals_turn == (rivals_rate_ > rate_of(enumeration_));
    const auto spent =
        static_cast<integer>((next.checks() - before) * (leads ? 1 : parameters::counting_leaders_share));
    rivals_credit_ += is_rivals_turn ? -spent : spent;
  }

  static double rate_of(const counter& each) {
    return each.covered() / static_cast<double>(1 + each.checks());
  }

  void take_example(const counter& winner) {
    auto found = winner.example();
    if (!found) found = enumeration_.example();
    if (!found) fail_internally("a count came without a solution");
    solution_ = std::move(*found);
  }

  std::shared_ptr<const block> block_;
  settings settings_;
  enumerating_counter enumeration_;
  std::unique_ptr<counter> rival_;
  bool has_tried_halves_ = false, is_skipped_ = false;
  double rivals_rate_ = 0;
  integer rivals_credit_ = 0;
  std::optional<natural> total_;
  std::vector<integer> solution_;
  nogood no_solution_;
};

}  // namespace
}  // namespace mac

std::unique_ptr<strategy> make_mac_counting(std::shared_ptr<const block> local, const settings& chosen) {
  return std::make_unique<mac::counting_strategy>(std::move(local), chosen);
}

}  // namespace entente::search
