// Counting by components (Bayardo and Pehoushek 2000) with a cache (Sang and others 2004; Thurley 2006).
// After each decision and its propagation, the open variables fall into parts that share no undecided
// constraint. Their counts multiply, and a part that has been met before is not counted again.
//
// The engine reasons on the whole problem. So while one part has no solution, it may remove any value from
// another, whose count is then too low. As in Sang and others, when a part turns out to have none, the cache
// forgets what was counted while that part waited. No count is ever too high, since each constraint is
// examined here before it is dropped.
#include "mac/counting/component_counter.hpp"

#include "mac/compile/translation.hpp"
#include "mac/counting/branching_order.hpp"
#include "mac/counting/component_cache.hpp"
#include "mac/counting/component_stack.hpp"
#include "mac/counting/parameters.hpp"

#include <cmath>

namespace entente::search::mac {
namespace {

class component_counter final : public counter {
public:
  component_counter(const block& local, const settings& chosen)
      : block_{local}, settings_{chosen}, cache_{chosen.memory_budget / 8 * 5} {}

  std::optional<natural> resume(std::uint64_t effort) override {
    const auto limit = checks() + effort;
    while (!total_ && checks() < limit && !settings_.is_halted()) {
      if (!stack_) {
        set_up(limit);
      } else if (stack_->bytes() + keys_.capacity() >
                 std::max(settings_.memory_budget / 4, parameters::least_bytes_for_a_branch)) {
        is_stuck_ = true;
        checks_ += effort;
      } else {
        step(limit);
      }
    }
    return total_;
  }

  [[nodiscard]] double covered() const override {
    double below = 0;
    for (auto at = frames_.rbegin(); at != frames_.rend() && std::isfinite(below) && !is_stuck_; ++at) {
      const auto before = at->product ? at->product->approximation() : 0;
      below = at->sum.approximation() + (before > 0 && below > 0 ? before * below : before + below);
    }
    return below;
  }

  [[nodiscard]] std::uint64_t checks() const override {
    return checks_ + engine_.checks + (graph_ ? graph_->checks() : 0) + (stack_ ? stack_->checks() : 0);
  }

private:
  enum class stage : std::uint8_t { choosing, propagating, multiplying };

  /// A component that is being counted. The first is the whole problem, which has one branch and no decision.
  struct frame {
    component whole = {};
    std::size_t key_start = 0;
    integer next_value = 0;
    /// Over the finished branches.
    natural sum = {};

    // The present branch.
    stage now = stage::choosing;
    residual_graph::mark graph_before = {};
    component_stack::mark stack_before = {};
    std::size_t next_part = 0;
    /// Of the parts before the next. Empty stands for one.
    std::optional<natural> product = {};
    std::uint64_t cache_age_at_split = 0, cache_age_at_part = 0;
  };

  fixpoint propagate(std::uint64_t limit) {
    return engine_.propagate(engine_.checks + (limit - std::min(limit, checks())) + 1);
  }

  void set_up(std::uint64_t limit) {
    if (!graph_ && !compile()) return;
    const auto reached = propagate(limit);
    if (reached == fixpoint::interrupted) return;
    if (reached == fixpoint::conflict || !graph_->settle_root()) {
      total_ = 0;
      return;
    }
    try {
      const interruption stop{[&] { return settings_.is_halted(); }};
      stack_ = std::make_unique<component_stack>(*graph_, branching_order(*graph_, settings_.seed, stop));
    } catch (const interrupted&) {
      return;
    }
    frames_.push_back({.now = stage::multiplying});
    stack_->split_root();
  }

  bool compile() {
    auto made = translate(block_, engine_, settings_);
    if (made && made->impossible) total_ = 0;
    if (!made || made->impossible) return false;
    viewers_.resize(engine_.domains.variable_count());
    seen_.resize(viewers_.size());
    for (variable_id id = 0; id < block_.domains.size(); ++id) viewers_[made->views[id].x].push_back(id);
    graph_ = std::make_unique<residual_graph>(block_,
                                              block_domains{block_, engine_.domains, std::move(made->views)},
                                              settings_.memory_budget / parameters::verdicts_share_of_memory);
    return true;
  }

  void step(std::uint64_t limit) {
    auto& top = frames_.back();
    checks_ += 4;
    if (top.now == stage::choosing) {
      choose(top);
    } else if (top.now == stage::propagating) {
      const auto reached = propagate(limit);
      if (reached == fixpoint::conflict) leave_branch(top);
      if (reached == fixpoint::reached) split(top);
    } else if (top.next_part < stack_->size() && !(top.product && top.product->is_zero())) {
      enter_part(top);
    } else {
      finish_branch(top);
    }
  }

  void choose(frame& top) {
    const auto id = stack_->first_of(top.whole);
    const auto value = graph_->domains().first_from(id, top.next_value);
    if (!value) return finish_component();
    top.next_value = *value + 1;
    top.now = stage::propagating;
    top.graph_before = graph_->here();
    top.stack_before = stack_->here();
    const auto [x, offset] = graph_->domains().view_of(id);
    auto& domains = engine_.domains;
    domains.open_level();
    if (!domains.raise_min(x, *value - offset, {}) || !domains.lower_max(x, *value - offset, {}))
      leave_branch(top);
  }

  /// What the engine has done to other components is passed over, and undone before their turn.
  void gather_changes(const component& whole) {
    const auto& domains = engine_.domains;
    changed_.clear();
    ++stamp_;
    for (const auto& step : std::span{domains.trail()}.subspan(domains.start_of(domains.level()))) {
      const auto x = domains.owner(step.slot);
      if (x >= viewers_.size() || std::exchange(seen_[x], stamp_) == stamp_) continue;
      for (const auto id : viewers_[x])
        if (stack_->has(whole, id)) changed_.push_back(id);
    }
  }

  void split(frame& top) {
    gather_changes(top.whole);
    if (!graph_->follow(changed_, effect_)) return leave_branch(top);
    top.now = stage::multiplying;
    top.next_part = stack_->size();
    top.cache_age_at_split = cache_.age();
    stack_->split(top.whole, effect_);
  }

  void enter_part(frame& top) {
    const auto part = (*stack_)[top.next_part];
    const auto id = stack_->first_of(part);
    top.cache_age_at_part = cache_.age();
    const auto is_live = [&](index constraint) { return graph_->is_live(constraint); };
    if (std::ranges::none_of(graph_->constraints_on(id), is_live))
      return multiply(top, graph_->domains().size(id));
    graph_->describe(stack_->touched(part), key_);
    checks_ += parameters::checks_for_a_lookup;
    if (const auto* known = cache_.find(key_)) return multiply(top, *known);
    frames_.push_back({.whole = part, .key_start = keys_.size(), .next_value = graph_->domains().min(id)});
    keys_ += key_;
  }

  void multiply(frame& top, const natural& count) {
    ++top.next_part;
    checks_ += count.bytes() / 8;
    if (top.product) {
      checks_ += top.product->bytes() * count.bytes() / 32;
      *top.product *= count;
    } else {
      top.product = count;
    }
    // The last part was counted beside parts that all have solutions.
    if (count.is_zero())
      cache_.forget(top.cache_age_at_split,
                    top.next_part == stack_->size() ? top.cache_age_at_part : cache_.age());
  }

  void finish_branch(frame& top) {
    if (top.product) {
      top.sum += *top.product;
    } else {
      top.sum += 1;
    }
    if (frames_.size() == 1) {
      total_ = top.sum;
    } else {
      leave_branch(top);
    }
  }

  void leave_branch(frame& top) {
    stack_->undo_to(top.stack_before, top.whole);
    graph_->undo_to(top.graph_before);
    engine_.undo_to(engine_.domains.level() - 1);
    top.product.reset();
    top.now = stage::choosing;
  }

  void finish_component() {
    auto done = std::move(frames_.back());
    frames_.pop_back();
    // A part of the whole problem has an empty key, and is met only once.
    const auto key = std::string_view{keys_}.substr(done.key_start);
    if (!key.empty()) cache_.remember(key, done.sum);
    keys_.resize(done.key_start);
    checks_ += parameters::checks_for_a_lookup;
    multiply(frames_.back(), done.sum);
  }

  const block& block_;
  settings settings_;
  propagation_engine engine_;
  /// For each of the engine's variables, those of the block that are views of it.
  std::vector<std::vector<variable_id>> viewers_;
  std::unique_ptr<residual_graph> graph_;
  std::unique_ptr<component_stack> stack_;
  component_cache cache_;
  std::vector<frame> frames_;
  /// Those of the frames, one after the other.
  std::string keys_;
  std::optional<natural> total_;
  bool is_stuck_ = false;
  std::uint64_t checks_ = 0;

  std::string key_;
  std::vector<variable_id> changed_;
  residual_graph::effect effect_;
  std::vector<std::uint64_t> seen_;
  std::uint64_t stamp_ = 0;
};

}  // namespace

std::unique_ptr<counter> make_component_counter(const block& local, const settings& chosen) {
  return std::make_unique<component_counter>(local, chosen);
}

}  // namespace entente::search::mac
