// A FlatZinc file after parsing. All names are resolved, and a variable that is assigned is gone.
#pragma once

#include "warnings.hpp"

#include <entente/detail/model/saturation.hpp>
#include <entente/model/problem.hpp>
#include <entente/model/search_order.hpp>

#include <variant>

namespace entente::flatzinc {

/// A bound that the file does not give.
inline constexpr integer no_bound = largest_integer;

inline integer size_of(interval bounds) { return std::max(-bounds.low, bounds.high); }

/// At least 1, for a base that is not negative.
inline integer saturated_power(integer base, integer exponent) {
  integer power = 1;
  for (; exponent > 0 && base > 1 && power < saturation; --exponent) power = saturated_product(power, base);
  return power;
}

/// A number, or a variable's index. True is 1.
struct scalar {
  integer number = 0;
  bool is_variable = false;
};

using scalar_list = std::shared_ptr<const std::vector<scalar>>;

/// What no constraint takes: a float, or an array of floats or of sets.
struct other_value {};

using argument = std::variant<other_value, scalar, scalar_list, domain>;

struct flat_variable {
  std::string name;
  domain values;
  position where;
  std::optional<std::size_t> owner = {};
  /// It is shown, searched on, owned, optimised or in a table, and so cannot be replaced by its definition.
  bool must_stay = false;
};

struct flat_constraint {
  std::string_view name;
  std::vector<argument> arguments;
  position where;
  /// The modeller's own name for it.
  std::string title = {};

  /// Its variables and its rows. Many tables may share the rows, so those are never walked for each.
  [[nodiscard]] bool is_table() const { return name == "entente_table" && arguments.size() == 2; }
};

struct flat_output {
  std::string_view name;
  bool is_boolean = false;
  std::vector<interval> index_sets;
  std::vector<scalar> items;
};

/// It points into the file's text.
struct flat_model {
  std::vector<std::string> agents;
  std::vector<flat_variable> variables;
  std::vector<flat_constraint> constraints;
  std::vector<flat_output> outputs;
  /// Over the indices of `variables`.
  std::vector<search_phase> phases;
  std::optional<direction> sense;
  scalar objective;
  position goal_where;
  /// A constant lies outside the domain that it is assigned to.
  bool is_contradictory = false;

  [[nodiscard]] interval bounds_of(scalar item) const {
    if (!item.is_variable) return {item.number, item.number};
    return {variables[item.number].values.min(), variables[item.number].values.max()};
  }
  void keep(scalar item) {
    if (item.is_variable) variables[item.number].must_stay = true;
  }
  /// A domain that would become empty keeps a value, and makes the model contradictory.
  void restrict(scalar item, const domain& allowed) {
    auto kept = allowed.intersected(item.is_variable ? variables[item.number].values
                                                     : range(item.number, item.number));
    is_contradictory = is_contradictory || kept.empty();
    if (!item.is_variable) return;
    variables[item.number].values = kept.empty() ? range(0, 0) : std::move(kept);
  }
};

flat_model parse(std::string_view text, formats::warnings& notes);

struct assumptions {
  /// Some variable was given a bound that does not follow from the file.
  bool were_made = false;
  /// The first for which that may also have cut off the optimum.
  std::optional<std::size_t> doubtful = {};
  /// No objective is better than this, whatever was assumed.
  std::optional<integer> ideal = {};
};

/// Gives each variable both bounds.
assumptions bound_variables(flat_model& flat, formats::warnings& notes);

}  // namespace entente::flatzinc
