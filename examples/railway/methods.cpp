#include "methods.hpp"

#include <algorithm>
#include <numeric>
#include <random>

namespace railway {
namespace {

using entente::assignment;
using entente::result;
using entente::status;

/// What a problem says about an encounter.
enum class treatment { ignored, open, first_way, second_way };

treatment as_in(const encounter& both, const assignment& times) {
  return both.ways[0].margin_in(times) >= both.ways[1].margin_in(times) ? treatment::first_way
                                                                        : treatment::second_way;
}

class scheduler {
public:
  scheduler(const formulation& built, const entente::options& chosen) : built_{built}, chosen_{chosen} {}

  result exactly() {
    attempt([](const encounter& /*both*/) { return treatment::open; });
    return best_;
  }

  result near_meetings(assignment guide) {
    constexpr integer near_in_minutes = 8;
    for (auto near = built_.ticks_in(near_in_minutes); !is_out_of_time();) {
      const auto before = best_.objective;
      const auto found = attempt([&](const encounter& both) {
        const auto clearance = std::max(both.ways[0].margin_in(guide), both.ways[1].margin_in(guide));
        return clearance < near ? treatment::open : as_in(both, guide);
      });
      if (is_proved_ || (before && best_.objective == before)) break;
      if (found.solution) guide = *found.solution;
      if (!found.solution) near *= 2;
    }
    return best_;
  }

  result tightest_blocks() {
    const auto order = blocks_by_tightness();
    std::vector<treatment> of_block(order.size(), treatment::ignored);
    auto guide = built_.unhindered([] { return 0.5; });
    for (const auto block : order) {
      of_block[block] = treatment::open;
      const auto found = attempt([&](const encounter& both) {
        const auto how = of_block[both.station / block_size];
        return how == treatment::first_way ? as_in(both, guide) : how;
      });
      // The earlier blocks have left no way through this one.
      if (!found.solution) break;
      guide = *found.solution;
      of_block[block] = treatment::first_way;
    }
    return is_proved_ ? best_ : near_meetings(std::move(guide));
  }

private:
  static constexpr std::size_t block_size = 10;

  [[nodiscard]] std::chrono::duration<double> elapsed() const {
    return std::chrono::steady_clock::now() - start_;
  }
  [[nodiscard]] bool is_out_of_time() const {
    return chosen_.cancel.stop_requested() || (chosen_.time_limit && elapsed() >= *chosen_.time_limit);
  }

  /// COH's measure: how many of a block's constraints a sample of unhindered timetables breaks.
  [[nodiscard]] std::vector<std::size_t> blocks_by_tightness() const {
    constexpr int sample = 100;
    std::mt19937_64 random{chosen_.seed};
    std::vector<std::size_t> order((built_.stations() + block_size - 1) / block_size), broken(order.size());
    for (int drawn = 0; drawn < sample; ++drawn) {
      const auto times = built_.unhindered([&] { return static_cast<double>(random() % 1001) / 1000; });
      for (const auto& [station, ways] : built_.encounters())
        broken[station / block_size] += ways[0].margin_in(times) < 0 && ways[1].margin_in(times) < 0 ? 1 : 0;
    }
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{}, [&](std::size_t block) { return broken[block]; });
    return order;
  }

  template <class Treat>
  result attempt(Treat treat) {
    auto model = built_.base();
    bool is_relaxed = false, is_restricted = false;
    for (const auto& both : built_.encounters()) {
      const auto how = treat(both);
      is_relaxed = is_relaxed || how == treatment::ignored;
      is_restricted = is_restricted || how >= treatment::first_way;
      if (how == treatment::open) model.require(both.ways[0].formula() || both.ways[1].formula());
      if (how >= treatment::first_way)
        model.require(both.ways[how == treatment::first_way ? 0 : 1].formula());
    }
    auto options = chosen_;
    if (options.time_limit) options.time_limit = std::max(*options.time_limit - elapsed(), {});
    options.on_solution = [&](const assignment& times, const std::optional<entente::decimal>& total) {
      if (is_relaxed || (best_.objective && !(*total < *best_.objective))) return true;
      best_.status = status::satisfiable;
      best_.solution = times;
      best_.objective = total;
      return !chosen_.on_solution || chosen_.on_solution(times, total);
    };
    auto found = application::require(solve(model, options));
    is_proved_ = !is_restricted &&
                 (found.status == status::unsatisfiable || (found.status == status::optimal && !is_relaxed));
    if (is_proved_) best_.status = found.status;
    best_.stats = found.stats;
    return found;
  }

  const formulation& built_;
  const entente::options& chosen_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  result best_;
  bool is_proved_ = false;
};

}  // namespace

result schedule(const formulation& built, method how, const entente::options& chosen) {
  scheduler planning{built, chosen};
  if (how == method::exact) return planning.exactly();
  return how == method::near_meetings ? planning.near_meetings(built.unhindered([] { return 0.5; }))
                                      : planning.tightest_blocks();
}

}  // namespace railway
