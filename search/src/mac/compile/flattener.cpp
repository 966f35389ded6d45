#include "mac/compile/flattener.hpp"

#include <entente/detail/search/evaluate.hpp>
#include "mac/compile/tables.hpp"
#include "mac/parameters.hpp"
#include "mac/propagators/parameters.hpp"

#include <entente/detail/model/failure.hpp>
#include <entente/detail/model/saturation.hpp>

namespace entente::search::mac {
namespace {

/// The sum that is at most 0 exactly where the inequality holds.
form excess(op code, const form& left, const form& right) {
  const integer strictness = code == op::less || code == op::greater ? 1 : 0;
  return (code == op::less || code == op::less_equal ? left - right : right - left) + strictness;
}

}  // namespace

std::vector<integer> constants_of(term list) {
  std::vector<integer> numbers;
  for (const auto item : list.operands()) numbers.push_back(item.number());
  return numbers;
}

void flattener::require(const relation& constraint) {
  if (const auto* condition = std::get_if<expression>(&constraint.body)) return require(term{*condition});
  if (const auto* test = std::get_if<code_test>(&constraint.body))
    return tabulate_.require_test(constraint.scope, *test);
  std::vector<view> scope;
  scope.reserve(constraint.scope.size());
  for (const auto id : constraint.scope) scope.push_back(tabulate_.view_of(id));
  require_table(std::move(scope), std::get<tuples>(constraint.body));
}

void flattener::require_table(std::vector<view> scope, const tuples& rows) {
  // At once, so that what follows sees the smaller domain.
  if (scope.size() == 1 && rows.allowed && std::ranges::count(*rows.cells, table::any) == 0)
    return build_.require_within(scope[0], domain::of(*rows.cells));
  if (rows.allowed && scope.size() > 2) {
    totals_.note_table(scope, *rows.cells);
    const auto [known, is_new] = known_boxes_.try_emplace({rows.cells, scope.size()});
    if (is_new) known->second = as_boxes(*rows.cells, scope.size());
    if (known->second && require_boxes(build_, scope, *known->second)) return;
  }
  require_rows(build_, std::move(scope), *rows.cells, rows.allowed);
}

form flattener::required_value(term formula) { return value(formula, nullptr); }

void flattener::require(term condition) {
  const auto code = condition.code();
  // Large problems consist mostly of these, and the general way costs several allocations.
  if (code == op::not_equal && condition[0].code() == op::variable && condition[1].code() == op::variable)
    return build_.require_unequal(tabulate_.view_of(condition[0].id()), tabulate_.view_of(condition[1].id()));
  if (code == op::logical_and) {
    for (const auto part : condition.operands()) require(part);
    return;
  }
  if (const auto sum = is_comparison(code) ? tabulate_.linear(condition) : std::nullopt) {
    // "x != y + c" has its own means.
    if (suits_bounds(condition) || (code == op::not_equal && sum->is_difference()))
      return require_comparison(code, *sum, 0);
  }
  if (code == op::no_overlap) return require_no_overlap(condition);
  if (require_choice(condition) || bins_.take(condition)) return;
  if (is_comparison(code))
    return require_comparison(code, required_value(condition[0]), required_value(condition[1]));
  switch (code) {
    case op::all_different:
    case op::all_different_except: return require_all_different(condition);
    case op::channel: return require_channel(condition);
    case op::circuit: return require_circuit(condition);
    case op::regular: return require_regular(condition);
    case op::cumulative: return require_cumulative(condition);
    default: {
      lits all_fail;
      add_failing_alternatives(condition, all_fail);
      build_.forbid(std::move(all_fail));
    }
  }
}

/// Posts a table where that is best, or else an order of two tasks. Returns whether it did either.
bool flattener::require_choice(term condition) {
  const auto choice = as_disjunction(condition, tabulate_, build_.engine().domains);
  if (choice) tasks_.note(*choice);
  const bool is_choice_of_bounds =
      condition.code() == op::logical_or &&
      std::ranges::all_of(condition.operands(), [&](term part) { return suits_bounds(part); });
  std::span<const form> excesses;
  if (choice && choice->is_exact && choice->zeros.empty()) excesses = choice->excesses;
  if (!is_choice_of_bounds && tabulate_.require(condition, excesses)) return true;
  if (excesses.size() != 2 || !resources_.exclude_each_other(excesses[0], excesses[1])) return false;
  resources_.require_either(excesses[0], excesses[1]);
  return true;
}

// For an inequality over large domains, bounds do nearly all that a matrix could, in far less room.
bool flattener::suits_bounds(term condition) const {
  const auto code = condition.code();
  const auto sum = is_comparison(code) && code >= op::less ? tabulate_.linear(condition) : std::nullopt;
  return sum && std::ranges::any_of(
                    sum->terms, [&](weighted part) { return build_.engine().domains[part.x].words != 1; });
}

void flattener::add_failing_alternatives(term condition, lits& out) {
  if (condition.code() != op::logical_or) return out.push_back(build_.negation(truth(condition)));
  for (const auto part : condition.operands()) add_failing_alternatives(part, out);
}

void flattener::require_comparison(op code, const form& left, const form& right) {
  if (code == op::equal && left.terms.size() + right.terms.size() > 2) totals_.note_equality(left - right);
  if (code == op::equal) return build_.require_equal(left, right);
  if (code == op::not_equal) return build_.require_unequal(left, right);
  build_.require_at_most(excess(code, left, right));
}

lit flattener::comparison(op code, const form& left, const form& right) {
  if (code >= op::less) return build_.is_at_most(excess(code, left, right));
  const auto same = build_.is_equal(left, right);
  return code == op::equal ? same : build_.negation(same);
}

lit flattener::tested_truth(term condition) {
  const auto original = relation_of(condition.copy());
  const auto& scope = original.scope;
  const auto own = rename(original, [&](variable_id id) {
    return static_cast<variable_id>(std::lower_bound(scope.begin(), scope.end(), id) - scope.begin());
  });
  const auto verdict = build_.new_condition();
  tabulate_.require_test(
      scope, [own](std::span<const integer> codes) { return satisfies(own, codes); }, verdict);
  return verdict;
}

lit flattener::truth(term condition) {
  // A linear comparison goes to the builder, which knows it again when it comes twice.
  if (const auto sum = is_comparison(condition.code()) ? tabulate_.linear(condition) : std::nullopt)
    return comparison(condition.code(), *sum, 0);
  if (const auto known = tabulate_.truth(condition)) return *known;
  if (is_pairwise(condition.code())) return truth(as_pairs(condition.copy()));
  lits parts;
  switch (condition.code()) {
    case op::logical_not: return build_.negation(truth(condition[0]));
    case op::logical_or:
      add_failing_alternatives(condition, parts);
      return build_.negation(build_.all_hold(std::move(parts)));
    case op::logical_and:
      for (const auto part : condition.operands()) parts.push_back(truth(part));
      break;
    case op::logical_xor:
      parts = {never};
      for (const auto part : condition.operands()) parts[0] = build_.differ(parts[0], truth(part));
      break;
    case op::circuit:
    case op::cumulative:
    case op::regular: return tested_truth(condition);
    default: {
      const auto result = relation_truth(condition, &parts);
      parts.push_back(result);
    }
  }
  return build_.all_hold(std::move(parts));
}

lit flattener::relation_truth(term condition, guards defined) {
  const auto code = condition.code();
  if (!is_condition(code)) return comparison(op::not_equal, value(condition, defined), 0);
  if (is_comparison(code))
    return comparison(code, value(condition[0], defined), value(condition[1], defined));
  lits matches;
  if (code == op::all_different) {
    const auto items = values(condition, defined);
    for (std::size_t i = 0; i < items.size(); ++i)
      for (std::size_t j = 0; j < i; ++j) matches.push_back(build_.is_equal(items[i], items[j]));
    return build_.negation(build_.any_holds(std::move(matches)));
  }
  const auto right = values(condition[1], defined);
  if (code == op::member) {
    const auto item = build_.as_view(value(condition[0], defined));
    std::vector<integer> constants;
    for (const auto& choice : right) {
      if (choice.terms.empty()) {
        constants.push_back(choice.constant);
      } else {
        matches.push_back(build_.is_equal(item, choice));
      }
    }
    matches.push_back(build_.is_within(item, domain::of(constants)));
    return build_.any_holds(std::move(matches));
  }
  const auto left = values(condition[0], defined);
  auto rest = code == op::lex_less_equal ? always : never;
  for (auto i = left.size(); i-- > 0;)
    rest = build_.all_hold({comparison(op::less_equal, left[i], right[i]),
                            build_.any_holds({comparison(op::less, left[i], right[i]), rest})});
  return rest;
}

std::vector<form> flattener::values(term list, guards defined) {
  std::vector<form> items;
  for (const auto item : list.operands()) items.push_back(value(item, defined));
  return items;
}

std::vector<view> flattener::required_views(term list, std::uint64_t bitset_up_to) {
  std::vector<view> items;
  for (const auto item : list.operands()) items.push_back(build_.as_view(required_value(item), bitset_up_to));
  return items;
}

form flattener::guarded_operand(const form& operand, lit valid, integer fallback, guards defined) {
  if (defined == nullptr) {
    build_.require(valid);
    return operand;
  }
  defined->push_back(valid);
  return build_.choose(valid, operand, fallback);
}

form flattener::value(term formula, guards defined) {
  if (is_condition(formula.code())) return build_.indicator(truth(formula));
  if (auto sum = tabulate_.linear(formula)) return std::move(*sum);
  // A subexpression that many constraints share gets one variable, through which they prune each other.
  if (defined != nullptr || formula.size() > parameters::largest_shared_expression)
    return nonlinear_value(formula, defined);
  std::vector<std::tuple<op, std::uint32_t, integer>> key;
  for (const auto [code, count, number] : formula.nodes()) key.emplace_back(code, count, number);
  if (const auto known = known_values_.find(key); known != known_values_.end()) return known->second;
  return known_values_.emplace(std::move(key), nonlinear_value(formula, nullptr)).first->second;
}

form flattener::nonlinear_value(term formula, guards defined) {
  if (formula.code() == op::negate) return 0 - value(formula[0], defined);
  const bool is_scaled = formula.code() == op::multiply && formula.arity() == 2 &&
                         (formula[0].code() == op::constant || formula[1].code() == op::constant);
  if (auto known = is_scaled ? std::nullopt : tabulate_.value(formula)) return std::move(*known);
  form result{formula.code() == op::multiply ? 1 : 0};
  switch (formula.code()) {
    case op::add:
      for (const auto part : formula.operands()) result.add(value(part, defined));
      return result;
    case op::multiply:
      for (const auto part : formula.operands()) result = build_.product(result, value(part, defined));
      return result;
    case op::divide:
    case op::remainder: {
      auto divisor = value(formula[1], defined);
      divisor = guarded_operand(divisor, comparison(op::not_equal, divisor, 0), 1, defined);
      const auto [quotient, rest] = build_.quotient_and_remainder(value(formula[0], defined), divisor);
      return formula.code() == op::divide ? quotient : rest;
    }
    case op::element: {
      const auto position = as_position(value(formula[1], defined));
      const auto valid = build_.is_within(position, range(0, static_cast<integer>(formula[0].arity()) - 1));
      return build_.element(values(formula[0], defined), guarded_operand(position, valid, 0, defined));
    }
    case op::power: return power(formula, defined);
    case op::absolute: return build_.absolute(value(formula[0], defined));
    case op::minimum: return build_.extremum(values(formula, defined), -1);
    case op::maximum: return build_.extremum(values(formula, defined), 1);
    case op::if_then_else: return branch(formula, defined);
    case op::n_values: return distinct_count(values(formula, defined));
    case op::cost_table: return price(formula, defined);
    default: fail_internally("the search met an unknown function");
  }
}

// A sum would tie the place in a matrix to its row and its column by their bounds alone.
view flattener::as_position(form place) {
  place.merge();
  const auto& domains = build_.engine().domains;
  const auto is_open_set = [&](weighted part) {
    return !domains.is_bounds_var(part.x) && !domains.is_fixed(part.x);
  };
  if (place.terms.size() != 2 || !std::ranges::all_of(place.terms, is_open_set) ||
      domains.size(place.terms[0].x) * domains.size(place.terms[1].x) > parameters::largest_bitset)
    return build_.as_view(std::move(place), parameters::largest_bitset);
  const auto row = place.terms[0], column = place.terms[1];
  const auto columns = domains.values(column.x).values();
  std::vector<integer> places, in_row, in_column;
  for (const auto i : domains.values(row.x).values()) {
    for (const auto j : columns) {
      places.push_back(place.constant + (row.weight * i) + (column.weight * j));
      in_row.insert(in_row.end(), {i, places.back()});
      in_column.insert(in_column.end(), {j, places.back()});
    }
  }
  const auto all = domain::of(places);
  if (all.size() < places.size()) return build_.as_view(std::move(place), parameters::largest_bitset);
  const auto position = build_.new_variable(all, parameters::largest_bitset);
  require_rows(build_, {{row.x}, position}, in_row, true);
  require_rows(build_, {{column.x}, position}, in_column, true);
  return position;
}

form flattener::branch(term formula, guards defined) {
  const auto condition = truth(formula[0]);
  lits then_guards, other_guards;
  const auto then = value(formula[1], &then_guards), otherwise = value(formula[2], &other_guards);
  const auto valid = build_.all_hold(
      {build_.any_holds({build_.negation(condition), build_.all_hold(std::move(then_guards))}),
       build_.any_holds({condition, build_.all_hold(std::move(other_guards))})});
  return guarded_operand(build_.choose(condition, then, otherwise), valid, 0, defined);
}

form flattener::power(term formula, guards defined) {
  const form base = build_.as_view(value(formula[0], defined));
  auto exponent = value(formula[1], defined);
  exponent = guarded_operand(exponent, build_.is_at_most(0 - exponent), 0, defined);
  const auto [low, high] = build_.bounds(base);
  if (low >= -1 && high <= 1) {
    const auto odd = build_.is_equal(build_.quotient_and_remainder(exponent, 2).second, 1);
    return build_.choose(build_.is_equal(exponent, 0), 1, build_.choose(odd, base, build_.absolute(base)));
  }
  // No higher power of 2 passes the validator.
  constexpr integer highest = 60;
  if (build_.bounds(exponent).high > highest) {
    // So a higher exponent meets only -1, 0 or 1, and only its parity counts.
    const auto alike = build_.quotient_and_remainder(exponent, 2).second + 2;
    exponent = build_.choose(build_.is_at_most(exponent - highest), exponent, alike);
  }
  std::vector<form> powers{1};
  integer magnitude = 1;
  for (integer i = 0; i < std::min(build_.bounds(exponent).high, highest); ++i) {
    // The validator vouches only for the power that is taken. One above it must not overflow, so it stays
    // behind.
    magnitude = saturated_product(magnitude, std::max(-low, high));
    const auto factor =
        magnitude <= largest_integer ? base : build_.choose(build_.is_at_most(exponent - i), 1, base);
    powers.push_back(build_.product(powers.back(), factor));
  }
  return build_.element(powers, exponent);
}

form flattener::distinct_count(const std::vector<form>& items) {
  domain all;
  for (const auto& item : items) all = all.united(build_.values(build_.as_view(item)));
  // It counts the values that are taken, or where those are too many, the items that are first with theirs.
  const bool by_value = all.size() <= std::max<std::uint64_t>(parameters::always_bitset, items.size());
  const auto numbers = by_value ? all.values() : std::vector<integer>{};
  form total;
  for (std::size_t i = 0; i < (by_value ? numbers.size() : items.size()); ++i) {
    lits matches;
    for (std::size_t j = 0; j < (by_value ? items.size() : i); ++j)
      matches.push_back(build_.is_equal(items[j], by_value ? form{numbers[i]} : items[i]));
    const auto matched = build_.any_holds(std::move(matches));
    total.add(build_.indicator(by_value ? matched : build_.negation(matched)));
  }
  // The sum's own bounds may be far wider than those which the validator found safe.
  const auto result = build_.new_variable(range(items.empty() ? 0 : 1, std::ssize(items)));
  build_.require_equal(result, total);
  auto& scope = value_counts_.emplace_back(std::vector<view>{}, result).first;
  for (const auto& item : items) scope.push_back(build_.as_view(item));
  return result;
}

form flattener::price(term formula, guards defined) {
  const auto cells = constants_of(formula[1]), costs = constants_of(formula[2]);
  const auto otherwise = formula[3].number();
  std::vector<view> scope;
  std::uint64_t combinations = 1;
  for (const auto& item : values(formula[0], defined))
    combinations = std::min(combinations, parameters::most_cost_rows + 1) *
                   std::min(build_.values(scope.emplace_back(build_.as_view(item))).size(),
                            parameters::most_cost_rows + 1);
  std::map<std::vector<integer>, integer> priced;
  for (std::size_t row = 0; row < costs.size(); ++row) {
    const auto own = std::span{cells}.subspan(row * scope.size(), scope.size());
    priced.emplace(std::vector(own.begin(), own.end()), costs[row]);
  }
  // A table would need a literal for each value of a bounds variable.
  const auto outgrows_rows = [&](view item) {
    return !build_.is_bitset_var(item) && build_.values(item).size() > priced.size();
  };
  if (combinations > parameters::most_cost_rows || std::ranges::any_of(scope, outgrows_rows))
    return price_by_rows(scope, priced, otherwise);
  std::vector<std::vector<integer>> choices(scope.size());
  std::transform(scope.begin(), scope.end(), choices.begin(),
                 [&](view item) { return build_.values(item).values(); });
  std::vector<integer> rows, results, row(scope.size());
  for (std::uint64_t number = 0; number < combinations; ++number) {
    for (std::size_t i = 0, rest = number; i < row.size(); rest /= choices[i++].size())
      row[i] = choices[i][rest % choices[i].size()];
    const auto found = priced.find(row);
    rows.insert(rows.end(), row.begin(), row.end());
    rows.push_back(results.emplace_back(found == priced.end() ? otherwise : found->second));
  }
  const auto result =
      scope.emplace_back(build_.new_variable(domain::of(results), parameters::largest_bitset));
  require_rows(build_, std::move(scope), rows, true);
  return result;
}

// A sum over the rows would have far wider bounds than those which the validator found safe.
form flattener::price_by_rows(const std::vector<view>& scope,
                              const std::map<std::vector<integer>, integer>& priced, integer otherwise) {
  std::map<integer, lits> rows_at;
  std::vector<integer> costs{otherwise};
  for (const auto& [row, cost] : priced) {
    if (cost == otherwise) continue;
    lits matches;
    for (std::size_t i = 0; i < row.size(); ++i) matches.push_back(build_.is_equal(scope[i], row[i]));
    rows_at[cost].push_back(build_.all_hold(std::move(matches)));
    costs.push_back(cost);
  }
  const auto result = build_.new_variable(domain::of(costs), parameters::largest_bitset);
  // The default is what remains.
  for (auto& [cost, rows] : rows_at) {
    const auto matched = build_.any_holds(std::move(rows)), taken = build_.is_equal(result, cost);
    build_.forbid({matched, build_.negation(taken)});
    build_.forbid({build_.negation(matched), taken});
  }
  return result;
}

}  // namespace entente::search::mac
