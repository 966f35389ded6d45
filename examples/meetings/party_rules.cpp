// What a party asks of its own seats. Only the orders between two organisers are shared.
#include "party_model.hpp"

namespace meetings {

expression party_model::is_out(const seat& own) const {
  return own_.at(own.meeting).resort == integer{is_dropped};
}

expression party_model::unless_dropped(const variables& own, const expression& condition) const {
  return plan_.is_partial ? own.resort == integer{is_dropped} || condition : condition;
}

entente::expressions party_model::are_compatible(const seat& one, const seat& other) const {
  const auto &first = plan_.meetings[one.meeting], &second = plan_.meetings[other.meeting];
  entente::expressions all;
  if (first.invites(me_) && second.invites(me_)) {
    for (auto apart : are_apart(rules_, one, other, true)) {
      for (const auto* own : {&one, &other})
        if (const auto& held = plan_.meetings[own->meeting]; !held.needs(me_))
          apart = own->is_absent[std::ranges::find(held.optional, me_) - held.optional.begin()] == 1 || apart;
      all.push_back(std::move(apart));
    }
  }
  const auto is_shared = [&](std::size_t room) {
    return second.may_use(room) && plan_.keeper_of(room) == me_;
  };
  if (one.room && other.room && !(first.needs(me_) && second.needs(me_)) &&
      std::ranges::any_of(first.rooms, is_shared))
    for (const auto& apart : are_apart(rules_, one, other, false))
      all.push_back(*one.room != *other.room || apart);
  return all;
}

void party_model::add_own_time(const variables& own, entente::expressions& rules) const {
  const auto id = own.terms.meeting;
  const auto& held = plan_.meetings[id];
  const auto starts = in_any_room(open_[id]);
  auto is_free = is_among(own.start, starts);
  if (const auto& booked = rules_.facts[id].booked) {
    // One constraint for both, so that a refusal does not tell a busy time from one that is not the booked
    // one.
    const auto kept = starts.intersected(booked->starts);
    is_free = if_then_else(own.is_moved == 1, is_free, is_among(own.start, kept)) == 1;
    if (kept.empty()) rules.push_back(own.is_moved == 1);
    if (plan_.is_partial) rules.push_back(implies(is_out(own.terms), own.is_moved == 1));
  }
  rules.push_back(unless_dropped(own, starts.empty() ? expression{false} : is_free));
  if (std::ranges::count(open_[id], starts) != std::ssize(open_[id]))
    rules.push_back(unless_dropped(own, is_open(rules_, own.terms, open_[id])));
  if (const auto limit = is_seated(rules_, own.terms)) rules.push_back(unless_dropped(own, *limit));
  for (std::size_t guest = 0; guest < held.optional.size(); ++guest)
    if (held.optional[guest] == me_)
      rules.push_back(unless_dropped(
          own, own.is_absent[guest] == 1 || is_open(rules_, own.terms, rules_.facts[id].guests[guest])));
}

// A meeting that takes the time of one whose turn is yet to come would make that one move too.
void party_model::add_courtesy(const variables& own, entente::expressions& rules) const {
  const auto priority = plan_.meetings[own.terms.meeting].priority;
  for (const auto& [id, other] : own_) {
    const auto& booked = rules_.facts[id].booked;
    if (&other == &own || !booked) continue;
    const auto kept = booked->starts.intersected(in_any_room(open_[id]));
    if (kept.empty()) continue;
    const auto& held = plan_.meetings[id];
    const auto there = seat_at(
        rules_.grid, id,
        {kept.min(), held.rooms.empty() ? std::nullopt : std::optional{booked->room.value_or(held.rooms[0])},
         std::vector<bool>(held.optional.size(), true)});
    const integer last_sparing = held.priority >= priority ? spares_its_equals : spares_booked_ones;
    for (const auto& apart : are_compatible(own.terms, there))
      rules.push_back(own.resort > last_sparing || apart);
  }
}

void party_model::add_orders(int priority, entente::expressions& rules) const {
  const auto organisers = [&](std::size_t id) -> const variables& {
    const auto person = plan_.meetings[id].people[0];
    return person == me_ ? own_.at(id) : others_.at({id, person});
  };
  for (const auto& asked : rules_.requirements) {
    if (asked.what != requirement::kind::order) continue;
    const auto &first = plan_.meetings[asked.meetings[0]], &second = plan_.meetings[asked.meetings[1]];
    if (std::min(first.priority, second.priority) != priority ||
        (first.people[0] != me_ && second.people[0] != me_))
      continue;
    const auto &earlier = organisers(asked.meetings[0]), &later = organisers(asked.meetings[1]);
    rules.push_back(
        unless_dropped(earlier, unless_dropped(later, is_ordered(rules_, earlier.terms, later.terms))));
  }
}

entente::expressions party_model::rules_for(int priority) const {
  entente::expressions rules;
  for (const auto& [id, own] : own_) {
    if (plan_.meetings[id].priority != priority) continue;
    add_own_time(own, rules);
    add_courtesy(own, rules);
    for (const auto& [other_id, other] : own_)
      if (std::pair{plan_.meetings[other_id].priority, other_id} > std::pair{priority, id})
        for (const auto& apart : are_compatible(own.terms, other.terms))
          rules.push_back(unless_dropped(own, unless_dropped(other, apart)));
  }
  add_orders(priority, rules);
  return rules;
}

entente::expressions party_model::leaving_alone(int priority, const entente::assignment& values) const {
  const auto schedule = schedule_of(values);
  entente::expressions rules;
  for (const auto& [id, settled] : own_) {
    if (plan_.meetings[id].priority <= priority) continue;
    for (const auto each : settled.all()) rules.push_back(each == values[each]);
    if (!schedule[id]) continue;
    const auto there = seat_at(rules_.grid, id, *schedule[id]);
    for (const auto& [other_id, own] : own_)
      if (plan_.meetings[other_id].priority == priority)
        for (const auto& apart : are_compatible(own.terms, there))
          rules.push_back(unless_dropped(own, apart));
  }
  return rules;
}

}  // namespace meetings
