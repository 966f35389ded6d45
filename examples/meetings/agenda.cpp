#include "agenda.hpp"

namespace meetings {
namespace {

struct tasks {
  entente::expressions starts, lengths, heights;

  void add(const seat& own, integer length, const expression& height) {
    for (const auto& start : own.starts) {
      starts.push_back(start);
      lengths.emplace_back(length);
      heights.push_back(height);
    }
  }
};

}  // namespace

agenda::agenda(const rulebook& rules, const selection& part, const std::vector<openings>& open,
               liberties allowed)
    : rules_{rules}, plan_{rules.wanted}, allowed_{std::move(allowed)} {
  for (const auto& person : plan_.people) model_.add_agent(person.name);
  for (std::size_t id = 0; id < open.size(); ++id)
    if (!in_any_room(open[id]).empty()) add_meeting(id, open[id]);
  for (std::size_t index = 0; index < rules.requirements.size(); ++index) {
    const auto& asked = rules.requirements[index];
    if (!rules.applies(index, part)) continue;
    if (asked.what == requirement::kind::one_at_a_time) add_one_at_a_time(asked.who - plan_.people.data());
    if (asked.what == requirement::kind::room_is_single) add_room(asked.who - plan_.rooms.data());
    if (asked.what == requirement::kind::order) add_order(asked.meetings[0], asked.meetings[1]);
  }
}

// A meeting that is dropped is parked, so that the constraints on resources need not know of that.
void agenda::add_meeting(std::size_t id, const openings& open) {
  const auto& held = plan_.meetings[id];
  auto starts = in_any_room(open);
  if (allowed_.droppable.contains(held.priority))
    starts = starts.united(domain::of({rules_.grid.parking(id, 0)}));
  auto& own = meetings_[id];
  own.start = model_.add_variable("start/" + held.name, starts, entente::agent{held.people[0]});
  own.terms.meeting = id;
  own.terms.starts = starts_from(rules_.grid, id, own.start, starts);
  if (!held.rooms.empty()) add_rooms(own, open);
  if (allowed_.invites_optional_people) add_guests(own);
}

void agenda::add_rooms(variables& own, openings open) {
  const auto id = own.terms.meeting;
  const auto& held = plan_.meetings[id];
  std::vector<integer> usable, cells;
  for (std::size_t choice = 0; choice < open.size(); ++choice)
    if (!open[choice].empty()) usable.push_back(room_codes(held)[choice]);
  own.room = model_.add_variable("room/" + held.name, domain::of(usable), entente::agent{held.people[0]});
  own.terms.room = *own.room;
  std::erase(open, domain{});
  if (std::ranges::count(open, open[0]) == std::ssize(open)) return;
  for (std::size_t choice = 0; choice < open.size(); ++choice) {
    for (const auto start : open[choice].values()) cells.insert(cells.end(), {usable[choice], start});
    if (is_dropped(id)) cells.insert(cells.end(), {usable[choice], rules_.grid.parking(id, 0)});
  }
  model_.require(
      entente::table{{*own.room, own.start}, std::make_shared<const std::vector<integer>>(std::move(cells))});
}

void agenda::add_guests(variables& own) {
  const auto id = own.terms.meeting;
  const auto& held = plan_.meetings[id];
  for (std::size_t guest = 0; guest < held.optional.size(); ++guest) {
    const auto person = held.optional[guest];
    const auto is_absent = model_.add_variable("absent/" + plan_.people[person].name + "/" + held.name,
                                               entente::range(0, 1), entente::agent{person});
    own.is_absent.push_back(is_absent);
    own.terms.is_absent.emplace_back(is_absent);
    model_.require(is_absent == 1 || is_open(rules_, own.terms, rules_.facts[id].guests[guest]));
  }
  if (const auto limit = is_seated(rules_, own.terms)) model_.require(*limit);
}

void agenda::add_one_at_a_time(std::size_t person) {
  tasks all;
  std::vector<std::pair<const seat*, expression>> attended;
  bool is_ever_optional = false;
  for (const auto& [id, own] : meetings_) {
    const auto& held = plan_.meetings[id];
    expression comes = true;
    if (!held.needs(person)) {
      if (!held.invites(person) || !allowed_.invites_optional_people) continue;
      comes = own.is_absent[std::ranges::find(held.optional, person) - held.optional.begin()] == 0;
      is_ever_optional = true;
    }
    all.add(own.terms, rules_.grid.length_of(id), comes);
    for (const auto& [other, comes_too] : attended)
      if (needs_journey(rules_, id, other->meeting))
        for (const auto& apart : are_apart(rules_, own.terms, *other, true))
          model_.require(is_ever_optional ? implies(comes && comes_too, apart) : apart);
    attended.emplace_back(&own.terms, comes);
  }
  if (attended.size() < 2) return;
  model_.require(is_ever_optional ? cumulative(all.starts, all.lengths, all.heights, 1)
                                  : no_overlap(all.starts, all.lengths));
}

void agenda::add_room(std::size_t room) {
  tasks all;
  for (const auto& [id, own] : meetings_)
    if (plan_.meetings[id].may_use(room)) all.add(own.terms, rules_.grid.length_of(id), *own.room == room);
  if (all.starts.size() > 1) model_.require(cumulative(all.starts, all.lengths, all.heights, 1));
}

void agenda::add_order(std::size_t earlier, std::size_t later) {
  if (!meetings_.contains(earlier) || !meetings_.contains(later)) return;
  // A later one that is parked comes after any that is not.
  const auto ordered = is_ordered(rules_, meetings_.at(earlier).terms, meetings_.at(later).terms);
  const auto is_out = is_dropped(earlier);
  model_.require(is_out ? *is_out || ordered : ordered);
}

std::optional<expression> agenda::is_dropped(std::size_t id) const {
  if (!meetings_.contains(id) || !allowed_.droppable.contains(plan_.meetings[id].priority)) return {};
  return meetings_.at(id).start == rules_.grid.parking(id, 0);
}

expression agenda::if_held(std::size_t id, const expression& condition) const {
  const auto is_out = is_dropped(id);
  return is_out ? !*is_out && condition : condition;
}

entente::expressions agenda::terms_of(aim wanted) const {
  entente::expressions terms;
  for (const auto& [id, own] : meetings_) {
    const auto& booked = rules_.facts[id].booked;
    switch (wanted.what) {
      case aim::kind::dropped:
        if (plan_.meetings[id].priority == wanted.priority && is_dropped(id))
          terms.push_back(*is_dropped(id));
        break;
      // To cancel a meeting upsets no less than to move it.
      case aim::kind::moved:
        if (booked) terms.push_back(!is_among(own.start, booked->starts));
        break;
      case aim::kind::absent:
        for (const auto is_absent : own.is_absent) terms.push_back(if_held(id, is_absent == 1));
        break;
      case aim::kind::room_changes:
        if (booked && booked->room) terms.push_back(if_held(id, *own.room != *booked->room));
        break;
      case aim::kind::unmet_preferences:
        for (const auto& is_unmet : are_unmet(rules_, own.terms)) terms.push_back(if_held(id, is_unmet));
        break;
    }
  }
  return terms;
}

entente::assignment agenda::values_of(const placements& schedule) const {
  std::vector<entente::value> values(model_.variables().size());
  const auto set = [&](entente::variable of, std::optional<integer> code, integer otherwise) {
    const auto& codes = model_.variables()[of.index()].codes;
    if (!code || !codes.contains(*code)) code = codes.contains(otherwise) ? otherwise : codes.min();
    values[of.index()] = *code;
  };
  for (const auto& [id, own] : meetings_) {
    const auto& placed = schedule[id];
    set(own.start, placed ? std::optional{placed->start} : std::nullopt, rules_.grid.parking(id, 0));
    if (own.room) set(*own.room, placed ? std::optional<integer>{placed->room} : std::nullopt, 0);
    for (std::size_t guest = 0; guest < own.is_absent.size(); ++guest)
      set(own.is_absent[guest], !placed || placed->is_absent[guest] ? 1 : 0, 1);
  }
  return entente::assignment{std::move(values)};
}

placements agenda::schedule_of(const entente::assignment& values) const {
  placements schedule(plan_.meetings.size());
  for (const auto& [id, own] : meetings_) {
    placement placed{
        values[own.start].as_integer(), {}, std::vector<bool>(plan_.meetings[id].optional.size(), true)};
    if (placed.start == rules_.grid.parking(id, 0)) continue;
    if (own.room) placed.room = values[*own.room].as_integer();
    for (std::size_t guest = 0; guest < own.is_absent.size(); ++guest)
      placed.is_absent[guest] = values[own.is_absent[guest]].as_integer() == 1;
    schedule[id] = std::move(placed);
  }
  return schedule;
}

}  // namespace meetings
