// A wrong explanation shows only after many conflicts, in problems too large for brute force. Here the
// reference is plain backtracking with the evaluator, on problems built around one global constraint each.
#include <doctest/doctest.h>
#include <entente/model/constraints.hpp>

#include <entente/detail/search/evaluate.hpp>
#include "mac/mac.hpp"
#include "mac/propagators/globals.hpp"
#include "support/brute_force.hpp"

#include <bitset>
#include <random>

using namespace entente;
using namespace entente::search;

namespace {

constexpr std::size_t item_count = 8;

class generator {
public:
  explicit generator(std::uint64_t seed)
      : random_{seed}, spread_{seed % 3 == 0 ? 0 : integer{seed % 3 == 1 ? 70 : 10'000}} {}

  block around(std::uint64_t kind) {
    expressions all;
    for (std::size_t i = 0; i < item_count; ++i) {
      std::vector<integer> values{below(item_count), below(item_count), below(item_count),
                                  below(item_count), below(item_count), below(item_count)};
      values.resize(2 + below(5));
      const variable next{i};
      all.emplace_back(next);
      real_domains_.push_back(domain::of(values));
      // The spread decides whether the variable is one word, several, or bounds.
      local_.domains.push_back(range(-spread_, static_cast<integer>(item_count) + spread_));
      add(next >= 0 && next < item_count && member(next, values));
    }
    local_.own_count = item_count;
    if (kind % 4 < 2) {
      for (std::size_t i = 0; i < item_count; ++i)
        for (std::size_t j = 0; j < i; ++j) add(variable{i} != variable{j});
      add(kind % 4 == 0 ? all_different(all) : circuit(all));
    }
    for (int i = 0; i < (kind % 4 < 2 ? 1 : 6); ++i) add(any_global());
    return local_;
  }

  std::uint64_t count_by_backtracking(std::vector<integer>& values) const {
    if (values.size() == item_count) return 1;
    std::uint64_t total = 0;
    for (const auto number : real_domains_[values.size()].values()) {
      values.push_back(number);
      const auto is_met = [&](const relation& filter) {
        return filter.scope.back() + 1 != values.size() || satisfies(filter, values);
      };
      if (std::all_of(local_.constraints.begin(), local_.constraints.end(), is_met))
        total += count_by_backtracking(values);
      values.pop_back();
    }
    return total;
  }

private:
  integer below(std::uint64_t end) { return static_cast<integer>(random_() % end); }
  expression any() { return variable{static_cast<std::size_t>(below(item_count))}; }
  void add(expression condition) { local_.constraints.push_back(relation_of(std::move(condition))); }

  expression any_global() {
    switch (below(13)) {
      case 0: return element({any(), any(), any(), any() + 1, any(), 3, any()}, any()) != any();
      case 1:
        return cumulative({any(), any(), any(), any(), any()}, {2, 3, any() % 3, 1, 4},
                          {1, 2, 1, any() % 2, 1}, 3 + any() % 2);
      case 2: return all_different({any() + 1, any() + 3, any() - 2, any()});
      case 3: return max({any(), any(), any()}) - min({any(), any(), any()}) <= any();
      case 4: return (any() + any() - 6) * (any() - any()) <= any();
      case 5: return (any() + any() + any()) % (any() + any() + 1) != 1;
      case 6: return count({any(), any(), any(), any()}, {any()}) + n_values({any(), any(), any()}) != 3;
      case 7: return lex_less_equal({any(), any(), any()}, {any(), any(), any()}) || any() == any();
      case 8: return no_overlap({any(), any(), any()}, {1, any() % 3, 2});
      case 9: return all_different_except({any(), any(), any(), any() + 1, any()}, {below(item_count)});
      case 10: return channel({any() % 3, any() % 3}, {any() % 2, any(), any() % 3});
      case 11:
        return element({any(), 1, any(), 5, any(), 2, 7, any()}, (item_count * any()) + any() - 9) <= any() ||
               any() > 2;
      default: return abs(3 * any() - 2 * any() + any() - any()) > below(4);
    }
  }

  std::mt19937_64 random_;
  integer spread_;
  block local_;
  std::vector<domain> real_domains_;
};

std::uint64_t count_with_mac(const block& local, std::uint64_t seed) {
  const auto search = make_mac(std::make_shared<const block>(local), {.seed = seed});
  std::uint64_t found = 0;
  for (search->assume({}); search->resume(UINT64_MAX) == outcome::solved; search->skip()) ++found;
  return found;
}

}  // namespace

TEST_CASE("mac counts as backtracking does around each global constraint") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(1200); ++seed) {
    CAPTURE(seed);
    generator make{seed};
    const auto found = count_with_mac(make.around(seed), seed);
    std::vector<integer> values;
    REQUIRE(found == make.count_by_backtracking(values));
  }
}

// Some holders of a Hall set can lack values while others have values to spare.
TEST_CASE("each removal by a Hall set follows from the reason given for it") {
  constexpr mac::index count = 7;
  std::mt19937_64 random{1};
  std::size_t explained = 0;
  for (std::uint64_t round = 0; round < 20 * testing::seed_count(1000); ++round) {
    mac::propagation_engine engine;
    auto& domains = engine.domains;
    std::vector<mac::view> items(count);
    for (auto& item : items) item.x = domains.add_bitset_var(range(0, count - 1));
    add_hall_sets(engine, items);
    engine.seal();
    domains.open_level();
    for (const auto item : items) {
      const auto pair = mac::word{3} << (2 * (random() % 3));
      domains.keep(item.x, 0, random() % 4 == 0 ? pair | mac::bit_of(random() % count) : pair, {});
    }
    engine.propagate(UINT64_MAX);
    for (const auto& step : domains.trail()) {
      if (step.why.kind != mac::cause::listed) continue;
      std::vector<mac::word> allowed(domains.slot_count(), ~mac::word{0});
      for (const auto part : domains.listed(step.why)) allowed[part.slot] &= ~part.data;
      if (&step != domains.last_change(step.slot)) continue;
      allowed[step.slot] &= step.before & ~domains.state(step.slot);
      // The sets of values that the items so far can take, one each.
      std::bitset<1U << count> reachable{1};
      for (unsigned taken = 0; taken + 1 < reachable.size(); ++taken)
        if (reachable[taken])
          mac::for_each_bit(
              allowed[domains[items[std::popcount(taken)].x].slot] & ~taken & (reachable.size() - 1), 0,
              [&](mac::index place) { reachable.set(taken | (1U << place)); });
      REQUIRE_FALSE(reachable[reachable.size() - 1]);
      ++explained;
    }
  }
  CHECK(explained > 0);
}
