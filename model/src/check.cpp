// The meaning of every constraint, written as plainly as possible, on the user's own expressions and in
// exact fractions. An error in the translation to integers or in the search cannot repeat itself here.
#include <entente/detail/model/integer_problem.hpp>
#include <entente/model/check.hpp>
#include <entente/model/text.hpp>

#include "fraction.hpp"

#include <algorithm>
#include <map>

namespace entente {
namespace {

using numbers = std::vector<fraction>;

std::size_t distinct_count(numbers items) {
  std::sort(items.begin(), items.end());
  return std::unique(items.begin(), items.end()) - items.begin();
}

bool contains(const numbers& items, fraction wanted) {
  return std::find(items.begin(), items.end(), wanted) != items.end();
}

bool is_circuit(const numbers& next) {
  const auto size = static_cast<wide_integer>(next.size());
  if (distinct_count(next) != next.size()) return false;
  std::size_t visited = 0, start = 0;
  for (std::size_t i = 0; i < next.size(); ++i) {
    if (next[i] < fraction{0} || next[i] >= fraction{size}) return false;
    if (next[i] == fraction{i}) continue;
    ++visited;
    start = i;
  }
  if (visited == 0) return false;
  std::size_t length = 1;
  for (auto at = next[start]; at != fraction{start}; at = next[static_cast<std::size_t>(at.whole())])
    ++length;
  return length == visited;
}

bool differ_except(numbers items, const numbers& exceptions) {
  std::erase_if(items, [&](fraction item) { return contains(exceptions, item); });
  return distinct_count(items) == items.size();
}

bool points_back(const numbers& from, const numbers& to) {
  for (std::size_t i = 0; i < from.size(); ++i) {
    if (from[i] < fraction{0} || from[i] >= fraction{to.size()}) return false;
    const auto place = static_cast<std::size_t>(from[i].whole());
    if (from[i] == fraction{place} && to[place] != fraction{i}) return false;
  }
  return true;
}

bool is_channel(const numbers& forward, const numbers& backward) {
  return points_back(forward, backward) &&
         (forward.size() < backward.size() || points_back(backward, forward));
}

bool are_disjoint(const numbers& starts, const numbers& lengths) {
  std::vector<std::pair<fraction, fraction>> spans(starts.size());
  for (std::size_t i = 0; i < starts.size(); ++i) spans[i] = {starts[i], starts[i] + lengths[i]};
  std::sort(spans.begin(), spans.end());
  for (auto one = spans.begin(); one != spans.end(); ++one)
    for (auto other = one + 1; other != spans.end() && other->first < one->second; ++other)
      if (one->first < other->second) return false;
  return true;
}

bool fits(const numbers& starts, const numbers& lengths, const numbers& heights, fraction limit) {
  std::map<fraction, fraction> rise_at;
  for (std::size_t i = 0; i < starts.size(); ++i) {
    if (lengths[i] <= fraction{0}) continue;
    rise_at[starts[i]] = rise_at[starts[i]] + heights[i];
    rise_at[starts[i] + lengths[i]] = rise_at[starts[i] + lengths[i]] + -heights[i];
  }
  fraction load;
  for (const auto& [time, rise] : rise_at) {
    load = load + rise;
    if (load > limit) return false;
  }
  return limit >= fraction{0};
}

bool accepts(const numbers& word, const numbers& from, const numbers& labels, const numbers& to,
             const numbers& accepting) {
  fraction state;
  for (const auto letter : word) {
    std::size_t step = 0;
    while (step < from.size() && (from[step] != state || labels[step] != letter)) ++step;
    if (step == from.size()) return false;
    state = to[step];
  }
  return contains(accepting, state);
}

std::optional<fraction> power_of(fraction base, wide_integer exponent) {
  if (exponent < 0) return {};
  fraction result{1};
  for (; exponent > 0; exponent /= 2) {
    if (exponent % 2 == 1) result = result * base;
    if (exponent > 1) base = base * base;
  }
  return result;
}

class evaluator {
public:
  evaluator(const problem& model, const std::vector<integer>& codes, const expression& formula)
      : model_{model}, codes_{codes}, symbols_{formula.content().symbols} {}

  [[nodiscard]] bool holds(term condition) const { return value_of(condition).value_or(0) != fraction{0}; }

  [[nodiscard]] std::optional<fraction> value_of(term part) const {
    const auto holding = [&] {
      const auto conditions = part.operands();
      return static_cast<std::size_t>(
          std::count_if(conditions.begin(), conditions.end(), [&](term c) { return holds(c); }));
    };
    switch (part.code()) {
      case op::constant:
      case op::decimal: return fraction{part.number(), power_of_ten(static_cast<int>(part.root()->count))};
      case op::symbol: return model_.find_symbol(symbols_[part.number()]).value_or(-1);
      case op::variable:
        if (!model_.owns(*part.root())) refuse("a variable does not belong to this problem");
        return fraction{codes_.at(part.id()), power_of_ten(model_.variables()[part.id()].places)};
      case op::malformed: refuse(symbols_[part.number()]);
      case op::logical_not: return !holds(part[0]);
      case op::logical_and: return holding() == part.arity();
      case op::logical_or: return holding() > 0;
      case op::logical_xor: return holding() % 2;
      case op::if_then_else: return value_of(part[holds(part[0]) ? 1 : 2]);
      case op::cost_table: return look_up(part);
      default: break;
    }
    if (is_comparison(part.code())) {
      const auto left = value_of(part[0]), right = value_of(part[1]);
      return left && right && compare(part.code(), *left, *right);
    }
    numbers scalars;
    std::vector<numbers> lists;
    for (const auto operand : part.operands()) {
      const bool defined = operand.code() == op::list ? gather(operand.operands(), lists.emplace_back())
                                                      : gather({&operand, 1}, scalars);
      if (!defined) return is_condition(part.code()) ? std::optional<fraction>{0} : std::nullopt;
    }
    if (is_condition(part.code())) return decide(part.code(), scalars, lists);
    return compute(part, scalars, lists);
  }

private:
  bool gather(std::span<const term> parts, numbers& into) const {
    for (const auto part : parts) {
      const auto number = value_of(part);
      if (!number) return false;
      into.push_back(*number);
    }
    return true;
  }

  /// Cells and costs are single nodes. They are read where they lie, since a table can have millions.
  [[nodiscard]] std::optional<fraction> look_up(term prices) const {
    numbers items;
    if (!gather(prices[0].operands(), items)) return {};
    const auto cells = prices[1].nodes(), costs = prices[2].nodes();
    const auto matches = [&](fraction item, const node& cell) {
      return cell.code == op::constant ? item == fraction{cell.number} : item == value_of(term{&cell});
    };
    for (std::size_t row = 0; row < prices[2].arity(); ++row)
      if (std::equal(items.begin(), items.end(), &cells[row * items.size()], matches))
        return value_of(term{&costs[row]});
    return value_of(prices[3]);
  }

  [[nodiscard]] bool is_decimal(term part) const {
    const auto any_decimal = [&](std::size_t first, std::size_t end) {
      const auto operands = part.operands();
      return std::any_of(operands.data() + first, operands.data() + end,
                         [&](term t) { return is_decimal(t); });
    };
    switch (part.code()) {
      case op::decimal: return true;
      case op::variable: return model_.variables()[part.id()].kind == value_kind::decimals;
      case op::n_values: return false;
      case op::element:
      case op::power: return any_decimal(0, 1);
      case op::if_then_else: return any_decimal(1, 3);
      case op::cost_table: return any_decimal(2, 4);
      default: return !is_condition(part.code()) && any_decimal(0, part.arity());
    }
  }

  [[nodiscard]] std::optional<fraction> compute(term part, const numbers& x,
                                                const std::vector<numbers>& lists) const {
    fraction total{part.code() == op::multiply ? 1 : 0};
    switch (part.code()) {
      case op::negate: return -x[0];
      case op::absolute: return std::max(x[0], -x[0]);
      case op::add:
        for (const auto summand : x) total = total + summand;
        return total;
      case op::multiply:
        for (const auto factor : x) total = total * factor;
        return total;
      case op::divide:
        if (x[1] == fraction{0}) return {};
        return is_decimal(part) ? x[0] / x[1] : (x[0] / x[1]).whole();
      case op::remainder:
        if (x[1] == fraction{0}) return {};
        return x[0] + -x[1] * (x[0] / x[1]).whole();
      case op::power: return power_of(x[0], x[1].whole());
      case op::minimum: return *std::min_element(x.begin(), x.end());
      case op::maximum: return *std::max_element(x.begin(), x.end());
      case op::element:
        if (x[0] < fraction{0} || x[0] >= fraction{lists[0].size()}) return {};
        return lists[0][static_cast<std::size_t>(x[0].whole())];
      case op::n_values: return distinct_count(x);
      default: fail_internally("the checker met an unknown function");
    }
  }

  static bool compare(op code, fraction left, fraction right) {
    switch (code) {
      case op::equal: return left == right;
      case op::not_equal: return left != right;
      case op::less: return left < right;
      case op::less_equal: return left <= right;
      case op::greater: return left > right;
      default: return left >= right;
    }
  }

  static bool decide(op code, const numbers& x, const std::vector<numbers>& lists) {
    switch (code) {
      case op::member: return contains(lists[0], x[0]);
      case op::all_different: return distinct_count(x) == x.size();
      case op::lex_less: return lists[0] < lists[1];
      case op::lex_less_equal: return lists[0] <= lists[1];
      case op::circuit: return is_circuit(x);
      case op::cumulative: return fits(lists[0], lists[1], lists[2], x[0]);
      case op::regular: return accepts(lists[0], lists[1], lists[2], lists[3], lists[4]);
      case op::all_different_except: return differ_except(lists[0], lists[1]);
      case op::channel: return is_channel(lists[0], lists[1]);
      case op::no_overlap: return are_disjoint(lists[0], lists[1]);
      default: fail_internally("the checker met an unknown condition");
    }
  }

  const problem& model_;
  const std::vector<integer>& codes_;
  const std::vector<std::string>& symbols_;
};

bool satisfies(const table& rows, const std::vector<integer>& codes) {
  const auto width = rows.scope.size();
  for (std::size_t first = 0; first < rows.cells->size(); first += width) {
    const auto matches = [&](variable column, integer cell) {
      return cell == table::any || cell == codes[column.index()];
    };
    if (std::equal(rows.scope.begin(), rows.scope.end(), rows.cells->data() + first, matches))
      return rows.allowed;
  }
  return !rows.allowed;
}

bool satisfies(const problem& model, const constraint_record& constraint, const std::vector<integer>& codes) {
  if (const auto* rows = std::get_if<table>(&constraint.body)) return satisfies(*rows, codes);
  if (const auto* condition = std::get_if<expression>(&constraint.body))
    return evaluator{model, codes, *condition}.holds(*condition);
  const auto& test = std::get<predicate>(constraint.body);
  std::vector<value> values;
  values.reserve(test.scope.size());
  for (const auto item : test.scope) values.push_back(model.decode(item, codes[item.index()]));
  return in_application("predicate", [&] { return test.accepts(values); });
}

/// The problem need not have been validated.
void require_sound_scopes(const problem& model) {
  for (const auto& [body, about] : model.constraints()) {
    if (std::holds_alternative<expression>(body)) continue;
    const auto* rows = std::get_if<table>(&body);
    const auto& scope = rows != nullptr ? rows->scope : std::get<predicate>(body).scope;
    if (!std::ranges::all_of(scope, [&](variable item) { return model.owns(item); }))
      refuse("a variable does not belong to this problem", about.where);
    if (rows != nullptr && (scope.empty() || !rows->cells || rows->cells->size() % scope.size() != 0))
      refuse("each row of a table needs one value for each variable of its scope", about.where);
  }
}

void add_objective(const problem& model, const std::vector<integer>& codes, verdict& result) {
  const auto amount_of = [&](const expression& amount) {
    const auto found = evaluator{model, codes, amount}.value_of(amount);
    if (!found) result.broken.push_back(to_string(model, amount) + " has no value");
    return found.value_or(0);
  };
  fraction total;
  for (const auto& cost : model.costs()) total = total + amount_of(cost.amount);
  if (const auto& objective = model.objective())
    total = amount_of(objective->amount) + (objective->sense == direction::maximize ? -total : total);
  if (result.broken.empty()) result.objective = total.to_decimal();
}

}  // namespace

bool holds(const problem& model, constraint which, const std::vector<integer>& codes) {
  return satisfies(model, model.constraints()[which.index()], codes);
}

std::optional<decimal> objective_of(const problem& model, const std::vector<integer>& codes) {
  verdict result;
  add_objective(model, codes, result);
  return result.objective;
}

expected<verdict> check(const problem& model, const assignment& values) {
  return guarded([&] {
    require_sound_scopes(model);
    if (values.values().size() != model.variables().size())
      refuse("the assignment needs one value for each variable");
    verdict result;
    std::vector<integer> codes;
    for (const auto& record : model.variables()) {
      const variable next{codes.size()};
      const auto code = model.encode(next, values[next]);
      if (!code || !record.codes.contains(*code))
        result.broken.push_back(record.name + " = " + to_string(values[next]) + " is outside its domain");
      codes.push_back(code.value_or(0));
    }
    if (!result.broken.empty()) return result;
    for (const auto& constraint : model.constraints())
      if (!satisfies(model, constraint, codes)) result.broken.push_back(describe(model, constraint));
    if (model.optimises()) add_objective(model, codes, result);
    return result;
  });
}

}  // namespace entente
