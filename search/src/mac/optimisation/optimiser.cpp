#include "mac/optimisation/optimiser.hpp"

#include "mac/optimisation/parameters.hpp"
#include "mac/optimisation/workers.hpp"

#include <cmath>

namespace entente::search::mac {

optimiser::optimiser(const block& local, const settings& chosen) : local_{local}, settings_{chosen} {
  runners_.push_back({.is = role::descent});
  waiting_.push_back({.is = role::cores, .delay = parameters::delay_of_cores});
  waiting_.push_back({.is = role::relaxation, .delay = parameters::delay_of_relaxation});
  waiting_.push_back({.is = role::neighbourhoods, .delay = parameters::delay_of_neighbourhoods});
  settings_.memory_budget /= parameters::learning_workers;
}

optimiser::runner& optimiser::next_runner() {
  auto& next = *std::ranges::min_element(runners_, {}, &runner::virtual_time);
  if (waiting_.empty() || first_ == nullptr || first_->is_bound_to_order()) return next;
  const auto set_up_work = parameters::least_set_up_work + first_->made.work;
  if (work_ < waiting_.back().delay * set_up_work) return next;
  waiting_.back().virtual_time = next.virtual_time;
  waiting_.back().last_success = work_;
  runners_.push_back(std::move(waiting_.back()));
  waiting_.pop_back();
  return runners_.back();
}

std::unique_ptr<worker> optimiser::make_worker(role is) {
  auto tuning = parameters::structured;
  // Nogoods that last for a few conflicts are not worth the trouble.
  if (is == role::neighbourhoods) tuning.minimises_nogoods = tuning.rotates_modes = false;
  auto search = std::make_unique<learning_search>(settings_, tuning);
  if (!search->set_up(local_, total_is::at_least_the_sum)) return nullptr;
  if (search->made.impossible) {
    known.prove(unbounded);
    return nullptr;
  }
  switch (is) {
    case role::neighbourhoods:
      return make_neighbourhood_search(std::move(search), local_, settings_.seed + settings_.variation);
    case role::relaxation: return make_relaxation(std::move(search), local_);
    case role::cores: return make_core_guided(std::move(search));
    case role::descent: break;
  }
  first_ = search.get();
  known.lattice = search->made.lattice;
  return make_descent(std::move(search));
}

double optimiser::recency_of(std::uint64_t success) const {
  return std::min(1.0,
                  parameters::recent_success * static_cast<double>(success) / static_cast<double>(work_));
}

// While anyone still finds better solutions, the neighbourhoods are the likeliest to find the next.
double optimiser::share_of(const runner& next) const {
  // Of agents that race, every other one leans to proof, and the rest to solutions.
  const bool leans_here = (next.is == role::neighbourhoods) == (settings_.variation % 2 == 1);
  const auto leaning = settings_.rivals > 0 && leans_here ? parameters::leaning : 1;
  const auto own = recency_of(next.last_success), anyones = recency_of(last_improvement_);
  switch (next.is) {
    case role::relaxation:
      return std::max(parameters::most_share_of_relaxation * own, parameters::least_share_of_bounds);
    case role::cores:
      return leaning *
             std::max(parameters::most_share_of_cores * own * own, parameters::least_share_of_bounds);
    case role::neighbourhoods:
      if (!known.has_solution()) break;
      return leaning * std::max(parameters::most_share_of_neighbourhoods * anyones * anyones,
                                parameters::least_share_of_neighbourhoods);
    case role::descent:
      if (!known.has_solution()) break;
      return leaning * std::clamp(std::pow(parameters::hopeful_lbd / first_->typical_lbd(), 2),
                                  parameters::least_share_of_descent, 1.0);
  }
  return leaning;
}

// Neither a bound that creeps up a wide gap is a success, nor a solution while the others find them too.
bool optimiser::is_success(const runner& next, integer earlier_best, integer earlier_bound) const {
  const auto work = static_cast<double>(work_);
  if (known.best < earlier_best &&
      work > parameters::rare_improvement * static_cast<double>(last_improvement_))
    return true;
  if (known.bound == earlier_bound) return false;
  const auto pace =
      static_cast<double>(known.bound - earlier_bound) / static_cast<double>(work_ - next.last_success + 1);
  return !known.has_solution() ||
         pace * work > parameters::promising_rise * static_cast<double>(known.limit - earlier_bound);
}

void optimiser::take_turn(std::uint64_t effort) {
  auto& next = next_runner();
  if (!next.running) next.running = make_worker(next.is);
  if (!next.running) return;
  const auto work_before = next.running->work();
  const auto best = known.best, bound = known.bound;
  const bool goes_on = next.running->resume(std::clamp<std::uint64_t>(effort, 1, parameters::turn), known);
  const auto done = next.running->work() - work_before + 1;
  work_ += done;
  if (is_success(next, best, bound)) next.last_success = work_;
  if (known.best < best) last_improvement_ = work_;
  next.virtual_time += static_cast<double>(done) / share_of(next);
  if (!goes_on) runners_.erase(runners_.begin() + (&next - runners_.data()));
}

std::vector<integer> optimiser::solution() const {
  std::vector<integer> values;
  values.reserve(first_->made.views.size());
  for (const auto [x, offset] : first_->made.views) values.push_back(known.values[x] + offset);
  return values;
}

void optimiser::hear(const nogood& conflict) {
  if (first_ == nullptr) return;
  if (auto together = literals_of(conflict, first_->made.views, first_->domains()))
    known.post(this, std::move(*together));
}

std::vector<nogood> optimiser::tell() {
  std::vector<nogood> news;
  if (first_ == nullptr) return news;
  if (!exporter_) exporter_.emplace(local_, first_->made.views, first_->domains());
  if (std::exchange(told_bound_, known.bound) < known.bound)
    news.push_back({at_most(local_.total_cost(), known.bound - 1)});
  known.read(this, told_nogoods_, [&](lits together) {
    first_->domains().say_at_most(total_of(*first_), known.limit, together);
    if (auto conflict = exporter_->nogood_of(together)) news.push_back(std::move(*conflict));
  });
  return news;
}

}  // namespace entente::search::mac
