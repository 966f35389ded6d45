// Core-guided search: OLL (Andres, Kaufmann, Matheis and Schaub 2012) on integer terms (Gange, Berg,
// Demirović and Stuckey 2020). It assumes that each term of the objective is at its least. A core is a set of
// those assumptions that cannot all hold, so the sum of its terms is higher, and replaces them as a new term.
//
// Heavy terms are assumed first (stratification), and what the gap leaves no room for is ruled out
// (hardening; both Ansótegui, Bonet, Gabàs and Levy 2012). A new term waits until the others give no more
// cores (Berg and Järvisalo 2017).
#include "mac/compile/linear_rows.hpp"
#include "mac/optimisation/parameters.hpp"
#include "mac/optimisation/workers.hpp"
#include "mac/propagators/view_bounds.hpp"

namespace entente::search::mac {
namespace {

class core_guided final : public worker {
public:
  explicit core_guided(std::unique_ptr<learning_search> search) : search_{std::move(search)} {
    adopt(search_->made.objective, 1);
  }

  bool resume(std::uint64_t effort, blackboard& known) override {
    const auto limit = work() + effort;
    if (news_.is_behind(known)) start_over(known);
    while (!is_done_ && !known.is_closed()) {
      const auto now = search_->settle(limit, assumption_level);
      if (now == situation::paused) break;
      if (now == situation::exhausted) {
        take_core(known);
      } else if (search_->level() == 0) {
        work_at_root(known);
      } else {
        advance(known);
      }
    }
    news_.publish(known);
    return !is_done_;
  }

  [[nodiscard]] std::uint64_t work() const override { return search_->engine.checks; }

private:
  static constexpr index assumption_level = 1;

  enum class phase {
    seeking,
    /// It tries the core without one of its terms at a time.
    shrinking,
    /// It raises one term's bound by strides.
    exhausting
  };
  /// `weight * sign * x`
  struct cost {
    integer weight, sign;
    var x;
    bool waits = false;
  };
  /// That the term's `sign * x` is at most this.
  struct assumption {
    index term;
    integer most;
  };

  [[nodiscard]] integer least_of(const cost& part) const {
    return search_->domains().least_at_root(part.x, part.sign);
  }
  [[nodiscard]] integer most_of(const cost& part) const {
    return -search_->domains().least_at_root(part.x, -part.sign);
  }
  [[nodiscard]] bool is_open(const cost& part) const {
    return part.weight > 0 && least_of(part) < most_of(part);
  }

  /// `scale * total` is at least the sum.
  void adopt(const form& sum, integer scale) {
    is_done_ = magnitude_of(sum, search_->domains()) > parameters::largest_rewritten_sum;
    terms_.clear();
    for (const auto [weight, x] : sum.terms) terms_.push_back({std::abs(weight), weight > 0 ? 1 : -1, x});
    constant_ = sum.constant;
    scale_ = scale;
    stratum_ = saturation;
    lower_stratum();
    phase_ = phase::seeking;
  }

  bool lower_stratum() {
    integer heaviest = 0;
    for (const auto& part : terms_)
      if (part.weight < stratum_ && is_open(part)) heaviest = std::max(heaviest, part.weight);
    if (heaviest > 0)
      stratum_ = heaviest - static_cast<integer>(static_cast<double>(heaviest) * parameters::stratum_width);
    return heaviest > 0;
  }

  [[nodiscard]] integer least_sum() const {
    auto sum = constant_;
    for (const auto& part : terms_) sum += part.weight * least_of(part);
    return sum;
  }

  void start_over(blackboard& known) {
    search_->undo_to(0);
    const auto relaxed = news_.catch_up(known);
    if (!relaxed || !search_->is_consistent() || !known.relaxed) return;
    const auto own_bound = least_sum() / scale_;
    if (floor_divide(bounds_of(*relaxed, search_->domains()).low, known.relaxed->scale) >= own_bound)
      adopt(*relaxed, known.relaxed->scale);
  }

  /// Returns whether a domain has changed.
  bool harden(blackboard& known) {
    auto& domains = search_->domains();
    const auto total = total_of(*search_);
    const auto sum = least_sum(), room = (scale_ * domains.max(total)) - sum;
    search_->engine.checks += terms_.size();
    search_->assume_at_most(total, -1, floor_divide(-sum, scale_));
    if (!search_->is_consistent()) return true;
    known.prove(domains.min(total));
    std::vector<assumption> limits;
    for (index id = 0; id < terms_.size(); ++id)
      if (const auto& part = terms_[id]; part.weight * (most_of(part) - least_of(part)) > room)
        limits.push_back({id, least_of(part) + (room / part.weight)});
    for (const auto [id, most] : limits) {
      if (!search_->is_consistent()) break;
      lits beyond;
      say_least(domains, {terms_[id].x}, terms_[id].sign, most + 1, beyond);
      if (terms_[id].x < search_->made.preferred.size()) known.post(&news_, std::move(beyond));
      search_->assume_at_most(terms_[id].x, terms_[id].sign, most);
    }
    return !domains.trail().empty();
  }

  void work_at_root(blackboard& known) {
    if (harden(known)) return;
    search_->focus_if_due();
    assumed_.clear();
    if (phase_ == phase::shrinking) {
      assumed_ = core_;
      assumed_.erase(assumed_.begin() + static_cast<std::ptrdiff_t>(needed_));
    } else if (phase_ == phase::exhausting) {
      const auto& part = terms_[exhausted_term_];
      if (!is_open(part)) return begin(phase::seeking);
      assumed_.push_back(
          {exhausted_term_, least_of(part) + std::min(stride_, (most_of(part) - least_of(part)) / 2)});
    } else {
      for (index id = 0; id < terms_.size(); ++id)
        if (const auto& part = terms_[id]; part.weight >= stratum_ && !part.waits && is_open(part))
          assumed_.push_back({id, least_of(part)});
    }
    search_->domains().open_level();
    for (index at = 0; at < assumed_.size(); ++at) {
      const auto& part = terms_[assumed_[at].term];
      search_->assume_at_most(part.x, part.sign, assumed_[at].most, at);
    }
  }

  void begin(phase next) {
    phase_ = next;
    work_at_start_ = work();
  }

  [[nodiscard]] bool is_over_budget() const {
    if (phase_ == phase::seeking) return false;
    return work() - work_at_start_ > effort_ / (phase_ == phase::shrinking ? core_.size() : 1);
  }

  void advance(blackboard& known) {
    if (is_over_budget()) {
      search_->undo_to(0);
      give_up_attempt();
    } else if (search_->is_restart_due()) {
      search_->restart(assumption_level);
    } else if (const auto next = search_->branching().decide()) {
      search_->decide(*next);
    } else {
      known.offer(*search_);
      search_->undo_to(0);
      if (phase_ == phase::seeking) {
        assume_more();
      } else {
        give_up_attempt();
      }
      start_over(known);
    }
  }

  void assume_more() {
    bool was_waiting = false;
    for (auto& part : terms_) was_waiting = std::exchange(part.waits, false) || was_waiting;
    // Otherwise the solution has just lowered the limit, and the same assumptions now give a core, unless the
    // sum falls short of the total.
    if (!was_waiting) lower_stratum();
    begin(phase::seeking);
  }

  void give_up_attempt() {
    if (phase_ == phase::shrinking) {
      ++needed_;
      return shrink_or_relax();
    }
    is_stride_growing_ = false;
    begin(stride_ == 0 ? phase::seeking : phase::exhausting);
    stride_ /= parameters::stride_divisor;
  }

  /// The core of the conflict, each assumption as weak as the proof allows.
  std::vector<assumption> used_assumptions() {
    const auto& domains = search_->domains();
    std::vector<assumption> core;
    auto parts = search_->analyser.take_core();
    std::ranges::sort(parts, {}, &used_assumption::position);
    for (const auto& [at, used] : parts) {
      const auto id = assumed_[at].term;
      const auto gone = domains.values_gone(used);
      const auto most = (terms_[id].sign > 0 ? gone.min() : -gone.max()) - 1;
      if (core.empty() || core.back().term != id) core.push_back({id, most});
      core.back().most = std::min(core.back().most, most);
    }
    return core;
  }

  void take_core(blackboard& known) {
    auto core = used_assumptions();
    search_->undo_to(0);
    if (core.empty()) return known.prove(unbounded);
    if (phase_ == phase::exhausting) {
      if (is_stride_growing_) stride_ = std::min((2 * stride_) + 1, largest_integer);
      search_->assume_at_most(terms_[core[0].term].x, -terms_[core[0].term].sign, -core[0].most - 1);
      return begin(phase::exhausting);
    }
    if (phase_ == phase::seeking) {
      needed_ = 0;
      effort_ = parameters::effort_after_core * (work() - work_at_start_);
      // The light terms are tried first, as the lightest decides what the core is worth.
      std::ranges::stable_sort(core, {}, [&](assumption part) { return terms_[part.term].weight; });
    }
    needed_ = std::min(needed_, core.size());
    core_ = std::move(core);
    shrink_or_relax();
  }

  void shrink_or_relax() {
    if (core_.size() > 1 && needed_ < core_.size() && core_.size() <= parameters::largest_shrunk_core)
      return begin(phase::shrinking);
    relax();
    stride_ = 0;
    is_stride_growing_ = true;
    begin(phase::exhausting);
  }

  /// Some term of the core exceeds its assumption.
  void relax() {
    exhausted_term_ = core_[0].term;
    if (core_.size() == 1)
      return search_->assume_at_most(terms_[exhausted_term_].x, -terms_[exhausted_term_].sign,
                                     -core_[0].most - 1);
    integer weight = saturation, step = saturation;
    interval span{0, 0};
    inequality below, above;
    lits together;
    for (const auto [id, most] : core_) {
      const auto& part = terms_[id];
      weight = std::min(weight, part.weight);
      step = std::min(step, std::max<integer>(most + 1 - least_of(part), 0));
      span = {span.low + least_of(part), span.high + most_of(part)};
      below.terms.push_back({part.sign, part.x});
      above.terms.push_back({-part.sign, part.x});
      say_least(search_->domains(), {part.x}, -part.sign, -most, together);
    }
    const auto sum = search_->domains().add_bounds_var(span);
    below.terms.push_back({-1, sum});
    above.terms.push_back({1, sum});
    search_->engine.add(below);
    search_->engine.add(above);
    search_->branching().take_new_variables();
    search_->add_nogood(std::move(together), nogood_store::permanent);
    search_->assume_at_most(sum, -1, -span.low - step);
    for (const auto [id, most] : core_) terms_[id].weight -= weight;
    exhausted_term_ = static_cast<index>(terms_.size());
    terms_.push_back({.weight = weight, .sign = 1, .x = sum, .waits = true});
  }

  std::unique_ptr<learning_search> search_;
  subscription news_{*search_};
  /// `scale_ * total` is at least the constant and the terms.
  std::vector<cost> terms_;
  integer constant_ = 0, scale_ = 1;
  /// Lighter terms are not assumed yet.
  integer stratum_ = 0;
  bool is_done_ = false;

  phase phase_ = phase::seeking;
  std::vector<assumption> assumed_, core_;
  /// So many of the core's first terms have been tried and kept.
  std::size_t needed_ = 0;
  index exhausted_term_ = 0;
  integer stride_ = 0;
  bool is_stride_growing_ = true;
  std::uint64_t work_at_start_ = 0, effort_ = 0;
};

}  // namespace

std::unique_ptr<worker> make_core_guided(std::unique_ptr<learning_search> search) {
  return std::make_unique<core_guided>(std::move(search));
}

}  // namespace entente::search::mac
