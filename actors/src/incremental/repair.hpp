// Mends a solution after a change, moving as few agents as it can.
//
// The variables fall into groups, at first one for each owner. A group that a change has reached solves its
// block under its neighbours' values. If it cannot, its nogood names the neighbours in the way, and it merges
// with them. An empty nogood proves that there is no solution.
//
// In an optimisation each cost lies within one group, and each group knows a floor: the least that it can
// cost whatever its neighbours do. A solution in which every group is at its floor is optimal. Any
// solution comes first, so that there is one when the time runs out. Proving and improving then take turns.
#pragma once

#include "changing_problem.hpp"
#include "runtime/subsolve.hpp"
#include "tuning.hpp"

#include <random>

namespace entente::actors {

class repair {
public:
  /// `changing` has had its changes taken once. The arguments outlive it.
  repair(changing_problem& changing, runner& running, const options& chosen);

  void note_changes(std::span<const variable_id> reached);

  result run(const deadline& clock);

private:
  struct group {
    /// Ascending.
    std::vector<variable_id> variables;
    std::vector<std::size_t> costs;
    integer floor = 0;
    /// The floor was proved by search, and so rests on the neighbours' domains too.
    bool is_raised = false;
    /// The owners' groups that it is made of, itself included. Empty while it is part of another.
    std::vector<std::size_t> members;
  };
  enum class verdict { mended, impossible, timed_out, too_large };

  void form_units();
  void reset(std::size_t unit);
  void reopen(std::size_t id);
  [[nodiscard]] partition::meta_node node_of(const group& asked) const;
  void find_separator(partition::meta_node& node) const;
  /// Leaves out what it shares with groups that have never had values. They will work around it.
  void ignore_newcomers(partition::meta_node& node) const;
  [[nodiscard]] bool is_open(variable_id id) const { return open_.contains(group_of_[id]); }
  /// Its values break no constraint, and cost no more than this.
  [[nodiscard]] bool is_sound(std::size_t id, integer most) const;
  [[nodiscard]] integer cost_of(const group& priced) const;
  [[nodiscard]] bool is_too_large(std::size_t id) const;
  [[nodiscard]] subsolve subsolve_for(partition::meta_node node, std::optional<integer> cost_limit) const;
  /// So much of the time limit, in seconds.
  [[nodiscard]] double part_of_limit(double share) const;
  void close_sound(bool must_reach_floor);
  void mend_at_once(const deadline& clock, bool must_reach_floor);
  verdict mend_all(const deadline& clock);
  /// With `proves_until`, in seconds, it must reach its floor by then.
  verdict mend(std::size_t id, const deadline& clock, std::optional<double> proves_until);
  /// Each is asked until `until`, or until it has met its cost limit. One without a limit goes on beyond
  /// that time while it has no solution.
  void ask(std::span<subsolve> all, const deadline& clock, double until);
  void show_progress(const deadline& clock);
  void adopt(const subsolve& heard);
  void merge(std::size_t id, std::size_t other);
  void double_in_size(std::size_t id);
  void close(std::size_t id);
  void close_units();
  result solve_whole(const deadline& clock);
  result checked_result();

  // With a solution at hand, and no group open.
  /// False where only a solve of the whole can prove more.
  bool optimise(const deadline& clock);
  verdict prove(const deadline& clock, double until);
  /// Empty unless it finds a solution that is as good.
  std::optional<result> prove_whole(const deadline& clock);
  [[nodiscard]] std::vector<std::size_t> unproved_units() const;
  void note_moves(std::span<const variable_id> moved);
  void walk(const deadline& clock, std::size_t patience);
  /// Until so many sweeps in a row have gained nothing.
  void improve(const deadline& clock, std::size_t sweeps);
  /// Takes some of the seeds. Returns whether it has gained.
  bool improve_at_once(std::vector<std::size_t>& seeds, const deadline& clock);
  /// Connected units, none of which is barred.
  group neighbourhood_of(std::size_t seed, const std::set<std::size_t>& barred);

  changing_problem& problem_;
  const integer_problem& lowered_;
  runner& runner_;
  const options& chosen_;

  /// Each owner's group as it is at first, and each group as it is now.
  std::vector<group> units_, groups_;
  std::vector<std::size_t> unit_of_, group_of_;
  /// Groups whose values may be wrong, and those whose values are right but perhaps not the cheapest.
  std::set<std::size_t> open_, unproved_;
  std::vector<integer> codes_;
  bool has_solved_ = false;
  /// The variables whose constraints the checker has yet to see.
  std::vector<variable_id> unchecked_;
  tally work_;
  /// For `on_progress`, as of the last turn.
  progress known_;
  double next_report_ = 0;
  std::size_t agents_ = 0;
  std::mt19937_64 random_{chosen_.seed};
  double neighbourhood_size_ = tuning::least_neighbourhood;
};

}  // namespace entente::actors
