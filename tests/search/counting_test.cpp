// Each way of counting against brute force, against enumeration, and against formulas.
#include <doctest/doctest.h>
#include <entente/detail/search/evaluate.hpp>
#include <entente/model/constraints.hpp>

#include "mac/counting/component_cache.hpp"
#include "mac/counting/component_counter.hpp"
#include "mac/counting/counting.hpp"
#include "mac/counting/halves_counter.hpp"
#include "mac/mac.hpp"
#include "support/brute_force.hpp"
#include "support/random_problems.hpp"

#include <numeric>
#include <random>

using namespace entente;
using namespace entente::search;

namespace {

std::shared_ptr<const block> block_to_count(const problem& model) {
  auto lowered = lower(model);
  const auto own = lowered.domains.size();
  return std::make_shared<const block>(
      block{std::move(lowered.domains), own, std::move(lowered.constraints)});
}

/// "too slow" after so many checks.
std::string count_with(mac::counter& way, std::uint64_t effort, std::uint64_t most_checks = 50'000'000) {
  while (way.checks() < most_checks)
    if (const auto total = way.resume(effort)) return total->digits();
  return "too slow";
}

std::string by_components(const problem& model, const settings& chosen = {}, std::uint64_t effort = 10'000) {
  const auto local = block_to_count(model);
  return count_with(*mac::make_component_counter(*local, chosen), effort);
}

std::string by_strategy(decltype(strategy_entry::make) make, const problem& model) {
  const auto local = block_to_count(model);
  const auto search = make(local, {});
  search->assume({});
  natural total;
  for (auto state = outcome::paused; state != outcome::refuted;) {
    REQUIRE(search->checks() < 50'000'000);
    state = search->resume(5000);
    if (state != outcome::solved) continue;
    if (total.is_zero())
      for (const auto& constraint : local->constraints) CHECK(satisfies(constraint, search->solution()));
    total += search->multiplicity();
    search->skip();
  }
  return total.digits();
}

expressions declare(problem& model, std::size_t count, const domain& values) {
  expressions made;
  made.reserve(count);
  while (made.size() < count)
    made.emplace_back(model.add_variable("v" + std::to_string(model.variables().size()), values));
  return made;
}

std::string power_times(std::uint64_t base, std::size_t exponent, natural factor = 1,
                        const natural& more = 0) {
  for (; exponent > 0; --exponent) factor *= base;
  return (factor += more).digits();
}

problem colouring_of(std::size_t vertices, integer colours,
                     const std::vector<std::pair<std::size_t, std::size_t>>& edges) {
  problem model;
  const auto x = declare(model, vertices, range(1, colours));
  for (const auto& [one, other] : edges) model.require(x[one] != x[other]);
  return model;
}

/// Its cells are declared in the order of `names`.
problem grid_of(std::size_t width, const std::vector<std::size_t>& names) {
  std::vector<std::pair<std::size_t, std::size_t>> edges;
  for (std::size_t cell = 0; cell < names.size(); ++cell) {
    if (cell % width > 0) edges.emplace_back(names[cell - 1], names[cell]);
    if (cell >= width) edges.emplace_back(names[cell - width], names[cell]);
  }
  return colouring_of(names.size(), 3, edges);
}

expression loose_condition(const expressions& x, std::mt19937_64& random) {
  const auto number = static_cast<integer>(random() % 4);
  switch (random() % 14) {
    case 0: return x[0] != x[1] + (number - 1);
    case 1: return x[0] <= x[1] + number;
    case 2: return (2 * x[0]) - x[1] + (x[2] * 3) != number + 2;
    case 3: return x[0] + x[1] - x[2] + x[3] > number;
    case 4: return x[0] == number || x[1] < x[2] || x[3] != 1;
    case 5: return all_different({x[0], x[1], x[2]});
    case 6: return count(x, {number}) <= 1;
    case 7: return (x[0] / x[1]) + (x[2] * x[3]) != number;
    case 8: return x[0] == x[1] + (number % 2);
    case 9: return lex_less_equal({x[0], x[1]}, {x[2], x[3]});
    case 10: return element({x[0], x[1], x[2]}, x[3]) != number;
    case 11:
      return regular(x, {{0, 0, 0}, {0, 1, 1}, {0, 2, 2}, {1, 0, 2}, {1, 2, 1}, {2, 1, 0}, {2, 2, 2}}, 0,
                     {0, 2});
    case 12: return n_values(x) <= 2 + (number % 2);
    default: return (x[0] + x[1] + x[2]) % 3 != number;
  }
}

/// Constraints on variables that are near each other, so that components split off and recur.
problem banded_problem(std::uint64_t seed) {
  std::mt19937_64 random{seed};
  problem model;
  expressions all;
  const auto wide = seed % 4 == 0 ? random() % 10 : 10;
  for (std::size_t i = 0; i < 10; ++i) {
    const auto narrow = range(0, 1 + static_cast<integer>(random() % 2));
    all.push_back(declare(model, 1, i == wide ? range(-9000, 2).united(range(5, 7)) : narrow)[0]);
    if (i == wide) model.require(all[i] > -3);
  }
  for (auto left = 3 + (random() % 6); left > 0; --left) {
    const auto first = all.begin() + static_cast<std::ptrdiff_t>(random() % 7);
    expressions near{first[0], first[1], first[2], first[3]};
    std::ranges::shuffle(near, random);
    model.require(loose_condition(near, random));
  }
  if (seed % 3 == 0) model.require(sum(all) <= 5 + static_cast<integer>(random() % 5));
  return model;
}

}  // namespace

TEST_CASE("a count by components is that of brute force") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(600); ++seed) {
    CAPTURE(seed);
    const auto model = seed % 4 == 0 ? testing::random_binary_problem(seed) : testing::random_problem(seed);
    CHECK(by_components(model, {.seed = seed}, 1 + (seed % 50)) ==
          std::to_string(testing::brute_force(model).solutions.size()));
  }
}

TEST_CASE("components that recur count as enumeration does, however little the cache holds") {
  std::uint64_t possible = 0;
  const auto seeds = testing::seed_count(200);
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    const auto model = banded_problem(seed);
    const auto expected = by_strategy(make_mac, model);
    possible += expected == "0" ? 0 : 1;
    CHECK(by_components(model) == expected);
    CHECK(by_components(model, {.memory_budget = 100 * (seed % 40)}, 7) == expected);
  }
  CHECK(2 * possible >= seeds);
}

TEST_CASE("paths, rings and trees count in work that grows as they do") {
  constexpr std::size_t size = 1000;
  std::mt19937_64 random{1};
  std::vector<std::pair<std::size_t, std::size_t>> path, tree;
  for (std::size_t i = 1; i < size; ++i) {
    path.emplace_back(i - 1, i);
    tree.emplace_back(size - 1 - (random() % i), size - 1 - i);
  }
  CHECK(by_strategy(make_mac_counting, colouring_of(size, 4, path)) == power_times(3, size - 1, 4));
  CHECK(by_strategy(make_mac_counting, colouring_of(size, 4, tree)) == power_times(3, size - 1, 4));
  path.emplace_back(0, size - 1);
  CHECK(by_strategy(make_mac_counting, colouring_of(size, 4, path)) == power_times(3, size, 1, 3));
}

TEST_CASE("a grid counts alike in any order of declaration") {
  std::vector<std::size_t> names(std::size_t{5} * 24);
  std::iota(names.begin(), names.end(), 0);
  CHECK(by_components(grid_of(5, {names.begin(), names.begin() + 25})) == "580986");
  const auto expected = by_components(grid_of(5, names));
  CHECK(expected.size() > 20);
  CHECK(by_components(grid_of(24, names)) == expected);
  std::ranges::shuffle(names, std::mt19937_64{1});
  CHECK(by_components(grid_of(5, names)) == expected);
}

TEST_CASE("copies, sums, permutations and words count without being listed") {
  problem copies, total, words, vast;
  for (int copy = 0; copy < 30; ++copy) copies.require(all_different(declare(copies, 4, range(1, 4))));
  CHECK(by_strategy(make_mac_counting, copies) == power_times(24, 30));
  total.require(sum(declare(total, 60, range(0, 1))) == 30);
  CHECK(by_strategy(make_mac_counting, total) == "118264581564861424");
  words.require(regular(declare(words, 80, range(0, 1)), {{0, 0, 0}, {0, 1, 1}, {1, 0, 0}}, 0, {0, 1}));
  CHECK(by_strategy(make_mac_counting, words) == "61305790721611591");
  const auto pair = declare(vast, 2, range(1, 3000));
  vast.require(pair[0] < pair[1]);
  CHECK(by_strategy(make_mac_counting, vast) == "4498500");
  problem orders;
  orders.require(all_different(declare(orders, 11, range(1, 11))));
  CHECK(by_components(orders) == "39916800");
}

TEST_CASE("meeting in the middle counts as brute force does, and gives a solution") {
  std::uint64_t met = 0;
  for (std::uint64_t seed = 0; seed < testing::seed_count(150); ++seed) {
    CAPTURE(seed);
    std::mt19937_64 random{seed};
    problem model;
    auto x = declare(model, 5, range(0, 1));
    for (const auto& values : {domain::of({-2, 0, 3}), range(4, 4), range(-1, 1)})
      x.push_back(declare(model, 1, values)[0]);
    for (auto rows = 2 + (seed % 2); rows > 0; --rows) {
      expressions terms;
      for (const auto& item : x) terms.push_back(item * (static_cast<integer>(random() % 3) - 1));
      model.require(sum(terms) == x[random() % x.size()] + static_cast<integer>(random() % 2));
    }
    const auto local = block_to_count(model);
    const auto halves = mac::make_halves_counter(*local, {});
    REQUIRE(halves);
    const auto solutions = testing::brute_force(model).solutions;
    CHECK(count_with(*halves, 1) == std::to_string(solutions.size()));
    if (solutions.empty()) continue;
    ++met;
    CHECK(std::ranges::count(solutions, halves->example().value_or(testing::codes{})) == 1);
  }
  CHECK(met > 0);
}

TEST_CASE("the cache keeps to its budget, keeps the latest counts, and forgets on demand") {
  constexpr std::size_t budget = 20'000;
  mac::component_cache cache{budget};
  for (std::uint64_t number = 0; number < 2000; ++number) {
    cache.remember(std::to_string(number), number);
    REQUIRE(cache.bytes() <= budget);
  }
  CHECK(cache.find("0") == nullptr);
  cache.forget(1980, 1990);
  for (std::uint64_t number = 1970; number < 2000; ++number) {
    const auto* known = cache.find(std::to_string(number));
    CHECK((number >= 1980 && number < 1990 ? known == nullptr : known != nullptr && *known == number));
  }
}

TEST_CASE("a count pauses once it is halted") {
  std::vector<std::size_t> names(900);
  std::iota(names.begin(), names.end(), 0);
  std::atomic<bool> halt = false;
  const auto search = make_mac_counting(block_to_count(grid_of(30, names)), {.halt = &halt});
  search->assume({});
  CHECK(search->resume(1'000'000) == outcome::paused);
  CHECK(search->checks() < 2'000'000);
  halt = true;
  CHECK(search->resume(UINT64_MAX) == outcome::paused);
}
