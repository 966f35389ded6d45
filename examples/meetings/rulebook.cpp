#include "rulebook.hpp"

namespace meetings {
namespace {

void narrow(openings& open, const openings& further) {
  for (std::size_t room = 0; room < open.size(); ++room) open[room] = open[room].intersected(further[room]);
}

}  // namespace

domain in_any_room(const openings& open) {
  domain all;
  for (const auto& starts : open) all = all.united(starts);
  return all;
}

rulebook::rulebook(const plan& given, const diaries& read) : wanted{given}, grid{given} {
  for (std::size_t id = 0; id < wanted.meetings.size(); ++id) {
    const auto& held = wanted.meetings[id];
    facts.push_back({.guests = std::vector<openings>(held.optional.size()),
                     .preferences = {},
                     .booked = booking_in(id, read.past.booked(held)),
                     .last_written = booking_in(id, read.past.last_written(held))});
  }
  const auto busy_of = [&](const attendee& who) {
    return read.busy.contains(&who) ? &read.busy.at(&who) : nullptr;
  };
  for (const auto& person : wanted.people) add_person(person, busy_of(person));
  for (std::size_t id = 0; id < wanted.rooms.size(); ++id) add_room(id, busy_of(wanted.rooms[id]));
  for (std::size_t id = 0; id < wanted.meetings.size(); ++id) add_orders(id);
}

std::optional<rulebook::earlier_booking> rulebook::booking_in(std::size_t id, const revision* event) const {
  if (event == nullptr) return {};
  earlier_booking found{grid.starts_at(id, event->times), {}, event->times[0].from};
  for (const auto room : wanted.meetings[id].rooms)
    if (application::printable(wanted.rooms[room].location()) == event->location) found.room = room;
  return found;
}

std::vector<std::string> rulebook::places_of(std::size_t id) const {
  const auto& held = wanted.meetings[id];
  if (held.rooms.empty()) return {held.place};
  std::vector<std::string> places;
  places.reserve(held.rooms.size());
  for (const auto room : held.rooms) places.push_back(wanted.rooms[room].place);
  return places;
}

openings rulebook::outside_of(std::size_t id, const std::vector<engagement>& busy) const {
  std::vector<period> taken(busy.size());
  std::ranges::transform(busy, taken.begin(), &engagement::time);
  return {places_of(id).size(), grid.starts_outside(id, taken)};
}

openings rulebook::free_of(std::size_t id, const std::vector<engagement>& busy) {
  if (wanted.travel.empty()) return outside_of(id, busy);
  openings open;
  for (const auto& place : places_of(id)) {
    std::vector<period> taken;
    for (const auto& [time, location] : busy) {
      if (!places_at_.contains(location)) places_at_[location] = wanted.places_at(location);
      std::int64_t journey = 0;
      for (const auto& there : places_at_[location])
        journey = std::max(journey, wanted.travel_minutes(place, there) * minute);
      taken.push_back({time.from - journey, time.to + journey});
    }
    open.push_back(grid.starts_outside(id, taken));
  }
  return open;
}

void rulebook::add_person(const attendee& who, const std::vector<engagement>* busy) {
  const std::size_t person = &who - wanted.people.data();
  const auto working = wanted.periods_of(who, who.hours);
  for (std::size_t id = 0; id < wanted.meetings.size(); ++id) {
    const auto& held = wanted.meetings[id];
    if (!held.invites(person)) continue;
    const bool has_calendar = busy != nullptr && !busy->empty();
    openings open(places_of(id).size(), grid.starts_within(id, working));
    std::optional<std::size_t> guest;
    if (held.needs(person)) {
      requirements.push_back({requirement::kind::hours, &who, {id}, std::move(open)});
      if (has_calendar) {
        auto& added = requirements.emplace_back(
            requirement{requirement::kind::calendar, &who, {id}, free_of(id, *busy)});
        added.counts_journeys = !wanted.travel.empty() && added.open != outside_of(id, *busy);
      }
    } else {
      guest = std::ranges::find(held.optional, person) - held.optional.begin();
      if (has_calendar) narrow(open, free_of(id, *busy));
      facts[id].guests[*guest] = std::move(open);
    }
    const auto prefer = [&](const std::vector<application::hours>& hours) {
      if (!hours.empty())
        facts[id].preferences.push_back({grid.starts_within(id, wanted.periods_of(who, hours)), guest});
    };
    prefer(who.preferred_hours);
    if (held.people[0] == person) prefer(held.preferred_hours);
  }
  requirements.push_back({requirement::kind::one_at_a_time, &who});
}

void rulebook::add_room(std::size_t room, const std::vector<engagement>* busy) {
  const auto& who = wanted.rooms[room];
  const auto hours = wanted.periods_of(who, who.hours);
  std::vector<period> taken(busy != nullptr ? busy->size() : 0);
  if (busy != nullptr) std::ranges::transform(*busy, taken.begin(), &engagement::time);
  for (std::size_t id = 0; id < wanted.meetings.size(); ++id) {
    const auto& held = wanted.meetings[id];
    if (!held.may_use(room) || (who.is_always_open() && taken.empty())) continue;
    openings open(held.rooms.size(), grid.starts_of(id));
    auto& own = open[std::ranges::find(held.rooms, room) - held.rooms.begin()];
    own = grid.starts_outside(id, taken);
    if (!who.is_always_open()) own = own.intersected(grid.starts_within(id, hours));
    requirements.push_back({requirement::kind::room_is_free, &who, {id}, std::move(open)});
  }
  requirements.push_back({requirement::kind::room_is_single, &who});
}

// Where a meeting may be left out, those around it must still keep their order.
void rulebook::add_orders(std::size_t id) {
  const auto& direct = wanted.meetings[id].after;
  std::set<std::size_t> earlier(direct.begin(), direct.end());
  for (auto pending = direct; wanted.is_partial && !pending.empty();) {
    const auto& next = wanted.meetings[pending.back()];
    pending.pop_back();
    for (const auto other : next.after)
      if (other != id && earlier.insert(other).second) pending.push_back(other);
  }
  for (const auto other : earlier) requirements.push_back({requirement::kind::order, nullptr, {other, id}});
}

selection rulebook::everything() const {
  return {std::vector<bool>(wanted.meetings.size(), true), std::vector<bool>(requirements.size(), true)};
}

bool rulebook::applies(std::size_t index, const selection& part) const {
  return part.requirements[index] &&
         std::ranges::all_of(requirements[index].meetings, [&](std::size_t id) { return part.meetings[id]; });
}

std::vector<openings> rulebook::openings_in(const selection& part) const {
  std::vector<openings> all(wanted.meetings.size());
  for (std::size_t id = 0; id < all.size(); ++id)
    if (part.meetings[id])
      all[id].assign(std::max<std::size_t>(wanted.meetings[id].rooms.size(), 1), grid.starts_of(id));
  for (std::size_t index = 0; index < requirements.size(); ++index)
    if (const auto& asked = requirements[index]; !asked.open.empty() && applies(index, part))
      narrow(all[asked.meetings[0]], asked.open);
  return all;
}

std::string rulebook::name_of(const requirement& asked) const {
  const auto name = [&](std::size_t place) { return wanted.meetings[asked.meetings[place]].name; };
  switch (asked.what) {
    case requirement::kind::hours: return name(0) + " lies in " + asked.who->name + "'s working hours";
    case requirement::kind::calendar: return name(0) + " fits " + asked.who->name + "'s calendar";
    case requirement::kind::room_is_free: return asked.who->name + " is free for " + name(0);
    case requirement::kind::one_at_a_time: return asked.who->name + " attends one meeting at a time";
    case requirement::kind::room_is_single: return asked.who->name + " holds one meeting at a time";
    default: return name(1) + " comes after " + name(0);
  }
}

bool rulebook::has_preferences() const {
  return std::ranges::any_of(facts, [](const meeting_facts& own) { return !own.preferences.empty(); });
}

integer rulebook::unmet_preferences(const placements& schedule) const {
  integer unmet = 0;
  for (std::size_t id = 0; id < schedule.size(); ++id)
    for (const auto& [starts, guest] : facts[id].preferences)
      if (schedule[id] && !starts.contains(schedule[id]->start) &&
          !(guest && schedule[id]->is_absent[*guest]))
        ++unmet;
  return unmet;
}

std::vector<booking> rulebook::bookings(const placements& schedule) const {
  std::vector<booking> all;
  for (std::size_t id = 0; id < schedule.size(); ++id) {
    if (!schedule[id]) continue;
    const auto& [start, room, is_absent] = *schedule[id];
    auto& booked = all.emplace_back();
    booked.held = &wanted.meetings[id];
    booked.times = grid.times_of(id, start);
    if (room) booked.room = &wanted.rooms[*room];
    for (const auto person : booked.held->people) booked.people.push_back(&wanted.people[person]);
    for (std::size_t guest = 0; guest < is_absent.size(); ++guest)
      (is_absent[guest] ? booked.absent : booked.people)
          .push_back(&wanted.people[booked.held->optional[guest]]);
    if (const auto& earlier = facts[id].booked; earlier && !earlier->starts.contains(start))
      booked.moved_from = earlier->was_at;
  }
  std::ranges::stable_sort(all, {}, [](const booking& each) { return each.times[0].from; });
  return all;
}

}  // namespace meetings
