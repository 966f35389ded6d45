// entente-railway: makes periodic timetables for a single-track line.
#include "checker.hpp"
#include "conflict.hpp"
#include "methods.hpp"
#include "output.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

namespace railway {
namespace {

using application::json;
using application::say;

struct request {
  std::string line_file, picture_file, table_file, method = "exact", partition = "none";
  int trains = 4, stations = 10, frequency = 60;
};

json minutes_in(const line& given, integer ticks) {
  const auto seconds = ticks * given.tick;
  return seconds % 60 == 0 ? json(seconds / 60) : json(static_cast<double>(seconds) / 60);
}

json trains_json(const line& given, const timetable& planned) {
  auto all = json::array();
  for (const auto& each : planned) {
    auto calls = json::array();
    for (const auto& here : each.calls)
      calls.push_back({{"station", given.stations[here.station].name},
                       {"arrival", minutes_in(given, here.arrival)},
                       {"departure", minutes_in(given, here.departure)}});
    all.push_back({{"name", each.name}, {"calls", std::move(calls)}});
  }
  return all;
}

json report_timetable(const line& given, const timetable& planned, const request& asked, bool is_quiet) {
  if (const auto faults = faults_of(given, planned); !faults.empty())
    throw application::stopped{
        {entente::error_kind::internal, "internal error: the checker rejects the timetable: " + faults[0]}};
  integer total = 0;
  for (const auto& each : planned) total += each.calls.back().arrival - each.calls.front().departure;
  const auto mean = std::round(minutes_in(given, total).get<double>() /
                               static_cast<double>(std::max<std::size_t>(planned.size(), 1)) * 100) /
                    100;
  const auto summary =
      std::to_string(planned.size()) + " trains, with a mean journey of " + json(mean).dump() + " minutes";
  if (!asked.table_file.empty())
    application::require(entente::write_text(asked.table_file, csv_of(given, planned)));
  if (!asked.picture_file.empty()) draw_running_map(given, planned, summary, asked.picture_file);
  for (const auto& each : is_quiet ? timetable{} : planned)
    say("  " + each.name + ": " + given.stations[each.calls.front().station].name + " " +
        given.clock_text(each.calls.front().departure) + ", " +
        given.stations[each.calls.back().station].name + " " + given.clock_text(each.calls.back().arrival));
  if (!is_quiet) say(summary);
  return {{"objective", minutes_in(given, total)},
          {"mean_journey", mean},
          {"trains", trains_json(given, planned)}};
}

json report_conflict(const line& given, const conflict& found, bool is_quiet) {
  const auto told = describe(given, found.part);
  if (!is_quiet) {
    say("These cannot all hold:");
    for (const auto& rule : told.rules) say("  " + rule);
    if (!found.is_minimal) say("The time ran out, so some of them may play no part.");
  }
  return {{"conflict", told.rules},
          {"conflicting_trains", told.trains},
          {"conflicting_places", told.places},
          {"conflict_is_minimal", found.is_minimal}};
}

entente::status run(const request& asked, const application::command_line& flags) {
  const auto start = std::chrono::steady_clock::now();
  const auto seconds = [&] {
    return std::round(std::chrono::duration<double>{std::chrono::steady_clock::now() - start}.count() *
                      1000) /
           1000;
  };
  auto chosen = flags.solving;
  const auto given = asked.line_file.empty()
                         ? generate_line(asked.trains, asked.stations, asked.frequency, chosen.seed)
                         : read_line(asked.line_file);
  const formulation built{given, asked.partition == "station" ? ownership::by_station : ownership::by_train};
  if (asked.partition != "none") chosen.partition = "owner";
  const auto limit = chosen.time_limit.value_or(std::chrono::seconds{10});
  if (!(limit.count() >= 0)) application::refuse("the time limit must not be negative");
  const auto time_left = [&] { return std::max(limit - std::chrono::duration<double>{seconds()}, {}); };
  const auto refuted = early_conflict(given, chosen, limit / 4);
  chosen.time_limit = time_left();
  std::optional<double> first_after;
  chosen.on_solution = [&](const auto& /*times*/, const auto& /*total*/) {
    if (!first_after) first_after = seconds();
    return true;
  };
  const auto how = asked.method == "2"       ? method::near_meetings
                   : asked.method == "2-coh" ? method::tightest_blocks
                                             : method::exact;
  entente::result found;
  found.status = entente::status::unsatisfiable;
  if (!refuted) found = schedule(built, how, chosen);

  json line{{"status", to_string(found.status)}};
  if (!flags.prints_json) say(std::string{to_string(found.status)});
  if (found.solution) {
    line.update(report_timetable(given, built.timetable_of(*found.solution), asked, flags.prints_json));
    line["first_timetable_seconds"] = first_after.value_or(0);
  }
  if (found.status == entente::status::unsatisfiable)
    line.update(
        report_conflict(given, find_conflict(given, flags.solving, time_left(), refuted), flags.prints_json));
  line["seconds"] = seconds();
  if (flags.prints_json) application::say_json(line);
  return found.status;
}

}  // namespace
}  // namespace railway

int main(int count, char** arguments) {
  railway::request asked;
  application::command_line given{
      "entente-railway",
      "Makes a periodic timetable with the least journey time. The time limit is 10 s unless given."};
  given.file("LINE", asked.line_file, "The stations and the services; without it, a line is generated");
  given.number("--trains", asked.trains, {1, 1000}, "In each direction of a generated line");
  given.number("--stations", asked.stations, {2, 1000}, "Of a generated line");
  given.number("--frequency", asked.frequency, {1, 100'000},
               "Minutes between the trains of a generated line");
  given.choice("--method", asked.method, {"exact", "1", "2", "2-coh"},
               "Exact, or one of the COH paper's heuristics");
  given.choice("--partition", asked.partition, {"none", "train", "station"},
               "Solve by messages between these agents");
  given.text("--svg", "FILE", asked.picture_file, "Draw the running map");
  given.text("--csv", "FILE", asked.table_file, "Write the timetable");
  for (const auto* flag : {"--trains", "--stations", "--frequency"}) given.excludes(flag, "LINE");
  return given.run(count, arguments, [&] { return railway::run(asked, given); });
}
