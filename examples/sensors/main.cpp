// entente-sensors: keeps three sensors that can talk to each other on each moving target.
#include "application/entry.hpp"
#include "drawing.hpp"
#include "footprint.hpp"
#include "sensor_party.hpp"

#include <cmath>
#include <condition_variable>
#include <iostream>
#include <nlohmann/json.hpp>

namespace sensors {
namespace {

using application::json;

struct request {
  std::string field_file, picture_file, sensor;
  int side = 12, mobiles = 16, steps = 1;
  double period = 0, patience = 60;
};

class step_clock {
public:
  [[nodiscard]] double milliseconds() const {
    return std::round(
               std::chrono::duration<double, std::milli>{std::chrono::steady_clock::now() - start_}.count() *
               100) /
           100;
  }

  /// Until so many seconds after its start.
  void wait(double period, const std::stop_token& cancel) const {
    std::mutex unshared;
    std::unique_lock lock{unshared};
    std::condition_variable_any{}.wait_until(lock, cancel, start_ + std::chrono::duration<double>{period},
                                             [] { return false; });
  }

private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

void complain(const std::string& text) {
  std::cerr << application::printable("entente-sensors: " + text) << '\n';
}

json line_of(const field& watched, int step, const step_result& outcome, double milliseconds) {
  auto uncovered = json::array();
  for (std::size_t id = 0; id < outcome.tracked.size(); ++id)
    if (!outcome.tracked[id]) uncovered.push_back(watched.targets()[id].name);
  return {{"step", step + 1},
          {"status", to_string(outcome.status)},
          {"covered", outcome.tracked.size() - uncovered.size()},
          {"uncovered", uncovered},
          {"hand_overs", outcome.hand_overs},
          {"milliseconds", milliseconds}};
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

entente::status track_all(const field& watched, const request& asked, const entente::options& chosen,
                          bool prints_json) {
  tracker tracking{watched, chosen};
  for (int step = 0;; ++step) {
    const step_clock clock;
    const auto outcome = tracking.advance(step);
    auto line = line_of(watched, step, outcome, clock.milliseconds());
    for (const auto& loss : outcome.lost_nodes) complain(loss + "; going on without it");
    const bool is_last = step + 1 == asked.steps || chosen.cancel.stop_requested();
    if (is_last) line["sensors"] = assignment_of(watched, outcome.tracked);
    if (is_last && !asked.picture_file.empty())
      draw_field(watched, step, outcome.tracked, asked.picture_file);
    if (prints_json) {
      application::say_json(line);
    } else {
      application::say(text_of(line));
    }
    if (is_last) return outcome.status;
    clock.wait(asked.period, chosen.cancel);
  }
}

void report(const field& watched, int step, const duty& own, double milliseconds, bool prints_json) {
  json line{{"step", step + 1},  {"status", to_string(own.status)},
            {"tracks", nullptr}, {"with", json::array()},
            {"lost", own.lost},  {"milliseconds", milliseconds}};
  auto text = "step " + std::to_string(step + 1) + ": " + (own.target ? "tracks " : "idle");
  if (own.target) {
    const auto& name = watched.targets()[*own.target].name;
    const auto &one = watched.sensors()[own.mates[0]].name, &other = watched.sensors()[own.mates[1]].name;
    line.update({{"tracks", name}, {"with", json::array({one, other})}});
    text += name + " with " + one + " and " + other;
  }
  if (prints_json) {
    application::say_json(line);
  } else {
    application::say(text);
  }
}

entente::status take_part(const field& watched, const request& asked, entente::options chosen,
                          bool prints_json) {
  const auto names = application::names_of(watched.sensors());
  const auto me = static_cast<int>(std::ranges::find(names, asked.sensor) - names.begin());
  if (me == std::ssize(names))
    application::refuse("the field has no sensor " + entente::in_quotes(asked.sensor) +
                        entente::suggestion(asked.sensor, names));
  use_one_heap();
  // To cancel would end the step for all. A sensor that is switched off only falls silent.
  const std::stop_callback switch_off{std::exchange(chosen.cancel, {}), [] { std::_Exit(0); }};
  sensor_party own{watched, me, asked.steps, std::move(chosen),
                   std::chrono::duration<double>{asked.patience}};
  release_unused_code();
  duty last{.status = entente::status::satisfiable};
  for (int step = 0; step < asked.steps; ++step) {
    if (!watched.works(me, step)) {
      complain(entente::in_quotes(asked.sensor) + " fails at step " + std::to_string(step + 1) +
               ", as the field says");
      break;
    }
    const step_clock clock;
    const auto before = std::exchange(last, own.advance(step));
    for (const auto& name : last.lost)
      if (std::ranges::count(before.lost, name) == 0)
        complain(entente::in_quotes(name) + " was lost; going on without it");
    // The links stand, and the field has been read.
    if (step == 0) release_unused_code();
    release_free_memory();
    report(watched, step, last, clock.milliseconds(), prints_json);
    if (step + 1 < asked.steps) clock.wait(asked.period, {});
  }
  return last.status;
}

entente::status run(const request& asked, const application::command_line& given) {
  auto chosen = given.solving;
  if (!chosen.time_limit) chosen.time_limit = std::chrono::seconds{2};
  if (!asked.sensor.empty() && asked.field_file.empty())
    application::refuse("--as needs a field file, with an 'address' for each sensor");
  const auto watched = asked.field_file.empty() ? generate_field(asked.side, asked.mobiles, chosen.seed)
                                                : read_field(asked.field_file);
  if (asked.sensor.empty()) return track_all(watched, asked, chosen, given.prints_json);
  return take_part(watched, asked, std::move(chosen), given.prints_json);
}

}  // namespace
}  // namespace sensors

int main(int count, char** arguments) {
  if (std::any_of(arguments, arguments + count,
                  [](std::string_view word) { return word.starts_with("--as"); }))
    sensors::bind_functions_now(arguments);
  sensors::release_unused_code();
  sensors::request asked;
  application::command_line given{
      "entente-sensors",
      "Keeps three sensors on each moving target. The time limit is for each step, and 2 s unless given."};
  given.file("FIELD", asked.field_file, "The sensors and the targets; without it, a field is generated");
  given.number("--grid", asked.side, {1, 2000}, "Sensors along each side of a generated field");
  given.number("--mobiles", asked.mobiles, {0, 1'000'000}, "Targets in a generated field");
  given.number("--steps", asked.steps, {1, 1'000'000'000}, "Between steps, targets move and sensors fail");
  given.text("--svg", "FILE", asked.picture_file, "Draw the last step");
  given.seconds("--period", asked.period, "The least time from one step's start to the next");
  given.text("--as", "SENSOR", asked.sensor,
             "Take part as this sensor, which talks only to those in radio range");
  given.seconds("--wait", asked.patience, "With --as: how long to wait for the others");
  given.nodes_flag();
  for (const auto* flag : {"--grid", "--mobiles"}) given.excludes(flag, "FIELD");
  for (const auto* flag : {"--svg", "--nodes"}) given.excludes(flag, "--as");
  return given.run(count, arguments, [&] { return sensors::run(asked, given); });
}
