"""Private parties as real processes: what they send, and deaths at any moment."""
import collections
import contextlib
import itertools
import json
import os
import random
import signal
import socket
import subprocess
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from programs import ENTENTE, ROOT, WEEK, InFolder, OnLoopback, hard_to_optimise, join_all, own_host, queens, run, scaled, split, started
from relay import Relay

# The private values are odd enough to be found in any encoding.
SECRETS = """
agents:
  ann: {variables: {hour_a: 1..6, salary: 987654321..987654329, illness: [measles, whooping]}}
  bob: {variables: {hour_b: 1..6, debt: 123456781..123456789}}
  eve: {variables: {hour_e: 1..6}}
constraints:
  - hour_a < hour_b and salary - 987654320 == hour_a + 2
  - {name: confidential, rule: illness == "measles" or hour_a > 4}
  - debt - 123456780 == 2 * hour_b
  - {name: hidden label, rule: hour_b < hour_e}
maximize: hour_a + hour_b - hour_e
"""


def price_of(columns: Sequence[int]) -> int:
    return sum((5 - row) ** 3 * (7 - column) for row, column in enumerate(columns))


BOARDS = [columns for columns in itertools.permutations(range(1, 7))
          if all(abs(columns[i] - columns[j]) != j - i for i, j in itertools.combinations(range(6), 2))]
PRICED_QUEENS = queens(6, 3)[:-1] + ', "minimize": "' + " + ".join(f"{(5 - row) ** 3} * (7 - q{row})" for row in range(6)) + '"}'


def encodings(number: int) -> list[bytes]:
    def varint(rest: int) -> bytes:
        return bytes([rest]) if rest < 128 else bytes([rest % 128 + 128]) + varint(rest // 128)

    return [str(number).encode(), number.to_bytes(4, "little"), number.to_bytes(4, "big"), varint(number), varint(2 * number)]


class Privacy(InFolder):
    def test_nothing_private_is_in_any_byte_that_is_sent(self) -> None:
        for algorithm in ("dts", "afc-tree", "afc-ng"):
            files = split(SECRETS, self.folder)
            with self.subTest(algorithm), Relay() as tap:
                tap.between(files)
                ann, bob, eve = (json.loads(outcome.stdout) for outcome in join_all(files, "--algorithm", algorithm))
                self.assertEqual({result["objective"] for result in (ann, bob, eve)}, {2})
                self.assertEqual(ann["solution"], {"hour_a": 3, "salary": 987654325, "illness": "measles"})
                self.assertEqual(eve["solution"], {"hour_e": 5})
                sent = b"".join(tap.streams)
                self.assertIn(b"hour_a < hour_b", sent)
                numbers = [*range(987654320, 987654330), *range(123456780, 123456790)]
                for secret in (b"salary", b"illness", b"measles", b"whooping", b"debt", b"confidential", b"hidden", b"hour_a > 4",
                               *(form for number in numbers for form in encodings(number))):
                    self.assertNotIn(secret, sent)
            self.assertNotIn("salary", files[1].read_text())

    def test_the_least_is_only_a_no_to_each_hour_that_was_proposed(self) -> None:
        text = ("agents: {ann: {variables: {a: 1..40}}, bob: {variables: {b: 1..40}}, eve: {variables: {e: 1..40}}}\n"
                "constraints: [a == b, a == e, b > 2, b != 17, b != 30]\n")
        ann, bob, eve = (json.loads(outcome.stdout) for outcome in join_all(split(text, self.folder), "--reveal=least"))
        self.assertEqual(ann["solution"], {"a": 3})
        self.assertEqual(bob["disclosed"], {"ann": {"ruled_out": {"a": [1, 2]}, "nogoods": 2, "costs": 0}})
        self.assertEqual(eve["disclosed"]["ann"]["ruled_out"], {})

    def test_a_stranger_learns_no_name_and_no_address(self) -> None:
        ann, bob, _ = split(SECRETS, self.folder)
        stranger = self.write("stranger.yaml", ann.read_text().replace("ann", "abe").replace("bob", "zoe").replace(":7000", ":7009"))
        with started("join", bob, "--wait=20") as waiting:
            outcome = run("join", stranger)
            self.assertIsNone(waiting.poll())
        self.assertEqual(outcome.returncode, 2)
        self.assertNotRegex(outcome.stderr, "ann|bob|eve|:7002")

    def test_the_example_runs(self) -> None:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = 10000 + probe.getsockname()[1] % 20000
        outcome = subprocess.run([ROOT / "examples" / "three-parties", str(port)], env={**os.environ, "ENTENTE": ENTENTE},
                                 capture_output=True, text=True, timeout=120)
        self.assertEqual(outcome.stdout.count(": satisfiable"), 3, outcome.stderr)


class Parties(OnLoopback):
    def test_hand_written_files_in_any_order_of_starting(self) -> None:
        host = own_host()
        ann = self.write("ann.yaml", f"party: ann\nlisten: {host}:7000\nvariables: {{room: [attic, cellar]}}\n"
                         f"peers:\n  bob: {{address: '{host}:7001', variables: {{floor: 0..3}}}}\n"
                         "constraints:\n  - room == attic or floor < 1\n  - room != attic\n")
        bob = self.write("bob.yaml", f"party: bob\nlisten: {host}:7001\nvariables: {{hat: [none, cellar], floor: 0..3}}\n"
                         f"peers:\n  ann: {{address: '{host}:7000', variables: {{room: [cellar, attic]}}}}\n"
                         "constraints:\n  - 1 > floor or attic == room\n")
        for first, second in ((ann, bob), (bob, ann)):
            with started("join", first, "--json", *self.tls) as early:
                time.sleep(0.3)
                results = [run("join", second, "--json", *self.tls).stdout, early.communicate(timeout=30)[0]]
            self.assertEqual({key: value for text in results for key, value in json.loads(text)["solution"].items() if key != "hat"},
                             {"room": "cellar", "floor": 0})

    def test_a_difference_ends_all_and_only_those_two_learn_what_it_is(self) -> None:
        files = split(Path(WEEK).read_text(), self.folder)
        files[0].write_text(files[0].read_text().replace("ann_review == bob_review", "ann_review <= bob_review"))
        ann, bob, eve = join_all(files, *self.tls)
        self.assertEqual([outcome.returncode for outcome in (ann, bob, eve)], [2, 2, 2])
        self.assertTrue(all("ann_review <= bob_review" in outcome.stderr for outcome in (ann, bob)))
        self.assertTrue("disagree" in eve.stderr and "review" not in eve.stderr, eve.stderr)

    def test_different_algorithms_are_named(self) -> None:
        first, second = split(queens(4, 2), self.folder)
        with started("join", first, "--algorithm=afc-ng", *self.tls):
            self.assertRegex(run("join", second, *self.tls).stderr, "'dts'.*'afc-ng'")

    def test_one_time_limit_ends_all_with_the_same_result(self) -> None:
        files = split(hard_to_optimise(3), self.folder)
        with started("join", files[1], "--json", "--time-limit=2", *self.tls) as hurried:
            results = [json.loads(text) for text in (*(outcome.stdout for outcome in join_all(files[::2], *self.tls)), hurried.communicate()[0])]
        self.assertEqual(len({(result["status"], result.get("objective")) for result in results}), 1)

    def test_an_interrupt_or_a_death_leaves_all_with_the_best_solution_so_far(self) -> None:
        names = ("ann", "bob", "eve")
        text = json.dumps({"agents": {name: {"variables": {f"{name}_x": "0..999"}} for name in names},
                           "constraints": ["ann_x == bob_x", "bob_x == eve_x"], "maximize": "eve_x"})
        for blow in (signal.SIGINT, signal.SIGKILL):
            files = split(text, self.folder)
            with self.subTest(blow), Relay(delay=0.005) as wire, contextlib.ExitStack() as stack:
                wire.between(files)
                # Each proposal is then a better solution, and there are too many to try.
                ann, bob, eve = (stack.enter_context(started("join", file, "--json", "--reveal=least", "--grace=1", *self.tls)) for file in files)
                self.wait_until(lambda: wire.passed() > 30_000)
                eve.send_signal(blow)
                results = [json.loads(process.communicate(timeout=30)[0]) for process in (ann, bob)]
                self.assertEqual((ann.returncode, bob.returncode), (0, 0))
                best = results[0]["objective"]
                self.assertGreater(best, 0)
                self.assertEqual([(result["status"], result["objective"], result["solution"]) for result in results],
                                 [("satisfiable", best, {"ann_x": best}), ("satisfiable", best, {"bob_x": best})])
                if blow == signal.SIGKILL:
                    self.assertRegex(results[1]["warnings"][0], "^the party 'eve' .* was lost")
                else:
                    self.assertEqual(json.loads(eve.communicate(timeout=30)[0])["solution"], {"eve_x": best})

    def test_parties_rebuild_a_tree_that_stalls_and_advise_each_other(self) -> None:
        stalls = advice = 0
        for seed in "1234":
            text = run("generate", "clustered", "--clusters=5", "--variables=8", "--values=6", "--connectivity=1", "--link-density=0.1",
                       "--link-tightness=0.45", "--tightness=0.25", "--seed", seed).stdout
            results = [json.loads(outcome.stdout) for outcome in join_all(split(text, self.folder), *self.tls)]
            self.assertEqual({result["status"] for result in results}, {run("solve", "-", text=text).stdout.split()[0]})
            stalls += sum(result["stats"]["messages_by_type"].get("stalled", 0) for result in results)
            advice += sum(result["stats"]["messages_by_type"].get("advice", 0) for result in results)
        self.assertGreater(stalls, 0)
        self.assertGreater(advice, 0)

    def suffer(self, seed: int) -> str:
        """Three parties count or optimise, and one mishap strikes. Returns how they ended."""
        chance = random.Random(seed)
        mishap, counts, victim = ("kill", "restart", "kill", "cut")[seed % 4], seed % 3 == 0, chance.randrange(3)
        files = split(PRICED_QUEENS, self.folder / str(seed))
        flags = ["--json", "--wait=4", "--grace=0.5" if mishap == "kill" else "--grace=3", *self.tls,
                 *(["--count"] if counts else chance.choice([[], ["--search=mac"], ["--algorithm=afc-tree"], ["--reveal=least"]]))]
        with Relay(delay=0.002) as wire, contextlib.ExitStack() as stack:
            wire.between(files)
            processes = [stack.enter_context(started("join", file, *flags)) for file in files]
            moment = chance.uniform(0, 12_000) + (10_000 if self.tls else 5_000)
            while wire.passed() < moment and processes[victim].poll() is None:
                time.sleep(0.002)
            if mishap == "cut":
                wire.cut()
            else:
                processes.pop(victim).kill()
            if mishap == "restart":
                processes.append(stack.enter_context(started("join", files[victim], *flags)))
            outputs = [process.communicate(timeout=60) for process in processes]
        for process, (output, complaint) in zip(processes, outputs):
            if process.returncode != 0:
                self.assertEqual((process.returncode, output), (4, ""), (seed, complaint))
                self.assertNotEqual(mishap, "cut", (seed, complaint))
            if mishap == "kill" and complaint and "could not be reached" not in complaint:
                self.assertRegex(complaint, f"'a{victim}'|does not bear", seed)
        results = [json.loads(output) for output, _ in outputs if output]
        self.assertLessEqual(len({(result["status"], result.get("objective"), result.get("solutions")) for result in results}), 1, seed)
        if results and counts:
            self.assertEqual(results[0]["solutions"], len(BOARDS), seed)
        elif results:
            known = {int(name[1:]): column for result in results for name, column in result["solution"].items()}
            self.assertIn(results[0]["objective"], [price_of(board) for board in BOARDS if known.items() <= dict(enumerate(board)).items()], seed)
            if results[0]["status"] == "optimal":
                self.assertEqual(results[0]["objective"], min(map(price_of, BOARDS)), seed)
        ending = "error" if not results else "count" if counts else results[0]["status"]
        return f"{mishap}: {ending}"

    def test_a_kill_or_a_cut_at_any_moment_causes_no_wrong_answer_no_two_results_and_no_hang(self) -> None:
        with ThreadPoolExecutor(8) as pool:
            endings = collections.Counter(pool.map(self.suffer, range(max(scaled(32), 4))))
        print(dict(endings))
        if endings.total() >= 32:
            self.assertIn("kill: error", endings)

    def test_thirty_parties(self) -> None:
        text = run("generate", "meetings", "--people=30", "--meetings=20", "--attended=3", "--days=5", "--hours=10", "--grid=4").stdout
        outcomes = join_all(split(text, self.folder), *self.tls)
        self.assertEqual([outcome.returncode for outcome in outcomes], [0] * 30, [outcome.stderr for outcome in outcomes])
        self.assertEqual({json.loads(outcome.stdout)["status"] for outcome in outcomes}, {run("solve", "-", text=text).stdout.split()[0]})

    def test_a_quarter_of_a_second_each_way(self) -> None:
        files = split(Path(WEEK).read_text(), self.folder)
        with Relay(delay=0.25) as far:
            far.between(files)
            self.assertEqual([json.loads(outcome.stdout)["status"] for outcome in join_all(files, *self.tls)], ["satisfiable"] * 3)

    def test_cuts_and_changed_bits_lose_nothing_and_repeat_nothing(self) -> None:
        files = split(queens(7, 3), self.folder)
        with Relay() as wire, ThreadPoolExecutor(1) as pool:
            wire.between(files)
            outcomes, mishaps = pool.submit(join_all, files, "--count", *self.tls), 0
            while not outcomes.done():
                if wire.passed() > 10_000 * (mishaps + 1) and mishaps < 20:
                    mishaps += 1
                    wire.damage = mishaps % 2
                    if mishaps % 2 == 0:
                        wire.cut()
                time.sleep(0.002)
        self.assertEqual([json.loads(outcome.stdout or "{}").get("solutions", outcome.stderr) for outcome in outcomes.result()], [40] * 3)
        self.assertGreater(mishaps, 1)

    def test_a_party_is_restarted_while_the_others_wait(self) -> None:
        ann, bob, eve = split(Path(WEEK).read_text(), self.folder)
        for stays, restarted in ((ann, bob), (bob, ann)):
            with started("join", stays, *self.tls) as waiting:
                with started("join", restarted, *self.tls):
                    time.sleep(0.5)
                self.assertEqual([outcome.returncode for outcome in join_all([restarted, eve], *self.tls)], [0, 0])
                self.assertEqual(waiting.wait(30), 0)


class PartiesOverTls(Parties):
    uses_tls = True
