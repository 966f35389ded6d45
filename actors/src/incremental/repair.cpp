#include "repair.hpp"

#include "planning/goals.hpp"
#include "runtime/incumbent.hpp"
#include "runtime/supervisor.hpp"

#include <entente/detail/search/evaluate.hpp>
#include <entente/model/text.hpp>

#include <cmath>
#include <deque>
#include <numeric>

namespace entente::actors {
namespace {

template <class Item>
void sort_distinct(std::vector<Item>& items) {
  std::ranges::sort(items);
  items.erase(std::ranges::unique(items).begin(), items.end());
}

template <class Item>
void absorb(std::vector<Item>& into, std::vector<Item>& from) {
  into.insert(into.end(), from.begin(), from.end());
  from = {};
}

}  // namespace

repair::repair(changing_problem& changing, runner& running, const options& chosen)
    : problem_{changing},
      lowered_{changing.lowered()},
      runner_{running},
      chosen_{chosen},
      codes_(lowered_.domains.size(), search::unknown) {
  require_valid_gap(chosen);
  if (chosen.start) codes_ = codes_of_start(changing.model(), chosen);
  form_units();
  unit_of_ = group_of_;
  groups_.resize(units_.size());
  for (std::size_t unit = 0; unit < units_.size(); ++unit) {
    reset(unit);
    open_.insert(open_.end(), unit);
  }
}

void repair::form_units() {
  const auto& records = problem_.model().variables();
  std::vector<std::size_t> leader(records.size());
  std::iota(leader.begin(), leader.end(), 0);
  const auto find = [&](std::size_t id) {
    while (leader[id] != id) id = leader[id] = leader[leader[id]];
    return id;
  };
  std::map<std::uint32_t, std::size_t> first_owned;
  for (std::size_t id = 0; id < records.size(); ++id)
    if (records[id].owner) leader[id] = first_owned.emplace(records[id].owner->index(), id).first->second;
  for (const auto& cost : lowered_.costs)
    for (const auto id : cost.scope) leader[find(id)] = find(cost.scope[0]);
  std::map<std::size_t, std::size_t> numbers;
  for (variable_id id = 0; id < records.size(); ++id) {
    group_of_.push_back(numbers.emplace(find(id), numbers.size()).first->second);
    units_.resize(numbers.size());
    units_[group_of_[id]].variables.push_back(id);
  }
  units_.resize(std::max<std::size_t>(units_.size(), 1));
  for (std::size_t index = 0; index < lowered_.costs.size(); ++index) {
    const auto& scope = lowered_.costs[index].scope;
    units_[scope.empty() ? 0 : group_of_[scope[0]]].costs.push_back(index);
  }
}

void repair::reset(std::size_t unit) {
  auto& alone = units_[unit];
  alone.members = {unit};
  alone.floor = 0;
  for (const auto id : alone.variables) group_of_[id] = unit;
  for (const auto cost : alone.costs)
    alone.floor += bounds_of(lowered_.costs[cost].amount, lowered_.domains).low;
  groups_[unit] = alone;
}

void repair::reopen(std::size_t id) {
  for (const auto unit : std::exchange(groups_[id].members, {})) {
    reset(unit);
    open_.insert(unit);
  }
}

void repair::note_changes(std::span<const variable_id> reached) {
  std::set<std::size_t> affected = std::exchange(unproved_, {});
  for (const auto id : reached) {
    affected.insert(group_of_[id]);
    if (!lowered_.optimises) continue;
    for (const auto part : problem_.parts_on(id))
      for (const auto other : lowered_.constraints[part].scope)
        if (groups_[group_of_[other]].is_raised) affected.insert(group_of_[other]);
  }
  for (const auto id : affected) reopen(id);
  unchecked_.insert(unchecked_.end(), reached.begin(), reached.end());
}

partition::meta_node repair::node_of(const group& asked) const {
  partition::meta_node node;
  node.variables = asked.variables;
  node.costs = asked.costs;
  for (const auto id : asked.variables)
    node.constraints.insert(node.constraints.end(), problem_.parts_on(id).begin(),
                            problem_.parts_on(id).end());
  sort_distinct(node.constraints);
  find_separator(node);
  return node;
}

void repair::find_separator(partition::meta_node& node) const {
  node.separator.clear();
  for (const auto part : node.constraints)
    for (const auto other : lowered_.constraints[part].scope)
      if (!std::ranges::binary_search(node.variables, other)) node.separator.push_back(other);
  sort_distinct(node.separator);
}

void repair::ignore_newcomers(partition::meta_node& node) const {
  const auto is_newcomer = [&](variable_id other) {
    return codes_[other] == search::unknown && group_of_[other] != group_of_[node.variables[0]];
  };
  const auto dropped = std::erase_if(node.constraints, [&](std::size_t part) {
    return std::ranges::any_of(lowered_.constraints[part].scope, is_newcomer);
  });
  if (dropped > 0) find_separator(node);
}

integer repair::cost_of(const group& priced) const {
  integer total = 0;
  for (const auto cost : priced.costs) {
    const auto amount = search::evaluate(lowered_.costs[cost].amount, codes_);
    if (!amount) return search::unbounded;
    total += *amount;
  }
  return total;
}

// A constraint that it shares with another open group is left to whichever closes last.
bool repair::is_sound(std::size_t id, integer most) const {
  const auto& own = groups_[id].variables;
  const auto holds_or_waits = [&](std::size_t part) {
    const auto& rule = lowered_.constraints[part];
    const auto waits = [&](variable_id other) { return group_of_[other] != id && is_open(other); };
    return std::ranges::any_of(rule.scope, waits) || search::satisfies(rule, codes_);
  };
  std::vector<std::size_t> parts;
  for (const auto x : own) std::ranges::copy(problem_.parts_on(x), std::back_inserter(parts));
  sort_distinct(parts);
  return std::ranges::all_of(own, [&](variable_id x) { return lowered_.domains[x].contains(codes_[x]); }) &&
         cost_of(groups_[id]) <= most && std::ranges::all_of(parts, holds_or_waits);
}

bool repair::is_too_large(std::size_t id) const {
  return groups_[id].variables.size() > std::max(tuning::small_group, codes_.size() / 2);
}

subsolve repair::subsolve_for(partition::meta_node node, std::optional<integer> cost_limit) const {
  const auto at_once =
      std::clamp<std::size_t>(open_.size() + unproved_.size(), 1, tuning::most_groups_at_once);
  subsolve made{agent_tree{lowered_,
                           std::move(node),
                           {&algorithm_named("central"), lowered_.optimises ? task::optimise : task::find_one,
                            chosen_.memory_budget / at_once, codes_}}};
  if (lowered_.optimises && cost_limit) made.question.cost_limit = *cost_limit;
  for (const auto other : made.single.forest().nodes[0].separator)
    made.question.values.push_back(is_open(other) ? search::unknown : codes_[other]);
  return made;
}

double repair::part_of_limit(double share) const {
  return chosen_.time_limit && lowered_.optimises ? share * chosen_.time_limit->count() : HUGE_VAL;
}

void repair::ask(std::span<subsolve> all, const deadline& clock, double until) {
  run_subsolves(runner_, all, [&](const subsolve& so_far) {
    show_progress(clock);
    const bool is_late = clock.seconds() >= until;
    const bool has_limit = so_far.question.cost_limit != search::unbounded;
    return clock.has_passed() || (has_limit ? so_far.best || is_late : so_far.best && is_late);
  });
  // Their checks follow all earlier ones.
  for (const auto before = work_.clock; auto& heard : all) {
    heard.work.clock += before;
    work_ += heard.work;
  }
  agents_ += all.size();
}

void repair::show_progress(const deadline& clock) {
  if (!chosen_.on_progress || clock.seconds() < next_report_) return;
  next_report_ = clock.seconds() + parameters::seconds_between_reports;
  known_.stats = work_.summary("repair", agents_);
  known_.stats.seconds = clock.seconds();
  chosen_.on_progress(known_);
}

void repair::adopt(const subsolve& heard) {
  heard.single.unfold(*heard.best->found, codes_);
  const auto& moved = heard.single.forest().nodes[0].variables;
  unchecked_.insert(unchecked_.end(), moved.begin(), moved.end());
}

void repair::close_sound(bool must_reach_floor) {
  for (const auto id : std::vector<std::size_t>{open_.begin(), open_.end()})
    if (is_sound(id, must_reach_floor ? groups_[id].floor : search::unbounded - 1)) close(id);
}

// Groups that share no constraint cannot spoil each other's answers. Those that find none stay open.
void repair::mend_at_once(const deadline& clock, bool must_reach_floor) {
  std::deque<std::size_t> waiting{open_.begin(), open_.end()};
  std::erase_if(waiting, [&](std::size_t id) { return is_too_large(id); });
  while (waiting.size() > 1 && !clock.has_passed(must_reach_floor ? tuning::share_for_proofs : 1)) {
    std::vector<subsolve> wave;
    std::set<std::size_t> neighbours;
    for (auto left = std::min(waiting.size(), tuning::most_groups_at_once); left > 0;
         --left, waiting.pop_front()) {
      if (neighbours.contains(waiting.front())) {
        waiting.push_back(waiting.front());
        continue;
      }
      auto node = node_of(groups_[waiting.front()]);
      for (const auto other : node.separator) neighbours.insert(group_of_[other]);
      ignore_newcomers(node);
      const auto floor = groups_[waiting.front()].floor;
      wave.push_back(subsolve_for(std::move(node), must_reach_floor ? std::optional{floor} : std::nullopt));
    }
    ask(wave, clock, clock.seconds() + part_of_limit(tuning::share_for_wave));
    for (const auto& heard : wave) {
      if (!heard.best) continue;
      adopt(heard);
      close(group_of_[heard.single.forest().nodes[0].variables[0]]);
    }
  }
}

repair::verdict repair::mend_all(const deadline& clock) {
  while (!open_.empty()) {
    const auto id = *open_.begin();
    if (const auto found = mend(id, clock, {}); found != verdict::mended) {
      reopen(id);
      if (found != verdict::timed_out || !lowered_.optimises) return found;
      // There is no time to search, but the least values are often a way to do nothing, at a price.
      for (const auto late : open_)
        for (const auto each : groups_[late].variables)
          codes_[unchecked_.emplace_back(each)] = lowered_.domains[each].min();
      close_sound(false);
      return open_.empty() ? verdict::mended : found;
    }
    close(id);
  }
  return verdict::mended;
}

repair::verdict repair::mend(std::size_t id, const deadline& clock, std::optional<double> proves_until) {
  for (int round = 1; !clock.has_passed() && clock.seconds() < proves_until.value_or(HUGE_VAL); ++round) {
    if (is_too_large(id)) return verdict::too_large;
    auto heard =
        subsolve_for(node_of(groups_[id]), proves_until ? std::optional{groups_[id].floor} : std::nullopt);
    const auto until = proves_until.value_or(clock.seconds() + part_of_limit(tuning::share_for_wave));
    ask({&heard, 1}, clock, until);
    if (heard.best) {
      adopt(heard);
      return verdict::mended;
    }
    if (!heard.proof) continue;
    for (const auto& part : heard.proof->conflict) merge(id, group_of_.at(part.variable));
    if (!heard.proof->conflict.empty()) {
      if (round > tuning::merges_by_nogood) double_in_size(id);
      continue;
    }
    if (!heard.proof->cost_limit) return verdict::impossible;
    auto alone = subsolve_for(node_of(groups_[id]), {});
    std::ranges::fill(alone.question.values, search::unknown);
    ask({&alone, 1}, clock, until);
    if (!alone.proof) continue;
    if (!alone.best) return verdict::impossible;
    groups_[id].floor = alone.best->cost;
    groups_[id].is_raised = true;
  }
  return verdict::timed_out;
}

void repair::merge(std::size_t id, std::size_t other) {
  if (id == other) return;
  auto &into = groups_[id], &from = groups_[other];
  for (const auto moved : from.variables) group_of_[moved] = id;
  const auto middle = std::ssize(into.variables);
  absorb(into.variables, from.variables);
  std::ranges::inplace_merge(into.variables, into.variables.begin() + middle);
  absorb(into.costs, from.costs);
  absorb(into.members, from.members);
  into.floor += from.floor;
  into.is_raised = into.is_raised || from.is_raised;
  open_.erase(other);
  unproved_.erase(other);
}

// Following one nogood at a time would take time in the square of the size.
void repair::double_in_size(std::size_t id) {
  const auto wanted = 2 * groups_[id].variables.size();
  auto frontier = groups_[id].variables;
  for (std::size_t i = 0; i < frontier.size() && frontier.size() < wanted; ++i) {
    for (const auto part : problem_.parts_on(frontier[i])) {
      for (const auto other : lowered_.constraints[part].scope) {
        if (group_of_[other] == id) continue;
        const auto& joining = groups_[group_of_[other]].variables;
        frontier.insert(frontier.end(), joining.begin(), joining.end());
        merge(id, group_of_[other]);
      }
    }
  }
}

void repair::close(std::size_t id) {
  open_.erase(id);
  if (cost_of(groups_[id]) > groups_[id].floor) {
    unproved_.insert(id);
  } else if (!groups_[id].is_raised && groups_[id].members.size() > 1) {
    for (const auto unit : std::exchange(groups_[id].members, {})) reset(unit);
  }
}

void repair::close_units() {
  unproved_.clear();
  for (std::size_t unit = 0; unit < units_.size(); ++unit) reset(unit);
  for (std::size_t unit = 0; unit < units_.size(); ++unit) close(unit);
}

result repair::solve_whole(const deadline& clock) {
  auto codes = codes_;
  std::optional<integer_problem> split;
  try {
    split = with_pairs_for(problem_.model(), lowered_, chosen_, clock.as_interruption());
  } catch (const interrupted&) {
    return result_before_search(problem_.model(), chosen_, clock);
  }
  auto outcome =
      supervise(runner_, problem_.model(), split ? *split : problem_.lowered(), chosen_, clock, codes);
  if (!outcome.solution) return outcome;
  codes_ = std::move(codes);
  has_solved_ = true;
  unchecked_.clear();
  // What proved the optimum is not known, so any change puts every group above its floor in doubt.
  close_units();
  return outcome;
}

result repair::run(const deadline& clock) {
  work_ = {};
  agents_ = 0;
  known_ = {};
  next_report_ = parameters::seconds_between_reports;
  // Floors make an optimisation easier even without an earlier solution.
  const bool starts_by_groups =
      lowered_.optimises && chosen_.algorithm == "auto" && chosen_.search == "auto" && !chosen_.start;
  if ((!has_solved_ && !starts_by_groups) || problem_.has_false_constant()) return solve_whole(clock);
  // The groups that are still sound close first, so that the others work around them.
  close_sound(true);
  mend_at_once(clock, true);
  if (lowered_.optimises) {
    close_sound(false);
    mend_at_once(clock, false);
  }
  const auto found = mend_all(clock);
  if (found == verdict::too_large) return solve_whole(clock);
  if (found == verdict::mended && !optimise(clock))
    if (auto whole = prove_whole(clock)) return std::move(*whole);
  auto outcome = found == verdict::mended ? checked_result() : result{};
  if (found == verdict::impossible) outcome.status = status::unsatisfiable;
  outcome.stats = work_.summary("repair", agents_);
  outcome.stats.seconds = clock.seconds();
  return outcome;
}

result repair::checked_result() {
  const auto& model = problem_.model();
  sort_distinct(unchecked_);
  std::vector<std::uint32_t> due;
  for (const auto id : unchecked_) {
    if (!model.variables()[id].codes.contains(codes_[id]))
      fail_internally("a repair left a value outside its domain");
    for (const auto part : problem_.parts_on(id)) due.push_back(problem_.origin_of(part).index());
  }
  sort_distinct(due);
  for (const auto index : due)
    if (!holds(model, constraint{index}, codes_))
      fail_internally("a repair gave values that break " +
                      in_quotes(describe(model, model.constraints()[index])));
  unchecked_.clear();
  has_solved_ = true;
  result outcome;
  outcome.status = lowered_.optimises && unproved_.empty() ? status::optimal : status::satisfiable;
  outcome.solution = decode(model, codes_);
  if (lowered_.optimises) {
    cost_interval known{0, 0};
    for (const auto& each : groups_) {
      if (each.members.empty()) continue;
      *known.best += cost_of(each);
      known.bound += each.floor;
    }
    known.describe(lowered_.cost_denominator, outcome);
    outcome.objective = objective_of(model, codes_);
  }
  if (chosen_.on_solution) chosen_.on_solution(*outcome.solution, outcome.objective);
  return outcome;
}

}  // namespace entente::actors
