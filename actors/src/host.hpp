// Runs teams on CAF actors. Nothing outside host.cpp includes CAF.
#pragma once

#include "protocol.hpp"

#include <chrono>

namespace entente::actors {

/// A team as it takes part in a solve.
struct entrant {
  std::string_view algorithm;
  protocol_factory make;
  team members;
  /// Checks that an agent makes before the others get their turn.
  std::uint64_t slice;
};

/// What a team's top told the caller.
struct report {
  std::size_t from;
  message content;
};

class host {
public:
  /// Starts at once. The entrants outlive it. With `lists`, each solution is followed by a request for the
  /// next.
  host(const std::vector<entrant>& entrants, std::size_t threads, std::uint64_t seed, bool lists);
  /// Stops all agents, and waits for them.
  ~host();

  /// The reports so far, or none at `until`. Throws the `failure` of an agent that failed.
  std::vector<report> wait(std::chrono::steady_clock::time_point until);
  /// So far, and without the time.
  [[nodiscard]] statistics measure(std::size_t which) const;

private:
  struct system;
  std::unique_ptr<system> system_;
};

}  // namespace entente::actors
