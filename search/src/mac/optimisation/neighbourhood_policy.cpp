#include "mac/optimisation/neighbourhood_policy.hpp"

#include <cmath>

namespace entente::search::mac {

neighbourhood_policy::neighbourhood_policy(bool has_tasks, std::mt19937_64& random)
    : has_tasks_{has_tasks}, random_{random} {
  using enum variable_order;
  styles_.add({by_conflicts, value_order::by_objective});
  styles_.add({by_conflicts, value_order::as_before});
  styles_.add({by_conflicts, value_order::by_impact});
  styles_.add({as_declared, value_order::by_impact});
  styles_.add({by_conflicts, value_order::at_random});
  if (has_tasks) styles_.add({earliest, value_order::by_objective});
}

void neighbourhood_policy::add_kinds(const neighbourhoods& choices, bool has_flags) {
  using enum selection;
  decisions_ = choices.decisions().size();
  if (decisions_ == 0) return;
  const auto size = std::max(3.0, std::sqrt(decisions_));
  if (!has_flags && !has_tasks_) kinds_.add({rearranged, keeping::values, 1});
  for (const auto how :
       {at_random, segments, walk, scopes, same_values, near_values, costly, by_reduced_cost}) {
    if (!choices.offers(how) || (has_flags && (how == same_values || how == near_values))) continue;
    kinds_.add({how, keeping::values, size});
    if (has_flags) kinds_.add({how, keeping::raised_values, size});
    if (has_tasks_) kinds_.add({how, keeping::orders, size});
  }
}

neighbourhood_plan neighbourhood_policy::next() {
  const auto& chosen = kinds_.choose();
  const auto effort = chosen.is_deep ? parameters::deep_effort : 1;
  return {.how = chosen.how,
          .keeps = chosen.keeps,
          .size = static_cast<std::size_t>(chosen.size + draw_fraction(random_)),
          .style = styles_.choose(),
          .conflicts = static_cast<std::uint64_t>(effort * conflicts_),
          .work = static_cast<std::uint64_t>(effort * parameters::most_work_over_typical * typical_work_),
          .allowance = static_cast<integer>(std::min(-temperature_ * std::log(1 - draw_fraction(random_)),
                                                     static_cast<double>(largest_integer)))};
}

void neighbourhood_policy::adapt_effort(const attempt_report& last) {
  auto& used = kinds_.chosen();
  // Trying each value is slow whatever the size.
  const bool is_slow = styles_.chosen().values == value_order::by_impact;
  if (is_slow && last.how == ending::cut_short) return;
  ++used.tries;
  const auto step =
      1 + std::max(parameters::least_size_step, parameters::first_size_step / std::sqrt(used.tries));
  const bool is_exhausted = last.how == ending::exhausted;
  used.size = std::clamp(used.size * std::pow(step, is_exhausted ? 1 : -parameters::shrinking_steps), 1.0,
                         static_cast<double>(decisions_));
  if (!is_exhausted && !is_slow && !used.is_deep)
    typical_work_ = std::lerp(typical_work_, static_cast<double>(last.work), parameters::weight_of_latest);
}

double neighbourhood_policy::reward_for(const attempt_report& last) {
  if (!last.gain) return 0;
  if (*last.gain <= 0) return parameters::reward_for_moving;
  const auto gain = static_cast<double>(*last.gain);
  typical_gain_ = typical_gain_ == 0
                      ? gain
                      : typical_gain_ * std::pow(gain / typical_gain_, parameters::weight_of_latest);
  return std::sqrt(gain / typical_gain_) * (last.is_best ? parameters::reward_for_best : 1);
}

void neighbourhood_policy::begin_annealing() {
  for (const auto& known : kinds_.arms())
    if (known.how != selection::rearranged)
      kinds_.add({.how = known.how,
                  .keeps = known.keeps,
                  .size = known.size * parameters::deep_size,
                  .is_deep = true});
  heating_.emplace(parameters::annealing, 2 * typical_gain_, false);
}

bool neighbourhood_policy::report(const attempt_report& last) {
  adapt_effort(last);
  const auto reward = reward_for(last);
  kinds_.report(reward, last.work);
  styles_.report(reward, last.work);
  if (!heating_) {
    idle_attempts_ = last.is_best ? 0 : idle_attempts_ + 1;
    if (idle_attempts_ >= parameters::idle_attempts + (decisions_ / parameters::decisions_per_idle_attempt))
      begin_annealing();
    return false;
  }
  temperature_ = thermostat::temperature_of(heating_->next(1, last.gain.value_or(0) < 0 ? 1 : 0));
  if (!heating_->is_between_cycles()) return false;
  conflicts_ *= parameters::conflict_growth;
  return true;
}

}  // namespace entente::search::mac
