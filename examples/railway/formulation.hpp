// A line as a constraint problem over the times at which trains leave stations.
//
// Every rule between two trains says that one or the other goes first. Those that the trains' time windows
// already settle are left out, which is the COH paper's heuristic 1, and loses nothing.
#pragma once

#include "line.hpp"

#include <set>

namespace railway {

/// A variable plus a constant, or only a constant.
struct moment {
  std::optional<entente::variable> base;
  integer offset = 0;

  [[nodiscard]] moment later(integer ticks) const { return {base, offset + ticks}; }
  [[nodiscard]] entente::expression formula() const {
    return base ? *base + offset : entente::expression{offset};
  }
  [[nodiscard]] integer in(const entente::assignment& times) const {
    return offset + (base ? times[*base].as_integer() : 0);
  }
};

struct precedence {
  moment early;
  moment late;

  [[nodiscard]] entente::expression formula() const { return early.formula() <= late.formula(); }
  /// Negative where it is broken.
  [[nodiscard]] integer margin_in(const entente::assignment& times) const {
    return late.in(times)-early.in(times);
  }
};

struct encounter {
  std::size_t station = 0;
  std::array<precedence, 2> ways;
};

enum class ownership { by_train, by_station };

/// The part of a line whose rules count.
struct excerpt {
  /// The services' trains in order, and then the existing ones.
  std::set<std::size_t> trains;
  /// Station i is place 2i, and the section before it is place 2i - 1.
  std::set<std::size_t> places;
};

class formulation {
public:
  /// The line outlives it. An excerpt has no objective and gives no timetable.
  formulation(const line& given, ownership owners, std::optional<excerpt> part = {});

  /// With the objective and all rules but the encounters.
  [[nodiscard]] const entente::problem& base() const { return model_; }
  [[nodiscard]] const std::vector<encounter>& encounters() const { return encounters_; }
  /// With the encounters too.
  [[nodiscard]] entente::problem whole() const;
  /// Every train without a wait, each service's first at this share of its window. It ignores the encounters.
  [[nodiscard]] entente::assignment unhindered(const std::function<double()>& share) const;
  [[nodiscard]] timetable timetable_of(const entente::assignment& times) const;
  [[nodiscard]] std::size_t stations() const { return line_.stations.size(); }
  [[nodiscard]] integer ticks_in(integer minutes) const { return line_.ticks_in(minutes); }

private:
  struct visit {
    std::size_t train = 0;
    /// The first and the last tick in which it holds a track.
    moment from, until;
    /// Empty where the train begins, and where it ends.
    std::optional<moment> arrival, departure;
    /// With a departure: the station that it leaves for, and how long that takes.
    std::size_t next = 0;
    integer run = 0;
  };

  [[nodiscard]] bool counts_train() const { return !part_ || part_->trains.contains(trains_); }
  [[nodiscard]] bool counts_place(std::size_t place) const { return !part_ || part_->places.contains(place); }
  void add_service(const service& wanted, ownership owners);
  void add_train(const service& wanted, int number, ownership owners);
  void add_pattern(const service& wanted, int number, entente::variable leaves);
  void add_existing(const train& fixed);
  void add_closures(std::size_t at);
  void add_station(std::size_t at);
  void add_section(std::size_t at);
  void add_capacity(std::size_t at, const visit& arriving);
  /// The other visits that may hold a track as this one takes its own.
  [[nodiscard]] std::vector<const visit*> company_of(std::size_t at, const visit& arriving) const;
  /// `x + after_x <= y` or `y + after_y <= x`
  void separate(std::size_t at, const moment& x, integer after_x, const moment& y, integer after_y);
  void add_encounter(encounter both);
  /// Trains at an exact frequency repeat each other's rules. Returns false for one that is such a repeat.
  bool is_new(const std::vector<precedence>& rule);
  [[nodiscard]] entente::interval window_of(const moment& time) const;
  [[nodiscard]] bool is_certain(const precedence& rule) const {
    return window_of(rule.early).high <= window_of(rule.late).low;
  }

  const line& line_;
  std::optional<excerpt> part_;
  entente::problem model_;
  std::vector<encounter> encounters_;
  /// For each station.
  std::vector<std::vector<visit>> visits_;
  std::size_t trains_ = 0;
  /// For each variable, the earliest train's that it follows at a fixed distance.
  std::vector<moment> patterns_;
  std::set<std::vector<integer>> known_rules_;
};

}  // namespace railway
