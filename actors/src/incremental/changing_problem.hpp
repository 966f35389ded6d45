// A problem and its lowered form, kept in step through changes at a cost in proportion to them.
#pragma once

#include <entente/detail/model/integer_problem.hpp>

#include <set>

namespace entente::actors {

class changing_problem {
public:
  explicit changing_problem(problem model) : model_{std::move(model)} {}

  void set_codes(variable of, domain codes);
  /// Whole numbers, whatever the variable's codes are.
  void set_domain(variable of, domain values);
  void set_values(variable of, const std::vector<value>& values);
  constraint add(constraint_record record);
  void retract(constraint old);
  /// For a change that was dropped. The next `take_changes` throws the first such message, once.
  void note_misuse(std::string message);

  /// Validates and lowers what has changed. Returns the variables whose domains or constraints did; on the
  /// first call, all. After a `failure` or an interruption, the rest are still to be taken.
  std::vector<variable_id> take_changes(const interruption& stop = {});

  [[nodiscard]] const problem& model() const { return model_; }
  [[nodiscard]] integer_problem& lowered() { return lowered_; }
  /// Indices of the lowered constraints on a variable.
  [[nodiscard]] const std::vector<std::size_t>& parts_on(variable_id id) const { return parts_on_[id]; }
  [[nodiscard]] constraint origin_of(std::size_t part) const { return constraint{origins_[part]}; }
  /// Whether a constraint without variables is false.
  [[nodiscard]] bool has_false_constant() const;

private:
  void begin();
  /// Notes a misuse where it is not.
  bool is_own(variable item);
  void lower_domain(variable_id id);
  /// Whatever was just validated vouches for no more than the present domains of its variables.
  void limit_extents(std::span<const variable_id> scope);
  void remove_parts(std::uint32_t index);
  void add_parts(std::uint32_t index);

  problem model_;
  std::optional<error> misuse_;
  std::set<variable_id> changed_domains_;
  std::set<std::uint32_t> changed_constraints_, retracted_;

  bool has_begun_ = false;
  integer_problem lowered_;
  bool costs_are_due_ = false;
  /// Every constraint and cost is valid while all variables stay within these, all at once.
  std::vector<integer> extents_;
  std::vector<std::vector<std::size_t>> parts_on_, parts_of_;
  std::vector<std::uint32_t> origins_;
  std::vector<std::size_t> vacant_parts_;
  std::set<std::size_t> constant_parts_;
  std::vector<variable_id> reached_;
};

}  // namespace entente::actors
