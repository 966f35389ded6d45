// Shares the time on one whole optimisation among the workers, by the work that each has done, so that a run
// can be repeated. The descent begins alone, since it settles most small problems before another worker
// could be set up.
#pragma once

#include "mac/optimisation/worker.hpp"
#include "mac/search/assumptions.hpp"

namespace entente::search::mac {

class optimiser {
public:
  /// The block outlives it.
  optimiser(const block& local, const settings& chosen);

  blackboard known;

  /// Gives one worker a turn of at most about `effort`.
  void take_turn(std::uint64_t effort);
  [[nodiscard]] std::uint64_t work() const { return work_; }
  /// The best one, for each of the block's variables.
  [[nodiscard]] std::vector<integer> solution() const;

  /// A true nogood from a rival. It may be passed over.
  void hear(const nogood& conflict);
  /// The bound and the short nogoods that are new, for the rivals.
  std::vector<nogood> tell();

private:
  enum class role : std::uint8_t { descent, neighbourhoods, relaxation, cores };
  struct runner {
    role is;
    /// It joins after this many times the work of setting one up.
    std::uint64_t delay = 0;
    std::unique_ptr<worker> running = {};
    /// Its work over its share. The one with the least is next.
    double virtual_time = 0;
    /// The total work when it last improved the solution or the bound.
    std::uint64_t last_success = 0;
  };

  runner& next_runner();
  /// Null if the solve was halted meanwhile, or has no solution.
  std::unique_ptr<worker> make_worker(role is);
  [[nodiscard]] double recency_of(std::uint64_t success) const;
  [[nodiscard]] bool is_success(const runner& next, integer earlier_best, integer earlier_bound) const;
  [[nodiscard]] double share_of(const runner& next) const;

  const block& local_;
  settings settings_;
  /// The descent's, which stays to the end.
  const learning_search* first_ = nullptr;
  std::optional<nogood_exporter> exporter_;
  std::uint64_t told_nogoods_ = 0;
  integer told_bound_ = -unbounded;
  std::vector<runner> runners_, waiting_;
  std::uint64_t work_ = 0, last_improvement_ = 0;
};

}  // namespace entente::search::mac
