"""entente-sensors on a field with too many targets, and with a process for each sensor."""
import itertools
import json
import math
import random
import re
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import heading, row, timed

RANGE, RADIO, SPACING = 45, 70, 30
MEADOW = Path(__file__).resolve().parents[1] / "examples" / "sensors" / "meadow.yaml"
Point = tuple[float, float]


def covered_by_swaps(sensors: list[Point], targets: list[Point], rng: random.Random) -> int:
    """A plain search to compare with. An uncovered target takes a trio for which at most one other must move, until none can."""
    seers = [[one for one, at in enumerate(sensors) if math.dist(at, target) <= RANGE] for target in targets]
    trios = [[trio for trio in itertools.combinations(near, 3)
              if all(math.dist(sensors[one], sensors[other]) <= RADIO for one, other in itertools.combinations(trio, 2))] for near in seers]
    duty: dict[int, int] = {}

    def cover(target: int) -> bool:
        for trio in rng.sample(trios[target], len(trios[target])):
            others = {duty[one] for one in trio if one in duty}
            moves = [{one: other for one in new} for other in others for new in trios[other]
                     if all(one not in trio and duty.get(one, other) == other for one in new)] if len(others) == 1 else []
            if moves or not others:
                for one in [one for other in others for one in seers[other] if duty.get(one) == other]:
                    del duty[one]
                duty.update({one: target for one in trio} | (moves[0] if moves else {}))
                return True
        return False

    while any([cover(target) for target in set(range(len(targets))) - set(duty.values())]):
        pass
    return len(duty) // 3


def overloaded(programs: Path, folder: Path, side: int, count: int) -> list[int | float]:
    rng = random.Random(1)
    sensors = [(SPACING * x + rng.uniform(-8, 8), SPACING * y + rng.uniform(-8, 8)) for x in range(side) for y in range(side)]
    targets = [(rng.uniform(0, SPACING * (side - 1)), rng.uniform(0, SPACING * (side - 1))) for _ in range(count)]
    field = folder / "field.json"
    field.write_text(json.dumps({"range": RANGE, "radio": RADIO, "sensors": {f"s{i}": {"at": at} for i, at in enumerate(sensors)},
                                 "targets": {f"t{i}": {"at": at} for i, at in enumerate(targets)}}))
    output = timed(programs / "entente-sensors", field, "--steps=10", "--time-limit=1", "--json").output
    covered = [json.loads(line)["covered"] for line in output.splitlines()]
    swaps = covered_by_swaps(sensors, targets, rng)
    return [covered[0], covered[-1], swaps, covered[0] / swaps]


def meadow(programs: Path, folder: Path, uses_tls: bool) -> list[float]:
    names = re.findall(r"(\w+): .*address", MEADOW.read_text())
    if uses_tls:
        timed(programs / "entente", "certify", folder, *names)
    running = [subprocess.Popen([programs / "entente-sensors", MEADOW, "--as", name, "--steps=1000", "--json",
                                 *(["--cert", f"{folder / name}.pem"] if uses_tls else [])], stdout=subprocess.PIPE) for name in names]
    try:
        assert running[0].stdout
        times = [json.loads(line)["milliseconds"] for line in itertools.islice(running[0].stdout, 30)]
        states = [Path(f"/proc/{process.pid}/status").read_text() for process in running]
    finally:
        for process in running:
            process.kill()
            process.wait()
    sizes = [max(int(re.findall(rf"{key}:\s*(\d+)", state)[0]) for state in states) / 1024 for key in ("RssAnon", "VmRSS", "VmHWM")]
    return [float(statistics.median(times)), *sizes, sizes[-1] / 12]


def main() -> None:
    programs = Path(sys.argv[1]) / "bin"
    with tempfile.TemporaryDirectory() as folder:
        heading("Sensors, targets; 1 s a step", "Covered at step 1", "At step 10", "By swaps", "Step 1 over swaps")
        for side, count in ((20, 160), (50, 900)):
            row([f"{side * side}, {count}", *overloaded(programs, Path(folder), side, count)])
        heading("The largest of 25 processes after 30 steps", "Median step, ms", "Private, MB", "Resident, MB", "Peak, MB", "Peak over the target of 12 MB")
        for uses_tls in (False, True):
            row(["With TLS" if uses_tls else "Without TLS", *meadow(programs, Path(folder), uses_tls)])


if __name__ == "__main__":
    main()
