// From a solution to the best one. Proofs take turns with a walk by ejections, and with large-neighbourhood
// search (Shaw, 1998): a few connected owners, around one that costs more than it might, look for cheaper
// values while all others keep theirs.
#include "ejection_walk.hpp"
#include "repair.hpp"

#include <algorithm>
#include <numeric>

namespace entente::actors {

bool repair::optimise(const deadline& clock) {
  for (std::size_t turn = 1; !unproved_.empty() && !clock.has_passed(); turn *= 2) {
    if (chosen_.on_solution || chosen_.on_progress || chosen_.gap) {
      const auto now = checked_result();
      known_ = {{}, now.objective, now.bound, now.gap};
      if (chosen_.gap && now.gap && *now.gap <= *chosen_.gap) break;
    }
    const auto length = part_of_limit(tuning::share_for_first_proofs * static_cast<double>(turn));
    const auto found =
        prove(clock, std::min(clock.seconds() + length, part_of_limit(tuning::share_for_proofs)));
    if (chosen_.time_limit && !unproved_.empty()) {
      walk(clock, turn * tuning::moves_for_each_seed);
      improve(clock, turn);
    }
    if (found == verdict::too_large) return unproved_.empty() || clock.has_passed();
  }
  return true;
}

repair::verdict repair::prove(const deadline& clock, double until) {
  while (!unproved_.empty()) {
    const auto id = unproved_.extract(unproved_.begin()).value();
    open_.insert(id);
    if (const auto found = mend(id, clock, until); found != verdict::mended) {
      // No value has changed.
      reopen(id);
      while (!open_.empty()) close(*open_.begin());
      return found;
    }
    close(id);
  }
  return verdict::mended;
}

std::optional<result> repair::prove_whole(const deadline& clock) {
  group all;
  all.costs.resize(lowered_.costs.size());
  std::iota(all.costs.begin(), all.costs.end(), 0);
  const auto cost = cost_of(all);
  auto codes = codes_;
  auto outcome = solve_whole(clock);
  // Out of time before its search, it gives back the caller's start instead of these codes.
  if (outcome.solution && cost_of(all) <= cost && outcome.objective == objective_of(problem_.model(), codes_))
    return outcome;
  codes_ = std::move(codes);
  unchecked_.resize(codes_.size());
  std::iota(unchecked_.begin(), unchecked_.end(), 0);
  close_units();
  return {};
}

std::vector<std::size_t> repair::unproved_units() const {
  std::vector<std::size_t> all;
  for (const auto id : unproved_)
    all.insert(all.end(), groups_[id].members.begin(), groups_[id].members.end());
  return all;
}

void repair::note_moves(std::span<const variable_id> moved) {
  unchecked_.insert(unchecked_.end(), moved.begin(), moved.end());
  for (const auto id : moved) {
    unproved_.erase(group_of_[id]);
    close(group_of_[id]);
  }
}

void repair::walk(const deadline& clock, std::size_t patience) {
  std::vector<ejection_walk::owner> owners;
  owners.reserve(units_.size());
  for (const auto& unit : units_) owners.push_back({unit.variables, unit.costs});
  ejection_walk walking{problem_, std::move(owners), unit_of_, codes_, random_()};
  for (const auto unit : walking.run(unproved_units(), patience, clock)) note_moves(units_[unit].variables);
}

void repair::improve(const deadline& clock, std::size_t sweeps) {
  for (auto left = sweeps; left > 0 && !unproved_.empty() && !clock.has_passed();) {
    auto seeds = unproved_units();
    std::ranges::shuffle(seeds, random_);
    --left;
    while (!seeds.empty() && !clock.has_passed())
      if (improve_at_once(seeds, clock)) left = sweeps;
  }
}

// Neighbourhoods that share no constraint cannot spoil each other's answers.
bool repair::improve_at_once(std::vector<std::size_t>& seeds, const deadline& clock) {
  std::vector<subsolve> wave;
  std::set<std::size_t> barred;
  for (; !seeds.empty() && wave.size() < tuning::most_neighbourhoods_at_once; seeds.pop_back()) {
    const auto seed = seeds.back();
    if (barred.contains(seed) || cost_of(units_[seed]) <= units_[seed].floor) continue;
    const auto freed = neighbourhood_of(seed, barred);
    auto node = node_of(freed);
    barred.insert(freed.members.begin(), freed.members.end());
    for (const auto other : node.separator) barred.insert(unit_of_[other]);
    wave.push_back(subsolve_for(std::move(node), cost_of(freed) - 1));
  }
  ask(wave, clock, clock.seconds() + part_of_limit(tuning::share_for_wave));
  for (const auto& heard : wave) {
    neighbourhood_size_ += heard.best    ? tuning::growth_with_gain
                           : heard.proof ? tuning::growth_without_gain
                                         : tuning::growth_when_late;
    if (!heard.best) continue;
    adopt(heard);
    note_moves(heard.single.forest().nodes[0].variables);
  }
  neighbourhood_size_ =
      std::clamp(neighbourhood_size_, tuning::least_neighbourhood, tuning::most_neighbourhood);
  return std::ranges::any_of(wave, [](const subsolve& heard) { return heard.best.has_value(); });
}

repair::group repair::neighbourhood_of(std::size_t seed, const std::set<std::size_t>& barred) {
  group freed;
  // A unit stands here once for each link to those inside, so that the neighbourhood stays compact.
  std::vector<std::size_t> frontier{seed};
  while (!frontier.empty() && static_cast<double>(freed.members.size()) < neighbourhood_size_) {
    const auto unit = frontier[random_() % frontier.size()];
    const auto& joining = units_[unit];
    freed.members.push_back(unit);
    freed.variables.insert(freed.variables.end(), joining.variables.begin(), joining.variables.end());
    freed.costs.insert(freed.costs.end(), joining.costs.begin(), joining.costs.end());
    std::erase(frontier, unit);
    for (const auto other : node_of(joining).separator)
      if (!barred.contains(unit_of_[other]) && std::ranges::count(freed.members, unit_of_[other]) == 0)
        frontier.push_back(unit_of_[other]);
  }
  std::ranges::sort(freed.variables);
  return freed;
}

}  // namespace entente::actors
