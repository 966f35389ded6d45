// Ways to choose the variables that a neighbourhood leaves free. They go by the block's structure alone: the
// order of its variables, its constraint graph (as Perron, Shaw and Furnon 2004 go by propagation), the
// values in the solution, and where that is costly (Lombardi and Schaus 2014).
#pragma once

#include "mac/optimisation/worker.hpp"

#include <random>

namespace entente::search::mac {

/// From 0 up to 1.
inline double draw_fraction(std::mt19937_64& random) { return std::generate_canonical<double, 32>(random); }

enum class selection : std::uint8_t {
  at_random,
  /// One or two runs of variables that were declared together.
  segments,
  /// A random walk on the constraint graph.
  walk,
  /// The whole scopes of constraints that touch each other.
  scopes,
  /// Those with a few values, such as the items in some bins.
  same_values,
  /// Those with values near each other, such as the tasks in a window of time.
  near_values,
  /// A walk from a term of the objective that is far above its least.
  costly,
  /// Those that the relaxation is least sure of.
  by_reduced_cost,
  /// A run of values moves up or down by one place, or is reversed, and only its ends are free. In a sequence
  /// these are the moves of insertion and 2-opt, which change too many variables for the other ways to find.
  rearranged
};

class neighbourhoods {
public:
  neighbourhoods(const block& local, const translation& made, std::mt19937_64& random);

  /// The variables that a solution is made of. The others follow from them.
  void set_decisions(std::vector<var> decisions);
  void set_reduced_costs(const form& sum);
  [[nodiscard]] const std::vector<var>& decisions() const { return decisions_; }
  [[nodiscard]] bool offers(selection how) const;

  /// Frees about `size` decisions. The domains are those of level 0.
  void choose(selection how, std::size_t size, std::span<const integer> values, const store& domains,
              std::uint64_t& checks);
  /// Also frees the other variables in the short constraints of those that are free.
  void free_dependants(std::uint64_t& checks);
  [[nodiscard]] bool is_free(var x) const { return stamps_[x] == stamp_; }
  /// The value for a decision that is not free.
  [[nodiscard]] integer kept(var x) const { return kept_[x]; }

private:
  std::size_t below(std::size_t end) { return random_() % end; }
  template <class Item>
  const Item& any_of(const std::vector<Item>& items) {
    return items[below(items.size())];
  }
  void add_scope(std::vector<var> scope);
  void visit(var x);
  [[nodiscard]] bool is_full() const { return freed_.size() >= size_; }
  const std::vector<var>* scope_near(var x);
  var costly_variable(std::span<const integer> values, const store& domains);
  template <class Seed>
  void walk(Seed seed, bool takes_scopes);
  template <class Key>
  void take_least(Key key);
  void take_segments();
  void rearrange();
  void take_same_values(std::span<const integer> values);

  std::mt19937_64& random_;
  std::vector<std::vector<var>> scopes_;
  std::vector<std::vector<index>> scopes_of_;
  std::vector<weighted> objective_;
  std::vector<double> reduced_costs_;
  std::vector<var> decisions_;
  std::vector<bool> is_decision_;

  std::size_t size_ = 0;
  std::vector<integer> kept_;
  std::vector<std::uint64_t> stamps_;
  std::uint64_t stamp_ = 0, steps_ = 0;
  std::vector<var> visited_, freed_;
  std::vector<std::pair<double, var>> keyed_;
};

}  // namespace entente::search::mac
