// Nogoods with two watched literals (Moskewicz and others 2001): a nogood is read only when a watch comes to
// hold, and backtracking costs nothing. Reduction keeps them in tiers by literal block distance
// (LBD; Audemard and Simon 2009, Oh 2015): the lowest for good, the middle ones while they are used, and of
// the rest those that are short and much used.
//
// The two watches never belong to the same subject, which is a bitset variable or one bound of a bounds
// variable. When the literals about all other subjects hold, the last subject is confined to what its
// literals would remove.
#pragma once

#include "mac/core/store.hpp"

namespace entente::search::mac {

class nogood_store {
public:
  /// The LBD of a constraint, which is never dropped.
  static constexpr index permanent = 0;

  /// Adds a nogood and acts on it. A lower `lbd` keeps it longer; it is safe from `reduce` until the
  /// epoch `safe_until`. Returns false on a conflict.
  bool add(lits together, index lbd, store& domains, index safe_until = 0);
  /// Visits the nogoods that watch the slot.
  bool propagate(slot_id slot, store& domains, std::uint64_t& checks) {
    if (slot >= watches_.size() || watches_[slot].empty()) return true;
    const auto before = work_;
    const bool is_consistent = visit(slot, domains);
    checks += work_ - before;
    return is_consistent;
  }
  void explain(const store& domains, index id, lit gone, lits& out) const;
  /// It took part in a conflict.
  void note_use(index id) { ++entries_[id].uses; }
  template <class Visit>
  void for_each_permanent(Visit visit_one) const {
    for (const auto& next : entries_)
      if (next.lbd == permanent && !next.together.empty()) visit_one(next.together);
  }

  /// Drops the less useful half of the learned nogoods, beside those in the tiers.
  void reduce(const store& domains, index epoch, bool keeps_tiers = false);
  /// Drops all of them. None may be a reason above level 0.
  void forget_learned();
  [[nodiscard]] std::size_t learned() const { return learned_.size(); }
  /// The checks that went into nogoods.
  [[nodiscard]] std::uint64_t work() const { return work_; }
  /// That the learned nogoods take.
  [[nodiscard]] std::size_t bytes() const {
    return (learned() * (sizeof(entry) + (2 * sizeof(watch)))) + (learned_lits_ * sizeof(lit));
  }
  [[nodiscard]] std::size_t watchers(slot_id slot) const {
    return slot < watches_.size() ? watches_[slot].size() : 0;
  }

private:
  struct entry {
    lits together;
    index lbd = permanent;
    index safe_until = 0;
    /// Conflicts that it took part in, halved at each reduction.
    index uses = 0;
    /// Where the last search for a watch ended (Gent 2013).
    index resume_at = 2;
  };
  struct watch {
    word data;
    /// Another of the nogood's literals. While it is denied, the nogood need not be read.
    word blocker_data;
    slot_id blocker_slot;
    index id : 30;
    index blocker_kind : 2;
  };

  bool visit(slot_id slot, store& domains);
  index find_watch(entry& nogood, const store& domains);
  void drop_from(std::size_t first);
  bool confine(index id, store& domains);
  void watch_first_two(index id);
  static watch watch_on(lit watched, lit blocker, index id);

  std::vector<entry> entries_;
  std::vector<index> vacant_;
  std::vector<std::vector<watch>> watches_;
  std::vector<index> learned_;
  std::uint64_t work_ = 0;
  std::size_t learned_lits_ = 0;
};

inline bool same_subject(const store& domains, lit a, lit b) {
  return a.slot == b.slot ||
         (a.kind == slot_kind::part_of_set && domains.owner(a.slot) == domains.owner(b.slot));
}

}  // namespace entente::search::mac
