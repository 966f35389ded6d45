// Flattening: it breaks expressions down into what the builder and the tabulator can post. Equal
// subexpressions share a variable. An undefined value makes the nearest condition false, which is the
// relational semantics of Frisch and Stuckey (2009).
#pragma once

#include "mac/compile/bins.hpp"
#include "mac/compile/boxes.hpp"
#include "mac/compile/pools.hpp"
#include "mac/compile/tabulator.hpp"
#include "mac/compile/task_graph.hpp"
#include "mac/compile/totals.hpp"

#include <entente/detail/model/interruption.hpp>

namespace entente::search::mac {

std::vector<integer> constants_of(term list);

class flattener {
public:
  /// `stop` comes between the pairs of a global constraint that has no propagator.
  flattener(builder& build, std::vector<view> views, interruption stop = {})
      : stop_{std::move(stop)}, build_{build}, tabulate_{build, std::move(views)} {}

  void require(const relation& constraint);
  /// Also requires that it has a value.
  form required_value(term formula);
  /// After all constraints. It posts the global constraints that they add up to.
  void finish();
  [[nodiscard]] std::uint64_t tabulated_nodes() const { return tabulate_.spent(); }

private:
  /// The conditions under which the values gathered so far are defined. Null where they must be.
  using guards = lits*;

  void require(term condition);
  void require_table(std::vector<view> scope, const tuples& rows);
  void require_comparison(op code, const form& left, const form& right);
  [[nodiscard]] bool suits_bounds(term condition) const;
  bool require_choice(term condition);
  void add_failing_alternatives(term condition, lits& out);

  void require_all_different(term condition);
  void require_channel(term condition);
  void require_circuit(term condition);
  void require_regular(term condition);
  void require_pairs(term condition);
  void require_no_overlap(term condition);
  void require_cumulative(term condition);
  /// Bitset views, whose values are places in a list of that size.
  std::vector<view> required_places(term list, std::size_t size);
  std::vector<task> required_tasks(term condition);

  lit truth(term condition);
  lit relation_truth(term condition, guards defined);
  lit comparison(op code, const form& left, const form& right);
  lit tested_truth(term condition);

  form value(term formula, guards defined);
  form nonlinear_value(term formula, guards defined);
  std::vector<form> values(term list, guards defined);
  std::vector<view> required_views(term list, std::uint64_t bitset_up_to);
  /// The operand where `valid` holds, and otherwise `fallback`, with `valid` as a guard.
  form guarded_operand(const form& operand, lit valid, integer fallback, guards defined);
  view as_position(form place);
  form branch(term formula, guards defined);
  form power(term formula, guards defined);
  form distinct_count(const std::vector<form>& items);
  form price(term formula, guards defined);
  form price_by_rows(const std::vector<view>& scope, const std::map<std::vector<integer>, integer>& priced,
                     integer otherwise);

  interruption stop_;
  builder& build_;
  tabulator tabulate_;
  resources resources_{build_};
  task_graph tasks_{build_};
  pools pools_{build_};
  bins bins_{build_, tabulate_};
  totals totals_{build_};
  /// By the cells, which many tables may share, and their arity.
  std::map<std::pair<decltype(tuples::cells), std::size_t>, std::optional<box_list>> known_boxes_;
  std::vector<std::vector<view>> distinct_scopes_;
  /// The items of each `n_values`, and its value.
  std::vector<std::pair<std::vector<view>, form>> value_counts_;
  std::map<std::vector<std::tuple<op, std::uint32_t, integer>>, form> known_values_;
};

}  // namespace entente::search::mac
