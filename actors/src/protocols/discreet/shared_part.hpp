// The constraints that an agent shares with others. Its neighbours know them, so it may reason with them
// about any value. Nothing private reaches this search, not even the number of private variables.
#pragma once

#include "view.hpp"

namespace entente::actors::discreet {

class shared_part {
public:
  /// The variable has none of these values while those steps stand.
  struct exclusion {
    domain values;
    levels because;
  };

  shared_part(const agent_spec& me, const search::settings& around);

  /// Where the constraints leave the variable no value in the range. It may cover others too.
  std::optional<exclusion> excludes(const view& known, variable_id id, interval values);
  /// Returns steps under which the constraints have no solution. Or else it assigns the own variables near
  /// `fresh` that have only one value left, and appends them.
  std::optional<levels> propagate(view& known, std::vector<variable_id>& fresh);
  /// The fewest variables of a constraint on this one.
  [[nodiscard]] std::size_t least_arity(variable_id id) const { return least_arity_[id]; }

private:
  [[nodiscard]] search::context context_of(const view& known) const;
  [[nodiscard]] levels reasons_for_conflict(const view& known) const;
  bool assign_if_implied(view& known, variable_id id, integer code);

  const search::block& block_;
  search::settings settings_;
  /// The block's variables that occur in these constraints, and for each of the block's its place among them.
  std::vector<variable_id> variables_;
  std::vector<std::optional<variable_id>> places_;
  /// For each of the block's variables, the own ones that stand in a constraint with it.
  std::vector<std::set<variable_id>> near_;
  std::vector<std::size_t> least_arity_;
  std::unique_ptr<search::strategy> search_;
};

}  // namespace entente::actors::discreet
