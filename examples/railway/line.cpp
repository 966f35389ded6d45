#include "line.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace railway {
namespace {

using application::entry;
using entente::in_quotes;

constexpr int most_trains = 10'000;

/// `runs[i]` is between stations i - 1 and i.
std::vector<call> fastest_journey(std::size_t from, std::size_t to, const std::vector<integer>& runs,
                                  const std::vector<integer>& stops) {
  std::vector<call> calls{{from}};
  for (auto at = from; at != to;) {
    const auto next = to > from ? at + 1 : at - 1;
    const auto arrival = calls.back().departure + runs[std::max(at, next)];
    calls.push_back({next, arrival, arrival + (next == to ? 0 : stops[next])});
    at = next;
  }
  return calls;
}

integer usual_slack(const line& given, const service& wanted) {
  return std::max(given.ticks_in(15), wanted.fastest.back().arrival / 2);
}

class line_reader {
public:
  line_reader(entry root, int tick) : root_{std::move(root)} { line_.tick = tick; }

  /// In seconds: what divides a minute and all that it has read.
  [[nodiscard]] int longest_tick() const { return longest_tick_; }

  line read() {
    root_.with_keys({"stations", "reception", "expedition", "headway", "block", "services", "existing"});
    read_spacing(root_, usual_);
    for (const auto& given : root_.at("stations").items()) read_station(given);
    if (line_.stations.size() < 2) root_.at("stations").refuse("a line needs at least two stations");
    line_.reception = line_.expedition = line_.ticks_in(1);
    if (const auto given = root_.find("reception")) line_.reception = positive_length(*given);
    if (const auto given = root_.find("expedition")) line_.expedition = positive_length(*given);
    for (const auto& [name, given] : root_.at("services").members()) read_service(name, given);
    for (const auto& [name, given] : root_.members_of("existing")) read_existing(name, given);
    return std::move(line_);
  }

private:
  int ticks(int seconds) {
    longest_tick_ = std::gcd(longest_tick_, seconds);
    return seconds / line_.tick;
  }
  integer length_in(const entry& given) { return ticks(given.seconds()); }
  int time_in(const entry& given) { return ticks(given.clock_time_in_seconds()); }

  application::hours hours_in(const entry& given) {
    const auto [from, to] = given.hours_in_seconds();
    return {ticks(from), ticks(to)};
  }

  integer positive_length(const entry& given) {
    if (given.seconds() == 0) given.refuse("this must be at least a second");
    return length_in(given);
  }

  [[nodiscard]] std::size_t station_in(const entry& given) const {
    return given.one_of(application::names_of(line_.stations), "station");
  }

  void read_spacing(const entry& given, station& next) {
    if (const auto block = given.find("block")) next.follows_block = block->truth();
    if (const auto headway = given.find("headway")) next.headway = length_in(*headway);
  }

  void read_closure(const entry& given, station& next) {
    const bool is_always = given.text() == "always" || given.text() == "true";
    const auto [from, to] = next.closed.emplace_back(
        is_always ? application::hours{0, static_cast<int>(line_.day())} : hours_in(given));
    if (from >= line_.day() || from == to)
      given.refuse("these hours are empty, or do not begin within a day");
  }

  void read_station(const entry& given) {
    const bool is_first = line_.stations.empty();
    for (const auto* key : {"run", "block", "headway"})
      if (is_first && given.find(key))
        given.at(key).refuse(in_quotes(key) +
                             " is about the track from the station before, and this is the first");
    given.with_keys({"name", "km", "run", "stop", "tracks", "closed", "double", "block", "headway"});
    auto next = usual_;
    next.name = given.at("name").text();
    read_spacing(given, next);
    if (std::ranges::count(line_.stations, next.name, &station::name) != 0)
      given.refuse("the station " + in_quotes(next.name) + " is listed twice");
    runs_.push_back(is_first ? 0 : positive_length(given.at("run")));
    stops_.push_back(given.find("stop") ? length_in(given.at("stop")) : 0);
    if (is_first) has_kilometres_ = given.find("km").has_value();
    if (!has_kilometres_ && given.find("km"))
      given.at("km").refuse("give 'km' for every station, or for none");
    const auto before = is_first ? 0 : line_.stations.back().kilometre;
    next.kilometre = has_kilometres_ ? given.at("km").number(is_first ? -1e6 : before, 1e6)
                                     : before + static_cast<double>(runs_.back());
    if (const auto tracks = given.find("tracks")) next.tracks = tracks->whole_number(1, 1000);
    if (const auto twin = given.find("double")) next.follows_double_track = twin->truth();
    for (const auto& time : given.items_of("closed")) read_closure(time, next);
    line_.stations.push_back(std::move(next));
  }

  void read_service(const entry& name, const entry& given) {
    given.with_keys(
        {"from", "to", "trains", "frequency", "tolerance", "deviation", "departs", "slack", "pace", "stops"});
    const auto from = station_in(given.at("from")), to = station_in(given.at("to"));
    if (from == to) given.refuse("a service needs two different stations");
    auto runs = runs_, stops = stops_;
    const auto pace = given.find("pace") ? given.at("pace").number(0.01, 100) : 1;
    for (auto& run : runs)
      run = std::max<integer>(1, std::llround(std::ceil((static_cast<double>(run) * pace) - 1e-9)));
    for (const auto& [where, length] : given.members_of("stops")) {
      const auto at = station_in(where);
      if (at <= std::min(from, to) || at >= std::max(from, to))
        where.refuse(in_quotes(where.text()) + " does not lie between this service's ends");
      stops[at] = length_in(length);
    }
    auto& wanted = line_.services.emplace_back(service{name.text(), fastest_journey(from, to, runs, stops)});
    read_pattern(given, wanted);
    const auto departs = given.at("departs");
    const bool is_window = departs.text().find_first_not_of("0123456789:") != std::string::npos &&
                           std::ranges::count(departs.text(), ':') > 1;
    wanted.departs = is_window ? hours_in(departs) : application::hours{time_in(departs), time_in(departs)};
    wanted.slack = given.find("slack") ? length_in(given.at("slack")) : usual_slack(line_, wanted);
  }

  void read_pattern(const entry& given, service& wanted) {
    if (const auto trains = given.find("trains")) wanted.trains = trains->whole_number(1, most_trains);
    if (wanted.trains > 1 || given.find("frequency"))
      wanted.frequency = positive_length(given.at("frequency"));
    const auto leeway = [&](const std::string& key) {
      const auto length = length_in(given.at(key));
      if (length >= wanted.frequency) given.at(key).refuse("the " + key + " must be less than the frequency");
      return length;
    };
    if (given.find("deviation")) wanted.deviation = leeway("deviation");
    // One train may be as early as the next is late, and yet none passes another.
    wanted.tolerance = given.find("tolerance") ? leeway("tolerance")
                       : wanted.deviation      ? std::min(2 * *wanted.deviation, wanted.frequency - 1)
                                               : 0;
  }

  void read_existing(const entry& name, const entry& given) {
    auto& fixed = line_.existing.emplace_back(train{name.text(), {}});
    for (const auto& [where, times] : given.members()) {
      const auto both = times.items(times.items().size() == 1 ? 1 : 2);
      const call next{station_in(where), time_in(both.front()), time_in(both.back())};
      const auto& calls = fixed.calls;
      if (!calls.empty() && next.station + 1 != calls.back().station &&
          next.station != calls.back().station + 1)
        where.refuse("list every station that the train passes, in order");
      if (next.departure < next.arrival || (!calls.empty() && next.arrival <= calls.back().departure))
        times.refuse("a train's times must rise; write 24:10 for ten past the next midnight");
      fixed.calls.push_back(next);
    }
    if (fixed.calls.size() < 2) given.refuse("a train needs times at two stations or more");
  }

  entry root_;
  line line_;
  /// The spacing of a section that gives none.
  station usual_;
  std::vector<integer> runs_, stops_;
  int longest_tick_ = 60;
  bool has_kilometres_ = false;
};

}  // namespace

std::string line::clock_text(integer time) const {
  const auto seconds = time * tick;
  return application::clock_text(seconds / 60) +
         (tick == 60 ? "" : application::clock_text(seconds % 60).substr(2));
}

std::string train_name(const service& wanted, int number) {
  return wanted.trains == 1 ? wanted.name : wanted.name + " " + std::to_string(number + 1);
}

line read_line(const std::string& file) {
  const entry root{file};
  line_reader in_seconds{root, 1};
  in_seconds.read();
  return line_reader{root, in_seconds.longest_tick()}.read();
}

line generate_line(int trains, int stations, int frequency, std::uint64_t seed) {
  constexpr int first_departure = 6 * 60, window = 30;
  std::mt19937_64 random{seed};
  line made;
  std::vector<integer> runs, stops;
  for (int at = 0; at < stations; ++at) {
    runs.push_back(at == 0 ? 0 : 2 + static_cast<int>(random() % 3));
    const bool is_halt = at > 0 && at + 1 < stations && made.stations.back().tracks > 1 && random() % 4 != 0;
    stops.push_back(!is_halt && random() % 2 == 0 ? 1 : 0);
    made.stations.push_back({(is_halt ? "Halt " : "Station ") + std::to_string(at + 1),
                             at == 0 ? 0 : made.stations.back().kilometre + static_cast<double>(runs.back()),
                             is_halt ? 1 : 2});
  }
  const std::size_t last = stations - 1;
  for (const bool goes_down : {true, false}) {
    auto& wanted = made.services.emplace_back(
        service{goes_down ? "down" : "up",
                fastest_journey(goes_down ? 0 : last, goes_down ? last : 0, runs, stops),
                trains,
                frequency,
                0,
                {first_departure, first_departure + window}});
    wanted.slack = usual_slack(made, wanted);
  }
  return made;
}

}  // namespace railway
