// Each propagator against its plain predicate, from every choice of small domains, or from a sample: it loses
// no solution, it rejects every full assignment that is none, and each of its explanations is true.
#include <doctest/doctest.h>

#include "mac/propagators/globals.hpp"
#include "mac/propagators/parameters.hpp"
#include "mac/propagators/propagators.hpp"
#include "support/brute_force.hpp"

#include <random>
#include <set>

using namespace entente;
using namespace entente::search::mac;

namespace {

using point = std::vector<integer>;
using views = std::vector<view>;

enum class held { as_sets, as_bounds, either_way };

struct subject {
  const char* name;
  held representation;
  std::vector<interval> ranges;
  void (*post)(propagation_engine&, const views&);
  bool (*accepts)(const point&);
  /// What the propagator may take for granted.
  bool (*presumes)(const point&) = [](const point& /*values*/) { return true; };
  /// Otherwise it only strengthens others, and may let a full assignment through.
  bool enforces = true;
};

/// Visits every way to choose one item from each list.
template <class Item, class Visit>
void for_each_choice(const std::vector<std::vector<Item>>& lists, std::vector<Item>& chosen, Visit visit) {
  if (chosen.size() == lists.size()) return visit(chosen);
  for (const auto& item : lists[chosen.size()]) {
    chosen.push_back(item);
    for_each_choice(lists, chosen, visit);
    chosen.pop_back();
  }
}

std::vector<domain> parts_of(interval whole, bool with_holes) {
  std::vector<domain> parts;
  for (word bits = 1; bits < word{1} << (whole.high - whole.low + 1); ++bits) {
    point values;
    for_each_bit(bits, 0, [&](search::mac::index place) { values.push_back(whole.low + place); });
    if (const auto part = domain::of(values); with_holes || part.intervals().size() == 1)
      parts.push_back(part);
  }
  return parts;
}

class examination {
public:
  examination(const subject& tested, bool is_bounds_var) : tested_{tested}, is_bounds_var_{is_bounds_var} {
    std::vector<point> values;
    values.reserve(tested.ranges.size());
    for (const auto [low, high] : tested.ranges) values.push_back(range(low, high).values());
    point chosen;
    for_each_choice(values, chosen, [&](const point& each) {
      if (tested.presumes(each) && tested.accepts(each)) solutions_.push_back(each);
    });
  }

  /// Returns how many changes and conflicts were explained.
  std::size_t run() {
    std::vector<std::vector<domain>> choices;
    choices.reserve(tested_.ranges.size());
    std::size_t starts = 1;
    for (const auto whole : tested_.ranges)
      starts *= choices.emplace_back(parts_of(whole, !is_bounds_var_)).size();
    std::vector<domain> chosen;
    if (starts <= testing::seed_count(most_starts)) {
      for_each_choice(choices, chosen, [&](const std::vector<domain>& start) { examine(start); });
      return explained_;
    }
    std::mt19937_64 random{starts};
    for (auto left = testing::seed_count(sampled_starts); left > 0; --left) {
      chosen.clear();
      for (const auto& parts : choices) chosen.push_back(parts[random() % parts.size()]);
      // Most random domains fail at once. Those around a solution prune.
      const auto& planted = solutions_[random() % solutions_.size()];
      for (std::size_t i = 0; i < chosen.size() && left % 2 == 0; ++i) {
        const auto own = range(planted[i], planted[i]);
        chosen[i] = random() % 3 == 0 ? own : chosen[i].united(own);
      }
      examine(chosen);
    }
    return explained_;
  }

private:
  static constexpr std::size_t most_starts = 60'000, sampled_starts = 3000;

  void examine(const std::vector<domain>& start) {
    propagation_engine engine;
    auto& domains = engine.domains;
    views items;
    for (const auto whole : tested_.ranges)
      items.push_back({is_bounds_var_ ? domains.add_bounds_var(whole)
                                      : domains.add_bitset_var(range(whole.low, whole.high))});
    tested_.post(engine, items);
    engine.seal();
    domains.open_level();
    lits given;
    point only;
    for (std::size_t i = 0; i < items.size(); ++i) {
      domains.say_within(items[i].x, start[i], given);
      if (start[i].size() == 1) only.push_back(start[i].min());
    }
    for (const auto known : given) domains.impose(known, {});
    const bool survives = engine.propagate(UINT64_MAX) == fixpoint::reached;
    if (tested_.enforces && only.size() == items.size() && tested_.presumes(only))
      REQUIRE(survives == tested_.accepts(only));
    if (!survives) {
      REQUIRE(std::ranges::all_of(domains.conflict(), [&](lit part) { return domains.holds(part); }));
      require_implied(domains, domains.conflict(), never);
    }
    // With the explanations true, and the conflict, no solution can have been lost.
    while (!domains.trail().empty() && domains.trail().back().why.kind != cause::decision) {
      const auto step = domains.trail().back();
      const auto now = domains.state(step.slot);
      const auto kind = domains.kind(step.slot);
      domains.undo_change();
      // Conflict analysis may need only a part of a change.
      if (kind == slot_kind::bound) {
        for (auto bound = now; bound != step.before; --bound)
          examine_reason(engine, step.why, {step.slot, kind, bound});
      } else {
        const auto gone = step.before & ~now;
        examine_reason(engine, step.why, {step.slot, kind, gone});
        if (!std::has_single_bit(gone))
          examine_reason(engine, step.why, {step.slot, kind, std::bit_floor(gone)});
      }
    }
  }

  void examine_reason(propagation_engine& engine, reason why, lit gone) {
    lits reason_lits;
    engine.explain(why, gone, reason_lits);
    REQUIRE(std::ranges::all_of(reason_lits, [&](lit part) { return engine.domains.holds(part); }));
    require_implied(engine.domains, reason_lits, gone);
  }

  void require_implied(const store& domains, const lits& reason_lits, lit consequence) {
    ++explained_;
    const auto holds_in = [&](const point& solution, lit known) {
      const auto x = domains.owner(known.slot);
      const auto number = x == 0 ? 0 : solution[x - 1];
      if (known.kind != slot_kind::bound) return known.holds_in(bit_of(number - domains[x].base));
      return known.holds_in(known.slot == domains[x].slot ? number : -number);
    };
    REQUIRE(std::ranges::none_of(solutions_, [&](const point& solution) {
      return !holds_in(solution, consequence) &&
             std::ranges::all_of(reason_lits, [&](lit part) { return holds_in(solution, part); });
    }));
  }

  const subject& tested_;
  bool is_bounds_var_;
  std::vector<point> solutions_;
  std::size_t explained_ = 0;
};

lit is_positive(const propagation_engine& engine, view item) {
  lits said;
  engine.domains.say_at_least(item.x, 1, said);
  return said.at(0);
}

bool differ(const point& v) { return std::set(v.begin(), v.end()).size() == v.size(); }

bool is_one_cycle(const point& v) {
  integer moving = 0, at = 0, length = 1;
  for (integer i = 0; i < std::ssize(v); ++i)
    if (v[i] != i && moving++ == 0) at = i;
  for (auto next = v[at]; next != at; next = v[next]) ++length;
  return moving == 0 || length == moving;
}

bool stay_within(const point& starts, const point& lengths, const point& heights, integer limit) {
  return std::ranges::all_of(starts, [&](integer time) {
    integer load = 0;
    for (std::size_t i = 0; i < starts.size(); ++i)
      load += starts[i] <= time && time < starts[i] + lengths[i] ? heights[i] : 0;
    return load <= limit;
  });
}

bool never_meet(const point& starts, const point& lengths) {
  for (std::size_t j = 0; j < starts.size(); ++j)
    for (std::size_t i = 0; i < j; ++i)
      if (starts[i] + lengths[i] > starts[j] && starts[j] + lengths[j] > starts[i]) return false;
  return true;
}

bool differ_except_for_1(const point& v) {
  auto others = v;
  std::erase(others, 1);
  return differ(others);
}

bool takes_all(const point& /*values*/) { return true; }

/// Five starts, a length, a height and the limit.
std::vector<interval> resource_ranges() {
  return {{0, 4}, {0, 4}, {0, 4}, {-1, 3}, {0, 5}, {0, 2}, {0, 2}, {2, 3}};
}

std::vector<task> resource_tasks(const views& x) {
  return {{x[0], {0, 2}, {0, 2}},
          {x[1], {0, 3}, {0, 1}},
          {x[2], x[5], {0, 2}},
          {{x[3].x, 1}, {0, 2}, x[6]},
          {x[4], {0, 1}, {0, 2}}};
}

bool fits_resource(const point& v) {
  return stay_within({v[0], v[1], v[2], v[3] + 1, v[4]}, {2, 3, v[5], 2, 1}, {2, 1, 2, v[6], 2}, v[7]);
}

std::vector<subject> scheduling_subjects() {
  using enum held;
  return {
      {"timetable", either_way, resource_ranges(),
       [](propagation_engine& engine, const views& x) { add_timetable(engine, resource_tasks(x), x[7]); },
       fits_resource},
      {"timetable in jumps", either_way, resource_ranges(),
       [](propagation_engine& engine, const views& x) {
         auto tasks = resource_tasks(x);
         tasks.resize(parameters::most_stepwise_tasks + 1);
         add_timetable(engine, tasks, x[7]);
       },
       fits_resource},
      {"energy", either_way, resource_ranges(),
       [](propagation_engine& engine, const views& x) { add_cumulative(engine, resource_tasks(x), x[7]); },
       fits_resource},
      {"free time", either_way, resource_ranges(),
       [](propagation_engine& engine, const views& x) { add_free_time(engine, resource_tasks(x), x[7]); },
       fits_resource, takes_all, false},
      {"detectable precedences",
       either_way,
       {{0, 5}, {0, 5}, {0, 5}, {-1, 4}, {0, 2}, {0, 1}},
       [](propagation_engine& engine, const views& x) {
         add_detectable_precedences(engine,
                                    {{x[0], {0, 2}}, {x[1], x[4]}, {x[2], x[5]}, {{x[3].x, 1}, {0, 3}}});
       },
       [](const point& v) { return never_meet({v[0], v[1], v[2], v[3] + 1}, {2, v[4], v[5], 3}); }},
      {"edge finding",
       either_way,
       {{0, 7}, {0, 7}, {0, 7}, {-1, 6}, {0, 7}, {0, 2}, {0, 1}},
       [](propagation_engine& engine, const views& x) {
         add_edge_finding(
             engine,
             {{x[0], {0, 2}}, {x[1], x[5]}, {x[2], {0, 1}}, {{x[3].x, 1}, {0, 3}}, {x[4], {0, 2}, x[6]}});
       },
       [](const point& v) {
         return stay_within({v[0], v[1], v[2], v[3] + 1, v[4]}, {2, v[5], 1, 3, 2}, {1, 1, 1, 1, v[6]}, 1);
       },
       takes_all,
       false},
  };
}

std::vector<subject> permutation_subjects() {
  using enum held;
  return {
      {"taken values",
       as_sets,
       {{0, 2}, {0, 3}, {1, 3}},
       [](propagation_engine& engine, const views& x) { add_taken_values(engine, x, range(1, 1)); },
       differ_except_for_1},
      {"Hall sets", as_sets, {{0, 2}, {0, 3}, {1, 3}, {0, 3}}, add_hall_sets, differ},
      {"matching",
       as_sets,
       {{0, 2}, {0, 3}, {1, 4}, {0, 4}, {2, 5}, {0, 5}},
       [](propagation_engine& engine, const views& x) { add_matching(engine, x, {}); },
       differ,
       takes_all,
       false},
      {"matching with an exception",
       as_sets,
       {{1, 3}, {1, 4}, {2, 4}, {0, 4}, {1, 4}},
       [](propagation_engine& engine, const views& x) { add_matching(engine, x, range(1, 1)); },
       differ_except_for_1,
       takes_all,
       false},
      {"channel",
       as_sets,
       {{0, 2}, {1, 3}, {0, 2}, {0, 2}, {0, 2}, {0, 1}},
       [](propagation_engine& engine, const views& x) {
         add_channel(engine, {x[0], {x[1].x, -1}, x[2]}, {x[3], x[4], x[5]});
       },
       [](const point& v) { return v[3 + v[0]] == 0 && v[2 + v[1]] == 1 && v[3 + v[2]] == 2; }},
      {"channel into a longer list",
       as_sets,
       {{0, 2}, {0, 2}, {0, 2}, {-1, 1}, {0, 1}},
       [](propagation_engine& engine, const views& x) {
         add_channel(engine, {x[0], x[1]}, {x[2], x[3], x[4]});
       },
       [](const point& v) { return v[2 + v[0]] == 0 && v[2 + v[1]] == 1; }},
      {"single cycle", as_sets, {{0, 3}, {0, 3}, {0, 3}, {0, 3}}, add_single_cycle, is_one_cycle, differ},
      {"connected cycle",
       as_sets,
       {{1, 3}, {0, 3}, {0, 4}, {2, 5}, {0, 5}, {3, 5}},
       add_single_cycle,
       is_one_cycle,
       differ},
      {"packing bound",
       as_sets,
       {{0, 2}, {0, 2}, {0, 2}, {0, 2}, {0, 2}, {4, 7}, {3, 6}},
       [](propagation_engine& engine, const views& x) {
         add_packing_bound(engine, {{x[0], 4}, {x[1], 4}, {x[2], 3}, {x[3], 3}, {x[4], 2}},
                           {{0, x[5]}, {1, x[6]}, {2, {0, 6}}});
       },
       [](const point& v) {
         point room{v[5], v[6], 6};
         for (std::size_t i = 0; const integer size : {4, 4, 3, 3, 2}) room[v[i++]] -= size;
         return std::ranges::min(room) >= 0;
       },
       takes_all,
       false},
  };
}

std::vector<subject> subjects() {
  using enum held;
  return {
      {"linear",
       either_way,
       {{-1, 2}, {0, 2}, {-2, 0}, {0, 1}},
       [](propagation_engine& engine, const views& x) {
         engine.add(inequality{{{2, x[0].x}, {-3, x[1].x}, {1, x[2].x}}, -2, is_positive(engine, x[3])});
       },
       [](const point& v) { return v[3] == 0 || (2 * v[0]) - (3 * v[1]) + v[2] <= -2; }},
      {"precedence",
       either_way,
       {{-1, 3}, {0, 4}, {0, 3}},
       [](propagation_engine& engine, const views& x) {
         engine.add(inequality{{{1, x[0].x}, {-1, x[1].x}}, -2, is_positive(engine, x[2])});
         engine.add(inequality{{{1, x[1].x}, {1, x[2].x}}, 5});
       },
       [](const point& v) { return (v[2] == 0 || v[0] + 2 <= v[1]) && v[1] + v[2] <= 5; }},
      {"maximum",
       either_way,
       {{0, 3}, {0, 3}, {0, 4}},
       [](propagation_engine& engine, const views& x) { add_maximum(engine, {x[0], {x[1].x, 1}}, x[2], 1); },
       [](const point& v) { return std::max(v[0], v[1] + 1) == v[2]; }},
      {"minimum",
       either_way,
       {{0, 3}, {0, 3}, {0, 4}},
       [](propagation_engine& engine, const views& x) { add_maximum(engine, {x[0], {x[1].x, 1}}, x[2], -1); },
       [](const point& v) { return std::min(v[0], v[1] + 1) == v[2]; }},
      {"product",
       either_way,
       {{-2, 1}, {-1, 2}, {-2, 2}},
       [](propagation_engine& engine, const views& x) { add_product(engine, x[0], x[1], x[2]); },
       [](const point& v) { return v[0] * v[1] == v[2]; }},
      {"gaps",
       as_bounds,
       {{0, 7}},
       [](propagation_engine& engine, const views& x) { add_gaps(engine, x[0].x, domain::of({0, 3, 4, 7})); },
       [](const point& v) { return v[0] == 0 || v[0] == 3 || v[0] == 4 || v[0] == 7; }},
      {"test",
       either_way,
       {{0, 3}, {0, 2}, {0, 3}},
       [](propagation_engine& engine, const views& x) {
         add_test(engine, {x[0].x, x[1].x, x[2].x},
                  [](std::span<const integer> v) { return (v[0] + v[1] + v[2]) % 3 == 1; });
       },
       [](const point& v) { return (v[0] + v[1] + v[2]) % 3 == 1; }},
      {"equal if and only if",
       as_sets,
       {{0, 3}, {0, 3}, {0, 1}},
       [](propagation_engine& engine, const views& x) {
         add_equal_iff(engine, x[0], {x[1].x, 1}, is_positive(engine, x[2]));
       },
       [](const point& v) { return (v[0] == v[1] + 1) == (v[2] == 1); }},
      {"element",
       as_sets,
       {{0, 2}, {0, 2}, {0, 2}, {0, 3}},
       [](propagation_engine& engine, const views& x) {
         add_element(engine, {x[0], {0, 2}, {x[1].x, 1}}, x[2], x[3]);
       },
       [](const point& v) { return point{v[0], 2, v[1] + 1}[v[2]] == v[3]; }},
      {"table",
       as_sets,
       {{0, 2}, {0, 2}, {0, 3}},
       [](propagation_engine& engine, const views& x) {
         add_table(engine, {x[0].x, x[1].x, x[2].x}, {0, 1, 2, 1, none, 0, 2, 2, none});
       },
       [](const point& v) {
         return v == point{0, 1, 2} || (v[0] == 1 && v[2] == 0) || (v[0] == 2 && v[1] == 2);
       }},
      {"boxes",
       as_sets,
       {{0, 3}, {0, 3}, {0, 2}},
       [](propagation_engine& engine, const views& x) {
         add_boxes(engine, x, {0b0011, 0b1110, 0b001, 0b1100, 0b1111, 0b010, 0b1001, 0b0001, 0b110});
       },
       [](const point& v) {
         return (v[0] < 2 && v[1] > 0 && v[2] == 0) || (v[0] > 1 && v[2] == 1) ||
                (v[0] % 3 == 0 && v[1] == 0 && v[2] > 0);
       }},
      {"layer of an automaton",
       as_sets,
       {{0, 3}, {0, 2}, {0, 3}},
       [](propagation_engine& engine, const views& x) {
         std::vector<layer_edge> edges;
         for (search::mac::index pair = 1; pair < 11; ++pair)
           edges.push_back({pair % 4, pair / 4, ((pair % 4) * 2 + (pair / 4)) % 4});
         add_automaton_layer(engine, {x[0].x, x[1].x, x[2].x}, edges);
       },
       [](const point& v) { return (v[0] + (4 * v[1])) % 11 != 0 && v[2] == (2 * v[0] + v[1]) % 4; }},
      {"arcs",
       as_sets,
       {{0, 3}, {0, 3}, {0, 3}},
       [](propagation_engine& engine, const views& x) {
         support_matrix less{4, 4, false};
         for (search::mac::index cell = 0; cell < 16; ++cell)
           less.set(cell / 4, cell % 4, cell / 4 < cell % 4);
         engine.pairs.add(x[1].x, x[0].x, less);
         engine.pairs.add_differs(x[0].x, x[2].x, 1);
       },
       [](const point& v) { return v[1] < v[0] && v[0] != v[2] + 1; }},
  };
}

}  // namespace

TEST_CASE("every propagator means its predicate, and explains itself truly") {
  for (const auto& family : {subjects(), scheduling_subjects(), permutation_subjects()}) {
    for (const auto& tested : family) {
      CAPTURE(std::string{tested.name});
      if (tested.representation != held::as_bounds) CHECK(examination{tested, false}.run() > 0);
      if (tested.representation != held::as_sets) CHECK(examination{tested, true}.run() > 0);
    }
  }
}
