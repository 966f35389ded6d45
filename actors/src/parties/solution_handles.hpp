// A party's solutions stay with it. Its parent gets a handle for each, and hands back the one that won.
#pragma once

#include "protocols/message.hpp"

#include <map>
#include <mutex>

namespace entente::actors::parties {

class solution_handles {
public:
  /// Replaces the solution in an outgoing message by a handle, and if asked by those of the descendants too.
  void conceal(message& sent, bool names_descendants);
  /// The handles of the descendants' parts of an own solution, in the order of their numbers.
  [[nodiscard]] static std::vector<integer> handles_below(const witness& found);
  /// Makes the handle in a child's message tell when the agent has let go of it.
  void watch(agent_id child, message& incoming);

  /// Throws a `failure` for an unknown handle.
  [[nodiscard]] std::shared_ptr<witness> redeem(std::uint64_t handle) const;
  void forget(const std::vector<std::uint64_t>& released);
  /// For each child, its handles that were let go of, once they are enough to be worth a message.
  std::map<agent_id, std::vector<std::uint64_t>> take_released();

private:
  struct released_handles {
    std::mutex mutex;
    std::map<agent_id, std::vector<std::uint64_t>> by_child;
    std::size_t count = 0;
  };

  std::map<std::uint64_t, std::shared_ptr<witness>> issued_;
  std::uint64_t last_ = 0;
  std::shared_ptr<released_handles> released_ = std::make_shared<released_handles>();
};

}  // namespace entente::actors::parties
