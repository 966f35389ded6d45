// The library's explanations name constraints, of which two trains have hundreds. This names whole trains,
// and then places, by dropping ever smaller runs of them for as long as the rest are proved to conflict.
#include "conflict.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace railway {
namespace {

class conflict_search {
public:
  conflict_search(const line& given, const entente::options& chosen, std::chrono::duration<double> time)
      : line_{given}, chosen_{chosen}, time_{time} {}

  [[nodiscard]] std::optional<excerpt> among_first() const {
    constexpr std::size_t most_trains = 16;
    // A bottleneck is the plainest cause, so it is looked for first.
    for (auto& stretch : longest_stretches()) {
      auto part = with_all_places(std::span{trains_}.last(std::min(most_trains, trains_.size())));
      part.places = std::move(stretch);
      if (status_of(part, 0.3) == entente::status::unsatisfiable) return part;
    }
    for (std::size_t count = 2; count <= most_trains && count < trains_.size(); count += (count + 1) / 2) {
      auto part = with_all_places(std::span{trains_}.last(count));
      const auto verdict = status_of(part, 1);
      if (verdict == entente::status::unsatisfiable) return part;
      if (verdict == entente::status::unknown) break;
    }
    return {};
  }

  conflict narrow(const std::optional<excerpt>& within) {
    found_.part = within.value_or(with_all_places(trains_));
    std::erase_if(trains_, [&](std::size_t id) { return !found_.part.trains.contains(id); });
    shrink(&excerpt::trains, trains_);
    std::vector<std::size_t> places{found_.part.places.begin(), found_.part.places.end()};
    shrink(&excerpt::places, places);
    return found_;
  }

private:
  /// The places between two stations where trains can pass each other.
  [[nodiscard]] std::vector<std::set<std::size_t>> longest_stretches() const {
    constexpr std::size_t most = 3;
    const auto& all = line_.stations;
    std::multimap<double, std::set<std::size_t>, std::greater<>> by_length;
    for (std::size_t from = 0, to = 1; to < all.size(); ++to) {
      if (all[to].tracks == 1 && to + 1 < all.size()) continue;
      auto& places =
          by_length.emplace(all[to].kilometre - all[from].kilometre, std::set<std::size_t>{})->second;
      for (auto place = (2 * from) + 1; place < 2 * to; ++place) places.insert(place);
      from = to;
    }
    std::vector<std::set<std::size_t>> longest;
    for (auto& [length, places] : by_length)
      if (longest.size() < most) longest.push_back(std::move(places));
    return longest;
  }

  [[nodiscard]] excerpt with_all_places(std::span<const std::size_t> trains) const {
    excerpt part{{trains.begin(), trains.end()}, {}};
    for (std::size_t place = 0; place + 1 < 2 * line_.stations.size(); ++place) part.places.insert(place);
    return part;
  }

  /// Trains that conflict run at about the same time, and a service's first have the narrowest windows.
  [[nodiscard]] std::vector<std::size_t> latest_first() const {
    std::vector<integer> starts;
    for (const auto& wanted : line_.services)
      for (int number = 0; number < wanted.trains; ++number)
        starts.push_back(wanted.departs.from + (number * wanted.frequency));
    for (const auto& fixed : line_.existing) starts.push_back(fixed.calls.front().departure);
    std::vector<std::size_t> order(starts.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{}, [&](std::size_t id) { return starts[id]; });
    return order;
  }

  void shrink(std::set<std::size_t> excerpt::* kind, std::span<const std::size_t> suspects) {
    if (suspects.empty()) return;
    auto rest = found_.part;
    for (const auto id : suspects) (rest.*kind).erase(id);
    // No one question may use up the time of all others.
    const auto verdict = status_of(rest, 0.3);
    if (verdict == entente::status::unsatisfiable) {
      found_.part = std::move(rest);
    } else if (suspects.size() > 1) {
      shrink(kind, suspects.first(suspects.size() / 2));
      shrink(kind, suspects.subspan(suspects.size() / 2));
    } else if (verdict == entente::status::unknown) {
      found_.is_minimal = false;
    }
  }

  [[nodiscard]] entente::status status_of(const excerpt& part, double share_of_time) const {
    const auto left = time_ - (std::chrono::steady_clock::now() - start_);
    if (left.count() <= 0 || chosen_.cancel.stop_requested()) return entente::status::unknown;
    const entente::options asked{.threads = chosen_.threads,
                                 .seed = chosen_.seed,
                                 .time_limit = share_of_time * left,
                                 .cancel = chosen_.cancel};
    return application::require(solve(formulation{line_, ownership::by_train, part}.whole(), asked)).status;
  }

  const line& line_;
  const entente::options& chosen_;
  std::chrono::duration<double> time_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::vector<std::size_t> trains_ = latest_first();
  conflict found_;
};

/// "1h30m", as in a line's file.
std::string length_text(const line& given, integer ticks) {
  const auto seconds = ticks * given.tick;
  const auto part = [](integer amount, const char* unit) {
    return amount == 0 ? "" : std::to_string(amount) + unit;
  };
  return seconds == 0 ? "0m"
                      : part(seconds / 3600, "h") + part(seconds / 60 % 60, "m") + part(seconds % 60, "s");
}

std::string hours_text(const line& given, application::hours span) {
  return given.clock_text(span.from) + (span.to == span.from ? "" : "-" + given.clock_text(span.to));
}

std::string route_text(const line& given, const std::vector<call>& calls) {
  return "from " + given.stations[calls.front().station].name + " to " +
         given.stations[calls.back().station].name;
}

std::string service_text(const line& given, const service& wanted) {
  auto text = route_text(given, wanted.fastest);
  if (wanted.trains > 1) {
    const auto leeway = std::min(wanted.tolerance, wanted.deviation.value_or(wanted.tolerance));
    text += " every " + length_text(given, wanted.frequency);
    if (leeway > 0) text += " give or take " + length_text(given, leeway);
  }
  return text + (wanted.trains > 1 ? ", the first leaving " : ", leaving ") +
         hours_text(given, wanted.departs) + ", with a slack of " + length_text(given, wanted.slack);
}

std::string station_text(const line& given, const station& place) {
  auto text = std::to_string(place.tracks) + (place.tracks == 1 ? " track" : " tracks") + ", reception " +
              length_text(given, given.reception) + ", expedition " + length_text(given, given.expedition);
  for (const auto closed : place.closed) text.append(", closed ").append(hours_text(given, closed));
  return text;
}

std::string section_text(const line& given, const station& end) {
  return std::string{end.follows_double_track ? "double track" : "single track"} +
         (end.follows_block ? ", one train at a time" : "") +
         (end.headway > 0 ? ", headway " + length_text(given, end.headway) : "");
}

}  // namespace

std::optional<excerpt> early_conflict(const line& given, const entente::options& chosen,
                                      std::chrono::duration<double> time) {
  return conflict_search{given, chosen, time}.among_first();
}

conflict find_conflict(const line& given, const entente::options& chosen, std::chrono::duration<double> time,
                       const std::optional<excerpt>& within) {
  return conflict_search{given, chosen, time}.narrow(within);
}

conflict_in_words describe(const line& given, const excerpt& part) {
  conflict_in_words told;
  const auto tell = [&](const std::string& subject, const std::string& rule) {
    told.rules.push_back(subject + ": " + rule);
  };
  std::size_t id = 0;
  for (const auto& wanted : given.services) {
    std::string names;
    for (int number = 0; number < wanted.trains; ++number, ++id)
      if (part.trains.contains(id))
        names.append(names.empty() ? "" : ", ").append(told.trains.emplace_back(train_name(wanted, number)));
    if (!names.empty()) tell(names, service_text(given, wanted));
  }
  for (const auto& fixed : given.existing) {
    if (part.trains.contains(id))
      tell(told.trains.emplace_back(fixed.name), "already runs " + route_text(given, fixed.calls));
    ++id;
  }
  for (const auto place : part.places) {
    const auto &before = given.stations[place / 2], &after = given.stations[(place + 1) / 2];
    if (place % 2 == 0) {
      tell(told.places.emplace_back(after.name), station_text(given, after));
    } else {
      tell(told.places.emplace_back(before.name + " - " + after.name), section_text(given, after));
    }
  }
  return told;
}

}  // namespace railway
