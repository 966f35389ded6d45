// The steps that an agent knows to stand, and the values that it knows to follow from them.
#pragma once

#include "messages.hpp"

namespace entente::actors::discreet {

/// Variables have their indices in the block.
class view {
public:
  explicit view(std::size_t variables) : values_(variables, search::unknown), because_(variables) {}

  /// Forgets all that rests on steps which the new trail lacks. Returns how many it has kept.
  std::size_t follow(std::vector<step> trail);
  void extend(step next) { trail_.push_back(next); }
  void assign(variable_id id, integer code, levels because);

  [[nodiscard]] const std::vector<step>& trail() const { return trail_; }
  /// `search::unknown` for a variable without one.
  [[nodiscard]] const std::vector<integer>& values() const { return values_; }
  [[nodiscard]] bool knows(variable_id id) const { return values_[id] != search::unknown; }
  [[nodiscard]] bool knows_all(std::span<const variable_id> ids) const {
    return std::ranges::all_of(ids, [&](variable_id id) { return knows(id); });
  }
  /// Empty for a variable without a value.
  [[nodiscard]] const levels& because(variable_id id) const { return because_[id]; }
  [[nodiscard]] levels because_of_all(std::span<const variable_id> ids) const;
  /// Throws a `failure` unless all are on the trail.
  void require_known(const levels& steps) const;

private:
  struct assignment {
    variable_id variable;
    /// The length of the trail at the time.
    std::size_t depth;
  };

  std::vector<step> trail_;
  std::vector<integer> values_;
  std::vector<levels> because_;
  std::vector<assignment> assigned_;
};

/// Runs a search to its end, and returns whether it found a solution. A halt is a `failure`, which nobody
/// hears.
bool is_solvable(search::strategy& with, const search::context& given, const search::settings& around);

}  // namespace entente::actors::discreet
