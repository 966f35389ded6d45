"""Nodes as real processes: TLS, strangers, and deaths at any moment."""
import contextlib
import json
import random
import signal
import socket
import time
from pathlib import Path

from programs import WEEK, InFolder, lines, node, queens, run, scaled, started


def running_threads(process: int) -> int:
    return sum(stat.read_text().rsplit(")", 1)[1].split()[0] == "R" for stat in Path(f"/proc/{process}/task").glob("*/stat"))


class Nodes(InFolder):
    def test_solves_run_side_by_side_and_a_dead_callers_agents_are_dropped(self) -> None:
        with node() as (worker, address):
            with started("solve", self.write("long.yaml", queens(30, 1)), "--count", "--nodes", address):
                self.wait_until(lambda: all(running_threads(worker.pid) for _ in range(200)))
                self.assertEqual(lines("solve", WEEK, "--nodes", address)[-1]["status"], "satisfiable")
            self.wait_until(lambda: not any(running_threads(worker.pid) for _ in range(200)))
            worker.terminate()
            self.assertEqual(worker.wait(30), 0)

    def test_a_node_that_is_killed_at_any_moment_changes_no_answer(self) -> None:
        board = self.write("board.yaml", queens(7, 7))
        best = self.write("best.yaml", queens(7, 7)[:-1] + ', "maximize": "q0 + 2 * q3 - q6"}')
        goals: list[tuple[Path, list[str]]] = [(board, ["--count"]), (board, ["--all"]), (best, []), (best, ["--algorithm=afc-ng"])]
        noticed = 0
        with node() as (_, survivor):
            for seed in range(scaled(60)):
                file, flags = goals[seed % len(goals)]
                *wanted, verdict = lines("solve", file, *flags)
                with self.subTest(seed=seed), node() as (victim, address):
                    with started("solve", file, *flags, "--partition=owner", "--json", "--nodes", f"{address},{survivor}") as solve:
                        time.sleep(random.Random(seed).uniform(0, 0.15))
                        victim.kill()
                        output, complaints = solve.communicate(timeout=60)
                    *listed, result = (json.loads(line) for line in output.splitlines())
                    for key in ("status", "solutions", "objective"):
                        self.assertEqual(result.get(key), verdict.get(key))
                    self.assertCountEqual(listed, wanted)
                    self.assertEqual("lost_nodes" in result, address in complaints)
                    noticed += "lost_nodes" in result
        self.assertGreater(noticed, 0)

    def test_a_frozen_node_is_left_behind(self) -> None:
        with node() as (_, survivor), node() as (victim, address):
            with started("solve", self.write("board.yaml", queens(9, 9)), "--all", "--json", "--partition=owner",
                         "--nodes", f"{address},{survivor}") as solve:
                assert solve.stdout
                solve.stdout.readline()
                victim.send_signal(signal.SIGSTOP)
                rest = solve.stdout.readlines()
        self.assertEqual((len(rest), json.loads(rest[-1])["solutions"]), (352, 352))

    def test_without_any_node_the_exit_code_is_4(self) -> None:
        with node() as (_, address):
            pass
        outcome = run("solve", WEEK, "--nodes", address)
        self.assertEqual((outcome.returncode, outcome.stdout), (4, ""))
        self.assertIn(address, outcome.stderr)

    def test_tls_admits_only_the_authoritys_certificates(self) -> None:
        ours, theirs = self.folder / "ours", self.folder / "theirs"
        self.assertEqual(run("certify", ours, "worker", "caller").returncode, 0)
        run("certify", theirs, "caller")
        self.assertEqual((ours / "caller.key").stat().st_mode & 0o077, 0)
        self.assertIn("exists already", run("certify", ours, "caller").stderr)
        both = self.write("both.pem", (ours / "ca.pem").read_text() + (theirs / "ca.pem").read_text())
        with node("--cert", ours / "worker.pem") as (_, address), node() as (_, plain):
            strangers: list[list[str | Path]] = [[], ["--cert", theirs / "caller.pem"], ["--cert", theirs / "caller.pem", "--ca", both]]
            for flags in strangers:
                self.assertEqual(run("solve", WEEK, "--nodes", address, *flags).returncode, 4, flags)
            self.assertEqual(run("solve", WEEK, "--nodes", plain, "--cert", ours / "caller.pem").returncode, 4)
            self.assertEqual(run("solve", WEEK, "--nodes", address, "--cert", ours / "caller.pem").returncode, 0)
        for flag, file, cause in (("--key", theirs / "caller.key", "not the certificate's key"), ("--ca", theirs / "ca.pem", "does not vouch"),
                                  ("--ca", self.folder / "none.pem", "cannot read")):
            outcome = run("node", "--listen", "127.0.0.1:0", "--cert", ours / "worker.pem", flag, file)
            self.assertEqual(outcome.returncode, 2)
            self.assertIn(cause, outcome.stderr)

    def test_only_loopback_goes_without_tls(self) -> None:
        outcome = run("node", "--listen", "0.0.0.0:0")
        self.assertEqual(outcome.returncode, 2)
        self.assertIn("--insecure", outcome.stderr)

    def test_a_port_scan_or_a_browser_does_not_disturb_a_node(self) -> None:
        run("certify", self.folder, "all")
        noise = [b"", b"GET / HTTP/1.1\r\nHost: localhost\r\nAccept: */*\r\n\r\n", b"\x16\x03\x01\x02\x00", bytes(100), random.Random(1).randbytes(3000)]
        for flags in [list[str](), ["--cert", str(self.folder / "all.pem")]]:
            with node(*flags) as (_, address), contextlib.ExitStack() as left_open:
                for stays, sent in ((stays, sent) for stays in (False, True) for sent in noise):
                    stranger = left_open.enter_context(socket.create_connection(("127.0.0.1", int(address.split(":")[1]))))
                    stranger.sendall(sent)
                    if not stays:
                        stranger.close()
                self.assertEqual(lines("solve", WEEK, "--nodes", address, *flags)[-1]["status"], "satisfiable")
