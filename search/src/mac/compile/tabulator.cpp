#include "mac/compile/tabulator.hpp"

#include <entente/detail/search/evaluate.hpp>
#include "mac/compile/tables.hpp"
#include "mac/parameters.hpp"

namespace entente::search::mac {
namespace {

bool add_linear_part(term part, integer factor, const std::function<view(variable_id)>& view_of, form& sum) {
  switch (part.code()) {
    case op::constant: sum.add(part.number(), factor); return true;
    case op::variable: sum.add(view_of(part.id()), factor); return true;
    case op::negate: return add_linear_part(part[0], -factor, view_of, sum);
    case op::add: {
      const auto operands = part.operands();
      return std::all_of(operands.begin(), operands.end(),
                         [&](term next) { return add_linear_part(next, factor, view_of, sum); });
    }
    case op::multiply:
      if (part.arity() != 2) return false;
      if (part[0].code() == op::constant)
        return add_linear_part(part[1], factor * part[0].number(), view_of, sum);
      return part[1].code() == op::constant &&
             add_linear_part(part[0], factor * part[1].number(), view_of, sum);
    default: return false;
  }
}

/// The items of an element over constants, or else none.
std::vector<integer> constants_looked_up(term formula) {
  if (formula.code() != op::element) return {};
  std::vector<integer> items;
  for (const auto item : formula[0].operands()) {
    if (item.code() != op::constant) return {};
    items.push_back(item.number());
  }
  return items;
}

}  // namespace

std::optional<form> linear_form(term formula, const std::function<view(variable_id)>& view_of) {
  form sum;
  const bool is_linear = is_comparison(formula.code()) ? add_linear_part(formula[0], 1, view_of, sum) &&
                                                             add_linear_part(formula[1], -1, view_of, sum)
                                                       : add_linear_part(formula, 1, view_of, sum);
  if (!is_linear) return {};
  sum.merge();
  return sum;
}

bool tabulator::focus(term formula, std::size_t most) {
  const auto& domains = build_.engine().domains;
  scope_.clear();
  open_.clear();
  for (const auto& item : formula.nodes()) {
    if (item.code != op::variable) continue;
    const auto id = static_cast<variable_id>(item.number);
    const auto x = views_[id].x;
    if (domains.is_fixed(x)) {
      values_[id] = domains.min(x) + views_[id].offset;
      continue;
    }
    if (std::find(scope_.begin(), scope_.end(), id) == scope_.end()) scope_.push_back(id);
    if (std::find(open_.begin(), open_.end(), x) == open_.end()) open_.push_back(x);
    if (domains.is_bounds_var(x) || open_.size() > most) return false;
  }
  return true;
}

std::optional<integer> tabulator::evaluate_at(term formula, index first, index second) {
  const auto& domains = build_.engine().domains;
  for (const auto id : scope_) {
    const auto [x, offset] = views_[id];
    values_[id] = domains.value_at(x, x == open_[0] ? first : second) + offset;
  }
  return evaluate(formula, values_);
}

bool tabulator::can_afford(std::uint64_t nodes) {
  const auto thrift = spent_ < parameters::tabulation_budget ? 1 : parameters::thrift_beyond_budget;
  if (nodes > parameters::most_tabulated_nodes / thrift) return false;
  spent_ += nodes;
  return true;
}

domain tabulator::where_true(term condition) {
  const auto& domains = build_.engine().domains;
  std::vector<integer> kept;
  domains.for_each_place(open_[0], [&](index place) {
    if (evaluate_at(condition, place).value_or(0) != 0) kept.push_back(domains.value_at(open_[0], place));
  });
  return domain::of(kept);
}

bool tabulator::depends_on_difference(term formula) const {
  if (const auto sum = linear(formula)) {
    integer balance = 0;
    for (const auto [weight, x] : sum->terms) balance += x == open_[0] || x == open_[1] ? weight : 0;
    return balance == 0;
  }
  const auto operands = formula.operands();
  return std::all_of(operands.begin(), operands.end(),
                     [&](term part) { return depends_on_difference(part); });
}

bool tabulator::has_no_excess(const form& excess, index first, index second) const {
  const auto& domains = build_.engine().domains;
  auto total = excess.constant;
  for (const auto [weight, x] : excess.terms)
    total += weight * (x == open_[0]   ? domains.value_at(x, first)
                       : x == open_[1] ? domains.value_at(x, second)
                                       : domains.min(x));
  return total <= 0;
}

std::optional<support_matrix> tabulator::matrix_of(term condition, std::span<const form> excesses) {
  const auto& domains = build_.engine().domains;
  const auto x = open_[0], y = open_[1];
  const auto rows = domains[x].count, columns = domains[y].count;
  const auto cells = std::uint64_t{rows} * columns;
  const auto lowest = domains.value_at(x, 0) - domains.value_at(y, columns - 1);
  const std::uint64_t differences = domains.value_at(x, rows - 1) - domains.value_at(y, 0) - lowest + 1;
  const bool by_difference =
      differences <= 8 * cells && cells <= parameters::largest_matrix / 4 && depends_on_difference(condition);
  // Filling a cell takes a small part of evaluating a node.
  if (!can_afford(((by_difference ? std::min(differences, cells) : cells) * condition.size()) + (cells / 8)))
    return {};

  constexpr std::int8_t unknown = -1;
  std::vector<std::int8_t> answers(by_difference ? differences : 0, unknown);
  const auto holds_at = [&](index row, index column) {
    if (excesses.empty()) return evaluate_at(condition, row, column).value_or(0) != 0;
    return std::ranges::any_of(excesses, [&](const form& each) { return has_no_excess(each, row, column); });
  };
  const auto allows = [&](index row, index column) {
    if (!by_difference) return holds_at(row, column);
    auto& answer = answers[domains.value_at(x, row) - domains.value_at(y, column) - lowest];
    if (answer == unknown) answer = holds_at(row, column) ? 1 : 0;
    return answer == 1;
  };
  const bool rows_shift = by_difference && domains[x].sparse.empty() && domains[y].sparse.empty();
  support_matrix matrix{rows, columns, false};
  for (index row = 0; row < rows; ++row) {
    const bool shifted = rows_shift && row > 0;
    for (index which = 0; shifted && which < domains[y].words; ++which) {
      const auto above = matrix.row(row - 1);
      const auto carry = which == 0 ? 0 : above[which - 1] >> (word_bits - 1);
      matrix.row(row)[which] = ((above[which] << 1U) | carry) & bits_below(columns, which);
    }
    for (index column = 0; column < (shifted ? 1 : columns); ++column)
      matrix.set(row, column, allows(row, column));
  }
  return matrix;
}

std::optional<std::vector<integer>> tabulator::graph_of(term formula) {
  const auto& domains = build_.engine().domains;
  const auto items = constants_looked_up(formula);
  const auto evaluated = items.empty() ? formula : formula[1];
  const auto rows = domains[open_[0]].count, columns = open_.size() == 2 ? domains[open_[1]].count : 1;
  const auto most_rows = items.empty() ? parameters::most_function_rows : parameters::most_looked_up_rows;
  if ((open_.size() == 2 && std::uint64_t{rows} * columns > most_rows) ||
      !can_afford(std::uint64_t{rows} * columns * evaluated.size()))
    return {};
  std::vector<integer> cells;
  for (index row = 0; row < rows; ++row) {
    for (index column = 0; column < columns; ++column) {
      const auto result = evaluate_at(evaluated, row, column);
      if (!result || (!items.empty() && (*result < 0 || *result >= std::ssize(items)))) continue;
      cells.insert(cells.end(), {items.empty() ? *result : items[*result], domains.value_at(open_[0], row)});
      if (open_.size() == 2) cells.push_back(domains.value_at(open_[1], column));
    }
  }
  return cells;
}

void tabulator::require_graph(view result, const std::vector<integer>& cells) {
  std::vector scope{result};
  for (const auto x : open_) scope.push_back({x});
  require_rows(build_, std::move(scope), cells, true);
}

// The function is evaluated once for each value of its own variables, and its result needs no second
// variable.
bool tabulator::require_definition(term defined, term formula) {
  if (defined.code() != op::variable || !build_.is_bitset_var(views_[defined.id()])) return false;
  if (!focus(formula, formula.code() == op::element ? 2 : 1) || open_.empty()) return false;
  const auto cells = graph_of(formula);
  if (cells) require_graph(views_[defined.id()], *cells);
  return cells.has_value();
}

bool tabulator::require(term condition, std::span<const form> excesses) {
  if (condition.code() == op::equal && !linear(condition) &&
      (require_definition(condition[0], condition[1]) || require_definition(condition[1], condition[0])))
    return true;
  if (!focus(condition, 2)) return false;
  if (open_.empty()) {
    build_.require(*truth(condition));
    return true;
  }
  if (open_.size() == 1) {
    build_.require_within({open_[0]}, where_true(condition));
    return true;
  }
  auto matrix = matrix_of(condition, excesses);
  if (matrix) build_.engine().pairs.add(open_[0], open_[1], std::move(*matrix));
  return matrix.has_value();
}

std::optional<lit> tabulator::truth(term condition) {
  if (!focus(condition, 1)) return {};
  if (open_.empty()) return evaluate(condition, values_).value_or(0) != 0 ? always : never;
  return build_.is_within({open_[0]}, where_true(condition));
}

std::optional<form> tabulator::value(term formula) {
  if (!focus(formula, 2)) return {};
  if (open_.empty()) return evaluate(formula, values_);
  const auto cells = graph_of(formula);
  if (!cells) return {};
  std::vector<integer> results;
  for (std::size_t at = 0; at < cells->size(); at += 1 + open_.size()) results.push_back((*cells)[at]);
  std::size_t choices = 1;
  for (const auto x : open_) choices *= build_.engine().domains[x].count;
  if (results.size() < choices) return {};
  const auto result = build_.new_variable(domain::of(results), parameters::largest_bitset);
  if (result.x != 0) require_graph(result, *cells);
  return result;
}

void tabulator::require_test(const std::vector<variable_id>& scope, code_test accepts,
                             std::optional<lit> verdict) {
  const auto flag = build_.as_view(build_.indicator(verdict.value_or(always)));
  std::vector<view> items{flag};
  std::vector<var> variables{flag.x};
  for (const auto id : scope) variables.push_back(items.emplace_back(views_[id]).x);
  std::sort(variables.begin(), variables.end());
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  for (auto& item : items)
    item.x =
        static_cast<var>(std::lower_bound(variables.begin(), variables.end(), item.x) - variables.begin());
  add_test(build_.engine(), std::move(variables),
           [items, accepts = std::move(accepts),
            codes = std::vector<integer>(items.size())](std::span<const integer> values) mutable {
             for (std::size_t i = 0; i < items.size(); ++i) codes[i] = values[items[i].x] + items[i].offset;
             return accepts(std::span{codes}.subspan(1)) == (codes[0] == 1);
           });
}

}  // namespace entente::search::mac
