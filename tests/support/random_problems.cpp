#include "random_problems.hpp"

#include <entente/model/check.hpp>
#include <entente/model/constraints.hpp>

#include <array>
#include <random>

namespace entente::testing {
namespace {

// Two draws never share an argument list, whose order of evaluation differs between compilers.
class composer {
public:
  explicit composer(std::uint64_t seed) : random_{seed} {}

  problem mixed(bool with_objective) {
    add_agents(between(0, 4));
    const auto wanted = between(1, 7);
    for (std::uint64_t space = 1; std::ssize(all_) < wanted && space <= 100;) {
      add_variable();
      space *= model_.variables().back().codes.size();
    }
    for (auto left = between(0, std::ssize(all_) + 1); left > 0; --left)
      keep_if_valid(&composer::add_constraint);
    for (auto left = with_objective ? between(1, 4) : 0; left > 0; --left) keep_if_valid(&composer::add_cost);
    return model_;
  }

  problem binary() {
    add_agents(between(2, 6));
    const integer size = between(5, 7), values = size == 5 ? 4 : 3;
    while (std::ssize(all_) < size)
      all_.push_back(model_.add_variable(next_name(), range(1, values), owner()));
    const auto density = between(30, 80), tightness = between(25, 45);
    for (const auto second : all_)
      for (const auto first : std::span{all_}.first(second.index())) {
        if (!chance(density)) continue;
        std::vector<std::vector<value>> rows;
        for (integer pair = 0; pair < values * values; ++pair)
          if (chance(tightness)) rows.push_back({1 + (pair / values), 1 + (pair % values)});
        if (chance(15)) {
          model_.require(first != second);
        } else {
          model_.forbid({first, second}, rows);
        }
      }
    return model_;
  }

private:
  integer between(integer low, integer high) {
    return low + static_cast<integer>(random_() % (high - low + 1));
  }
  bool chance(integer percent) { return between(0, 99) < percent; }
  variable one_of(const std::vector<variable>& pool) { return pool[random_() % pool.size()]; }
  [[nodiscard]] std::string next_name() const { return "v" + std::to_string(all_.size()); }

  void add_agents(integer wanted) {
    for (integer i = 0; i < wanted; ++i) model_.add_agent("a" + std::to_string(i));
  }

  std::optional<agent> owner() {
    if (model_.agents().empty()) return {};
    return agent{random_() % model_.agents().size()};
  }

  void add_variable() {
    static constexpr std::array colours{"red", "green", "blue", "grey"};
    const auto kind = all_.empty() ? 9 : between(0, 9);
    const auto low = chance(60) ? 0 : between(-3, 2);
    std::vector<value> values;
    for (integer left = chance(5) ? 1 : between(2, 4), next = low; left > 0; --left) {
      values.push_back(kind == 0   ? value{colours[random_() % colours.size()]}
                       : kind == 1 ? value{decimal{next * 5, 1}}
                                   : value{next});
      next += chance(20) ? between(2, 3) : 1;
    }
    all_.push_back(model_.add_variable(next_name(), values, owner()));
    (kind == 0 ? symbolic_ : numeric_).push_back(all_.back());
  }

  /// Some draws are no valid model, such as a decimal for an index. They are drawn again.
  void keep_if_valid(void (composer::*add)()) {
    for (const auto before = model_;; model_ = before) {
      // Few variables to a constraint leave the graph sparse, and at times disconnected.
      focus_.clear();
      for (auto left = between(2, 4); left > 0; --left) focus_.push_back(one_of(numeric_));
      (this->*add)();
      if (validate(model_)) return;
    }
  }

  value value_for(variable item) {
    const auto codes = model_.variables()[item.index()].codes.values();
    return model_.decode(item, codes[random_() % codes.size()]);
  }

  std::vector<variable> scope() {
    std::vector<variable> items(between(1, 4));
    for (auto& item : items) item = one_of(all_);
    return items;
  }

  expressions numbers(integer size, int depth) {
    expressions items;
    while (std::ssize(items) < size) items.push_back(number(depth));
    return items;
  }

  expressions conditions(integer size, int depth) {
    expressions items;
    while (std::ssize(items) < size) items.push_back(condition(depth));
    return items;
  }

  expressions amounts(integer size) {
    expressions items;
    while (std::ssize(items) < size)
      items.push_back(chance(70) ? expression{between(0, 3)} : abs(one_of(focus_)));
    return items;
  }

  expression priced() {
    const auto items = scope();
    std::vector<priced_row> rows(between(1, 5));
    for (auto& row : rows) {
      for (const auto item : items) row.values.push_back(value_for(item));
      row.cost = chance(20) ? value{decimal{between(-20, 40), 1}} : value{between(-3, 6)};
    }
    return cost_table(items, rows, between(-1, 3));
  }

  expression number(int depth) {
    if (depth <= 0 || chance(35)) {
      if (chance(80)) return one_of(focus_);
      return chance(90) ? value{between(-2, 4)} : value{decimal{between(-15, 25), 1}};
    }
    const auto size = between(1, 3);
    const auto x = numbers(2, depth - 1), items = numbers(size, depth - 1);
    switch (between(0, 18)) {
      case 0: return -x[0];
      case 1: return x[0] + x[1];
      case 2: return x[0] - x[1];
      case 3: return x[0] * x[1];
      case 4: return x[0] / x[1];
      case 5: return x[0] % x[1];
      case 6: return abs(x[0] - x[1]);
      case 7: return pow(x[0], number(0));
      case 8: return min(x[0], x[1]);
      case 9: return max(x[0], x[1]);
      case 10: return chance(50) ? min(items) : max(items);
      case 11: return if_then_else(condition(depth - 1), x[0], x[1]);
      case 12: return sum(items);
      case 13: return weighted_sum(amounts(size), items) - x[0];
      case 14: return element(items, x[0]);
      case 15: return count(items, x);
      case 16: return n_values(items);
      case 17: return priced();
      default: return condition(depth - 1);
    }
  }

  expression comparison(int depth) {
    const auto x = numbers(2, depth);
    switch (between(0, 6)) {
      case 0: return x[0] == x[1];
      case 1: return x[0] < x[1];
      case 2: return x[0] <= x[1];
      case 3: return x[0] > x[1];
      case 4: return x[0] >= x[1];
      default: return x[0] != x[1];
    }
  }

  expression about_symbols() {
    const auto first = one_of(symbolic_), second = one_of(symbolic_);
    const expression colour = value_for(second);
    switch (between(0, 4)) {
      case 0: return first == colour;
      case 1: return first != second;
      case 2: return member(first, {colour, second});
      case 3: return element({first, colour}, number(0)) == second;
      default: return all_different({first, colour});
    }
  }

  expression automaton(const expressions& word) {
    const bool layered = chance(50);
    std::vector<transition> steps;
    for (integer from = 0; from < (layered ? std::ssize(word) : 3); ++from)
      for (auto left = between(2, 4); left > 0; --left)
        steps.push_back({from, between(-1, 3), layered ? from + 1 : between(0, 2)});
    return layered ? mdd(word, steps) : regular(word, steps, 0, {between(0, 2), between(0, 2)});
  }

  expression global(int depth) {
    const auto size = between(2, 3);
    const auto items = numbers(size, depth), others = numbers(size, depth), lengths = amounts(size);
    switch (between(0, 14)) {
      case 0: return member(others[0], items);
      case 1: return all_different(items);
      case 2: return all_different_except(items, {between(0, 1)});
      case 3: return all_equal(items);
      case 4: return instantiation(items, lengths);
      case 5: return cardinality(items, {0, 1}, {others[0], lengths[0]});
      case 6: return increasing(items);
      case 7: return strictly_increasing(items);
      case 8: return lex_less(items, others);
      case 9: return lex_less_equal(items, others);
      case 10: return channel(items, others);
      case 11: return circuit(items);
      case 12: return no_overlap(items, lengths);
      case 13: return cumulative(items, lengths, amounts(size), others[0] + 2);
      default: return automaton(items);
    }
  }

  expression condition(int depth) {
    if (!symbolic_.empty() && chance(15)) return about_symbols();
    if (depth <= 0 || chance(35)) return comparison(depth);
    if (chance(50)) return global(chance(70) ? 0 : depth - 1);
    const auto parts = conditions(between(2, 3), depth - 1);
    switch (between(0, 8)) {
      case 0: return parts[0] && parts[1];
      case 1: return parts[0] || parts[1];
      case 2: return implies(parts[0], parts[1]);
      case 3: return iff(parts[0], parts[1]);
      case 4: return all_of(parts);
      case 5: return any_of(parts);
      case 6: return odd_of(parts);
      case 7: return parts[0] || number(depth - 1);
      default: return !parts[0];
    }
  }

  void add_table() {
    const auto items = scope();
    const bool allowed = chance(50);
    std::vector<integer> cells;
    for (auto rows = between(0, allowed ? 12 : 3); rows > 0; --rows)
      for (const auto item : items)
        cells.push_back(chance(12) ? table::any : *model_.encode(item, value_for(item)));
    model_.require(table{items, std::make_shared<const std::vector<integer>>(cells), allowed});
  }

  void add_predicate() {
    model_.require(scope(), [salt = random_() % 1000](std::span<const value> values) {
      auto mixed = salt;
      for (const auto& item : values)
        for (const auto letter : to_string(item)) mixed = ((mixed * 31) + letter) % 1009;
      return mixed % 4 != 0;
    });
  }

  void add_constraint() {
    if (chance(20)) return add_table();
    if (chance(8)) return add_predicate();
    const auto drawn = condition(static_cast<int>(between(0, 2)));
    model_.require(chance(15) ? !drawn : drawn);
  }

  void add_cost() {
    const auto amount = chance(25) ? priced() : sum(numbers(between(1, 3), 1));
    if (chance(50)) return model_.add_cost(amount);
    if (chance(50)) return model_.minimize(amount);
    model_.maximize(amount);
  }

  std::mt19937_64 random_;
  problem model_;
  std::vector<variable> all_, numeric_, symbolic_, focus_;
};

}  // namespace

problem random_problem(std::uint64_t seed, bool with_objective) {
  return composer{seed}.mixed(with_objective);
}

problem random_binary_problem(std::uint64_t seed) { return composer{seed}.binary(); }

}  // namespace entente::testing
