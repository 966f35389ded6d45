// The variables of a party's share, and what it has in common with its peers.
#include "party_model.hpp"

#include <numeric>

namespace meetings {
namespace {

std::vector<domain> starts_in_working_hours(const rulebook& rules) {
  auto part = rules.everything();
  for (std::size_t index = 0; index < rules.requirements.size(); ++index)
    part.requirements[index] = rules.requirements[index].what == requirement::kind::hours;
  std::vector<domain> all;
  for (const auto& open : rules.openings_in(part)) {
    all.push_back(in_any_room(open));
    // A variable needs a value, which its calendars' constraint then refuses.
    if (all.back().empty()) all.back() = entente::range(0, 0);
  }
  return all;
}

/// How many meetings the orders put on one side of this one.
integer count_beyond(const rulebook& rules, std::size_t id, std::size_t side) {
  std::set<std::size_t> found{id};
  for (std::size_t known = 0; known != found.size();) {
    known = found.size();
    for (const auto& asked : rules.requirements)
      if (asked.what == requirement::kind::order && found.contains(asked.meetings[1 - side]))
        found.insert(asked.meetings[side]);
  }
  return std::ssize(found) - 1;
}

}  // namespace

std::vector<entente::variable> party_model::variables::all() const {
  std::vector listed{resort, is_moved, start};
  listed.insert(listed.end(), is_absent.begin(), is_absent.end());
  for (const auto& each : {date, unmet, room})
    if (each) listed.push_back(*each);
  return listed;
}

party_model::party_model(const rulebook& rules, std::size_t me, entente::reveal level)
    : rules_{rules},
      plan_{rules.wanted},
      me_{me},
      level_{level},
      public_starts_{starts_in_working_hours(rules)},
      open_{rules.openings_in(rules.everything())} {
  add_agents();
  for (std::size_t id = 0; id < plan_.meetings.size(); ++id) {
    const auto sitters = sitters_at(id);
    if (!sitters.contains(me_)) continue;
    add_seat(id, me_);
    const auto organiser = plan_.meetings[id].people[0];
    for (const auto other : sitters) {
      if (other == me_ || (organiser != me_ && organiser != other)) continue;
      add_seat(id, other);
      if (organiser == me_) link(own_.at(id), others_.at({id, other}));
      if (organiser == other) link(others_.at({id, other}), own_.at(id));
    }
    if (const auto& own = own_.at(id); sitters.size() == 1) link(own, own);
  }
  for (const auto& asked : rules_.requirements) {
    if (asked.what != requirement::kind::order) continue;
    for (const std::size_t side : {0, 1})
      if (const auto id = asked.meetings[side];
          plan_.meetings[asked.meetings[1 - side]].people[0] == me_ && plan_.meetings[id].people[0] != me_)
        add_seat(id, plan_.meetings[id].people[0]);
  }
  add_costs();
}

std::set<std::size_t> party_model::sitters_at(std::size_t id) const {
  const auto& held = plan_.meetings[id];
  std::set<std::size_t> all(held.people.begin(), held.people.end());
  all.insert(held.optional.begin(), held.optional.end());
  for (const auto room : held.rooms) all.insert(plan_.keeper_of(room).value());
  return all;
}

// Groups that share nothing must still end with one result, so each is linked to the one before.
std::set<std::size_t> party_model::peers() const {
  std::vector<std::size_t> groups(plan_.people.size());
  std::iota(groups.begin(), groups.end(), 0);
  std::set<std::size_t> found;
  const auto join = [&](std::size_t one, std::size_t other) {
    if (one == me_ || other == me_) found.insert({one, other});
    const auto [kept, merged] = std::minmax({groups[one], groups[other]});
    std::ranges::replace(groups, merged, kept);
  };
  for (std::size_t id = 0; id < plan_.meetings.size(); ++id)
    for (const auto other : sitters_at(id)) join(plan_.meetings[id].people[0], other);
  for (const auto& asked : rules_.requirements)
    if (asked.what == requirement::kind::order)
      join(plan_.meetings[asked.meetings[0]].people[0], plan_.meetings[asked.meetings[1]].people[0]);
  for (std::size_t person = 1; person < groups.size(); ++person)
    if (groups[person] != 0) join(person - 1, person);
  found.erase(me_);
  return found;
}

// Ticks must mean the same times to all, so their grid is a variable whose domain each two peers compare.
void party_model::add_agents() {
  const auto grid = std::to_string(rules_.grid.tick()) + " s from " + formatted(plan_.origin, "%FT%TZ") +
                    (plan_.is_partial ? ", partial" : "");
  const auto add = [&](std::size_t person) {
    const auto& who = plan_.people[person];
    if (who.address.empty())
      application::refuse("with --as, " + entente::in_quotes(who.name) + " needs an 'address' in the plan");
    share_.addresses[who.name] = who.address;
    const auto owner = agents_.emplace(person, share_.model.add_agent(who.name)).first->second;
    return share_.model.add_variable(who.name + "/window, slot and --partial", {grid}, owner);
  };
  share_.name = plan_.people[me_].name;
  const auto own = add(me_);
  for (const auto peer : peers()) share_.model.require(own == add(peer));
}

domain party_model::dates_of(std::size_t id) const {
  auto dates = public_starts_[id].values();
  for (auto& each : dates) each /= ticks_a_day_;
  return domain::of(dates);
}

void party_model::add_seat(std::size_t id, std::size_t person) {
  if (others_.contains({id, person})) return;
  const auto& held = plan_.meetings[id];
  // No person's name has a slash, so these differ.
  const auto add = [&](const std::string& role, const domain& values) {
    return share_.model.add_variable(plan_.people[person].name + "/" + role + "/" + held.name, values,
                                     agents_.at(person));
  };
  std::vector<integer> resorts{spares_booked_ones, spares_none};
  if (plan_.is_partial) resorts.push_back(is_dropped);
  if (plan_.is_partial && held.priority > plan_.priorities().back()) resorts.push_back(spares_its_equals);

  auto& own = person == me_ ? own_[id] : others_[{id, person}];
  own.resort = add("resort", domain::of(resorts));
  own.is_moved = add("moved", entente::range(0, 1));
  for (const auto guest : held.optional)
    own.is_absent.push_back(add("absent " + plan_.people[guest].name, entente::range(0, 1)));
  if (const auto wishes = std::ssize(rules_.facts[id].preferences); wishes > 0)
    own.unmet = add("unmet", entente::range(0, wishes));
  if (level_ == entente::reveal::least) own.date = add("date", dates_of(id));
  // A search with reasons needs far fewer messages on a plain range. Each party's own rules keep the hours.
  own.start = add("start", own.date ? public_starts_[id] : entente::range(0, public_starts_[id].max()));
  if (!held.rooms.empty()) own.room = add("room", domain::of(room_codes(held)));
  own.terms = {id, starts_from(rules_.grid, id, own.start, public_starts_[id]), own.room, own.is_absent};
}

// The date and the unmet preferences are tied to the other's seat, since only shared constraints spare
// proposals.
void party_model::link(const variables& organisers, const variables& other) {
  auto& model = share_.model;
  const auto these = organisers.all(), those = other.all();
  for (std::size_t place = 0; place < these.size() && &organisers != &other; ++place)
    model.require(these[place] == those[place]);
  if (organisers.date) model.require(*organisers.date == other.start / ticks_a_day_);
  if (organisers.unmet)
    model.require(unless_dropped(organisers, *organisers.unmet == sum(are_unmet(rules_, other.terms))));
}

// Each weight is more than all the costs below it together.
void party_model::add_costs() {
  constexpr integer heaviest = 1'000'000'000'000;
  integer guests = 0;
  for (std::size_t id = 0; id < plan_.meetings.size(); ++id) {
    weight_of_absence_ += std::ssize(rules_.facts[id].preferences);
    guests += std::ssize(plan_.meetings[id].optional);
  }
  const auto weight_of_move = weight_of_absence_ * (guests + 1);
  std::map<int, integer> weights;
  if (plan_.is_partial)
    for (const auto& held : plan_.meetings) ++weights[held.priority];
  for (auto next = weight_of_move * (std::ssize(plan_.meetings) + 1); auto& [priority, weight] : weights) {
    if (next > heaviest)
      application::refuse(
          "with --as and --partial, the plan has too many different priorities; give more meetings the same");
    next *= std::exchange(weight, next) + 1;
  }
  for (const auto& [id, own] : own_) {
    if (plan_.meetings[id].people[0] != me_) continue;
    if (plan_.is_partial) share_.model.add_cost(weights.at(plan_.meetings[id].priority) * is_out(own.terms));
    // Any cost makes it an optimisation, which slows down a search with reasons.
    if (level_ == entente::reveal::least || rules_.facts[id].booked)
      share_.model.add_cost(weight_of_move * own.is_moved);
    for (const auto is_absent : own.is_absent) share_.model.add_cost(weight_of_absence_ * is_absent);
    if (own.unmet) share_.model.add_cost(*own.unmet);
  }
}

// Were all to begin on the first day, the later ones would have to be refused all of it.
integer party_model::first_date(std::size_t id) const {
  const auto dates = dates_of(id).values();
  const auto before = count_beyond(rules_, id, 0), after = count_beyond(rules_, id, 1);
  return before + after == 0 ? dates[id % dates.size()]
                             : dates[before * std::ssize(dates) / (before + after + 1)];
}

entente::assignment party_model::first_proposals() const {
  std::vector<entente::value> values;
  for (std::size_t index = 0; const auto& record : share_.model.variables())
    values.push_back(share_.model.decode(entente::variable{index++}, record.codes.min()));
  for (const auto& [id, own] : own_) {
    const auto& starts = public_starts_[id];
    const auto& booked = rules_.facts[id].booked;
    auto wanted = booked ? booked->starts.intersected(starts) : domain{};
    if (wanted.empty())
      wanted = starts.intersected(entente::range(first_date(id) * ticks_a_day_, starts.max()));
    values[own.start.index()] = wanted.min();
    if (own.date) values[own.date->index()] = wanted.min() / ticks_a_day_;
    if (booked && booked->room) values[own.room->index()] = static_cast<integer>(*booked->room);
  }
  return entente::assignment{std::move(values)};
}

placements party_model::schedule_of(const entente::assignment& values) const {
  placements schedule(plan_.meetings.size());
  for (const auto& [id, own] : own_) {
    if (values[own.resort].as_integer() == is_dropped) continue;
    auto& placed = schedule[id].emplace(placement{values[own.start].as_integer(), {}, {}});
    if (own.room) placed.room = values[*own.room].as_integer();
    for (const auto is_absent : own.is_absent)
      placed.is_absent.push_back(values[is_absent].as_integer() == 1);
  }
  return schedule;
}

void party_model::translate(const entente::disclosure::values_by_variable& told,
                            std::map<std::size_t, told_values>& into) const {
  const auto codes_of = [&](entente::variable of) {
    const auto& record = share_.model.variables()[of.index()];
    std::vector<integer> codes;
    const auto found = told.find(record.name);
    if (found == told.end()) return codes;
    // Where they are too many to list, any may have been told.
    if (found->second.values.empty() && found->second.count > 0) return record.codes.values();
    for (const auto& each : found->second.values) codes.push_back(each.as_integer());
    return codes;
  };
  const auto add = [&](std::size_t id, const variables& own) {
    for (const auto start : codes_of(own.start))
      if (public_starts_[id].contains(start)) into[id].starts.insert(rules_.grid.times_of(id, start)[0].from);
    if (own.room)
      for (const auto room : codes_of(*own.room)) into[id].rooms.insert(plan_.rooms[room].name);
    if (std::ranges::count(codes_of(own.is_moved), 0) != 0) into[id].must_move = true;
    for (std::size_t guest = 0; guest < own.is_absent.size(); ++guest)
      if (std::ranges::count(codes_of(own.is_absent[guest]), 0) != 0)
        into[id].attendance.insert(plan_.people[plan_.meetings[id].optional[guest]].name);
  };
  for (const auto& [id, own] : own_) add(id, own);
  for (const auto& [whose, other] : others_) add(whose.first, other);
}

}  // namespace meetings
