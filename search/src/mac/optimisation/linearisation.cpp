#include "mac/optimisation/linearisation.hpp"

#include "mac/optimisation/parameters.hpp"
#include "mac/optimisation/worker.hpp"

#include <map>
#include <numeric>

namespace entente::search::mac {
namespace {

/// 1 where the literal holds and else 0, if it is about a variable with two neighbouring values.
std::optional<form> as_indicator(lit known, const store& domains) {
  const auto x = domains.owner(known.slot);
  if (known.kind == slot_kind::part_of_set || domains.max(x) != domains.min(x) + 1 ||
      std::abs(domains.min(x)) > parameters::largest_indicator_offset || domains.holds(known) ||
      domains.is_denied(known))
    return {};
  const form upper{view{x, -domains.min(x)}};
  return domains.values_gone(known).contains(domains.min(x)) ? upper : 1 - upper;
}

void add_clause_rows(const propagation_engine& engine, std::vector<linear_row>& rows) {
  engine.nogoods.for_each_permanent([&](const lits& together) {
    form sum{1};
    for (const auto known : together) {
      if (engine.domains.holds(known)) continue;
      const auto holds = as_indicator(known, engine.domains);
      if (!holds) return;
      sum.add(*holds).add(-1);
    }
    sum.merge();
    rows.push_back({std::move(sum)});
  });
}

/// A sum under a condition, with the least "big M".
void add_conditional_rows(const propagation_engine& engine, std::vector<linear_row>& rows) {
  for (index id = 0; id < engine.rows.count(); ++id) {
    auto row = engine.rows[id];
    const auto holds = as_indicator(row.condition, engine.domains);
    form sum{-row.bound};
    sum.terms = std::move(row.terms);
    if (!holds || magnitude_of(sum, engine.domains) > parameters::largest_big_m) continue;
    sum.add(*holds - 1, bounds_of(sum, engine.domains).high).merge();
    rows.push_back({std::move(sum)});
  }
}

/// The sides of the lower convex hull of the points (x, sign * y), by Andrew's monotone chain.
void add_lower_hull(var x, var y, integer sign, const projection& pairs, std::vector<linear_row>& rows) {
  std::vector<std::pair<integer, integer>> corners;
  for (const auto& [number, supports] : pairs) {
    const auto height = sign > 0 ? supports.low : -supports.high;
    for (; corners.size() > 1; corners.pop_back()) {
      const auto [first, second] = std::pair{corners[corners.size() - 2], corners.back()};
      if ((second.second - first.second) * (number - first.first) <
          (height - first.second) * (second.first - first.first))
        break;
    }
    corners.emplace_back(number, height);
  }
  if (corners.size() > parameters::most_hull_corners) return;
  for (std::size_t i = 1; i < corners.size(); ++i) {
    const auto [left, height] = corners[i - 1];
    const auto common = std::gcd(corners[i].first - left, corners[i].second - height);
    const auto run = (corners[i].first - left) / common, rise = (corners[i].second - height) / common;
    append_row(rows, form{(run * height) - (rise * left)}.add(view{x}, rise).add(view{y}, -sign * run));
  }
}

void add_hull(var x, var y, const projection& pairs, const store& domains, std::vector<linear_row>& rows) {
  if (x == y || magnitude_of(form{view{x}} + view{y}, domains) > parameters::largest_big_m) return;
  for (const integer sign : {1, -1}) add_lower_hull(x, y, sign, pairs, rows);
}

void add_table_rows(const relation& constraint, const learning_search& search,
                    std::vector<linear_row>& rows) {
  const auto* listed = std::get_if<tuples>(&constraint.body);
  const auto arity = constraint.scope.size();
  // A table on two variables is an arc.
  if (listed == nullptr || !listed->allowed || arity < 3 || arity > parameters::widest_linearised_table ||
      listed->cells->size() > parameters::largest_linearised_table)
    return;
  const auto& domains = search.domains();
  const auto values_in = [&](std::size_t first, std::size_t column) {
    const auto [x, offset] = search.made.views[constraint.scope[column]];
    const auto cell = (*listed->cells)[first + column];
    if (cell == table::any) return interval{domains.min(x), domains.max(x)};
    const auto number = std::clamp(cell, domains.min(x) + offset, domains.max(x) + offset) - offset;
    return interval{number, number};
  };
  for (std::size_t one = 0; one < arity; ++one) {
    for (std::size_t other = 0; other < one; ++other) {
      std::map<integer, interval> pairs;
      for (std::size_t first = 0; first < listed->cells->size(); first += arity) {
        const auto [low, high] = values_in(first, other);
        for (const auto number : {values_in(first, one).low, values_in(first, one).high}) {
          auto& supports = pairs.try_emplace(number, interval{low, high}).first->second;
          supports = {std::min(supports.low, low), std::max(supports.high, high)};
        }
      }
      add_hull(search.made.views[constraint.scope[one]].x, search.made.views[constraint.scope[other]].x,
               {pairs.begin(), pairs.end()}, domains, rows);
    }
  }
}

}  // namespace

std::vector<linear_row> linearise(const block& local, const learning_search& search) {
  const auto& engine = search.engine;
  const auto& domains = engine.domains;
  auto rows = linear_rows(engine);
  add_clause_rows(engine, rows);
  add_conditional_rows(engine, rows);
  for (var x = 0; x < domains.variable_count(); ++x)
    engine.pairs.for_each_projection(
        domains, x, [&](var y, const projection& pairs) { add_hull(x, y, pairs, domains, rows); });
  for (const auto& constraint : local.constraints) add_table_rows(constraint, search, rows);
  std::erase_if(rows, [&](const linear_row& row) {
    return std::ranges::count(row.sum.terms, total_of(search), &weighted::x) > 0 ||
           magnitude_of(row.sum, domains) > parameters::largest_rewritten_sum ||
           (!row.is_equality && bounds_of(row.sum, domains).high <= 0);
  });
  return rows;
}

}  // namespace entente::search::mac
