// What agents say to each other. Variables have their indices in the whole problem.
#pragma once

#include "natural.hpp"

#include <entente/partition/partition.hpp>
#include <entente/search/nogood.hpp>

#include <memory>
#include <optional>
#include <string_view>
#include <variant>

namespace entente::actors {

using agent_id = partition::block_id;

/// A solution of a subtree. It shares its children's, so passing it up costs the same at any height.
struct witness {
  agent_id agent = 0;
  std::vector<integer> values;
  std::vector<std::shared_ptr<witness>> children;

  witness() = default;
  witness(const witness&) = delete;
  witness& operator=(const witness&) = delete;
  /// Without recursion, as a tree can be very high.
  ~witness() {
    while (!children.empty()) {
      const auto last = std::move(children.back());
      children.pop_back();
      if (last.use_count() == 1)
        children.insert(children.end(), last->children.begin(), last->children.end());
    }
  }
};

/// Solve your subtree with your separator at these values. It replaces any earlier state.
struct state {
  static constexpr std::string_view name = "state";
  std::uint64_t tag = 0;
  std::vector<integer> values;
  integer cost_limit = search::unbounded;
};

/// A solution. An optimisation sends one for each improvement, and ends with a nogood.
struct ok {
  static constexpr std::string_view name = "ok";
  std::uint64_t tag = 0;
  std::shared_ptr<witness> found;
  integer cost = 0;
  /// Of all solutions, where they are counted.
  natural count = {};
};

/// The subtree has no solution where `conflict` holds, or none that costs at most `cost_limit`.
struct nogood {
  static constexpr std::string_view name = "nogood";
  std::uint64_t tag = 0;
  search::nogood conflict;
  std::optional<integer> cost_limit = {};
};

/// The last state needs no answer any more.
struct stop {
  static constexpr std::string_view name = "stop";
};

/// In a listing: another solution for the last state, please.
struct next {
  static constexpr std::string_view name = "next";
};

/// In a listing: there is no other.
struct done {
  static constexpr std::string_view name = "done";
  std::uint64_t tag = 0;
};

/// One agent's values, and how many assignments it had made by then.
struct stamped {
  std::uint64_t counter = 0;
  std::shared_ptr<witness> choice;
};

/// The agents of a branch, from its root down.
using partial_assignment = std::vector<stamped>;

/// The current partial assignment, which ends with the sender's.
struct cpa {
  static constexpr std::string_view name = "cpa";
  partial_assignment assigned;
};

/// Change your values if this holds. It names no variable below yours.
struct ngd {
  static constexpr std::string_view name = "ngd";
  search::nogood conflict;
};

/// No assignment that starts with `prefix` can be completed.
struct not_ok {
  static constexpr std::string_view name = "not_ok";
  partial_assignment prefix;
  search::nogood conflict;
};

/// The sender's subtree has a solution under the parent's assignment `counter`.
struct accept {
  static constexpr std::string_view name = "accept";
  std::uint64_t counter = 0;
  std::shared_ptr<witness> found;
};

/// The search of this tree is over. Without a witness, there is no solution.
struct terminate {
  static constexpr std::string_view name = "terminate";
  std::shared_ptr<witness> found;
};

using message = std::variant<state, ok, nogood, stop, next, done, cpa, ngd, not_ok, accept, terminate>;

}  // namespace entente::actors
