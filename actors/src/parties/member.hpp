// A party as a process has it: its links, the thread of its agent, and the clock.
#pragma once

#include "participant.hpp"
#include "runtime/agent_group.hpp"
#include "transport/transport.hpp"

namespace entente::actors::parties {

class member final : private agent_site {
public:
  /// Begins to listen. With `is_lasting`, the protocols without proof go on without a peer that is lost.
  member(const party& me, const options& chosen, bool is_lasting);
  /// Waits until its last farewell has arrived.
  ~member() override;

  /// The party has the same peers each time, and the options the same algorithm. `wait` is in seconds. With a
  /// `fault`, it only ends the peers' solve.
  expected<result> solve(const party& me, const options& chosen, double wait,
                         std::optional<error> fault = {});
  [[nodiscard]] std::vector<std::string> lost_peers() const;

private:
  struct from_agent {
    std::uint64_t generation;
    expected<envelope> content;
  };

  void start(const algorithm_entry& algorithm, const agent_spec& agent) override;
  void tell(envelope news) override;
  void stop() override;
  [[nodiscard]] statistics measure(const deadline& clock) const;

  const algorithm_entry& algorithm_;
  bool is_lasting_, has_solved_ = false;
  std::chrono::duration<double> grace_;
  const options* chosen_ = nullptr;
  deadline age_{{}};
  inbox<std::variant<network::link_event, from_agent>> events_;
  actor_system system_;
  network::transport transport_;
  peer_links peers_;
  /// Counts the agents that have been stopped, whose last words may still be waiting.
  std::uint64_t generation_ = 0;
  tally past_work_;
  std::optional<agent_group> agent_;
};

}  // namespace entente::actors::parties
