#include "planted_problems.hpp"

#include <entente/detail/model/integer_problem.hpp>
#include <entente/model/check.hpp>
#include <entente/model/text.hpp>

#include <algorithm>
#include <array>
#include <random>

namespace entente::testing {
namespace {

/// Each `#` is an operand.
constexpr std::array shapes{"-#",
                            "# + #",
                            "# - #",
                            "# * #",
                            "# * # * #",
                            "# / #",
                            "# % #",
                            "# / 4.0",
                            "# * 0.5",
                            "abs(#)",
                            "pow(#, #)",
                            "pow(#, 2)",
                            "min(#, #)",
                            "max(#, #, #)",
                            "sum(#, #, #)",
                            "weighted_sum([3, #], [#, #])",
                            "if(#, #, #)",
                            "element([#, #, #], #)",
                            "count([#, #], [#, 1])",
                            "n_values(#, #, #)",
                            "cost_table([#, #], [[0, 1, 7], [1, 1, -3], [2, 0, 1000000]], 2)",
                            "# == #",
                            "# != #",
                            "# < #",
                            "# <= #",
                            "# > #",
                            "# >= #",
                            "not #",
                            "# and #",
                            "# or #",
                            "implies(#, #)",
                            "iff(#, #)",
                            "odd_of(#, #, #)",
                            "# in [#, 0, 2]",
                            "# not in [#, 1]",
                            "# in #..#",
                            "all_different(#, #, #)",
                            "all_different_except([#, #, #], [0])",
                            "all_equal(#, #, #)",
                            "instantiation([#, #], [1, #])",
                            "cardinality([#, #], [0, #], [#, 1])",
                            "increasing(#, #, #)",
                            "strictly_increasing(#, #)",
                            "lex_less([#, #], [#, #])",
                            "lex_less_equal([#, #], [#, #])",
                            "channel([#], [#, #])",
                            "channel([#, #], [#, #])",
                            "circuit(#, #, #)",
                            "no_overlap([#, #, #], [#, 2, 1])",
                            "cumulative([#, #], [#, 3], [1, #], #)",
                            "regular([#, #], [[0, 0, 1], [0, 1, 0], [0, 2, 1], [1, 1, 1]], 0, [1])",
                            "mdd([#, #], [[0, 0, 1], [0, 1, 2], [1, 1, 3], [2, 0, 3]])"};

constexpr std::size_t nestings_a_seed = 6;

// Two draws never share an argument list, whose order of evaluation differs between compilers.
class planter {
public:
  explicit planter(std::uint64_t seed) : seed_{seed}, random_{seed} {}

  planted_problem run(bool with_objective) {
    for (auto left = between(10, 40); left > 0; --left) add_variable();
    probe_ = made_.model;
    for (auto pair = seed_ * nestings_a_seed; pair < (seed_ + 1) * nestings_a_seed; ++pair) {
      const auto drawn = draw(pair % shapes.size(), pair / shapes.size() % shapes.size());
      keep_if_valid([&](problem& model) { model.require(met_by(drawn.first, drawn.second)); });
    }
    for (auto left = with_objective ? between(1, 3) : 0; left > 0; --left) add_cost();
    return made_;
  }

private:
  integer between(integer low, integer high) {
    return low + static_cast<integer>(random_() % (high - low + 1));
  }
  std::size_t any_shape() { return random_() % shapes.size(); }

  domain any_domain() {
    const auto large =
        std::array<integer, 4>{1'000, 31'000, 999'999'000, 200'000'000'000'000'000}[random_() % 4];
    switch (between(0, 11)) {
      case 0: return range(-1, 1);
      case 1: return range(-4, 4);
      case 2: return range(1, between(30, 100));
      case 3: return range(-between(0, 200), 300);
      case 4: return range(between(-1, 0) * 20'000, 20'000);
      case 5: return range(large, large + between(1, 70));
      case 6: return range(-1, 2).united(range(large, large + 1)).united(range(-large, -large));
      case 7: return range(0, std::min<integer>(large, 1'000'000));
      default: return range(0, between(1, 3));
    }
  }

  void add_variable() {
    const auto values = any_domain();
    const auto part = values.intervals()[random_() % values.intervals().size()];
    // Bounds that are too tight show at the ends, and most conditions turn on small values.
    const std::array choices{part.low, part.high, between(part.low, part.high),
                             std::clamp(between(0, 2), part.low, part.high)};
    made_.codes.push_back(choices[random_() % choices.size()]);
    made_.model.add_variable("v" + std::to_string(made_.codes.size()), values);
  }

  std::string leaf() {
    if (between(0, 7) == 0) return std::to_string(between(-1, 3));
    return "v" + std::to_string(between(1, std::ssize(made_.codes)));
  }

  /// With `inner` for one operand.
  std::string filled(std::size_t shape, const std::string& inner) {
    const std::string_view pattern = shapes[shape];
    auto place = between(1, std::ranges::count(pattern, '#'));
    std::string text;
    for (const char letter : pattern) {
      if (letter != '#') {
        text += letter;
      } else {
        text += "(" + (--place == 0 ? inner : leaf()) + ")";
      }
    }
    return text;
  }

  /// A valid formula, and its value in the solution. Some pairs can never be valid, such as a decimal index.
  std::pair<expression, std::optional<decimal>> draw(std::size_t outer, std::size_t inner) {
    for (int attempt = 0;; ++attempt) {
      const auto core = between(0, 3) == 0 ? filled(any_shape(), leaf()) : leaf();
      const auto text = filled(outer, attempt < 50 ? filled(inner, core) : leaf());
      const auto formula = parse_expression(probe_, text).value();
      probe_.minimize(formula);
      if (validate(probe_)) return {formula, objective_of(probe_, made_.codes)};
    }
  }

  expression met_by(const expression& formula, std::optional<decimal> number) {
    if (!number) return !(formula >= 0);
    if (is_condition(term{formula}.code())) return number->units == 0 ? !formula : formula;
    const value planted{*number};
    switch (between(0, 4)) {
      case 0: return formula <= planted;
      case 1: return formula >= planted;
      case 2: return !(formula != planted);
      default: return formula == planted;
    }
  }

  void add_cost() {
    const auto outer = any_shape();
    const auto drawn = draw(outer, any_shape());
    const bool maximises = between(0, 2) == 0;
    keep_if_valid([&](problem& model) {
      const auto amount = drawn.second ? drawn.first : expression{variable{0}};
      if (maximises) return model.maximize(amount);
      model.add_cost(amount);
    });
  }

  void keep_if_valid(const std::function<void(problem&)>& change) {
    auto changed = made_.model;
    change(changed);
    // A formula's value is cut off after 18 digits, and then the solution does not meet it.
    if (validate(changed) && check(changed, decode(changed, made_.codes))->broken.empty())
      made_.model = std::move(changed);
  }

  std::uint64_t seed_;
  std::mt19937_64 random_;
  planted_problem made_;
  /// The variables alone, to try formulas on.
  problem probe_;
};

}  // namespace

std::uint64_t nesting_count() { return (shapes.size() * shapes.size() / nestings_a_seed) + 1; }

planted_problem plant_problem(std::uint64_t seed, bool with_objective) {
  return planter{seed}.run(with_objective);
}

}  // namespace entente::testing
