#include "formulation.hpp"

#include <algorithm>
#include <cmath>

namespace railway {

using entente::variable;

formulation::formulation(const line& given, ownership owners, std::optional<excerpt> part)
    : line_{given}, part_{std::move(part)}, visits_(given.stations.size()) {
  if (owners == ownership::by_station)
    for (const auto& each : line_.stations) model_.add_agent(each.name);
  if (!part_) model_.minimize(0);
  for (const auto& wanted : line_.services) add_service(wanted, owners);
  for (const auto& fixed : line_.existing) {
    if (counts_train()) add_existing(fixed);
    ++trains_;
  }
  for (std::size_t at = 0; at < visits_.size(); ++at) {
    if (counts_place(2 * at)) {
      add_closures(at);
      add_station(at);
    }
    if (at > 0 && counts_place((2 * at) - 1)) add_section(at);
  }
}

entente::problem formulation::whole() const {
  auto model = model_;
  for (const auto& [station, ways] : encounters_) model.require(ways[0].formula() || ways[1].formula());
  return model;
}

void formulation::add_service(const service& wanted, ownership owners) {
  constexpr std::size_t most_variables = 2'000'000;
  if (model_.variables().size() + ((wanted.fastest.size() - 1) * wanted.trains) > most_variables)
    application::refuse("the trains make more than the limit of 2000000 calls");
  const auto end = trains_ + wanted.trains;
  // A train that does not count still carries the pattern to a later one that does.
  for (int number = 0; trains_ < end; ++number, ++trains_)
    if (!part_ || part_->trains.lower_bound(trains_) != part_->trains.lower_bound(end))
      add_train(wanted, number, owners);
}

void formulation::add_train(const service& wanted, int number, ownership owners) {
  // Numbered, since users' names could run together.
  const auto name = std::to_string(trains_ + 1) + " " + train_name(wanted, number);
  const auto own = owners == ownership::by_train ? std::optional{model_.add_agent(name)} : std::nullopt;
  const auto drift = std::min(number * wanted.tolerance, wanted.deviation.value_or(INT64_MAX));
  const auto earliest = wanted.departs.from + (number * wanted.frequency) - drift;
  const auto latest = wanted.departs.to + (number * wanted.frequency) + drift;
  const variable first{model_.variables().size()};
  std::optional<moment> arrival;
  for (std::size_t leg = 0; leg + 1 < wanted.fastest.size(); ++leg) {
    const auto &here = wanted.fastest[leg], &there = wanted.fastest[leg + 1];
    const auto leaves = model_.add_variable(
        name + " leaves " + line_.stations[here.station].name,
        entente::range(earliest, latest + (leg == 0 ? 0 : wanted.slack)).shifted(here.departure),
        own.value_or(entente::agent{here.station}));
    if (arrival) model_.require(arrival->later(here.departure - here.arrival).formula() <= leaves);
    add_pattern(wanted, number, leaves);
    if (counts_train())
      visits_[here.station].push_back({trains_, arrival.value_or(moment{leaves}), moment{leaves}, arrival,
                                       moment{leaves}, there.station, there.arrival - here.departure});
    arrival = {leaves, there.arrival - here.departure};
  }
  const auto end = arrival.value_or(moment{});
  if (counts_train()) visits_[wanted.fastest.back().station].push_back({trains_, end, end, end, {}});
  model_.require(end.formula() - first <= wanted.fastest.back().arrival + wanted.slack);
  if (!part_) model_.add_cost(end.formula() - first);
}

void formulation::add_pattern(const service& wanted, int number, variable leaves) {
  const auto legs = wanted.fastest.size() - 1;
  const bool is_exact = wanted.tolerance == 0 || wanted.deviation == 0;
  patterns_.push_back(number > 0 && is_exact ? patterns_[leaves.index() - legs].later(wanted.frequency)
                                             : moment{leaves});
  const auto follow = [&](int ahead, integer leeway) {
    const auto gap = leaves - variable{leaves.index() - (ahead * legs)};
    const auto usual = ahead * wanted.frequency;
    model_.require(leeway == 0 ? gap == usual : gap >= usual - leeway && gap <= usual + leeway);
  };
  if (number > 0) follow(1, is_exact ? 0 : wanted.tolerance);
  if (!is_exact && wanted.deviation && *wanted.deviation < number * wanted.tolerance)
    follow(number, *wanted.deviation);
}

void formulation::add_existing(const train& fixed) {
  for (std::size_t i = 0; i < fixed.calls.size(); ++i) {
    const auto& here = fixed.calls[i];
    auto& made =
        visits_[here.station].emplace_back(visit{trains_, {{}, here.arrival}, {{}, here.departure}, {}, {}});
    if (i > 0) made.arrival = made.from;
    if (i + 1 == fixed.calls.size()) break;
    made.departure = made.until;
    made.next = fixed.calls[i + 1].station;
    made.run = fixed.calls[i + 1].arrival - here.departure;
  }
}

entente::interval formulation::window_of(const moment& time) const {
  if (!time.base) return {time.offset, time.offset};
  const auto& codes = model_.variables()[time.base->index()].codes;
  return {codes.min() + time.offset, codes.max() + time.offset};
}

bool formulation::is_new(const std::vector<precedence>& rule) {
  const auto pattern_of = [&](const moment& time) {
    return time.base ? patterns_[time.base->index()].later(time.offset) : time;
  };
  const auto number_of = [](const moment& time) { return time.base ? integer{time.base->index()} : -1; };
  std::vector<integer> key;
  for (const auto& part : rule) {
    const auto early = pattern_of(part.early), late = pattern_of(part.late);
    key.insert(key.end(), {number_of(early), number_of(late), late.offset - early.offset});
  }
  return known_rules_.insert(std::move(key)).second;
}

void formulation::add_encounter(encounter both) {
  const bool is_between_existing = !both.ways[0].early.base && !both.ways[0].late.base;
  if (!is_between_existing && !is_certain(both.ways[0]) && !is_certain(both.ways[1]) &&
      is_new({both.ways[0], both.ways[1]}))
    encounters_.push_back(both);
}

void formulation::separate(std::size_t at, const moment& x, integer after_x, const moment& y,
                           integer after_y) {
  add_encounter({at, {{{x.later(after_x), y}, {y.later(after_y), x}}}});
}

void formulation::add_closures(std::size_t at) {
  const auto day = line_.day();
  for (const auto& own : visits_[at]) {
    if (!own.arrival || !own.departure || !own.departure->base) continue;
    const auto arrives = own.arrival->formula(), leaves = own.departure->formula();
    for (const auto [from, to] : line_.stations[at].closed)
      for (auto midnight = (window_of(*own.arrival).low - to) / day * day;
           midnight + from < window_of(*own.departure).high; midnight += day)
        if (midnight + to > window_of(*own.arrival).low)
          model_.require(leaves <= arrives || leaves <= midnight + from || arrives >= midnight + to);
  }
}

void formulation::add_station(std::size_t at) {
  const auto& all = visits_[at];
  const bool is_halt = line_.stations[at].tracks == 1;
  for (auto one = all.begin(); one != all.end(); ++one) {
    if (!is_halt) add_capacity(at, *one);
    for (auto other = all.begin(); other != one; ++other) {
      if (one->arrival && other->arrival)
        separate(at, *one->arrival, line_.reception, *other->arrival, line_.reception);
      if (one->departure && other->departure)
        separate(at, *one->departure, line_.expedition, *other->departure, line_.expedition);
      if (is_halt)
        add_encounter({at, {{{one->until.later(1), other->from}, {other->until.later(1), one->from}}}});
    }
  }
}

std::vector<const formulation::visit*> formulation::company_of(std::size_t at, const visit& arriving) const {
  std::vector<const visit*> company;
  for (const auto& other : visits_[at])
    if (&other != &arriving && !is_certain({arriving.from.later(1), other.from}) &&
        !is_certain({other.until.later(1), arriving.from}))
      company.push_back(&other);
  return company;
}

// A station is fullest as some train takes a track.
void formulation::add_capacity(std::size_t at, const visit& arriving) {
  // Two for each train that may be there: it has come, and it has not left.
  std::vector<precedence> conditions;
  integer existing = 0, standing = 0;
  bool one_begins = false, one_ends = false;
  for (const auto* other : company_of(at, arriving)) {
    if (!arriving.from.base && !other->from.base) {
      ++existing;
      continue;
    }
    // No two new trains begin in one tick, and none ends in the tick of another arrival.
    const bool begins = other->from.base && !other->arrival, ends = other->from.base && !other->departure;
    if ((begins && arriving.from.base && !arriving.arrival) || (ends && arriving.arrival)) continue;
    one_begins = one_begins || begins;
    one_ends = one_ends || ends;
    standing += begins || ends ? 0 : 1;
    conditions.insert(conditions.end(), {{other->from, arriving.from}, {arriving.from, other->until}});
  }
  const auto room = std::max<integer>(line_.stations[at].tracks - 1 - existing, 0);
  if (standing + (one_begins ? 1 : 0) + (one_ends ? 1 : 0) <= room) return;
  entente::expressions present;
  for (std::size_t i = 0; i < conditions.size(); i += 2)
    present.push_back(conditions[i].formula() && conditions[i + 1].formula());
  conditions.push_back({{}, {{}, room}});
  if (is_new(conditions)) model_.require(sum(present) <= room);
}

void formulation::add_section(std::size_t at) {
  std::vector<const visit*> entering;
  for (const auto end : {at - 1, at})
    for (const auto& own : visits_[end])
      if (own.departure && own.next + end == (2 * at) - 1) entering.push_back(&own);
  const auto& section = line_.stations[at];
  // The least time from one departure to the next in the same direction. It rules out overtaking too.
  const auto spacing = [&](const visit& ahead, const visit& behind) {
    return std::max(std::max<integer>(ahead.run - behind.run, 0) + std::max<integer>(section.headway, 1),
                    section.follows_block ? ahead.run + line_.expedition : 0);
  };
  const bool is_spaced = section.follows_block || section.headway > 0;
  for (auto one = entering.begin(); one != entering.end(); ++one) {
    for (auto other = entering.begin(); other != one; ++other) {
      const auto &x = **one, &y = **other;
      if (x.next != y.next && !section.follows_double_track)
        separate(at, *x.departure, x.run + line_.expedition, *y.departure, y.run + line_.expedition);
      // At one speed, leaving apart is enough not to overtake.
      if (x.next == y.next && (x.run != y.run || is_spaced))
        separate(at, *x.departure, spacing(x, y), *y.departure, spacing(y, x));
    }
  }
}

entente::assignment formulation::unhindered(const std::function<double()>& share) const {
  std::vector<entente::value> times;
  for (const auto& wanted : line_.services) {
    const auto start =
        wanted.departs.from + std::llround(share() * (wanted.departs.to - wanted.departs.from));
    for (int number = 0; number < wanted.trains; ++number)
      for (std::size_t leg = 0; leg + 1 < wanted.fastest.size(); ++leg)
        times.emplace_back(start + (number * wanted.frequency) + wanted.fastest[leg].departure);
  }
  return entente::assignment{std::move(times)};
}

timetable formulation::timetable_of(const entente::assignment& times) const {
  timetable all;
  auto next = times.values().begin();
  for (const auto& wanted : line_.services) {
    for (int number = 0; number < wanted.trains; ++number) {
      auto& calls = all.emplace_back(train{train_name(wanted, number), wanted.fastest}).calls;
      for (std::size_t leg = 0; leg + 1 < calls.size(); ++leg) {
        calls[leg].departure = next++->as_integer();
        calls[leg + 1].departure = calls[leg + 1].arrival =
            calls[leg].departure + wanted.fastest[leg + 1].arrival - wanted.fastest[leg].departure;
      }
      calls[0].arrival = calls[0].departure;
    }
  }
  return all;
}

}  // namespace railway
