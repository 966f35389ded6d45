"""The three applications at the sizes that they are meant for."""
import json
import random
import statistics
import sys
import tempfile
from pathlib import Path

from harness import heading, row, timed


def write_company(folder: Path, seed: int, engagements: int, with_extras: bool, size: tuple[int, int] = (100, 200)) -> Path:
    """People in three zones, each with weekly engagements, and meetings of two to six. The size counts both."""
    rng = random.Random(seed)
    people: dict[str, dict[str, str]] = {}
    for number in range(size[0]):
        zone = rng.choice(["Europe/London", "Europe/Paris", "Europe/Helsinki"])
        events = [f"BEGIN:VEVENT\nUID:{event}\nDTSTART;TZID={zone}:202501{rng.randint(6, 10):02}T{rng.randint(9, 16):02}0000\n"
                  "DURATION:PT1H\nRRULE:FREQ=WEEKLY\nEND:VEVENT\n" for event in range(engagements)]
        (folder / f"p{number}.ics").write_text(f"BEGIN:VCALENDAR\nVERSION:2.0\n{''.join(events)}END:VCALENDAR\n")
        people[f"p{number}"] = {"calendar": f"p{number}.ics", "zone": zone, "hours": "09:00-17:00",
                                **({"prefers": "10:00-16:00"} if with_extras and number % 4 == 0 else {})}
    meetings = {f"m{number}": {"length": rng.choice(["30m", "1h", "90m"]), "with": rng.sample(sorted(people), rng.randint(2, 6)),
                               **({"room": "any"} if with_extras else {})} for number in range(size[1])}
    plan = folder / "plan.json"
    plan.write_text(json.dumps({"window": {"from": "2027-03-22", "to": "2027-04-02"}, "slot": "30m", "people": people,
                                "rooms": {f"room{number}": {} for number in range(8)}, "meetings": meetings}))
    return plan


def main() -> None:
    programs = Path(sys.argv[1]) / "bin"
    heading("100 people and 200 meetings, over three seeds", "Status", "Seconds at most")
    with tempfile.TemporaryDirectory() as folder:
        for engagements, with_extras in ((4, False), (4, True), (8, True)):
            runs = [timed(programs / "entente-meetings", write_company(Path(folder), seed, engagements, with_extras), "--json",
                          "--out", Path(folder) / "out") for seed in (1, 2, 3)]
            row([f"{engagements} weekly engagements each" + (", 8 rooms, preferences" if with_extras else ""),
                 ", ".join(sorted({run.result["status"] for run in runs})), max(run.seconds for run in runs)])

    heading("1,000 targets, 30 steps", "First step, ms", "Later steps: median, ms", "Slowest, ms", "Hand-overs a step")
    for side in (100, 150):
        output = timed(programs / "entente-sensors", f"--grid={side}", "--mobiles=1000", "--steps=30", "--json").output
        first, *later = (json.loads(line) for line in output.splitlines())
        times = [step["milliseconds"] for step in later]
        row([f"{side} x {side} sensors", first["milliseconds"], statistics.median(times), max(times),
             statistics.median(step["hand_overs"] for step in later)])

    heading("Railway, over three seeds", "Method", "Status", "First timetable, s at most", "Seconds at most", "Above the optimum, % at most")
    for trains, stations, frequency in ((10, 40, 90), (20, 40, 60), (75, 40, 90)):
        best = []
        for method in ("exact", "2", "2-coh"):
            runs = [timed(programs / "entente-railway", f"--trains={trains}", f"--stations={stations}", f"--frequency={frequency}",
                          f"--method={method}", f"--seed={seed}", "--json") for seed in (1, 2, 3)]
            best += [run.result["objective"] for run in runs if method == "exact"]
            row([f"<{trains}, {stations}, {frequency}>", method, ", ".join(sorted({run.result["status"] for run in runs})),
                 max(run.result["first_timetable_seconds"] for run in runs), max(run.seconds for run in runs),
                 max(100 * (run.result["objective"] / least - 1) for run, least in zip(runs, best))])


if __name__ == "__main__":
    main()
