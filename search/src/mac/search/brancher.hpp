// Variable ordering by dom/wdeg (Boussemart, Hemery, Lecoutre and Sais 2004), which turns the search to the
// part of the problem that keeps failing. Values come from phase saving (Pipatsrisawat and Darwiche 2007), so
// that a backjump does not lose the parts that were solved.
//
// A variable's weight starts as its degree and grows with each conflict that it takes part in, recent ones
// counting most, as in VSIDS. The heap's keys may be too high after a backtrack, and are corrected when they
// reach the top.
#pragma once

#include "mac/core/engine.hpp"
#include "mac/parameters.hpp"
#include "mac/search/belief_propagation.hpp"

#include "mac/search/modes.hpp"

#include <optional>
#include <random>

namespace entente::search::mac {

class brancher {
public:
  /// `preferred` has a first value for each variable. Those in `least` come last, and take their minimum.
  brancher(const propagation_engine& engine, std::vector<integer> preferred, const std::vector<var>& least,
           std::uint64_t seed, const search_parameters& tuning);

  /// The literal to deny next, or nothing once every variable is fixed.
  std::optional<lit> decide();
  // The steps of `decide`.
  std::optional<var> next_variable();
  integer aim(var x);
  /// With `splits`, a bounds variable is first cut where its last nogood cut it.
  [[nodiscard]] lit towards(var x, integer wanted, bool splits = true) const;

  [[nodiscard]] double weight_of(var x) const { return weights_[x]; }

  /// Considers only the variables that are open now, until the next call.
  void focus();
  /// Of those that the engine has got since.
  void take_new_variables();
  void set_mode(branching_mode mode);
  /// Before a conflict is analysed.
  void at_conflict();
  void after_restart();
  /// The search has gone back to `level`.
  void after_undo(index level);
  void bump(const std::vector<var>& involved, const lits& learned);
  /// Later searches stay as close to the present values as they can.
  void save_solution();
  void prefer(var x, integer wanted);
  /// For the first of the views, where a value is known.
  void prefer(std::span<const view> views, std::span<const integer> wanted);
  /// From now on it tries the likeliest values, where it has no solution to stay close to. They outlive it.
  void follow(const belief_propagation& believed) { beliefs_ = &believed; }
  /// It is decided earlier, as if its weight were greater by this share.
  void favour(var x, double share);
  void forget_solution() { has_solution_ = false; }

private:
  struct heap_entry {
    double key;
    var x;
  };

  [[nodiscard]] double score(var x) const;
  void raise(var x);
  void sink(heap_entry item);
  void put(std::size_t at, heap_entry item);

  const store& domains_;
  const propagation_engine& engine_;
  const belief_propagation* beliefs_ = nullptr;
  std::uint64_t seed_;
  search_parameters tuning_;
  branching_mode mode_;
  std::minstd_rand random_;
  std::vector<double> weights_;
  std::vector<double> favours_;
  double increment_ = 1;
  std::vector<heap_entry> heap_;
  std::vector<index> places_;
  std::vector<integer> saved_;
  std::vector<std::uint8_t> misses_;
  /// For a bounds variable, its literal in the last nogood that had one.
  lits splits_;
  bool has_solution_ = false;
  std::vector<var> least_;
  /// The variables taken from the heap as fixed, each with the level that it was fixed on at the latest.
  std::vector<std::pair<var, index>> fixed_;
  std::size_t seen_ = 0, target_length_ = 0;
};

}  // namespace entente::search::mac
