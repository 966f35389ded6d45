#include "mac/compile/totals.hpp"

#include "mac/compile/linear_rows.hpp"

#include <numeric>
#include <set>

namespace entente::search::mac {
namespace {

constexpr integer largest_totalled_value = integer{1} << 24U;

bool is_small_total(integer number) {
  return -largest_totalled_value <= number && number <= largest_totalled_value;
}

/// The sum of each row without that column, if all have the same.
std::optional<integer> common_sum(std::span<const integer> cells, std::size_t arity, std::size_t left_out) {
  std::optional<integer> common;
  for (std::size_t first = 0; first < cells.size(); first += arity) {
    const auto row = cells.subspan(first, arity);
    if (!std::ranges::all_of(row, is_small_total)) return {};
    const auto sum = std::accumulate(row.begin(), row.end(), left_out < arity ? -row[left_out] : 0);
    if (std::exchange(common, sum).value_or(sum) != sum) return {};
  }
  return common;
}

}  // namespace

void totals::note_group(const std::vector<var>& members, integer sum) {
  if (members.size() < 2 || !is_small_total(sum) ||
      std::ranges::any_of(members, [&](var x) { return group_of(x) != none; }))
    return;
  group_of_.resize(build_.engine().domains.variable_count(), none);
  for (const auto x : members) group_of_[x] = static_cast<index>(groups_.size());
  groups_.push_back({members.size(), sum});
}

void totals::note_equality(form zero) {
  zero.merge();
  std::erase_if(zero.terms, [](weighted part) { return part.x == 0; });
  if (zero.terms.empty()) return;
  const auto sign = zero.terms[0].weight;
  if (std::abs(sign) != 1 ||
      std::ranges::count(zero.terms, sign, &weighted::weight) != std::ssize(zero.terms))
    return;
  std::vector<var> members(zero.terms.size());
  std::ranges::transform(zero.terms, members.begin(), &weighted::x);
  note_group(members, -sign * zero.constant);
}

// The first or the last column may name the one that is chosen.
void totals::note_table(const std::vector<view>& scope, std::span<const integer> cells) {
  if (scope.size() < 3) return;
  for (const auto left_out : {scope.size(), scope.size() - 1, std::size_t{0}}) {
    const auto sum = common_sum(cells, scope.size(), left_out);
    if (!sum) continue;
    form zero{-*sum};
    for (std::size_t column = 0; column < scope.size(); ++column) {
      if (!is_small_total(scope[column].offset)) return;
      if (column != left_out) zero.add(scope[column]);
    }
    return note_equality(std::move(zero));
  }
}

totals::signature totals::signature_of(const form& sum) const {
  signature parts;
  for (const auto [weight, x] : sum.terms)
    if (group_of(x) != none) parts.emplace_back(group_of(x), weight);
  std::ranges::sort(parts);
  return parts;
}

/// Each of the `columns` is at most 0, and has one variable of each group.
void totals::add_up(const signature& shared, const std::vector<form>& columns) {
  form rest;
  double magnitude = 0;
  std::set<var> seen;
  for (const auto& column : columns) {
    magnitude += magnitude_of(column, build_.engine().domains);
    if (magnitude > parameters::largest_rewritten_sum) return;
    rest.constant += column.constant;
    for (const auto part : column.terms) {
      if (group_of(part.x) == none) {
        rest.terms.push_back(part);
      } else if (!seen.insert(part.x).second) {
        return;
      }
    }
  }
  for (const auto& [id, weight] : shared) {
    magnitude += std::abs(static_cast<double>(weight) * static_cast<double>(groups_[id].sum));
    if (groups_[id].size != columns.size() || magnitude > parameters::largest_rewritten_sum) return;
    rest.constant += weight * groups_[id].sum;
  }
  build_.require_at_most(std::move(rest));
}

void totals::strengthen() {
  if (groups_.size() < parameters::least_totalled_groups) return;
  std::map<signature, std::vector<form>> alike;
  const auto file = [&](const form& sum) {
    auto parts = signature_of(sum);
    const bool repeats = std::ranges::adjacent_find(parts, {}, &signature::value_type::first) != parts.end();
    if (!repeats && parts.size() >= parameters::least_totalled_groups) alike[std::move(parts)].push_back(sum);
  };
  for (const auto& row : linear_rows(build_.engine())) {
    file(row.sum);
    if (row.is_equality) file(0 - row.sum);
  }
  for (const auto& [shared, columns] : alike) add_up(shared, columns);
}

}  // namespace entente::search::mac
