#include <entente/model/check.hpp>

#include "samples.hpp"

using namespace entente;
using namespace entente::testing;

namespace {

std::string pydcop(const std::string& values, const std::string& constraint,
                   const std::string& rest = "objective: min") {
  return "domains: {d: {values: " + values +
         "}}\nvariables: {x: {domain: d}}\nconstraints:\n  c: " + constraint + "\n" + rest;
}

/// Within double quotes, YAML makes a new line of \\n.
std::string intention(const std::string& function) {
  return "{type: intention, function: \"" + function + "\"}";
}

/// The value of a Python function where x is 5.
std::string python(const std::string& function) { return optimum_of(pydcop("[5]", intention(function))); }

void check_python_refusal(const std::string& function, const char* cause) {
  check_refusal(pydcop("[5]", intention(function)), "in:4:", cause);
}

std::string with_costs(const std::string& function, const std::string& objective = "min") {
  return pydcop("[0, 1, 2]", intention(function), "objective: " + objective);
}

}  // namespace

TEST_CASE("pyDCOP expressions have Python's meaning") {
  CHECK(python("x / 2") == "2.5");
  CHECK(python("-x // 2") == "-3");
  CHECK(python("-x % 3") == "1");
  CHECK(python("x % -3") == "-1");
  CHECK(python("-2 ** 2 ** 3") == "-256");
  CHECK(python("round(x / 2) * 10 + round(3.5)") == "24");
  CHECK(python("round(2.675, 2)") == "2.67");
  CHECK(python("0.7 * 3") == "2.1");
  CHECK(python("1 if 0.1 + 0.2 == 0.3 else 2") == "2");
  CHECK(python("0 or x and 7") == "7");
  CHECK(python("(1 < x <= 5) + (x not in (4, 5)) - (not x)") == "1");
  CHECK(python("1 if x == 5 else 1 / (x - 5)") == "1");
  CHECK(python("max([x, 2]) * min(x, 2) * sum([1, True]) * int(-1.9)") == "-20");
}

TEST_CASE("pyDCOP domains, tables, external variables and hosts") {
  CHECK(optimum_of(pydcop("[R, G]", "{type: extensional, variables: x, values: {-0.1: R}, default: 3}",
                          "objective: max")) == "3");
  CHECK(optimum_of(pydcop("[true, false]", "{type: intention, function: 2 - x}")) == "1");
  CHECK(solutions_of(pydcop("[1 .. 3]", "{type: intention, function: \"float('inf') if x != 2 else 0\"}")) ==
        std::vector<codes>{{2}});
  const auto model = parsed(pydcop("[1 .. 3]", "{type: intention, function: x * e}",
                                   "objective: min\nexternal_variables: {e: {domain: d, initial_value: "
                                   "2}}\ndistribution_hints: {must_host: {ann: [x, c]}}"));
  CHECK(to_string(brute_force(model).optimum.value()) == "2");
  CHECK(model.variables()[0].owner.has_value());
  check_refusal(pydcop("[1]", "{type: intention, source: a.py, function: x}"), "in:4:", "in 'c': 'source'");
  check_refusal(pydcop("[0]", "{type: intention, function: 1 / x}"), "in:4:", "division by zero");
  check_refusal(pydcop("[1, 2]", "{type: extensional, variables: [x], values: {1: 1}}"),
                "in:4:", "no 'default'");
}

TEST_CASE("pyDCOP functions use Python's collections") {
  CHECK(python("{'R': 3, 5: 1}[x] + {1: 2}.get(x, 10) + [4, 1, 6][-1]") == "17");
  CHECK(python("{(5, 1): 7}[x, True] + len({1, 1.0, x})") == "9");
  CHECK(python("((x, 1) == (5, 1)) + 2 * ((x, 1) == [5, 1]) + 4 * ((x, 0) < (5, 1))") == "5");
  CHECK(python("(x in range(1, 10 ** 12, 2)) + 2 * (x in range(9, 5, -1)) + len(range(0, 7, 3))") == "4");
  CHECK(python("sum(i * j for i in range(x) if i % 2 for j in [1, 10])") == "44");
  CHECK(python("sum([a * b for a, b in zip([1, 2, 3], (x, 1))]) + {k: -k for k in [x]}[5]") == "2");
  CHECK(python("sorted([2, x, 1], reverse=True)[1:][::-1][0] + max([], default=10)") == "11");
  CHECK(python("int(('v_' + str(x)).split('_')[1]) + ('b' in 'abc') + [1, x, x].count(5)") == "8");
  CHECK(python("10_000 + 0x10 + (x & 4 | 1 << 1) + (x is not None)  # a note") == "10023");
  CHECK(python("(10 ** 20 + x) % 10 ** 19 + round(25, -1)") == "25");
}

TEST_CASE("pyDCOP functions may have a body") {
  CHECK(python("return -x") == "-5");
  CHECK(python(R"(if x < 2:\n  return 1\n\n# note\nelif x < 9:\n  y = 2\nelse: y = 3\nreturn y * x)") ==
        "10");
  CHECK(
      python(
          R"(t = 0\nfor i, v in enumerate([3,\n 4, 5, 6]):\n  if i == 0: continue\n  if v > x: break\n  t += v\nreturn t)") ==
      "9");
  CHECK(python(R"(a, b = 0, 1\nwhile b < x * 4:\n\ta, b = b, a + b\nreturn b)") == "21");
  CHECK(python(R"(a = b = [1]\nb += [x]; a[0] -= 3\nd = {}\nd['k'] = sum(a)\nreturn d['k'])") == "3");
  CHECK(python(R"(i = 7\nl = [i for i in range(3)]\nreturn i + len(l))") == "10");
  CHECK(python(R"(from math import floor\nimport math\nreturn floor(math.sqrt(x * 5.5)))") == "5");
}

TEST_CASE("a pyDCOP function that Python would fail on, or never end, is refused") {
  check_python_refusal(R"(if x < 2:\n  return 1)", "gives None, not a number, where x is '5'");
  check_python_refusal(R"(if x < 2:\n  y = 1\nreturn y)", "'y' is assigned in the function");
  check_python_refusal(R"(if x:\n    y = 1\n  return y)", "indentation");
  check_python_refusal("[1, 2][x]", "index 5 is outside");
  check_python_refusal("{1: 2}[x]", "no key '5'");
  check_python_refusal(R"(import os\nreturn 1)", "'os' is not supported");
  check_python_refusal("open('file')", "unsupported function 'open'");
  check_python_refusal(R"(while True: pass\nreturn 1)", "limit of 1000000 steps");
  check_python_refusal("len(list(range(10 ** 15)))", "limit of 1000000 steps");
  check_python_refusal(R"(s = 'ab'\nwhile x: s += s\nreturn 1)", "limit of 1000000 steps");
  check_python_refusal(R"(l = []\nl.append(l)\nreturn l == [l])", "nest deeper");
  check_python_refusal("9 ** 9 ** 9", "limit of 10^36");
  check_python_refusal(std::string(600, '-') + "x", "deeper than the limit");
}

TEST_CASE("a wide sum of a pyDCOP function falls into its terms") {
  const std::string wide =
      "objective: min\ndomains: {d: {values: [0 .. 1100]}}\nvariables: {p: {domain: d}, q: {domain: d}}\n"
      "constraints:\n  c: ";
  for (const auto* function : {"10 * (abs(p - 3) + abs(q - 3))", "-sum([-abs(p - 3), -abs(q - 3)]) / 0.1",
                               "return sum(10 * abs(v - 3) for v in [p, q] if v != 3)"}) {
    INFO(function);
    const auto found = or_throw(check(parsed(wide + intention(function)), assignment{{4, 1}}));
    CHECK(to_string(found.objective.value()) == "30");
  }
  check_refusal(wide + intention("p * q"), "in:5:", "1000000 assignments");
}

TEST_CASE("pyDCOP's words mean what they do in YAML 1.1") {
  CHECK(optimum_of(pydcop("[010, 9:00, 0x10, 1_000]", intention("x"))) == "8");
  CHECK(optimum_of(pydcop("[010, 9:00]", intention("x"), "objective: max")) == "540");
  check_warning(pydcop("[010]", intention("x")), "in:1:", "'010' as 8");
  CHECK(optimum_of(pydcop("[null, 1]", intention("1 if x else 0"))) == "0");
  CHECK(optimum_of(pydcop("[1e3, 08]", intention("len(x)"))) == "2");
  CHECK(optimum_of(pydcop("[0.30000000000000004, 100.5]", intention("x > 0.3"))) == "1");
  CHECK(optimum_of(pydcop("[~, yes, 1.50]",
                          "{type: extensional, variables: [x], values: {010: None | True, 9: 1.5}}")) == "8");
}

TEST_CASE("what pyDCOP passes over or overrides gives a warning") {
  const auto twice = pydcop("[0, 1]", "{type: extensional, variables: [x], values: {1: 0 | 1, 5: 0, 3: 1}}");
  CHECK(optimum_of(twice) == "3");
  check_warning(twice, "in:4:", "has two costs");
  for (const std::string again : {"1", "1.0"}) {
    const auto text =
        pydcop("[0, 1]", "{type: extensional, variables: x, default: 7, values: {1: 0, " + again + ": 1}}",
               "objective: max");
    CHECK(optimum_of(text) == "7");
    check_warning(text, "in:4:", "appears twice");
  }
  check_warning(pydcop("[1]", "{type: intention, function: x, comment: low}"), "in:4:", "'comment'");
  check_warning(pydcop("[1]", intention("x"), "objective: min\ncost: null"), "in:6:", "'cost'");
  check_warning(
      "objective: min\ndomains: {d: {values: [1]}}\nvariables:\n  x: {domain: d, cost_function: x, "
      "noise_level: 0.1}",
      "in:4:", "noise");
  check_refusal("objective: min\ndomains: {}\nconstrains: {}", "in:3:", "did you mean 'constraints'?");
}

TEST_CASE("float costs keep as many digits as fit") {
  const auto ising =
      with_costs("(-1.4142135623730951 if x else 1.4142135623730951) + (0.012345678901234567 if x else 100)");
  CHECK(optimum_of(ising) == "-1.40186788347186");
  CHECK(warnings_of(ising).empty());
  CHECK(optimum_of(with_costs("4e-10 * (x == 1) + 4e-10 * (x == 1) + 6e-10 * (x == 0)", "max")) ==
        "0.0000000008");
  CHECK(optimum_of(with_costs("[1, 1.0000000000000002, 1][x]", "max")) == "1.0000000000000002");
  CHECK(optimum_of(with_costs("10 ** 17 + 1 if x else 0", "max")) == "100000000000000001");
  check_warning(with_costs("[2e-20, 1e-20, 1][x]"), "in:4:", "could change the optimum");
}

TEST_CASE("a huge penalty forbids only where it does not fit") {
  CHECK(optimum_of(with_costs("1e10 if x == 0 else x / 3")) == "0.33333333");
  CHECK(solutions_of(with_costs("1e10 if x == 0 else x / 3")).size() == 3);
  for (const std::string penalty : {"1e20", "10 ** 18", "9223372036854775807", "1e308"}) {
    const auto text = with_costs(penalty + " if x == 0 else x / 4");
    CHECK(optimum_of(text) == "0.25");
    check_warning(text, "in:4:", "so they forbid");
    CHECK(parse_problem(text, "in")->forbids_penalties());
  }
  CHECK(optimum_of(with_costs("-1e20 if x == 2 else x", "max")) == "1");
  check_refusal(with_costs("-1e20 if x == 2 else x"), "in:4:", "beyond the limit of 10^18");
  check_refusal(with_costs("1e20 * (x + 1)"), "in:4:", "beyond the limit of 10^18");
}
