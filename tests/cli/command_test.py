"""The command as scripts use it."""
import json
import re
import resource
import signal
import subprocess
import tempfile
import unittest
from pathlib import Path

from programs import ENTENTE, ROOT, SANITIZED, WEEK, lines, run

PAIR = "variables: {x: 1..3, y: 1..3}\nconstraints:\n  - {name: order, rule: x < y}\n"
# Multiples of ten and two flags cannot end in 5, which bounds alone never show.
ENDLESS = json.dumps({"variables": {**{f"x{i}": "0..9" for i in range(60)}, "a": "0..1", "b": "0..1"},
                      "constraints": [" + ".join(f"{10 * (1000 + 37 * i)} * x{i}" for i in range(60)) + " + a + b == 5000005"]})


class Solve(unittest.TestCase):
    def test_result_has_the_solution_and_statistics(self) -> None:
        result = lines("solve", WEEK, "--algorithm", "dts")[-1]
        self.assertEqual(result["solution"], {"ann_review": 10, "room": "cellar", "bob_review": 10,
                                              "bob_planning": 13, "eve_planning": 13})
        stats = result["stats"]
        self.assertEqual((result["status"], stats["algorithm"], stats["agents"]), ("satisfiable", "dts", 3))
        self.assertEqual(stats["messages"], sum(stats["messages_by_type"].values()))
        self.assertTrue(0 < stats["nccc"] <= stats["checks"])

    def test_goals(self) -> None:
        self.assertEqual(lines("solve", "-", "--count", text=PAIR)[-1]["solutions"], 3)
        listed = lines("solve", "-", "--all", text=PAIR)[:-1]
        self.assertEqual(sorted((s["solution"]["x"], s["solution"]["y"]) for s in listed), [(1, 2), (1, 3), (2, 3)])
        best = lines("solve", "-", text=PAIR + "maximize: 0.1 * x + y\n")[-1]
        self.assertEqual((best["status"], best["objective"]), ("optimal", 3.2))

    def test_unused_variables_count_as_their_format_says(self) -> None:
        native = PAIR.replace("y: 1..3", "y: 1..3, idle: 1..5")
        xcsp3 = ('<instance format="XCSP3" type="CSP"><variables><array id="x" size="[3]"> 1..3 </array></variables>'
                 "<constraints><intension> lt(x[0],x[1]) </intension></constraints></instance>")
        for text, other, solutions in ((native, "xcsp3", 15), (xcsp3, "native", 3)):
            for form in (text, run("convert", "-", "-", "--to", other, text=text).stdout):
                self.assertEqual(lines("solve", "-", "--count", text=form)[-1]["solutions"], solutions)
                self.assertEqual(len(lines("solve", "-", "--all", text=form)), solutions + 1)

    def test_competition_lines(self) -> None:
        output = run("solve", "-", "--competition", text=PAIR + "maximize: x + y\n").stdout.splitlines()
        self.assertEqual(output[-4:-1], [
            "o 5", "s OPTIMUM FOUND", "v <instantiation> <list> x y </list> <values> 2 3 </values> </instantiation>"])

    def test_no_solution_is_an_answer(self) -> None:
        outcome = run("solve", "-", "--colours", "2", text="p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n")
        self.assertEqual((outcome.returncode, outcome.stdout.splitlines()[0]), (0, "unsatisfiable"))

    def test_time_limit_gives_unknown(self) -> None:
        outcome = run("solve", "-", "--json", "--time-limit", "0.2", text=ENDLESS)
        self.assertEqual((outcome.returncode, json.loads(outcome.stdout)["status"]), (3, "unknown"))

    def test_ctrl_c_ends_a_listing_with_a_result(self) -> None:
        with subprocess.Popen([ENTENTE, "solve", "-", "--all", "--json"], stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE, text=True) as process:
            assert process.stdin and process.stdout
            process.stdin.write("variables: {x: 1..1000000000}\n")
            process.stdin.close()
            process.stdout.readline()
            process.send_signal(signal.SIGINT)
            self.assertEqual(json.loads(process.stdout.readlines()[-1])["status"], "unknown")
        self.assertEqual(process.returncode, 3)

    def test_bad_input_names_file_line_and_cause(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "week.yaml"
            file.write_text("variables:\n  review: 1..3\nconstraints:\n  - reveiw > 1\n")
            outcome = run("solve", str(file))
        self.assertEqual((outcome.returncode, outcome.stdout), (2, ""))
        self.assertEqual(outcome.stderr, f"{file}:4:5: unknown variable 'reveiw'; did you mean 'review'?\n")

    def test_bad_usage(self) -> None:
        misuses: list[list[str]] = [[], ["solve"], ["solve", "missing.yaml"], ["solve", WEEK, "--threads", "-1"],
                                    ["solve", WEEK, "--search", "magic"], ["solve", WEEK, "--all", "--count"]]
        for arguments in misuses:
            outcome = run(*arguments)
            self.assertEqual((outcome.returncode, bool(outcome.stderr)), (2, True), arguments)

    def test_lost_output_is_an_error(self) -> None:
        with open("/dev/full", "w") as full:
            self.assertEqual(subprocess.run([ENTENTE, "solve", WEEK], stdout=full, stderr=subprocess.PIPE).returncode, 2)

    def test_explain_names_a_minimal_conflict_with_its_agents(self) -> None:
        text = Path(WEEK).read_text() + "  - {name: late, rule: ann_review >= 15}\n"
        result = lines("solve", "-", "--explain", text=text)[-1]
        self.assertEqual(result["conflict"], ["ann_review == bob_review", "review first", "late"])
        self.assertEqual(result["conflict_agents"], [["ann", "bob"], ["bob"], ["ann"]])
        self.assertNotIn("conflict", lines("solve", WEEK, "--explain")[-1])

    @unittest.skipIf(SANITIZED, "the sanitizer reserves far more address space")
    def test_running_out_of_memory_is_an_error(self) -> None:
        text = "variables: {" + ", ".join(f"x{i}: 0..20000000 step 4" for i in range(40)) + "}"
        outcome = subprocess.run([ENTENTE, "solve", "-", "--json"], input=text, capture_output=True, text=True,
                                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20)))
        self.assertEqual((outcome.returncode, json.loads(outcome.stdout)["status"]), (3, "unknown"))
        self.assertIn("out of memory", outcome.stderr)

    def test_a_full_disk_leaves_the_old_file(self) -> None:
        def small_disk() -> None:
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

        with tempfile.TemporaryDirectory() as folder:
            target = Path(folder) / "week.xml"
            target.write_text("old")
            outcome = subprocess.run([ENTENTE, "convert", WEEK, target], capture_output=True, text=True, preexec_fn=small_disk)
            self.assertEqual((outcome.returncode, target.read_text(), list(Path(folder).iterdir())), (2, "old", [target]))


class OtherCommands(unittest.TestCase):
    def test_the_readers_warnings_are_shown(self) -> None:
        looped = "p edge 2 2\ne 1 2\ne 2 2\n"
        warning = "<stdin>:3: the edge from vertex 2 to itself is passed over"
        for command in "solve", "check", "plan":
            outcome = run(command, "-", "--json", text=looped)
            self.assertEqual((outcome.stderr.count(warning), json.loads(outcome.stdout)["warnings"]), (1, [warning]))
        with tempfile.TemporaryDirectory() as folder:
            self.assertIn(warning, run("convert", "-", f"{folder}/graph.yaml", text=looped).stderr)
            self.assertIn(warning, run("split", "-", "--out", folder, text=looped).stderr)

    def test_a_log_behind_standard_output_keeps_its_lines(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            log = Path(folder) / "log"
            log.write_text("earlier\n")
            with log.open("a") as out:
                subprocess.run([ENTENTE, "solve", WEEK, "--report", "/dev/stdout"], stdout=out, check=True)
            self.assertRegex(log.read_text(), r"(?s)^earlier\nsatisfiable\n.*</html>")

    def test_check_accepts_a_result_and_names_what_a_wrong_one_breaks(self) -> None:
        result = lines("solve", WEEK)[-1]
        self.assertEqual(run("check", WEEK, "-", text=json.dumps(result)).returncode, 0)
        result["solution"].update(ann_review=11, bob_review=11)
        outcome = run("check", WEEK, "-", text=json.dumps(result, indent=1))
        self.assertEqual((outcome.returncode, outcome.stdout), (1, "broken: lunch\n"))

    def test_plan_shows_the_tree_and_its_separators(self) -> None:
        blocks = lines("plan", WEEK, "--algorithm", "dts")[-1]["blocks"]
        self.assertEqual([(b["name"], b.get("parent"), b["separator"]) for b in blocks],
                         [("bob", None, []), ("ann", 0, ["bob_review"]), ("eve", 0, ["bob_planning"])])

    def test_convert_keeps_the_solutions(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            target = Path(folder) / "pair.xml"
            self.assertEqual(run("convert", "-", str(target), text=PAIR).returncode, 0)
            self.assertEqual(run("convert", "-", str(target), text="variables: {x: []}").returncode, 2)
            self.assertIn("XCSP3", target.read_text())
            native = run("convert", str(target), "-").stdout
            self.assertEqual(lines("solve", "-", "--count", text=native)[-1]["solutions"], 3)
            self.assertIn("cannot write the file", run("convert", WEEK, folder, "--to", "native").stderr)
            self.assertIn("'.pdf'", run("convert", WEEK, f"{folder}/week.pdf").stderr)
        self.assertIn("solve satisfy;", run("convert", WEEK, "-", "--to", "minizinc").stdout)

    def test_generate_writes_problems_that_follow_the_seed(self) -> None:
        for family in ("uniform", "clustered", "sensor-mobile", "sensor-grid", "inequalities", "meetings", "railway",
                       "random-costs", "scale-free", "colouring", "ising", "preferences", "coverage"):
            first, again, other = (run("generate", family, "--seed", seed).stdout for seed in "112")
            self.assertTrue(first == again != other, family)
            self.assertEqual(run("check", "-", text=first).returncode, 0, family)
        self.assertEqual(run("generate", "uniform", "--density", "2").returncode, 2)

    def test_help_and_version(self) -> None:
        self.assertIn("dts: ", run("solve", "--help").stdout)
        self.assertRegex(run("--version").stdout, r"^entente \d+\.\d+\.\d+\n$")

    def test_the_manuals_have_every_flag(self) -> None:
        man_page, reference = (ROOT / "cli" / "entente.1").read_text().replace("\\-", "-"), (ROOT / "docs" / "commands.md").read_text()
        for command in ("solve", "check", "plan", "convert", "node", "split", "join", "certify"):
            for word in (command, *re.findall(r"--[a-z-]+", run(command, "--help").stdout)):
                self.assertTrue(word in man_page and word in reference, f"{command} {word}")

    def test_completion(self) -> None:
        def completed(*words: str) -> list[str]:
            script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _entente; echo "${COMPREPLY[@]}"'
            return subprocess.run(["bash", "-c", script, ROOT / "cli" / "completion.bash", ENTENTE, *words],
                                  capture_output=True, text=True).stdout.split()

        self.assertEqual(completed("s"), ["solve", "split"])
        self.assertEqual(completed("solve", "--ex"), ["--explain"])
        self.assertEqual(completed("solve", "--algorithm", "afc-"), ["afc-tree", "afc-ng", "afc-plain"])
        self.assertEqual(completed("generate", "sens"), ["sensor-mobile", "sensor-grid"])
