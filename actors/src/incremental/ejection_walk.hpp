// Local search with ejections (Glover, 1996), in which all of an owner's variables move at once. An owner
// that costs more than it might takes cheaper values, and the few that are then in its way each take the
// cheapest that are left. A move that costs nothing is made too, so the excess wanders until it finds room.
//
// Invariant: the codes satisfy every constraint, and their cost never rises.
#pragma once

#include "changing_problem.hpp"
#include "runtime/deadline.hpp"

#include <random>

namespace entente::actors {

class ejection_walk {
public:
  struct owner {
    std::span<const variable_id> variables;
    /// No other's variable stands in these.
    std::span<const std::size_t> costs;
  };

  /// The arguments that it refers to outlive it.
  ejection_walk(changing_problem& changing, std::vector<owner> owners, std::span<const std::size_t> owner_of,
                std::vector<integer>& codes, std::uint64_t seed);

  /// Until so many moves in a row, for each seed, have gained nothing. Returns the owners that have moved,
  /// which are none unless that has gained.
  std::vector<std::size_t> run(std::vector<std::size_t> seeds, std::size_t patience, const deadline& clock);

private:
  struct row {
    integer cost = 0;
    std::vector<integer> codes;
  };

  /// The values that an owner's own constraints allow. Where there are too many to list, it has only its
  /// first.
  struct choices {
    /// The first is the one that it began with.
    std::vector<row> rows;
    std::size_t present = 0;
    integer least = 0;
    std::vector<const relation*> shared;

    [[nodiscard]] integer cost() const { return rows[present].cost; }
  };

  choices& choices_of(std::size_t id);
  void list_rows(std::size_t id, std::span<const relation* const> own, std::size_t depth);
  [[nodiscard]] std::optional<row> present_row(std::size_t id) const;
  void put(std::size_t id, std::size_t place);
  /// Those in `ejected_` are not in its way.
  [[nodiscard]] bool fits(std::size_t id) const;
  /// Returns the owner that the excess now lies with.
  std::size_t move(std::size_t id);
  /// Ejects the others in the constraints that it breaks. False if they are too many.
  bool eject_for(std::size_t id);
  bool give_way(std::size_t id, integer most);
  std::vector<std::size_t> undo_needless_moves();

  const changing_problem& problem_;
  const integer_problem& lowered_;
  std::vector<owner> owners_;
  std::span<const std::size_t> owner_of_;
  std::vector<integer>& codes_;
  std::mt19937_64 random_;
  /// Without rows until the walk comes near.
  std::vector<choices> choices_;
  /// Those that have yet to give way in this move.
  std::vector<std::size_t> ejected_;
  integer gain_ = 0;
};

}  // namespace entente::actors
