// What the next attempt of the neighbourhood search is to be, by how the earlier ones went. The kind of
// neighbourhood and the style of its dive each come from a bandit. A kind grows while it is searched to the
// end, and shrinks otherwise. Once improvements have stopped, a worse solution is accepted as in simulated
// annealing.
#pragma once

#include "mac/optimisation/bandit.hpp"
#include "mac/optimisation/dive.hpp"
#include "mac/optimisation/neighbourhoods.hpp"

namespace entente::search::mac {

/// What is kept of the variables that are not free.
enum class keeping : std::uint8_t {
  values,
  /// Only those above their least: in a packing, the items that were taken.
  raised_values,
  /// Of tasks, only their order.
  orders
};

struct neighbourhood_plan {
  selection how;
  keeping keeps;
  /// How many decisions are free.
  std::size_t size;
  dive_style style;
  std::uint64_t conflicts, work;
  /// How much more than the present solution another may cost.
  integer allowance;
};

enum class ending : std::uint8_t { exhausted, out_of_conflicts, cut_short };

struct attempt_report {
  ending how;
  std::uint64_t work;
  /// How far the cost fell, if there was another solution.
  std::optional<integer> gain;
  bool is_best;
};

class neighbourhood_policy {
public:
  neighbourhood_policy(bool has_tasks, std::mt19937_64& random);

  /// Adds the kinds that suit these decisions. `has_flags` says that most of them have two values.
  void add_kinds(const neighbourhoods& choices, bool has_flags);
  [[nodiscard]] bool has_kinds() const { return !kinds_.empty(); }

  neighbourhood_plan next();
  /// Returns whether a cycle of annealing has ended, so that the search goes back to the best solution.
  bool report(const attempt_report& last);

private:
  struct kind {
    selection how;
    keeping keeps;
    double size;
    bool is_deep = false;
    std::uint64_t tries = 0;

    friend bool operator==(const kind& one, const kind& other) {
      return one.how == other.how && one.keeps == other.keeps && one.is_deep == other.is_deep;
    }
  };

  void adapt_effort(const attempt_report& last);
  double reward_for(const attempt_report& last);
  void begin_annealing();

  bool has_tasks_;
  std::mt19937_64& random_;
  std::size_t decisions_ = 0, idle_attempts_ = 0;
  bandit<kind> kinds_;
  bandit<dive_style> styles_;
  std::optional<thermostat> heating_;
  double temperature_ = 0, typical_gain_ = 0;
  double typical_work_ = parameters::first_typical_work, conflicts_ = parameters::neighbourhood_conflicts;
};

}  // namespace entente::search::mac
