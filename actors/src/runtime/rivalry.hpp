// What jobs that race on one problem share. It happens on the agents' own threads, so that on one thread the
// same seed still gives the same run.
#pragma once

#include "parameters.hpp"
#include "protocols/dts/messages.hpp"
#include "protocols/nogood_exchange.hpp"

#include <atomic>
#include <mutex>

namespace entente::actors {

class job;

class rivalry {
public:
  /// It is told of every better solution from now on.
  void enter(job& rival);
  void leave(job& rival);
  /// Lowers the others' cost limits, and gives the solution to those that have the whole problem.
  void share(const job& finder, const ok& answer);

  /// The work of the trees. On one thread a central agent keeps pace with it; see `spawn_spec::pace`.
  std::atomic<std::uint64_t> work_of_trees = 0;
  nogood_exchange nogoods{parameters::most_traded_nogoods};

private:
  std::mutex mutex_;
  std::vector<job*> rivals_;
  integer least_ = search::unbounded;
};

}  // namespace entente::actors
