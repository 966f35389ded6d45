// Arithmetic and logic over an engine's variables. Each new variable is a function of earlier ones, so that
// it adds no solutions to a count. A condition is a literal about a single word or a bound, so it has an
// opposite.
#pragma once

#include "mac/parameters.hpp"
#include "mac/propagators/propagators.hpp"

#include <map>
#include <optional>

namespace entente::search::mac {

/// A weighted sum of variables, and a constant.
struct form {
  std::vector<weighted> terms;
  integer constant = 0;

  form(integer number = 0) : constant{number} {}
  form(view item) : terms{{1, item.x}}, constant{item.offset} {}

  form& add(const form& other, integer factor = 1);
  /// Leaves each variable once, and none with a weight of 0.
  void merge();
  /// Whether it is x - y + c.
  [[nodiscard]] bool is_difference() const {
    return terms.size() == 2 && std::abs(terms[0].weight) == 1 && terms[1].weight == -terms[0].weight;
  }
};

form operator+(form left, const form& right);
form operator-(form left, const form& right);

interval bounds_of(const form& sum, const store& domains);

/// Thrown once the block is seen to have no solution.
struct contradiction {};

class builder {
public:
  explicit builder(propagation_engine& engine) : engine_{engine}, domains_{engine.domains} {}

  [[nodiscard]] propagation_engine& engine() { return engine_; }
  view new_variable(const domain& values, std::uint64_t bitset_up_to = parameters::always_bitset);
  [[nodiscard]] interval bounds(const form& sum) const { return bounds_of(sum, domains_); }
  [[nodiscard]] domain values(view item) const { return domains_.values(item.x).shifted(item.offset); }
  [[nodiscard]] bool is_bitset_var(view item) const { return !domains_.is_bounds_var(item.x); }
  view as_view(form sum, std::uint64_t bitset_up_to = parameters::always_bitset);

  void forbid(lits together);
  void require(lit condition) { forbid({negation(condition)}); }
  void require_within(view item, const domain& allowed);
  /// `sum <= 0`
  void require_at_most(form sum, lit condition = always);
  void require_equal(const form& left, const form& right, lit condition = always);
  void require_unequal(const form& left, const form& right);
  void require_unequal(view left, view right);

  [[nodiscard]] lit negation(lit condition) const { return domains_.opposite(condition); }
  lit new_condition();
  lit all_hold(lits conditions);
  lit any_holds(lits conditions);
  lit differ(lit one, lit other);
  lit is_within(view item, const domain& allowed);
  /// `sum <= 0`
  lit is_at_most(form sum);
  lit is_equal(const form& left, const form& right);

  form indicator(lit condition);
  form choose(lit condition, const form& then, const form& otherwise);
  form absolute(const form& sum);
  form product(const form& left, const form& right);
  /// The divisor is never 0.
  std::pair<form, form> quotient_and_remainder(const form& dividend, const form& divisor);
  form extremum(const std::vector<form>& items, integer sign);
  /// The position is always a place in `items`.
  form element(const std::vector<form>& items, const form& position);

private:
  /// Merges, and moves fixed variables into the constant.
  void normalise(form& sum) const;
  /// For a sum that must be 0. Bounds cannot see that one term moves in steps of the others' common divisor.
  void factor_out_divisor(form& sum);
  /// The same sum gets the same variable.
  view variable_for(const form& sum, std::uint64_t bitset_up_to);
  /// A bitset view that equals the sum, where that has few values. Bounds could not lose one from their
  /// middle.
  std::optional<view> as_small_set(form sum);
  /// `left - right == 0` as an equality of two bitset views, where it is one.
  [[nodiscard]] std::optional<std::pair<view, view>> as_bitset_pair(const form& difference) const;

  propagation_engine& engine_;
  store& domains_;
  std::map<std::pair<std::vector<weighted>, integer>, lit> known_at_most_;
  std::map<std::pair<std::vector<weighted>, integer>, lit> known_equal_;
  std::map<std::pair<std::vector<weighted>, integer>, view> known_views_;
  std::map<std::pair<slot_id, word>, view> known_indicators_;
};

}  // namespace entente::search::mac
