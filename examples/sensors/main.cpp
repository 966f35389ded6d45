// entente-sensors: keeps three sensors that can talk to each other on each moving target.
#include "application/application.hpp"
#include "drawing.hpp"

#include <cmath>
#include <iostream>
#include <nlohmann/json.hpp>

namespace sensors {
namespace {

using application::json;

struct request {
  std::string field_file, picture_file;
  int side = 12, mobiles = 16, steps = 1;
};

json line_of(const field& watched, int step, const step_result& outcome, double milliseconds) {
  auto uncovered = json::array();
  for (std::size_t id = 0; id < outcome.tracked.size(); ++id)
    if (!outcome.tracked[id]) uncovered.push_back(watched.targets()[id].name);
  return {{"step", step + 1},
          {"status", to_string(outcome.status)},
          {"covered", outcome.tracked.size() - uncovered.size()},
          {"uncovered", uncovered},
          {"hand_overs", outcome.hand_overs},
          {"milliseconds", std::round(milliseconds * 100) / 100}};
}

std::string text_of(const json& line) {
  const auto& uncovered = line["uncovered"];
  auto text = "step " + line["step"].dump() + ": " + line["covered"].dump() + " covered, " +
              line["hand_overs"].dump() + " hand-overs, " + line["milliseconds"].dump() + " ms";
  for (std::size_t i = 0; i < uncovered.size(); ++i)
    text += (i == 0 ? "; uncovered: " : ", ") + uncovered[i].get<std::string>();
  return line["status"] == "optimal" ? text : text + " (time ran out, so more might be covered)";
}

json assignment_of(const field& watched, const coverage& tracked) {
  // A sorted map, since adding to an ordered one takes time in its size.
  std::map<std::string, std::vector<std::string>> all;
  for (std::size_t id = 0; id < tracked.size(); ++id)
    if (tracked[id])
      for (const auto own : *tracked[id])
        all[watched.targets()[id].name].push_back(watched.sensors()[own].name);
  return all;
}

entente::status run(const request& asked, const application::command_line& given) {
  auto chosen = given.solving;
  if (!chosen.time_limit) chosen.time_limit = std::chrono::seconds{2};
  const auto watched = asked.field_file.empty() ? generate_field(asked.side, asked.mobiles, chosen.seed)
                                                : read_field(asked.field_file);
  tracker tracking{watched, chosen};
  for (int step = 0;; ++step) {
    const auto start = std::chrono::steady_clock::now();
    const auto outcome = tracking.advance(step);
    auto line =
        line_of(watched, step, outcome,
                std::chrono::duration<double, std::milli>{std::chrono::steady_clock::now() - start}.count());
    for (const auto& loss : outcome.lost_nodes)
      std::cerr << application::printable("entente-sensors: " + loss + "; going on without it") << '\n';
    const bool is_last = step + 1 == asked.steps || chosen.cancel.stop_requested();
    if (is_last) line["sensors"] = assignment_of(watched, outcome.tracked);
    if (is_last && !asked.picture_file.empty())
      draw_field(watched, step, outcome.tracked, asked.picture_file);
    given.prints_json ? application::say_json(line) : application::say(text_of(line));
    if (is_last) return outcome.status;
  }
}

}  // namespace
}  // namespace sensors

int main(int count, char** arguments) {
  sensors::request asked;
  application::command_line given{
      "entente-sensors",
      "Keeps three sensors on each moving target. The time limit is for each step, and 2 s unless given."};
  given.file("FIELD", asked.field_file, "The sensors and the targets; without it, a field is generated");
  given.number("--grid", asked.side, {1, 2000}, "Sensors along each side of a generated field");
  given.number("--mobiles", asked.mobiles, {0, 1'000'000}, "Targets in a generated field");
  given.number("--steps", asked.steps, {1, 1'000'000'000}, "Between steps, targets move and sensors fail");
  given.text("--svg", "FILE", asked.picture_file, "Draw the last step");
  for (const auto* flag : {"--grid", "--mobiles"}) given.excludes(flag, "FIELD");
  given.nodes_flag();
  return given.run(count, arguments, [&] { return sensors::run(asked, given); });
}
