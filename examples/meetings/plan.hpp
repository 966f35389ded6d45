// What is to be scheduled, as a plan file gives it.
#pragma once

#include "application/entry.hpp"
#include "zone.hpp"

#include <algorithm>
#include <bitset>
#include <map>

namespace meetings {

/// A person or a room.
struct attendee {
  std::string name;
  /// The name of the calendar that is written for it.
  std::string file;
  std::vector<std::filesystem::path> calendars;
  zone home;
  std::string email;
  /// Monday is bit 0.
  std::bitset<7> days;
  std::vector<application::hours> hours, preferred_hours;
  /// Where a person's private party listens.
  std::string address;
  /// A room's.
  std::string place;
  int seats = 0;

  [[nodiscard]] bool is_room() const { return seats > 0; }
  [[nodiscard]] bool is_always_open() const {
    return days.all() && hours.size() == 1 && hours[0].to - hours[0].from == application::minutes_a_day;
  }
  /// A room's name, and its place if it has one.
  [[nodiscard]] std::string location() const { return place == name ? name : name + ", " + place; }
};

/// Monday is 0. 1970 began on a Thursday.
constexpr std::size_t weekday_of(wall_time time) { return remainder_of(quotient_of(time, day) + 3, 7); }

enum class repetition { none, daily, weekly };

struct meeting {
  std::string name;
  std::string title;
  std::string uid;
  int minutes = 0;
  /// Places in `plan::people`. The first is the organiser.
  std::vector<std::size_t> people;
  /// It is held without those of these who cannot come.
  std::vector<std::size_t> optional;
  /// Any one of these will do. Without any, it is held at `place`, which may be nowhere.
  std::vector<std::size_t> rooms;
  std::string place;
  /// The meetings that end before it starts.
  std::vector<std::size_t> after;
  /// On the organiser's clock.
  std::vector<application::hours> preferred_hours;
  int priority = 1;
  std::optional<instant> pinned;
  repetition repeat = repetition::none;
  /// Why no calendars at all would let it be held, if so.
  std::string obstacle;

  [[nodiscard]] bool needs(std::size_t person) const { return std::ranges::count(people, person) != 0; }
  [[nodiscard]] bool invites(std::size_t person) const {
    return needs(person) || std::ranges::count(optional, person) != 0;
  }
  [[nodiscard]] bool may_use(std::size_t room) const { return std::ranges::count(rooms, room) != 0; }
};

struct plan {
  /// Its `id`, or else its first day.
  std::string id;
  bool has_own_id = false;
  /// Meetings may be left out.
  bool is_partial = false;
  /// The local midnights of the first and the last day.
  wall_time first_day = 0, last_day = 0;
  /// Slots are counted from here. They cover those days in every zone.
  instant origin = 0;
  int slot_minutes = 30;
  int slots = 0;
  std::vector<attendee> people, rooms;
  std::vector<meeting> meetings;
  std::map<std::pair<std::string, std::string>, int> travel;

  [[nodiscard]] int travel_minutes(const std::string& from, const std::string& to) const {
    const auto found = travel.find({from, to});
    return found != travel.end() ? found->second : 0;
  }
  /// The places under `travel` that a calendar's location stands for.
  [[nodiscard]] std::vector<std::string> places_at(const std::string& location) const;
  [[nodiscard]] int longest_journey() const;
  /// The window's periods of these hours on the attendee's days and clock. Those that touch are joined.
  [[nodiscard]] std::vector<period> periods_of(const attendee& who,
                                               const std::vector<application::hours>& hours) const;
  /// The organiser of the first meeting that may use the room. Among parties, they keep its bookings.
  [[nodiscard]] std::optional<std::size_t> keeper_of(std::size_t room) const;
  /// Each once, the highest first.
  [[nodiscard]] std::vector<int> priorities() const;
  [[nodiscard]] std::string uid_of(const std::string& name) const;
};

plan read_plan(const std::string& file, bool is_partial);

}  // namespace meetings
