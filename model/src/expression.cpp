#include <entente/detail/model/term.hpp>
#include <entente/model/expression.hpp>

#include <algorithm>

namespace entente {
namespace {

void append(detail::tree& whole, const detail::tree& part) {
  const auto first_symbol = static_cast<integer>(whole.symbols.size());
  whole.symbols.insert(whole.symbols.end(), part.symbols.begin(), part.symbols.end());
  for (auto item : part.nodes) {
    if (item.code == op::symbol || item.code == op::malformed) item.number += first_symbol;
    whole.nodes.push_back(item);
  }
}

expression closed(detail::tree operands, op code, std::size_t count) {
  operands.nodes.push_back(
      {code, static_cast<std::uint32_t>(count), static_cast<integer>(operands.nodes.size() + 1)});
  return expression{std::move(operands)};
}

/// Extends `left` where it is the same operation, so that a long chain stays one level deep.
expression chained(op code, expression left, const expression& right) {
  if (term{left}.code() != code) return binary(code, std::move(left), right);
  auto whole = std::move(left).content();
  const auto count = whole.nodes.back().count + 1;
  whole.nodes.pop_back();
  append(whole, right.content());
  return closed(std::move(whole), code, count);
}

expression extremum(op code, const expressions& operands) {
  if (operands.empty()) return malformed("min and max need at least one operand");
  return operation(code, operands);
}

}  // namespace

const detail::tree& detail::moved_from_tree() {
  static const tree complaint{{{op::malformed, 0, 0}},
                              {"an expression was used after it had been moved from"}};
  return complaint;
}

expression::expression(variable operand) : content_{{{op::variable, operand.stamp_, operand.index()}}, {}} {}

expression::expression(const value& constant) {
  if (constant.is_symbol()) {
    content_ = {{{op::symbol, 0, 0}}, {std::string{constant.as_symbol()}}};
  } else {
    const auto [units, places] = constant.as_decimal();
    content_.nodes = {
        {constant.has_point() ? op::decimal : op::constant, static_cast<std::uint32_t>(places), units}};
  }
}

expression::expression(double constant) : expression(value{constant}) {}

expression& expression::operator+=(const expression& other) {
  if (&other == this) return *this = *this + other;
  return *this = std::move(*this) + other;
}

expression& expression::operator-=(const expression& other) { return *this += -other; }

std::vector<term> term::operands() const {
  std::vector<term> all(arity(), *this);
  const node* next = root_;
  for (std::size_t i = all.size(), skip = 1; i-- > 0; skip = all[i].size()) all[i] = term{next -= skip};
  return all;
}

std::vector<variable_id> term::variables() const {
  std::vector<variable_id> found;
  for (const auto& item : nodes())
    if (item.code == op::variable) found.push_back(static_cast<variable_id>(item.number));
  std::sort(found.begin(), found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

expression term::copy() const {
  const auto all = nodes();
  return expression{detail::tree{{all.begin(), all.end()}, {}}};
}

expression detached(term part, const expression& whole) {
  auto content = part.copy().content();
  for (auto& item : content.nodes) {
    if (item.code != op::symbol) continue;
    content.symbols.push_back(whole.content().symbols[item.number]);
    item.number = std::ssize(content.symbols) - 1;
  }
  return expression{std::move(content)};
}

expression operation(op code, const expressions& operands) {
  detail::tree whole;
  std::size_t size = 1;
  for (const auto& operand : operands) size += operand.content().nodes.size();
  whole.nodes.reserve(size);
  for (const auto& operand : operands) append(whole, operand.content());
  return closed(std::move(whole), code, operands.size());
}

expression binary(op code, expression left, const expression& right) {
  auto whole = std::move(left).content();
  whole.nodes.reserve(whole.nodes.size() + right.content().nodes.size() + 1);
  append(whole, right.content());
  return closed(std::move(whole), code, 2);
}

expression list_of(const expressions& items) { return operation(op::list, items); }

expression malformed(std::string complaint) {
  return expression{detail::tree{{{op::malformed, 0, 0}}, {std::move(complaint)}}};
}

expression operator-(expression operand) {
  auto whole = std::move(operand).content();
  auto& root = whole.nodes.back();
  if ((root.code != op::constant && root.code != op::decimal) || root.number == INT64_MIN)
    return closed(std::move(whole), op::negate, 1);
  root.number = -root.number;
  return expression{std::move(whole)};
}

expression operator+(expression left, const expression& right) {
  return chained(op::add, std::move(left), right);
}
expression operator-(expression left, const expression& right) { return std::move(left) + -right; }
expression operator*(expression left, const expression& right) {
  return chained(op::multiply, std::move(left), right);
}
expression operator/(expression left, const expression& right) {
  return binary(op::divide, std::move(left), right);
}
expression operator%(expression left, const expression& right) {
  return binary(op::remainder, std::move(left), right);
}

expression operator!(expression operand) { return closed(std::move(operand).content(), op::logical_not, 1); }
expression operator&&(expression left, const expression& right) {
  return chained(op::logical_and, std::move(left), right);
}
expression operator||(expression left, const expression& right) {
  return chained(op::logical_or, std::move(left), right);
}
expression implies(expression condition, const expression& consequence) {
  return !std::move(condition) || consequence;
}
expression iff(expression left, const expression& right) {
  return !binary(op::logical_xor, std::move(left), right);
}
expression all_of(const expressions& conditions) { return operation(op::logical_and, conditions); }
expression any_of(const expressions& conditions) { return operation(op::logical_or, conditions); }
expression odd_of(const expressions& conditions) { return operation(op::logical_xor, conditions); }

expression abs(expression operand) { return closed(std::move(operand).content(), op::absolute, 1); }
expression pow(expression base, const expression& exponent) {
  return binary(op::power, std::move(base), exponent);
}
expression min(expression left, const expression& right) {
  return chained(op::minimum, std::move(left), right);
}
expression max(expression left, const expression& right) {
  return chained(op::maximum, std::move(left), right);
}
expression min(const expressions& operands) { return extremum(op::minimum, operands); }
expression max(const expressions& operands) { return extremum(op::maximum, operands); }

expression if_then_else(const expression& condition, const expression& then, const expression& otherwise) {
  return operation(op::if_then_else, {condition, then, otherwise});
}

expression sum(const expressions& terms) { return terms.empty() ? expression{0} : operation(op::add, terms); }

expression weighted_sum(const expressions& weights, const expressions& terms) {
  if (weights.size() != terms.size()) return malformed("a weighted sum needs one weight for each term");
  expressions products;
  for (std::size_t i = 0; i < terms.size(); ++i) products.push_back(weights[i] * terms[i]);
  return sum(products);
}

}  // namespace entente
