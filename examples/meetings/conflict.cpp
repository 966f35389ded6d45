#include "conflict.hpp"

#include "seat.hpp"
#include "text.hpp"

#include <span>

namespace meetings {
namespace {

using group = std::vector<std::size_t>;

class conflict_shrinker {
public:
  conflict_shrinker(const rulebook& rules, selection refuted, const entente::options& chosen)
      : rules_{rules}, kept_{std::move(refuted)}, chosen_{chosen} {}

  /// Counting is quick, so it goes first and as far as it can. Returns whether the result is minimal.
  bool shrink(std::optional<std::size_t> subject) {
    subject_ = subject;
    if (const auto counted = try_counting(rules_, kept_); counted.proof) {
      keep_only(*counted.proof);
      delete_all();
    }
    may_search_ = true;
    delete_all();
    return !was_cut_short_;
  }

  [[nodiscard]] const selection& kept() const { return kept_; }

private:
  void keep_only(const overload& proof) {
    kept_.meetings.assign(kept_.meetings.size(), false);
    for (const auto id : proof.meetings) kept_.meetings[id] = true;
  }

  void delete_all() {
    delete_from(&selection::meetings, meetings_farthest_first());
    delete_from(&selection::requirements, requirements_by_attendee());
    std::vector<group> singles;
    for (const auto& own : requirements_by_attendee())
      for (const auto index : own)
        if (own.size() > 1) singles.push_back({index});
    delete_from(&selection::requirements, singles);
  }

  [[nodiscard]] std::vector<group> meetings_farthest_first() const {
    const auto& all = rules_.wanted.meetings;
    std::vector<group> groups;
    for (std::size_t id = 0; id < all.size(); ++id)
      if (kept_.meetings[id] && id != subject_) groups.push_back({id});
    if (!subject_) return groups;
    std::ranges::stable_sort(groups, {}, [&](const group& own) {
      return std::ranges::count_if(all[own[0]].people,
                                   [&](std::size_t person) { return all[*subject_].needs(person); });
    });
    return groups;
  }

  /// Those with the fewest go first, so that the blame stays with whoever is in all of the meetings.
  [[nodiscard]] std::vector<group> requirements_by_attendee() const {
    std::map<const attendee*, std::size_t> places;
    std::vector<group> groups;
    for (std::size_t index = 0; index < rules_.requirements.size(); ++index) {
      if (!rules_.applies(index, kept_)) continue;
      const auto place = places.emplace(rules_.requirements[index].who, groups.size()).first->second;
      groups.resize(places.size());
      groups[place].push_back(index);
    }
    std::ranges::stable_sort(groups, {}, &group::size);
    return groups;
  }

  /// All at once, or else by halves.
  void delete_from(std::vector<bool> selection::* list, std::span<const group> groups) {
    if (groups.empty()) return;
    auto smaller = kept_;
    for (const auto& each : groups)
      for (const auto index : each) (smaller.*list)[index] = false;
    const auto verdict = verdict_on(smaller);
    if (verdict == entente::status::unsatisfiable) {
      kept_ = std::move(smaller);
    } else if (groups.size() > 1) {
      delete_from(list, groups.first(groups.size() / 2));
      delete_from(list, groups.subspan(groups.size() / 2));
    } else if (may_search_ && verdict == entente::status::unknown) {
      was_cut_short_ = true;
    }
  }

  entente::status verdict_on(const selection& part) {
    if (!may_search_) return try_counting(rules_, part).status;
    const parameters::seconds left = *chosen_.time_limit - (std::chrono::steady_clock::now() - begun_);
    if (left.count() <= 0 || chosen_.cancel.stop_requested()) return entente::status::unknown;
    // One hard question must leave time for the others.
    auto found =
        try_solving(rules_, part, options_for_trial(chosen_, std::min(left, *chosen_.time_limit / 4)), near_);
    if (found.status == entente::status::satisfiable) near_ = std::move(found.schedule);
    return found.status;
  }

  const rulebook& rules_;
  selection kept_;
  const entente::options& chosen_;
  std::optional<std::size_t> subject_;
  std::chrono::steady_clock::time_point begun_ = std::chrono::steady_clock::now();
  placements near_;
  bool may_search_ = false, was_cut_short_ = false;
};

std::string duration_text(std::int64_t seconds) {
  const auto minutes = seconds / minute;
  return (minutes >= 60 ? std::to_string(minutes / 60) + "h" : "") +
         (minutes % 60 != 0 || minutes == 0 ? std::to_string(minutes % 60) + "m" : "");
}

std::string pin_of(const plan& wanted, const meeting& held) {
  return formatted(wanted.people[held.people[0]].home.clock_at(*held.pinned), "%a %F %H:%M");
}

class conflict_writer {
public:
  conflict_writer(const rulebook& rules, const selection& kept, std::optional<std::size_t> subject)
      : rules_{rules}, plan_{rules.wanted}, kept_{kept}, subject_{subject} {}

  conflict write() {
    for (std::size_t id = 0; id < plan_.meetings.size(); ++id)
      if (kept_.meetings[id]) add(id);
    for (std::size_t index = 0; index < rules_.requirements.size(); ++index)
      if (rules_.applies(index, kept_)) add(rules_.requirements[index]);
    if (counts_journeys_ || has_journeys()) give("the time for travel");
    made_.reason = claim() + (givens_.empty() ? "" : ", given " + listed(givens_)) + arithmetic();
    std::ranges::sort(made_.meetings);
    made_.people.assign(people_.begin(), people_.end());
    return std::move(made_);
  }

private:
  void give(const std::string& text) {
    if (std::ranges::count(givens_, text) == 0) givens_.push_back(text);
  }

  /// Between two of the meetings.
  [[nodiscard]] bool has_journeys() const {
    for (std::size_t id = 0; id < plan_.meetings.size(); ++id)
      for (std::size_t other = 0; other < id; ++other)
        if (kept_.meetings[id] && kept_.meetings[other] && needs_journey(rules_, id, other)) return true;
    return false;
  }

  void add(std::size_t id) {
    const auto& held = plan_.meetings[id];
    made_.meetings.push_back(held.name);
    if (id != subject_) others_.push_back(held.name);
    if (!held.obstacle.empty()) give("that " + held.obstacle);
    std::vector<std::string> facts;
    if (held.pinned) facts.push_back(held.name + " is pinned to " + pin_of(plan_, held));
    if (held.repeat != repetition::none)
      facts.push_back(held.name + (held.repeat == repetition::daily
                                       ? " repeats on each day that all of its people work"
                                       : " repeats weekly"));
    for (const auto& fact : facts) give("that " + made_.requirements.emplace_back(fact));
  }

  void add(const requirement& asked) {
    if (asked.who != nullptr && !asked.who->is_room()) people_.insert(asked.who->name);
    made_.requirements.push_back(rules_.name_of(asked));
    counts_journeys_ = counts_journeys_ || asked.counts_journeys;
    switch (asked.what) {
      case requirement::kind::hours: return give(asked.who->name + "'s working hours");
      case requirement::kind::calendar: return give(asked.who->name + "'s calendar");
      case requirement::kind::room_is_free: return give("when " + asked.who->name + " is free");
      case requirement::kind::order:
        for (const auto id : asked.meetings) people_.insert(plan_.people[plan_.meetings[id].people[0]].name);
        return give("that " + made_.requirements.back());
      default: shared_.push_back(asked.who->name);
    }
  }

  [[nodiscard]] std::string claim() const {
    if (made_.meetings.size() == 1) return "no time suits " + made_.meetings[0];
    const auto whose =
        shared_.empty() ? "there is" : listed(shared_) + (shared_.size() == 1 ? " has" : " have");
    if (subject_)
      return whose + " no time for " + plan_.meetings[*subject_].name + " beside " + listed(others_);
    return whose + " no time for " + (others_.size() == 2 ? "both " : "all of ") + listed(others_);
  }

  [[nodiscard]] std::string arithmetic() const {
    const auto proof = try_counting(rules_, kept_).proof;
    if (!proof || proof->bottleneck.empty() || proof->meetings.size() != made_.meetings.size()) return {};
    const auto tick = rules_.grid.tick();
    const bool is_rounded = std::ranges::any_of(
        proof->meetings, [&](std::size_t id) { return plan_.meetings[id].minutes * minute % tick != 0; });
    const auto needed =
        ": they take " + duration_text(proof->time_needed * tick) + (is_rounded ? " in whole slots" : "");
    const auto free = duration_text(proof->time_free * tick);
    if (proof->time_needed > proof->time_free) return needed + ", and only " + free + " can be used";
    return needed + ", and the " + free + " that are free come in pieces that cannot hold them";
  }

  const rulebook& rules_;
  const plan& plan_;
  const selection& kept_;
  std::optional<std::size_t> subject_;
  std::vector<std::string> givens_, others_, shared_;
  std::set<std::string> people_;
  bool counts_journeys_ = false;
  conflict made_;
};

}  // namespace

conflict explain(const rulebook& rules, selection refuted, std::optional<std::size_t> subject,
                 const entente::options& chosen) {
  conflict_shrinker shrinker{rules, std::move(refuted), chosen};
  const bool is_minimal = shrinker.shrink(subject);
  auto found = conflict_writer{rules, shrinker.kept(), subject}.write();
  found.is_minimal = is_minimal;
  return found;
}

}  // namespace meetings
