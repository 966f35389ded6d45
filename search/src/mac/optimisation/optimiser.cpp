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
  if (first_ == nullptr) first_ = search.get();
  known.lattice = search->made.lattice;
  set_up_work_ =
      parameters::least_set_up_work + (parameters::set_up_work_per_slot * search->domains().slot_count());
  switch (next.is) {
    case role::descent: next.running = make_descent(std::move(search)); break;
    case role::neighbourhoods:
      next.running = make_neighbourhood_search(std::move(search), local_, settings_.seed);
      break;
    case role::relaxation: next.running = make_relaxation(std::move(search), local_); break;
    case role::cores: next.running = make_core_guided(std::move(search)); break;
  }
  return true;
}

double optimiser::share_of(const runner& next) const {
  const auto recency = std::min(
      1.0, TUNE(PAT, 2) *
               static_cast<double>(next.is == role::neighbourhoods ? last_improvement_ : next.last_success) /
               static_cast<double>(work_));
  // Of agents that race, every other one leans to proof, and the rest to solutions.
  const bool leans_here = (next.is == role::neighbourhoods) == (settings_.variation % 2 == 1);
  const auto leaning = settings_.rivals > 0 && leans_here ? TUNE(LEAN, 10) : 1;
  switch (next.is) {
    case role::descent: return leaning * TUNE(SD, 1);
    case role::neighbourhoods:
      return leaning * TUNE(SN, 1) *
             (known.has_solution() ? std::max(TUNE(NF, 0.5), TUNE(NT, 5) * recency * recency) : 1);
    case role::relaxation: return TUNE(SR, 1) * std::max(0.1, recency / 2);
    case role::cores: return leaning * TUNE(SC, 1) * std::max(0.1, recency * recency);
  }
  return 1;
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

void optimiser::take_turn(std::uint64_t effort) {
  auto& next = next_runner();
  if (!next.running && !start(next)) return;
  static struct Z {
    double t[4]{}, w[4]{};
    ~Z() {
      if (TUNE(V, 0) > 0)
        for (int i = 0; i < 4; ++i) std::printf("time role %d %.2f s %.0fM\n", i, t[i] / 1e6, w[i] / 1e6);
    }
  } z;                                           // DBG
  const auto c0 = TUNE(V, 0) > 0 ? clock() : 0;  // DBG
  const auto work_before = next.running->work();
  const auto best = known.best, bound = known.bound;
  const bool goes_on = next.running->resume(std::clamp<std::uint64_t>(effort, 1, parameters::turn), known);
  const auto done = next.running->work() - work_before + 1;
  work_ += done;
  if (TUNE(V, 0) > 0) {
    z.t[int(next.is)] += double(clock() - c0);
    z.w[int(next.is)] += double(done);
  }  // DBG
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
  // A solution is a success only where the others have stopped finding any.
  if (has_closed_in || (known.best<best&& static_cast<double>(work_)> TUNE(RARE, 1.3) *
                        static_cast<double>(last_improvement_)))
    next.last_success = work_;
  if (known.best < best) last_improvement_ = work_;
  next.virtual_time += static_cast<double>(done) / share_of(next);
  if (!goes_on) runners_.erase(runners_.begin() + (&next - runners_.data()));
}

}  // namespace entente::search::mac
