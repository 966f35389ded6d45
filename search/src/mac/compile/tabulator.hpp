// Tabulation (Akgün and others 2018): an expression over one or two bitset variables is evaluated for all of
// their values once. Whatever its shape, it is then propagated as strongly and as fast as a table.
#pragma once

#include "mac/compile/builder.hpp"

namespace entente::search::mac {

/// The expression, or the left side of a comparison less its right, if that is linear as it is written.
std::optional<form> linear_form(term formula, const std::function<view(variable_id)>& view_of);

class tabulator {
public:
  tabulator(builder& build, std::vector<view> views)
      : build_{build}, views_{std::move(views)}, values_(views_.size()) {}

  [[nodiscard]] view view_of(variable_id id) const { return views_[id]; }
  [[nodiscard]] std::optional<form> linear(term formula) const {
    return linear_form(formula, [&](variable_id id) { return views_[id]; });
  }

  /// The nodes that it has evaluated.
  [[nodiscard]] std::uint64_t spent() const { return spent_; }

  // Each returns nothing, or false, where the variables are too many, or are not bitsets.
  /// `excesses`, if any, say the same and are quicker to evaluate: one of them is at most 0.
  bool require(term condition, std::span<const form> excesses = {});
  std::optional<lit> truth(term condition);
  /// Only where it has a value everywhere.
  std::optional<form> value(term formula);

  /// Whether the test passes is `verdict`, or else it must.
  /// It is given the values of `scope`, however many and large.
  void require_test(const std::vector<variable_id>& scope, code_test accepts,
                    std::optional<lit> verdict = {});

private:
  /// Finds the open variables. Returns whether they are bitsets and at most `most`.
  bool focus(term formula, std::size_t most);
  std::optional<integer> evaluate_at(term formula, index first, index second = 0);
  [[nodiscard]] bool depends_on_difference(term formula) const;
  std::optional<support_matrix> matrix_of(term condition, std::span<const form> excesses);
  [[nodiscard]] bool has_no_excess(const form& excess, index first, index second) const;
  /// Counts them as spent if so.
  bool can_afford(std::uint64_t nodes);
  domain where_true(term condition);
  /// After `focus`: the formula's value and its variables', for each choice of these where it has one.
  std::optional<std::vector<integer>> graph_of(term formula);
  void require_graph(view result, const std::vector<integer>& cells);
  bool require_definition(term defined, term formula);

  builder& build_;
  std::vector<view> views_;
  std::vector<integer> values_;
  std::vector<variable_id> scope_;
  std::vector<var> open_;
  std::uint64_t spent_ = 0;
};

}  // namespace entente::search::mac
