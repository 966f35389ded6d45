// What `mac` makes of schedules, packings and permutations, whether they are global constraints or spelled
// out: it counts as backtracking does, and refutes without a decision what cannot fit.
#include <doctest/doctest.h>
#include <entente/model/constraints.hpp>

#include <entente/detail/search/evaluate.hpp>
#include "mac/compile/boxes.hpp"
#include "mac/compile/translation.hpp"
#include "mac/mac.hpp"
#include "mac/propagators/parameters.hpp"
#include "support/brute_force.hpp"

#include <random>

using namespace entente;
using namespace entente::search;

namespace {

struct sketch {
  block local;

  expression add(const domain& values) {
    local.domains.push_back(values);
    local.own_count = static_cast<decltype(local.own_count)>(local.domains.size());
    return variable{local.domains.size() - 1};
  }
  expressions add(std::size_t count, const domain& values) {
    expressions items;
    while (items.size() < count) items.push_back(add(values));
    return items;
  }
  void require(const expression& condition) { add_conjuncts(condition, local.constraints); }

  [[nodiscard]] bool fails_before_search() const {
    mac::propagation_engine engine;
    const auto made = mac::translate(local, engine, {});
    return made && (made->impossible || engine.propagate(UINT64_MAX) == mac::fixpoint::conflict);
  }

  [[nodiscard]] std::uint64_t solutions(std::uint64_t seed = 0) const {
    const auto search = make_mac(std::make_shared<const block>(local), {.seed = seed});
    std::uint64_t found = 0;
    for (search->assume({}); search->resume(UINT64_MAX) == outcome::solved; search->skip()) ++found;
    return found;
  }
};

expressions constants(std::size_t count, integer number) { return std::vector<integer>(count, number); }

constexpr int spellings = 7;

expression apart(int spelling, const expression& a, const expression& p, const expression& b,
                 const expression& q) {
  switch (spelling) {
    case 0: return a + p <= b || b + q <= a;
    case 1: return b - a >= p || a - b > q - 1;
    case 2: return !(b < a + p && a < b + q);
    case 3: return implies(a + p > b, b + q <= a);
    case 4: return min(a + p, b + q) <= max(a, b);
    case 5: return a + element({p, p + 0}, a % 2) <= b || b + q <= a;
    default: return 10 * a + 10 * p - 3 <= 10 * b || 10 * b + 10 * q <= 10 * a;
  }
}

template <class Rule>
void for_each_pair(std::size_t count, Rule rule) {
  for (std::size_t j = 0; j < count; ++j)
    for (std::size_t i = 0; i < j; ++i) rule(i, j);
}

expression load_in(integer bin, const expressions& items, const expressions& sizes) {
  expressions inside;
  for (const auto& item : items) inside.push_back(item == bin);
  return weighted_sum(sizes, inside);
}

/// A few variables with a few values each, which `mac` holds as one word, as several, or as bounds.
class drawn_sketch {
public:
  explicit drawn_sketch(std::uint64_t seed) : random_{seed}, spread_{std::array{0, 70, 10'000}[seed % 3]} {
    switch (seed / 3 % 7) {
      case 0: draw_pairs(); break;
      case 1: draw_machine(); break;
      case 2: draw_resource(); break;
      case 3: draw_boxes(); break;
      case 4: draw_bins(); break;
      case 5: draw_rooms(); break;
      default: draw_channel();
    }
  }

  sketch made;

  std::uint64_t backtrack(std::vector<integer>& values) const {
    if (values.size() == choices_.size()) return 1;
    std::uint64_t total = 0;
    for (const auto number : choices_[values.size()]) {
      values.push_back(number);
      const auto is_met = [&](const relation& rule) {
        return (rule.scope.empty() ? 1 : rule.scope.back() + 1) != values.size() || satisfies(rule, values);
      };
      if (std::ranges::all_of(made.local.constraints, is_met)) total += backtrack(values);
      values.pop_back();
    }
    return total;
  }

private:
  integer below(integer end) { return static_cast<integer>(random_() % end); }

  expression among(integer low, integer high) {
    choices_.push_back(range(low, high).values());
    auto item = made.add(range(low - spread_, high + spread_));
    made.require(item >= low && item <= high);
    return item;
  }

  expressions windows(std::size_t count, integer horizon, integer width) {
    expressions items;
    while (items.size() < count) {
      const auto low = below(horizon);
      items.push_back(among(low, low + width));
      if (spread_ < 100 && below(2) == 0) made.require(items.back() != low + 1 + below(width));
    }
    return items;
  }

  /// One of them is a variable.
  expressions sizes(std::size_t count, integer least, integer most) {
    expressions items{among(least, most)};
    while (items.size() < count) items.emplace_back(1 + below(most));
    return items;
  }

  void draw_pairs() {
    const auto lengths = sizes(5, 1, 2), times = windows(5, 5, 5);
    const bool are_ends = below(2) == 0;
    const auto start = [&](std::size_t i) { return are_ends && i > 0 ? times[i] - lengths[i] : times[i]; };
    for_each_pair(5, [&](std::size_t i, std::size_t j) {
      const auto spelling = static_cast<int>(below(spellings));
      made.require(below(8) == 0
                       ? abs(start(i) - start(j)) >= 2
                       : apart(spelling, start(i), lengths[i] + below(5) / 4, start(j), lengths[j]));
    });
  }

  void draw_machine() {
    auto lengths = sizes(4, below(3) - 1, 3), starts = windows(4, 4, 5);
    const auto count = below(2) == 0 ? 5 : mac::parameters::most_ordered_tasks + 1;
    for (integer time = 6; starts.size() < count; time += 5) {
      starts.emplace_back(time);
      lengths.emplace_back(below(2));
    }
    made.require(no_overlap(starts, lengths));
  }

  void draw_resource() {
    const auto limit = below(2) == 0 ? among(2, 3) : expression{1 + below(4)};
    auto heights = sizes(5, 0, 2);
    std::swap(heights[0], heights[below(2)]);
    const auto lengths = sizes(5, 0, 2);
    made.require(cumulative(windows(5, 4, 3), lengths, heights, limit));
  }

  // A task may choose a room that has no limit.
  void draw_rooms() {
    const auto starts = windows(4, 2, 2);
    expressions rooms;
    while (rooms.size() < starts.size()) rooms.push_back(among(below(4) / 3, 1 + (below(4) / 3)));
    for (integer room = 0; room < 2; ++room) {
      expressions uses;
      for (const auto& choice : rooms) uses.push_back(choice == room);
      made.require(cumulative(starts, {2, 1, 3, 2}, uses, 1 + (below(4) / 3)));
    }
  }

  void draw_boxes() {
    const auto widths = sizes(5, 0, 2);
    const expressions heights{1, 2, 1, 1 + below(2), 1};
    expressions xs, ys;
    for (std::size_t j = 0; j < 5; ++j) {
      xs.push_back(windows(1, 2, 2)[0]);
      ys.push_back(among(0, 1));
      for (std::size_t i = 0; i < j; ++i) {
        auto ways =
            apart(0, xs[i], widths[i], xs[j], widths[j]) || apart(0, ys[i], heights[i], ys[j], heights[j]);
        made.require(i == 0 ? ways || widths[0] == 0 : ways);
      }
    }
  }

  void draw_bins() {
    const auto limit = among(4, 7);
    const auto items = windows(6, 1 + below(2), 2);
    expressions weights;
    while (weights.size() < items.size()) weights.emplace_back(below(5));
    for (integer bin = 0; bin < 3; ++bin) {
      const auto load = load_in(bin, items, weights);
      const std::array rules{load <= limit, load < 4 + below(4), load == limit - bin,
                             load > below(4) && load <= 6};
      made.require(rules[below(std::ssize(rules))]);
    }
  }

  // Fixed items make it long enough for the propagator.
  void draw_channel() {
    auto forward = windows(3, 1, 2), backward = windows(3 + below(2), 1, 2);
    if (backward.size() == 4) forward.push_back(below(2) == 0 ? among(1, 3) : expression{3});
    while (forward.size() * forward.size() <= mac::parameters::most_channel_clauses) {
      forward.emplace_back(forward.size());
      backward.emplace_back(backward.size());
    }
    if (below(2) == 0) backward.push_back(among(0, 1));
    made.require(channel(forward, backward));
  }

  std::mt19937_64 random_;
  integer spread_;
  std::vector<std::vector<integer>> choices_;
};

}  // namespace

TEST_CASE("mac counts schedules, packings and channels as backtracking does") {
  std::uint64_t solvable = 0;
  for (std::uint64_t seed = 0; seed < testing::seed_count(540); ++seed) {
    CAPTURE(seed);
    const drawn_sketch drawn{seed};
    std::vector<integer> values;
    const auto expected = drawn.backtrack(values);
    REQUIRE(drawn.made.solutions(seed) == expected);
    solvable += expected > 0 ? 1 : 0;
  }
  CHECK(2 * solvable > testing::seed_count(540));
}

TEST_CASE("seventeen hours do not fit into sixteen, however that is spelled") {
  for (const integer hour : {2, 60}) {
    for (int spelling = 0; spelling < spellings + 4; ++spelling) {
      for (const std::size_t count : {16, 17}) {
        CAPTURE(hour);
        CAPTURE(spelling);
        sketch day;
        const auto starts = day.add(count, range(0, 15 * hour));
        if (spelling == spellings) day.require(no_overlap(starts, constants(count, hour)));
        if (spelling == spellings + 1)
          day.require(cumulative(starts, constants(count, hour), constants(count, 2), 3));
        for_each_pair(count, [&](std::size_t i, std::size_t j) {
          const auto &a = starts[i], &b = starts[j];
          if (spelling == 5) return day.require(a + element({hour, hour + 1}, a % 2) <= b || b + hour <= a);
          if (spelling < spellings) day.require(apart(spelling, a, hour, b, hour));
          if (spelling == spellings + 2) day.require(abs(a - b) >= hour);
          if (spelling == spellings + 3) day.require(!(abs(a - b) < hour));
        });
        CHECK(day.fails_before_search() == (count == 17));
      }
    }
  }
}

TEST_CASE("neither the nights nor the ends of short afternoons count as time for meetings") {
  for (const integer last_start : {28, 31}) {
    for (const std::size_t count : {16, 17}) {
      sketch week;
      const auto starts = week.add(count, range(0, last_start).united(range(96, 96 + last_start)));
      for_each_pair(
          count, [&](std::size_t i, std::size_t j) { week.require(apart(0, starts[i], 4, starts[j], 4)); });
      CHECK(week.fails_before_search() == (count == 17));
    }
  }
}

TEST_CASE("two rooms for eight hours do not hold seventeen meetings") {
  for (const std::size_t count : {16, 17}) {
    sketch day;
    const auto starts = day.add(count, range(0, 28)), rooms = day.add(count, range(0, 1));
    for (const integer room : {0, 1}) {
      expressions uses;
      for (const auto& choice : rooms) uses.push_back(choice == room);
      day.require(cumulative(starts, constants(count, 4), uses, 1));
    }
    CHECK(day.fails_before_search() == (count == 17));
  }
}

TEST_CASE("tasks of different lengths are found where their variables are their ends") {
  for (const integer horizon : {209, 210}) {
    sketch shop;
    expressions ends;
    for (integer length = 1; length <= 20; ++length) ends.push_back(shop.add(range(length, horizon)));
    for_each_pair(20, [&](std::size_t i, std::size_t j) {
      shop.require(ends[i] <= ends[j] - (j + 1) || ends[j] <= ends[i] - (i + 1));
    });
    CHECK(shop.fails_before_search() == (horizon == 209));
  }
}

TEST_CASE("energy, area, bins and Hall intervals refute without search") {
  for (const integer extra : {0, 1}) {
    CAPTURE(extra);
    const std::size_t count = 18 + extra;
    sketch resource, boxes, volume, large_items, intervals, many;
    resource.require(
        cumulative(resource.add(count, range(0, 500)), constants(count, 100), constants(count, 2), 6));
    const auto xs = boxes.add(count, range(0, 10)), ys = boxes.add(count, range(0, 6));
    for_each_pair(count, [&](std::size_t i, std::size_t j) {
      boxes.require(apart(0, xs[i], 2, xs[j], 2) || apart(0, ys[i], 3, ys[j], 3));
    });
    const auto items = volume.add(count, range(0, 8));
    large_items.add(count, range(0, 8));
    for (integer bin = 0; bin < 9; ++bin) {
      volume.require(load_in(bin, items, constants(count, 1)) <= 2);
      large_items.require(load_in(bin, items, constants(count, 4)) <= 11);
    }
    auto spread = intervals.add(count, range(1, 18));
    spread.push_back(intervals.add(range(0, 1'000'000)));
    intervals.require(all_different(spread));
    many.require(no_overlap(many.add(200 + extra, range(0, 995)), constants(200 + extra, 5)));
    for (const auto* each : {&resource, &boxes, &volume, &large_items, &intervals, &many})
      CHECK(each->fails_before_search() == (extra == 1));
  }
}

TEST_CASE("the columns of an assignment matrix add up to what its rows hold") {
  for (const bool by_tables : {false, true}) {
    for (const integer room : {14, 15}) {
      sketch term;
      std::vector<expressions> loads(3);
      for (integer size = 1; size <= 9; ++size) {
        const auto first = static_cast<variable_id>(term.local.domains.size());
        const auto cells = term.add(4, by_tables ? range(0, 9) : range(0, 1));
        for (std::size_t bin = 0; bin < 3; ++bin) loads[bin].push_back((by_tables ? 1 : size) * cells[bin]);
        if (by_tables) {
          const std::vector<integer> rows{size, 0, 0, 0, 0, size, 0, 1, 0, 0, size, 2};
          term.local.constraints.push_back({{first, first + 1, first + 2, first + 3},
                                            tuples{std::make_shared<const std::vector<integer>>(rows)}});
        } else {
          term.require(cells[0] + cells[1] + cells[2] == 1 && cells[3] == 0);
        }
      }
      for (const auto& load : loads) term.require(sum(load) <= room);
      CHECK(term.fails_before_search() == (room == 14));
      // The numbers 1 to 9 fall into three sets of equal sum in nine ways.
      CHECK(term.solutions() == (room == 14 ? 0 : 9 * 6));
    }
  }
}

TEST_CASE("a table that is a few boxes has the solutions of its rows") {
  std::uint64_t boxed = 0;
  for (std::uint64_t seed = 0; seed < testing::seed_count(100); ++seed) {
    CAPTURE(seed);
    std::mt19937_64 random{seed};
    const auto some = [&](std::uint64_t spread) {
      if (random() % 8 == 0) return std::vector{table::any};
      const auto low = static_cast<integer>(random() % spread) - 2;
      return range(low, low + 5 + static_cast<integer>(random() % 3)).values();
    };
    auto cells = std::make_shared<std::vector<integer>>();
    for (int box = 0; box < 3; ++box)
      for (const auto ys = some(6), zs = some(6); const auto x : some(70))
        for (const auto y : ys)
          for (const auto z : zs) cells->insert(cells->end(), {x, y, z});
    sketch drawn;
    const auto x = drawn.add(range(0, 69)), y = drawn.add(range(0, 6)), z = drawn.add(range(0, 6));
    const auto link = seed % 3 == 0   ? drawn.add(range(0, 70)) == x + 1
                      : seed % 3 == 1 ? y == z + 1
                                      : x + y != 7 * z;
    drawn.require(link);
    const relation rows{{0, 1, 2}, tuples{cells}};
    drawn.local.constraints.push_back(rows);
    std::uint64_t expected = 0;
    for (integer at = 0; at < integer{70} * 49; ++at) {
      const std::vector<integer> values{at / 49, at / 7 % 7, at % 7, (at / 49) + 1};
      expected += satisfies(rows, values) && evaluate(link, values) == 1 ? 1 : 0;
    }
    REQUIRE(drawn.solutions(seed) == expected);
    boxed += mac::as_boxes(*cells, 3) ? 1 : 0;
  }
  CHECK(2 * boxed >= testing::seed_count(100));
}

TEST_CASE("an automaton of many states accepts the words that it should") {
  for (const integer states : {131, 200}) {
    std::vector<transition> steps;
    for (integer from = 0; from < states; ++from)
      for (integer digit = 0; digit < 5; ++digit)
        steps.push_back({from, digit, ((5 * from) + digit) % states});
    sketch number;
    const auto digits = number.add(7, range(0, 4));
    number.require(regular(digits, steps, 0, {3, 70}) && digits[0] != digits[6]);
    std::uint64_t expected = 0;
    for (integer word = 0; word < 78'125; ++word)
      expected += (word % states == 3 || word % states == 70) && word / 15'625 != word % 5 ? 1 : 0;
    CHECK(number.solutions() == expected);
  }
}

TEST_CASE("two even terms make no odd sum, however wide they are") {
  sketch line;
  const auto x = line.add(2, range(-1'000'000'000, 1'000'000'000));
  line.require((2 * x[0]) + (4 * x[1]) == 1);
  CHECK(line.fails_before_search());
}

TEST_CASE("lookups and equalities on sets of several words keep their solutions") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(20); ++seed) {
    CAPTURE(seed);
    std::mt19937_64 random{seed};
    std::vector<integer> prices(200);
    for (auto& price : prices) price = static_cast<integer>(random() % 150);
    const auto shift = static_cast<integer>(random() % 140) - 70;
    sketch shop;
    const auto choice = shop.add(range(0, 1)), other = shop.add(range(70, 72)),
               item = shop.add(range(0, 199));
    const auto price = shop.add(range(0, 149)), paid = shop.add(range(-30, 170));
    shop.require(price == element(prices, item) && item != other && price != other + 1 &&
                 paid == element({price + shift, item}, choice) && paid != other && paid != item + 9);
    std::uint64_t expected = 0;
    for (integer at = 0; at < 1200; ++at) {
      const auto place = at / 6, taken = 70 + (at % 3), sum = at % 2 == 0 ? prices[place] + shift : place;
      expected += place != taken && prices[place] != taken + 1 && sum >= -30 && sum <= 170 && sum != taken &&
                          sum != place + 9
                      ? 1
                      : 0;
    }
    REQUIRE(shop.solutions(seed) == expected);
  }
}

TEST_CASE("a matching sees a shortage among items that cannot take an exception") {
  for (const integer last : {20, 21}) {
    sketch seats;
    auto items = seats.add(21, range(1, last));
    items.push_back(seats.add(range(0, 40)));
    seats.require(all_different_except(items, {0}));
    CHECK(seats.fails_before_search() == (last == 20));
  }
}

TEST_CASE("two cliques with one bridge hold no circuit") {
  for (const bool has_way_back : {false, true}) {
    sketch tour;
    expressions next;
    for (integer node = 0; node < 24; ++node) {
      auto targets = node < 12 ? range(0, 11) : range(12, 23);
      if (node == 0 || (node == 23 && has_way_back)) targets = range(0, 23);
      next.push_back(tour.add(targets.without(range(node, node))));
    }
    tour.require(circuit(next));
    CHECK(tour.fails_before_search() == !has_way_back);
  }
}
