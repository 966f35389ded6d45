#include "shared_part.hpp"

namespace entente::actors::discreet {

shared_part::shared_part(const agent_spec& me, const search::settings& around)
    : block_{*me.block},
      settings_{around},
      places_(block_.domains.size()),
      near_(places_.size()),
      least_arity_(places_.size(), SIZE_MAX) {
  const auto part = std::make_shared<search::block>();
  const std::function placed = [&](variable_id id) { return places_[id].value(); };
  const auto add = [&](const relation& rule) {
    for (const auto id : rule.scope) {
      if (!places_[id]) {
        places_[id] = static_cast<variable_id>(variables_.size());
        variables_.push_back(id);
        part->domains.push_back(block_.domains[id]);
      }
      least_arity_[id] = std::min(least_arity_[id], rule.scope.size());
      if (id < block_.own_count)
        for (const auto other : rule.scope) near_[other].insert(id);
    }
    part->constraints.push_back(rename(rule, placed));
  };
  for (const auto& rule : block_.constraints)
    if (std::ranges::any_of(rule.scope, [&](variable_id id) { return id >= block_.own_count; })) add(rule);
  std::ranges::for_each(me.shared_block.value()->constraints, add);
  part->own_count = variables_.size();
  search_ = search::strategies().front().make(part, settings_);
}

search::context shared_part::context_of(const view& known) const {
  search::context given;
  for (variable_id place = 0; place < variables_.size(); ++place)
    if (known.knows(variables_[place]))
      given.push_back(search::equals(place, known.values()[variables_[place]]));
  return given;
}

levels shared_part::reasons_for_conflict(const view& known) const {
  levels all;
  for (const auto& part : search_->conflict()) all = united(all, known.because(variables_[part.variable]));
  return all;
}

std::optional<shared_part::exclusion> shared_part::excludes(const view& known, variable_id id,
                                                            interval values) {
  const auto place = places_[id];
  auto given = context_of(known);
  if (place) given.push_back({*place, range(values.low, values.high)});
  if (is_solvable(*search_, given, settings_)) return {};
  const auto& conflict = search_->conflict();
  const auto own = std::ranges::find_if(conflict, [&](const auto& part) { return part.variable == place; });
  return exclusion{own != conflict.end() ? own->values : block_.domains[id], reasons_for_conflict(known)};
}

/// Some solution gives it this code.
bool shared_part::assign_if_implied(view& known, variable_id id, integer code) {
  const auto& all = block_.domains[id];
  levels because;
  for (const auto side : {interval{code + 1, all.max()}, interval{all.min(), code - 1}}) {
    if (side.low > side.high) continue;
    const auto excluded = excludes(known, id, side);
    if (!excluded) return false;
    because = united(because, excluded->because);
  }
  known.assign(id, code, std::move(because));
  return true;
}

std::optional<levels> shared_part::propagate(view& known, std::vector<variable_id>& fresh) {
  if (!is_solvable(*search_, context_of(known), settings_)) return reasons_for_conflict(known);
  const std::vector solution(search_->solution().begin(), search_->solution().end());
  std::set<variable_id> tried;
  for (std::size_t next = 0; next < fresh.size(); ++next)
    for (const auto id : near_[fresh[next]])
      if (!known.knows(id) && tried.insert(id).second &&
          assign_if_implied(known, id, solution[places_[id].value()]))
        fresh.push_back(id);
  return {};
}

}  // namespace entente::actors::discreet
