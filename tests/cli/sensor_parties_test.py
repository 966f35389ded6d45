"""entente-sensors with a process for each sensor."""
import contextlib
import itertools
import json
import math
import os
import re
import subprocess
import unittest
from collections.abc import Iterator
from typing import Any

from programs import PROGRAMS, ROOT, SANITIZED, InFolder, OnLoopback, Process, own_host, run, started

RANGE, RADIO = 1.5, 2.3


class Sensors(OnLoopback):
    @contextlib.contextmanager
    def network(self, sensors: dict[str, dict[str, Any]], targets: dict[str, Any], *flags: str) -> Iterator[dict[str, Process]]:
        """Each sensor's file has no address beyond its radio range."""
        host = own_host()
        with contextlib.ExitStack() as stack:
            running = {}
            for name, own in sensors.items():
                known = {other: {**given, **({"address": f"{host}:{port}"} if math.dist(own["at"], given["at"]) <= RADIO else {})}
                         for port, (other, given) in enumerate(sensors.items(), 27000)}
                field = self.write(f"{name}.json", json.dumps({"range": RANGE, "radio": RADIO, "sensors": known, "targets": targets}))
                running[name] = stack.enter_context(started(field, "--as", name, "--json", "--time-limit=60", *flags, *self.tls,
                                                            program="entente-sensors"))
            yield running

    def trios_at(self, step: int, running: dict[str, Process], sensors: dict[str, dict[str, Any]]) -> dict[str, list[str]]:
        """Each has three sensors that name each other, and can talk."""
        self.said = {}
        trios: dict[str, list[str]] = {}
        for name, process in running.items():
            assert process.stdout and process.stderr
            line = self.said[name] = json.loads(process.stdout.readline() or self.fail(f"{name}: {process.stderr.read()}"))
            self.assertEqual(line["step"], step)
            if line["tracks"] is not None:
                trios.setdefault(line["tracks"], []).append(name)
        for trio in trios.values():
            self.assertEqual(len(trio), 3)
            for name in trio:
                self.assertCountEqual([name, *self.said[name]["with"]], trio)
            self.assertTrue(all(math.dist(sensors[one]["at"], sensors[other]["at"]) <= RADIO for one, other in itertools.combinations(trio, 2)))
        return trios

    def test_neighbours_take_over_from_one_that_is_killed(self) -> None:
        side = 4 if SANITIZED else 5
        sensors = {f"s{x}{y}": {"at": [x, y]} for x in range(side) for y in range(side)}
        starts = {"deer": (0.8, 0.9), "fox": (2.1, 1.1), "hare": (1.2, 2.1)}
        targets = {name: {"at": at, "velocity": [0.05, 0]} for name, at in starts.items()}
        with self.network(sensors, targets, "--steps=5", "--period=0.5", "--grace=1") as running:
            victim = ""
            for step in range(1, 6):
                if step == 3:
                    # It may have agreed on this step before it died.
                    for process in running.values():
                        assert process.stdout
                        process.stdout.readline()
                    continue
                trios = self.trios_at(step, running, sensors)
                self.assertCountEqual(trios, targets, step)
                for name, (x, y) in starts.items():
                    self.assertTrue(all(math.dist(sensors[one]["at"], (x + 0.05 * (step - 1), y)) <= RANGE for one in trios[name]))
                if step == 2:
                    victim = trios["fox"][0]
                    running.pop(victim).kill()
            for name, process in running.items():
                self.assertEqual(process.wait(60), 0)
                self.assertEqual(self.said[name]["lost"], [victim] * (math.dist(sensors[name]["at"], sensors[victim]["at"]) <= RADIO))

    def test_a_trio_gives_way_to_cover_one_more_and_a_failure_in_the_field_ends_a_process(self) -> None:
        sensors: dict[str, dict[str, Any]] = {f"s{x}": {"at": [x / 2, 0]} for x in range(7)}
        sensors["s3"]["fails"] = 3
        targets = {"doe": {"at": [1.5, 0]}, "stag": {"path": [[20, 0], [-0.5, 0]]}}
        with self.network(sensors, targets, "--steps=3", "--grace=1") as running:
            self.assertCountEqual(self.trios_at(1, running, sensors), ["doe"])
            self.assertEqual(self.trios_at(2, running, sensors)["stag"], ["s0", "s1", "s2"])
            self.assertEqual(running.pop("s3").wait(60), 0)
            self.assertEqual(self.trios_at(3, running, sensors), {"stag": ["s0", "s1", "s2"], "doe": ["s4", "s5", "s6"]})


class SensorsWithTls(Sensors):
    uses_tls = True


class Usage(InFolder):
    def test_what_is_missing_is_named(self) -> None:
        for field, sensor, message in [("yard", "gate", "the sensor 'shed' needs an 'address'"), ("meadow", "z9", "the field has no sensor 'z9'")]:
            outcome = run(ROOT / "examples" / "sensors" / f"{field}.yaml", "--as", sensor, program="entente-sensors")
            self.assertEqual(outcome.returncode, 2)
            self.assertIn(message, outcome.stderr)

    @unittest.skipIf(SANITIZED, "the tests above run the same code")
    def test_the_example_shows_a_take_over(self) -> None:
        shown = subprocess.run([ROOT / "examples" / "sensor-network", own_host()], env={**os.environ, "ENTENTE_PROGRAMS": str(PROGRAMS)},
                               stdout=subprocess.PIPE, text=True, timeout=120, check=True).stdout
        victim = re.findall(r"killed (\w+)", shown)[0]
        self.assertRegex(shown, rf"step 3: +deer: {victim} ")
        self.assertRegex(shown, rf"step 6:( +\w+:( (?!{victim})[a-e]\d){{3}}){{4}}\n")
