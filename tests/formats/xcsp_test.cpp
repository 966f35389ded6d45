#include "samples.hpp"

using namespace entente;
using namespace entente::testing;

namespace {

std::string xcsp3(const std::string& variables, const std::string& constraints,
                  const std::string& objective = "") {
  return "<instance format='XCSP3' type='CSP'>\n<variables>" + variables + "</variables>\n<constraints>\n" +
         constraints + "</constraints><objectives>" + objective + "</objectives></instance>";
}

const std::string four = "<array id='x' size='[4]'> 0..3 </array>";
const std::string square = "<array id='x' size='[2][2]'> 0..3 </array>";

/// Both arrays are a, b, c and d in the native rule.
void check_meaning(const std::string& constraint, const std::string& rule,
                   const std::string& variables = four) {
  INFO(constraint);
  const auto wanted =
      solutions_of("variables: {a: 0..3, b: 0..3, c: 0..3, d: 0..3}\nconstraints: ['" + rule + "']");
  CHECK(!wanted.empty());
  CHECK(wanted.size() < 256);
  CHECK(solutions_of(xcsp3(variables, constraint)) == wanted);
}

std::string xcsp2(const std::string& presentation, const std::string& rest) {
  return "<instance><presentation " + presentation +
         "/><domains><domain name='D'>1..2 3</domain></domains>\n"
         "<variables><variable name='a' domain='D' agent='p'/><variable name='b' domain='D' "
         "agent='q'/></variables>\n" +
         rest + "</instance>";
}

std::string soft(const std::string& otherwise, const std::string& tuples, const std::string& bounds = "") {
  return "<relations><relation name='R' arity='2' semantics='soft' defaultCost='" + otherwise + "'>" +
         tuples + "</relation></relations><constraints " + bounds +
         "><constraint scope='a b' reference='R'/></constraints>";
}

std::vector<codes> global(const std::string& name, const std::string& parameters) {
  return solutions_of(xcsp2("", "<constraints><constraint scope='a b' reference='global:" + name +
                                    "'><parameters>" + parameters +
                                    "</parameters></constraint></constraints>"));
}

}  // namespace

TEST_CASE("XCSP3 expressions, tables, groups and slides") {
  check_meaning("<intension> iff(lt(x[0], 2), in(dist(x[1],x[2]),set(1,3))) </intension>",
                "(a < 2) == (abs(b - c) % 2)");
  check_meaning("<intension><function>eq(sqr(x[0]),sub(x[1],neg(x[2])),x[3])</function></intension>",
                "a * a == b + c == d");
  check_meaning(
      "<extension><list>x[0..1]</list><supports>(0,*) ( 2 , 3 )<!-- . -->(-1,0)</supports></extension>",
      "a == 0 or a == 2 and b == 3");
  check_meaning("<extension><list>x[0]</list><conflicts>0 2..3</conflicts></extension>", "a == 1");
  check_meaning("<block><group><intension>eq(%0,add(%...))</intension><args>x[]</args></group></block>",
                "a == b + c + d");
  check_meaning("<slide><list>x[]</list><intension>le(%0,%1)</intension></slide>", "a <= b <= c <= d");
  check_meaning(
      "<slide circular='true'><list offset='2' "
      "collect='3'>x[]</list><allDifferent>%...</allDifferent></slide>",
      "all_different(a, b, c) and all_different(c, d, a)");
}

TEST_CASE("XCSP3 comparison and counting constraints") {
  check_meaning("<allDifferent><list>x[0..2]</list><except>0</except></allDifferent>",
                "(a != b or a == 0) and (a != c or a == 0) and (b != c or b == 0)");
  check_meaning("<allDifferent><matrix>x[][]</matrix></allDifferent>", "a != b != d != c != a", square);
  check_meaning("<allDifferent><list>x[0][]</list><list>x[1][]</list></allDifferent>", "a != c or b != d",
                square);
  check_meaning("<allEqual>x[][1]</allEqual>", "b == d", square);
  check_meaning("<ordered><list>x[0..2]</list><lengths>1 0</lengths><operator>gt</operator></ordered>",
                "a + 1 > b > c");
  check_meaning("<lex><matrix>x[][]</matrix><operator>gt</operator></lex>",
                "4*a + b > 4*c + d and 4*a + c > 4*b + d", square);
  check_meaning("<precedence><list>x[0..2]</list><values>2 1</values></precedence>",
                "a != 1 and (b != 1 or a == 2) and (c != 1 or a == 2 or b == 2)");
  std::string long_list = "x[0]";
  for (int i = 0; i < 100; ++i) long_list += " x[1]";
  check_meaning("<precedence><list>" + long_list + " x[2]</list><values>2 1</values></precedence>",
                "a != 1 and (b != 1 or a == 2) and (c != 1 or a == 2 or b == 2)");
  check_meaning("<sum><list>x[]</list><coeffs>2x3 -1</coeffs><condition>(notin,2..9)</condition></sum>",
                "2 * (a + b + c) - d not in 2..9");
  check_meaning("<count><list>x[0..1]</list><values>1 2</values><condition>(eq,x[3])</condition></count>",
                "(0 < a < 3) + (0 < b < 3) == d");
  check_meaning("<nValues><list>x[0..1]</list><except>0</except><condition>(in,{0,2})</condition></nValues>",
                "a + b == 0 or 0 != a != b != 0");
  check_meaning(
      "<cardinality><list>x[0..1]</list><values closed='true'>1 2</values><occurs>1..2 "
      "x[3]</occurs></cardinality>",
      "a * b in 1..2 and d == a * b - 1");
  check_meaning("<maximum><list>x[]</list><condition>(lt,2)</condition></maximum>", "max(a, b, c, d) < 2");
  check_meaning("<minimum><list>x[1..3]</list><condition>(eq,x[0])</condition></minimum>",
                "min(b, c, d) == a");
  check_meaning("<instantiation><list>x[0..2]</list><values>1 * 2</values></instantiation>",
                "a == 1 and c == 2");
  check_meaning("<clause>x[0] not(x[1])</clause>", "a != 0 or b == 0");
}

TEST_CASE("XCSP3 connection, packing and language constraints") {
  check_meaning("<element><list startIndex='1'>x[0] 2</list><index>x[2]</index><value>x[3]</value></element>",
                "c == 1 and d == a or c == 2 and d == 2");
  check_meaning("<element><list>3 1</list><index>x[0]</index><condition>(notin,{1})</condition></element>",
                "a == 0");
  check_meaning("<element><matrix>(0,1)(2,3)</matrix><index>x[0] x[1]</index><value>x[2]</value></element>",
                "a < 2 and b < 2 and c == 2 * a + b");
  check_meaning("<element><list>x[0..1]</list><value>3</value></element>", "a == 3 or b == 3");
  check_meaning("<channel>x[0..1]</channel>", "a + b == 1");
  check_meaning("<channel><list startIndex='2'>x[0..1]</list><list>x[2..3]</list></channel>",
                "a + b == 1 and c == a + 2 and d == b + 2");
  check_meaning("<channel><list>x[0..1]</list><value>x[2]</value></channel>",
                "c == 0 and a == 1 and b != 1 or c == 1 and b == 1 and a != 1");
  check_meaning("<circuit><list startIndex='1'>x[0..2]</list><size>3</size></circuit>",
                "100*a + 10*b + c in [231, 312]");
  check_meaning("<noOverlap><origins>x[0..1]</origins><lengths>2 x[2]</lengths></noOverlap>",
                "c == 0 or a + 2 <= b or b + c <= a");
  check_meaning("<noOverlap zeroIgnored='false'><origins>x[0..1]</origins><lengths>2 0</lengths></noOverlap>",
                "b != a + 1");
  check_meaning(
      "<noOverlap><origins>(x[0],x[1])(x[2],x[3])</origins><lengths>(2,1)(2,1)</lengths></noOverlap>",
      "abs(a - c) > 1 or b != d");
  check_meaning(
      "<cumulative><origins>x[0..1]</origins><lengths>2 2</lengths><heights>1 "
      "2</heights><condition>(lt,x[2])</condition></cumulative>",
      "c == 3 and abs(a - b) > 1");
  check_meaning(
      "<binPacking><list>x[0..1]</list><sizes>2 3</sizes><condition>(le,4)</condition></binPacking>",
      "a != b");
  check_meaning("<binPacking><list>x[0..1]</list><sizes>1 2</sizes><loads>x[2..3]</loads></binPacking>",
                "a < 2 and b < 2 and d == a + 2 * b and c == 3 - d");
  check_meaning(
      "<knapsack><list>x[0..1]</list><weights>1 2</weights><condition>(le,4)</condition><profits>3 "
      "1</profits><condition>(ge,5)</condition></knapsack>",
      "a + 2*b <= 4 and 3*a + b >= 5");
  check_meaning(
      "<regular><list>x[]</list><transitions>(p,0,p)(p,0,q)(q,1,q)</transitions><start>p</start><final>q</"
      "final></regular>",
      "0 == a <= b <= c <= d <= 1");
  check_meaning("<mdd><list>x[0..1]</list><transitions>(r,0,m)(r,1,n)(m,2,t)(n,3,t)</transitions></mdd>",
                "b == a + 2");
}

TEST_CASE("XCSP3 constraints beyond its core") {
  check_meaning("<count><list>x[0..1]</list><values>0 2..3</values><condition>(eq,0)</condition></count>",
                "a == 1 and b == 1");
  check_meaning("<allEqual><list>x[0..1]</list><except>0</except></allEqual>", "a == b or a * b == 0");
  check_meaning("<maximumArg><list>x[0..1]</list><condition>(eq,x[2])</condition></maximumArg>",
                "c == 0 and a >= b or c == 1 and b >= a");
  check_meaning("<minimumArg rank='last'><list>x[0..1]</list><condition>(eq,x[2])</condition></minimumArg>",
                "c == 0 and a < b or c == 1 and b <= a");
  check_meaning("<element><list>x[0..1]</list><index rank='first'>x[2]</index><value>3</value></element>",
                "c == 0 and a == 3 or c == 1 and b == 3 and a != 3");
  check_meaning(
      "<binPacking><list>x[0..1]</list><sizes>2 3</sizes><conditions "
      "startIndex='1'>(le,2)(ge,3)</conditions></binPacking>",
      "a in 1..2 and b == 2");
  check_meaning(
      "<flow><list>x[0..2]</list><balance>3 0 -3</balance><arcs>(0,1)(1,2)(0,2)</arcs><weights>1 1 "
      "5</weights><condition>(le,9)</condition></flow>",
      "a == b and a + c == 3 and c <= 1");
  check_meaning(
      "<instantiation type='solution' cost='3'><list>x[0..1]</list><values>1x2</values></instantiation>",
      "a == 1 and b == 1");
  check_meaning("<circuit startIndex='1'>x[0..2]</circuit>", "circuit(a - 1, b - 1, c - 1)");
  check_meaning("<allEqual reifiedBy='x[0]'>x[1..2]</allEqual><intension>le(x[0],1)</intension>",
                "a == (b == c)");
  check_meaning(
      "<ifThenElse><allEqual>x[0..1]</allEqual><not><intension>eq(x[2],1)</intension></not>"
      "<extension><list>x[3]</list><supports>0 2..3</supports></extension></ifThenElse>",
      "if(a == b, c != 1, d != 1)");
}

TEST_CASE("XCSP3 hybrid tables") {
  check_meaning(
      "<extension type='hybrid-1'><list>x[0..1]</list><supports>(0,≥2)(≠0,1..1)</supports></extension>",
      "a == 0 and b >= 2 or a != 0 and b == 1");
  check_meaning(
      "<extension "
      "type='hybrid-2'><list>x[0..2]</list><conflicts>(*,c0+1,∁{0,2})(﹤c2-c1,*,*)</conflicts></extension>",
      "not (b == a + 1 and c % 2 == 1 or a < c - b)");
  check_meaning("<extension><list>x[0..1]</list><supports>({0,3},1)</supports></extension>",
                "a % 3 == 0 and b == 1");
}

TEST_CASE("an array's missing cells keep their places") {
  const std::string gappy =
      "<array id='a' size='[3]'><domain for='a[0] a[2]'>0 1</domain></array><var id='i'>0..2</var>";
  const std::vector<codes> wanted{{0, 1, 2}, {1, 0, 0}, {1, 1, 0}, {1, 1, 2}};
  CHECK(solutions_of(xcsp3(gappy, "<element><list>a[]</list><index>i</index><value>1</value></element>")) ==
        wanted);
  CHECK(solutions_of(xcsp3(gappy,
                           "<group><element><list>%...</list><index>%0</index><value>1</value></"
                           "element><args>i a[]</args></group>")) == wanted);
  CHECK(optimum_of(
            xcsp3(gappy, "", "<maximize type='sum'><list>a[]</list><coeffs>1 10 100</coeffs></maximize>")) ==
        "101");
  check_refusal(xcsp3(gappy, "<circuit>a[]</circuit>"), "in:4:", "'a[1]' is no variable");
}

TEST_CASE("white space between XML comments keeps numbers apart") {
  CHECK(solutions_of(xcsp3("<var id='a'>1<!-- low --> <!-- high -->2</var> <!-- . --> <!-- . --> ", " ")) ==
        std::vector<codes>{{1}, {2}});
  CHECK(solutions_of(xcsp3("<var id='a'><![CDATA[1]]> <![CDATA[2]]><!-- . -->3</var>", "")) ==
        std::vector<codes>{{1}, {23}});
}

TEST_CASE("a tuple with a symbol that is in no domain never matches") {
  const auto text =
      xcsp3("<array id='s' size='[2]' type='symbolic'>tea milk</array>",
            "<extension><list>s[]</list><supports>(juice,tea)(tea,milk)(milk,juice)</supports></extension>");
  CHECK(solutions_of(text) == std::vector<codes>{{0, 1}});
  check_warning(text, "in:4:", "'juice'");
}

TEST_CASE("XCSP3 declarations and objectives") {
  const auto model =
      parsed(xcsp3("<array id='x' size='[3]'><domain for='x[0] x[2]'>1 5</domain></array>"
                   "<var id='s' type='symbolic'>red blue</var><var id='t' as='s'/>",
                   "<allDifferent>x[]</allDifferent><intension>ne(s,red)</intension>"
                   "<extension><list>s t</list><supports>(blue,red)(red,*)</supports></extension>"));
  CHECK(brute_force(model).solutions == std::vector<codes>{{1, 5, 1, 0}, {5, 1, 1, 0}});
  CHECK(!model.find_variable("x[1]"));
  CHECK(optimum_of(xcsp3(
            four, "", "<maximize type='sum'><list>x[]</list><coeffs>1 2 -3 4</coeffs></maximize>")) == "21");
  CHECK(optimum_of(xcsp3(four, "", "<maximize type='nValues'>x[]</maximize>")) == "4");
  CHECK(optimum_of(xcsp3(four, "", "<minimize>sub(x[0],x[1])</minimize>")) == "-3");
}

TEST_CASE("a group's tables share their cells") {
  const auto model = parsed(xcsp3(four,
                                  "<group><extension><list>%0 %1</list><supports>(0,1)</supports></extension>"
                                  "<args>x[0..1]</args>\n<args>x[2..3]</args></group>"));
  const auto& both = model.constraints();
  CHECK(std::get<table>(both.at(0).body).cells == std::get<table>(both.at(1).body).cells);
  CHECK(both[1].about.where.line == 5);
}

TEST_CASE("XCSP3 that is wrong or unsupported is refused by name") {
  check_refusal(xcsp3(four, "<stretch/>"), "in:4:", "<stretch> is not supported");
  check_refusal(xcsp3(four, "<allEqual violable='true'>x[]</allEqual>"), "in:4:", "'violable'");
  check_refusal(xcsp3(four, "<allEqual><list>x[]</list>\n<coeffs>0</coeffs></allEqual>"),
                "in:5:", "<coeffs>");
  check_refusal(xcsp3(four, "<allEqual><list>x[]</list><list>x[]</list></allEqual>"),
                "in:4:", "further <list>");
  check_refusal(xcsp3(four, "<allEqual>x[2..4]</allEqual>"), "in:4:", "outside 0..3");
  check_refusal(xcsp3(four, "<intension>eq(x[0],%0)</intension>"), "in:4:", "%0 has no argument");
  check_refusal(xcsp3(four, "<intension>sqrt(x[0])</intension>"), "in:4:", "'sqrt'");
  check_refusal(xcsp3(four, "<extension><list>x[0..1]</list>\n<supports>(0,1)(1)</supports></extension>"),
                "in:5:", "'(1)'");
  check_refusal(xcsp3("<var id='r' type='real'>[0,1]</var>", ""), "in:2:", "'real'");
  check_refusal(xcsp3("<array id='x' size='[99999][99999]'>0</array>", ""), "in:2:", "at most");
  check_refusal(xcsp3(four, "<sum>"), "in:4:", "invalid XML");
  check_refusal("<html/>", "in:1:", "<html>");
}

TEST_CASE("XCSP 2 predicates, relations and global constraints") {
  const auto model = parsed(xcsp2(
      "",
      "<relations><relation name='R' arity='1' semantics='conflicts'>1</relation></relations>"
      "<predicates><predicate name='P'><parameters>int b int X int k</parameters><expression><functional>"
      "eq(add(b,k),X)</functional></expression></predicate></predicates><constraints>"
      "<constraint scope='a b' reference='P'><parameters>a b 1</parameters></constraint>"
      "<constraint scope='a' reference='R'/></constraints>"));
  CHECK(brute_force(model).solutions == std::vector<codes>{{2, 3}});
  CHECK(model.agents().at(model.variables()[1].owner.value().index()).name == "q");
  CHECK(global("allDifferent", "[a b 2]") == std::vector<codes>{{1, 3}, {3, 1}});
  CHECK(global("weightedSum", "[{2 a} {-1 b}] <gt/> 4") == std::vector<codes>{{3, 1}});
  CHECK(global("element", "a [3 1] b") == std::vector<codes>{{1, 3}, {2, 1}});
  CHECK(global("cumulative", "[{a 2 <nil/> 1} {b 2 <nil/> 1}] 1") == std::vector<codes>{{1, 3}, {3, 1}});
  check_refusal(xcsp2("", "<constraints><constraint scope='a' reference='global:among'/></constraints>"),
                "in:3:", "'among'");
}

TEST_CASE("XCSP 2 soft relations") {
  CHECK(solutions_of(xcsp2("", soft("infinity", "4: 1 1|2 2|infinity: 3 3"))) ==
        std::vector<codes>{{1, 1}, {2, 2}});
  CHECK(optimum_of(xcsp2("", soft("7", "-0.5: 1 2", "initialCost='2'"))) == "1.5");
  CHECK(optimum_of(xcsp2("format='XDisCSP 1.0'", soft("7", "", "initialCost='2'"))) == "7");
  CHECK(optimum_of(xcsp2("maximize='true'", soft("-infinity", "3: 1 1|5: 2 2"))) == "5");
  CHECK(solutions_of(xcsp2("type='WCSP'", soft("9", "3: 1 1|4: 2 2", "initialCost='1' maximalCost='5'"))) ==
        std::vector<codes>{{1, 1}});
  check_refusal(xcsp2("maximize='true'", soft("infinity", "")), "in:3:", "infinite reward");
  check_refusal(xcsp2("", soft("0", "1: 1 1 1")), "in:3:", "tuple of 2");
}

TEST_CASE("FRODO's relations may have floats, repeat a tuple and lack a default") {
  CHECK(optimum_of(xcsp2("maximize='true'",
                         soft("250", "0.3333333333333333: 1 1|3.4567890123456785E-3: 2 2"))) == "250");
  CHECK(optimum_of(xcsp2("", soft("1.0E20", "0.5: 1 1", "maximalCost='1e30'"))) == "0.5");
  CHECK(optimum_of(xcsp2("", soft("9", "1: 1 1|4: 1 1"))) == "4");
  check_warning(xcsp2("", soft("9", "1: 1 1|4: 1 1")), "in:3:", "two costs");
  const auto preferring = [](const std::string& tuples) {
    return xcsp2(
        "", "<relations><relation name='R' arity='1' semantics='soft'>" + tuples +
                "</relation></relations><constraints><constraint scope='a' reference='R'/></constraints>");
  };
  CHECK(optimum_of(preferring("5:1 | 2:2 | 3:3")) == "2");
  CHECK(warnings_of(preferring("5:1 | 2:2 | 3:3")).empty());
  CHECK(optimum_of(preferring("5:1 | 3:3 | 1:4")) == "3");
  check_warning(preferring("5:1 | 3:3 | 1:4"), "in:3:", "no 'defaultCost'");
}
