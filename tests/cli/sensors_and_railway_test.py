"""entente-sensors and entente-railway. The railway's rules have a test of their own, in C++."""
import csv
import itertools
import json
import math
import random
import unittest
from collections.abc import Iterable
from typing import Any
from xml.etree import ElementTree

from browser import browser
from programs import ROOT, SANITIZED, InFolder, lines, node, run, scaled

ODD_NAME = '=1+1,"<b>&'
VALLEY = ROOT / "examples" / "railway" / "valley.yaml"


def most_covered(choices: list[list[frozenset[str]]], used: frozenset[str] = frozenset()) -> int:
    if not choices:
        return 0
    return max([most_covered(choices[1:], used), *(1 + most_covered(choices[1:], used | trio) for trio in choices[0] if not trio & used)])


class Sensors(InFolder):
    def test_every_step_covers_as_many_as_can_be(self) -> None:
        short = 0
        for seed in range(max(scaled(40), 2)):
            chance = random.Random(seed)
            sensors = {f"s{i}": ((chance.uniform(0, 9), chance.uniform(0, 3)), chance.randint(2, 30)) for i in range(12)}
            links = [pair for pair in itertools.combinations(sensors, 2) if chance.random() < 0.6]
            paths = {f"t{i}": [(chance.uniform(0, 9), chance.uniform(0, 3)) for _ in range(4)] for i in range(4)}
            field = self.write("field.json", json.dumps({
                "range": 3, "sensors": {name: {"at": at, "fails": fails} for name, (at, fails) in sensors.items()},
                "links": links, "targets": {name: {"path": path} for name, path in paths.items()}}))
            results = lines(field, "--steps=4", "--time-limit=60", program="entente-sensors")
            for step, result in enumerate(results):
                trios = {name: [frozenset(trio) for trio in itertools.combinations(sensors, 3)
                                if all(pair in links for pair in itertools.combinations(trio, 2))
                                and all(step + 1 < sensors[one][1] and math.dist(sensors[one][0], path[step]) <= 3 for one in trio)]
                         for name, path in paths.items()}
                self.assertEqual((result["status"], result["covered"]), ("optimal", most_covered(list(trios.values()))), (seed, step))
                short += len(result["uncovered"])
            last = results[-1]
            self.assertCountEqual([*last["sensors"], *last["uncovered"]], paths)
            self.assertTrue(all(frozenset(trio) in trios[name] for name, trio in last["sensors"].items()))
            self.assertEqual(len({one for trio in last["sensors"].values() for one in trio}), 3 * last["covered"])
        self.assertGreater(short, 0)

    def test_targets_that_stay_cause_no_hand_over_and_names_stay_text(self) -> None:
        field = self.write("field.json", json.dumps({"range": 9, "radio": 9, "sensors": {f"s{i}": {"at": [i, 0]} for i in range(6)},
                                                     "targets": {ODD_NAME: {"at": [1, 1]}}}))
        results = lines(field, "--steps=3", "--svg", self.folder / "field.svg", program="entente-sensors")
        self.assertEqual([result["hand_overs"] for result in results], [0, 0, 0])
        self.assertIn(ODD_NAME, ElementTree.parse(self.folder / "field.svg").getroot().itertext())

    def test_a_step_without_time_is_still_sound_and_loses_no_target_that_stays(self) -> None:
        chance = random.Random(1)
        sensors = {f"s{x}-{y}": (x, y) for x in range(12) for y in range(12)}
        targets = {f"t{i}": (chance.uniform(0, 11), chance.uniform(0, 11)) for i in range(60)}
        field = self.write("field.json", json.dumps({"range": 1.5, "radio": 2.3, "sensors": {name: {"at": at} for name, at in sensors.items()},
                                                     "targets": {name: {"at": at} for name, at in targets.items()}}))
        results = lines(field, "--steps=40", "--time-limit=0.02", program="entente-sensors")
        covered, trios = [result["covered"] for result in results], results[-1]["sensors"]
        self.assertEqual(covered, sorted(covered))
        self.assertEqual(len({one for trio in trios.values() for one in trio}), 3 * covered[-1])
        self.assertTrue(all(math.dist(sensors[one], targets[name]) <= 1.5 for name, trio in trios.items() for one in trio))

    def test_on_nodes_it_covers_as_many(self) -> None:
        with node() as (_, one), node() as (_, other):
            runs = [lines("--grid=14", "--mobiles=16", "--steps=5", "--time-limit=60", *flags, program="entente-sensors")
                    for flags in [list[str](), ["--nodes", f"{one},{other}"]]]
        self.assertEqual(*([result["covered"] for result in results] for results in runs))
        self.assertEqual(run("--nodes", one, program="entente-sensors").returncode, 4)


class Railway(InFolder):
    def test_the_table_and_the_map_keep_names_as_text(self) -> None:
        line = self.write("line.yaml", VALLEY.read_text().replace("Fern Halt", f"'{ODD_NAME}'"))
        result = lines(line, "--csv", self.folder / "t.csv", "--svg", self.folder / "t.svg", "--time-limit=100", program="entente-railway")[-1]
        with (self.folder / "t.csv").open(newline="") as table:
            rows = list(csv.DictReader(table))
        self.assertEqual((result["status"], len(rows), rows[2]["station"]), ("optimal", 9 * 8, "'" + ODD_NAME))
        self.assertEqual(rows[0]["departure"], "{:02}:{:02}".format(*divmod(result["trains"][0]["calls"][0]["departure"], 60)))
        self.assertIn(ODD_NAME, ElementTree.parse(self.folder / "t.svg").getroot().itertext())

    def test_no_heuristic_or_partition_beats_the_optimum(self) -> None:
        size = ("--trains=2", "--stations=14", "--frequency=40")
        best = lines(*size, "--time-limit=100", program="entente-railway")[-1]
        self.assertEqual(best["status"], "optimal")
        for flag in ("--method=1", "--method=2", "--method=2-coh", "--partition=train", "--partition=station"):
            # A method ends by itself, but agents do not prove this optimum.
            limit = 100 if flag.startswith("--method") else 10 if SANITIZED else 3
            self.assertGreaterEqual(lines(*size, flag, f"--time-limit={limit}", program="entente-railway")[-1]["objective"], best["objective"], flag)

    def test_too_many_trains_have_no_timetable_and_a_misspelling_is_named(self) -> None:
        crowded = self.write("crowded.yaml", VALLEY.read_text().replace("frequency: 1h", "frequency: 8m"))
        self.assertEqual(lines(crowded, "--time-limit=100", program="entente-railway")[-1]["status"], "unsatisfiable")
        outcome = run(self.write("line.yaml", VALLEY.read_text().replace("to: Harbour", "to: Harbor")), program="entente-railway")
        self.assertEqual(outcome.returncode, 2)
        self.assertRegex(outcome.stderr, r"line.yaml:\d+:\d+: unknown station 'Harbor'; did you mean 'Harbour'")

    def short_line(self, service: str, rules: str = "", run_time: str = "10m") -> Any:
        line = self.write("line.yaml", f"{rules}\nstations: [{{name: A}}, {{name: B, run: {run_time}}}, {{name: C, run: 4m}}]\n"
                                       f"services: {{local: {{from: A, to: C, {service}}}}}")
        return lines(line, "--csv", self.folder / "t.csv", "--time-limit=100", program="entente-railway")[-1]

    def test_a_conflict_names_its_trains_and_its_place(self) -> None:
        service = 'trains: 5, frequency: 8m, departs: "06:00"'
        self.assertEqual(self.short_line(service, "headway: 8m")["status"], "optimal")
        result = self.short_line(service, "block: TRUE")
        self.assertEqual((result["conflicting_trains"], result["conflicting_places"]), (["local 1", "local 2"], ["A - B"]))
        self.assertEqual(result["conflict"][-1], "A - B: single track, one train at a time")
        self.assertEqual(self.short_line(service, "headway: 8m1s")["status"], "unsatisfiable")

    def test_a_deviation_does_not_add_up(self) -> None:
        # Each train can only follow eleven minutes after the one before.
        for leeway, status in [("tolerance: 2m", "optimal"), ("deviation: 3m", "unsatisfiable"), ("deviation: 4m", "optimal")]:
            self.assertEqual(self.short_line(f'trains: 5, frequency: 10m, {leeway}, departs: "06:00"', "block: true")["status"], status, leeway)

    def test_half_minutes_and_seconds_are_kept_and_minutes_stay_whole(self) -> None:
        for run_time, departs, arrival, shown in [("2.5m", "06:00", 362.5, "06:02:30"), ("2m", "06:00:15", 362.25, "06:02:15"),
                                                  ("1m45s", "06:00:15-06:00:15", 362, "06:02:00"), ("120s", "06:00", 362, "06:02")]:
            result = self.short_line(f'departs: "{departs}"', run_time=run_time)
            self.assertEqual(repr(result["trains"][0]["calls"][1]["arrival"]), repr(arrival))
            self.assertIn(f"local,B,{shown},{shown}\n", (self.folder / "t.csv").read_text())
        self.assertEqual(self.short_line('departs: "06:00"', run_time="90s")["objective"], 5.5)


@unittest.skipIf(SANITIZED, "the pictures are the same in every build")
class Pictures(InFolder):
    def assert_legible(self, program: str, given: object, names: Iterable[str]) -> None:
        picture = self.folder / "picture.svg"
        lines(self.write("input.json", json.dumps(given)), "--svg", picture, "--time-limit=100", program=program)
        with browser() as tab:
            tab.open(picture)
            self.assertEqual(tab.layout_faults(), [])
            self.assertLessEqual(set(names), set(tab.evaluate("[...document.querySelectorAll('text')].map(text => text.textContent)")))
            self.assertEqual(tab.evaluate("document.querySelectorAll('b').length"), 0)

    def test_a_herd_at_the_edge_of_a_field(self) -> None:
        sensors = {f"Mast {x}/{y}": {"at": [x, y]} for x in range(7) for y in range(7)}
        targets = {name: {"at": [0.08 * i, 3.4]} for i, name in enumerate([ODD_NAME, "WWW MMM WWW", "Élan 鹿", "doe 1", "doe 11"])}
        self.assert_legible("entente-sensors", {"range": 1.5, "radio": 2, "sensors": sensors, "targets": targets}, [*sensors, *targets])

    def test_close_stations_and_frequent_trains(self) -> None:
        names = ["Llanfairpwllgwyngyllgogerychwyrndrobwllllantysiliogogogoch", ODD_NAME, "Quay", "Quay West", "Summit"]
        stations = [{"name": name, "km": km, "double": True, **({"run": "9m"} if km else {})} for name, km in zip(names, (0, 20, 20.2, 20.3, 60))]
        services = {name: {"from": start, "to": end, "trains": 24, "frequency": "20m", "departs": "06:00-06:10"}
                    for name, start, end in [("Valley stopper", names[0], "Summit"), ("Return", "Summit", names[0])]}
        self.assert_legible("entente-railway", {"stations": stations, "services": services},
                            [*names, *(f"{name} {number + 1}" for name in services for number in range(24))])
