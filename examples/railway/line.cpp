#include "line.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace railway {
namespace {

using application::entry;
using entente::in_quotes;

constexpr int most_trains = 10'000;

/// `runs[i]` is between stations i - 1 and i.
std::vector<call> fastest_journey(std::size_t from, std::size_t to, const std::vector<int>& runs,
                                  const std::vector<int>& stops) {
  std::vector<call> calls{{from}};
  for (auto at = from; at != to;) {
    const auto next = to > from ? at + 1 : at - 1;
    const auto arrival = calls.back().departure + runs[std::max(at, next)];
    calls.push_back({next, arrival, arrival + (next == to ? 0 : stops[next])});
    at = next;
  }
  return calls;
}

integer usual_slack(const service& wanted) {
  return std::max<integer>(15, wanted.fastest.back().arrival / 2);
}

class line_reader {
public:
  explicit line_reader(const std::string& file) : root_{file} {}

  line read() {
    root_.with_keys({"stations", "reception", "expedition", "services", "existing"});
    for (const auto& given : root_.at("stations").items()) read_station(given);
    if (line_.stations.size() < 2) root_.at("stations").refuse("a line needs at least two stations");
    if (const auto given = root_.find("reception")) line_.reception = positive_minutes(*given);
    if (const auto given = root_.find("expedition")) line_.expedition = positive_minutes(*given);
    for (const auto& [name, given] : root_.at("services").members()) read_service(name, given);
    for (const auto& [name, given] : root_.members_of("existing")) read_existing(name, given);
    return std::move(line_);
  }

private:
  static int positive_minutes(const entry& given) {
    if (given.minutes() == 0) given.refuse("this must be at least a minute");
    return given.minutes();
  }

  [[nodiscard]] std::size_t station_in(const entry& given) const {
    return given.one_of(application::names_of(line_.stations), "station");
  }

  void read_station(const entry& given) {
    const bool is_first = line_.stations.empty();
    if (is_first && given.find("run"))
      given.at("run").refuse("'run' is the time from the station before, and this is the first");
    given.with_keys({"name", "km", "run", "stop", "tracks", "closed", "double"});
    station next{given.at("name").text()};
    if (std::ranges::count(line_.stations, next.name, &station::name) != 0)
      given.refuse("the station " + in_quotes(next.name) + " is listed twice");
    runs_.push_back(is_first ? 0 : positive_minutes(given.at("run")));
    stops_.push_back(given.find("stop") ? given.at("stop").minutes() : 0);
    if (is_first) has_kilometres_ = given.find("km").has_value();
    if (!has_kilometres_ && given.find("km"))
      given.at("km").refuse("give 'km' for every station, or for none");
    const auto before = is_first ? 0 : line_.stations.back().kilometre;
    next.kilometre =
        has_kilometres_ ? given.at("km").number(is_first ? -1e6 : before, 1e6) : before + runs_.back();
    if (const auto tracks = given.find("tracks")) next.tracks = tracks->whole_number(1, 1000);
    if (const auto twin = given.find("double")) next.follows_double_track = twin->truth();
    for (const auto& time : given.items_of("closed")) {
      next.closed.push_back(time.text() == "always" || time.text() == "true"
                                ? application::hours{0, application::minutes_a_day}
                                : time.hours());
      if (next.closed.back().from >= application::minutes_a_day ||
          next.closed.back().from == next.closed.back().to)
        time.refuse("these hours are empty, or do not begin within a day");
    }
    line_.stations.push_back(std::move(next));
  }

  void read_service(const entry& name, const entry& given) {
    given.with_keys({"from", "to", "trains", "frequency", "tolerance", "departs", "slack", "pace", "stops"});
    const auto from = station_in(given.at("from")), to = station_in(given.at("to"));
    if (from == to) given.refuse("a service needs two different stations");
    auto runs = runs_, stops = stops_;
    const auto pace = given.find("pace") ? given.at("pace").number(0.01, 100) : 1;
    for (auto& minutes : runs) minutes = std::max(1, static_cast<int>(std::ceil((minutes * pace) - 1e-9)));
    for (const auto& [where, length] : given.members_of("stops")) {
      const auto at = station_in(where);
      if (at <= std::min(from, to) || at >= std::max(from, to))
        where.refuse(in_quotes(where.text()) + " does not lie between this service's ends");
      stops[at] = length.minutes();
    }
    auto& wanted = line_.services.emplace_back(service{name.text(), fastest_journey(from, to, runs, stops)});
    if (const auto trains = given.find("trains")) wanted.trains = trains->whole_number(1, most_trains);
    if (wanted.trains > 1 || given.find("frequency"))
      wanted.frequency = positive_minutes(given.at("frequency"));
    if (const auto tolerance = given.find("tolerance")) {
      wanted.tolerance = tolerance->minutes();
      if (wanted.tolerance >= wanted.frequency)
        tolerance->refuse("the tolerance must be less than the frequency");
    }
    const auto departs = given.at("departs");
    const bool is_exact = departs.text().find(':') == departs.text().rfind(':');
    wanted.departs =
        is_exact ? application::hours{departs.clock_time(), departs.clock_time()} : departs.hours();
    wanted.slack = given.find("slack") ? given.at("slack").minutes() : usual_slack(wanted);
  }

  void read_existing(const entry& name, const entry& given) {
    auto& fixed = line_.existing.emplace_back(train{name.text(), {}});
    for (const auto& [where, times] : given.members()) {
      const auto both = times.items(times.items().size() == 1 ? 1 : 2);
      const call next{station_in(where), both.front().clock_time(), both.back().clock_time()};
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
  std::vector<int> runs_, stops_;
  bool has_kilometres_ = false;
};

}  // namespace

line read_line(const std::string& file) { return line_reader{file}.read(); }

line generate_line(int trains, int stations, int frequency, std::uint64_t seed) {
  constexpr int first_departure = 6 * 60, window = 30;
  std::mt19937_64 random{seed};
  line made;
  std::vector<int> runs, stops;
  for (int at = 0; at < stations; ++at) {
    runs.push_back(at == 0 ? 0 : 2 + static_cast<int>(random() % 3));
    const bool is_halt = at > 0 && at + 1 < stations && made.stations.back().tracks > 1 && random() % 4 != 0;
    stops.push_back(!is_halt && random() % 2 == 0 ? 1 : 0);
    made.stations.push_back({(is_halt ? "Halt " : "Station ") + std::to_string(at + 1),
                             at == 0 ? 0 : made.stations.back().kilometre + runs.back(), is_halt ? 1 : 2});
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
    wanted.slack = usual_slack(wanted);
  }
  return made;
}

}  // namespace railway
