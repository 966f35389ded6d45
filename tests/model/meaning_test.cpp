// The checker is the reference for every search, so it is held against plain C++ here.
#include <doctest/doctest.h>
#include <entente/detail/model/failure.hpp>
#include <entente/model/constraints.hpp>
#include <entente/model/text.hpp>

#include "support/brute_force.hpp"

#include <algorithm>
#include <set>
#include <tuple>

using namespace entente;

namespace {

using plain_test = bool (*)(integer, integer, integer);

problem three_integers() {
  problem model;
  for (const auto* name : {"a", "b", "c"}) model.add_variable(name, range(-2, 3));
  return model;
}

std::vector<testing::codes> solutions_with(const expression& condition) {
  auto model = three_integers();
  model.require(condition);
  or_throw(validate(model));
  return testing::brute_force(model).solutions;
}

/// Checks the text, and what the printer makes of it.
void check_meaning(const std::string& text, plain_test holds) {
  const auto model = three_integers();
  const auto condition = or_throw(parse_expression(model, text));
  const auto printed = to_string(model, condition);
  INFO(text, " prints as ", printed);
  std::vector<testing::codes> wanted;
  for (integer a = -2; a <= 3; ++a)
    for (integer b = -2; b <= 3; ++b)
      for (integer c = -2; c <= 3; ++c)
        if (holds(a, b, c)) wanted.push_back({a, b, c});
  CHECK(!wanted.empty());
  CHECK(solutions_with(condition) == wanted);
  CHECK(solutions_with(or_throw(parse_expression(model, printed))) == wanted);
}

void check_refusal(const std::string& text, const char* cause) {
  auto model = three_integers();
  model.add_variable("big", range(0, 2'000'000'000));
  model.add_variable("s", {"red", "blue"});
  model.add_variable("g", grid{0, 1, 0.5});
  const auto outcome = guarded([&] {
    model.require(or_throw(parse_expression(model, text, {7, 1})), {{}, text, {7, 1}});
    or_throw(validate(model));
  });
  const auto message = outcome ? "accepted" : to_string(outcome.error());
  INFO(text, " gives ", message);
  CHECK(message.starts_with("7:"));
  CHECK(message.find(cause) != std::string::npos);
}

}  // namespace

#define MEANS(text, ...)                                                                                     \
  check_meaning(                                                                                             \
      text, []([[maybe_unused]] integer a, [[maybe_unused]] integer b, [[maybe_unused]] integer c) -> bool { \
        return __VA_ARGS__;                                                                                  \
      })

TEST_CASE("operators bind as they do in mathematics") {
  MEANS("a - (b - c) * -2 == a - b - c", a + (b - c) * 2 == a - b - c);
  MEANS("a * (b / 2) == a * b / 2 - c % 2", a * (b / 2) == a * b / 2 - c % 2);
  MEANS("not a < b or b < c and a != 0", a >= b || (b < c && a != 0));
  MEANS("a < b <= c", a < b && b <= c);
  MEANS("(a < b) == (b in [0, c])", (a < b) == (b == 0 || b == c));
  MEANS("a not in b..c", a < b || a > c);
  MEANS("if(a, abs(b), -b) == max(c, min(a, 1))",
        (a != 0 ? std::abs(b) : -b) == std::max(c, std::min<integer>(a, 1)));
  MEANS("iff(implies(a, b), odd_of(a, b, c))",
        (a == 0 || b != 0) == (((a != 0) + (b != 0) + (c != 0)) % 2 == 1));
}

TEST_CASE("a missing value makes the nearest condition false") {
  MEANS("a / b != c", b != 0 && a / b != c);
  MEANS("not a % b == c", b == 0 || a % b != c);
  MEANS("pow(2, a) != b", a >= 0 && (integer{1} << a) != b);
  MEANS("element([b, 1], a) != c", (a == 0 && b != c) || (a == 1 && c != 1));
}

TEST_CASE("an item without a value makes every function's condition false") {
  for (const std::string item : {"(1 / a)", "(b % a)", "pow(b, abs(a) - 1)", "element([b, b, b], abs(a) - 1)",
                                 "if(b, 1 / a, 2 % a)", "(1 + 1 / a) / 2"})
    for (std::string text :
         {"all_different_except([0, #], [0])", "all_different_except([b, 9], [#])", "all_equal(#)",
          "increasing(#)", "strictly_increasing(#)", "count([#, 5], [5]) >= 1", "count([], [#]) == 0",
          "cardinality([#, 99], [99], [1])", "cardinality([1], [# + 99], [0])", "channel([0], [0, #])",
          "no_overlap([#], [1])", "no_overlap([0, 5], [1, #])", "# not in [99]", "99 not in [#]",
          "99 not in 0..#", "n_values(#) == 1"}) {
      text.replace(text.find('#'), 1, item);
      MEANS(text, a != 0);
      MEANS("not (" + text + ")", a == 0);
    }
  MEANS("all_equal(if(b, 1 / a, 2), if(b, 1 / a, 2)) and increasing(if(b, 1 / a, 2))", a != 0 || b == 0);
  MEANS("count([1 / a == 1], [0]) == 1", a != 1);
}

TEST_CASE("a domain of whole decimals divides exactly") {
  for (const bool is_grid : {false, true}) {
    problem model;
    const auto x = is_grid ? model.add_variable("x", grid{2, 3, 1.0}) : model.add_variable("x", {2.0, 3.0});
    model.require(x / 2 == 1);
    CHECK(testing::brute_force(model).solutions == std::vector<testing::codes>{{2}});
  }
}

TEST_CASE("decimals are exact") {
  MEANS("cost_table([a], [[1, 3.0]], 2) / 2 == 1", a != 1);
  MEANS("0.1 * a + 0.2 * b == 0.3", a + 2 * b == 3);
  MEANS("a / 3.0 * 3 == b", a == b);
  MEANS("a / 2.0 > b / 2", a > 2 * (b / 2));
  CHECK(to_string(decimal::parse("-2.50e-2").value()) == "-0.025");
  CHECK(!decimal::parse("1e19"));
  CHECK(!decimal::parse("1.2.3"));
  CHECK(value{0.1} == value{decimal{10, 2}});
}

TEST_CASE("each global constraint means what its plain predicate does") {
  MEANS("all_different(a, b, c + 1)", std::set{a, b, c + 1}.size() == 3);
  MEANS("all_different_except([a, b], [0, 1])", a != b || a == 0 || a == 1);
  MEANS("all_equal(a, b, c)", a == b && b == c);
  MEANS("instantiation([a, c], [1, -2])", a == 1 && c == -2);
  MEANS("weighted_sum([2, c], [a, b]) == sum(a, b, c)", 2 * a + c * b == a + b + c);
  MEANS("count([a, b], [0, 3]) == c", (a % 3 == 0) + (b % 3 == 0) == c);
  MEANS("n_values(a, b, c) == 2", std::set{a, b, c}.size() == 2);
  MEANS("cardinality([a, b], [0, 1], [1, c])", (a == 0) != (b == 0) && (a == 1) + (b == 1) == c);
  MEANS("increasing(a, b, c)", a <= b && b <= c);
  MEANS("strictly_increasing(a, b, c)", a < b && b < c);
  MEANS("lex_less([a, b], [c, 1])", std::tuple{a, b} < std::tuple{c, 1});
  MEANS("lex_less_equal([a, b], [c, 1])", std::tuple{a, b} <= std::tuple{c, 1});
  MEANS("channel([a, b], [c, 1 - c])", (a == 0 && b == 1 && c == 0) || (a == 1 && b == 0 && c == 1));
  MEANS("channel([a * 0.5], [b, c])", a == 1 || (a == 0 && b == 0) || (a == 2 && c == 0) || a == 3);
  MEANS("no_overlap([a, b, 0], [1, c, 0])", (a + 1 <= b || b + c <= a) && (b + c <= 0 || b >= 0));
  MEANS("channel([a], [b, c])", (a == 0 && b == 0) || (a == 1 && c == 0));
  MEANS("circuit(a, b, c)", std::set{a, b, c} == std::set<integer>{0, 1, 2} && (a != 0 || b != 1));
  MEANS("circuit(1, 0, a, b)", a == 2 && b == 3);
  MEANS("no_overlap([a, b], [2, c])", a + 2 <= b || b + c <= a);
  MEANS("cumulative([a, b], [2, 1], [1, 2], c)", c >= (b == a || b == a + 1 ? 3 : 2));
  MEANS("regular([a, b, c], [[5, 0, 5], [5, 0, 6], [6, 1, 6]], 5, [6])",
        a == 0 && 0 <= b && b <= c && c <= 1);
  MEANS("mdd([a, b], [[0, 1, 1], [0, 2, 2], [1, 2, 3], [2, 3, 3]])", a > 0 && b == a + 1);
  MEANS("cost_table([a, b], [[0, 1, 2], [0, 1, 3]], -1) == c", c == (a == 0 && b == 1 ? 2 : -1));
}

TEST_CASE("the parser and the validator name what is wrong") {
  check_refusal("a = b", "write '=='");
  check_refusal("a < (b", "expected ')'");
  check_refusal("alldifferent(a, b)", "did you mean 'all_different'?");
  check_refusal("abs(a, b) > 0", "abs(x)");
  check_refusal(std::string(600, '(') + "a", "nests deeper");
  check_refusal("a + b", "must be a condition");
  check_refusal("s < red", "only be compared for equality");
  check_refusal("s == 1", "compared with a number");
  check_refusal("s == 'bleu'", "did you mean 'blue'?");
  check_refusal("a / g > 0", "constant");
  check_refusal("lex_less([a], [b, c])", "same length");
}

TEST_CASE("arithmetic that could overflow is refused") {
  check_refusal("big * big > 0", "overflow");
  check_refusal("pow(2, big) > 0", "overflow");
  check_refusal("big > 0.0000000001", "overflow");
  check_refusal("a < 10000000000000000000", "18 digits");
}

TEST_CASE("faulty declarations are refused") {
  auto repeated = three_integers(), empty = three_integers();
  repeated.add_variable("a", range(0, 1));
  empty.add_variable("d", range(1, 0));
  CHECK(validate(repeated).error().message.find("declared twice") != std::string::npos);
  CHECK(validate(empty).error().message.find("empty") != std::string::npos);
}
