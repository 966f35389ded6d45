"""entente-meetings on full and overfull fortnights: in one process, and with a process and a certificate for each person."""
import json
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import heading, row, timed

Plan = dict[str, Any]
PROGRAMS = Path(sys.argv[1]) / "bin"


def company(folder: Path, seed: int, people: int = 30, meetings: int = 40, engagements: int = 4) -> Plan:
    """People in three zones, each with weekly engagements, and meetings of two to six."""
    rng = random.Random(seed)
    staff = {f"p{number}": {"calendar": f"p{number}.ics", "zone": rng.choice(["Europe/London", "Europe/Paris", "Europe/Helsinki"]),
                            "address": f"127.0.2.1:{24000 + number}"} for number in range(people)}
    for own in staff.values():
        events = [f"BEGIN:VEVENT\nUID:{event}\nDTSTART;TZID={own['zone']}:202501{rng.randint(6, 10):02}T{rng.randint(9, 16):02}0000\n"
                  "DURATION:PT1H\nRRULE:FREQ=WEEKLY\nEND:VEVENT\n" for event in range(engagements)]
        (folder / own["calendar"]).write_text(f"BEGIN:VCALENDAR\nVERSION:2.0\n{''.join(events)}END:VCALENDAR\n")
    return {"window": {"from": "2027-03-22", "to": "2027-04-02"}, "people": staff,
            "meetings": {f"m{number}": {"length": rng.choice(["30m", "1h", "90m"]), "with": rng.sample(sorted(staff), rng.randint(2, 6))}
                         for number in range(meetings)}}


def with_rooms(plan: Plan, rooms: int = 3) -> Plan:
    for meeting in plan["meetings"].values():
        meeting["room"] = "any"
    return {**plan, "rooms": {f"room{number}": {} for number in range(rooms)}}


def with_preferences(plan: Plan) -> Plan:
    for person in list(plan["people"].values())[::4]:
        person["prefers"] = "10:00-16:00"
    return plan


def with_everything(plan: Plan) -> Plan:
    """Every fourth meeting has an optional person, and every tenth repeats."""
    for number, meeting in enumerate(plan["meetings"].values()):
        if number % 4 == 1 and len(meeting["with"]) > 2:
            meeting["optional"] = [meeting["with"].pop()]
        if number % 10 == 0:
            meeting["repeat"] = "weekly"
    return with_preferences(with_rooms(plan))


def overfull(plan: Plan, is_room: bool) -> Plan:
    """One week with three priorities, in which every meeting needs the only room, or else the first person."""
    for number, meeting in enumerate(plan["meetings"].values()):
        meeting["priority"] = 1 + number % 3
        meeting["length"] = {"30m": "2h"}.get(meeting["length"], meeting["length"])
        if not is_room and "p0" not in meeting["with"]:
            meeting["with"][-1] = "p0"
    plan["window"]["to"] = "2027-03-26"
    return with_rooms(plan, 1) if is_room else plan


@dataclass
class Outcome:
    seconds: float
    processor_seconds: float
    results: list[Any]

    def count(self, key: str) -> int:
        return len({name for result in self.results for name in result.get(key, [])})


def schedule(folder: Path, plan: Plan, is_private: bool, *flags: str) -> Outcome:
    file = folder / "plan.json"
    file.write_text(json.dumps(plan))
    if is_private and not (folder / "keys").exists():
        timed(PROGRAMS / "entente", "certify", folder / "keys", *plan["people"])
    roles = [["--as", name, "--check-names", "--cert", f"{folder}/keys/{name}.pem"] for name in plan["people"]] if is_private else [[]]
    before, start = os.times(), time.perf_counter()
    processes = [subprocess.Popen([PROGRAMS / "entente-meetings", file, "--json", "--out", folder / "out", *role, *flags], stdout=subprocess.PIPE)
                 for role in roles]
    results = [json.loads(process.communicate()[0]) for process in processes]
    return Outcome(time.perf_counter() - start, sum(os.times()[2:4]) - sum(before[2:4]), results)


def after_clashes(folder: Path, plan: Plan, is_private: bool) -> Outcome:
    """All have imported a first run, and three meetings' organisers have since become busy."""
    first = schedule(folder, plan, False).results[0]["meetings"]
    for name, own in plan["people"].items():
        times = [[re.sub("[-:]", "", first[meeting][end]) for end in ("start", "end")] for meeting in ("m1", "m2", "m3")
                 if plan["meetings"][meeting]["with"][0] == name]
        with (folder / own["calendar"]).open("a") as calendar:
            calendar.writelines(f"BEGIN:VCALENDAR\nBEGIN:VEVENT\nDTSTART:{start}\nDTEND:{end}\nEND:VEVENT\nEND:VCALENDAR\n" for start, end in times)
            calendar.writelines(file.read_text() for file in (folder / "out").glob(f"{name}.ics"))
    return schedule(folder, plan, is_private)


Case = Callable[[Path, int, bool], Outcome]
FORTNIGHTS: dict[str, Case] = {
    "A fortnight": lambda folder, seed, mode: schedule(folder, company(folder, seed), mode),
    "With 3 rooms": lambda folder, seed, mode: schedule(folder, with_rooms(company(folder, seed)), mode),
    "Also preferences, optional people and repeats": lambda folder, seed, mode: schedule(folder, with_everything(company(folder, seed)), mode),
    "With 3 rooms, again after three clashes": lambda folder, seed, mode: after_clashes(folder, with_rooms(company(folder, seed)), mode),
    "A week too full for a person": lambda folder, seed, mode: schedule(folder, overfull(company(folder, seed), False), mode),
    "The same with `--partial`": lambda folder, seed, mode: schedule(folder, overfull(company(folder, seed), False), mode, "--partial"),
    "A week too full for a room": lambda folder, seed, mode: schedule(folder, overfull(company(folder, seed), True), mode),
    "That with `--partial`": lambda folder, seed, mode: schedule(folder, overfull(company(folder, seed), True), mode, "--partial")}
COMPANIES: dict[str, Case] = {
    "A fortnight": lambda folder, seed, mode: schedule(folder, company(folder, seed, 100, 200), mode),
    "With 8 rooms and preferences": lambda folder, seed, mode: schedule(folder, with_preferences(with_rooms(company(folder, seed, 100, 200), 8)), mode),
    "With twice the engagements": lambda folder, seed, mode: schedule(folder, with_preferences(with_rooms(company(folder, seed, 100, 200, 8), 8)), mode)}


def measure(title: str, cases: dict[str, Case], is_private: bool, seeds: list[int]) -> None:
    heading(f"{title}; the worst of the seeds", "Status", "Moved", "Unscheduled", "Seconds", "Processor seconds", "Messages")
    for name, case in cases.items():
        runs = []
        for seed in seeds:
            with tempfile.TemporaryDirectory() as folder:
                runs.append(case(Path(folder), seed, is_private))
        row([name, ", ".join(sorted({run.results[0]["status"] for run in runs})), *(max(run.count(key) for run in runs) for key in ("moved", "unscheduled")),
             max(run.seconds for run in runs), max(run.processor_seconds for run in runs),
             max(sum(result.get("messages", 0) for result in run.results) for run in runs)])


def main() -> None:
    seeds = [int(text) for text in sys.argv[2:]] or [1, 2, 3]
    measure("30 people and 40 meetings", FORTNIGHTS, False, seeds)
    measure("The same as 30 parties with TLS", FORTNIGHTS, True, seeds)
    measure("100 people and 200 meetings", COMPANIES, False, seeds)


if __name__ == "__main__":
    main()
