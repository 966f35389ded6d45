// Recursive minimisation of a learned nogood (Sörensson and Biere 2009): a literal goes if its reason follows
// from the others. Of a set of values, each removal goes or stays by itself. Only reasons that are cheap, and
// can be given without undoing the trail, are followed.
#pragma once

#include "mac/core/engine.hpp"

namespace entente::search::mac {

class minimiser {
public:
  explicit minimiser(propagation_engine& engine) : engine_{engine} {}

  /// All literals hold. Those about the subject of `asserting` stay. Where it seldom pays, it is seldom
  /// tried.
  void minimise(lits& together, lit asserting);

private:
  enum class verdict : std::uint8_t { unknown, implied, needed };
  struct given_literal {
    word data = 0;
    /// Of the change that made it hold. A bound may vouch only for later changes, lest two vouch for each
    /// other.
    index position = none;
  };

  bool shrink(lit& known);
  bool follows(lit known, index before, index depth);
  bool is_implied(index position, word after, index depth);
  bool reason_follows(index position, lit gone, index depth);

  propagation_engine& engine_;
  std::vector<given_literal> given_;
  std::vector<verdict> verdicts_;
  std::vector<index> judged_;
  std::vector<std::uint8_t> has_level_;
  lits pending_;
  /// Of the recent literals.
  double removed_share_ = 1;
  std::uint64_t calls_ = 0;
};

}  // namespace entente::search::mac
