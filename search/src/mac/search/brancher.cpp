#include "mac/search/brancher.hpp"

#include "mac/parameters.hpp"

#include <entente/detail/search/nogood.hpp>

#include <numeric>

namespace entente::search::mac {
namespace {

/// A little noise from the seed, to break ties.
double jitter(std::uint64_t seed, var x) {
  auto mixed = (seed + 1) * 0x9E3779B97F4A7C15U * ((2 * std::uint64_t{x}) + 1);
  mixed = (mixed ^ (mixed >> 31U)) * 0xBF58476D1CE4E5B9U;
  return static_cast<double>(mixed >> 54U) / 4096;
}

}  // namespace

brancher::brancher(const propagation_engine& engine, std::vector<integer> preferred,
                   const std::vector<var>& least, std::uint64_t seed, const search_parameters& tuning)
    : domains_{engine.domains},
      engine_{engine},
      seed_{seed},
      tuning_{tuning},
      random_{static_cast<std::uint32_t>(seed)},
      saved_{std::move(preferred)},
      least_{least} {
  take_new_variables();
}

void brancher::take_new_variables() {
  const auto first = static_cast<var>(weights_.size()), count = domains_.variable_count();
  favours_.resize(count, 1);
  places_.resize(count, none);
  misses_.resize(count);
  splits_.resize(count, always);
  for (auto x = first; x < count; ++x) {
    const auto tie_break = seed_ == 0 ? 0.25 * (count - x) / count : jitter(seed_, x);
    weights_.push_back(1 + static_cast<double>(engine_.degree(x)) + tie_break);
  }
  saved_.resize(count, unknown);
  for (const auto x : least_) weights_[x] = 0;
  for (auto x = first; x < count; ++x) raise(x);
}

void brancher::focus() {
  for (const auto item : heap_) places_[item.x] = none;
  heap_.clear();
  fixed_.clear();
  seen_ = domains_.trail().size();
  for (var x = 0; x < weights_.size(); ++x)
    if (!domains_.is_fixed(x)) raise(x);
}

double brancher::score(var x) const {
  const auto weight = favours_[x] * weights_[x];
  if (!domains_.is_bounds_var(x))
    return mode_.divides_by_size ? weight / static_cast<double>(domains_.size(x)) : weight;
  if (mode_.defers_bounds) return weight * parameters::weight_of_deferred_bounds;
  if (!mode_.divides_by_size) return weight * parameters::weight_of_bounds;
  // A decision on a bounds variable only splits it, so its width counts for less.
  const auto size = domains_.size(x);
  return weight / static_cast<double>(std::min(size, 4 * std::uint64_t{std::bit_width(size)}));
}

void brancher::put(std::size_t at, heap_entry item) {
  heap_[at] = item;
  places_[item.x] = static_cast<index>(at);
}

void brancher::raise(var x) {
  const heap_entry item{score(x), x};
  if (item.key == 0) return;
  if (places_[x] == none) {
    places_[x] = static_cast<index>(heap_.size());
    heap_.push_back({0, x});
  }
  std::size_t at = places_[x];
  if (heap_[at].key >= item.key) return;
  for (; at > 0 && heap_[(at - 1) / 2].key < item.key; at = (at - 1) / 2) put(at, heap_[(at - 1) / 2]);
  put(at, item);
}

void brancher::sink(heap_entry item) {
  std::size_t at = 0;
  for (std::size_t child = 1; child < heap_.size(); child = (2 * at) + 1) {
    if (child + 1 < heap_.size() && heap_[child + 1].key > heap_[child].key) ++child;
    if (heap_[child].key <= item.key) break;
    put(std::exchange(at, child), heap_[child]);
  }
  put(at, item);
}

lit brancher::towards(var x, integer wanted, bool splits) const {
  const auto low = domains_.min(x), high = domains_.max(x);
  wanted = std::clamp(wanted, low, high);
  if (domains_.is_bounds_var(x)) {
    const auto slot = domains_[x].slot;
    if (const auto split = splits_[x]; splits && !domains_.holds(split) && !domains_.is_denied(split))
      return domains_.holds_for(split, wanted) ? domains_.opposite(split) : split;
    return wanted < high ? lit{slot, slot_kind::bound, static_cast<word>(wanted + 1)}
                         : lit{slot + 1, slot_kind::bound, static_cast<word>(1 - wanted)};
  }
  const auto is_free = [&] { return !has_solution_ || !domains_.contains(x, saved_[x]); };
  if (beliefs_ != nullptr && domains_[x].words == 1 && is_free()) {
    const auto odds = beliefs_->odds_of(x);
    return domains_.lacks(x, static_cast<index>(std::ranges::max_element(odds) - odds.begin()));
  }
  if (tuning_.uses_local_search && !engine_.pairs.support_counts(x).empty() && is_free()) {
    const auto support_counts = engine_.pairs.support_counts(x);
    index best = domains_.first_place(x);
    domains_.for_each_place(x, [&](index place) {
      if (support_counts[place] > support_counts[best]) best = place;
    });
    return domains_.lacks(x, best);
  }
  auto place = domains_.count_below(x, wanted);
  while (!domains_.has_place(x, place)) ++place;
  return domains_.lacks(x, place);
}

// Aiming at the same end of a vast domain again and again would refute it one value at a time.
integer brancher::aim(var x) {
  if (weights_[x] == 0) return -unbounded;
  if (!has_solution_ && mode_.phases == phase_source::random && !domains_.is_bounds_var(x))
    return domains_.value_at(
        x, std::uniform_int_distribution{domains_.first_place(x), domains_.last_place(x)}(random_));
  if (domains_.size(x) < parameters::vast_domain || domains_.contains(x, saved_[x]) ||
      ++misses_[x] < parameters::misses_before_bisecting)
    return saved_[x];
  misses_[x] = 0;
  return saved_[x] = std::midpoint(domains_.min(x), domains_.max(x));
}

std::optional<lit> brancher::decide() {
  const auto x = next_variable();
  if (!x) return {};
  return towards(*x, aim(*x));
}

std::optional<var> brancher::next_variable() {
  const auto& trail = domains_.trail();
  for (; seen_ < trail.size(); ++seen_)
    if (const auto x = domains_.owner(trail[seen_].slot); places_[x] != none && !domains_.is_fixed(x))
      raise(x);
  while (!heap_.empty()) {
    const auto [key, x] = heap_.front();
    if (domains_.is_fixed(x)) {
      if (!has_solution_ && mode_.phases == phase_source::saved) saved_[x] = domains_.min(x);
      fixed_.emplace_back(x, domains_.level());
      const auto last = heap_.back();
      heap_.pop_back();
      if (!heap_.empty()) sink(last);
      places_[x] = none;
    } else if (const auto now = score(x); now < key) {
      sink({now, x});
    } else {
      return x;
    }
  }
  for (const auto x : least_)
    if (!domains_.is_fixed(x)) return x;
  return {};
}

void brancher::set_mode(branching_mode mode) {
  target_length_ = 0;
  mode_ = mode;
  for (const auto item : std::exchange(heap_, {})) {
    places_[item.x] = none;
    raise(item.x);
  }
}

void brancher::at_conflict() {
  if (has_solution_ || mode_.phases != phase_source::target) return;
  const auto end = domains_.start_of(domains_.level());
  if (end <= target_length_) return;
  target_length_ = end;
  for (const auto& step : std::span{domains_.trail()}.first(end))
    if (const auto x = domains_.owner(step.slot); domains_.is_fixed(x)) saved_[x] = domains_.min(x);
}

// A target that led nowhere gives way to a slightly shorter one.
void brancher::after_restart() { target_length_ -= target_length_ / parameters::target_decay; }

void brancher::after_undo(index level) {
  seen_ = std::min(seen_, domains_.trail().size());
  for (; !fixed_.empty() && fixed_.back().second > level; fixed_.pop_back()) raise(fixed_.back().first);
}

void brancher::bump(const std::vector<var>& involved, const lits& learned) {
  constexpr double too_large = 1e100;
  for (const auto known : learned)
    if (const auto x = domains_.owner(known.slot); known.kind == slot_kind::bound && weights_[x] > 0)
      splits_[x] = known;
  for (const auto x : involved) {
    if (weights_[x] == 0) continue;
    weights_[x] += increment_;
    if (places_[x] != none) raise(x);
  }
  increment_ *= tuning_.weight_growth;
  if (increment_ < too_large) return;
  increment_ /= too_large;
  for (auto& weight : weights_) weight = weight == 0 ? 0 : std::max(weight / too_large, 1 / too_large);
  for (auto& item : heap_) item.key = std::max(item.key / too_large, 1 / too_large);
}

void brancher::favour(var x, double share) {
  favours_[x] += share;
  if (places_[x] != none) raise(x);
}

void brancher::prefer(var x, integer wanted) {
  has_solution_ = true;
  saved_[x] = wanted;
}

void brancher::prefer(std::span<const view> views, std::span<const integer> wanted) {
  for (std::size_t id = 0; id < wanted.size(); ++id)
    if (wanted[id] != unknown) prefer(views[id].x, wanted[id] - views[id].offset);
}

void brancher::save_solution() {
  has_solution_ = true;
  for (var x = 0; x < domains_.variable_count(); ++x) saved_[x] = domains_.min(x);
}

}  // namespace entente::search::mac
