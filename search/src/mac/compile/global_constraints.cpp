// The flattener's part for the global constraints that must hold.
#include "mac/compile/all_different.hpp"
#include "mac/compile/cliques.hpp"
#include "mac/compile/flattener.hpp"
#include "mac/compile/tables.hpp"
#include "mac/propagators/parameters.hpp"

#include <entente/detail/model/pairwise.hpp>

namespace entente::search::mac {
namespace {

struct automaton_step {
  integer from, label, to;
};

/// For each letter, the steps that lie on some way from the start to an accepting state.
std::vector<std::vector<automaton_step>> layers_of(term regular, const std::vector<domain>& letters) {
  const auto from = constants_of(regular[1]), labels = constants_of(regular[2]),
             to = constants_of(regular[3]);
  std::vector<automaton_step> steps(from.size());
  for (std::size_t i = 0; i < from.size(); ++i) steps[i] = {from[i], labels[i], to[i]};
  std::ranges::stable_sort(steps, {}, &automaton_step::from);
  const auto ends_of = [](const std::vector<automaton_step>& layer, integer automaton_step::* end) {
    std::vector<integer> states(layer.size());
    std::ranges::transform(layer, states.begin(), end);
    return domain::of(states);
  };
  std::vector<std::vector<automaton_step>> layers(letters.size());
  auto states = range(0, 0);
  for (std::size_t at = 0; at < letters.size(); ++at) {
    for (const auto state : states.values())
      for (const auto& step : std::ranges::equal_range(steps, state, {}, &automaton_step::from))
        if (letters[at].contains(step.label)) layers[at].push_back(step);
    states = ends_of(layers[at], &automaton_step::to);
  }
  states = states.intersected(domain::of(constants_of(regular[4])));
  if (states.empty()) throw contradiction{};
  for (auto at = letters.size(); at-- > 0;) {
    std::erase_if(layers[at], [&](const automaton_step& step) { return !states.contains(step.to); });
    states = ends_of(layers[at], &automaton_step::from);
  }
  return layers;
}

/// The scope is a state, a letter and the next state.
void require_layer(builder& build, const std::vector<view>& scope, const std::vector<automaton_step>& steps) {
  const auto& domains = build.engine().domains;
  const std::array variables{scope[0].x, scope[1].x, scope[2].x};
  if (!build.is_bitset_var(scope[1]) || std::ranges::count(variables, 0) > 1) {
    std::vector<integer> cells;
    for (const auto [from, label, to] : steps) cells.insert(cells.end(), {from, label, to});
    return require_rows(build, scope, cells, true);
  }
  const auto place_in = [&](view item, integer number) {
    return domains.place_of(item.x, number - item.offset);
  };
  std::vector<layer_edge> edges;
  edges.reserve(steps.size());
  for (const auto [from, label, to] : steps)
    edges.push_back({place_in(scope[0], from), place_in(scope[1], label), place_in(scope[2], to)});
  add_automaton_layer(build.engine(), variables, std::move(edges));
}

}  // namespace

void flattener::finish() {
  totals_.strengthen();
  bins_.finish();
  tasks_.strengthen(resources_);
  pools_.strengthen(resources_);
  strengthen_cliques(build_, distinct_scopes_);
  bound_value_counts(build_, value_counts_);
}

void flattener::require_all_different(term condition) {
  const bool has_exceptions = condition.code() == op::all_different_except;
  const auto is_constant = [](term item) { return item.code() == op::constant; };
  if (has_exceptions && !std::ranges::all_of(condition[1].operands(), is_constant))
    return require_pairs(condition);
  const auto items = required_views(has_exceptions ? condition[0] : condition, parameters::largest_bitset);
  if (!has_exceptions) distinct_scopes_.push_back(items);
  require_distinct(build_, items, has_exceptions ? domain::of(constants_of(condition[1])) : domain{});
}

std::vector<view> flattener::required_places(term list, std::size_t size) {
  auto items = required_views(list, parameters::largest_bitset);
  for (auto& item : items) {
    build_.require_within(item, range(0, static_cast<integer>(size) - 1));
    if (build_.is_bitset_var(item)) continue;
    const auto copy = build_.new_variable(build_.values(item), size);
    build_.require_equal(copy, std::exchange(item, copy));
  }
  return items;
}

void flattener::require_channel(term condition) {
  const auto count = condition[0].arity(), places = condition[1].arity();
  const auto forward = required_places(condition[0], places);
  const auto backward = count == places ? required_places(condition[1], count)
                                        : required_views(condition[1], parameters::largest_bitset);
  const bool are_bitsets =
      std::ranges::all_of(backward, [&](view item) { return build_.is_bitset_var(item); });
  if (are_bitsets && count * places > parameters::most_channel_clauses) {
    add_channel(build_.engine(), forward, backward);
  } else {
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t j = 0; j < places; ++j) {
        const auto forth = build_.is_equal(forward[i], static_cast<integer>(j)),
                   back = build_.is_equal(backward[j], static_cast<integer>(i));
        build_.forbid({forth, build_.negation(back)});
        if (count == places) build_.forbid({back, build_.negation(forth)});
      }
    }
  }
  if (count == places) strengthen_distinct(build_, forward);
}

void flattener::require_circuit(term condition) {
  const auto next = required_places(condition, condition.arity());
  lits all_loop;
  for (const auto item : next)
    all_loop.push_back(build_.is_equal(item, static_cast<integer>(all_loop.size())));
  build_.forbid(std::move(all_loop));
  require_distinct(build_, distinct_scopes_.emplace_back(next));
  add_single_cycle(build_.engine(), next);
}

void flattener::require_regular(term condition) {
  const auto letters = required_views(condition[0], parameters::largest_bitset);
  std::vector<domain> alphabets(letters.size());
  std::ranges::transform(letters, alphabets.begin(), [&](view letter) { return build_.values(letter); });
  const auto layers = layers_of(condition, alphabets);
  view state{0, 0};
  for (std::size_t at = 0; at < letters.size(); ++at) {
    std::vector<integer> reached(layers[at].size());
    std::ranges::transform(layers[at], reached.begin(), &automaton_step::to);
    const auto next = build_.new_variable(domain::of(reached), reached.size());
    require_layer(build_, {state, letters[at], next}, layers[at]);
    state = next;
  }
}

std::vector<task> flattener::required_tasks(term condition) {
  const auto starts = required_views(condition[0], parameters::always_bitset),
             lengths = required_views(condition[1], parameters::always_bitset);
  std::vector<task> tasks(starts.size());
  for (std::size_t i = 0; i < tasks.size(); ++i) tasks[i] = {starts[i], lengths[i]};
  return tasks;
}

void flattener::require_pairs(term condition) {
  std::vector<relation> pairs;
  add_pairs(condition.copy(), pairs, stop_);
  for (const auto& pair : pairs) {
    stop_.after(parameters::steps_of_a_pair);
    require(pair);
  }
}

void flattener::require_no_overlap(term condition) {
  if (condition[0].arity() < 3) return require_pairs(condition);
  const auto tasks = required_tasks(condition);
  if (resources_.suits_machine(tasks)) return resources_.require_machine(tasks);
  require_pairs(condition);
  resources_.strengthen_machine(tasks);
}

void flattener::require_cumulative(term condition) {
  const auto limit = build_.as_view(required_value(condition[3]));
  build_.require_at_most(0 - form{limit});
  auto tasks = required_tasks(condition);
  const auto heights = required_views(condition[2], parameters::always_bitset);
  const auto written = condition[2].operands();
  pools_.begin_resource(limit);
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    if (const auto height = written[i];
        height.code() == op::equal && height[0].code() == op::variable && height[1].code() == op::constant)
      pools_.note(tasks[i], tabulate_.view_of(height[0].id()), height[1].number());
    tasks[i].height = heights[i];
    build_.require_at_most(0 - form{heights[i]});
  }
  resources_.require_cumulative(std::move(tasks), limit);
}

}  // namespace entente::search::mac
