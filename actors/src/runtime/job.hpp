#pragma once

#include "agent_group.hpp"
#include "planning/agent_tree.hpp"
#include "protocols/dts/messages.hpp"
#include "rivalry.hpp"
#include "runner.hpp"

#include <entente/actors/plan.hpp>

namespace entente::actors {

/// An agent tree at work, in this process or on nodes. It ends when it is destroyed.
class job {
public:
  /// Sends the head `first`. With `clock`, it records the messages. The arguments outlive it.
  /// `best` is empty, or the codes of a solution that a rival has found.
  job(runner& running, const agent_tree& agents, state first, const deadline* clock = nullptr,
      rivalry* race = nullptr, std::vector<integer> best = {});
  job(const job&) = delete;
  ~job();

  [[nodiscard]] job_id id() const { return id_; }
  [[nodiscard]] const agent_tree& agents() const { return agents_; }
  [[nodiscard]] std::uint64_t seed() const { return runner_.chosen().seed + agents_.settings().variation; }

  /// From the caller.
  void tell(agent_id to, message content) { route({caller, to, 0, std::move(content)}); }
  // These three from any thread.
  void route(envelope news);
  void record(const envelope& news);
  void fail(error cause) { runner_.events_.post(runner::breakdown{id_, std::move(cause)}); }

  /// So far.
  [[nodiscard]] tally total() const;
  /// Asks the agents in this process to end, without waiting for that.
  void dismiss() { group_->dismiss(); }
  /// Stops the agents, and gives the work of all.
  std::vector<agent_tally> finish();
  [[nodiscard]] std::vector<recording::message> recorded();

private:
  [[nodiscard]] spawn_spec local_agents();

  runner& runner_;
  const agent_tree& agents_;
  job_id id_;
  const deadline* clock_;
  rivalry* race_;
  std::mutex mutex_;
  std::vector<recording::message> recorded_;
  std::unique_ptr<remote_agents> remote_;
  std::unique_ptr<agent_group> group_;
};

}  // namespace entente::actors
