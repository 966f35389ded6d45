// How long work that is not done in slices, such as lowering and partitioning, obeys a time limit.
#pragma once

#include <cstddef>
#include <exception>
#include <functional>
#include <utility>

namespace entente {

struct interrupted : std::exception {
  [[nodiscard]] const char* what() const noexcept override { return "interrupted"; }
};

/// For one thread.
class interruption {
public:
  /// It never comes.
  interruption() = default;
  explicit interruption(std::function<bool()> is_due) : is_due_{std::move(is_due)} {}

  /// Notes work, of which an edge or an item read is one step. Throws `interrupted` if the time is up. It
  /// looks only after many steps, so a small problem is always validated and planned whole.
  void after(std::size_t steps) const {
    constexpr std::size_t steps_between_looks = 100'000;
    steps_ += steps;
    if (steps_ < steps_between_looks) return;
    steps_ = 0;
    if (is_due_ && is_due_()) throw interrupted{};
  }

private:
  std::function<bool()> is_due_;
  mutable std::size_t steps_ = 0;
};

}  // namespace entente
