"""Whole models through MiniZinc. ctest names our configuration in MZN_SOLVER_PATH.

Gecode is the reference. It gets the standard library's decompositions, since those define what a global constraint means.
"""
import json
import re
import signal
import subprocess
from pathlib import Path

from programs import InFolder, join_all, lines, run, scaled, split, started

COMPLETE = "=========="

# The files to include, and a model with few solutions.
GLOBALS = [
    ("all_different", "array [1..4] of var 1..4: x; constraint all_different([x[i] + i mod 2 | i in 1..4]);"),
    ("alldifferent_except_0", "array [1..4] of var 0..2: x; constraint alldifferent_except_0(x);"),
    ("alldifferent_except", "array [1..4] of var 0..3: x; constraint alldifferent_except(x, {1, 3});"),
    ("circuit", "array [3..7] of var 0..9: x; constraint circuit(x);"),
    ("circuit", "array [1..1] of var 1..1: x; constraint circuit(x);"),
    ("subcircuit", "array [0..3] of var -1..5: x; constraint subcircuit(x);"),
    ("inverse", "array [2..4] of var 0..9: x; array [6..8] of var 0..9: y; constraint inverse(x, y);"),
    ("inverse", "array [1..2] of var 1..3: x; array [1..3] of var 1..2: y; constraint inverse(x, y);"),
    ("cumulative", "array [1..3] of var 0..2: x; var 0..2: d; var 0..2: r; var 1..3: b; constraint cumulative(x, [2, d, 1], [1, 2, r], b);"),
    ("disjunctive", "array [1..3] of var 0..3: x; var 0..2: d; constraint disjunctive(x, [2, d, 1]);"),
    ("disjunctive_strict", "array [1..3] of var 0..3: x; var -1..2: d; constraint disjunctive_strict(x, [2, d, 0]);"),
    ("table", "array [1..2] of var 1..3: x; constraint table([x[1], 2, x[2], x[1]], [|1, 2, 3, 1|2, 2, 1, 3|3, 1, 3, 3|3, 2, 7, 3|2, 2, 2, 2|]);"),
    ("table", "var 1..3: x; var bool: b; constraint table([b, x > 1], [|true, false|false, true|]);"),
    ("regular", "array [1..5] of var 0..3: x; constraint regular(x, 3, 2, [|2, 1|0, 3|1, 3|], 2, {1, 3});"),
    ("regular", "array [1..5] of var 0..5: x; constraint regular(x, 3, 4..5, array2d(1..3, 4..5, [2, 1, 0, 3, 1, 3]), 1, {3});"),
    ("mdd", "array [1..2] of var 1..3: x; constraint mdd(x, 3, [1, 2, 2], 4, [1, 1, 2, 3], [{1}, {2, 3}, {1, 2}, {3}], [2, 3, 0, 0]);"),
    ("nvalue", "array [1..3] of var 1..3: x; var 0..2: n; constraint nvalue(n, x);"),
    ("lex_less", "array [1..3] of var 1..2: x; array [0..1] of var 1..2: y; constraint lex_less(x, y) \\/ x[1] = 2; constraint lex_less(y, x);"),
    ("lex_lesseq", "array [1..3] of var bool: x; array [1..2] of var bool: y; constraint lex_lesseq(x, y) /\\ lex_lesseq([x[1], x[2]], [y[2], y[1]]);"),
    ("count", "array [1..3] of var 1..3: x; var 1..2: y; var 1..2: n; constraint count(x, y, n);"),
    ("global_cardinality", "array [1..4] of var 1..3: x; var 0..4: n; constraint global_cardinality(x, [1, 3], [n, 1]);"),
    ("bin_packing", "array [1..4] of var 1..3: x; constraint bin_packing(5, x, [4, 3, 2, 2]);"),
    ("bin_packing_load", "array [1..4] of var 1..3: x; array [1..2] of var 3..8: l; constraint bin_packing_load(l, x, [4, 3, 2, 2]);"),
    ("diffn", "array [1..3] of var 0..2: x; array [1..3] of var 0..1: y; constraint diffn(x, y, [2, 1, 2], [1, 2, 1]);"),
    ("all_different", "array [1..3] of var 1..3: x; var bool: b; constraint b <-> all_different(x);"),
    ("all_different", "var set of 1..4: s; var set of 2..4: t; constraint card(s intersect t) = 1 /\\ 1 in s /\\ min(t) > 2;"),
    ("all_different", "var opt 1..3: x; var -3..3: y; constraint occurs(x) -> 7 div y > deopt(x) \\/ y mod 2 = -1;"),
    ("all_different", "enum c = {R, G, B}; array [c] of var c: x; var c: y; array [1..2, 0..1] of var bool: m; constraint x[y] = G /\\ x[R] < x[B] /\\ sum(m) = 1;"),
    ("all_different", "var int: x; var int: y; constraint x * x = 49 /\\ y = abs(x - 1) + max(x, 0);")]

OPTIMISATIONS = [
    ("disjunctive", """array [1..4, 1..3] of int: d = [|3, 2, 2|2, 1, 4|4, 3, 1|1, 5, 2|]; array [1..4, 1..3] of var 0..30: s; var int: goal;
     constraint forall (j in 1..4) (forall (k in 1..2) (s[j, k] + d[j, k] <= s[j, k + 1]) /\\ s[j, 3] + d[j, 3] <= goal);
     constraint forall (m in 1..3) (disjunctive([s[j, (j + m) mod 3 + 1] | j in 1..4], [d[j, (j + m) mod 3 + 1] | j in 1..4]));
     solve :: int_search(array1d(s), smallest, indomain_min) minimize goal;"""),
    ("circuit", """array [1..7] of var 1..7: x; var int: goal = sum (i in 1..7) ([(i * j * 37 + j) mod 23 | j in 1..7][x[i]]);
     constraint circuit(x); solve minimize goal;"""),
    ("all_different", """array [1..9] of var 0..2: x; var int: goal = sum (i in 1..9) ((i * 7 mod 11) * x[i]) - 3 * sum (i in 1..8) (x[i] = x[i + 1]);
     constraint sum (i in 1..9) ((i * 5 mod 7 + 1) * x[i]) <= 21; solve :: int_search(x, dom_w_deg, indomain_split) maximize goal;""")]

QUEENS = """include "all_different.mzn"; int: n = {}; array [1..n] of var 1..n: q;
constraint all_different(q) /\\ all_different([q[i] + i | i in 1..n]) /\\ all_different([q[i] - i | i in 1..n]);\n"""


class MiniZinc(InFolder):
    def minizinc(self, model: str, *flags: str | Path, solver: str = "entente") -> subprocess.CompletedProcess[str]:
        library = ["-G", "std"] if solver == "gecode" else []
        return subprocess.run(["minizinc", "--solver", solver, *library, *flags, self.write("model.mzn", model)], capture_output=True, text=True, timeout=120)

    def printed(self, model: str, *flags: str, solver: str = "entente") -> list[str]:
        """The solutions, and then the verdict."""
        outcome = self.minizinc(model, *flags, solver=solver)
        self.assertEqual(outcome.returncode, 0, outcome.stderr)
        return [part.strip() for part in outcome.stdout.split("----------\n")]

    def compiled(self, model: str) -> Path:
        self.assertEqual(self.minizinc(model, "-c").returncode, 0)
        return self.folder / "model.fzn"

    def test_all_solutions_are_those_of_gecode(self) -> None:
        for name, model in GLOBALS[::len(GLOBALS) // scaled(len(GLOBALS))]:
            with self.subTest(model=model):
                model = f'include "{name}.mzn"; {model}'
                self.assertEqual(sorted(self.printed(model, "-a")), sorted(self.printed(model, "-a", solver="gecode")))

    def test_global_constraints_are_handed_over_whole(self) -> None:
        for name in ("all_different", "circuit", "subcircuit", "inverse", "cumulative", "disjunctive", "table", "regular", "mdd", "nvalue", "count"):
            text = self.compiled(f'include "{name}.mzn"; ' + next(model for own, model in GLOBALS if own == name)).read_text()
            self.assertEqual(len(re.findall(r"^constraint entente_", text, re.M)), 1, name)

    def test_optima_are_those_of_gecode(self) -> None:
        for name, model in OPTIMISATIONS:
            model = f'include "{name}.mzn"; {model} output [show(goal)];'
            best = self.printed(model, solver="gecode")
            self.assertEqual(best[1], COMPLETE)
            for flags in ("", "-f", "-p 2 -r 7", "--algorithm dts"):
                self.assertEqual(self.printed(model, *flags.split()), best)
            steps = self.printed(model, "-a")
            self.assertEqual((steps[-2:], steps[:-1]), (best, sorted(set(steps[:-1]), key=int, reverse="minimize" in model)))

    def test_annotations_give_the_order_that_gecode_has(self) -> None:
        for search in ("int_search(q, input_order, indomain_max)", "int_search(reverse(q), input_order, indomain_split)",
                       "seq_search([bool_search([q[3] > 4], input_order, indomain_max), int_search(q, input_order, indomain_min)])"):
            model = QUEENS.format(7) + f"solve :: {search} satisfy;"
            for flags in map(str.split, ("", "-n 3", "-a")):
                self.assertEqual(self.printed(model, *flags), self.printed(model, *flags, solver="gecode"))
        self.assertIn("'restart_luby' is not followed", self.minizinc(QUEENS.format(4) + "solve :: restart_luby(9) satisfy;").stderr)

    def test_limits_statistics_and_signals(self) -> None:
        file = self.compiled(QUEENS.format(40) + "solve minimize sum (i in 1..n) (i * i * q[i] mod 97);")
        self.assertRegex(run("-t", "1", "--search", "gt", file, program="fzn-entente").stdout, r"\A=====UNKNOWN=====\n\Z")
        with started("-i", "-s", file, program="fzn-entente") as process:
            assert process.stdout
            first = process.stdout.readline()
            process.send_signal(signal.SIGINT)
            self.assertRegex(first + process.stdout.read(), r"\A(q = array1d\(1..40, \[.*\]\);\n-{10}\n)+(%%%mzn-stat: \w+=.*\n)+%%%mzn-stat-end\n\Z")
        self.assertRegex(self.minizinc("var 1..9: x; solve maximize x;", "-s", "-t", "60000").stdout, "%%%mzn-stat: objectiveBound=9\n")

    def test_nothing_is_claimed_beyond_an_assumed_bound(self) -> None:
        self.assertEqual(self.printed("var int: x; var 0..1: y; constraint x >= y; solve maximize x;")[1:], [""])
        self.assertEqual(self.printed("var int: x; solve minimize (x - 7) * (x - 7);"), ["x = 7;", COMPLETE])
        self.assertEqual(self.printed("var int: x; var int: y; constraint 2 * x + 4 * y = 1;"), ["=====UNKNOWN====="])

    def test_a_float_is_refused_by_name(self) -> None:
        outcome = self.minizinc("var 0.0..1.0: share; constraint share * share > 0.5;")
        self.assertIn("'share' is a float variable", outcome.stderr)
        self.assertEqual(outcome.stdout, "=====ERROR=====\n")

    def test_owners_solve_as_agents_and_as_parties(self) -> None:
        model = """include "entente.mzn"; array [1..2] of var 9..12: amy :: agent("Amy"); array [1..2] of var 10..14: bob :: agent("Bob");
            var 9..14: eve :: agent("Eve"); constraint agree(amy[1], bob[1]) /\\ agree(eve, bob[2]) /\\ amy[1] != amy[2];
            constraint bob[1] + 2 <= bob[2] \\/ bob[2] + 3 <= bob[1]; solve minimize eve + amy[2];"""
        self.assertIn("%%%mzn-stat: agents=3\n", self.minizinc(model, "--algorithm", "dts", "-s").stdout)
        file = self.compiled(model)
        self.assertEqual(lines("solve", file)[-1]["objective"], 21)
        results = [json.loads(outcome.stdout.splitlines()[-1]) for outcome in join_all(split(file.read_text(), self.folder / "parties"))]
        self.assertEqual([(found["status"], found["objective"]) for found in results], [("optimal", 21)] * 3)
        self.assertEqual(results[0]["solution"]["amy[1]"], 10)
