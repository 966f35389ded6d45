// An assignment that is written as a matrix has a known total in each row, and a weighted sum in each column.
// The columns' sums then add up to a constant. Propagation does not see that, and a search would take
// exponentially long to. It is the first implied constraint of bin packing (Shaw 2004).
#pragma once

#include "mac/compile/builder.hpp"

namespace entente::search::mac {

class totals {
public:
  explicit totals(builder& build) : build_{build} {}

  /// Of a sum that must be 0.
  void note_equality(form zero);
  /// Of a table of allowed rows, whose columns may have a constant sum.
  void note_table(const std::vector<view>& scope, std::span<const integer> cells);
  /// After all constraints.
  void strengthen();

private:
  /// Variables with a known sum. None is in two.
  struct group {
    std::size_t size;
    integer sum;
  };
  /// For each term that is in a group, that and the weight. Ascending.
  using signature = std::vector<std::pair<index, integer>>;

  void note_group(const std::vector<var>& members, integer sum);
  [[nodiscard]] index group_of(var x) const { return x < group_of_.size() ? group_of_[x] : none; }
  [[nodiscard]] signature signature_of(const form& sum) const;
  void add_up(const signature& shared, const std::vector<form>& columns);

  builder& build_;
  std::vector<group> groups_;
  std::vector<index> group_of_;
};

}  // namespace entente::search::mac
