#include "checker.hpp"

#include <algorithm>
#include <set>
#include <tuple>

namespace railway {
namespace {

class checker {
public:
  checker(const line& given, const timetable& planned)
      : line_{given}, trains_{planned}, planned_{planned.size()} {
    trains_.insert(trains_.end(), given.existing.begin(), given.existing.end());
    for (const auto& each : given.stations) longest_gap_ = std::max(longest_gap_, each.headway);
  }

  std::vector<std::string> run() {
    std::size_t next = 0;
    for (const auto& wanted : line_.services)
      for (int number = 0; number < wanted.trains; ++number, ++next)
        if (next < planned_) check_journey(wanted, next, number);
    expect(next == planned_, "the timetable has the wrong number of trains");
    if (!faults_.empty()) return std::move(faults_);
    for (std::size_t one = 0; one < planned_; ++one)
      for (auto other = one + 1; other < trains_.size(); ++other) check_pair(trains_[one], trains_[other]);
    check_tracks();
    return std::move(faults_);
  }

private:
  void expect(bool holds, const std::string& fault) {
    if (!holds) faults_.push_back(fault);
  }

  void expect(bool holds, const train& who, const char* fault, std::size_t station,
              const train* other = nullptr) {
    if (!holds)
      faults_.push_back(who.name + " " + fault + (other != nullptr ? " " + other->name : "") + " at " +
                        line_.stations[station].name);
  }

  [[nodiscard]] bool stands_during_closure(const call& here) const {
    const auto day = line_.day();
    return here.arrival < here.departure && std::ranges::any_of(
                                                line_.stations[here.station].closed,
                                                [&](application::hours closed) {
                                                  const auto since_closing =
                                                      (((here.arrival - closed.from) % day) + day) % day;
                                                  return since_closing < closed.to - closed.from ||
                                                         since_closing + here.departure - here.arrival > day;
                                                });
  }

  /// It leaves within `leeway` of so many frequencies after the train that is that far ahead.
  [[nodiscard]] bool keeps_pattern(const service& wanted, std::size_t id, std::size_t call, int ahead,
                                   integer leeway) const {
    const auto &own = trains_[id].calls, &other = trains_[id - ahead].calls;
    return own.size() != other.size() ||
           std::abs(own[call].departure - other[call].departure - (ahead * wanted.frequency)) <= leeway;
  }

  void check_journey(const service& wanted, std::size_t id, int number) {
    const auto& own = trains_[id];
    const auto& calls = own.calls;
    if (!std::ranges::equal(calls, wanted.fastest, {}, &call::station, &call::station))
      return expect(false, own.name + " is off its route");
    const auto start = calls[0].departure;
    for (const auto& end : {calls[0], calls.back()})
      expect(end.arrival == end.departure, own, "has two times", end.station);
    expect(number > 0 || (start >= wanted.departs.from && start <= wanted.departs.to), own,
           "leaves outside its window", calls[0].station);
    expect(calls.back().arrival - start <= wanted.fastest.back().arrival + wanted.slack, own, "is too late",
           calls.back().station);
    for (std::size_t i = 0; i + 1 < calls.size(); ++i) {
      const auto &here = calls[i], &best = wanted.fastest[i];
      expect(calls[i + 1].arrival - here.departure == wanted.fastest[i + 1].arrival - best.departure, own,
             "has the wrong running time", here.station);
      expect(here.departure - here.arrival >= best.departure - best.arrival, own, "stops too briefly",
             here.station);
      expect(!stands_during_closure(here), own, "stands during a closure", here.station);
      expect(number == 0 || keeps_pattern(wanted, id, i, 1, wanted.tolerance), own, "breaks the frequency",
             here.station);
      expect(!wanted.deviation || keeps_pattern(wanted, id, i, number, *wanted.deviation), own,
             "strays from the pattern", here.station);
    }
  }

  /// Both leave one station for the same next one, at their calls `i` and `j`.
  void check_following(const train& a, std::size_t i, const train& b, std::size_t j) {
    const auto from = a.calls[i].station;
    const auto& section = line_.stations[std::max(from, a.calls[i + 1].station)];
    const auto a_enters = a.calls[i].departure, a_leaves = a.calls[i + 1].arrival;
    const auto b_enters = b.calls[j].departure, b_leaves = b.calls[j + 1].arrival;
    expect((a_enters < b_enters) == (a_leaves < b_leaves), a, "changes places on the open track with", from,
           &b);
    expect(std::min(std::abs(a_enters - b_enters), std::abs(a_leaves - b_leaves)) >= section.headway, a,
           "runs within the headway of", from, &b);
    expect(!section.follows_block || std::max(a_enters - b_leaves, b_enters - a_leaves) >= line_.expedition,
           a, "shares a block with", from, &b);
  }

  void check_pair(const train& a, const train& b) {
    const auto apart = std::max(a.calls[0].departure - b.calls.back().arrival,
                                b.calls[0].departure - a.calls.back().arrival);
    if (apart > longest_gap_) return;
    for (std::size_t i = 0; i < a.calls.size(); ++i) {
      for (std::size_t j = 0; j < b.calls.size(); ++j) {
        const auto &x = a.calls[i], &y = b.calls[j];
        const bool both_leave = i + 1 < a.calls.size() && j + 1 < b.calls.size();
        if (x.station == y.station && i > 0 && j > 0)
          expect(std::abs(x.arrival - y.arrival) >= line_.reception, a, "arrives too close to", x.station,
                 &b);
        if (!both_leave) continue;
        const auto &x_next = a.calls[i + 1], &y_next = b.calls[j + 1];
        if (x.station == y.station)
          expect(std::abs(x.departure - y.departure) >= line_.expedition, a, "leaves too close to", x.station,
                 &b);
        if (x.station == y.station && x_next.station == y_next.station) check_following(a, i, b, j);
        if (x.station == y_next.station && y.station == x_next.station &&
            !line_.stations[std::max(x.station, y.station)].follows_double_track)
          expect(std::max(x.departure - y_next.arrival, y.departure - x_next.arrival) >= line_.expedition, a,
                 "enters a single track against", x.station, &b);
      }
    }
  }

  void check_tracks() {
    struct crowd {
      int size = 0;
      std::set<std::size_t> planned;
    };
    // At one time, those that have left sort before those that come.
    std::vector<std::tuple<integer, int, std::size_t, std::size_t>> changes;
    for (std::size_t id = 0; id < trains_.size(); ++id)
      for (const auto& here : trains_[id].calls)
        changes.insert(changes.end(),
                       {{here.arrival, 1, here.station, id}, {here.departure + 1, -1, here.station, id}});
    std::ranges::sort(changes);
    std::vector<crowd> crowds(line_.stations.size());
    for (const auto& [time, change, station, id] : changes) {
      auto& [size, planned] = crowds[station];
      size += change;
      if (change < 0) {
        planned.erase(id);
        continue;
      }
      if (id < planned_) planned.insert(id);
      if (!planned.empty())
        expect(size <= line_.stations[station].tracks, trains_[*planned.rbegin()], "finds no free track",
               station);
    }
  }

  const line& line_;
  timetable trains_;
  std::size_t planned_;
  /// That any rule asks for between two trains.
  integer longest_gap_ = std::max(line_.reception, line_.expedition);
  std::vector<std::string> faults_;
};

}  // namespace

std::vector<std::string> faults_of(const line& given, const timetable& planned) {
  return checker{given, planned}.run();
}

}  // namespace railway
