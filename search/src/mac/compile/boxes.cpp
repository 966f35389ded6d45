#include "mac/compile/boxes.hpp"

#include "mac/parameters.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace entente::search::mac {
namespace {

/// Column by column, it unites the rows that agree on all others. A cell that it has passed is the number of
/// a set.
class row_merger {
public:
  row_merger(std::span<const integer> cells, std::size_t arity)
      : arity_{arity}, cells_{cells.begin(), cells.end()} {}

  [[nodiscard]] std::size_t row_count() const { return cells_.size() / arity_; }

  void merge_along(std::size_t column) {
    std::vector<integer> taken(row_count()), merged;
    for (std::size_t at = 0; at < taken.size(); ++at)
      taken[at] = std::exchange(cells_[(at * arity_) + column], 0);
    std::vector<std::size_t> order(row_count());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, std::ranges::lexicographical_compare, [&](std::size_t at) { return row(at); });
    for (std::size_t first = 0, end = 0; first < order.size(); first = end) {
      const auto shared = row(order[first]);
      std::vector<integer> values;
      for (; end < order.size() && std::ranges::equal(row(order[end]), shared); ++end)
        values.push_back(taken[order[end]]);
      merged.insert(merged.end(), shared.begin(), shared.end());
      merged[merged.size() - arity_ + column] = number_of(std::move(values));
    }
    cells_ = std::move(merged);
  }

  /// After all columns.
  [[nodiscard]] box_list boxes() const {
    box_list sets(cells_.size());
    std::ranges::transform(cells_, sets.begin(), [&](integer number) { return domain::of(*sets_[number]); });
    return sets;
  }

private:
  [[nodiscard]] std::span<const integer> row(std::size_t at) const { return {&cells_[at * arity_], arity_}; }

  integer number_of(std::vector<integer> values) {
    std::ranges::sort(values);
    const auto [entry, is_new] = numbers_.try_emplace(std::move(values), std::ssize(sets_));
    if (is_new) sets_.push_back(&entry->first);
    return entry->second;
  }

  std::size_t arity_;
  std::vector<integer> cells_;
  std::map<std::vector<integer>, integer> numbers_;
  std::vector<const std::vector<integer>*> sets_;
};

}  // namespace

std::optional<box_list> as_boxes(std::span<const integer> cells, std::size_t arity) {
  if (arity < 3 || cells.size() < parameters::least_boxed_rows * arity ||
      cells.size() * arity > parameters::most_boxing_work)
    return {};
  row_merger rows{cells, arity};
  for (std::size_t column = 0; column < arity; ++column) rows.merge_along(column);
  if (rows.row_count() > parameters::most_boxes) return {};
  return rows.boxes();
}

}  // namespace entente::search::mac
