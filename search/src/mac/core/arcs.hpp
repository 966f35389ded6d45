// Bitwise arc consistency (Lecoutre and Vion 2008) on the constraints between two bitset variables. One
// operation on a word tests 64 supports.
//
// Each value has one row: its supports in all of its variable's neighbours, side by side in lanes. The union
// of a domain's rows then revises every arc of the variable at once. "Not equal" needs no rows, as it can
// only act once a variable is fixed.
#pragma once

#include "mac/core/row_union.hpp"
#include "mac/core/store.hpp"

#include <functional>
#include <unordered_map>

namespace entente::search::mac {

/// For each value of one variable, the values of another that go with it.
class support_matrix {
public:
  support_matrix(index rows, index columns, bool allowed);

  [[nodiscard]] index rows() const { return rows_; }
  [[nodiscard]] std::span<word> row(std::size_t which) { return {&bits_[which * words_], words_}; }
  [[nodiscard]] std::span<const word> row(std::size_t which) const {
    return {&bits_[which * words_], words_};
  }
  void set(index which, index column, bool allowed) {
    auto& cell = row(which)[column / word_bits];
    cell = allowed ? cell | bit_of(column) : cell & ~bit_of(column);
  }
  [[nodiscard]] support_matrix transposed() const;
  void intersect(const support_matrix& other);

private:
  index rows_;
  index columns_;
  index words_;
  std::vector<word> bits_;
};

/// For each value of one variable, ascending, the bounds of its supports in another.
using projection = std::vector<std::pair<integer, interval>>;

class arcs {
public:
  void add(var x, var y, support_matrix allowed);
  /// x != y + offset
  void add_differs(var x, var y, integer offset);
  /// Lays out the rows. Nothing is added afterwards.
  void seal(const store& domains);
  /// For variables that came later, and have no arcs.
  void make_room(const store& domains) {
    fans_.resize(domains.variable_count());
    most_conflicts_.resize(fans_.size());
  }

  /// For each variable, those that can never take the same value as it, ascending.
  [[nodiscard]] std::vector<std::vector<var>> unequal_graph(const store& domains) const;
  [[nodiscard]] std::size_t degree(var x) const { return fans_[x].lanes.size() + fans_[x].rivals.size(); }
  /// For each value, how many supports it has in the neighbours. Empty without rows.
  [[nodiscard]] std::span<const index> support_counts(var x) const { return fans_[x].support_counts; }
  /// Whether revising from `x` could remove anything now.
  [[nodiscard]] bool can_prune(var x, const store& domains) const {
    return most_conflicts_[x] > 0 && domains.size(x) <= most_conflicts_[x];
  }

  /// Visits a neighbour, a place of `x` and the neighbour's values that clash with it, among variables of one
  /// word.
  void for_each_clash(const store& domains, var x, const std::function<void(var, index, word)>& visit) const;

  /// Visits each open neighbour that comes before `x`, if `x` is open. The arcs are consistent.
  void for_each_projection(const store& domains, var x,
                           const std::function<void(var, const projection&)>& visit) const;

  /// Removes the neighbours' values that have no support left in `x`.
  bool revise(var x, store& domains, std::uint64_t& checks);
  void explain(const store& domains, reason why, lit gone, lits& out) const;

private:
  struct lane {
    slot_id slot;
    index way_back;  ///< This variable's first lane in the neighbour's rows.
  };
  struct fan {
    std::vector<lane> lanes;
    index row_length = 0;
    std::vector<word> rows;
    std::vector<index> support_counts;
    /// The views that this variable never equals.
    std::vector<view> rivals;
  };
  struct pair_constraint {
    var x;
    var y;
    support_matrix allowed;
  };

  /// Fills `supported_` from the few values that `x` has lost on this level. Returns false if they are not
  /// few.
  bool find_supported_by_losses(var x, const store& domains);
  void fill(const store& domains, var x, var y, const support_matrix& allowed, index first_lane,
            index way_back);

  std::vector<pair_constraint> added_;
  std::unordered_map<std::uint64_t, std::size_t> added_at_;
  std::vector<fan> fans_;
  /// For each variable: no neighbour's value conflicts with more of its values.
  std::vector<index> most_conflicts_;
  std::vector<word> supported_, lost_;
  row_union unite_ = vector_row_union();
};

}  // namespace entente::search::mac
