#include <entente/detail/model/failure.hpp>
#include <entente/detail/model/integer_problem.hpp>
#include <entente/model/check.hpp>

#include "scaling.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

namespace entente {
namespace {

/// Runs `work`, giving its failure the place and the name of the item that it is about.
template <class Work>
void concerning(const problem& model, const label& about, const char* kind, std::size_t index, Work work) {
  try {
    work();
  } catch (const failure& fault) {
    auto cause = fault.cause();
    cause.file = model.source();
    cause.where = about.where;
    const auto& title = about.name.empty() ? about.text : about.name;
    if (!title.empty()) {
      cause.message += " (in " + in_quotes(title) + ")";
    } else if (about.where.line == 0) {
      cause.message += std::string{" (in "} + kind + (index == 0 ? "" : " " + std::to_string(index)) + ")";
    }
    throw failure{std::move(cause)};
  }
}

[[noreturn]] void reject(const problem& model, std::string message, position where) {
  throw failure{{.message = std::move(message), .file = model.source(), .where = where}};
}

/// A scope without repeats, and where each of the original columns went.
struct distinct_scope {
  std::vector<variable_id> variables;
  std::vector<std::size_t> column_of;
};

distinct_scope distinct(const problem& model, const std::vector<variable>& scope) {
  if (scope.empty()) refuse("the scope has no variable");
  if (!std::ranges::all_of(scope, [&](variable item) { return model.owns(item); }))
    refuse("a variable does not belong to this problem");
  distinct_scope result;
  if (scope.size() == 2 && scope[0].index() != scope[1].index())
    return {{scope[0].index(), scope[1].index()}, {0, 1}};
  std::unordered_map<variable_id, std::size_t> columns;
  for (const auto item : scope) {
    const auto [entry, fresh] = columns.emplace(item.index(), columns.size());
    if (fresh) result.variables.push_back(item.index());
    result.column_of.push_back(entry->second);
  }
  return result;
}

relation lower_table(const problem& model, const table& rows) {
  auto scope = distinct(model, rows.scope);
  const auto width = rows.scope.size();
  if (!rows.cells || rows.cells->size() % width != 0)
    refuse("each row of a table needs one value for each variable of its scope");
  if (scope.variables.size() == width) return {std::move(scope.variables), tuples{rows.cells, rows.allowed}};

  // A row that gives one variable two values matches nothing.
  std::vector<integer> merged;
  for (std::size_t first = 0; first < rows.cells->size(); first += width) {
    std::vector<integer> row(scope.variables.size(), table::any);
    bool possible = true;
    for (std::size_t column = 0; column < width; ++column) {
      const auto cell = (*rows.cells)[first + column];
      auto& kept = row[scope.column_of[column]];
      possible = possible && (cell == table::any || kept == table::any || kept == cell);
      if (cell != table::any) kept = cell;
    }
    if (possible) merged.insert(merged.end(), row.begin(), row.end());
  }
  return {std::move(scope.variables),
          tuples{std::make_shared<const std::vector<integer>>(std::move(merged)), rows.allowed}};
}

relation lower_predicate(const problem& model, const predicate& test) {
  if (!test.accepts) refuse("the predicate has no function");
  auto scope = distinct(model, test.scope);
  return {std::move(scope.variables),
          code_test{[&model, test, columns = std::move(scope.column_of)](std::span<const integer> codes) {
            std::vector<value> values;
            values.reserve(columns.size());
            for (std::size_t i = 0; i < columns.size(); ++i)
              values.push_back(model.decode(test.scope[i], codes[columns[i]]));
            return in_application("predicate", [&] { return test.accepts(values); });
          }}};
}

bool is_truth_value(const problem& model, term part) {
  if (part.code() == op::constant) return part.number() == 0 || part.number() == 1;
  if (part.code() == op::if_then_else)
    return is_truth_value(model, part[1]) && is_truth_value(model, part[2]);
  if (part.code() == op::element) {
    const auto items = part[0].operands();
    return std::all_of(items.begin(), items.end(), [&](term item) { return is_truth_value(model, item); });
  }
  if (part.code() != op::variable) return is_condition(part.code());
  const auto& codes = model.variables()[part.id()].codes;
  return codes.min() >= 0 && codes.max() <= 1;
}

void add_summands(term amount, integer factor, std::vector<cost_term>& costs) {
  const bool scaled = amount.code() == op::multiply && amount.arity() == 2;
  if (amount.code() == op::add) {
    for (const auto part : amount.operands()) add_summands(part, factor, costs);
  } else if (amount.code() == op::negate) {
    add_summands(amount[0], -factor, costs);
  } else if (scaled && amount[0].code() == op::constant) {
    add_summands(amount[1], checked_product(factor, amount[0].number()), costs);
  } else if (scaled && amount[1].code() == op::constant) {
    add_summands(amount[0], checked_product(factor, amount[1].number()), costs);
  } else {
    costs.push_back({amount.variables(), factor == 1 ? amount.copy() : factor * amount.copy()});
  }
}

/// Refuses costs whose sum could overflow at it.
integer denominator_of_sum(const problem& model, const std::vector<scaled_expression>& parts) try {
  integer denominator = 1, magnitude = 0;
  for (const auto& part : parts) denominator = common_denominator(denominator, part.denominator);
  for (const auto& part : parts)
    magnitude = checked_sum(magnitude, checked_product(part.magnitude, denominator / part.denominator));
  return denominator;
} catch (const overflow_failure&) {
  for (const auto& cost : model.costs()) refuse_long_decimals(cost.amount);
  if (model.objective()) refuse_long_decimals(model.objective()->amount);
  throw;
}

std::vector<variable_id> rename_scope(std::vector<variable_id> scope,
                                      const std::function<variable_id(variable_id)>& renamed) {
  for (auto& id : scope) id = renamed(id);
  return scope;
}

expression rename_expression(const expression& original,
                             const std::function<variable_id(variable_id)>& renamed) {
  auto content = original.content();
  for (auto& item : content.nodes)
    if (item.code == op::variable) item.number = renamed(static_cast<variable_id>(item.number));
  return expression{std::move(content)};
}

}  // namespace

void validate_declarations(const problem& model) {
  if (model.misuse()) reject(model, model.misuse()->message, model.misuse()->where);
  std::unordered_set<std::string_view> agents;
  for (const auto& record : model.agents())
    if (!agents.insert(record.name).second)
      reject(model, "the agent " + in_quotes(record.name) + " is declared twice", record.where);
  for (std::size_t id = 0; id < model.variables().size(); ++id) validate_variable(model, variable{id});
}

void validate_variable(const problem& model, variable item) {
  const auto& record = model.variables()[item.index()];
  if (record.name.empty()) reject(model, "a variable has no name", record.where);
  if (record.codes.empty())
    reject(model, "the domain of " + in_quotes(record.name) + " is empty", record.where);
  if (record.codes.min() < -largest_integer || record.codes.max() > largest_integer)
    reject(model, "the domain of " + in_quotes(record.name) + " has a value beyond the limit of 10^18",
           record.where);
  if (record.owner && !model.owns(*record.owner))
    reject(model, "the owner of " + in_quotes(record.name) + " does not belong to this problem",
           record.where);
}

void lower_constraint(const problem& model, constraint which, std::vector<relation>& parts) {
  const auto& record = model.constraints()[which.index()];
  concerning(model, record.about, "constraint", which.index() + 1, [&] {
    if (const auto* rows = std::get_if<table>(&record.body)) {
      parts.push_back(lower_table(model, *rows));
    } else if (const auto* test = std::get_if<predicate>(&record.body)) {
      parts.push_back(lower_predicate(model, *test));
    } else {
      auto condition = scale_to_integers(model, std::get<expression>(record.body)).numerator;
      if (!is_truth_value(model, condition)) refuse("a constraint must be a condition, and this is a number");
      if (term{condition}.code() == op::logical_and) return add_conjuncts(condition, parts);
      parts.push_back(relation_of(std::move(condition)));
    }
  });
}

void lower_costs(const problem& model, integer_problem& lowered, const interruption& stop) {
  const bool maximises = model.objective() && model.objective()->sense == direction::maximize;
  const label objective{{}, {}, model.objective() ? model.objective()->where : position{}};
  lowered.costs.clear();
  std::vector<scaled_expression> parts;
  for (const auto& cost : model.costs()) {
    concerning(model, cost.about, "cost", parts.size() + 1,
               [&] { parts.push_back(scale_to_integers(model, cost.amount)); });
    stop.after(cost.amount.content().nodes.size());
  }
  concerning(model, objective, "the objective", 0, [&] {
    if (model.objective()) {
      parts.push_back(scale_to_integers(model, model.objective()->amount));
      if (maximises) parts.back().numerator = -parts.back().numerator;
    }
    const auto denominator = denominator_of_sum(model, parts);
    lowered.costs.reserve(parts.size());
    for (auto& part : parts) {
      stop.after(1);
      const auto factor = denominator / part.denominator;
      if (const term amount{part.numerator}; amount.code() == op::cost_table && factor == 1) {
        // Moved, because tables are most of a problem's size.
        lowered.costs.push_back({amount[0].variables(), std::move(part.numerator)});
      } else {
        add_summands(amount, factor, lowered.costs);
      }
    }
    lowered.cost_denominator = maximises ? -denominator : denominator;
  });
  lowered.optimises = model.optimises();
}

std::size_t work_of_lowering(const constraint_record& record) {
  const auto* condition = std::get_if<expression>(&record.body);
  return condition != nullptr ? condition->content().nodes.size() : 1;
}

integer_problem lower(const problem& model, const interruption& stop) {
  validate_declarations(model);
  integer_problem lowered;
  for (const auto& record : model.variables()) lowered.domains.push_back(record.codes);
  lowered.constraints.reserve(model.constraints().size());
  for (std::size_t index = 0; index < model.constraints().size(); ++index) {
    lower_constraint(model, constraint{index}, lowered.constraints);
    stop.after(work_of_lowering(model.constraints()[index]));
  }
  lower_costs(model, lowered, stop);
  return lowered;
}

std::vector<variable_id> scope_of(const constraint_record& record) {
  if (const auto* condition = std::get_if<expression>(&record.body)) return term{*condition}.variables();
  const auto* rows = std::get_if<table>(&record.body);
  std::vector<variable_id> ids;
  for (const auto item : rows != nullptr ? rows->scope : std::get<predicate>(record.body).scope)
    ids.push_back(item.index());
  std::ranges::sort(ids);
  ids.erase(std::ranges::unique(ids).begin(), ids.end());
  return ids;
}

expected<void> validate(const problem& model) {
  return guarded([&] { lower(model); });
}

std::vector<variable_id> unused_variables(const integer_problem& lowered) {
  std::vector<bool> used(lowered.domains.size());
  for (const auto& constraint : lowered.constraints)
    for (const auto id : constraint.scope) used[id] = true;
  for (const auto& cost : lowered.costs)
    for (const auto id : cost.scope) used[id] = true;
  std::vector<variable_id> unused;
  for (variable_id id = 0; id < used.size(); ++id)
    if (!used[id]) unused.push_back(id);
  return unused;
}

void add_conjuncts(term condition, std::vector<relation>& constraints) {
  if (condition.code() != op::logical_and) return constraints.push_back(relation_of(condition.copy()));
  for (const auto part : condition.operands()) add_conjuncts(part, constraints);
}

relation relation_of(expression condition) {
  auto scope = term{condition}.variables();
  return {std::move(scope), std::move(condition)};
}

relation rename(const relation& original, const std::function<variable_id(variable_id)>& renamed) {
  if (const auto* condition = std::get_if<expression>(&original.body))
    return {rename_scope(original.scope, renamed), rename_expression(*condition, renamed)};
  return {rename_scope(original.scope, renamed), original.body};
}

cost_term rename(const cost_term& original, const std::function<variable_id(variable_id)>& renamed) {
  return {rename_scope(original.scope, renamed), rename_expression(original.amount, renamed)};
}

assignment decode(const problem& model, std::span<const integer> codes) {
  std::vector<value> values;
  values.reserve(codes.size());
  for (std::size_t i = 0; i < codes.size(); ++i) values.push_back(model.decode(variable{i}, codes[i]));
  return assignment{model, std::move(values)};
}

}  // namespace entente
