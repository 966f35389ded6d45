#include "plan.hpp"

#include "calendar.hpp"

namespace meetings {

int plan::longest_journey() const {
  int longest = 0;
  for (const auto& [ends, minutes] : travel) longest = std::max(longest, minutes);
  return longest;
}

std::vector<period> plan::periods_of(const attendee& who,
                                     const std::vector<application::hours>& hours) const {
  std::vector<period> all, joined;
  for (auto date = first_day; date <= last_day; date += day) {
    if (!who.days[weekday_of(date)]) continue;
    for (const auto [from, to] : hours)
      all.push_back({who.home.when(date + (from * minute)), who.home.when(date + (to * minute))});
  }
  std::ranges::sort(all, {}, &period::from);
  for (const auto next : all) {
    if (joined.empty() || joined.back().to < next.from) joined.push_back(next);
    joined.back().to = std::max(joined.back().to, next.to);
  }
  return joined;
}

std::optional<std::size_t> plan::keeper_of(std::size_t room) const {
  for (const auto& held : meetings)
    if (held.may_use(room)) return held.people[0];
  return {};
}

std::vector<int> plan::priorities() const {
  std::set<int> all;
  for (const auto& held : meetings) all.insert(held.priority);
  return {all.rbegin(), all.rend()};
}

// FNV-1a, so that it is the same in every run and for every party.
std::string plan::uid_of(const std::string& name) const {
  std::uint64_t hash = 0xCBF29CE484222325;
  const auto whole = id + '\n' + name;
  for (const char letter : whole) hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001B3;
  return std::to_string(hash).append(uid_ending);
}

}  // namespace meetings
