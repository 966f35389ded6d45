// The constraint graph of what is left to solve: the open variables, and the block's constraints that are not
// entailed. It follows the engine's changes, at a cost that depends on those alone.
#pragma once

#include "mac/counting/residual.hpp"

namespace entente::search::mac {

class residual_graph {
public:
  /// What a step has done to the variables that are still open. Each list may have repeats.
  struct effect {
    /// They lost a neighbour or a constraint. Each new component has one of them.
    std::vector<variable_id> loosened;
    std::vector<variable_id> narrowed;
  };
  struct mark {
    std::size_t fixed, changed;
  };

  /// The block outlives it.
  residual_graph(const block& local, block_domains domains, std::size_t room_for_verdicts);

  /// Takes the domains before any decision as those against which keys are written. Returns false if a
  /// constraint is violated.
  bool settle_root();
  /// Takes note that these open variables, each given once, have lost values. Returns false if a constraint
  /// is violated; it must then be undone.
  bool follow(std::span<const variable_id> changed, effect& out);
  [[nodiscard]] mark here() const { return {fixed_.size(), changes_.size()}; }
  void undo_to(mark earlier);

  /// A key for the component that has these variables, ascending, and no other that was ever loosened or
  /// narrowed. The others are as at the root, so they follow from these.
  void describe(std::span<const variable_id> touched, std::string& key);

  [[nodiscard]] const block_domains& domains() const { return now_.domains; }
  [[nodiscard]] bool is_open(variable_id id) const { return now_.is_open[id] != 0; }
  [[nodiscard]] bool is_live(index constraint) const { return states_[constraint] != state::dropped; }
  /// Those that were live at the root.
  [[nodiscard]] const std::vector<index>& constraints_on(variable_id id) const { return constraints_on_[id]; }
  [[nodiscard]] std::size_t constraint_count() const { return states_.size(); }
  [[nodiscard]] const std::vector<variable_id>& scope(index constraint) const {
    return block_.constraints[constraint].scope;
  }
  [[nodiscard]] std::uint64_t checks() const { return now_.checks; }

private:
  enum class state : std::uint8_t {
    intact,   ///< No variable was fixed since the root.
    reduced,  ///< Some were.
    dropped,  ///< It is entailed.
  };

  bool close(variable_id id);
  bool revisit(index constraint, bool lost_variable, effect& out);
  void describe_reduced(index constraint, std::string& key);
  /// Whether the constraint is met for the first time since `stamp_` was raised.
  bool is_first_visit(index constraint) { return std::exchange(visits_[constraint], stamp_) != stamp_; }

  const block& block_;
  partial_assignment now_;
  std::vector<std::unique_ptr<residual>> residuals_;
  std::vector<state> states_;
  std::vector<std::vector<index>> constraints_on_;
  std::vector<std::uint64_t> visits_;
  std::uint64_t stamp_ = 0;
  std::vector<variable_id> fixed_;
  std::vector<std::pair<index, state>> changes_;
};

}  // namespace entente::search::mac
