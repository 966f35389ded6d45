// An agent's costs, and the constraints on its own variables alone. One is looked at only once all shared
// variables in it have values, so no answer depends on what it says of other values.
#pragma once

#include "view.hpp"

namespace entente::actors::discreet {

/// The true range of some costs would tell of values that nobody proposed. This tells only whether they can
/// be negative, or vast.
interval coarsened(interval costs);

class private_part {
public:
  struct appraisal {
    /// Steps under which it has no solution.
    std::optional<levels> conflict = {};
    /// Otherwise the least that it costs above its floor. It never falls as more values become known.
    excess least = {};
  };

  /// The spec outlives it.
  private_part(const agent_spec& me, const search::settings& around);

  /// The own variables that others are told, ascending.
  [[nodiscard]] const std::vector<variable_id>& shared_variables() const { return own_shared_; }
  [[nodiscard]] integer floor() const { return floor_; }
  appraisal appraise(const view& known);
  /// After an appraisal without conflict, with all shared values known.
  [[nodiscard]] std::vector<integer> own_values(const view& known) const;

private:
  [[nodiscard]] bool is_private(variable_id id) const {
    return id < block_.own_count && !std::ranges::binary_search(own_shared_, id);
  }
  [[nodiscard]] appraisal evaluate(const view& known) const;
  void solve(const view& known);
  void renew_search(const view& known);
  void minimise();

  const agent_spec& me_;
  const search::block& block_;
  search::settings settings_;
  std::vector<variable_id> own_shared_, all_shared_;
  integer floor_ = 0;
  /// Those on shared variables alone are evaluated. Those with a private one take a search.
  std::vector<const relation*> evaluated_rules_, searched_rules_;
  std::vector<const cost_term*> evaluated_costs_, searched_costs_;

  std::unique_ptr<search::strategy> search_;
  /// What was last searched under, and the cheapest solution. That ends with its cost in an optimisation.
  search::context given_;
  std::optional<std::vector<integer>> solution_;
};

}  // namespace entente::actors::discreet
