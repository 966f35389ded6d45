#include "tracker.hpp"

#include "application/application.hpp"

#include <algorithm>

namespace sensors {
namespace {

using entente::integer;

entente::variable slot(int target, int which) {
  return entente::variable{(3 * static_cast<std::size_t>(target)) + which};
}
integer nobody(entente::variable of) { return -1 - integer{of.index()}; }

entente::problem idle_targets(const field& watched) {
  entente::problem model;
  for (int id = 0; const auto& moving : watched.targets()) {
    const auto owner = model.add_agent(moving.name);
    for (int which = 0; which < 3; ++which)
      model.add_variable(moving.name + "/" + std::to_string(which + 1), {nobody(slot(id, which))}, owner);
    model.add_cost(slot(id++, 0) < 0);
  }
  model.minimize(0);
  return model;
}

}  // namespace

std::ptrdiff_t number_covered(const coverage& tracked) {
  return std::ranges::count_if(tracked, [](const auto& three) { return three.has_value(); });
}

tracker::tracker(const field& watched, entente::options chosen)
    : field_{watched},
      solver_{idle_targets(watched), std::move(chosen)},
      views_(watched.targets().size()),
      before_(views_.size()) {}

void tracker::update_view(int id, std::vector<int> seeing) {
  auto& own = views_[id];
  if (own.sensors == seeing) return;
  own.sensors = std::move(seeing);
  std::vector<integer> rows{nobody(slot(id, 0)), nobody(slot(id, 1)), nobody(slot(id, 2))};
  for (const auto& three : field_.trios_among(own.sensors))
    rows.insert(rows.end(), three.begin(), three.end());
  for (int which = 0; which < 3; ++which) {
    std::vector<integer> column;
    for (std::size_t at = which; at < rows.size(); at += 3)
      if (const auto place = std::ranges::lower_bound(column, rows[at]);
          place == column.end() || *place != rows[at])
        column.insert(place, rows[at]);
    solver_.set_domain(slot(id, which), entente::domain::of(column));
  }
  if (own.trios) solver_.retract(*own.trios);
  own.trios = solver_.require(entente::table{{slot(id, 0), slot(id, 1), slot(id, 2)},
                                             std::make_shared<const std::vector<integer>>(std::move(rows))});
}

void tracker::update_rivals() {
  std::vector<std::pair<int, int>> sightings, rivals;
  for (int id = 0; id < std::ssize(views_); ++id)
    for (const auto seer : views_[id].sensors) sightings.emplace_back(seer, id);
  std::ranges::sort(sightings);
  for (auto one = sightings.begin(); one != sightings.end(); ++one)
    for (auto other = one + 1; other != sightings.end() && other->first == one->first; ++other)
      rivals.emplace_back(one->second, other->second);
  std::ranges::sort(rivals);
  rivals.erase(std::ranges::unique(rivals).begin(), rivals.end());
  std::erase_if(rivalries_, [&](const auto& known) {
    if (std::ranges::binary_search(rivals, known.first)) return false;
    solver_.retract(known.second);
    return true;
  });
  for (const auto& [a, b] : rivals)
    if (!rivalries_.contains({a, b}))
      rivalries_.emplace(std::pair{a, b},
                         solver_.require(entente::all_different(
                             {slot(a, 0), slot(a, 1), slot(a, 2), slot(b, 0), slot(b, 1), slot(b, 2)})));
}

coverage tracker::coverage_in(const entente::assignment& slots) const {
  coverage tracked(views_.size());
  for (int id = 0; id < std::ssize(views_); ++id) {
    const auto sensor_in = [&](int which) { return static_cast<int>(slots[slot(id, which)].as_integer()); };
    if (sensor_in(0) >= 0) tracked[id] = {sensor_in(0), sensor_in(1), sensor_in(2)};
  }
  return tracked;
}

coverage tracker::what_still_holds() const {
  auto kept = before_;
  for (std::size_t id = 0; id < kept.size(); ++id)
    if (auto& three = kept[id]; three && !std::ranges::includes(views_[id].sensors, *three)) three.reset();
  return kept;
}

step_result tracker::advance(int step) {
  for (int id = 0; id < std::ssize(views_); ++id) update_view(id, field_.seeing(field_.targets()[id], step));
  update_rivals();
  auto found = application::require(solver_.solve());
  application::warn_of(found);
  step_result outcome{found.status, what_still_holds(), 0, std::move(found.lost_nodes)};
  if (auto fresh = found.solution ? coverage_in(*found.solution) : coverage{};
      found.solution && number_covered(fresh) >= number_covered(outcome.tracked))
    outcome.tracked = std::move(fresh);
  if (!found.solution && number_covered(outcome.tracked) > 0) outcome.status = entente::status::satisfiable;
  for (std::size_t id = 0; id < before_.size(); ++id)
    if (const auto &now = outcome.tracked[id], &then = before_[id]; now && then)
      for (const auto own : *now) outcome.hand_overs += std::ranges::count(*then, own) == 0 ? 1 : 0;
  before_ = outcome.tracked;
  return outcome;
}

}  // namespace sensors
