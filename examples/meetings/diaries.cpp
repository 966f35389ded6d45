#include "diaries.hpp"

#include <fstream>

namespace meetings {
namespace {

/// The time in which an engagement can be in the way of this attendee's meetings, journeys included.
period exposed_time(const plan& wanted, const attendee& who) {
  period whole{who.home.when(wanted.first_day), who.home.when(wanted.last_day + day)};
  for (const auto& open : wanted.periods_of(who, who.hours)) whole.to = std::max(whole.to, open.to);
  return {whole.from - (wanted.longest_journey() * minute), whole.to + (wanted.longest_journey() * minute)};
}

/// The same for a room, whose users may live in any zone.
period exposed_time(const plan& wanted) {
  auto whole = exposed_time(wanted, wanted.people.empty() ? attendee{} : wanted.people[0]);
  for (const auto& person : wanted.people) {
    const auto own = exposed_time(wanted, person);
    whole = {std::min(whole.from, own.from), std::max(whole.to, own.to)};
  }
  return whole;
}

class diary_reader {
public:
  diary_reader(const plan& wanted, const diary_request& asked)
      : plan_{wanted}, asked_{asked}, window_{exposed_time(wanted)} {}

  diaries read() {
    for (std::size_t id = 0; id < plan_.people.size(); ++id)
      if (asked_.only_for.value_or(id) == id)
        read_own(plan_.people[id], exposed_time(plan_, plan_.people[id]));
    for (std::size_t id = 0; id < plan_.rooms.size(); ++id)
      if (is_wanted(id)) read_own(plan_.rooms[id], window_);
    if (!asked_.output.empty()) read_output();
    read_.past = history{plan_, revisions_, window_};
    for (auto& [who, busy] : read_.busy)
      for (const auto& each : revisions_)
        if (each.file == who->file && !each.is_output && !read_.past.has(each.uid))
          busy.insert(busy.end(), each.engagements.begin(), each.engagements.end());
    add_warnings(read_.past.warnings());
    return std::move(read_);
  }

private:
  [[nodiscard]] bool is_wanted(std::size_t room) const {
    const auto books_it = [&](const meeting& held) {
      return held.may_use(room) && asked_.only_for.value_or(held.people[0]) == held.people[0];
    };
    return (asked_.wants_unused_rooms && !asked_.only_for) || std::ranges::any_of(plan_.meetings, books_it);
  }

  void read_own(const attendee& who, period window) {
    auto& busy = read_.busy[&who];
    for (const auto& file : who.calendars) {
      auto found = read_calendar(file, {window, who.home, who.email});
      std::ranges::move(found.engagements, std::back_inserter(busy));
      for (auto& each : found.planned) revisions_.push_back({std::move(each), who.name, who.file, false});
      add_warnings(found.warnings);
    }
  }

  /// Several people may share a file.
  void add_warnings(const std::vector<std::string>& texts) {
    for (const auto& text : texts)
      if (warned_.insert(text).second) read_.warnings.push_back(text);
  }

  /// The files of those who have left the plan count too. Parties may share a folder, so each keeps to its
  /// own.
  void read_output() {
    std::map<std::string, std::string> holders;
    std::error_code is_missing;
    if (!asked_.only_for)
      for (const auto& item : std::filesystem::directory_iterator{asked_.output, is_missing})
        if (item.path().extension() == ".ics") holders[item.path().filename()] = item.path().stem();
    for (const auto* who : served_by(plan_, asked_.only_for)) holders[who->file] = who->name;
    for (const auto& [name, holder] : holders) {
      const auto file = asked_.output / name;
      if (!is_own_output(file) || is_input(plan_, file)) continue;
      for (auto& each : read_calendar(file, {window_, {}, {}}).planned)
        revisions_.push_back({std::move(each), holder, name, true});
    }
  }

  const plan& plan_;
  const diary_request& asked_;
  period window_;
  std::vector<revision> revisions_;
  std::set<std::string> warned_;
  diaries read_;
};

}  // namespace

diaries read_diaries(const plan& wanted, const diary_request& asked) {
  return diary_reader{wanted, asked}.read();
}

std::vector<const attendee*> served_by(const plan& wanted, std::optional<std::size_t> only_for) {
  std::vector<const attendee*> all;
  for (std::size_t id = 0; id < wanted.people.size(); ++id)
    if (only_for.value_or(id) == id) all.push_back(&wanted.people[id]);
  for (std::size_t id = 0; id < wanted.rooms.size(); ++id)
    if (!only_for || wanted.keeper_of(id) == only_for) all.push_back(&wanted.rooms[id]);
  return all;
}

bool is_input(const plan& wanted, const std::filesystem::path& file) {
  std::error_code is_missing;
  if (!exists(file, is_missing)) return false;
  for (const auto* who : served_by(wanted, {}))
    for (const auto& input : who->calendars)
      if (equivalent(input, file, is_missing)) return true;
  return false;
}

bool is_own_output(const std::filesystem::path& file) {
  std::error_code is_missing;
  if (!is_regular_file(file, is_missing)) return false;
  std::string head(128, ' ');
  std::ifstream{file, std::ios::binary}.read(head.data(), std::ssize(head));
  return head.find(product_id) != std::string::npos;
}

}  // namespace meetings
