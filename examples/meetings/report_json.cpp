#include "report.hpp"

#include <nlohmann/json.hpp>

namespace meetings {
namespace {

using application::json;

std::string in_utc(instant moment) { return formatted(moment, "%FT%TZ"); }
json json_of(period time) { return {{"start", in_utc(time.from)}, {"end", in_utc(time.to)}}; }

json json_of(const plan& wanted, const std::map<std::size_t, told_values>& told) {
  auto described = json::object();
  for (const auto& [id, values] : told) {
    auto& own = described[wanted.meetings[id].name];
    for (const auto start : values.starts) own["starts"].push_back(in_utc(start));
    if (!values.rooms.empty()) own["rooms"] = values.rooms;
    if (!values.attendance.empty()) own["attendance"] = values.attendance;
    if (values.must_move) own["booked_time"] = true;
  }
  return described;
}

void add_schedule(const report& made, json& line) {
  auto all = json::object(), absent = json::object(), unscheduled = json::object(), moved = json::array();
  for (const auto& booked : made.meetings()) {
    const auto& name = booked.held->name;
    auto& described = all[name] = json_of(booked.times[0]);
    if (booked.room != nullptr) described["room"] = booked.room->name;
    if (booked.held->repeat != repetition::none)
      for (const auto time : booked.times) described["occurrences"].push_back(json_of(time));
    if (!booked.absent.empty()) absent[name] = names_in(booked.absent);
    if (booked.moved_from) moved.push_back(name);
  }
  for (const auto& [id, reason] : made.found.unscheduled) unscheduled[made.wanted.meetings[id].name] = reason;
  line["meetings"] = std::move(all);
  line["unscheduled"] = std::move(unscheduled);
  line["absent"] = std::move(absent);
  line["moved"] = std::move(moved);
  line["cancelled"] = made.cancelled();
}

}  // namespace

void print_json(const report& made) {
  const auto& found = made.found;
  json line{{"status", to_string(found.status)}};
  if (found.schedule) add_schedule(made, line);
  if (found.conflict) {
    line["reason"] = found.conflict->reason;
    line["conflict"] = found.conflict->requirements;
    line["conflict_is_minimal"] = found.conflict->is_minimal;
    line["conflicting_meetings"] = found.conflict->meetings;
    line["conflicting_people"] = found.conflict->people;
  }
  if (found.unmet_preferences) line["unmet_preferences"] = *found.unmet_preferences;
  if (!found.warnings.empty()) line["warnings"] = found.warnings;
  for (const auto& [peer, told] : found.disclosed)
    line["disclosed"][peer] = {{"ruled_out", json_of(made.wanted, told.ruled_out)},
                               {"passed_over", json_of(made.wanted, told.passed_over)},
                               {"nogoods", told.nogoods},
                               {"costs", told.costs}};
  if (found.messages) line["messages"] = *found.messages;
  application::say_json(line);
}

}  // namespace meetings
