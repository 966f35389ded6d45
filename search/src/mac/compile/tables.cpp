#include "mac/compile/tables.hpp"

#include "mac/parameters.hpp"

namespace entente::search::mac {
namespace {

/// A bitset variable of its own that tells apart the values of `item` which a column names.
view stand_in(builder& build, view item, const domain& named) {
  const auto kept = named.intersected(build.values(item));
  // Its value for all the others is one that no cell can match.
  const auto other = (2 * largest_integer) + 1;
  const view copy{build.engine().domains.add_bitset_var(kept.united(range(other, other)))};
  for (const auto number : kept.values()) {
    const auto original = build.is_equal(item, number), copied = build.is_equal(copy, number);
    build.forbid({original, build.negation(copied)});
    build.forbid({build.negation(original), copied});
  }
  return copy;
}

/// The place of a cell's value, if the variable ever had it.
index place_of(const store& domains, view item, integer cell) {
  return cell < -2 * largest_integer || cell > 2 * largest_integer
             ? none
             : domains.place_of(item.x, cell - item.offset);
}

void add_matrix(propagation_engine& engine, view x, view y, std::span<const integer> cells, bool allowed) {
  const auto& domains = engine.domains;
  const auto places = [&](view item, integer cell) -> std::pair<index, index> {
    if (cell == table::any) return {0, domains[item.x].count};
    const auto place = place_of(domains, item, cell);
    return {place, place == none ? none : place + 1};
  };
  support_matrix matrix{domains[x.x].count, domains[y.x].count, !allowed};
  for (std::size_t at = 0; at < cells.size(); at += 2) {
    const auto rows = places(x, cells[at]), columns = places(y, cells[at + 1]);
    for (auto i = rows.first; i < rows.second; ++i)
      for (auto j = columns.first; j < columns.second; ++j) matrix.set(i, j, allowed);
  }
  engine.pairs.add(x.x, y.x, std::move(matrix));
}

/// The rows that can match, as places of the values of `variables`.
std::vector<index> rows_of_places(const store& domains, const std::vector<view>& scope,
                                  const std::vector<var>& variables, std::span<const integer> cells) {
  std::vector<std::size_t> column_of(scope.size());
  for (std::size_t i = 0; i < scope.size(); ++i)
    column_of[i] = std::lower_bound(variables.begin(), variables.end(), scope[i].x) - variables.begin();
  std::vector<index> rows(cells.size(), none);
  std::size_t end = 0;
  for (std::size_t first = 0; first < cells.size(); first += scope.size()) {
    bool possible = true;
    for (std::size_t i = 0; i < scope.size() && possible; ++i) {
      const auto cell = cells[first + i];
      if (cell == table::any) continue;
      const auto place = place_of(domains, scope[i], cell);
      const auto earlier = std::exchange(rows[end + column_of[i]], place);
      possible =
          place != none && domains.has_place(scope[i].x, place) && (earlier == none || earlier == place);
    }
    if (possible) {
      end += variables.size();
    } else {
      std::fill_n(&rows[end], variables.size(), none);
    }
  }
  rows.resize(end);
  return rows;
}

}  // namespace

bool require_boxes(builder& build, const std::vector<view>& scope, const box_list& boxes) {
  const auto& domains = build.engine().domains;
  for (const auto item : scope)
    if (!build.is_bitset_var(item) || std::ranges::count(scope, item.x, &view::x) > 1) return false;
  std::vector<word> sets;
  for (std::size_t cell = 0; cell < boxes.size(); ++cell) {
    const auto [x, offset] = scope[cell % scope.size()];
    const bool takes_any = boxes[cell].min() == table::any;
    for (index place = 0; place < domains[x].count; ++place) {
      if (place % word_bits == 0) sets.push_back(0);
      if (takes_any || boxes[cell].contains(domains.value_at(x, place) + offset))
        sets.back() |= bit_of(place);
    }
  }
  add_boxes(build.engine(), scope, std::move(sets));
  return true;
}

void require_rows(builder& build, std::vector<view> scope, std::span<const integer> cells, bool allowed) {
  auto& domains = build.engine().domains;
  std::vector<var> variables;
  for (std::size_t i = 0; i < scope.size(); ++i) {
    if (!build.is_bitset_var(scope[i])) {
      std::vector<integer> named;
      for (auto at = i; at < cells.size(); at += scope.size()) named.push_back(cells[at]);
      scope[i] = stand_in(build, scope[i], domain::of(named));
    }
    variables.push_back(scope[i].x);
  }
  if (scope.size() == 2 && variables[0] != variables[1] &&
      std::uint64_t{domains[variables[0]].count} * domains[variables[1]].count <= parameters::largest_matrix)
    return add_matrix(build.engine(), scope[0], scope[1], cells, allowed);
  std::sort(variables.begin(), variables.end());
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  const auto rows = rows_of_places(domains, scope, variables, cells);

  if (allowed && rows.empty()) throw contradiction{};

  if (allowed) return add_table(build.engine(), std::move(variables), rows);
  for (std::size_t first = 0; first < rows.size(); first += variables.size()) {
    lits together;
    for (std::size_t i = 0; i < variables.size(); ++i) {
      if (rows[first + i] == none) continue;
      const auto number = domains.value_at(variables[i], rows[first + i]);
      domains.say_within(variables[i], range(number, number), together);
    }
    build.forbid(std::move(together));
  }
}

}  // namespace entente::search::mac
