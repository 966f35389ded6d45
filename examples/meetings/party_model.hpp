// One person's share of a plan. They have a seat, which is a copy of its variables, at each meeting that they
// are invited to, or that may use a room that they keep. Each seat equals the organiser's.
//
// Whatever is shared follows from the plan alone. Calendars are constraints on one's own seats.
//
// Parties that reveal the least propose one variable after another, each from its lowest value up. So a seat
// begins with what a good schedule depends on, and the first schedule is nearly always the best.
#pragma once

#include "outcome.hpp"
#include "seat.hpp"

namespace meetings {

class party_model {
public:
  party_model(const rulebook& rules, std::size_t me, entente::reveal level);

  /// With the seats, their equality and the costs. The caller adds the rest.
  [[nodiscard]] const entente::party& share() const { return share_; }
  [[nodiscard]] entente::assignment first_proposals() const;
  /// What begins to hold once the meetings of this priority are looked at.
  [[nodiscard]] entente::expressions rules_for(int priority) const;
  /// Keeps the meetings of higher priorities as they are, and those of this one out of their way.
  [[nodiscard]] entente::expressions leaving_alone(int priority, const entente::assignment& values) const;

  [[nodiscard]] placements schedule_of(const entente::assignment& values) const;
  [[nodiscard]] integer unmet_preferences(integer objective) const { return objective % weight_of_absence_; }
  void translate(const entente::disclosure::values_by_variable& told,
                 std::map<std::size_t, told_values>& into) const;

private:
  /// How far a meeting goes to be held, in the order in which that is tried.
  enum resort : integer { spares_booked_ones, spares_its_equals, is_dropped, spares_none };

  struct variables {
    entente::variable resort, is_moved;
    std::vector<entente::variable> is_absent;
    std::optional<entente::variable> unmet;
    /// It lets each meeting begin its search on a day of its own. A search with reasons has no use for it.
    std::optional<entente::variable> date;
    entente::variable start;
    std::optional<entente::variable> room;
    seat terms;

    [[nodiscard]] std::vector<entente::variable> all() const;
  };

  [[nodiscard]] std::set<std::size_t> sitters_at(std::size_t id) const;
  [[nodiscard]] std::set<std::size_t> peers() const;
  [[nodiscard]] domain dates_of(std::size_t id) const;
  void add_agents();
  void add_seat(std::size_t id, std::size_t person);
  void link(const variables& organisers, const variables& other);
  void add_costs();
  [[nodiscard]] integer first_date(std::size_t id) const;

  [[nodiscard]] expression unless_dropped(const variables& own, const expression& condition) const;
  [[nodiscard]] expression is_out(const seat& own) const;
  [[nodiscard]] entente::expressions are_compatible(const seat& one, const seat& other) const;
  void add_own_time(const variables& own, entente::expressions& rules) const;
  void add_courtesy(const variables& own, entente::expressions& rules) const;
  void add_orders(int priority, entente::expressions& rules) const;

  const rulebook& rules_;
  const plan& plan_;
  std::size_t me_;
  entente::reveal level_;
  /// By the plan alone, and with the calendars that were read.
  std::vector<domain> public_starts_;
  std::vector<openings> open_;
  integer ticks_a_day_ = day / rules_.grid.tick();
  integer weight_of_absence_ = 1;

  entente::party share_;
  std::map<std::size_t, entente::agent> agents_;
  /// By meeting. The others are those of peers, by meeting and person.
  std::map<std::size_t, variables> own_;
  std::map<std::pair<std::size_t, std::size_t>, variables> others_;
};

}  // namespace meetings
