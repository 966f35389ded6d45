#include "solution_handles.hpp"
#include "parameters.hpp"

#include <entente/detail/model/failure.hpp>

namespace entente::actors::parties {

void solution_handles::conceal(message& sent, bool names_descendants) {
  auto* found = sent.solution();
  if (found == nullptr) return;
  auto stand_in = std::make_shared<witness>();
  stand_in->handle = ++last_;
  if (names_descendants && *found) stand_in->values = handles_below(**found);
  issued_.emplace(last_, std::exchange(*found, std::move(stand_in)));
}

std::vector<integer> solution_handles::handles_below(const witness& found) {
  std::vector<integer> all;
  for (const auto& child : found.children) {
    all.push_back(static_cast<integer>(child->handle));
    all.insert(all.end(), child->values.begin(), child->values.end());
  }
  return all;
}

void solution_handles::watch(agent_id child, message& incoming) {
  auto* found = incoming.solution();
  if (found == nullptr) return;
  const auto handle = (*found)->handle;
  auto below = std::move((*found)->values);
  *found = {new witness, [child, handle, released = released_](const witness* gone) {
              delete gone;
              // Without memory for the note, the child merely keeps its solution.
              std::ignore = guarded([&] {
                const std::lock_guard lock{released->mutex};
                released->by_child[child].push_back(handle);
                ++released->count;
              });
            }};
  (*found)->agent = child;
  (*found)->values = std::move(below);
  (*found)->handle = handle;
}

std::shared_ptr<witness> solution_handles::redeem(std::uint64_t handle) const {
  const auto found = issued_.find(handle);
  if (found == issued_.end())
    throw failure{{error_kind::unreachable, "it asks for a solution that is not held"}};
  return found->second;
}

void solution_handles::forget(const std::vector<std::uint64_t>& released) {
  for (const auto handle : released) issued_.erase(handle);
}

std::map<agent_id, std::vector<std::uint64_t>> solution_handles::take_released() {
  const std::lock_guard lock{released_->mutex};
  if (released_->count < parameters::handles_per_release) return {};
  released_->count = 0;
  return std::exchange(released_->by_child, {});
}

}  // namespace entente::actors::parties
