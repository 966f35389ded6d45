#include <entente/model/text.hpp>

#include "spelling.hpp"

namespace entente {
namespace {

enum precedence : std::uint8_t {
  disjunction,
  conjunction,
  negation,
  comparison,
  addition,
  multiplication,
  atom
};

std::string delimited(std::string_view text, char mark) {
  std::string result{mark};
  for (const char letter : text) {
    if (letter == mark || letter == '\\') result += '\\';
    result += letter;
  }
  return result + mark;
}

std::string name_of(const problem& model, std::size_t index) {
  if (index >= model.variables().size()) return "?";
  const auto& name = model.variables()[index].name;
  return name_length(name) == name.size() && !is_keyword(name) ? name : delimited(name, '`');
}

std::string_view function_name(op code) {
  switch (code) {
    case op::add: return "sum";
    case op::power: return "pow";
    case op::absolute: return "abs";
    case op::minimum: return "min";
    case op::maximum: return "max";
    case op::if_then_else: return "if";
    case op::element: return "element";
    case op::n_values: return "n_values";
    case op::logical_and: return "all_of";
    case op::logical_or: return "any_of";
    case op::logical_xor: return "odd_of";
    case op::all_different: return "all_different";
    case op::lex_less: return "lex_less";
    case op::lex_less_equal: return "lex_less_equal";
    case op::circuit: return "circuit";
    case op::cumulative: return "cumulative";
    case op::all_different_except: return "all_different_except";
    case op::channel: return "channel";
    case op::no_overlap: return "no_overlap";
    default: return "";
  }
}

class printer {
public:
  printer(const problem& model, const expression& formula)
      : model_{model}, symbols_{formula.content().symbols} {}

  /// In brackets if it binds more loosely than `around`.
  std::string print(term part, precedence around = disjunction) {
    if (depth_ > 2 * deepest_nesting) return "...";
    ++depth_;
    auto [text, own] = spell(part);
    --depth_;
    return own < around ? "(" + text + ")" : text;
  }

private:
  std::string joined(std::span<const term> parts, std::string_view between, precedence around = disjunction) {
    std::string text;
    for (const auto& part : parts)
      text.append(&part == parts.data() ? "" : between).append(print(part, around));
    return text;
  }

  std::string summed(const std::vector<term>& parts) {
    auto text = print(parts[0], addition);
    for (const auto part : std::span{parts}.subspan(1)) {
      if (part.code() == op::negate) {
        text += " - " + print(part[0], multiplication);
      } else {
        const auto next = print(part, multiplication);
        text += is_leaf(part.code()) && next[0] == '-' ? " - " + next.substr(1) : " + " + next;
      }
    }
    return text;
  }

  std::string rows_of(const std::vector<std::vector<term>>& rows) {
    std::string text;
    for (const auto& row : rows) text += (text.empty() ? "[" : ", [") + joined(row, ", ") + "]";
    return "[" + text + "]";
  }

  std::string spell_cost_table(const std::vector<term>& operands) {
    const auto cells = operands[1].operands();
    const auto width = operands[0].arity();
    std::vector<std::vector<term>> rows;
    for (const auto cost : operands[2].operands()) {
      const auto* first = cells.data() + (rows.size() * width);
      rows.emplace_back(first, first + width).push_back(cost);
    }
    return "cost_table(" + print(operands[0]) + ", " + rows_of(rows) + ", " + print(operands[3]) + ")";
  }

  std::string spell_regular(const std::vector<term>& operands) {
    const auto from = operands[1].operands(), labels = operands[2].operands(), to = operands[3].operands();
    std::vector<std::vector<term>> rows(from.size());
    for (std::size_t i = 0; i < from.size(); ++i) rows[i] = {from[i], labels[i], to[i]};
    return "regular(" + print(operands[0]) + ", " + rows_of(rows) + ", 0, " + print(operands[4]) + ")";
  }

  std::pair<std::string, precedence> spell(term part) {
    const auto x = part.operands();
    for (const auto& [sign, code] : comparison_signs)
      if (code == part.code()) return {joined(x, " " + std::string{sign} + " ", addition), comparison};
    switch (part.code()) {
      case op::constant: return {std::to_string(part.number()), atom};
      case op::decimal: {
        const auto text = to_string(decimal{part.number(), static_cast<int>(part.root()->count)});
        return {text.find('.') == std::string::npos ? text + ".0" : text, atom};
      }
      case op::symbol: return {delimited(symbols_[part.number()], '"'), atom};
      case op::malformed: return {"?", atom};
      case op::variable: return {name_of(model_, part.id()), atom};
      case op::list: return {"[" + joined(x, ", ") + "]", atom};
      case op::negate: return {"-" + print(x[0], atom), atom};
      case op::multiply: return {joined(x, " * ", atom), multiplication};
      case op::divide: return {joined(x, " / ", atom), multiplication};
      case op::remainder: return {joined(x, " % ", atom), multiplication};
      case op::logical_not: return {"not " + print(x[0], atom), negation};
      case op::member: return {joined(x, " in ", addition), comparison};
      case op::cost_table: return {spell_cost_table(x), atom};
      case op::regular: return {spell_regular(x), atom};
      default: break;
    }
    if (x.size() > 1) {
      if (part.code() == op::add) return {summed(x), addition};
      if (part.code() == op::logical_and) return {joined(x, " and ", negation), conjunction};
      if (part.code() == op::logical_or) return {joined(x, " or ", conjunction), disjunction};
    }
    return {std::string{function_name(part.code())} + "(" + joined(x, ", ") + ")", atom};
  }

  const problem& model_;
  const std::vector<std::string>& symbols_;
  std::size_t depth_ = 0;
};

}  // namespace

std::string to_string(const problem& model, const expression& formula) {
  return printer{model, formula}.print(formula);
}

std::string describe(const problem& model, const constraint_record& constraint) {
  if (!constraint.about.name.empty()) return constraint.about.name;
  if (!constraint.about.text.empty()) return constraint.about.text;
  if (const auto* condition = std::get_if<expression>(&constraint.body)) return to_string(model, *condition);
  const auto* rows = std::get_if<table>(&constraint.body);
  std::string scope;
  for (const auto item : rows != nullptr ? rows->scope : std::get<predicate>(constraint.body).scope)
    scope += (scope.empty() ? "" : ", ") + name_of(model, item.index());
  return (rows != nullptr ? "table(" : "predicate(") + scope + ")";
}

}  // namespace entente
