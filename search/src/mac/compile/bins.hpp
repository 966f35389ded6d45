// Finds bin packings and cardinalities among the sums of the form "these items, where they equal that value".
// Where the bins are tight, each load becomes a variable and the loads add up to the sizes (Shaw 2004), so
// that room wasted in one bin is missed in the others.
#pragma once

#include "mac/compile/tabulator.hpp"
#include "mac/propagators/globals.hpp"

namespace entente::search::mac {

class bins {
public:
  bins(builder& build, const tabulator& tabulate) : build_{build}, tabulate_{tabulate} {}

  /// Takes the comparison if it is of a bin's load with something linear. It is posted by `finish`.
  bool take(term comparison);
  void finish();

private:
  /// For each item its variable, its offset and its size.
  using item_list = std::vector<std::tuple<var, integer, integer>>;
  struct load_rules {
    std::vector<form> at_least, at_most, exactly;
  };
  using packing = std::map<integer, load_rules>;

  [[nodiscard]] std::optional<integer> read_load(term sum, item_list& items) const;
  form load_of(const std::vector<packed_item>& items, integer bin);
  [[nodiscard]] interval range_of(const load_rules& rules, integer total) const;
  void require(const load_rules& rules, const form& load);
  void post(const std::vector<packed_item>& items, const packing& loads);

  builder& build_;
  const tabulator& tabulate_;
  std::map<item_list, packing> packings_;
};

}  // namespace entente::search::mac
