#include "mac/optimisation/optimiser.hpp"

#include "mac/optimisation/workers.hpp"
#include "mac/parameters.hpp"

namespace entente::search::mac {

optimiser::optimiser(const block& local, const settings& chosen) : local_{local}, settings_{chosen} {
  runners_.push_back({role::descent});
  if (TUNE(SC, 1) > 0) waiting_.push_back({role::cores, 8});
  if (TUNE(SR, 1) > 0) waiting_.push_back({role::relaxation, 4});
  if (TUNE(SN, 1) > 0) waiting_.push_back({role::neighbourhoods, 2});
  settings_.memory_budget /= 3;
}

optimiser::runner& optimiser::next_runner() {
  const auto next = std::ranges::min_element(runners_, {}, &runner::virtual_time);
  if (waiting_.empty() || work_ == 0 ||
      static_cast<double>(work_) < waiting_.back().delay * static_cast<double>(set_up_work_))
    return *next;
  waiting_.back().virtual_time = next->virtual_time;
  waiting_.back().last_success = work_;
  runners_.push_back(std::move(waiting_.back()));
  waiting_.pop_back();
  return runners_.back();
}

bool optimiser::start(runner& next) {
  auto search =
      std::make_unique<learning_search>(settings_, parameters::tuned(next.is == role::neighbourhoods));
  if (!search->set_up(local_, total_is::at_least_the_sum)) return false;
  if (search->made.impossible) {
    known.prove(unbounded);
    return false;
  }
  views_ = search->made.views;
  set_up_work_ =
      parameters::least_set_up_work + (parameters::set_up_work_per_slot * search->domains().slot_count());
  switch (next.is) {
    case role::descent: next.running = make_descent(std::move(search)); break;
    case role::neighbourhoods:
      next.running = make_neighbourhood_search(std::move(search), local_, settings_.seed);
      break;
    case role::relaxation: next.running = make_relaxation(std::move(search)); break;
    case role::cores: next.running = make_core_guided(std::move(search)); break;
  }
  return true;
}

double optimiser::share_of(const runner& next) const {
  const auto recency =
      std::min(1.0, TUNE(PAT, 2) * static_cast<double>(next.last_success) / static_cast<double>(work_));
  switch (next.is) {
    case role::descent: return TUNE(SD, 1);
    case role::neighbourhoods: return TUNE(SN, 1) * (known.has_solution() ? 1 + (2 * recency) : 0.5);
    case role::relaxation: return TUNE(SR, 1) * std::max(0.1, recency);
    case role::cores: return TUNE(SC, 1) * std::max(0.15, recency * recency);
  }
  return 1;
}

void optimiser::take_turn(std::uint64_t effort) {
  auto& next = next_runner();
  if (!next.running && !start(next)) return;
  const auto work_before = next.running->work();
  const auto best = known.best, bound = known.bound;
  const bool goes_on = next.running->resume(std::clamp<std::uint64_t>(effort, 1, parameters::turn), known);
  const auto done = next.running->work() - work_before + 1;
  work_ += done;
  // A bound that creeps up a wide gap is no success.
  const bool has_closed_in =
      known.bound > bound &&
      (!known.has_solution() ||
       static_cast<double>(known.bound - bound) * static_cast<double>(work_ - next.last_success + 1) * 0 +
               static_cast<double>(known.bound - bound) * static_cast<double>(work_) /
                   static_cast<double>(work_ - next.last_success + 1) >
           TUNE(CLOSE, 0.2) * static_cast<double>(known.limit - bound));
  if (TUNE(V, 0) > 1 && (known.best < best || known.bound > bound))
    std::printf("%8lu role %d best %ld bound %ld\n", work_ / 1000, int(next.is), known.best, known.bound);
  if (known.best < best || has_closed_in) next.last_success = work_;
  next.virtual_time += static_cast<double>(done) / share_of(next);
  if (!goes_on) runners_.erase(runners_.begin() + (&next - runners_.data()));
}

}  // namespace entente::search::mac
