#include "costs/engines.hpp"

#include <entente/detail/search/costs/round_schedule.hpp>

#include "costs/annealer.hpp"
#include "costs/best_first.hpp"
#include "costs/elimination_engine.hpp"
#include "costs/evolution.hpp"
#include "costs/parameters.hpp"

#include <array>
#include <cmath>

namespace entente::search::costs {
namespace {

/// Runs of growing length, so that there is a good assignment at any time. Every other one only warms the
/// incumbent up, to look near it.
class annealing_engine final : public engine {
public:
  annealing_engine(const cost_network& network, const settings& chosen)
      : random_{chosen.seed + chosen.variation}, annealer_{network, chosen, random_} {
    annealer_.begin({}, 1, sweeps_);
  }

  void resume(std::uint64_t effort, incumbent& known) override {
    for (const auto start = work(); work() - start < effort && !known.is_closed();) {
      if (!annealer_.resume(effort - (work() - start), known)) return;
      sweeps_ = std::min(sweeps_ + sweeps_ / parameters::run_growth, parameters::longest_run_sweeps);
      const auto share = static_cast<double>(random_() % 1024) / 1024;
      const auto warmth = std::lerp(parameters::least_reheat, parameters::most_reheat, share);
      annealer_.begin(known.values, ++runs_ % 2 == 0 ? warmth : 1, sweeps_);
    }
  }
  [[nodiscard]] std::uint64_t work() const override { return annealer_.work(); }

private:
  std::mt19937_64 random_;
  annealer annealer_;
  std::uint64_t runs_ = 0, sweeps_ = parameters::first_run_sweeps;
};

class best_first_engine final : public engine {
public:
  best_first_engine(const cost_network& network, const settings& chosen) : search_{network, chosen} {}

  void resume(std::uint64_t effort, incumbent& known) override {
    auto result = outcome::solved;
    for (const auto start = work(); result == outcome::solved && work() - start < effort;) {
      search_.lower_cutoff(known.cutoff);
      result = search_.resume(effort - (work() - start));
      if (result == outcome::solved) known.offer(search_.solution(), search_.solution_cost());
    }
    known.prove(bound());
  }
  [[nodiscard]] cost bound() const override { return search_.lower_bound(); }
  [[nodiscard]] std::uint64_t work() const override { return search_.work(); }

private:
  best_first_search search_;
};

/// Each cycle of the schedule starts from the incumbent.
class neighbourhood_engine final : public engine {
public:
  neighbourhood_engine(const cost_network& network, const settings& chosen)
      : settings_{chosen},
        tree_{network, network.sizes.size(), {}, {}, chosen.seed + chosen.variation, 1, chosen.halt},
        range_{range_of(network)},
        search_{tree_, neighbourhood_search::penalty_for(range_), chosen.seed + chosen.variation},
        schedule_{static_cast<double>(range_) / static_cast<double>(tree_.functions().size() + 1),
                  chosen.seed + chosen.variation} {}

  void resume(std::uint64_t effort, incumbent& known) override {
    for (const auto start = work_; work_ - start < effort && !known.is_closed() && !settings_.is_halted();) {
      if (schedule_.is_between_cycles()) std::ranges::copy(known.values, search_.values().begin());
      search_.draw(schedule_.next(moves_, !known.values.empty()));
      search_.eliminate({}, work_);
      moves_ = search_.choose(work_);
      known.offer(search_.values(), tree_.cost_of(search_.values()));
      work_ += 2 * tree_.functions().size();
    }
  }
  [[nodiscard]] std::uint64_t work() const override { return work_; }

private:
  static cost range_of(const cost_network& network) {
    cost total = 0;
    for (const auto& function : network.tables) total = plus(total, dearest_allowed(function));
    return total;
  }

  settings settings_;
  bucket_tree tree_;
  cost range_;
  neighbourhood_search search_;
  round_schedule schedule_;
  round_moves moves_;
  std::uint64_t work_ = 0;
};

template <class Engine>
std::unique_ptr<engine> make_engine(const cost_network& network, const settings& chosen) {
  return std::make_unique<Engine>(network, chosen);
}

/// For an engine that keeps a copy of the tables, and that the others can do without.
template <class Engine>
std::unique_ptr<engine> make_if_copy_fits(const cost_network& network, const settings& chosen) {
  std::size_t bytes = 0;
  for (const auto& function : network.tables) bytes += function.cells.size() * sizeof(cost);
  if (bytes > chosen.memory_budget / 2) return nullptr;
  auto rest = chosen;
  rest.memory_budget -= bytes;
  return make_engine<Engine>(network, rest);
}

}  // namespace

std::span<const engine_entry> engines() {
  using namespace parameters;
  static const std::array table{
      engine_entry{.proves = false, .make = make_engine<annealing_engine>},
      engine_entry{.proves = true, .make = make_engine<best_first_engine>, .memory = memory_of_best_first},
      engine_entry{.proves = false,
                   .make = make_engine<evolution>,
                   .memory = memory_of_evolution,
                   .delay = work_before_evolution},
      engine_entry{.proves = true,
                   .make = make_if_copy_fits<elimination_engine>,
                   .memory = memory_of_elimination,
                   .weight = weight_of_elimination,
                   .delay_per_table = work_per_table_before_ordering},
      engine_entry{.proves = false,
                   .make = make_if_copy_fits<neighbourhood_engine>,
                   .memory = memory_of_neighbourhoods,
                   .weight = weight_of_neighbourhoods,
                   .delay = work_before_neighbourhoods,
                   .delay_per_table = work_per_table_before_ordering},
  };
  return table;
}

}  // namespace entente::search::costs
