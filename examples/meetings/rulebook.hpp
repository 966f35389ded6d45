// What a plan and its calendars ask of a schedule, as requirements that can be left out one by one.
#pragma once

#include "diaries.hpp"
#include "time_grid.hpp"

namespace meetings {

/// A meeting's possible starts in each of its rooms. Without rooms, there is one entry.
using openings = std::vector<domain>;

domain in_any_room(const openings& open);

struct requirement {
  enum class kind { hours, calendar, room_is_free, one_at_a_time, room_is_single, order };

  kind what = kind::hours;
  /// A person or a room. Null for an order.
  const attendee* who = nullptr;
  /// None for what is about all of someone's meetings. An order has the earlier and the later one.
  std::vector<std::size_t> meetings = {};
  /// For the first three kinds.
  openings open = {};
  /// A calendar would leave more open but for the travel to and from its engagements.
  bool counts_journeys = false;
};

/// A part of a plan.
struct selection {
  std::vector<bool> meetings, requirements;
};

/// Starts that cost nothing. An optional person's count only if they come.
struct preference {
  domain starts;
  /// A place among the meeting's optional people.
  std::optional<std::size_t> guest;
};

struct placement {
  integer start = 0;
  std::optional<std::size_t> room;
  /// For each of its optional people.
  std::vector<bool> is_absent;
};

/// For each meeting. One that is not held, or not known here, has none.
using placements = std::vector<std::optional<placement>>;

class rulebook {
public:
  /// It knows the working hours of all, and the calendars that were read.
  rulebook(const plan& given, const diaries& read);

  [[nodiscard]] selection everything() const;
  /// Whether it is selected, with all of its meetings.
  [[nodiscard]] bool applies(std::size_t index, const selection& part) const;
  /// For each selected meeting.
  [[nodiscard]] std::vector<openings> openings_in(const selection& part) const;
  /// As a sentence.
  [[nodiscard]] std::string name_of(const requirement& asked) const;
  [[nodiscard]] std::vector<std::string> places_of(std::size_t id) const;
  [[nodiscard]] integer unmet_preferences(const placements& schedule) const;
  [[nodiscard]] bool has_preferences() const;
  /// In the order of their starts.
  [[nodiscard]] std::vector<booking> bookings(const placements& schedule) const;

  /// What an earlier run has left of one meeting.
  struct earlier_booking {
    /// At these it has not moved. There may be none.
    domain starts;
    std::optional<std::size_t> room;
    instant was_at = 0;
  };
  struct meeting_facts {
    /// When each of its optional people can come.
    std::vector<openings> guests;
    std::vector<preference> preferences;
    std::optional<earlier_booking> booked, last_written;
  };

  const plan& wanted;
  const time_grid grid;
  std::vector<requirement> requirements;
  std::vector<meeting_facts> facts;

private:
  void add_person(const attendee& who, const std::vector<engagement>* busy);
  void add_room(std::size_t room, const std::vector<engagement>* busy);
  void add_orders(std::size_t id);
  [[nodiscard]] openings outside_of(std::size_t id, const std::vector<engagement>& busy) const;
  /// The same with their journeys.
  [[nodiscard]] openings free_of(std::size_t id, const std::vector<engagement>& busy);
  [[nodiscard]] std::optional<earlier_booking> booking_in(std::size_t id, const revision* event) const;

  /// By a calendar's location.
  std::map<std::string, std::vector<std::string>> places_at_;
};

}  // namespace meetings
