#include "view.hpp"

#include <entente/detail/model/failure.hpp>

namespace entente::actors::discreet {

std::size_t view::follow(std::vector<step> trail) {
  const auto kept = static_cast<std::size_t>(std::ranges::mismatch(trail_, trail).in1 - trail_.begin());
  for (; !assigned_.empty() && assigned_.back().depth > kept; assigned_.pop_back()) {
    values_[assigned_.back().variable] = search::unknown;
    because_[assigned_.back().variable].clear();
  }
  trail_ = std::move(trail);
  return kept;
}

void view::assign(variable_id id, integer code, levels because) {
  require(!knows(id), "a variable is given a second value");
  require_known(because);
  values_[id] = code;
  because_[id] = std::move(because);
  assigned_.push_back({id, trail_.size()});
}

levels view::because_of_all(std::span<const variable_id> ids) const {
  levels all;
  for (const auto id : ids) all = united(all, because_[id]);
  return all;
}

void view::require_known(const levels& steps) const {
  require(steps.empty() || steps.back() < trail_.size(), "a message names an unknown step");
}

bool is_solvable(search::strategy& with, const search::context& given, const search::settings& around) {
  for (with.assume(given); !around.is_halted();)
    if (const auto result = with.resume(parameters::slice); result != search::outcome::paused)
      return result == search::outcome::solved;
  fail_internally("a search was halted");
}

}  // namespace entente::actors::discreet
