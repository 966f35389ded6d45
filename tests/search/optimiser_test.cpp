// The workers of `mac`'s optimiser, alone and together. A whole solve leaves small problems to the descent,
// so only here do the others meet problems whose answers are known.
#include <doctest/doctest.h>
#include <entente/detail/search/evaluate.hpp>
#include <entente/model/constraints.hpp>

#include "mac/mac.hpp"
#include "mac/optimisation/workers.hpp"
#include "support/brute_force.hpp"
#include "support/random_problems.hpp"

#include <random>

using namespace entente;
using namespace entente::search;

namespace {

class dice {
public:
  explicit dice(std::uint64_t seed) : random_{seed} {}
  integer operator()(integer low, integer high) {
    return low + static_cast<integer>(random_() % (high - low + 1));
  }

private:
  std::mt19937_64 random_;
};

expressions add_variables(problem& model, integer count, integer low, integer high) {
  expressions added;
  for (integer i = 0; i < count; ++i)
    added.emplace_back(model.add_variable("x" + std::to_string(model.variables().size()), range(low, high)));
  return added;
}

/// Packing, covering and equality rows, with clauses, arcs, a table and conditional sums among them.
problem linear_problem(std::uint64_t seed, integer size) {
  dice draw{seed};
  problem model;
  const auto low = draw(-1, 0), high = low + (seed % 3 == 0 ? 2 : 1);
  const auto x = add_variables(model, size, low, high);
  const auto any = [&] { return x[draw(0, size - 1)]; };
  const auto weighted_sum = [&](integer least_weight, integer& middle) {
    expressions terms;
    for (const auto& item : x) {
      const auto weight = draw(0, 2) == 0 ? 0 : draw(least_weight, 9);
      terms.push_back(weight * item);
      middle += weight * draw(low, high);
    }
    return sum(terms);
  };
  for (auto rows = draw(1, 2 + (size / 4)); rows > 0; --rows) {
    integer middle = 0;
    const auto row = weighted_sum(draw(0, 1) == 0 ? 1 : -9, middle);
    const std::array choices{row <= middle,
                             row >= middle,
                             row <= middle,
                             row == middle,
                             any() == low || row <= middle,
                             any() + any() >= low + high,
                             any() * any() <= draw(0, 2),
                             any() <= any()};
    model.require(choices[draw(0, 7)]);
  }
  std::vector<std::vector<value>> allowed;
  allowed.reserve(9);
  for (int row = 0; row < 9; ++row) allowed.push_back({draw(low, high), draw(low, high), draw(low, high)});
  if (seed % 2 == 0) model.allow({variable{0}, variable{1}, variable{2}}, allowed);
  integer unused = 0;
  const auto cost = draw(1, 3) * weighted_sum(-9, unused);
  if (seed % 4 < 2) {
    model.minimize(cost);
  } else {
    const auto total = model.add_variable("total", range(-100, 100));
    model.require(total == cost);
    model.maximize(total);
  }
  return model;
}

/// Tasks on a machine and on a resource, whose times are too wide for bitsets.
problem schedule(std::uint64_t seed, integer tasks) {
  dice draw{seed};
  problem model;
  const auto starts = add_variables(model, tasks, 0, 400);
  expressions lengths, heights, ends, delays;
  for (const auto& start : starts) {
    heights.emplace_back(draw(1, 4));
    ends.push_back(start + lengths.emplace_back(draw(3, 25)));
    delays.push_back(draw(1, 3) * abs(start - draw(0, 40)));
  }
  for (std::size_t i = 2; i < starts.size(); i += 3) model.require(ends[draw(0, 1)] <= starts[i]);
  model.require(seed % 2 == 0 ? cumulative(starts, lengths, heights, 5) : no_overlap(starts, lengths));
  model.minimize(seed % 4 < 2 ? max(ends) : sum(delays));
  return model;
}

std::shared_ptr<const block> block_for(const problem& model) {
  auto lowered = lower(model);
  return std::make_shared<const block>(
      block{lowered.domains, lowered.domains.size(), lowered.constraints, lowered.optimises, lowered.costs});
}

integer total_cost(const block& local, std::span<const integer> values) {
  for (std::size_t id = 0; id < local.domains.size(); ++id) REQUIRE(local.domains[id].contains(values[id]));
  for (const auto& rule : local.constraints) REQUIRE(satisfies(rule, values));
  integer total = 0;
  for (const auto& cost : local.costs) total += evaluate(cost.amount, values).value_or(unbounded);
  return total;
}

/// By the search under contexts, without minimised nogoods. It is `unbounded` where there is no solution.
integer least_by_plain_search(const std::shared_ptr<const block>& local) {
  const auto plain = make_mac_walk(local, {});
  auto best = unbounded;
  plain->assume({});
  while (plain->resume(UINT64_MAX) == outcome::solved) {
    best = plain->solution().back();
    plain->assume({at_most(local->total_cost(), best - 1)});
  }
  return best;
}

integer least_by_brute_force(const problem& model, const block& local) {
  auto best = unbounded;
  for (const auto& solution : testing::brute_force(model).solutions)
    best = std::min(best, total_cost(local, solution));
  return best;
}

/// Workers that take turns on one blackboard, which is held against the optimum after each.
class team {
public:
  team(std::shared_ptr<const block> local, integer optimum, std::uint64_t seed)
      : local_{std::move(local)}, optimum_{optimum}, seed_{seed} {}

  mac::blackboard known;

  /// A letter for each: descent, cores, neighbourhoods and relaxation.
  void hire(std::string_view roles) {
    for (const char role : roles) {
      auto search =
          std::make_unique<mac::learning_search>(settings{.seed = seed_}, mac::parameters::structured);
      REQUIRE(search->set_up(*local_, mac::total_is::at_least_the_sum));
      if (search->made.impossible) return known.prove(unbounded);
      views_ = search->made.views;
      known.lattice = search->made.lattice;
      if (role == 'd')
        workers_.push_back(make_descent(std::move(search)));
      else if (role == 'c')
        workers_.push_back(make_core_guided(std::move(search)));
      else if (role == 'n')
        workers_.push_back(make_neighbourhood_search(std::move(search), *local_, seed_));
      else
        workers_.push_back(make_relaxation(std::move(search), *local_));
    }
  }

  void work(int rounds, std::uint64_t effort) {
    for (; rounds > 0 && !known.is_closed() && !workers_.empty(); --rounds)
      std::erase_if(workers_, [&](const auto& next) { return !take_turn(*next, effort); });
    if (known.is_closed()) REQUIRE(known.best == optimum_);
  }

private:
  bool take_turn(mac::worker& next, std::uint64_t effort) {
    const auto best = known.best;
    const bool goes_on = known.is_closed() || next.resume(effort, known);
    REQUIRE(known.bound <= optimum_);
    if (known.best == best) return goes_on;
    testing::codes values;
    for (const auto [x, offset] : views_) values.push_back(known.values[x] + offset);
    REQUIRE(total_cost(*local_, values) == known.best);
    return goes_on;
  }

  std::shared_ptr<const block> local_;
  integer optimum_;
  std::uint64_t seed_;
  std::vector<mac::view> views_;
  std::vector<std::unique_ptr<mac::worker>> workers_;
};

bool has_vast_costs(const block& local) {
  return std::ranges::any_of(local.costs, [&](const cost_term& cost) {
    const auto [low, high] = bounds_of(cost.amount, local.domains);
    return std::max(-low, high) > largest_integer / 1000;
  });
}

void require_proof_by_each_team(const std::shared_ptr<const block>& local, integer optimum,
                                std::uint64_t seed) {
  for (const std::string roles : {"d", "c", "rc", "nc", "rnd", "rncd"}) {
    CAPTURE(roles);
    team workers{local, optimum, seed};
    // The first one gets a head start, so that the others meet its bound or its solution.
    workers.hire(roles.substr(0, 1));
    workers.work(roles[0] == 'r' ? 1000 : 10, 500);
    workers.hire(roles.substr(1));
    workers.work(100'000, 50 + (seed % 7 * 300));
    // Cores are not sought in an objective that could overflow.
    if (roles.back() == 'd' || !has_vast_costs(*local)) REQUIRE(workers.known.is_closed());
  }
}

}  // namespace

TEST_CASE("the optimiser's workers agree with brute force") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(150); ++seed) {
    CAPTURE(seed);
    const auto model = seed % 3 == 0   ? linear_problem(seed / 3, seed % 4 < 2 ? 5 : 4)
                       : seed % 3 == 1 ? testing::random_problem(seed, true)
                                       : testing::random_network(seed);
    const auto local = block_for(model);
    if (local->optimises) require_proof_by_each_team(local, least_by_brute_force(model, *local), seed);
  }
}

TEST_CASE("the optimiser's workers agree with the plain search on sums and schedules") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(24); ++seed) {
    CAPTURE(seed);
    const auto local = block_for(seed % 2 == 0 ? linear_problem(seed / 2, 16) : schedule(seed / 2, 5));
    require_proof_by_each_team(local, least_by_plain_search(local), seed);
  }
}

TEST_CASE("neighbourhoods alone reach the optimum of small problems") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(8); ++seed) {
    CAPTURE(seed);
    const auto local = block_for(seed % 2 == 0 ? linear_problem(seed / 2, 16) : schedule(seed / 2, 5));
    const auto optimum = least_by_plain_search(local);
    team alone{local, optimum, seed};
    alone.hire("n");
    for (int round = 0; round < 300 && alone.known.best > optimum; ++round) alone.work(1, 20'000);
    CHECK(alone.known.best == optimum);
  }
}

TEST_CASE("the relaxation alone bounds an assignment problem at its optimum") {
  constexpr integer size = 6;
  dice draw{1};
  problem model;
  const auto x = add_variables(model, size * size, 0, 1);
  expressions costs;
  for (integer i = 0; i < size; ++i) {
    expressions row, column;
    for (integer j = 0; j < size; ++j) {
      row.push_back(x[(i * size) + j]);
      column.push_back(x[(j * size) + i]);
      costs.push_back(draw(1, 99) * row.back());
    }
    model.require(sum(row) == 1 && sum(column) == 1);
  }
  model.minimize(sum(costs));
  const auto local = block_for(model);
  const auto optimum = least_by_plain_search(local);
  team alone{local, optimum, 0};
  alone.hire("r");
  alone.work(1000, 10'000);
  CHECK(alone.known.bound == optimum);
}

TEST_CASE("a long sum of wide variables is not rewritten at each step") {
  problem model;
  const auto x = add_variables(model, 3000, 0, 1'000'000'000);
  for (std::size_t i = 1; i < x.size(); ++i) model.require(x[i - 1] + x[i] >= 10);
  model.minimize(sum(x));
  const auto local = block_for(model);
  const auto search = make_mac(local, {});
  search->assume({at_most(local->total_cost(), 1'000'000)});
  // Moving every bound for each decision takes over 2,000,000.
  REQUIRE(search->resume(500'000) == outcome::solved);
  CHECK(total_cost(*local, search->solution()) == search->solution().back());
}

TEST_CASE("a conflict through one long run of a sum is analysed soundly") {
  for (const integer needed : {500, 501, 740}) {
    problem model;
    const auto x = add_variables(model, 250, 0, 3);
    expressions weighted;
    for (std::size_t i = 0; i < x.size(); ++i) weighted.push_back((i < 100 ? 1 : 2) * x[i]);
    model.require(sum(x) >= needed);
    model.minimize(sum(weighted));
    team workers{block_for(model), 300 + (2 * (needed - 300)), 0};
    workers.hire("drc");
    workers.work(10'000, 20'000);
    CHECK(workers.known.is_closed());
  }
}

TEST_CASE("reduced costs are left out where a declared domain would make them overflow") {
  problem model;
  const auto x = add_variables(model, 6, 0, 3);
  const auto total = model.add_variable("total", range(0, integer{1} << 50U));
  model.require(sum(x) >= 10 && total == sum(x) + (2 * x[0]));
  model.minimize(total);
  require_proof_by_each_team(block_for(model), 10, 0);
}

TEST_CASE("an equality is refuted by a divisor, and a count of values by a clique, without search") {
  problem model;
  const auto x = add_variables(model, 40, 0, 60);
  SUBCASE("divisor") { model.require((6 * sum(x)) + (4 * model.add_variable("y", range(0, 99))) == 1201); }
  SUBCASE("clique") {
    for (std::size_t i = 0; i < 30; ++i)
      for (std::size_t j = 0; j < i; ++j) model.require(x[i] != x[j]);
    model.require(n_values(x) < 30);
  }
  const auto search = make_mac(block_for(model), {});
  search->assume({});
  CHECK(search->resume(20'000) == outcome::refuted);
}

TEST_CASE("the nogoods that racing searches trade are true, and keep the optimum") {
  std::size_t traded = 0;
  for (std::uint64_t seed = 0; seed < testing::seed_count(40); ++seed) {
    CAPTURE(seed);
    const auto model =
        seed % 2 == 0 ? linear_problem((3 * seed) + 1, 6) : testing::random_binary_problem(seed);
    const auto local = block_for(model);
    auto solutions = testing::brute_force(model).solutions;
    for (auto& solution : solutions) solution.push_back(total_cost(*local, solution));
    const std::array rivals{make_mac(local, {.rivals = 1}),
                            make_mac(local, {.seed = 1, .rivals = 1, .variation = 1})};
    for (const auto& rival : rivals) rival->assume({});
    auto best = unbounded;
    for (std::size_t turn = 0;; ++turn) {
      auto& next = *rivals[turn % 2];
      const auto state = next.resume(20);
      if (state == outcome::solved) best = local->optimises ? next.solution().back() : 0;
      if (state == outcome::refuted || (state == outcome::solved && !local->optimises)) break;
      for (const auto& conflict : next.take_shareable_nogoods()) {
        for (const auto& solution : solutions) REQUIRE_FALSE(holds_in(conflict, solution));
        rivals[1 - (turn % 2)]->learn(conflict);
        ++traded;
      }
      if (state == outcome::solved)
        for (const auto& rival : rivals) rival->assume({at_most(local->total_cost(), best - 1)});
    }
    REQUIRE(best == least_by_brute_force(model, *local));
  }
  CHECK(traded > 0);
}
