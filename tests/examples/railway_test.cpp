// The railway's formulation against its checker, on lines small enough to try every timetable.
#include <doctest/doctest.h>

#include "railway/checker.hpp"
#include "railway/conflict.hpp"
#include "railway/methods.hpp"
#include "support/brute_force.hpp"

#include <random>

using namespace railway;
using entente::status;

namespace {

line random_line(std::uint64_t seed) {
  std::mt19937_64 random{seed};
  const auto below = [&](int end) { return static_cast<int>(random() % end); };
  line made;
  made.reception = 1 + below(2);
  made.expedition = 1 + below(2);
  for (int at = 0; at < 4; ++at) {
    auto& next =
        made.stations.emplace_back(station{"s" + std::to_string(at), 0, 1 + below(3), {}, below(5) == 0});
    if (below(6) == 0) next.closed = {{5, 9}};
    next.follows_block = below(4) == 0;
    next.headway = below(4) == 0 ? 1 + below(4) : 0;
  }
  const auto journey = [&](integer start) {
    const bool goes_down = below(2) == 0;
    const auto first = below(2);
    std::vector<call> calls;
    for (auto at = first; at < first + 3; ++at) {
      const auto arrival = calls.empty() ? start : calls.back().departure + 1 + below(4);
      calls.push_back({static_cast<std::size_t>(goes_down ? at : 3 - at), arrival,
                       arrival + (at == first + 1 ? below(3) : 0)});
    }
    return calls;
  };
  for (int id = 0; id < 2; ++id) {
    const auto start = below(6);
    made.services.push_back({"t" + std::to_string(id),
                             journey(0),
                             id == 0 ? 1 + below(2) : 1,
                             3 + below(4),
                             below(2),
                             {start, start + below(3)},
                             below(5)});
  }
  // Only from the third train on does a deviation say more than a tolerance.
  if (auto& first = made.services[0]; below(6) == 0) {
    first.trains = 3;
    first.frequency += 3;
    first.slack = below(2);
    first.deviation = below(2);
  }
  for (auto count = below(3); count > 0; --count) {
    auto& calls = made.existing.emplace_back(train{"old", journey(below(10))}).calls;
    calls.front().arrival -= below(3);
    calls.back().departure += below(3);
  }
  return made;
}

/// Tries every way to delay the trains, and judges each by the checker alone.
class exhaustion {
public:
  explicit exhaustion(const line& given) : line_{given} {}

  void extend() {
    if (planned_.size() == static_cast<std::size_t>(line_.services[0].trains) + 1) return judge();
    const auto number = std::ssize(planned_);
    const bool is_first_service = number < line_.services[0].trains;
    const auto& wanted = line_.services[is_first_service ? 0 : 1];
    const auto middle = is_first_service ? number * wanted.frequency : 0;
    const auto leeway = is_first_service ? std::max<integer>(number, 1) : 1;
    for (auto start = wanted.departs.from + middle - leeway; start <= wanted.departs.to + middle + leeway;
         ++start) {
      for (integer wait = 0; wait <= wanted.slack + 1; ++wait) {
        const auto& best = wanted.fastest;
        const auto end = start + wait + best[2].arrival;
        planned_.push_back({"new",
                            {{best[0].station, start, start},
                             {best[1].station, start + best[1].arrival, start + wait + best[1].departure},
                             {best[2].station, end, end}}});
        extend();
        planned_.pop_back();
      }
    }
  }

  std::size_t valid = 0;
  std::optional<integer> least;

private:
  void judge() {
    if (!faults_of(line_, planned_).empty()) return;
    ++valid;
    integer total = 0;
    for (const auto& each : planned_) total += each.calls.back().arrival - each.calls[0].departure;
    least = std::min(total, least.value_or(total));
  }

  const line& line_;
  timetable planned_;
};

/// A train that stands in the middle station from 5 to 15, and one that begins or ends there at 10.
line shared_station(int tracks, bool begins_there) {
  line made;
  made.stations = {{"A"}, {"B", 0, tracks}, {"C"}};
  made.existing = {{"through", {{2, 0, 0}, {1, 5, 15}, {0, 25, 25}}}};
  const int start = begins_there ? 10 : 8;
  const std::size_t first = begins_there ? 1 : 0;
  made.services = {{"local", {{first, 0, 0}, {first + 1, 2, 2}}, 1, 0, 0, {start, start}}};
  return made;
}

}  // namespace

TEST_CASE("a train needs a track where it begins and where it ends") {
  for (const bool begins_there : {false, true}) {
    for (const int tracks : {1, 2}) {
      CAPTURE(begins_there);
      CAPTURE(tracks);
      const auto given = shared_station(tracks, begins_there);
      const formulation built{given, ownership::by_train};
      const auto faults = faults_of(given, built.timetable_of(built.unhindered([] { return 0.0; })));
      CHECK(faults == std::vector<std::string>(tracks == 1 ? 1 : 0, "local finds no free track at B"));
      CHECK(schedule(built, method::exact, {}).status ==
            (tracks == 1 ? status::unsatisfiable : status::optimal));
    }
  }
}

TEST_CASE("the checker knows blocks, headways and the pattern") {
  line given;
  given.stations = {{"A"}, {"B"}};
  given.services = {{"local", {{0, 0, 0}, {1, 5, 5}}, 3, 4, 1}};
  const auto faults_at = [&](const std::vector<integer>& starts) {
    timetable planned;
    planned.reserve(starts.size());
    for (const auto start : starts)
      planned.push_back({"t" + std::to_string(start), {{0, start, start}, {1, start + 5, start + 5}}});
    return faults_of(given, planned);
  };
  using faults = std::vector<std::string>;
  CHECK(faults_at({0, 5, 10}).empty());
  given.services[0].deviation = 1;
  CHECK(faults_at({0, 5, 10}) == faults{"t10 strays from the pattern at A"});
  given.stations[1].headway = 5;
  CHECK(faults_at({0, 5, 9}) == faults{"t5 runs within the headway of t9 at A"});
  given.services[0].frequency = 6;
  given.stations[1].follows_block = true;
  CHECK(faults_at({0, 6, 12}).empty());
  CHECK(faults_at({0, 6, 11}) == faults{"t6 shares a block with t11 at A"});
}

TEST_CASE("a conflict has no timetable, and has one without any of its trains or places") {
  std::size_t conflicts = 0;
  for (std::uint64_t seed = 0; seed < entente::testing::seed_count(60) + 5; ++seed) {
    CAPTURE(seed);
    const auto given = random_line(seed);
    const auto is_possible = [&](std::optional<excerpt> part) {
      return solve(formulation{given, ownership::by_train, std::move(part)}.whole())
          .value()
          .solution.has_value();
    };
    if (is_possible({})) continue;
    ++conflicts;
    const auto [part, is_minimal] = find_conflict(given, {}, std::chrono::hours{1});
    REQUIRE(is_minimal);
    REQUIRE_FALSE(is_possible(part));
    for (const auto kind : {&excerpt::trains, &excerpt::places}) {
      for (const auto left_out : part.*kind) {
        auto smaller = part;
        (smaller.*kind).erase(left_out);
        REQUIRE(is_possible(smaller));
      }
    }
  }
  CHECK(conflicts > 0);
}

TEST_CASE("the formulation has exactly the timetables that the checker accepts, and each method finds one") {
  std::size_t solvable = 0;
  const auto seeds = entente::testing::seed_count(400);
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    const auto given = random_line(seed);
    exhaustion known{given};
    known.extend();
    solvable += known.least ? 1 : 0;
    const formulation built{given, seed % 2 == 0 ? ownership::by_train : ownership::by_station};
    REQUIRE(solve(built.whole(), {.goal = entente::goal::count}).value().solutions ==
            std::to_string(known.valid));
    for (const auto how : {method::exact, method::near_meetings, method::tightest_blocks}) {
      const auto found = schedule(built, how, {.partition = seed % 3 == 0 ? "owner" : "auto"});
      REQUIRE((found.status == status::unsatisfiable) == !known.least);
      if (!known.least) continue;
      REQUIRE(faults_of(given, built.timetable_of(found.solution.value())).empty());
      if (how == method::exact || found.status == status::optimal)
        REQUIRE(found.objective->units == *known.least);
    }
  }
  CHECK((solvable > 0 && solvable < seeds));
}
