#include "seat.hpp"

namespace meetings {
namespace {

/// From the start of the first to the earliest of the second.
expression ticks_between(const rulebook& rules, const seat& first, const seat& second) {
  const auto& wanted = rules.wanted;
  const auto places_by_code = [&](const seat& own) {
    std::vector<std::string> places(own.room ? wanted.rooms.size() : 1, rules.places_of(own.meeting)[0]);
    for (const auto room : wanted.meetings[own.meeting].rooms) places[room] = wanted.rooms[room].place;
    return places;
  };
  const auto from = places_by_code(first), to = places_by_code(second);
  std::vector<integer> gaps;
  for (const auto& one : from)
    for (const auto& other : to)
      gaps.push_back(
          rules.grid.ticks_for(wanted.meetings[first.meeting].minutes + wanted.travel_minutes(one, other)));
  if (std::ranges::count(gaps, gaps[0]) == std::ssize(gaps)) return gaps[0];
  return entente::element(gaps, (first.room.value_or(0) * to.size()) + second.room.value_or(0));
}

}  // namespace

expression is_among(const expression& item, const domain& values) {
  if (values.empty()) return false;
  return values.size() == 1 ? item == values.min() : entente::member(item, values.values());
}

entente::expressions starts_from(const time_grid& grid, std::size_t id, const expression& start,
                                 const domain& values) {
  // For each repeat, the starts by its distance from them. A change of the clocks makes two distances.
  std::vector<std::map<integer, std::vector<integer>>> distances;
  for (const auto first : values.values()) {
    const auto all = grid.instances_of(id, first);
    distances.resize(std::max(distances.size(), all.size() - 1));
    for (std::size_t repeat = 1; repeat < all.size(); ++repeat)
      distances[repeat - 1][all[repeat] - first].push_back(first);
  }
  entente::expressions starts{start};
  for (const auto& groups : distances) {
    expression later = grid.parking(id, starts.size());
    for (const auto& [distance, firsts] : groups)
      later = firsts.size() == values.size()
                  ? start + distance
                  : if_then_else(is_among(start, domain::of(firsts)), start + distance, later);
    starts.push_back(std::move(later));
  }
  return starts;
}

seat seat_at(const time_grid& grid, std::size_t id, const placement& fixed) {
  seat made{id, grid.instances_of(id, fixed.start), fixed.room, {}};
  for (const bool is_absent : fixed.is_absent) made.is_absent.emplace_back(is_absent ? 1 : 0);
  return made;
}

std::vector<integer> room_codes(const meeting& held) { return {held.rooms.begin(), held.rooms.end()}; }

expression is_open(const rulebook& rules, const seat& own, const openings& open) {
  if (std::ranges::count(open, open[0]) == std::ssize(open)) return is_among(own.starts[0], open[0]);
  entente::expressions ways;
  for (std::size_t choice = 0; choice < open.size(); ++choice)
    ways.push_back(*own.room == rules.wanted.meetings[own.meeting].rooms[choice] &&
                   is_among(own.starts[0], open[choice]));
  return any_of(ways);
}

std::optional<expression> is_seated(const rulebook& rules, const seat& own) {
  const auto& held = rules.wanted.meetings[own.meeting];
  entente::expressions limits;
  for (const auto room : held.rooms)
    if (const auto lack =
            std::ssize(held.people) + std::ssize(held.optional) - rules.wanted.rooms[room].seats;
        lack > 0)
      limits.push_back(*own.room != room || sum(own.is_absent) >= lack);
  if (limits.empty()) return {};
  return all_of(limits);
}

expression is_ordered(const rulebook& rules, const seat& earlier, const seat& later) {
  return earlier.starts[0] + rules.grid.length_of(earlier.meeting) <= later.starts[0];
}

bool needs_journey(const rulebook& rules, std::size_t one, std::size_t other) {
  if (rules.wanted.travel.empty()) return false;
  for (const auto& here : rules.places_of(one))
    for (const auto& there : rules.places_of(other))
      if (rules.wanted.travel_minutes(here, there) > 0) return true;
  return false;
}

entente::expressions are_apart(const rulebook& rules, const seat& one, const seat& other,
                               bool with_journeys) {
  const auto gap = [&](const seat& first, const seat& second) {
    return with_journeys ? ticks_between(rules, first, second)
                         : expression{rules.grid.length_of(first.meeting)};
  };
  const auto there = gap(one, other), back = gap(other, one);
  entente::expressions all;
  for (const auto& own : one.starts)
    for (const auto& theirs : other.starts) all.push_back(own + there <= theirs || theirs + back <= own);
  return all;
}

entente::expressions are_unmet(const rulebook& rules, const seat& own) {
  entente::expressions all;
  for (const auto& [starts, guest] : rules.facts[own.meeting].preferences) {
    const auto is_outside = !is_among(own.starts[0], starts);
    all.push_back(guest ? is_outside && own.is_absent[*guest] == 0 : is_outside);
  }
  return all;
}

}  // namespace meetings
