// Meeting in the middle (Horowitz and Sahni 1974). Under several linear equations bounds prune little, and
// subtotals seldom recur. But each assignment of one half of the variables can be looked up among those of
// the other half, by what it leaves of the equations. That takes the square root of the time.
#include "mac/counting/halves_counter.hpp"

#include "mac/counting/parameters.hpp"
#include "mac/counting/residual.hpp"

#include <cmath>
#include <unordered_map>

namespace entente::search::mac {
namespace {

/// The assignments of some variables in turn, each with its subtotal in every equation.
class half_odometer {
public:
  explicit half_odometer(std::size_t equations) : subtotals(equations) {}

  /// `weights` has one for each equation.
  void add_wheel(variable_id id, const domain& values, std::vector<integer> weights) {
    assignments *= values.size();
    wheels_.push_back({id, values.values(), std::move(weights)});
    shift(wheels_.back(), 0, values.min());
  }

  /// Returns false after the last assignment.
  bool turn() {
    ++turns;
    for (auto& each : wheels_) {
      const auto before = std::exchange(each.place, (each.place + 1) % each.values.size());
      shift(each, each.values[before], each.values[each.place]);
      if (each.place != 0) return true;
    }
    return false;
  }

  void write_assignment(std::uint64_t after_turns, std::vector<integer>& solution) const {
    for (const auto& each : wheels_) {
      solution[each.id] = each.values[after_turns % each.values.size()];
      after_turns /= each.values.size();
    }
  }

  std::vector<integer> subtotals;
  std::uint64_t assignments = 1, turns = 0;

private:
  struct wheel {
    variable_id id;
    std::vector<integer> values, weights;
    std::size_t place = 0;
  };

  void shift(const wheel& moved, integer from, integer to) {
    for (std::size_t i = 0; i < subtotals.size(); ++i) subtotals[i] += moved.weights[i] * (to - from);
  }

  std::vector<wheel> wheels_;
};

class halves_counter final : public counter {
public:
  /// A solution is a pair of assignments with the same subtotals.
  halves_counter(const block& local, half_odometer stored, half_odometer sought)
      : block_{local}, stored_{std::move(stored)}, sought_{std::move(sought)} {}

  std::optional<natural> resume(std::uint64_t effort) override {
    for (const auto limit = checks_ + effort; checks_ < limit && !is_done_;) {
      key_.clear();
      for (const auto subtotal : (is_storing_ ? stored_ : sought_).subtotals) put_signed(subtotal, key_);
      checks_ += parameters::checks_for_a_lookup + key_.size();
      if (is_storing_) {
        ++stored_by_key_.try_emplace(key_, alike{stored_.turns}).first->second.count;
        is_storing_ = stored_.turn();
      } else {
        if (const auto found = stored_by_key_.find(key_); found != stored_by_key_.end()) match(found->second);
        is_done_ = !sought_.turn();
      }
    }
    return is_done_ ? std::optional<natural>{total_} : std::nullopt;
  }

  /// It is only made where it ends soon.
  [[nodiscard]] double covered() const override { return INFINITY; }
  [[nodiscard]] std::optional<std::vector<integer>> example() const override { return example_; }
  [[nodiscard]] std::uint64_t checks() const override { return checks_; }

private:
  /// The stored assignments that have the same subtotals.
  struct alike {
    std::uint64_t turns_to_first = 0, count = 0;
  };

  void match(alike partners) {
    total_ += partners.count;
    if (example_) return;
    auto& solution = example_.emplace();
    std::ranges::transform(block_.domains, std::back_inserter(solution), &domain::min);
    stored_.write_assignment(partners.turns_to_first, solution);
    sought_.write_assignment(sought_.turns, solution);
  }

  const block& block_;
  half_odometer stored_, sought_;
  std::unordered_map<std::string, alike> stored_by_key_;
  std::string key_;
  bool is_storing_ = true, is_done_ = false;
  std::uint64_t total_ = 0, checks_ = 0;
  std::optional<std::vector<integer>> example_;
};

/// For each variable that has a choice, its weight in every equation. The rest is in the constants.
struct linear_system {
  std::vector<std::vector<integer>> weights;
  std::vector<integer> constants;
};

/// Empty unless each constraint is a linear equation on most of the variables. Sparse ones fall into
/// components.
std::optional<linear_system> as_dense_equations(const block& local) {
  const auto has_choice = [&](variable_id id) { return local.domains[id].size() > 1; };
  const auto choices = std::ranges::count_if(local.domains, [](const domain& all) { return all.size() > 1; });
  linear_system system{std::vector<std::vector<integer>>(local.domains.size()), {}};
  for (const auto& constraint : local.constraints) {
    if (2 * std::ranges::count_if(constraint.scope, has_choice) <= choices) return {};
    const auto summands = summands_of(constraint);
    if (summands.empty() || term{std::get<expression>(constraint.body)}.code() != op::equal ||
        !std::ranges::all_of(summands, &summand::is_linear))
      return {};
    const auto row = system.constants.size();
    system.constants.push_back(0);
    for (const auto& [weight, formula] : summands) {
      if (formula.code() == op::constant) {
        system.constants[row] += weight * formula.number();
      } else if (has_choice(formula.id())) {
        system.weights[formula.id()].resize(local.constraints.size());
        system.weights[formula.id()][row] += weight;
      } else {
        system.constants[row] += weight * local.domains[formula.id()].min();
      }
    }
  }
  return system;
}

}  // namespace

std::unique_ptr<counter> make_halves_counter(const block& local, const settings& chosen) {
  constexpr std::size_t bytes_of_an_entry = 112, bytes_of_a_subtotal = 10;
  const auto equations = local.constraints.size();
  double all = 1;
  for (const auto& values : local.domains) all *= static_cast<double>(values.size());
  const auto most_stored =
      std::min<std::uint64_t>(parameters::most_stored_assignments,
                              chosen.memory_budget / (bytes_of_an_entry + (bytes_of_a_subtotal * equations)));
  if (equations < 2 || all > static_cast<double>(most_stored * parameters::most_sought_assignments))
    return {};
  auto system = as_dense_equations(local);
  if (!system) return {};

  half_odometer stored{equations}, sought{equations};
  stored.subtotals = system->constants;
  const auto room = std::min(most_stored, static_cast<std::uint64_t>(std::sqrt(all)));
  for (variable_id id = 0; id < local.domains.size(); ++id) {
    const auto size = local.domains[id].size();
    if (size == 1) continue;
    auto& weights = system->weights[id];
    weights.resize(equations);
    if (size <= room / stored.assignments) {
      stored.add_wheel(id, local.domains[id], std::move(weights));
      continue;
    }
    if (size > std::min(most_stored, parameters::most_sought_assignments / sought.assignments)) return {};
    for (auto& weight : weights) weight = -weight;
    sought.add_wheel(id, local.domains[id], std::move(weights));
  }
  return std::make_unique<halves_counter>(local, std::move(stored), std::move(sought));
}

}  // namespace entente::search::mac
