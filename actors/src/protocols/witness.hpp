#pragma once

#include <entente/detail/partition/partition.hpp>

#include <memory>

namespace entente::actors {

using agent_id = partition::block_id;

/// Stands for whoever called `solve`, as the parent of the head.
inline constexpr agent_id caller = UINT32_MAX;

/// A solution of a subtree. It shares its children's, so passing it up costs the same at any height.
struct witness {
  agent_id agent = 0;
  std::vector<integer> values;
  std::vector<std::shared_ptr<witness>> children;
  /// A private party keeps its solution to itself. Its parent then has only this, to ask for it by, and
  /// in `values` any handles of the party's descendants.
  std::uint64_t handle = 0;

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

struct binding {
  variable_id variable = 0;
  integer code = 0;

  friend bool operator==(binding left, binding right) = default;
  static auto fields(auto& self) { return std::tie(self.variable, self.code); }
};

/// Ascending by variable.
using bindings = std::vector<binding>;

}  // namespace entente::actors
