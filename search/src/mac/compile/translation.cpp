// From a block to a propagation engine. Variables that an equality x = y + c ties together become views of
// one (Schulte and Tack 2005), so the equality costs nothing during the search.
#include "mac/compile/translation.hpp"

#include "mac/compile/flattener.hpp"
#include "mac/compile/linear_rows.hpp"
#include "mac/compile/segments.hpp"
#include "mac/compile/tables.hpp"
#include "mac/parameters.hpp"

#include <deque>
#include <numeric>

namespace entente::search::mac {
namespace {

/// A union-find structure in which each variable is its parent plus an offset.
class aliases {
public:
  explicit aliases(std::size_t count) : parents_(count), sizes_(count, 1) {
    for (var x = 0; x < count; ++x) parents_[x].x = x;
  }

  [[nodiscard]] view find(var x) const {
    view found{x};
    while (parents_[found.x].x != found.x)
      found = {parents_[found.x].x, found.offset + parents_[found.x].offset};
    return found;
  }

  /// Returns whether the constraint is now implied.
  bool absorb(const relation& constraint) {
    constexpr integer largest_offset = integer{1} << 24U;
    const auto* condition = std::get_if<expression>(&constraint.body);
    if (condition == nullptr || constraint.scope.size() != 2 || term{*condition}.code() != op::equal)
      return false;
    const auto difference = linear_form(*condition, [&](variable_id id) { return find(id); });
    if (!difference || std::abs(difference->constant) > largest_offset) return false;
    if (difference->terms.empty()) return difference->constant == 0;
    if (!difference->is_difference()) return false;
    auto one = difference->terms[0], other = difference->terms[1];

    if (sizes_[one.x] < sizes_[other.x]) std::swap(one, other);
    parents_[other.x] = {one.x, difference->constant * one.weight};
    sizes_[one.x] += sizes_[other.x];
    return true;
  }

private:
  std::vector<view> parents_;
  std::vector<std::size_t> sizes_;
};

/// Whether the constraint can remove values from the middle of a domain, or make use of their absence.
bool works_on_sets(const relation& constraint) {
  const auto* condition = std::get_if<expression>(&constraint.body);
  if (condition == nullptr) return true;
  const auto nodes = term{*condition}.nodes();
  return std::any_of(nodes.begin(), nodes.end(), [&](const node& item) {
    switch (item.code) {
      // Only a function of one or two variables is tabulated.
      case op::divide:
      case op::remainder: return constraint.scope.size() <= 2 || term{&item}[1].code() == op::constant;
      case op::not_equal: return constraint.scope.size() <= 2 || term{&item}[1].code() != op::constant;
      case op::n_values:
      case op::cost_table:
      case op::member:
      case op::all_different:
      case op::all_different_except:
      case op::channel:
      case op::circuit:
      case op::regular: return true;
      case op::element:
        return term{&item}[0].arity() > parameters::always_bitset || term{&item}[0].variables().empty();
      default: return false;
    }
  });
}

/// A large domain shrinks to the values that a table allows.
void restrict_by_table(const relation& constraint, const aliases& tied, std::vector<domain>& domains) {
  const auto* rows = std::get_if<tuples>(&constraint.body);
  if (rows == nullptr || !rows->allowed) return;
  for (std::size_t column = 0; column < constraint.scope.size(); ++column) {
    const auto [x, offset] = tied.find(constraint.scope[column]);
    if (domains[x].size() <= parameters::always_bitset) continue;
    std::vector<integer> named;
    for (auto at = column; at < rows->cells->size(); at += constraint.scope.size())
      named.push_back((*rows->cells)[at]);
    if (std::find(named.begin(), named.end(), table::any) == named.end())
      domains[x] = domains[x].shifted(offset).intersected(domain::of(named)).shifted(-offset);
  }
}

std::vector<view> create_variables(const block& local, std::span<const relation* const> constraints,
                                   const aliases& tied, builder& build) {
  auto domains = local.domains;
  std::vector<bool> wants_set(domains.size());
  for (var id = 0; id < domains.size(); ++id)
    if (const auto [x, offset] = tied.find(id); x != id)
      domains[x] = domains[x].intersected(domains[id].shifted(-offset));
  for (const auto* constraint : constraints) {
    restrict_by_table(*constraint, tied, domains);
    if (works_on_sets(*constraint))
      for (const auto id : constraint->scope) wants_set[tied.find(id).x] = true;
  }
  std::vector<view> views(domains.size());
  for (var id = 0; id < domains.size(); ++id)
    if (tied.find(id).x == id)
      views[id] = build.new_variable(domains[id], wants_set[id] || domains[id].intervals().size() > 1
                                                      ? parameters::largest_bitset
                                                      : parameters::always_bitset);
  for (var id = 0; id < domains.size(); ++id)
    if (const auto [x, offset] = tied.find(id); x != id) views[id] = {views[x].x, views[x].offset + offset};
  return views;
}

cost_lattice lattice_of(const form& sum, const store& domains) {
  integer step = 0;
  for (const auto [weight, x] : sum.terms) {
    integer spacing = domains.is_bounds_var(x) ? 1 : 0;
    domains.for_each_place(x, [&, x = x](index place) {
      spacing = std::gcd(spacing, domains.value_at(x, place) - domains.min(x));
    });
    step = std::gcd(step, weight * spacing);
  }
  if (step == 0 || step > largest_integer) return {};
  return {bounds_of(sum, domains).low % step, step};
}

void add_costs(const block& local, builder& build, flattener& flatten, translation& made, total_is tie) {
  auto& views = made.views;
  form total;
  for (const auto& cost : local.costs)
    total.add(made.costs.emplace_back(flatten.required_value(cost.amount)));
  // Cost variables are bounds variables whatever their size, as only their bounds matter.
  for (const auto bounds : local.subtree_costs)
    total.add(views.emplace_back(view{build.engine().domains.add_bounds_var(bounds)}));
  total.merge();
  const auto sum = views.emplace_back(view{build.engine().domains.add_bounds_var(build.bounds(total))});
  if (tie == total_is::the_sum) build.require_at_most(sum - total);
  build.require_at_most(total - sum);
  made.objective = expanded(std::move(total), build.engine());
  made.lattice = lattice_of(made.objective, build.engine().domains);
}

}  // namespace

std::optional<translation> translate(const block& local, propagation_engine& engine, const settings& chosen,
                                     total_is total) {
  translation made;
  try {
    aliases tied{local.domains.size()};
    std::vector<const relation*> remaining;
    std::deque<relation> rewritten;
    for (const auto& constraint : local.constraints) {
      if (auto formula = as_segments(constraint, local.domains)) {
        remaining.push_back(&rewritten.emplace_back(std::move(*formula)));
      } else if (!tied.absorb(constraint)) {
        remaining.push_back(&constraint);
      }
    }
    builder build{engine};
    made.views = create_variables(local, remaining, tied, build);
    flattener flatten{build, made.views, interruption{[&] { return chosen.is_halted(); }}};
    for (const auto* constraint : remaining) {
      if (chosen.is_halted()) return {};
      flatten.require(*constraint);
    }
    if (local.optimises) add_costs(local, build, flatten, made, total);
    flatten.finish();
    if (chosen.is_halted()) return {};
    engine.seal();
    made.work = flatten.tabulated_nodes() +
                (parameters::checks_to_translate_a_slot * engine.domains.slot_count()) +
                (parameters::checks_to_translate_a_constraint * local.constraints.size());
    for (var x = 0; x < engine.domains.variable_count(); ++x) made.preferred.push_back(engine.domains.min(x));
    for (const auto [weight, x] : made.objective.terms)
      if (weight < 0) made.preferred[x] = engine.domains.max(x);
  } catch (const contradiction&) {
    made.impossible = true;
  } catch (const interrupted&) {
    return {};
  }
  return made;
}

}  // namespace entente::search::mac
