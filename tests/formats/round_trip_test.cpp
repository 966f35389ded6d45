#include "samples.hpp"

#include <sstream>

using namespace entente;
using namespace entente::testing;

namespace {

std::string written(const problem& model, format kind) {
  std::ostringstream out;
  or_throw(write_problem(model, out, kind));
  return out.str();
}

const std::string head = R"(
agents:
  ann: {variables: {a: -1..2, "b[0]": [0, 1, 3]}, search: mac}
  "bob: \"b\"": {variables: {b_0: 0..2, s: [red, "1", "a <b>"], g: 0..1 step 0.5}}
constraints:
  - )";

const std::vector<std::string> spelled_constraints{
    "a / b[0] + a % b_0 > 0 or pow(b_0, a) == 2",
    "if(a, abs(a - 2), -b_0) * max(a, g) >= min(1, b[0])",
    "odd_of(a, b_0 > 0, s == \"a <b>\") and not (s in [red])",
    "all_different(a, b[0], b_0)",
    "not all_different(a, 2 / b_0, 1)",
    "not (a in [2 / b_0, b[0]])",
    "element([b[0], b_0], a) == b_0",
    "not (element([b[0], 2], a) + 1 == b_0)",
    "n_values(a, b[0], b_0) == 2",
    "n_values(a, 2 / b_0) + a != 2",
    "lex_less([a, b_0], [b_0, b[0]])",
    "lex_less_equal([a, 1], [b_0, b[0]]) or g == 1",
    "circuit(a, b[0], b_0)",
    "cumulative([a, b[0]], [2, 2], [1, 1], b_0)",
    "not cumulative([a, b[0]], [2, b_0], [1, 2], 2)",
    "regular([a, b_0], [[0, -1, 1], [0, 1, 0], [1, 2, 1], [0, 0, 1]], 0, [1])",
    "a + 2 * b[0] - b_0 <= 1",
    R"({name: "#1", scope: [s, g], allowed: [["1", "*"], [red, 0.5]]})",
    "{scope: [a, b_0], allowed: [[1, 2], [0, 0], [7, 7]]}",
    "{scope: [a], forbidden: [[1], [0]]}",
    "{scope: [a, s], costs: [[1, red, -4], [2, red, inf]], default: 2}\n  - {name: n, cost: -a}",
    "a != 2\nmaximize: a - b_0 + cost_table([s], [[red, 3], [red, 9]], 1)",
    "{scope: [b_0, a], costs: [[1, 2, -4], [0, 0, 3]], default: 2}",
    "cost: cost_table([a], [[2, -4], [2, -9]], 0)",
    "cost: cost_table([a, 1], [[1, 0, -4], [2, 1, -2]], 0)",
};

}  // namespace

TEST_CASE("a problem that is written and read back has the same solutions and optimum") {
  for (const auto& constraint : spelled_constraints)
    for (const auto kind : {format::native, format::xcsp3}) {
      const auto model = parsed(head + constraint);
      const auto text = written(model, kind);
      INFO(constraint, "\n", text);
      const auto before = brute_force(model), after = brute_force(parsed(text));
      CHECK(!before.solutions.empty());
      CHECK(after.solutions == before.solutions);
      CHECK(after.optimum == before.optimum);
    }
}

TEST_CASE("the native format keeps agents, names and values") {
  const auto text = written(parsed(head + spelled_constraints[17]), format::native);
  const auto model = parsed(text);
  CHECK(model.agents().at(1).name == "bob: \"b\"");
  CHECK(model.agents().at(0).search == "mac");
  CHECK(model.symbols() == std::vector<std::string>{"red", "1", "a <b>"});
  CHECK(model.constraints().at(0).about.name == "#1");
  CHECK(written(model, format::native) == text);
}

TEST_CASE("MiniZinc shows the file's own names and values") {
  CHECK(written(parsed("variables: {sum: [1, 3..4], s: [up, down]}\nconstraints: [sum / 2 != 1 or s == "
                       "up]\nmaximize: sum / 2.0"),
                format::minizinc) == R"(array[int] of string: symbols = ["up", "down"];
var {1} union 3..4: v_sum;
var 0..1: v_s;

constraint exists([((v_sum div 2) != 1), (v_s = 0)]);

var int: total = -sum([(-1 * v_sum)]);
solve maximize total;

output [
  "sum = ", show(v_sum), "\n",
  "s = ", symbols[fix(v_s) + 1], "\n",
  "objective = ", show(fix(total) / 2), "\n"
];
)");
}

TEST_CASE("what a format cannot hold is refused, and nothing is written") {
  std::ostringstream out;
  auto model = parsed(head + "not circuit(a, b_0)");
  CHECK(write_problem(model, out, format::xcsp3).error().message.starts_with("circuit can be written"));
  model.require({variable{0}}, [](auto) { return true; }, "mine");
  CHECK(write_problem(model, out, format::native).error().message.starts_with("'mine' is C++ code"));
  CHECK(out.str().empty());
  out.setstate(std::ios::badbit);
  CHECK(write_problem(parsed(head + "a > 0"), out, format::native).error().kind ==
        error_kind::out_of_resources);
}
