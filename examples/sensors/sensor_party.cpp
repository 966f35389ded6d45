#include "sensor_party.hpp"

#include "application/application.hpp"
#include "parameters.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace sensors {
namespace {

/// The only value of a copy that plays no part in a step. No trio has this code.
constexpr entente::integer unused = 0;

entente::options for_sensor(entente::options chosen) {
  if (chosen.algorithm == "auto") chosen.algorithm = "lns";
  if (chosen.threads == 0) chosen.threads = 1;
  chosen.rounds = parameters::most_rounds;
  // A step ends as soon as every target is covered.
  chosen.gap = 0;
  return chosen;
}

/// The sensors that are linked to the first through others of `among`.
std::set<int> linked_group(const field& watched, int first, const std::set<int>& among) {
  std::set<int> group{first};
  for (std::vector<int> open{first}; !open.empty();) {
    const auto next = open.back();
    open.pop_back();
    for (const auto other : watched.sensors()[next].links)
      if (among.contains(other) && group.insert(other).second) open.push_back(other);
  }
  return group;
}

/// Every sensor works out the same from the field.
struct candidates {
  candidates(const field& watched, const target& moving, int step) {
    const auto seers = watched.seeing(moving, step);
    trios = watched.trios_among(seers);
    std::set<int> left;
    for (const auto& three : trios) left.insert(three.begin(), three.end());
    // Groups that cannot hear each other would each put a trio on the target, so the largest has it alone.
    while (left.size() > holders.size()) {
      auto group = linked_group(watched, *left.begin(), left);
      std::erase_if(left, [&](int id) { return group.contains(id); });
      if (group.size() > holders.size()) holders = std::move(group);
    }
    std::erase_if(trios, [&](const trio& three) { return !holders.contains(three[0]); });
    // Trios of sensors that follow each other in the list fit side by side, and so leave the fewest over.
    std::ranges::stable_sort(trios, {}, [&](const trio& three) {
      return std::ranges::lower_bound(seers, three[2]) - std::ranges::lower_bound(seers, three[0]);
    });
    const auto most = std::sqrt(parameters::most_cells_for_target / static_cast<double>(holders.size() + 1));
    trios.resize(std::min(trios.size(), std::max(static_cast<std::size_t>(most), holders.size())));
  }

  /// The code for no trio is minus each holder's share of the cost, so that all targets weigh the same.
  [[nodiscard]] entente::integer code_for_none() const { return -720'720 / std::ssize(holders); }

  std::vector<trio> trios;
  /// The sensors that hold a copy.
  std::set<int> holders;
};

entente::table forbidding(std::vector<entente::variable> scope, std::vector<entente::integer> rows) {
  return {.scope = std::move(scope),
          .cells = std::make_shared<const std::vector<entente::integer>>(std::move(rows)),
          .allowed = false};
}

}  // namespace

sensor_party::sensor_party(const field& watched, int me, int steps, entente::options chosen,
                           std::chrono::duration<double> patience)
    : field_{watched}, me_{me}, solver_{declare(steps), for_sensor(std::move(chosen)), patience} {}

entente::party sensor_party::declare(int steps) {
  constexpr std::size_t most_sensors = 32'768;
  const auto& all = field_.sensors();
  if (all.size() > most_sensors) application::refuse("with --as, a field has at most 32768 sensors");
  entente::party own{all[me_].name};
  std::map<int, entente::agent> owners;
  auto near = all[me_].links;
  std::erase_if(near, [&](int id) { return !field_.works(id, 0); });
  near.push_back(me_);
  for (const auto id : near) {
    if (all[id].address.empty())
      application::refuse("with --as, the sensor " + entente::in_quotes(all[id].name) +
                          " needs an 'address' in the field, such as 127.0.0.1:7000");
    own.addresses[all[id].name] = all[id].address;
    owners.emplace(id, own.model.add_agent(all[id].name));
  }
  own.model.minimize(0);
  for (std::size_t id = 0; id < field_.targets().size(); ++id) {
    const auto& moving = field_.targets()[id];
    if (!field_.may_see(me_, moving, steps)) continue;
    auto& copies = prospects_.emplace_back(prospect{id, {}}).copies;
    for (const auto& [holder, owner] : owners)
      if (field_.may_see(holder, moving, steps))
        copies.emplace(holder, own.model.add_variable(std::to_string(holder) + "/" + moving.name,
                                                      entente::range(unused, unused), owner));
    own.model.add_cost(abs(min(copies.at(me_), 0)));
  }
  return own;
}

entente::integer sensor_party::code_of(const trio& three) const {
  const auto count = std::ssize(field_.sensors());
  return (((three[0] * count) + three[1]) * count) + three[2];
}

bool sensor_party::has_lost_member(const trio& three) const {
  return std::ranges::any_of(
      three, [&](int id) { return std::ranges::count(lost_, field_.sensors()[id].name) != 0; });
}

void sensor_party::pose(prospect& one, int step) {
  const candidates offered{field_, field_.targets()[one.target], step};
  one.own_trios.clear();
  for (const auto& [holder, copy] : one.copies) solver_.set_domain(copy, entente::range(unused, unused));
  if (!offered.holders.contains(me_)) return;
  std::vector<entente::integer> codes{offered.code_for_none()}, dead;
  for (const auto& three : offered.trios) {
    codes.push_back(code_of(three));
    if (has_lost_member(three)) {
      dead.push_back(codes.back());
    } else if (std::ranges::count(three, me_) != 0) {
      one.own_trios.push_back(three);
    }
  }
  const auto own = one.copies.at(me_);
  for (const auto& [holder, copy] : one.copies) {
    if (!offered.holders.contains(holder)) continue;
    solver_.set_domain(copy, entente::domain::of(codes));
    if (holder != me_) rules_.push_back(solver_.require(holder < me_ ? copy == own : own == copy));
  }
  // Only its peers know of a loss, so the domains stay as the field has them.
  if (!dead.empty()) rules_.push_back(solver_.require(forbidding({own}, std::move(dead))));
}

void sensor_party::forbid_both(const prospect& one, const prospect& other) {
  std::vector<entente::integer> rows;
  for (const auto& first : one.own_trios)
    for (const auto& second : other.own_trios) rows.insert(rows.end(), {code_of(first), code_of(second)});
  if (!rows.empty())
    rules_.push_back(
        solver_.require(forbidding({one.copies.at(me_), other.copies.at(me_)}, std::move(rows))));
}

void sensor_party::pose(int step) {
  for (const auto rule : std::exchange(rules_, {})) solver_.retract(rule);
  for (auto one = prospects_.begin(); one != prospects_.end(); ++one) {
    pose(*one, step);
    for (auto other = prospects_.begin(); other != one && !one->own_trios.empty(); ++other)
      forbid_both(*one, *other);
  }
}

// Without a solution, the three of a trio all keep it for as long as it holds.
void sensor_party::read(const entente::result& found) {
  lost_ = solver_.lost_peers();
  const auto before = std::exchange(tracked_, {});
  for (std::size_t id = 0; id < prospects_.size(); ++id) {
    for (const auto& three : prospects_[id].own_trios) {
      const bool is_chosen =
          found.solution ? (*found.solution)[prospects_[id].copies.at(me_)].as_integer() == code_of(three)
                         : before == std::pair{id, three};
      if (is_chosen && !has_lost_member(three)) tracked_ = {id, three};
    }
  }
}

duty sensor_party::advance(int step) {
  duty own;
  // A solve in which a sensor was lost may still have counted on it. All see their number fall, and solve
  // again.
  for (bool is_due = true; is_due;) {
    pose(step);
    auto found = application::require(solver_.solve());
    // It would repeat them at every step.
    found.lost_nodes.clear();
    application::warn_of(found);
    read(found);
    own.status = tracked_ && !found.solution ? entente::status::satisfiable : found.status;
    is_due = found.stats.agents < std::exchange(parties_, found.stats.agents);
  }
  own.lost = lost_;
  if (tracked_) {
    own.target = prospects_[tracked_->first].target;
    std::ranges::remove_copy(tracked_->second, std::back_inserter(own.mates), me_);
  }
  return own;
}

}  // namespace sensors
