// Sensors, the links between them, and targets that move.
#pragma once

#include "application/picture.hpp"

#include <array>
#include <cstdint>
#include <map>
#include <optional>

namespace sensors {

using application::point;

struct sensor {
  std::string name;
  point at;
  double range = 0;
  /// From this step on, it is dead.
  std::optional<int> fails_at = {};
  /// The sensors that it can talk to, ascending.
  std::vector<int> links = {};
  /// "HOST:PORT", where it runs as a process of its own.
  std::string address = {};
};

struct target {
  std::string name;
  /// Its position at each step. After the last, it goes on at `velocity`, and bounces off the field's edges.
  std::vector<point> path;
  point velocity = {};
};

/// Three sensors, ascending.
using trio = std::array<int, 3>;

class field {
public:
  /// Sensors within `radio` of each other are linked as well.
  field(std::vector<sensor> all_sensors, std::vector<target> all_targets, double radio);

  [[nodiscard]] const std::vector<sensor>& sensors() const { return sensors_; }
  [[nodiscard]] const std::vector<target>& targets() const { return targets_; }
  [[nodiscard]] std::pair<point, point> corners() const { return {low_, high_}; }
  [[nodiscard]] bool works(int id, int step) const { return step < sensors_[id].fails_at.value_or(step + 1); }
  [[nodiscard]] point position(const target& moving, int step) const;
  /// The working sensors that see a target, ascending.
  [[nodiscard]] std::vector<int> seeing(const target& moving, int step) const;
  /// Each three of the sensors that see a target and can all talk to each other.
  [[nodiscard]] std::vector<trio> trios_among(const std::vector<int>& seers) const;
  /// False only if it does not at any of the first so many steps.
  [[nodiscard]] bool may_see(int id, const target& moving, int steps) const;

private:
  using cell = std::pair<std::int64_t, std::int64_t>;

  /// Of the sensors no further than any range or radio.
  template <class Visit>
  void for_each_near(point at, Visit visit) const;
  [[nodiscard]] cell cell_of(point at) const;

  std::vector<sensor> sensors_;
  std::vector<target> targets_;
  point low_, high_;
  double cell_size_;
  std::map<cell, std::vector<int>> cells_;
};

field read_field(const std::string& file);
/// Sensors one unit apart on a square, of which a few fail at each step, and targets that drift across it.
field generate_field(int side, int mobiles, std::uint64_t seed);

}  // namespace sensors
