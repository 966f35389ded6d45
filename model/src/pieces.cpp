#include <entente/detail/model/pieces.hpp>
#include <entente/model/text.hpp>

#include "fraction.hpp"

#include <algorithm>

namespace entente {
namespace {

void add_piece(constraint_record record, bool is_cost, std::vector<piece>& pieces) {
  auto scope = scope_of(record);
  pieces.push_back({std::move(record), is_cost, std::move(scope)});
}

/// The text of the whole would not describe a part, and may name what the part does not.
label without_text(const label& about) { return {about.name, {}, about.where}; }

void add_conjuncts(const expression& condition, const label& about, std::vector<piece>& pieces) {
  if (is_pairwise(term{condition}.code())) return add_conjuncts(as_pairs(condition), about, pieces);
  if (term{condition}.code() != op::logical_and) return add_piece({condition, about}, false, pieces);
  for (const auto part : term{condition}.operands())
    add_conjuncts(detached(part, condition), without_text(about), pieces);
}

bool is_number(term part) { return part.code() == op::constant || part.code() == op::decimal; }

expressions summands_of(const expression& amount) {
  const term whole{amount};
  const auto operands = whole.operands();
  const bool is_scaled =
      whole.code() == op::multiply && operands.size() == 2 && std::ranges::any_of(operands, is_number);
  expressions summands;
  if (whole.code() == op::add) {
    for (const auto operand : operands)
      for (auto& summand : summands_of(detached(operand, amount))) summands.push_back(std::move(summand));
  } else if (whole.code() == op::negate) {
    for (auto& summand : summands_of(detached(operands[0], amount)))
      summands.push_back(term{summand}.code() == op::negate ? detached(term{summand}[0], summand) : -summand);
  } else if (is_scaled) {
    const std::size_t factor = is_number(operands[0]) ? 0 : 1;
    for (const auto& summand : summands_of(detached(operands[1 - factor], amount)))
      summands.push_back(operation(op::multiply, {operands[factor].copy(), summand}));
  } else {
    summands.push_back(amount);
  }
  return summands;
}

std::string joined(std::vector<std::string> texts, bool commutes) {
  if (commutes) std::ranges::sort(texts);
  std::string all;
  for (const auto& text : texts) all += std::to_string(text.size()) + ":" + text;
  return all;
}

std::string signature_of(const problem& model, term part, const expression& whole) {
  if (is_leaf(part.code())) return to_string(model, detached(part, whole));
  std::vector<std::string> operands;
  for (const auto operand : part.operands()) operands.push_back(signature_of(model, operand, whole));
  auto code = part.code();
  if (code == op::greater || code == op::greater_equal) {
    code = code == op::greater ? op::less : op::less_equal;
    std::ranges::reverse(operands);
  }
  constexpr std::array commuting{op::add,        op::multiply,    op::minimum,      op::maximum,
                                 op::n_values,   op::equal,       op::not_equal,    op::logical_and,
                                 op::logical_or, op::logical_xor, op::all_different};
  return "#" + std::to_string(static_cast<int>(code)) + " " +
         joined(std::move(operands), std::ranges::find(commuting, code) != commuting.end());
}

/// Visits the rows whose every cell is in its variable's domain.
template <class Visit>
void for_each_possible_row(const problem& model, const table& rows, Visit visit) {
  const auto is_possible = [&](variable of, integer code) {
    return code == table::any || model.variables()[of.index()].codes.contains(code);
  };
  for (std::size_t first = 0; first < rows.cells->size(); first += rows.scope.size())
    if (std::equal(rows.scope.begin(), rows.scope.end(), &(*rows.cells)[first], is_possible))
      visit(std::span{*rows.cells}.subspan(first, rows.scope.size()));
}

std::string signature_of(const problem& model, const table& rows) {
  std::vector<std::string> lines;
  for_each_possible_row(model, rows, [&](std::span<const integer> row) {
    std::vector<std::string> cells;
    for (const auto of : rows.scope) {
      const auto code = row[cells.size()];
      cells.push_back(model.variables()[of.index()].name +
                      (code == table::any ? "*" : "=" + to_string(model.decode(of, code))));
    }
    lines.push_back(joined(std::move(cells), true));
  });
  std::ranges::sort(lines);
  lines.erase(std::ranges::unique(lines).begin(), lines.end());
  return (rows.allowed ? "allowed " : "forbidden ") + joined(std::move(lines), false);
}

}  // namespace

std::vector<piece> pieces_of(const problem& model) {
  std::vector<piece> pieces;
  for (const auto& record : model.constraints()) {
    const auto* condition = std::get_if<expression>(&record.body);
    condition != nullptr ? add_conjuncts(*condition, record.about, pieces) : add_piece(record, false, pieces);
  }
  const auto add_costs = [&](const expression& amount, const label& about) {
    for (auto& summand : summands_of(amount)) add_piece({std::move(summand), about}, true, pieces);
  };
  for (const auto& cost : model.costs()) add_costs(cost.amount, without_text(cost.about));
  if (const auto& goal = model.objective())
    add_costs(goal->sense == direction::maximize ? -goal->amount : goal->amount, {{}, {}, goal->where});
  return pieces;
}

std::string signature_of(const problem& model, const piece& part) {
  const auto& body = part.record.body;
  if (const auto* formula = std::get_if<expression>(&body))
    return (part.is_cost ? "cost " : "rule ") + signature_of(model, *formula, *formula);
  std::vector<std::string> names;
  names.reserve(part.scope.size());
  for (const auto id : part.scope) names.push_back(model.variables()[id].name);
  const auto* rows = std::get_if<table>(&body);
  return joined(std::move(names), true) +
         (rows != nullptr ? signature_of(model, *rows) : "code " + part.record.about.name);
}

std::string signature_of(const problem& model, variable item) {
  const auto& record = model.variables()[item.index()];
  if (record.kind != value_kind::symbols)
    return std::to_string(record.places) + (record.kind == value_kind::decimals ? ". " : " ") +
           to_string(record.codes);
  std::vector<std::string> symbols;
  for (const auto code : record.codes.values()) symbols.push_back(model.symbols()[code]);
  return "symbols " + joined(std::move(symbols), true);
}

decimal objective_from(integer cost, integer denominator) { return fraction{cost, denominator}.to_decimal(); }

void problem_copier::copy(variable_id id, std::optional<agent> owner) {
  const variable original{id};
  const auto& record = from_.variables()[id];
  const auto add = [&](const auto& values) {
    copies_[id] = into_.add_variable(record.name, values, owner, record.where);
  };
  if (record.kind == value_kind::integers) return add(record.codes);
  if (record.kind == value_kind::decimals) {
    add(std::vector<value>{from_.decode(original, 1)});
    return into_.set_codes(copies_[id], record.codes);
  }
  std::vector<value> symbols;
  for (const auto code : record.codes.values()) symbols.push_back(from_.decode(original, code));
  add(symbols);
}

table problem_copier::translated(const table& rows) const {
  table copy{{}, {}, rows.allowed};
  for (const auto of : rows.scope) copy.scope.push_back(copies_.at(of.index()));
  auto cells = std::make_shared<std::vector<integer>>();
  for_each_possible_row(from_, rows, [&](std::span<const integer> row) {
    for (std::size_t i = 0; i < row.size(); ++i)
      cells->push_back(
          row[i] == table::any ? row[i] : *into_.encode(copy.scope[i], from_.decode(rows.scope[i], row[i])));
  });
  copy.cells = std::move(cells);
  return copy;
}

void problem_copier::copy(const piece& part) {
  const auto& [body, about] = part.record;
  if (const auto* rows = std::get_if<table>(&body)) {
    into_.require(translated(*rows), about);
  } else if (const auto* test = std::get_if<predicate>(&body)) {
    auto scope = test->scope;
    for (auto& item : scope) item = copies_.at(item.index());
    into_.require(std::move(scope), test->accepts, about);
  } else {
    auto content = std::get<expression>(body).content();
    for (auto& item : content.nodes) {
      if (item.code == op::variable)
        item = {op::variable, 0, copies_.at(static_cast<variable_id>(item.number)).index()};
    }
    if (part.is_cost) return into_.add_cost(expression{std::move(content)}, about);
    into_.require(expression{std::move(content)}, about);
  }
}

}  // namespace entente
