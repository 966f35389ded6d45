#include "validation.hpp"

#include "protocols/dts/messages.hpp"

#include <set>

namespace entente::actors::wire {
namespace {

bool is_constant(term part) { return part.code() == op::constant; }

/// One letter for each operand: `x` for a number, `l` for a list of them, `c` for a list of constants.
/// A final `*` stands for any further numbers.
std::string_view operands_of(op code) {
  switch (code) {
    case op::list:
    case op::n_values:
    case op::logical_and:
    case op::logical_or:
    case op::logical_xor:
    case op::all_different:
    case op::circuit: return "*";
    case op::add:
    case op::multiply:
    case op::minimum:
    case op::maximum: return "x*";
    case op::negate:
    case op::absolute:
    case op::logical_not: return "x";
    case op::if_then_else: return "xxx";
    case op::element: return "lx";
    case op::cost_table: return "lccx";
    case op::member: return "xl";
    case op::all_different_except:
    case op::channel:
    case op::no_overlap:
    case op::lex_less:
    case op::lex_less_equal: return "ll";
    case op::cumulative: return "lllx";
    case op::regular: return "lcccc";
    default: return "xx";
  }
}

void validate_automaton(const std::vector<term>& x) {
  const auto from = x[1].operands(), labels = x[2].operands();
  require(labels.size() == from.size() && x[3].arity() == from.size(),
          "an automaton's lists differ in length");
  for (const auto states : {x[1], x[3], x[4]})
    for (const auto state : states.operands())
      require(state.number() >= 0 && state.number() <= std::ssize(from), "an automaton has an unknown state");
  std::set<std::pair<integer, integer>> steps;
  for (std::size_t i = 0; i < from.size(); ++i)
    require(steps.emplace(from[i].number(), labels[i].number()).second, "an automaton is not deterministic");
}

void validate_operands(term whole) {
  const auto x = whole.operands();
  auto wanted = operands_of(whole.code());
  const bool is_open = wanted.ends_with('*');
  if (is_open) wanted.remove_suffix(1);
  require(is_open ? x.size() >= wanted.size() : x.size() == wanted.size(),
          "an operation has the wrong operands");
  for (std::size_t i = 0; i < x.size(); ++i) {
    const auto kind = i < wanted.size() ? wanted[i] : 'x';
    require((x[i].code() == op::list) == (kind != 'x') &&
                (kind != 'c' || std::ranges::all_of(x[i].operands(), is_constant)),
            "an operation has the wrong operands");
  }
  if (whole.code() == op::regular) validate_automaton(x);
  if (whole.code() == op::cost_table)
    require(x[1].arity() == x[0].arity() * x[2].arity() && is_constant(x[3]), "a cost table is malformed");
  if (whole.code() == op::channel)
    require(x[0].arity() <= x[1].arity(), "a channel's first list is the longer");
  if (whole.code() == op::no_overlap || whole.code() == op::lex_less || whole.code() == op::lex_less_equal)
    require(x[0].arity() == x[1].arity(), "an operation's lists differ in length");
  if (whole.code() == op::cumulative)
    require(x[1].arity() == x[0].arity() && x[2].arity() == x[0].arity(),
            "a cumulative's lists differ in length");
}

void validate_expression(const expression& formula, std::vector<variable_id> scope) {
  std::vector<integer> sizes;
  for (const auto& item : formula.content().nodes) {
    integer size = 1;
    if (is_leaf(item.code)) {
      require((item.code == op::constant || item.code == op::variable) && item.count == 0,
              "an expression was not lowered");
      require(item.code == op::constant || std::in_range<variable_id>(item.number),
              "an expression has an unknown variable");
    } else {
      require(item.count <= sizes.size(), "an expression is malformed");
      for (auto left = item.count; left > 0; --left, sizes.pop_back()) size += sizes.back();
      require(item.number == size, "an expression is malformed");
      validate_operands(term{&item});
    }
    sizes.push_back(size);
  }
  require(sizes.size() == 1 && term{formula}.code() != op::list, "an expression is malformed");
  std::ranges::sort(scope);
  require(scope == term{formula}.variables(), "an expression does not match its scope");
}

void validate_neighbours(const agent_spec& agent) {
  const auto& local = *agent.block;
  require(agent.shared_block && (*agent.shared_block)->domains == local.domains &&
              agent.owners.size() == agent.depths.size() && ascends(agent.neighbours, &child_link::agent),
          "an agent's neighbours do not fit its block");
  for (const auto owner : agent.owners)
    require(std::ranges::binary_search(agent.neighbours, owner, {}, &child_link::agent),
            "a variable has an unknown owner");
  for (const auto& link : agent.neighbours)
    for (const auto id : link.separator)
      require(id < local.own_count, "a neighbour is told an unknown variable");
}

}  // namespace

void validate_spec(const agent_spec& agent, const algorithm_entry& algorithm) {
  algorithm.require_able(agent.task);
  const auto& local = *agent.block;
  const std::span all{agent.variables};
  require(all.size() == local.domains.size() && local.own_count <= all.size() &&
              agent.depths.size() == all.size() - local.own_count &&
              (agent.preferred.empty() || agent.preferred.size() == local.own_count),
          "an agent's lists of variables differ in length");
  require(ascends(all.first(local.own_count)) && ascends(all.subspan(local.own_count)) &&
              ascends(agent.children, &child_link::agent),
          "an agent's lists are out of order");
  for (const auto id : all.subspan(local.own_count))
    require(agent.local_index(id) >= local.own_count, "a variable is both an agent's own and another's");
  require(std::ranges::none_of(local.domains, &domain::empty), "a domain is empty");
  for (const auto code : agent.preferred)
    require(code >= search::unknown && code <= largest_integer, "a value is out of range");
  require(local.optimises == (agent.task == task::optimise) && (local.optimises || local.costs.empty()) &&
              local.subtree_costs.size() == (local.optimises ? agent.children.size() : 0),
          "an agent's costs do not fit its task");
  for (const auto& link : agent.children)
    for (const auto id : link.separator) require(id < all.size(), "a separator has an unknown variable");
  require(agent.sharers > 0 && agent.variation <= agent.rivals, "an agent's place among others is malformed");
  if (algorithm.audience == audience::neighbours) return validate_neighbours(agent);
  if (algorithm.audience == audience::children_by_state) return;
  for (const auto depth : agent.depths)
    require(depth < agent.ancestors.size(), "a variable has an unknown owner");
}

void validate_block(const search::block& local) {
  const auto validate_scope = [&](const auto& item) {
    for (const auto id : item.scope) require(id < local.domains.size(), "a scope has an unknown variable");
  };
  std::ranges::for_each(local.constraints, validate_scope);
  std::ranges::for_each(local.costs, validate_scope);
  problem model;
  for (const auto& codes : local.domains) model.add_variable(std::to_string(model.variables().size()), codes);
  for (const auto& rule : local.constraints) {
    if (const auto* condition = std::get_if<expression>(&rule.body)) {
      validate_expression(*condition, rule.scope);
      model.require(*condition);
      continue;
    }
    const auto& rows = std::get<tuples>(rule.body);
    require(std::set(rule.scope.begin(), rule.scope.end()).size() == rule.scope.size(),
            "a table repeats a variable");
    table same{{}, rows.cells, rows.allowed};
    for (const auto id : rule.scope) same.scope.emplace_back(id);
    model.require(std::move(same));
  }
  for (const auto& cost : local.costs) {
    validate_expression(cost.amount, cost.scope);
    model.add_cost(cost.amount);
  }
  for (const auto [low, high] : local.subtree_costs) {
    require(low <= high, "a subtree's costs are malformed");
    model.add_cost(model.add_variable(std::to_string(model.variables().size()), range(low, high)));
  }
  lower(model);
}

void validate_answer(const agent_tree& agents, const envelope& news) {
  const auto& content = news.content;
  if (const auto* stall = content.as<stalled>())
    return require(news.from == agents.head() && agents.settings().stall_limit != 0 && !stall->branch.empty(),
                   "this tree cannot stall");
  require(news.from == agents.head() &&
              (content.is<nogood>() || content.is<ok>() || content.is<done>() || content.is<bound>()),
          "a message is no answer");
  if (const auto* least = content.as<bound>())
    require(agents.settings().task == task::optimise && least->cost >= -search::unbounded &&
                least->cost <= search::unbounded,
            "a cost is out of range");
  if (!content.is<nogood>()) return;
  for (const auto& part : content.as<nogood>()->conflict)
    require(std::ranges::binary_search(agents.forest().nodes[news.from].separator, part.variable),
            "a nogood names an unknown variable");
}

}  // namespace entente::actors::wire
