#include "trial.hpp"

#include "agenda.hpp"

namespace meetings {
namespace {

trial count_in(const rulebook& rules, const selection& part, const std::vector<openings>& open) {
  for (std::size_t id = 0; id < open.size(); ++id)
    if (part.meetings[id] && in_any_room(open[id]).empty())
      return {entente::status::unsatisfiable, {}, overload{{id}, {1}, 0, {}}};
  auto found = overloads_in(rules, part, open);
  if (found.empty()) return {};
  return {entente::status::unsatisfiable, {}, std::move(found[0])};
}

}  // namespace

trial try_counting(const rulebook& rules, const selection& part) {
  return count_in(rules, part, rules.openings_in(part));
}

trial try_solving(const rulebook& rules, const selection& part, entente::options chosen,
                  const placements& near) {
  const auto open = rules.openings_in(part);
  if (auto counted = count_in(rules, part, open); counted.proof) return counted;
  agenda built{rules, part, open, {}};
  if (std::ranges::any_of(near, [](const auto& each) { return each.has_value(); }))
    chosen.start = built.values_of(near);
  const auto found = application::require(solve(built.model(), chosen));
  if (!found.solution) return {found.status};
  return {entente::status::satisfiable, built.schedule_of(*found.solution)};
}

entente::options options_for_trial(const entente::options& given, parameters::seconds limit) {
  return {.threads = 1, .seed = given.seed, .time_limit = limit, .cancel = given.cancel};
}

}  // namespace meetings
