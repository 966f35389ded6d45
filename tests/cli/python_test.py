"""The Python package. ctest names its folder in PYTHONPATH."""
import copy
import doctest
import inspect
import itertools
import math
import operator
import random
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from typing import Any

import entente
from programs import WEEK, InFolder, node, own_host, run

OPERATORS: list[Callable[[Any, Any], Any]] = [operator.add, operator.sub, operator.mul, operator.floordiv, operator.mod]
COMPARISONS: list[Callable[[Any, Any], Any]] = [operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]

ENDLESS = """
import entente
problem = entente.Problem()
items = [problem.add_variable(f"x{i}", range(40)) for i in range(40)]
problem.require(entente.increasing(items[::-1], strictly=True))
"""


def endless() -> entente.Problem:
    """With the search `gt`."""
    names: dict[str, Any] = {}
    exec(ENDLESS, names)
    assert isinstance(names["problem"], entente.Problem)
    return names["problem"]


def rows_of(problem: entente.Problem) -> list[tuple[Any, ...]]:
    return sorted(tuple(found.values()) for found in entente.solutions(problem))


def over(count: int, values: range) -> tuple[entente.Problem, list[entente.Variable]]:
    problem = entente.Problem()
    return problem, [problem.add_variable(f"x{i}", values, agent=f"a{i % 2}") for i in range(count)]


class Building(InFolder):
    def test_operators_mean_what_they_do_in_python(self) -> None:
        for seed in range(150):
            rng = random.Random(seed)
            first, second, compare, number = rng.choice(OPERATORS), rng.choice(OPERATORS), rng.choice(COMPARISONS), rng.choice([-3, -1, 2, 5])
            join = rng.choice([operator.and_, operator.or_, operator.xor])

            def condition(x: Any, y: Any, z: Any) -> Any:
                left = second(number, first(x, y) * 2 + 1) if seed % 2 else second(first(x, y), number)
                return join(compare(left, abs(z) - 1), -x / 4 < z ** 2 - 0.5)

            problem, items = over(3, range(-4, 5))
            problem.require((items[1] != 0) & condition(*items))
            with self.subTest(seed=seed):
                self.assertEqual(rows_of(problem), [row for row in itertools.product(range(-4, 5), repeat=3) if row[1] and condition(*row)])

    def test_each_global_constraint_means_what_it_says(self) -> None:
        cases: list[tuple[Callable[[Any], Any], Callable[[Any], Any]]] = [
            (entente.all_different, lambda v: len(set(v)) == 3),
            (lambda x: entente.all_different(iter(x), exceptions=[0]), lambda v: all(v.count(n) < 2 for n in v if n)),
            (entente.all_equal, lambda v: len(set(v)) == 1),
            (lambda x: ~entente.all_of(item > 0 for item in x), lambda v: 0 in v),
            (lambda x: entente.any_of(item == 2 for item in x), lambda v: 2 in v),
            (lambda x: entente.implies(x[0] > 0, x[1] == x[2]), lambda v: v[0] == 0 or v[1] == v[2]),
            (lambda x: entente.if_then_else(x[0] == 1, x[1], x[2]) == 2, lambda v: (v[1] if v[0] == 1 else v[2]) == 2),
            (lambda x: entente.maximum(x) - entente.minimum(x) == 1, lambda v: max(v) - min(v) == 1),
            (lambda x: entente.member(x[0], x[1:]), lambda v: v[0] in v[1:]),
            (lambda x: entente.element([x[1], 7, x[2]], x[0]) == 1, lambda v: [v[1], 7, v[2]][v[0]] == 1),
            (lambda x: entente.occurrences(x, 0, 2) == 2, lambda v: v.count(1) == 1),
            (lambda x: entente.n_values(x) == 2, lambda v: len(set(v)) == 2),
            (lambda x: entente.cardinality(x, {1: 2, 0: x[0]}), lambda v: v.count(1) == 2 and v.count(0) == v[0]),
            (entente.increasing, lambda v: list(v) == sorted(v)),
            (lambda x: entente.lex_less(x[:2], x[1:]), lambda v: v[:2] < v[1:]),
            (lambda x: entente.lex_less(x[:2], x[1:], or_equal=True), lambda v: v[:2] <= v[1:]),
            (lambda x: entente.channel(x, x), lambda v: all(v[v[i]] == i for i in range(3))),
            (entente.circuit, lambda v: len(set(v)) == 3 and v != (0, 1, 2)),
            (lambda x: entente.no_overlap(x[:2], [2, 1]), lambda v: v[0] + 2 <= v[1] or v[1] < v[0]),
            (lambda x: entente.cumulative(x, [1] * 3, [1] * 3, 2), lambda v: len(set(v)) > 1),
            (lambda x: entente.regular(x, [(0, 0, 0), (0, 2, 1), (1, 1, 1)], 0, [1]), lambda v: v in [(0, 0, 2), (0, 2, 1), (2, 1, 1)]),
            (lambda x: entente.cost_table(x[:2], {(0, 1): 5}, otherwise=1) > x[2], lambda v: v[:2] == (0, 1) or v[2] == 0)]
        for number, (build, holds) in enumerate(cases):
            problem, items = over(3, range(3))
            problem.require(build(items))
            with self.subTest(number=number):
                self.assertEqual(rows_of(problem), [row for row in itertools.product(range(3), repeat=3) if holds(row)])

    def test_symbols_decimals_text_and_functions(self) -> None:
        problem = entente.Problem()
        room = problem.add_variable("room", {"attic", "café", "hall"})
        heat = problem.add_variable("heat", [0.1, Decimal("0.25"), 2])
        far = problem.add_variable("far", range(10**15, 0, -1))
        problem.require("room != 'attic' and far < 3")
        problem.forbid([room, heat], [("hall", 2)])
        problem.allow([room], lambda name: "l" not in name)
        problem.add_cost_function([room, heat], lambda name, degrees: math.inf if degrees == 0.1 else degrees * len(name))
        problem.add_cost(0.2 * far)
        found = entente.solve(problem)
        self.assertEqual((found.status, found.objective, found.solution), ("optimal", 1.2, {"room": "café", "heat": 0.25, "far": 1}))
        assert found.solution
        self.assertEqual((found.solution[heat], found.solution.get(far), problem.check({room: "café", heat: 0.25, far: 2})), (0.25, 1, []))
        copy.copy(problem).require(far > 1)
        self.assertEqual(problem.check(found.solution), [])
        self.assertEqual(len(problem.check({**found.solution, "far": 3})), 1)
        self.assertEqual(repr(abs(far - 1) <= 2 * heat), "abs(far - 1) <= 2 * heat")

    def test_a_long_sum_is_flat(self) -> None:
        problem, items = over(20_000, range(2))
        problem.require(sum(2 * item for item in items) == 40_000)
        self.assertEqual(entente.solve(problem).status, "satisfiable")
        problem, items = over(600, range(2))
        for total in itertools.accumulate(items, lambda total, item: total + item, initial=items[0] * 0):
            problem.require(total <= 1)
        problem.require(items[7] | items[9])
        self.assertEqual(entente.count(problem), 2)
        with self.assertRaisesRegex(entente.InputError, "limit"):
            for _ in range(30):
                total += total

    def test_a_condition_is_no_bool(self) -> None:
        problem, (x, y) = over(2, range(9))
        for slip in (lambda: 1 < x < 5, lambda: x == 1 or y == 1, lambda: not x, lambda: x in [1, 2], lambda: any([x, y]),
                     lambda: x == 1 & y == 2, lambda: (x == 1) | 2, lambda: x + None, lambda: problem.add_variable("z", "1..5"),  # type: ignore
                     lambda: problem.allow([x], [1, 2]), lambda: entente.count(problem, limit=1),  # type: ignore
                     lambda: entente.solve(problem, threads=-1), lambda: x & y, lambda: ~(x + y), lambda: x != (1, 2)):
            self.assertRaises(TypeError, slip)
        self.assertEqual({x: 1, y: 2}[y], 2)

    def test_faults_are_exceptions_with_their_places(self) -> None:
        with self.assertRaises(entente.InputError) as raised:
            entente.solve(entente.read(self.write("day.yaml", "variables: {x: 1..3}\nconstraints:\n  - x < y\n")))
        self.assertEqual((raised.exception.file, raised.exception.line), (str(self.folder / "day.yaml"), 3))
        problem, (x,) = over(1, range(3))
        other = entente.Problem()
        other.add_variable("y", range(3))
        other.require(x == 1)
        for slip in (lambda: x + 10**30, lambda: x * math.nan, lambda: problem.add_variable("z", range(10**30)), other.validate,
                     lambda: problem.add_variable("x0", [1]), lambda: entente.solve(problem, algorithm="dfs"),
                     lambda: entente.solve(problem, start={}), lambda: entente.read(self.folder / "absent"),
                     lambda: problem.write(self.folder / "day.txt")):
            self.assertRaises(entente.InputError, slip)

    def test_files_are_read_and_written(self) -> None:
        week = entente.read(WEEK)
        for name in ("week.yaml", "week.xml"):
            week.write(self.folder / name)
            self.assertEqual(entente.count(entente.read(self.folder / name)), entente.count(week))
        self.assertEqual(entente.count(entente.parse("p edge 2 1\ne 1 2\n", colours=3)), 6)
        with self.assertWarnsRegex(entente.InputWarning, "'quickly' is not followed"):
            self.assertEqual(entente.parse("var 1..3: x :: quickly; solve satisfy;").variables["x"].values, [1, 2, 3])

    def test_all_is_documented(self) -> None:
        self.assertEqual(doctest.testmod(entente), (0, 7))
        for name in set(entente.__all__) - {"Operand", "Value"}:
            item = getattr(entente, name)
            parts = [part for key, part in vars(item).items() if inspect.isfunction(part) and not key.startswith("_")]
            self.assertTrue(all(each.__doc__ for each in (item, *parts)), name)


class Solving(InFolder):
    def test_a_count_of_any_size_and_one_that_is_cut_short(self) -> None:
        self.assertEqual(entente.count(over(5000, range(10))[0]), 10**5000)
        self.assertRaises(entente.Unfinished, entente.count, endless(), search="gt", time_limit=0.05)
        self.assertRaises(entente.Unfinished, list, entente.solutions(endless(), search="gt", time_limit=0.05))
        self.assertRaises(entente.Unfinished, entente.explain, endless(), search="gt", time_limit=0.05)

    def test_a_listing_is_lazy_and_keeps_its_problem(self) -> None:
        problem, items = over(30, range(9))
        listing = entente.solutions(problem)
        problem.require(items[0] < 0)
        self.assertEqual(len({tuple(found.values()) for found in itertools.islice(listing, 3000)}), 3000)
        left_open = ENDLESS.replace("problem.require", "") + "listing = entente.solutions(problem)\nnext(listing)"
        left_running = left_open + "\nimport threading\nthreading.Thread(target=lambda: all(listing), daemon=True).start()\nthreading.Event().wait(0.1)"
        for script in (left_open, left_running):
            self.assertEqual(subprocess.run([sys.executable, "-B", "-c", script], timeout=60).returncode, 0)

    def test_an_explanation_names_constraints_and_agents(self) -> None:
        problem, (x, y) = over(2, range(9))
        problem.require(x < y, "order")
        problem.require(x != 3)
        self.assertEqual(entente.explain(problem), [])
        problem.require(x > 7)
        self.assertEqual(entente.explain(problem), [("order", ["a0", "a1"]), ("x0 > 7", ["a0"])])

    def test_callbacks_run_on_the_calling_thread_and_can_end_the_solve(self) -> None:
        problem, items = over(12, range(12))
        problem.require(entente.all_different(items))
        problem.maximize(sum(place * item for place, item in enumerate(items[:4])))
        seen: list[tuple[int, int]] = []
        best = entente.solve(problem, on_solution=lambda found, objective: seen.append((objective, threading.get_ident())))
        self.assertEqual(seen, [(objective, threading.get_ident()) for objective in sorted(dict(seen))])
        self.assertEqual((seen[-1][0], best.bound, entente.solve(problem, start=best.solution, time_limit=0).objective), (62, 62, 62))
        self.assertRaises(ZeroDivisionError, entente.solve, endless(), search="gt", on_progress=lambda now: 1 / 0)

    def test_other_threads_run_meanwhile_and_ctrl_c_ends_it(self) -> None:
        for call in ("entente.solve(problem, search='gt')", "entente.Solver(problem, search='gt').solve()", "list(entente.solutions(problem, search='gt'))"):
            script = f"{ENDLESS}import threading\nthreading.Timer(0.2, print, ['ran'], {{'flush': True}}).start()\ntry: {call}\nexcept KeyboardInterrupt: print('stopped')"
            with subprocess.Popen([sys.executable, "-B", "-c", script], stdout=subprocess.PIPE, text=True,
                                  preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
                assert process.stdout
                self.assertEqual(process.stdout.readline(), "ran\n")
                process.send_signal(signal.SIGINT)
                self.assertEqual(process.communicate(timeout=60)[0], "stopped\n")

    def test_a_solver_solves_again(self) -> None:
        problem, (x, y) = over(2, range(9))
        order = problem.require(x < y)
        problem.minimize(x + 2 * y)
        solver = entente.Solver(problem)
        self.assertEqual(solver.solve().objective, 2)
        solver.set_values(x, range(3, 30))
        late = solver.require("x1 > 5")
        self.assertEqual(solver.solve().solution, {"x0": 3, "x1": 6})
        solver.retract(late)
        solver.retract(order)
        self.assertRaises(entente.InputError, solver.retract, late)
        solver.set_values(y, [1, 8])
        self.assertEqual(solver.solve().objective, 5)
        meddler: entente.Solver = entente.Solver(problem, on_solution=lambda *found: meddler.require(x > 1))
        self.assertRaises(RuntimeError, meddler.solve)

    def test_parties_with_tls_and_nodes(self) -> None:
        problem, items = over(6, range(6))
        problem.require(entente.increasing(items, strictly=True))
        parties, host = entente.split(problem), own_host()
        run("certify", self.folder, *problem.agents)
        for party in parties:
            party.addresses = {name: address.replace("127.0.0.1", host) for name, address in party.addresses.items()}
        self.assertRaises(entente.Unreachable, entente.join, parties[0], wait=0.1)
        with ThreadPoolExecutor(2) as pool:
            results = list(pool.map(lambda party: entente.join(party, reveal="least", cert=self.folder / f"{party.name}.pem", check_names=True), parties))
        self.assertEqual({name: value for found in results for name, value in (found.solution or {}).items()}, {f"x{i}": i for i in range(6)})
        self.assertEqual([list(found.disclosed) for found in results], [["a1"], ["a0"]])
        run("split", WEEK, "--out", self.folder / "parties")
        self.assertEqual(sorted(entente.read_party(file).name for file in (self.folder / "parties").iterdir()), sorted(entente.read(WEEK).agents))
        with node() as (_, address):
            self.assertEqual(entente.count(problem, nodes=[address]), 1)
