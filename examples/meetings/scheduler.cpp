#include "scheduler.hpp"

#include "agenda.hpp"
#include "packing.hpp"
#include "patience.hpp"
#include "text.hpp"

#include <numeric>

namespace meetings {
namespace {

using application::require;

class scheduler {
public:
  scheduler(const rulebook& rules, const entente::options& chosen)
      : rules_{rules}, plan_{rules.wanted}, chosen_{chosen}, best_(plan_.meetings.size()) {}

  outcome run() {
    outcome found;
    auto first =
        try_solving(rules_, rules_.everything(),
                    plan_.is_partial ? options_for_trial(chosen_, time_for(parameters::trial, 8)) : chosen_,
                    earlier_places());
    const bool fits = first.status == entente::status::satisfiable;
    if (!fits && !plan_.is_partial) {
      found.status = first.status;
      if (first.status == entente::status::unsatisfiable)
        found.conflict = explain(rules_, rules_.everything(), {}, explaining(first, 1));
      return found;
    }
    if (fits) best_ = std::move(first.schedule);
    for (const auto priority : fits ? std::vector<int>{} : plan_.priorities()) drop_fewest(priority);
    const bool has_moves = improve({aim::kind::moved}) > 0;
    for (const auto what : {aim::kind::absent, aim::kind::room_changes, aim::kind::unmet_preferences})
      improve({what});
    found.status = status_of_schedule(rules_, has_moves, is_proved_);
    found.schedule = rules_.bookings(best_);
    if (rules_.has_preferences()) found.unmet_preferences = rules_.unmet_preferences(best_);
    for (std::size_t id = 0; id < best_.size(); ++id)
      if (!best_[id]) found.unscheduled[id] = reason_for(id, found.unscheduled.size());
    return found;
  }

private:
  /// Under a time limit, one of so many shares of what is left.
  [[nodiscard]] parameters::seconds time_for(parameters::seconds usual, std::size_t shares) const {
    if (!chosen_.time_limit) return usual;
    const parameters::seconds left = *chosen_.time_limit - (std::chrono::steady_clock::now() - begun_);
    return std::max(left, parameters::seconds{}) / static_cast<double>(shares);
  }

  [[nodiscard]] entente::options explaining(const trial& refuted, std::size_t shares) const {
    const auto usual = refuted.proof ? parameters::polishing : parameters::explaining;
    return options_for_trial(chosen_, time_for(usual / static_cast<double>(shares), shares));
  }

  /// A meeting that must move had best go where the last output already has it.
  [[nodiscard]] placements earlier_places() const {
    placements places(plan_.meetings.size());
    for (std::size_t id = 0; id < places.size(); ++id) {
      const auto starts = in_any_room(open_[id]);
      for (const auto& earlier : {rules_.facts[id].last_written, rules_.facts[id].booked})
        if (const auto kept = earlier ? starts.intersected(earlier->starts) : domain{}; !kept.empty())
          places[id] = {kept.min(), earlier->room,
                        std::vector<bool>(plan_.meetings[id].optional.size(), true)};
    }
    return places;
  }

  /// With those that are held now, and are at least as important.
  [[nodiscard]] selection beside_its_betters(std::size_t id) const {
    auto part = rules_.everything();
    for (std::size_t other = 0; other < best_.size(); ++other)
      part.meetings[other] =
          other == id || (best_[other] && plan_.meetings[other].priority >= plan_.meetings[id].priority);
    return part;
  }

  void drop_fewest(int priority) {
    lowest_ = priority;
    allowed_.droppable.insert(priority);
    auto chosen = chosen_;
    if (chosen.time_limit) chosen.time_limit = time_for({}, 2);
    best_ = pack(rules_, open_, priority, best_, chosen);
    // It may have done better for the higher ones too.
    for (auto& [earlier, most] : reached_) most = dropped_at(earlier.priority);
    if (improve({aim::kind::dropped, priority}) == 0) allowed_.droppable.erase(priority);
    if (is_proved_) lowest_proved_ = priority;
  }

  /// Of those that have any opening.
  [[nodiscard]] integer dropped_at(int priority) const {
    integer dropped = 0;
    for (std::size_t id = 0; id < best_.size(); ++id)
      if (!best_[id] && plan_.meetings[id].priority == priority && !in_any_room(open_[id]).empty()) ++dropped;
    return dropped;
  }

  /// Returns how much of it is left.
  integer improve(aim wanted) {
    allowed_.invites_optional_people = wanted.what >= aim::kind::absent;
    auto part = rules_.everything();
    auto open = open_;
    for (std::size_t id = 0; id < open.size(); ++id) {
      part.meetings[id] = plan_.meetings[id].priority >= lowest_;
      if (!part.meetings[id]) open[id].clear();
    }
    agenda built{rules_, part, open, allowed_};
    const auto terms = built.terms_of(wanted);
    if (terms.empty()) return 0;
    for (const auto& [earlier, most] : reached_) built.model().require(sum(built.terms_of(earlier)) <= most);
    for (const auto& term : terms) built.model().add_cost(term);
    auto left = require(check(built.model(), built.values_of(best_))).objective.value().units;
    if (left > 0) {
      if (!allowed_.droppable.empty()) add_overloads(built, overloads_in(rules_, part, open), wanted);
      left = search(built, wanted, left);
    }
    reached_.emplace_back(wanted, left);
    return left;
  }

  integer search(agenda& built, aim wanted, integer left) {
    const bool is_last = wanted.what == aim::kind::unmet_preferences;
    auto chosen = chosen_;
    // The named algorithm may be unable to optimise, which only preferences ask of it.
    if (!is_last) chosen.algorithm = "auto";
    std::optional<parameters::seconds> limit;
    if (chosen_.time_limit) {
      chosen.time_limit = time_for({}, is_last && !plan_.is_partial ? 1 : 2);
    } else {
      limit = is_last ? parameters::patience_for_preferences : parameters::patience;
    }
    patience waiting{chosen, limit, patience::clocks::wall_and_processor};
    // A schedule that was found with no aim at all would only lead the search astray.
    if (!is_last || !reached_.empty()) {
      chosen.start = built.values_of(best_);
      waiting.note_gain();
    }
    const auto found = require(solve(built.model(), chosen));
    is_proved_ = is_proved_ && found.status == entente::status::optimal;
    if (!found.solution || found.objective.value().units > left) return left;
    best_ = built.schedule_of(*found.solution);
    return found.objective.value().units;
  }

  /// They are implied, but the search would need a proof of the pigeonhole principle to see that.
  void add_overloads(agenda& built, const std::vector<overload>& found, aim wanted) const {
    for (const auto& each : found) {
      entente::expressions weights, dropped, counted;
      std::map<int, std::multiset<integer, std::greater<>>> by_priority;
      for (std::size_t place = 0; place < each.meetings.size(); ++place) {
        const auto is_dropped = built.is_dropped(each.meetings[place]);
        if (!is_dropped) continue;
        const auto priority = plan_.meetings[each.meetings[place]].priority;
        weights.emplace_back(each.weights[place]);
        dropped.push_back(*is_dropped);
        if (priority == wanted.priority) counted.push_back(*is_dropped);
        by_priority[priority].insert(each.weights[place]);
      }
      const auto excess = std::reduce(each.weights.begin(), each.weights.end()) - each.capacity;
      built.model().require(weighted_sum(weights, dropped) >= excess);
      if (wanted.what == aim::kind::dropped)
        built.model().require(sum(counted) >= fewest_drops(by_priority, excess));
    }
  }

  /// Of the lowest priority so far, if each priority drops its heaviest.
  [[nodiscard]] integer fewest_drops(std::map<int, std::multiset<integer, std::greater<>>>& weights,
                                     integer excess) const {
    for (auto [earlier, most] : reached_)
      for (const auto weight : weights[earlier.priority])
        if (std::exchange(most, most - 1) > 0) excess -= weight;
    integer drops = 0;
    for (const auto weight : weights[lowest_])
      if (std::exchange(excess, excess - weight) > 0) ++drops;
    return drops;
  }

  [[nodiscard]] std::string reason_for(std::size_t id, std::size_t explained) const {
    const auto missing =
        static_cast<std::size_t>(std::ranges::count(best_, false, &std::optional<placement>::has_value));
    const auto shares = chosen_.time_limit ? missing - explained : missing;
    const auto part = beside_its_betters(id);
    const bool is_proved = plan_.meetings[id].priority >= lowest_proved_;
    auto tried = try_counting(rules_, part);
    if (!tried.proof && !is_proved)
      tried = try_solving(
          rules_, part, options_for_trial(chosen_, time_for(parameters::trial / shares, 4 * shares)), best_);
    if (tried.status == entente::status::unsatisfiable || is_proved)
      return explain(rules_, part, id, explaining(tried, shares)).reason;
    return reason_without_proof(id, part);
  }

  [[nodiscard]] std::string reason_without_proof(std::size_t id, const selection& part) const {
    auto betters = best_;
    for (std::size_t other = 0; other < betters.size(); ++other)
      if (!part.meetings[other]) betters[other].reset();
    const auto rivals = in_the_way_of(id, rules_, open_, betters);
    if (!rivals || rivals->empty())
      return "the search ended before it had found a time for " + plan_.meetings[id].name;
    std::vector<std::string> names;
    for (const auto other : *rivals) names.push_back(plan_.meetings[other].name);
    return "each time that suits " + plan_.meetings[id].name + " is taken by " + listed(names, " or ") +
           "; no way to make room was found, though that is no proof";
  }

  const rulebook& rules_;
  const plan& plan_;
  const entente::options& chosen_;
  std::chrono::steady_clock::time_point begun_ = std::chrono::steady_clock::now();
  std::vector<openings> open_ = rules_.openings_in(rules_.everything());
  placements best_;
  /// The meetings of lower priorities have yet to be looked at.
  int lowest_ = INT32_MIN;
  agenda::liberties allowed_;
  std::vector<std::pair<aim, integer>> reached_;
  bool is_proved_ = true;
  /// Down to this priority, no schedule drops fewer.
  int lowest_proved_ = INT32_MAX;
};

}  // namespace

outcome schedule_alone(const rulebook& rules, const entente::options& chosen) {
  return scheduler{rules, chosen}.run();
}

}  // namespace meetings
