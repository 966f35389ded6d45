#include "writers.hpp"

#include <algorithm>

namespace entente::formats {
namespace {

std::string tagged(std::string_view tag, const std::string& content, std::string_view attributes = {}) {
  return std::string{"<"}
             .append(tag)
             .append(attributes)
             .append("> ")
             .append(content)
             .append(" </")
             .append(tag) +
         ">";
}

std::string escaped(std::string_view text) {
  std::string result;
  for (const char letter : text) {
    const bool is_control = static_cast<unsigned char>(letter) < ' ';
    result += letter == '<'   ? "&lt;"
              : letter == '&' ? "&amp;"
              : letter == '"' ? "&quot;"
                              : std::string{is_control ? ' ' : letter};
  }
  return result;
}

bool all_are(op code, const std::vector<term>& items) {
  return !items.empty() &&
         std::all_of(items.begin(), items.end(), [&](term item) { return item.code() == code; });
}

std::string_view function_name(op code) {
  switch (code) {
    case op::negate: return "neg";
    case op::add: return "add";
    case op::multiply: return "mul";
    case op::divide: return "div";
    case op::remainder: return "mod";
    case op::power: return "pow";
    case op::absolute: return "abs";
    case op::minimum: return "min";
    case op::maximum: return "max";
    case op::equal: return "eq";
    case op::not_equal: return "ne";
    case op::less: return "lt";
    case op::less_equal: return "le";
    case op::greater: return "gt";
    case op::greater_equal: return "ge";
    case op::logical_not: return "not";
    case op::logical_and: return "and";
    case op::logical_or: return "or";
    case op::logical_xor: return "xor";
    default: return "";
  }
}

class xcsp3_writer {
public:
  xcsp3_writer(const problem& model, const integer_problem& lowered)
      : model_{model}, lowered_{lowered}, names_{identifiers_of(model)} {}

  [[nodiscard]] std::string write() const {
    std::string text = "<instance format=\"XCSP3\" type=\"";
    text += lowered_.optimises ? "COP\">\n  <variables>\n" : "CSP\">\n  <variables>\n";
    for (std::size_t i = 0; i < names_.size(); ++i)
      text += "    " +
              tagged("var", joined(lowered_.domains[i].intervals(), " ", spelled),
                     " id=\"" + names_[i] + '"' + note_on(variable{i})) +
              "\n";
    text += "  </variables>\n  <constraints>\n";
    for (const auto& [scope, body] : lowered_.constraints) {
      const auto* rows = std::get_if<tuples>(&body);
      text += "    " + (rows != nullptr ? extension(scope, *rows) : constraint(std::get<expression>(body))) +
              "\n";
    }
    // XCSP3 counts only the variables that something mentions.
    if (!model_.ignores_unused_variables())
      for (const auto id : unused_variables(lowered_))
        text += "    " + constraint(variable{id} >= lowered_.domains[id].min()) + "\n";
    text += "  </constraints>\n";
    if (lowered_.optimises) text += "  <objectives>\n    " + objective() + "\n  </objectives>\n";
    return text + "</instance>\n";
  }

private:
  /// Says what the integers stand for.
  [[nodiscard]] std::string note_on(variable item) const {
    const auto& record = model_.variables()[item.index()];
    if (record.kind == value_kind::integers) return {};
    const auto meaning = [&](integer code) {
      return std::to_string(code) + " is " + to_string(model_.decode(item, code));
    };
    return " note=\"" +
           escaped(record.kind == value_kind::symbols ? joined(record.codes.values(), ", ", meaning)
                                                      : meaning(1)) +
           '"';
  }

  [[nodiscard]] std::string objective() const {
    const auto denominator = lowered_.cost_denominator;
    const auto terms = joined(lowered_.costs, " ", [&](const cost_term& cost) {
      return number(denominator < 0 ? -cost.amount : cost.amount);
    });
    const auto scale = std::abs(denominator) == 1
                           ? ""
                           : " note=\"the objective times " + std::to_string(std::abs(denominator)) + '"';
    return tagged(denominator < 0 ? "maximize" : "minimize", terms.empty() ? "0" : terms,
                  " type=\"sum\"" + scale);
  }

  [[nodiscard]] std::string extension(const std::vector<variable_id>& scope, const tuples& rows) const {
    const auto& cells = *rows.cells;
    const bool is_unary = scope.size() == 1;
    const auto cell = [&](integer code) {
      if (code != table::any) return std::to_string(code);
      return is_unary ? joined(lowered_.domains[scope[0]].intervals(), " ", spelled) : "*";
    };
    auto sorted = rows_of(cells, scope.size());
    std::sort(sorted.begin(), sorted.end(), [](auto a, auto b) {
      return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end());
    });
    const auto text = joined(sorted, is_unary ? " " : "", [&](auto row) {
      return is_unary ? cell(row[0]) : "(" + joined(row, ",", cell) + ")";
    });
    return tagged("extension",
                  tagged("list", joined(scope, " ", [&](variable_id id) { return names_[id]; })) + " " +
                      tagged(rows.allowed ? "supports" : "conflicts", text));
  }

  [[nodiscard]] std::string numbers(const std::vector<term>& items, std::string_view between = " ") const {
    return joined(items, between, [&](term item) { return number(item); });
  }

  [[nodiscard]] std::string list(std::string_view tag, term items) const {
    return tagged(tag, numbers(items.operands())) + " ";
  }

  /// XCSP3-core's global constraints take plain variables. The others are left to <intension>.
  [[nodiscard]] std::string constraint(term whole) const {
    const auto x = whole.operands();
    const auto are_variables = [](term parent) { return all_are(op::variable, parent.operands()); };
    const auto are_plain = [&](term parent) {
      return are_variables(parent) || all_are(op::constant, parent.operands());
    };
    const auto code = whole.code();
    if (code == op::all_different && are_variables(whole)) return list("allDifferent", whole);
    if (code == op::circuit && are_variables(whole)) return list("circuit", whole);
    if (code == op::regular && are_variables(x[0])) return regular(x);
    if ((code == op::lex_less || code == op::lex_less_equal) && are_variables(x[0]) && are_variables(x[1]))
      return tagged("lex", list("list", x[0]) + list("list", x[1]) +
                               tagged("operator", code == op::lex_less ? "lt" : "le"));
    if (code == op::cumulative && are_variables(x[0]) && are_plain(x[1]) && are_plain(x[2]) &&
        is_leaf(x[3].code()))
      return tagged("cumulative", list("origins", x[0]) + list("lengths", x[1]) + list("heights", x[2]) +
                                      condition(op::less_equal, x[3]));
    if (is_pairwise(code)) return pairwise(whole);
    if (is_comparison(code) && is_leaf(x[1].code())) {
      if (x[0].code() == op::add && x[0].arity() > 2)
        return tagged("sum", list("list", x[0]) + condition(code, x[1]));
      if (x[0].code() == op::n_values && are_variables(x[0]))
        return tagged("nValues", list("list", x[0]) + condition(code, x[1]));
      if (x[0].code() == op::element && code == op::equal && are_plain(x[0][0]) &&
          x[0][1].code() == op::variable)
        return tagged("element", list("list", x[0][0]) + tagged("index", number(x[0][1])) + " " +
                                     tagged("value", number(x[1])));
    }
    return tagged("intension", truth(whole));
  }

  [[nodiscard]] std::string pairwise(term whole) const {
    const auto code = whole.code();
    const bool has_variables = all_are(op::variable, whole[1].operands()),
               has_constants = all_are(op::constant, whole[1].operands());
    if (whole[0].arity() > 1 && all_are(op::variable, whole[0].operands())) {
      if (code == op::all_different_except && has_constants)
        return tagged("allDifferent", list("list", whole[0]) + list("except", whole[1]));
      if (code == op::channel && has_variables)
        return tagged("channel", list("list", whole[0]) + list("list", whole[1]));
      if (code == op::no_overlap && (has_variables || has_constants))
        return tagged("noOverlap", list("origins", whole[0]) + list("lengths", whole[1]),
                      R"( zeroIgnored="false")");
    }
    const auto pairs = decomposed(whole);
    return joined(term{pairs}.operands(), "\n    ", [&](term part) { return constraint(part); });
  }

  [[nodiscard]] std::string condition(op comparison, term bound) const {
    return tagged("condition", "(" + std::string{function_name(comparison)} + "," + number(bound) + ")");
  }

  [[nodiscard]] std::string regular(const std::vector<term>& x) const {
    const auto state = [&](term item) { return "q" + number(item); };
    const auto from = x[1].operands(), labels = x[2].operands(), to = x[3].operands();
    std::string steps;
    for (std::size_t i = 0; i < from.size(); ++i)
      steps += "(" + state(from[i]) + "," + number(labels[i]) + "," + state(to[i]) + ")";
    return tagged("regular", list("list", x[0]) + tagged("transitions", steps) + " <start> q0 </start> " +
                                 tagged("final", joined(x[4].operands(), " ", state)));
  }

  [[nodiscard]] std::string truth(term part) const {
    return is_condition(part.code()) ? number(part) : "ne(" + number(part) + ",0)";
  }

  [[nodiscard]] std::string number(term part) const {
    const auto code = part.code();
    if (code == op::constant) return std::to_string(part.number());
    if (code == op::variable) return names_[part.id()];
    const auto x = part.operands();
    if (code == op::if_then_else) return "if(" + truth(x[0]) + "," + number(x[1]) + "," + number(x[2]) + ")";
    if (code == op::member && all_are(op::constant, x[1].operands()))
      return "in(" + number(x[0]) + ",set(" + numbers(x[1].operands(), ",") + "))";
    const std::string name{function_name(code)};
    if (name.empty()) return number(decomposed(part));
    if (x.empty()) return code == op::logical_and ? "eq(0,0)" : "ne(0,0)";
    const bool is_logic = is_condition(code) && !is_comparison(code);
    const auto inside =
        joined(x, ",", [&](term operand) { return is_logic ? truth(operand) : number(operand); });
    const bool is_unary = code == op::negate || code == op::absolute || code == op::logical_not;
    return x.size() == 1 && !is_unary ? inside : name + "(" + inside + ")";
  }

  const problem& model_;
  const integer_problem& lowered_;
  std::vector<std::string> names_;
};

}  // namespace

std::string write_xcsp3(const problem& model, const integer_problem& lowered) {
  return xcsp3_writer{model, lowered}.write();
}

}  // namespace entente::formats
