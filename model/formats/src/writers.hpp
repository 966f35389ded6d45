// One writer for each format. Each takes a valid problem without predicates, and returns a whole file.
#pragma once

#include <entente/detail/model/integer_problem.hpp>
#include <entente/model/party.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace entente::formats {

std::string write_native(const problem& model);
std::string write_native(const party& member);
std::string write_xcsp3(const problem& model, const integer_problem& lowered);
std::string write_minizinc(const problem& model, const integer_problem& lowered);
std::string write_wcsp(const problem& model, const integer_problem& lowered);

/// For each variable, a name of its own made of ASCII letters, digits and underscores: `x[2]` gives `x_2`.
std::vector<std::string> identifiers_of(const problem& model);

/// "3" or "1..5".
std::string spelled(interval part);

template <class Items, class Spelling>
std::string joined(const Items& items, std::string_view between, Spelling spell) {
  std::string text;
  std::string_view before;
  for (const auto& item : items) text.append(std::exchange(before, between)).append(spell(item));
  return text;
}

/// The rows of a table.
std::vector<std::span<const integer>> rows_of(const std::vector<integer>& cells, std::size_t width);

/// The same meaning in arithmetic and logic alone, for `member`, `all_different`, the lexicographic orders,
/// `cumulative`, `element`, `n_values`, `cost_table` and those on pairs. Refuses `circuit` and `regular`.
expression decomposed(term whole);

}  // namespace entente::formats
