// A railway line and the trains that are wanted on it. Times are ticks after the first midnight.
#pragma once

#include "application/entry.hpp"

namespace railway {

using entente::integer;

struct station {
  std::string name;
  double kilometre = 0;
  /// Trains that it holds at once. With one, it is a halt where none can cross.
  int tracks = 2;
  /// Every day, no train may stand in it then.
  std::vector<application::hours> closed = {};
  /// The track from the station before has a line for each direction.
  bool follows_double_track = false;
  /// On that track, a train enters only after the one ahead of it has left.
  bool follows_block = false;
  /// On that track, the least time from one train to the next in its direction, at both ends.
  integer headway = 0;
};

/// A train's visit to a station, where it holds a track from the one time to the other, both included. Before
/// its first call and after its last it is in a siding.
struct call {
  std::size_t station = 0;
  integer arrival = 0;
  integer departure = 0;
};

struct train {
  std::string name;
  std::vector<call> calls;
};

/// Trains that run the same way, one after another.
struct service {
  std::string name;
  /// The fastest journey, leaving at 0.
  std::vector<call> fastest;
  int trains = 1;
  /// Each train leaves each station this long after the one before, give or take the tolerance.
  integer frequency = 0, tolerance = 0;
  /// For the first train, both ends included.
  application::hours departs = {};
  /// The most that a train may take beyond the fastest journey.
  integer slack = 0;
  /// Each train leaves each station a whole number of frequencies after the first train, give or take this.
  std::optional<integer> deviation = {};
};

struct line {
  std::vector<station> stations;
  /// The least time between two arrivals at a station.
  integer reception = 1;
  /// The least time from an arrival off a single track or a block, or from another departure, to a departure.
  integer expedition = 1;
  std::vector<service> services;
  /// Already on the line. They do not move.
  std::vector<train> existing;
  /// In seconds. It divides a minute.
  int tick = 60;

  [[nodiscard]] integer ticks_in(integer minutes) const { return minutes * 60 / tick; }
  [[nodiscard]] integer day() const { return ticks_in(application::minutes_a_day); }
  /// "09:30", or "09:30:15" where a tick is less than a minute.
  [[nodiscard]] std::string clock_text(integer time) const;
};

/// The services' trains, in order.
using timetable = std::vector<train>;

/// Numbered from 0, and named from 1.
std::string train_name(const service& wanted, int number);

/// Its tick is the longest that divides a minute and every time in the file.
line read_line(const std::string& file);
/// As in the papers: as many trains each way, and about two halts in five stations.
line generate_line(int trains, int stations, int frequency, std::uint64_t seed);

}  // namespace railway
