// Decisions in the order that a modeller asked for. Nogoods only cut off what holds no solution, so under a
// static order the first solution is the one that plain backtracking would find.
#pragma once

#include "mac/search/brancher.hpp"

#include <entente/model/search_order.hpp>

namespace entente::search::mac {

class ordered_brancher {
public:
  /// The arguments outlive it. `views` stand for the order's variables.
  ordered_brancher(const search_order& order, const std::vector<view>& views, propagation_engine& engine,
                   const brancher& usual, std::uint64_t seed);

  /// The literal to deny next, or nothing once all of the order's variables are fixed.
  std::optional<lit> decide();
  void after_undo(index level);

private:
  /// On that level, all variables before this place were fixed.
  struct mark {
    index level = 0;
    std::size_t phase = 0, place = 0;
  };
  /// A bounds variable takes two decisions to reach a value in its middle.
  struct aim {
    var x;
    integer wanted;
  };

  [[nodiscard]] var variable_at(std::size_t phase, std::size_t place) const;
  /// The least comes first.
  [[nodiscard]] std::pair<double, double> rank_of(view item, variable_choice how) const;
  view choose_variable(mark first_open);
  [[nodiscard]] integer nth_value(var x, std::uint64_t count) const;
  [[nodiscard]] integer nearest_to_middle(var x) const;
  [[nodiscard]] lit within_half(var x, bool is_lower) const;
  lit take(var x, integer wanted);
  lit choose_value(var x, value_choice how);

  const search_order& order_;
  const std::vector<view>& views_;
  propagation_engine& engine_;
  const store& domains_ = engine_.domains;
  const brancher& usual_;
  std::mt19937_64 random_;
  std::vector<mark> marks_{mark{}};
  std::optional<aim> aim_;
};

}  // namespace entente::search::mac
