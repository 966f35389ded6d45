// Conflict analysis to the first unique implication point (UIP; Marques-Silva and Sakallah 1996, Zhang and
// others 2001). The trail is undone change by change, and each needed literal is replaced by its reason,
// until those of the deepest level are about one subject. The nogood then prunes at once after the backjump.
//
// Only the values and bounds that the proof used stay needed, so one nogood covers whole sets of values, as
// the generalised nogoods of Katsirelos and Bacchus (2005) do.
#pragma once

#include "mac/core/engine.hpp"
#include "mac/core/minimisation.hpp"

namespace entente::search::mac {

struct learned_nogood {
  lits together;
  /// The level on which it first acts.
  index level = 0;
  /// The literal block distance: how many levels its literals come from.
  index lbd = 1;
};

/// A part of the context that a refutation rests on.
struct used_assumption {
  /// In the context.
  index position;
  lit used;
};

class analysis {
public:
  explicit analysis(propagation_engine& engine);

  /// Takes up the store's conflict, and undoes the levels that play no part in it.
  void begin();
  /// Resolves the deepest level's literals until they are about one subject. Returns false, having undone
  /// that level, if none of them is left.
  bool resolve_level();
  /// After `resolve_level`. The level is left half undone.
  learned_nogood take_nogood(bool minimises);
  /// On the level of the context. It is left half undone.
  std::vector<used_assumption> take_core();

  /// The variables of the literals that were resolved or kept.
  [[nodiscard]] const std::vector<var>& involved() const { return involved_; }

private:
  struct need {
    word data = 0;
    word at_level_start = 0;
    std::uint64_t level_stamp = 0;
    bool wanted = false;
    bool listed = false;
    bool open = false;
  };

  void require(lit known);
  void enter_level();
  void update_open(slot_id slot);
  [[nodiscard]] lit needed(slot_id slot) const {
    return {slot, engine_.domains.kind(slot), needs_[slot].data};
  }
  [[nodiscard]] bool is_needed(const change& step) const;
  lit discharge(const change& step);
  [[nodiscard]] std::size_t start_of_long_run(reason why) const;
  void resolve(const change& step);

  propagation_engine& engine_;
  minimiser minimiser_;
  std::vector<need> needs_;
  std::vector<slot_id> touched_;
  std::vector<var> involved_;
  lits reason_lits_;
  std::vector<index> levels_;
  std::uint64_t stamp_ = 0;
  std::size_t open_ = 0;
  /// The changes from this position of the trail on have had their reason required.
  std::size_t explained_from_ = SIZE_MAX;
  bool emptied_ = false;
};

}  // namespace entente::search::mac
