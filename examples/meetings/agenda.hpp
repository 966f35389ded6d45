// A plan, or a part of one, as one constraint problem. A meeting's variables are its organiser's.
#pragma once

#include "seat.hpp"

namespace meetings {

/// What is to be kept small, in the order of importance.
struct aim {
  enum class kind { dropped, moved, absent, room_changes, unmet_preferences };

  kind what = kind::dropped;
  /// Of the meetings that count as dropped.
  int priority = 0;
};

class agenda {
public:
  struct liberties {
    /// The priorities whose meetings may be left out.
    std::set<int> droppable;
    /// Without this, they are all absent.
    bool invites_optional_people = false;
  };

  /// A meeting without any opening is left out.
  agenda(const rulebook& rules, const selection& part, const std::vector<openings>& open, liberties allowed);

  [[nodiscard]] entente::problem& model() { return model_; }
  /// Conditions, each of which counts 1 against it.
  [[nodiscard]] entente::expressions terms_of(aim wanted) const;
  /// Nothing for a meeting that must be held, or is left out anyway.
  [[nodiscard]] std::optional<expression> is_dropped(std::size_t id) const;

  /// As near to those as the domains allow.
  [[nodiscard]] entente::assignment values_of(const placements& schedule) const;
  [[nodiscard]] placements schedule_of(const entente::assignment& values) const;

private:
  struct variables {
    seat terms;
    entente::variable start;
    std::optional<entente::variable> room;
    std::vector<entente::variable> is_absent;
  };

  void add_meeting(std::size_t id, const openings& open);
  void add_rooms(variables& own, openings open);
  void add_guests(variables& own);
  void add_one_at_a_time(std::size_t person);
  void add_room(std::size_t room);
  void add_order(std::size_t earlier, std::size_t later);
  [[nodiscard]] expression if_held(std::size_t id, const expression& condition) const;

  const rulebook& rules_;
  const plan& plan_;
  liberties allowed_;
  entente::problem model_;
  std::map<std::size_t, variables> meetings_;
};

}  // namespace meetings
