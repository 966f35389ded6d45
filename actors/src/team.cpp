#include "team.hpp"

namespace entente::actors {
namespace {

/// Bounds on the value of an expression. The validator has ruled out overflow.
interval bounds_of(term part, const std::vector<domain>& domains) {
  if (is_condition(part.code())) return {0, 1};
  if (part.code() == op::constant) return {part.number(), part.number()};
  if (part.code() == op::variable) return {domains[part.id()].min(), domains[part.id()].max()};
  if (part.code() == op::n_values) return {0, static_cast<integer>(part.arity())};
  auto operands = part.operands();
  if (part.code() == op::if_then_else) operands.erase(operands.begin());
  if (part.code() == op::element) operands.pop_back();
  if (part.code() == op::cost_table) operands = {operands[2], operands[3]};
  std::erase_if(operands, [](term operand) { return operand.code() == op::list && operand.arity() == 0; });
  auto total = bounds_of(operands[0], domains);
  const auto magnitude = std::max(-total.low, total.high);
  switch (part.code()) {
    case op::negate: return {-total.high, -total.low};
    case op::absolute: return {0, magnitude};
    case op::divide:
    case op::remainder: return {-magnitude, magnitude};
    case op::power: {
      integer most = 1;
      for (auto left = magnitude > 1 ? bounds_of(operands[1], domains).high : 0; left > 0; --left)
        most *= magnitude;
      return {-most, most};
    }
    default: break;
  }
  for (const auto operand : std::span{operands}.subspan(1)) {
    const auto [low, high] = bounds_of(operand, domains);
    if (part.code() == op::add) {
      total = {total.low + low, total.high + high};
    } else if (part.code() == op::multiply) {
      const auto corners =
          std::minmax({total.low * low, total.low * high, total.high * low, total.high * high});
      total = {corners.first, corners.second};
    } else {
      total = {std::min(total.low, low), std::max(total.high, high)};
    }
  }
  return total;
}

}  // namespace

variable_id agent_setup::local_index(variable_id global) const {
  const auto own_end = variables.begin() + static_cast<std::ptrdiff_t>(block->own_count);
  auto found = std::lower_bound(variables.begin(), own_end, global);
  if (found == own_end || *found != global) found = std::lower_bound(own_end, variables.end(), global);
  return static_cast<variable_id>(found - variables.begin());
}

team::team(const integer_problem& whole, partition::meta_forest forest,
           std::vector<const search::strategy_entry*> searches, task job)
    : whole_{whole}, forest_{std::move(forest)}, searches_{std::move(searches)}, task_{job} {
  searches_.push_back(&search::strategies().front());
  if (job != task::optimise) return;
  subtree_costs_.resize(forest_.nodes.size());
  for (auto id = forest_.preorder.rbegin(); id != forest_.preorder.rend(); ++id) {
    auto& total = subtree_costs_[*id];
    const auto add = [&](interval part) { total = {total.low + part.low, total.high + part.high}; };
    for (const auto cost : forest_.nodes[*id].costs) add(bounds_of(whole.costs[cost].amount, whole.domains));
    for (const auto child : children(*id)) add(subtree_costs_[child]);
  }
}

bool team::constrains(agent_id ancestor, agent_id descendant) const {
  const auto is_above = [&](variable_id id) {
    return std::ranges::binary_search(forest_.nodes[ancestor].variables, id);
  };
  return std::ranges::any_of(forest_.nodes[descendant].constraints, [&](std::size_t index) {
    return std::ranges::any_of(whole_.constraints[index].scope, is_above);
  });
}

agent_setup team::set_up(agent_id id, search::settings chosen) const {
  constexpr std::size_t cache_budget_of_all = std::size_t{256} << 20U;
  const partition::meta_node empty{};
  const auto& node = id == top() ? empty : forest_.nodes[id];
  const auto local = std::make_shared<search::block>();
  agent_setup setup;
  setup.self = id;
  setup.members = this;
  setup.parent = id == top() ? caller : node.parent.value_or(top());
  setup.task = task_;
  setup.block = local;
  setup.cache_budget = cache_budget_of_all / top();
  setup.variables = node.variables;
  setup.variables.insert(setup.variables.end(), node.separator.begin(), node.separator.end());

  local->own_count = node.variables.size();
  local->optimises = task_ == task::optimise;
  const auto to_local = [&](variable_id global) { return setup.local_index(global); };
  for (const auto global : setup.variables) local->domains.push_back(whole_.domains[global]);
  for (const auto index : node.constraints)
    local->constraints.push_back(rename(whole_.constraints[index], to_local));
  for (const auto index : node.costs) local->costs.push_back(rename(whole_.costs[index], to_local));
  for (const auto child : children(id)) {
    auto& link = setup.children.emplace_back(child_link{child, forest_.nodes[child].separator});
    std::transform(link.separator.begin(), link.separator.end(), link.separator.begin(), to_local);
    if (local->optimises) local->subtree_costs.push_back(subtree_costs_[child]);
  }
  setup.search = searches_[id]->make(local, chosen);
  return setup;
}

std::vector<integer> team::unfold(const witness& whole) const {
  std::vector<integer> codes(whole_.domains.size());
  for (std::vector pending{&whole}; !pending.empty();) {
    const auto* part = pending.back();
    pending.pop_back();
    for (std::size_t i = 0; i < part->values.size(); ++i)
      codes[forest_.nodes[part->agent].variables[i]] = part->values[i];
    for (const auto& child : part->children) pending.push_back(child.get());
  }
  return codes;
}

}  // namespace entente::actors
