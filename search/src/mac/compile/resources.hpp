// Which propagators a machine or a cumulative resource gets.
#pragma once

#include "mac/compile/builder.hpp"
#include "mac/propagators/globals.hpp"

#include <set>

namespace entente::search::mac {

class resources {
public:
  explicit resources(builder& build) : build_{build} {}

  /// Whether no more than one of the two can be at most 0.
  [[nodiscard]] bool exclude_each_other(const form& one, const form& other) const;
  /// For two that do, with one literal that says which is.
  void require_either(const form& one, const form& other);

  /// Whether `require_machine` is the way to keep these tasks apart. Otherwise that takes pairs.
  [[nodiscard]] bool suits_machine(const std::vector<task>& tasks) const;
  void require_machine(const std::vector<task>& tasks);
  /// For tasks that are kept apart already.
  void strengthen_machine(const std::vector<task>& tasks);

  /// No height is negative, nor is the limit.
  void require_cumulative(std::vector<task> tasks, view limit);
  /// The same, without looking for a machine among them.
  void keep_within(const std::vector<task>& tasks, view limit, bool weighs_energy = true);

  /// The starts of each machine so far.
  [[nodiscard]] const std::vector<std::vector<var>>& machines() const { return machines_; }

private:
  [[nodiscard]] bool is_safe_to_add_up(const std::vector<task>& tasks, view limit) const;
  [[nodiscard]] bool can_have_holes(const std::vector<task>& tasks) const;
  [[nodiscard]] std::vector<task> too_tall_to_share(const std::vector<task>& tasks, view limit) const;
  void order_pairs(const std::vector<task>& tasks);

  builder& build_;
  std::vector<std::vector<var>> machines_;
  std::set<std::array<std::pair<std::vector<weighted>, integer>, 2>> ordered_;
};

}  // namespace entente::search::mac
