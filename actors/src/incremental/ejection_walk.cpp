#include "ejection_walk.hpp"

#include "tuning.hpp"

#include <entente/detail/search/evaluate.hpp>

#include <algorithm>

namespace entente::actors {

ejection_walk::ejection_walk(changing_problem& changing, std::vector<owner> owners,
                             std::span<const std::size_t> owner_of, std::vector<integer>& codes,
                             std::uint64_t seed)
    : problem_{changing},
      lowered_{changing.lowered()},
      owners_{std::move(owners)},
      owner_of_{owner_of},
      codes_{codes},
      random_{seed},
      choices_(owners_.size()) {}

std::optional<ejection_walk::row> ejection_walk::present_row(std::size_t id) const {
  row made;
  for (const auto cost : owners_[id].costs) {
    const auto amount = search::evaluate(lowered_.costs[cost].amount, codes_);
    if (!amount) return {};
    made.cost += *amount;
  }
  made.codes.reserve(owners_[id].variables.size());
  for (const auto each : owners_[id].variables) made.codes.push_back(codes_[each]);
  return made;
}

void ejection_walk::list_rows(std::size_t id, std::span<const relation* const> own, std::size_t depth) {
  if (const auto variables = owners_[id].variables; depth < variables.size()) {
    for (const auto [low, high] : lowered_.domains[variables[depth]].intervals())
      for (auto& code = codes_[variables[depth]] = low; code <= high; ++code) list_rows(id, own, depth + 1);
  } else if (std::ranges::all_of(own,
                                 [&](const relation* rule) { return search::satisfies(*rule, codes_); })) {
    auto& rows = choices_[id].rows;
    if (auto next = present_row(id); next && next->codes != rows[0].codes) rows.push_back(std::move(*next));
  }
}

ejection_walk::choices& ejection_walk::choices_of(std::size_t id) {
  auto& known = choices_[id];
  if (!known.rows.empty()) return known;
  std::set<std::size_t> parts;
  double tuples = 1;
  for (const auto each : owners_[id].variables) {
    parts.insert(problem_.parts_on(each).begin(), problem_.parts_on(each).end());
    tuples *= static_cast<double>(lowered_.domains[each].size());
  }
  std::vector<const relation*> own;
  for (const auto part : parts) {
    const auto& rule = lowered_.constraints[part];
    const bool is_own =
        std::ranges::all_of(rule.scope, [&](variable_id each) { return owner_of_[each] == id; });
    (is_own ? own : known.shared).push_back(&rule);
  }
  known.rows.push_back(present_row(id).value_or(row{}));
  if (tuples <= tuning::most_tuples_to_walk && owners_[id].variables.size() <= tuning::most_variables_to_walk)
    list_rows(id, own, 0);
  known.least = std::ranges::min_element(known.rows, {}, &row::cost)->cost;
  put(id, 0);
  return known;
}

void ejection_walk::put(std::size_t id, std::size_t place) {
  auto& known = choices_[id];
  gain_ += known.cost() - known.rows[place].cost;
  known.present = place;
  const auto& codes = known.rows[place].codes;
  for (std::size_t i = 0; i < codes.size(); ++i) codes_[owners_[id].variables[i]] = codes[i];
}

bool ejection_walk::fits(std::size_t id) const {
  const auto is_ejected = [&](variable_id each) {
    return std::ranges::count(ejected_, owner_of_[each]) != 0;
  };
  return std::ranges::all_of(choices_[id].shared, [&](const relation* rule) {
    return search::satisfies(*rule, codes_) || std::ranges::any_of(rule->scope, is_ejected);
  });
}

bool ejection_walk::eject_for(std::size_t id) {
  for (const auto* rule : choices_[id].shared) {
    if (search::satisfies(*rule, codes_)) continue;
    for (const auto each : rule->scope) {
      const auto other = owner_of_[each];
      if (other == id || std::ranges::count(ejected_, other) != 0) continue;
      if (ejected_.size() == tuning::most_ejected) return false;
      ejected_.push_back(other);
    }
  }
  return true;
}

bool ejection_walk::give_way(std::size_t id, integer most) {
  const auto& known = choices_[id];
  const auto before = known.present, count = known.rows.size();
  std::optional<std::size_t> best;
  for (std::size_t tried = 0, place = random_() % count; tried < count;
       ++tried, place = (place + 1) % count) {
    if (known.rows[place].cost > most) continue;
    put(id, place);
    if (!fits(id)) continue;
    best = place;
    most = known.cost() - 1;
  }
  put(id, best.value_or(before));
  return best.has_value();
}

std::size_t ejection_walk::move(std::size_t id) {
  const auto& known = choices_of(id);
  const auto before = known.present, place = random_() % known.rows.size();
  if (known.rows[place].cost > known.cost() || place == before) return id;
  const auto gain_before = gain_;
  std::vector<std::pair<std::size_t, std::size_t>> old_places{{id, before}};
  put(id, place);
  auto loser = id;
  bool holds = eject_for(id);
  std::ranges::shuffle(ejected_, random_);
  while (holds && !ejected_.empty()) {
    const auto other = ejected_.back();
    ejected_.pop_back();
    const auto cost = choices_of(other).cost();
    old_places.emplace_back(other, choices_[other].present);
    holds = give_way(other, cost + gain_ - gain_before);
    if (choices_[other].cost() > cost) loser = other;
  }
  if (holds) return loser;
  ejected_.clear();
  for (const auto& [moved, old_place] : old_places) put(moved, old_place);
  return id;
}

std::vector<std::size_t> ejection_walk::run(std::vector<std::size_t> seeds, std::size_t patience,
                                            const deadline& clock) {
  const auto is_content = [&](std::size_t id) { return choices_of(id).cost() == choices_[id].least; };
  for (std::size_t idle = 0; !seeds.empty() && idle < patience * seeds.size() && !clock.has_passed();
       ++idle) {
    const auto before = gain_;
    auto& seed = seeds[random_() % seeds.size()];
    if (const auto next = is_content(seed) ? seed : move(seed); !is_content(next)) seed = next;
    if (is_content(seed)) {
      seed = seeds.back();
      seeds.pop_back();
    }
    if (gain_ > before) idle = 0;
  }
  return undo_needless_moves();
}

std::vector<std::size_t> ejection_walk::undo_needless_moves() {
  std::vector<std::size_t> moved;
  for (std::size_t id = 0; id < choices_.size(); ++id)
    if (choices_[id].present != 0) moved.push_back(id);
  const bool has_gained = gain_ > 0;
  const auto goes_back = [&](std::size_t id) {
    const auto place = choices_[id].present;
    const auto before = gain_;
    put(id, 0);
    if (!has_gained || (gain_ >= before && fits(id))) return true;
    put(id, place);
    return false;
  };
  for (bool has_undone = true; has_undone;) has_undone = std::erase_if(moved, goes_back) > 0;
  return moved;
}

}  // namespace entente::actors
