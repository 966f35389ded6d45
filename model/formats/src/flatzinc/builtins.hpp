// The meaning of FlatZinc's built-in constraints, and of those that our MiniZinc library hands over.
#pragma once

#include "flat_model.hpp"

#include <functional>

namespace entente::flatzinc {

/// A constraint's arguments. Each function refuses one of another type.
class call {
public:
  call(const flat_model& flat, const flat_constraint& rule, std::function<expression(scalar)> expression_for)
      : flat_{flat}, rule_{rule}, expression_for_{std::move(expression_for)} {}

  [[nodiscard]] scalar item(std::size_t place) const;
  [[nodiscard]] const scalar_list& items(std::size_t place) const;
  [[nodiscard]] const domain& set(std::size_t place) const;
  [[nodiscard]] interval bounds(std::size_t place) const { return flat_.bounds_of(item(place)); }
  [[nodiscard]] integer constant(std::size_t place) const;
  [[nodiscard]] std::vector<integer> constants(std::size_t place) const;
  [[nodiscard]] expression number(std::size_t place) const { return expression_for_(item(place)); }
  /// Each less the offset.
  [[nodiscard]] expressions numbers(std::size_t place, integer offset = 0) const;
  [[nodiscard]] expression truth(std::size_t place) const { return as_truth(item(place), place); }
  [[nodiscard]] expressions truths(std::size_t place) const;
  void require_same_length(std::size_t one, std::size_t other) const;
  [[noreturn]] void refuse_argument(std::size_t place, std::string_view wanted) const;

private:
  [[nodiscard]] expression as_truth(scalar given, std::size_t place) const;

  const flat_model& flat_;
  const flat_constraint& rule_;
  std::function<expression(scalar)> expression_for_;
};

struct meaning {
  enum class role {
    holds,
    /// The last argument is its truth.
    is_reified,
    /// The last argument implies it.
    is_implied,
  };

  expression (*condition)(const call&);
  role last = role::holds;
};

/// Refuses an unknown constraint, and a wrong number of arguments. Tables are not among these.
meaning meaning_of(const flat_constraint& rule);

}  // namespace entente::flatzinc
