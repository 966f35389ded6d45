// FlatZinc's built-ins against their plain meaning, and the reader on good and bad files.
#include <doctest/doctest.h>
#include <entente/formats.hpp>

#include <entente/detail/model/failure.hpp>
#include "support/brute_force.hpp"

#include <cmath>
#include <random>
#include <sstream>

using namespace entente;

namespace {

/// The values of x, y and z in -2..3, and of the Booleans a, b and c.
struct sample {
  integer x, y, z;
  bool a, b, c;
};

struct builtin_case {
  std::string_view call;
  bool (*holds)(const sample&);
};

/// Those that the call does not name have one value, which keeps brute force short.
std::string declarations_for(std::string_view call) {
  std::string text;
  const auto arguments = call.substr(call.find('('));
  for (const char name : std::string_view{"xyzabc"}) {
    const bool is_named = arguments.find(name) != std::string_view::npos;
    text += std::string{"var "} +
            (!is_named     ? "0..0"
             : name >= 'x' ? "-2..3"
                           : "bool") +
            ": " + name + " :: output_var;\n";
  }
  return text;
}

problem flat(const std::string& text) { return or_throw(parse_problem(text, "model.fzn")); }

std::vector<testing::codes> flat_solutions(const std::string& text) {
  const auto model = flat(text);
  or_throw(validate(model));
  return testing::brute_force(model).solutions;
}

std::string fault_in(const std::string& text) {
  const auto model = parse_problem(text, "model.fzn");
  return model ? "none" : to_string(model.error());
}

bool is_power_of(integer base, integer exponent, integer result) {
  if (exponent < 0 && base == 0) return false;
  const auto power = std::llround(std::pow(base, std::abs(exponent)));
  return result == (exponent < 0 ? 1 / power : power);
}

#define MEANS(condition)                                \
  [](const sample& v) {                                 \
    [[maybe_unused]] const auto [x, y, z, a, b, c] = v; \
    return (condition);                                 \
  }

std::vector<builtin_case> conditions() {
  return {{"int_eq(x,y", MEANS(x == y)},
          {"int_ne(x,2", MEANS(x != 2)},
          {"int_le(x,y", MEANS(x <= y)},
          {"int_lt(1,y", MEANS(1 < y)},
          {"int_lin_eq([2,-1,3],[x,y,z],1", MEANS((2 * x) - y + (3 * z) == 1)},
          {"int_lin_ne([1,0,1],[x,y,2],3", MEANS(x != 1)},
          {"int_lin_le([-2,1],[x,y],-1", MEANS(y - (2 * x) <= -1)},
          {"int_lin_le([],[],-1", MEANS(false)},
          {"int_abs(x,y", MEANS(std::abs(x) == y)},
          {"int_plus(x,y,z", MEANS(x + y == z)},
          {"int_times(x,y,z", MEANS(x * y == z)},
          {"int_div(x,y,z", MEANS(y != 0 && x / y == z)},
          {"int_mod(x,y,z", MEANS(y != 0 && x % y == z)},
          {"int_max(x,y,z", MEANS(std::max(x, y) == z)},
          {"int_min(x,y,z", MEANS(std::min(x, y) == z)},
          {"int_pow(x,y,z", MEANS(is_power_of(x, y, z))},
          {"int_pow_fixed(x,2,z", MEANS(x * x == z)},
          {"array_int_element(x,[3,-1],y", MEANS((x == 1 && y == 3) || (x == 2 && y == -1))},
          {"array_int_element(x,[],y", MEANS(false)},
          {"array_var_int_element(x,[y,1,x],z", MEANS(x > 0 && z == (x == 1   ? y
                                                                     : x == 2 ? 1
                                                                              : 3))},
          {"array_int_maximum(z,[x,y,1]", MEANS(z == std::max(std::max(x, y), integer{1}))},
          {"array_int_minimum(z,[x,y]", MEANS(z == std::min(x, y))},
          {"set_in(x,{-2,0,1,3}", MEANS(x != -1 && x != 2)},
          {"set_in(x,2..infinity", MEANS(x >= 2)},
          {"set_in(x,1..0", MEANS(false)},
          {"bool_eq(a,b", MEANS(a == b)},
          {"bool_le(a,b", MEANS(!a || b)},
          {"bool_lt(a,b", MEANS(!a && b)},
          {"bool_xor(a,b", MEANS(a != b)},
          {"array_bool_xor([a,b,true]", MEANS(a == b)},
          {"bool_clause([a],[b]", MEANS(a || !b)},
          {"bool_clause([],[]", MEANS(false)},
          {"bool_lin_eq([2,1],[a,b],x", MEANS((a ? 2 : 0) + (b ? 1 : 0) == x)},
          {"bool_lin_le([2,-1],[a,b],0", MEANS(!a)},
          {"array_bool_element(x,[true,0],a", MEANS((x == 1 && a) || (x == 2 && !a))},
          {"array_var_bool_element(x,[a,true],b", MEANS((x == 1 && a == b) || (x == 2 && b))}};
}

std::vector<builtin_case> functions_of_booleans() {
  return {{"bool2int(a,x", MEANS(x == (a ? 1 : 0))}, {"bool_not(a,b", MEANS(a != b)},
          {"bool_and(a,b,c", MEANS(c == (a && b))},  {"bool_or(a,b,c", MEANS(c == (a || b))},
          {"bool_xor(a,b,c", MEANS(c == (a != b))},  {"array_bool_and([a,b],c", MEANS(c == (a && b))},
          {"array_bool_and([],c", MEANS(c)},         {"array_bool_or([a,b],0", MEANS(!a && !b)},
          {"array_bool_or([],c", MEANS(!c)}};
}

/// `wanted` takes whether the call's condition holds, and c.
void hold_against(const std::string& call, bool (*holds)(const sample&), bool (*wanted)(bool, bool)) {
  CAPTURE(call);
  std::vector<testing::codes> expected;
  for (const auto& row : flat_solutions(declarations_for(call) + "solve satisfy;"))
    if (wanted(holds({row[0], row[1], row[2], row[3] == 1, row[4] == 1, row[5] == 1}), row[5] == 1))
      expected.push_back(row);
  CHECK(flat_solutions(declarations_for(call) + "constraint " + call + ");\nsolve satisfy;") == expected);
}

}  // namespace

TEST_CASE("each built-in of FlatZinc has its plain meaning, also when it is reified or implied") {
  for (const auto& family : {conditions(), functions_of_booleans()})
    for (const auto [call, holds] : family)
      hold_against(std::string{call}, holds, [](bool is, bool /*c*/) { return is; });
  for (const auto [call, holds] : conditions()) {
    const auto with = [call = call](const char* ending) {
      return std::string{call}.insert(call.find('('), ending) + ",c";
    };
    hold_against(with("_reif"), holds, [](bool is, bool c) { return is == c; });
    hold_against(with("_imp"), holds, [](bool is, bool c) { return is || !c; });
  }
}

TEST_CASE("putting conditions back in their places keeps the solutions, even where they define each other") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(400); ++seed) {
    CAPTURE(seed);
    std::mt19937_64 random{seed};
    const auto flag = [&] { return "b" + std::to_string(random() % 6); };
    const auto weight = [&] { return std::to_string(static_cast<int>(random() % 5) - 2); };
    std::ostringstream rules;
    for (int count = 0; count < 6; ++count) {
      const std::array<std::vector<std::string>, 7> calls{
          {{"int_le_reif(x,y,", flag()},
           {"int_eq_reif(x,", weight(), ",", flag()},
           {"bool2int(", flag(), ",", flag()},
           {"bool_not(", flag(), ",", flag()},
           {"array_bool_or([", flag(), ",", flag(), "],", flag()},
           {"int_lin_le_reif([", weight(), ",", weight(), ",1],[", flag(), ",", flag(), ",y],1,", flag()},
           {"int_lin_eq([", weight(), ",", weight(), ",-1],[", flag(), ",", flag(), ",x],0"}}};
      rules << "constraint ";
      for (const auto& part : calls[random() % calls.size()]) rules << part;
      rules << ");\n";
    }
    const auto solutions_with = [&](const char* annotation) {
      std::ostringstream text;
      text << "var -1..2: x; var 0..2: y;\n";
      for (int id = 0; id < 6; ++id) text << "var bool: b" << id << annotation << ";\n";
      auto all = flat_solutions(text.str() + rules.str() + "solve satisfy;");
      for (auto& row : all) row.resize(2);
      return all;
    };
    CHECK(solutions_with("") == solutions_with(" :: output_var"));
  }
}

TEST_CASE("a power whose operands could overflow has the solutions that its result allows") {
  std::vector<testing::codes> expected;
  for (integer base = -5; base <= 5; ++base)
    for (integer exponent = -1; exponent <= 33; ++exponent)
      for (integer result = -27; result <= 16; ++result)
        if (std::abs(std::pow(base, exponent)) < 100 && is_power_of(base, exponent, result))
          expected.push_back({base, exponent, result});
  CHECK(flat_solutions(
            "var -5..5: x; var -1..33: y; var -27..16: z; constraint int_pow(x, y, z); solve satisfy;") ==
        expected);
  CHECK(flat_solutions("var -100..100: x; var 0..10: y; constraint int_pow(x, y, 1024); solve satisfy;") ==
        std::vector<testing::codes>{{-32, 2}, {-2, 10}, {2, 10}, {4, 5}, {32, 2}});
}

TEST_CASE("a long chain of definitions stays within the nesting that is allowed") {
  std::ostringstream text;
  text << "var bool: b0; var bool: other;\n";
  for (int id = 1; id <= 3000; ++id) text << "var bool: b" << id << ";\n";
  for (int id = 1; id <= 3000; ++id) text << "constraint bool_xor(b" << id - 1 << ",other,b" << id << ");\n";
  const auto model = flat(text.str() + "constraint bool_eq(b3000,true); solve satisfy;");
  CHECK(validate(model));
  CHECK(model.variables().size() < 200);
}

TEST_CASE("the grammar's corners are read") {
  CHECK(
      flat_solutions(
          "% a comment\npredicate p(array [int] of var int: xs, var 1..3: y);\n"
          "float: f = 1.5e-3; array [1..2] of float: fs = [1.0, -2e3]; array [1..1] of set of int: ss = "
          "[{1}];\n"
          "set of int: s = {0x10, -0o7, 3,}; bool: yes = true; array [1..0] of int: none = [];\n"
          "var {3, 16, -7, 4}: _x :: mzn_path(\"a \\\" ; b\"); var -9..9: y :: output_var = _x;\n"
          "array [1..2] of var 1..2: v :: output_array([0..0, 1..2]); array [1..2] of var int: w = [y, 5];\n"
          "constraint set_in(w[1], s) :: domain; constraint int_lt(v[1], v[2]); constraint bool_eq(yes, "
          "true);\n"
          "solve :: seq_search([int_search(w, first_fail, indomain_max, complete)]) minimize y") ==
      std::vector<testing::codes>{{-7, 1, 2}, {3, 1, 2}});
  for (const auto* empty :
       {"var 1..0: x;", "var 1..3: x = 4;", "var 1..3: x; array [1..1] of var 5..6: a = [x];"})
    CHECK(flat_solutions(empty + std::string{"solve satisfy;"}).empty());
}

TEST_CASE("bounds that follow are found, and others prove nothing") {
  const auto model = flat(
      "var 1..3: k; var int: s; var int: t; var int: r; var int: e; constraint int_times(s, k, t);"
      "constraint int_lin_eq([2, -1], [k, s], 1); constraint int_times(r, r, 9);"
      "constraint array_int_element(k, [7, -4, 5], e); solve maximize t;");
  CHECK(!model.forbids_penalties());
  CHECK(testing::brute_force(model).solutions.size() == 6);
  CHECK(flat("var int: x; var int: y; constraint int_lt(x, y); solve satisfy;").forbids_penalties());
  CHECK(flat("var int: x; constraint int_le(5000000000, x); solve minimize x;").variables()[0].codes.min() ==
        5'000'000'000);
  CHECK(flat_solutions(
            "var int: x; var -infinity..3: y; constraint entente_table([x, y], [1, 2, 3, 4]); solve satisfy;")
            .size() == 1);
  for (const auto* wide :
       {"int_times(x, y, z); constraint int_le(300000000, z)", "int_lin_le([6000000000, 1], [x, y], 7)"})
    CHECK(validate(
        flat(std::string{"var int: x; var int: y; var int: z; constraint "} + wide + "; solve satisfy;")));
  CHECK(fault_in("var int: x; solve minimize x;") ==
        "model.fzn:1:10: 'x' lacks a bound, so no optimum could be proved; give it a domain");
}

TEST_CASE("owners and the names of arrays are kept") {
  const auto model = flat(
      "var 1..2: X_INTRODUCED_0_ :: agent(\"ann\"); var 1..2: X_INTRODUCED_1_ :: agent(\"bob\");"
      "array [1..2] of var int: hour :: output_array([1..1, 4..5]) = [X_INTRODUCED_0_, X_INTRODUCED_1_];"
      "constraint int_lt(X_INTRODUCED_0_, X_INTRODUCED_1_) :: mzn_constraint_name(\"order\"); solve "
      "satisfy;");
  CHECK(model.variables()[1].name == "hour[1][5]");
  CHECK(model.agents()[model.variables()[1].owner->index()].name == "bob");
  CHECK(model.constraints()[0].about.name == "order");
}

TEST_CASE("a bad FlatZinc file is refused with the place and the cause") {
  const std::string nested = std::string(60, '[') + std::string(60, ']');
  std::string repeats = "array [1..1000000] of var bool: a;";
  for (int use = 0; use < 101; ++use) repeats += "constraint array_bool_or(a, true);";
  for (const auto& [text, fault] : std::vector<std::pair<std::string, std::string>>{
           {"var 0.0..1.0: f;", "1:15: 'f' is a float variable"},
           {"var set of 1..3: s;", "1:18: 's' is a set variable"},
           {"var 1..3: x;\nconstraint int_lq(x, 1); solve satisfy;",
            "2:12: the constraint 'int_lq' is not supported; did you mean"},
           {"var 1..3: x; constraint int_le(x); solve satisfy;", "'int_le' takes 2 arguments, not 1"},
           {"var 1..3: x; constraint bool_not(x, true); solve satisfy;",
            "argument 1 of 'bool_not' must be Boolean"},
           {"var 1..3: x; constraint int_lin_le([1], [x, x], 1); solve satisfy;",
            "must be as long as argument 1"},
           {"var 1..3: x; constraint int_le(x, 1.5); solve satisfy;",
            "argument 2 of 'int_le' must be one integer"},
           {"var 1..3: x; constraint int_le(x, y);", "1:35: unknown name 'y'"},
           {"var 1..3: x; var 1..3: x;", "'x' is declared twice"},
           {"var 1..3: x;", "not the end of the file"},
           {"var 1..3: x; solve satisfy; solve satisfy;", "expected the end of the file"},
           {"var 1..99999999999999999999: x;", "the limit of 10^18"},
           {"array [1..2] of int: a = [1];", "does not fit its type"},
           {"array [1..1] of var bool: a :: output_array([1..2]);", "do not fit 'a'"},
           {"array [1..99999999999] of var bool: a;", "the limit of 10000000 variables"},
           {"var bool: b :: note(" + nested + ");", "the limit of 50 levels"},
           {"var bool: b :: agent(\"ann);", "a string is not closed"},
           {"var bool: b :: agent(3);", "'agent' takes a name"},
           {repeats, "the limit of 100000000 items"}}) {
    if (text == repeats && testing::seed_count(100) < 100) continue;
    const auto found = fault_in(text);
    CAPTURE(found);
    CHECK(found.find(fault) != std::string::npos);
  }
}
