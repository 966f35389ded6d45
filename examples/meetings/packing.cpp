#include "packing.hpp"

#include "parameters.hpp"

#include <cmath>
#include <random>

namespace meetings {
namespace {

struct spot {
  std::vector<integer> starts;
  /// Places among the meeting's rooms, and among the plan's.
  std::size_t choice = 0;
  std::optional<std::size_t> room;
  bool is_booked = false;
};

/// Another meeting that can be in one's way.
struct rival {
  std::size_t id = 0;
  bool shares_a_person = false, comes_before = false, comes_after = false;
};

class packer {
public:
  packer(const rulebook& rules, const std::vector<openings>& open, const placements& start)
      : rules_{rules}, plan_{rules.wanted}, spots_(open.size()), rivals_(open.size()), now_(open.size()) {
    for (std::size_t id = 0; id < open.size(); ++id) {
      add_spots(id, open[id]);
      add_rivals(id);
      places_.push_back(rules.places_of(id));
      lengths_.push_back(rules.grid.length_of(id));
      for (const auto& each : spots_[id])
        if (start[id] && each.starts[0] == start[id]->start && each.room == start[id]->room) now_[id] = &each;
    }
  }

  [[nodiscard]] std::optional<std::set<std::size_t>> in_the_way_of(std::size_t id) const {
    std::set<std::size_t> all;
    for (const auto& each : spots_[id]) {
      const auto clashes = [&](const rival& other) { return clash(id, each, other); };
      const auto first = std::ranges::find_if(rivals_[id], clashes);
      if (first == rivals_[id].end()) return {};
      all.insert(first->id);
    }
    return all;
  }

  placements anneal(int priority, const entente::options& chosen) {
    choose_pool(priority);
    restore_booked();
    auto best = now_;
    auto least = score();
    std::mt19937_64 random{chosen.seed};
    const auto steps = parameters::packing_steps * pool_.size();
    const auto begun = std::chrono::steady_clock::now();
    const auto may_go_on = [&] {
      return !chosen.cancel.stop_requested() &&
             (!chosen.time_limit || std::chrono::steady_clock::now() - begun < *chosen.time_limit);
    };
    for (std::size_t round = 0; round < parameters::packing_rounds && may_go_on(); ++round) {
      for (std::size_t step = 0; step < steps && least[levels_ - 1] > 0; ++step) {
        const auto temperature = std::lerp(parameters::hottest, parameters::coldest,
                                           static_cast<double>(step) / static_cast<double>(steps));
        if (!try_move(random, temperature)) continue;
        if (auto reached = score(); reached < least) {
          least = std::move(reached);
          best = now_;
        }
      }
    }
    placements schedule(best.size());
    for (std::size_t id = 0; id < best.size(); ++id)
      if (best[id] != nullptr)
        schedule[id] = {best[id]->starts[0], best[id]->room,
                        std::vector<bool>(plan_.meetings[id].optional.size(), true)};
    return schedule;
  }

private:
  void add_spots(std::size_t id, const openings& open) {
    const auto& rooms = plan_.meetings[id].rooms;
    const auto& booked = rules_.facts[id].booked;
    for (std::size_t choice = 0; choice < open.size(); ++choice)
      for (const auto start : open[choice].values())
        spots_[id].push_back({rules_.grid.instances_of(id, start), choice,
                              rooms.empty() ? std::nullopt : std::optional{rooms[choice]},
                              booked && booked->starts.contains(start)});
  }

  void add_rivals(std::size_t id) {
    const auto& held = plan_.meetings[id];
    std::map<std::size_t, rival> found;
    for (std::size_t other = 0; other < plan_.meetings.size(); ++other) {
      const auto& theirs = plan_.meetings[other];
      const bool shares =
          std::ranges::any_of(held.people, [&](std::size_t each) { return theirs.needs(each); });
      if (shares || std::ranges::any_of(held.rooms, [&](std::size_t each) { return theirs.may_use(each); }))
        found[other].shares_a_person = shares;
    }
    for (const auto& asked : rules_.requirements) {
      if (asked.what != requirement::kind::order) continue;
      if (asked.meetings[1] == id) found[asked.meetings[0]].comes_before = true;
      if (asked.meetings[0] == id) found[asked.meetings[1]].comes_after = true;
    }
    if (found[id].comes_before) spots_[id].clear();
    found.erase(id);
    for (const auto& [other, how] : found) rivals_[id].emplace_back(how).id = other;
  }

  [[nodiscard]] bool clash(std::size_t id, const spot& here, const rival& other) const {
    const auto* there = now_[other.id];
    if (there == nullptr) return false;
    auto own = lengths_[id], theirs = lengths_[other.id];
    if ((other.comes_before && there->starts[0] + theirs > here.starts[0]) ||
        (other.comes_after && here.starts[0] + own > there->starts[0]))
      return true;
    if (!other.shares_a_person && !(here.room && here.room == there->room)) return false;
    if (other.shares_a_person && !plan_.travel.empty()) {
      const auto journey = plan_.travel_minutes(places_[id][here.choice], places_[other.id][there->choice]);
      own = rules_.grid.ticks_for(plan_.meetings[id].minutes + journey);
      theirs = rules_.grid.ticks_for(plan_.meetings[other.id].minutes + journey);
    }
    for (const auto start : here.starts)
      for (const auto other_start : there->starts)
        if (start < other_start + theirs && other_start < start + own) return true;
    return false;
  }

  /// One of a higher priority weighs more than the lowest ones that its time could hold.
  void choose_pool(int priority) {
    const auto priorities = plan_.priorities();
    integer shortest = INT64_MAX;
    for (std::size_t id = 0; id < spots_.size(); ++id) {
      const auto own = plan_.meetings[id].priority;
      level_of_.push_back(std::ranges::find(priorities, own) - priorities.begin());
      if (own >= priority && !spots_[id].empty()) pool_.push_back(id);
      if (own == priority) shortest = std::min(shortest, lengths_[id]);
    }
    levels_ = 1 + std::ranges::find(priorities, priority) - priorities.begin();
    weights_.assign(spots_.size(), 1);
    for (const auto id : pool_)
      if (plan_.meetings[id].priority > priority)
        weights_[id] += static_cast<double>(lengths_[id] * std::ssize(spots_[id][0].starts)) /
                        static_cast<double>(shortest);
  }

  void restore_booked() {
    for (const auto id : pool_)
      for (const auto& each : spots_[id])
        if (now_[id] == nullptr && each.is_booked &&
            std::ranges::none_of(rivals_[id], [&](const rival& other) { return clash(id, each, other); }))
          now_[id] = &each;
  }

  /// Those that are dropped, by priority, and then those that have moved.
  [[nodiscard]] std::vector<integer> score() const {
    std::vector<integer> counts(levels_ + 1);
    for (const auto id : pool_) {
      if (now_[id] == nullptr) ++counts[level_of_[id]];
      if (rules_.facts[id].booked && (now_[id] == nullptr || !now_[id]->is_booked)) ++counts.back();
    }
    return counts;
  }

  [[nodiscard]] double worth_of(std::size_t id, const spot* at) const {
    return at == nullptr ? 0 : weights_[id] + (at->is_booked ? parameters::worth_of_staying : 0);
  }

  /// Returns whether it has gained.
  bool try_move(std::mt19937_64& random, double temperature) {
    const auto id = pool_[random() % pool_.size()];
    const auto& target = spots_[id][random() % spots_[id].size()];
    const auto bearable = temperature * std::exponential_distribution<>{}(random);
    auto loss = worth_of(id, now_[id]) - worth_of(id, &target);
    ejected_.clear();
    for (const auto& other : rivals_[id]) {
      if (!clash(id, target, other)) continue;
      loss += worth_of(other.id, now_[other.id]);
      if (loss > bearable) return false;
      ejected_.push_back(other.id);
    }
    if (loss > bearable) return false;
    for (const auto other : ejected_) now_[other] = nullptr;
    now_[id] = &target;
    return loss < 0;
  }

  const rulebook& rules_;
  const plan& plan_;
  /// All by meeting.
  std::vector<std::vector<spot>> spots_;
  std::vector<std::vector<rival>> rivals_;
  std::vector<const spot*> now_;
  std::vector<std::vector<std::string>> places_;
  std::vector<integer> lengths_;
  std::vector<double> weights_;
  std::vector<std::size_t> level_of_;

  std::size_t levels_ = 0;
  std::vector<std::size_t> pool_, ejected_;
};

}  // namespace

placements pack(const rulebook& rules, const std::vector<openings>& open, int priority,
                const placements& start, const entente::options& chosen) {
  return packer{rules, open, start}.anneal(priority, chosen);
}

std::optional<std::set<std::size_t>> in_the_way_of(std::size_t id, const rulebook& rules,
                                                   const std::vector<openings>& open,
                                                   const placements& schedule) {
  return packer{rules, open, schedule}.in_the_way_of(id);
}

}  // namespace meetings
