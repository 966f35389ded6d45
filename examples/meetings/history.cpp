#include "history.hpp"

#include "text.hpp"

namespace meetings {
namespace {

constexpr std::string_view before_people = "With ", before_name = "Planned as ";

/// The rest of the description's line that begins so.
std::optional<std::string> line_after(const planned_event& given, std::string_view beginning) {
  for (const auto line : parts_of(given.description, "\r\n"))
    if (line.starts_with(beginning)) return std::string{line.substr(beginning.size())};
  return {};
}

bool names_person(const planned_event& given, const std::string& name) {
  return (", " + line_after(given, before_people).value_or("") + ", ").find(", " + name + ", ") !=
         std::string::npos;
}

bool names_room(const planned_event& given, const std::string& name) {
  return (given.location + ", ").starts_with(application::printable(name) + ", ");
}

/// Several people may share a calendar, and a folder may hold copies.
bool is_for_holder(const revision& given) {
  return !line_after(given, before_people) || names_person(given, given.holder) ||
         names_room(given, given.holder);
}

bool bears_id_of(const plan& wanted, const planned_event& given) {
  return wanted.uid_of(line_after(given, before_name).value_or(given.title)) == given.uid;
}

/// How many of those whom the event names are people of the plan, and whether all are.
std::pair<std::size_t, bool> known_people(const plan& wanted, const planned_event& given) {
  std::vector<std::string> known;
  for (const auto& person : wanted.people)
    if (names_person(given, person.name)) known.push_back(person.name);
  return {known.size(), listed(known, ", ").size() == line_after(given, before_people).value_or("").size()};
}

/// A cancellation outranks the event that it answers.
bool is_older(const revision& one, const revision& other) {
  return std::tie(one.sequence, one.is_cancelled, one.is_output) <
         std::tie(other.sequence, other.is_cancelled, other.is_output);
}

const booking* booking_of(const std::string& uid, const std::vector<booking>& schedule) {
  const auto found =
      std::ranges::find_if(schedule, [&](const booking& each) { return each.held->uid == uid; });
  return found != schedule.end() ? &*found : nullptr;
}

bool goes_to(const booking& booked, const std::string& file) {
  return (booked.room != nullptr && booked.room->file == file) ||
         std::ranges::count(booked.people, file, &attendee::file) != 0;
}

/// Tells a meeting that has left the plan from another plan's. Without an `id`, plans that begin on one day
/// make the same UIDs, so it takes more than the UID.
class ownership {
public:
  ownership(const plan& wanted, const std::vector<revision>& found) : plan_{wanted} {
    for (const auto& held : wanted.meetings) present_.insert(held.uid);
    has_run_ = wanted.meetings.empty();
    for (const auto& each : found) {
      has_run_ = has_run_ || is_present(each);
      if (each.is_output && (is_present(each) || bears_id_of(wanted, each))) own_files_.insert(each.file);
    }
  }

  [[nodiscard]] bool is_present(const revision& given) const { return present_.contains(given.uid); }
  [[nodiscard]] bool has_left(const revision& given) const {
    const auto [known, are_all_known] = known_people(plan_, given);
    if (given.is_output && own_files_.contains(given.file) && known > 0) return true;
    return bears_id_of(plan_, given) && (plan_.has_own_id || (has_run_ && are_all_known));
  }

private:
  const plan& plan_;
  std::set<std::string> present_, own_files_;
  bool has_run_ = false;
};

}  // namespace

std::string description_of(const booking& booked) {
  auto text = std::string{before_people} + listed(names_in(booked.people), ", ");
  if (booked.held->title != booked.held->name)
    text.append("\n").append(before_name).append(application::printable(booked.held->name));
  return text;
}

history::history(const plan& wanted, const std::vector<revision>& found, period window) {
  const ownership owner{wanted, found};
  const auto is_in_window = [&](const revision& each) {
    return std::ranges::any_of(each.times, [&](period time) { return time.overlaps(window); });
  };
  std::set<std::string> own, doubtful;
  for (const auto& each : found)
    if (owner.is_present(each) || (is_in_window(each) && owner.has_left(each))) own.insert(each.uid);
  for (const auto& each : found) {
    if (own.contains(each.uid)) {
      keep(wanted, each);
    } else if (!each.engagements.empty() && !each.is_output && bears_id_of(wanted, each)) {
      doubtful.insert(entente::in_quotes(each.title));
    }
  }
  if (!doubtful.empty())
    warnings_.push_back("taken for another plan's, and so neither cancelled nor free: " +
                        listed({doubtful.begin(), doubtful.end()}) +
                        ". If that is wrong, add 'id: " + wanted.id + "' to this plan");
}

void history::keep(const plan& wanted, const revision& found) {
  auto& all = revisions_[found.uid];
  if (is_for_holder(found)) all.push_back(found);
  if (found.is_cancelled) return;
  const auto add_for = [&](const attendee& other) {
    if (other.file != found.file) all.push_back({found, other.name, other.file, found.is_output});
  };
  for (const auto& person : wanted.people)
    if (names_person(found, person.name)) add_for(person);
  // A meeting's own `place` may have a room's name, and books no room.
  const auto is_at_own_place = [&](const meeting& held) {
    return held.uid == found.uid && held.rooms.empty() &&
           found.location == application::printable(held.place);
  };
  if (std::ranges::any_of(wanted.meetings, is_at_own_place)) return;
  for (const auto& room : wanted.rooms)
    if (found.location == application::printable(room.location())) add_for(room);
}

const revision* history::newest_live(const std::string& uid, bool is_output) const {
  if (!has(uid)) return nullptr;
  const auto& all = revisions_.at(uid);
  const revision* newest = nullptr;
  for (const auto& each : all) {
    const auto cancels_it = [&](const revision& other) {
      return other.is_cancelled && other.file == each.file && other.is_output == is_output &&
             other.sequence >= each.sequence;
    };
    if (each.is_output == is_output && !each.times.empty() && std::ranges::none_of(all, cancels_it) &&
        (newest == nullptr || each.sequence > newest->sequence))
      newest = &each;
  }
  return newest;
}

const revision* history::booked(const meeting& held) const {
  const auto* imported = newest_live(held.uid, false);
  return imported != nullptr ? imported : last_written(held);
}

const revision* history::last_written(const meeting& held) const { return newest_live(held.uid, true); }

std::int64_t history::sequence_of(const booking& booked) const {
  std::int64_t sequence = 0;
  if (!has(booked.held->uid)) return sequence;
  for (const auto& each : revisions_.at(booked.held->uid)) {
    if (each.is_cancelled && !goes_to(booked, each.file)) continue;
    const bool is_same =
        !each.is_cancelled && each.times == booked.times &&
        each.location == trimmed(application::printable(booked.location())) &&
        (each.title.empty() || each.title == trimmed(application::printable(booked.held->title)));
    sequence = std::max(sequence, each.sequence + (is_same ? 0 : 1));
  }
  return sequence;
}

std::vector<revision> history::cancellations(const std::vector<booking>& schedule) const {
  std::vector<revision> due;
  for (const auto& [uid, all] : revisions_) {
    const auto* booked = booking_of(uid, schedule);
    std::map<std::string, const revision*> newest;
    std::int64_t last_live = 0;
    for (const auto& each : all) {
      if (auto& known = newest[each.file]; known == nullptr || is_older(*known, each)) known = &each;
      if (!each.is_cancelled) last_live = std::max(last_live, each.sequence);
    }
    for (const auto& [file, last] : newest) {
      if ((booked != nullptr && goes_to(*booked, file)) || (last->is_cancelled && !last->is_output)) continue;
      due.push_back(*last);
      if (!std::exchange(due.back().is_cancelled, true)) due.back().sequence = last_live + 1;
    }
  }
  return due;
}

std::vector<std::string> history::titles_cancelled(const std::vector<booking>& schedule) const {
  std::vector<std::string> titles;
  for (const auto& [uid, all] : revisions_) {
    const auto* imported = newest_live(uid, false);
    const auto* live = imported != nullptr ? imported : newest_live(uid, true);
    if (live != nullptr && booking_of(uid, schedule) == nullptr) titles.push_back(live->title);
  }
  std::ranges::sort(titles);
  return titles;
}

}  // namespace meetings
