#pragma once

#include "parameters.hpp"

#include <entente/entente.hpp>

#include <ctime>

namespace meetings {

/// A schedule could be improved on for hours. This ends a solve that has one, and has found no better for a
/// while.
class patience {
public:
  /// On a busy machine, a search can be told to wait until it has also had the processor for so long.
  enum class clocks { wall, wall_and_processor };

  /// It must outlive the solves with these options.
  patience(entente::options& chosen, std::optional<parameters::seconds> limit, clocks watched)
      : relay_{chosen.cancel, [this] { enough_.request_stop(); }} {
    chosen.cancel = enough_.get_token();
    chosen.on_solution = [this](const auto& /*values*/, const auto& /*objective*/) {
      if (!wants_first_only) note_gain();
      return !wants_first_only;
    };
    chosen.on_progress = [this, limit, watched](const entente::progress& /*now*/) {
      const parameters::seconds worked{static_cast<double>(std::clock() - work_at_gain_) / CLOCKS_PER_SEC};
      if (limit && last_gain_ && std::chrono::steady_clock::now() > *last_gain_ + *limit &&
          (watched == clocks::wall || worked > *limit))
        enough_.request_stop();
    };
  }

  void note_gain() {
    last_gain_ = std::chrono::steady_clock::now();
    work_at_gain_ = std::clock();
  }

  bool wants_first_only = false;

private:
  std::optional<std::chrono::steady_clock::time_point> last_gain_;
  std::clock_t work_at_gain_ = 0;
  std::stop_source enough_;
  std::stop_callback<std::function<void()>> relay_;
};

}  // namespace meetings
