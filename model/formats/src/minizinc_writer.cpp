// MiniZinc treats a missing value as the model does: it makes the nearest condition false.
#include "writers.hpp"

#include <algorithm>

namespace entente::formats {
namespace {

std::string string_literal(std::string_view text) {
  std::string result = "\"";
  for (const char letter : text)
    result.append(letter == '"' || letter == '\\' || letter == '\n' ? "\\" : "") +=
        letter == '\n' ? 'n' : letter;
  return result + '"';
}

std::string_view infix_sign(op code) {
  switch (code) {
    case op::add: return " + ";
    case op::multiply: return " * ";
    case op::divide: return " div ";
    case op::remainder: return " mod ";
    case op::equal: return " = ";
    case op::not_equal: return " != ";
    case op::less: return " < ";
    case op::less_equal: return " <= ";
    case op::greater: return " > ";
    case op::greater_equal: return " >= ";
    default: return "";
  }
}

std::string set_of(const domain& values) {
  return joined(values.intervals(), " union ", [](interval part) {
    return part.low == part.high ? "{" + spelled(part) + "}" : spelled(part);
  });
}

/// Not globals.mzn as a whole, which fails to load with the Gecode of Debian 12.
std::string includes_for(const std::string& text) {
  std::string lines;
  for (const std::string name :
       {"all_different", "cumulative", "lex_less", "lex_lesseq", "subcircuit", "table"})
    if (text.find(name + "(") != std::string::npos) lines += "include \"" + name + ".mzn\";\n";
  return lines;
}

class minizinc_writer {
public:
  minizinc_writer(const problem& model, const integer_problem& lowered)
      : model_{model}, lowered_{lowered}, names_{identifiers_of(model)} {
    // The prefix keeps them clear of MiniZinc's many reserved words.
    for (auto& name : names_) name.insert(0, "v_");
  }

  [[nodiscard]] std::string write() const {
    std::string text;
    if (!model_.symbols().empty())
      text += "array[int] of string: symbols = [" + joined(model_.symbols(), ", ", string_literal) + "];\n";
    for (std::size_t i = 0; i < names_.size(); ++i)
      text += "var " + set_of(lowered_.domains[i]) + ": " + names_[i] + ";\n";
    text += "\n";
    for (const auto& [scope, body] : lowered_.constraints) {
      const auto* rows = std::get_if<tuples>(&body);
      text += "constraint " +
              (rows != nullptr ? extension(scope, *rows) : constraint(std::get<expression>(body))) + ";\n";
    }
    std::vector<std::string> lines;
    lines.reserve(names_.size() + 1);
    for (std::size_t i = 0; i < names_.size(); ++i)
      lines.push_back(output_line(model_.variables()[i].name, shown(variable{i})));
    if (const auto denominator = lowered_.cost_denominator; lowered_.optimises) {
      text += std::string{"\nvar int: total = "} + (denominator < 0 ? "-" : "") + "sum([" +
              joined(lowered_.costs, ", ", [&](const cost_term& cost) { return number(cost.amount); }) +
              "]);\n";
      text += denominator < 0 ? "solve maximize total;\n" : "solve minimize total;\n";
      lines.push_back(
          output_line("objective", std::abs(denominator) == 1
                                       ? "show(total)"
                                       : "show(fix(total) / " + std::to_string(std::abs(denominator)) + ")"));
    } else {
      text += "\nsolve satisfy;\n";
    }
    return includes_for(text) + text + "\noutput [\n" + joined(lines, ",\n", std::identity{}) + "\n];\n";
  }

private:
  static std::string output_line(const std::string& name, const std::string& content) {
    return "  " + string_literal(name + " = ") + ", " + content + R"(, "\n")";
  }

  [[nodiscard]] std::string shown(variable item) const {
    const auto& record = model_.variables()[item.index()];
    const auto& name = names_[item.index()];
    if (record.kind == value_kind::integers) return "show(" + name + ")";
    if (record.kind == value_kind::symbols) return "symbols[fix(" + name + ") + 1]";
    return "show(fix(" + name + ") / 1" + std::string(record.places, '0') + ")";
  }

  [[nodiscard]] std::string extension(const std::vector<variable_id>& scope, const tuples& rows) const {
    const auto& cells = *rows.cells;
    const auto all = rows_of(cells, scope.size());
    if (rows.allowed && !cells.empty() && std::find(cells.begin(), cells.end(), table::any) == cells.end())
      return "table([" + joined(scope, ", ", [&](variable_id id) { return names_[id]; }) + "], [|" +
             joined(all, "|",
                    [](auto row) {
                      return joined(row, ",", [](integer code) { return std::to_string(code); });
                    }) +
             "|])";
    const auto matches = [&](std::span<const integer> row) {
      return joined(row, " /\\ ", [&](const integer& code) {
        return code == table::any ? "true" : names_[scope[&code - row.data()]] + " = " + std::to_string(code);
      });
    };
    return (rows.allowed ? "exists([" : "not exists([") + joined(all, ", ", matches) + "])";
  }

  [[nodiscard]] std::string array(term parent) const {
    return "[" + joined(parent.operands(), ", ", [&](term item) { return number(item); }) + "]";
  }

  /// Solvers need not offer these inside an expression.
  [[nodiscard]] std::string constraint(term whole) const {
    if (whole.arity() == 0 || (whole[0].code() == op::list && whole[0].arity() == 0)) return truth(whole);
    switch (whole.code()) {
      case op::all_different: return "all_different(" + array(whole) + ")";
      case op::lex_less: return "lex_less(" + array(whole[0]) + ", " + array(whole[1]) + ")";
      case op::lex_less_equal: return "lex_lesseq(" + array(whole[0]) + ", " + array(whole[1]) + ")";
      case op::cumulative:
        return number(whole[3]) + " >= 0 /\\ cumulative(" + array(whole[0]) + ", [max(d, 0) | d in " +
               array(whole[1]) + "], " + array(whole[2]) + ", " + number(whole[3]) + ")";
      case op::circuit:
        return "let { array[int] of var int: next = [x + 1 | x in " + array(whole) +
               "] } in subcircuit(next) /\\ exists(i in index_set(next))(next[i] != i)";
      case op::regular: return regular(whole);
      default: return truth(whole);
    }
  }

  /// One table for each step, since MiniZinc's own `regular` takes only the labels 1..n.
  [[nodiscard]] std::string regular(term whole) const {
    const auto from = whole[1].operands(), labels = whole[2].operands(), to = whole[3].operands();
    if (from.empty() || whole[4].arity() == 0) return "false";
    std::string steps;
    for (std::size_t i = 0; i < from.size(); ++i)
      steps += number(from[i]) + "," + number(labels[i]) + "," + number(to[i]) + "|";
    const auto length = std::to_string(whole[0].arity());
    return "let { array[int] of var int: word = " + array(whole[0]) + "; array[0.." + length +
           "] of var 0.." + std::to_string(from.size()) + ": state } in state[0] = 0 /\\ state[" + length +
           "] in array2set(" + array(whole[4]) + ") /\\ forall(i in 1.." + length +
           ")(table([state[i - 1], word[i], state[i]], [|" + steps + "]))";
  }

  [[nodiscard]] std::string truth(term part) const {
    const auto code = part.code();
    if (!is_condition(code)) return "(" + number(part) + " != 0)";
    if (is_comparison(code)) return infix(part);
    if (code == op::logical_not) return "(not " + truth(part[0]) + ")";
    if (code != op::logical_and && code != op::logical_or && code != op::logical_xor)
      return truth(decomposed(part));
    if (part.arity() == 0) return code == op::logical_and ? "true" : "false";
    return (code == op::logical_and  ? "forall(["
            : code == op::logical_or ? "exists(["
                                     : "xorall([") +
           joined(part.operands(), ", ", [&](term operand) { return truth(operand); }) + "])";
  }

  [[nodiscard]] std::string infix(term part) const {
    return "(" + joined(part.operands(), infix_sign(part.code()), [&](term item) { return number(item); }) +
           ")";
  }

  [[nodiscard]] std::string number(term part) const {
    if (is_condition(part.code())) return "bool2int(" + truth(part) + ")";
    if (part.code() == op::add && part.arity() > 2) return "sum(" + array(part) + ")";
    if (!infix_sign(part.code()).empty()) return infix(part);
    switch (part.code()) {
      case op::constant: return std::to_string(part.number());
      case op::variable: return names_[part.id()];
      case op::negate: return "(-(" + number(part[0]) + "))";
      case op::absolute: return "abs(" + number(part[0]) + ")";
      case op::minimum: return "min(" + array(part) + ")";
      case op::maximum: return "max(" + array(part) + ")";
      case op::element: return array(part[0]) + "[" + number(part[1]) + " + 1]";
      case op::if_then_else:
        return "if " + truth(part[0]) + " then " + number(part[1]) + " else " + number(part[2]) + " endif";
      case op::power: return power(number(part[0]), part[1]);
      default: return number(decomposed(part));
    }
  }

  /// MiniZinc gives a negative power a value, and the model does not.
  [[nodiscard]] std::string power(const std::string& base, term exponent) const {
    const auto times = number(exponent);
    if (exponent.code() == op::constant && exponent.number() >= 0) return "pow(" + base + ", " + times + ")";
    return "(pow(" + base + ", max(" + times + ", 0)) div bool2int(" + times + " >= 0))";
  }

  const problem& model_;
  const integer_problem& lowered_;
  std::vector<std::string> names_;
};

}  // namespace

std::string write_minizinc(const problem& model, const integer_problem& lowered) {
  return minizinc_writer{model, lowered}.write();
}

}  // namespace entente::formats
