// One sensor as a party, whose peers are the sensors that it can talk to.
//
// Each sensor that could help with a target has its own copy of the choice of that target's trio, and peers
// keep their copies equal. A sensor's private rule is that at most one of its copies names it. So a target
// has no leader whose death would lose it, and a neighbourhood search moves whole trios at once.
#pragma once

#include "field.hpp"

#include <entente/entente.hpp>

namespace sensors {

struct duty {
  entente::status status = entente::status::unknown;
  std::optional<std::size_t> target = {};
  /// With a target: the two others on it.
  std::vector<int> mates = {};
  /// The peers that it has had to do without so far.
  std::vector<std::string> lost = {};
};

class sensor_party {
public:
  /// The field outlives it.
  sensor_party(const field& watched, int me, int steps, entente::options chosen,
               std::chrono::duration<double> patience);

  /// Together with all others, and for each step in turn.
  duty advance(int step);

private:
  /// A target that this sensor may come to see.
  struct prospect {
    std::size_t target = 0;
    /// By sensor: its own copy, and those of the peers that may see it too.
    std::map<int, entente::variable> copies;
    /// Those of this step's choices that this sensor is in.
    std::vector<trio> own_trios = {};
  };

  entente::party declare(int steps);
  void pose(int step);
  void pose(prospect& one, int step);
  void forbid_both(const prospect& one, const prospect& other);
  void read(const entente::result& found);
  [[nodiscard]] bool has_lost_member(const trio& three) const;
  [[nodiscard]] entente::integer code_of(const trio& three) const;

  const field& field_;
  int me_;
  std::vector<prospect> prospects_;
  entente::party_solver solver_;
  std::vector<entente::constraint> rules_;
  std::vector<std::string> lost_;
  std::size_t parties_ = 0;
  /// Among the prospects, the one that it tracks, and with which trio.
  std::optional<std::pair<std::size_t, trio>> tracked_;
};

}  // namespace sensors
