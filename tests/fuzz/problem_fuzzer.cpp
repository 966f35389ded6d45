// Every reader, and then the validator and the writer of what it read.
#include <entente/formats.hpp>
#include <entente/model/check.hpp>

#include "seeds.hpp"
#include "support/random_problems.hpp"
#include "verdict.hpp"

#include <sstream>

namespace entente::testing {

std::vector<std::string> seeds() {
  std::vector<std::string> all{
      "c a triangle\np edge 3 3\ne 1 2\ne 2 3\ne 1 3\n",
      ("shared 3 3 5 9\n3 3 2\n-2 0 1 1 2\n0 0 9\n2 1 4\n2 1 0 1 -1\n0 2 0\n1 2 9 1\n1 3\n3 0 1 2 0 2\n1 1 1 "
       "5\n1 1 1 6\n"),
      "name: t\nobjective: min\ndomains: {d: {values: [0 .. 3]}, c: {values: [R, G]}}\n"
      "variables: {a: {domain: d, cost_function: -a * 0.5}, b: {domain: d}, k: {domain: c}}\nconstraints:\n"
      "  e: {type: intention, function: '10 if a == b and k in [\"R\"] else round(a / (b + 1)) % 2 + max(a, "
      "b) ** 2 // 3'}\n"
      "  t: {type: extensional, variables: [a, k], default: 1, values: {5: 1 R | 2 G}}\n",
      R"(objective: max
domains: {d: {values: [0, 010, 1:00]}, n: {values: [null, on, 0.5, ab]}}
variables: {a: {domain: d, cost_function: a / 3, noise_level: 0.1}, k: {domain: n}}
constraints:
  t: {type: extensional, variables: k, values: {-1e20: None | ab, 0.012345678901234567: True | 0.5 | ab}}
  f:
    type: intention
    function: |
      from math import sqrt
      seen, t = {str(k): [a] * 2}, 0x1_0  # a note
      for i, (key, row) in enumerate(seen.items()):
          if k is None or key[::-1].upper() in {'BA', "\n"}: continue
          elif not 0 <= i < 2: break
          row.append(sum(v ** 2 % 7 for v in range(3) if v))
          while t > 1: t >>= 1
      return t + round(sqrt(max(sorted(seen[str(k)], reverse=True))), 2)
)",
      R"(<instance format="XCSP3" type="CSP"><variables><array id="x" size="[4]"><domain for="x[0] x[2..3]"> 0<!-- --> <!-- -->1..2 </domain></array></variables><constraints>
<extension type="hybrid-2"><list> x[] </list><supports> (≠0,c0+1,∁{1,2})(*,0..1,≤c1) </supports></extension>
<or><maximumArg rank="first"><list> x[] </list><condition> (eq,2) </condition></maximumArg><not><allEqual reifiedBy="x[0]"><list> x[] </list><except> 0 </except></allEqual></not></or>
<flow><list> x[2..3] </list><balance> 1 0 -1 </balance><arcs> (0,1)(1,2) </arcs></flow>
<binPacking><list> x[] </list><sizes> 1 2 3 </sizes><conditions> (le,5)(in,0..4) </conditions></binPacking></constraints></instance>)",
      R"(<instance><presentation format="XCSP 2.1" maximize="false"/><agents><agent name="p"/></agents>
<domains><domain name="d">1..3</domain></domains>
<variables><variable name="x" domain="d" agent="p"/><variable name="y" domain="d" agent="p"/></variables>
<relations><relation name="r" arity="2" semantics="soft" defaultCost="0">infinity:1 1|2:2 3</relation></relations>
<predicates><predicate name="q"><parameters>int a int b</parameters><expression><functional>ne(add(a,1),b)</functional></expression></predicate></predicates>
<constraints><constraint name="c" scope="x y" reference="r"/><constraint name="e" scope="x y" reference="q"><parameters>x y</parameters></constraint>
<constraint name="g" scope="x y" reference="global:allDifferent"/></constraints></instance>)",
      R"(<instance format="XCSP3" type="COP"><variables><array id="x" size="[2][3]"> 0..5 </array><var id="y"> 0 2 4 </var></variables><constraints>
<group><intension> lt(%0,%1) </intension><args> x[0][0] y </args></group><allDifferent><matrix> x[][] </matrix></allDifferent>
<slide circular="true"><list> x[1][] </list><intension> ne(%0,%1) </intension></slide><channel><list> x[0][] </list><list> x[1][] </list></channel>
<sum><list> x[0][0..1] </list><coeffs> 2x2 </coeffs><condition> (in,1..9) </condition></sum><precedence><list> x[0][] </list></precedence>
<cardinality><list> x[0][] </list><values> 1 2 </values><occurs> 0..1 y </occurs></cardinality><lex><matrix> x[][] </matrix><operator> le </operator></lex>
<element><matrix> x[][] </matrix><index> y x[0][0] </index><value> 3 </value></element><mdd><list> y </list><transitions> (r,0,t) </transitions></mdd>
<noOverlap><origins> (x[0][0],y)(x[1][0],x[1][1]) </origins><lengths> (1,1)(2,1) </lengths></noOverlap>
<binPacking><list> x[0][] </list><sizes> 1 2 3 </sizes><condition> (le,5) </condition></binPacking>
</constraints><objectives><minimize type="maximum"> x[1][] </minimize></objectives></instance>)"};
  // A build may be without this reader.
  if (parse_problem("solve satisfy;", "input"))
    all.emplace_back(R"(predicate entente_table(array [int] of var int: x, array [int] of int: t);
array [1..2] of int: w = [2, -0x1]; set of int: s = {1, 3}; float: f = 1.5e3; % a note
var 1..3: x :: output_var :: agent("a\"n"); var {0, 2}: y; var int: z; var int: m; var bool: a; var bool: b; var 0..1: i;
array [1..2] of var int: v :: output_array([1..1, 0..1]) = [x, y];
constraint int_lin_le_reif(w, v, 3, a) :: defines_var(a); constraint set_in_reif(x, s, b); constraint bool2int(b, i);
constraint bool_clause([a], [true]); constraint int_lin_eq([1, 1, -1], [i, v[1], z], 0); constraint int_pow(x, y, m);
constraint entente_table(v, [1, 0, 3, 2]); constraint entente_subcircuit(v, 1); constraint entente_inverse(v, 0, v, 1);
constraint entente_regular(v, [1, 1, 2, 2, 0, 1], 1, [1]); constraint entente_cumulative(v, w, v, 3);
constraint array_var_int_element(x, v, z); constraint array_int_maximum(m, v); constraint entente_lex_less(v, [z]);
solve :: seq_search([int_search(v, first_fail, indomain_split, complete)]) maximize z;)");
  for (std::uint64_t seed = 0; seed < 80; ++seed)
    if (std::ostringstream text; write_problem(random_problem(seed, seed % 3 == 0), text,
                                               seed % 2 == 0 ? format::native : format::xcsp3))
      all.push_back(text.str());
  return all;
}

bool try_input(std::string_view input) {
  return is_accepted([&] {
    const auto model = or_throw(parse_problem(input, "input"));
    std::ostringstream text;
    or_throw(model.variables().size() < 1000 ? write_problem(model, text, format::native) : validate(model));
  });
}

}  // namespace entente::testing
