"""Meetings as parties with TLS, one process each, at several delays each way."""
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from delay import Delay
from harness import Entente, heading, row, timed

# For each number of people: the meetings, how many each attends, the hours of a day, and the side of the map.
MEETINGS = {10: (8, 2, 8, 3), 30: (20, 2, 24, 2), 100: (80, 2, 24, 1)}
DELAYS = (0, .02, .1)


def meet(entente: Entente, problem: Path, keys: Path, delay: float) -> tuple[float, int]:
    """Seconds until the last has ended, and the bytes on all links."""
    files = [Path(name) for name in timed(entente.command, "split", problem, "--out", entente.folder / "parties", "--base-port=24000").output.splitlines()]
    if not keys.exists():
        timed(entente.command, "certify", keys, *(file.stem for file in files))
    wire = Delay(delay)
    doors = {str(port): wire.before(port) for port in range(24000, 24000 + len(files))}
    for file in files:
        file.write_text(re.sub(r"(address: .*:)(\d+)", lambda found: f"{found[1]}{doors[found[2]]}", file.read_text()))
    start = time.perf_counter()
    parties = [subprocess.Popen([entente.command, "join", file, "--check-names", "--cert", keys / f"{file.stem}.pem"], stdout=subprocess.DEVNULL)
               for file in files]
    if any([party.wait() for party in parties]):
        raise SystemExit(f"a party of {problem.name} failed")
    return time.perf_counter() - start, wire.bytes_passed


def main() -> None:
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    seeds = [int(text) for text in sys.argv[2:]] or [1]
    heading("Parties; medians over the seeds", *(f"Seconds at {delay * 1000:.0f} ms" for delay in DELAYS), "Round trips", "kB")
    for people, (meetings, attended, hours, grid) in MEETINGS.items():
        family = ["meetings", f"--people={people}", f"--meetings={meetings}", f"--attended={attended}", "--days=5", f"--hours={hours}", f"--grid={grid}"]
        rows = []
        for seed in seeds:
            with tempfile.TemporaryDirectory() as folder:
                entente = Entente(Path(sys.argv[1]), Path(folder))
                seconds, sizes = zip(*(meet(entente, entente.generate(family, seed), entente.folder / "keys", delay) for delay in DELAYS))
            rows.append([*seconds, (seconds[-1] - seconds[0]) / (2 * DELAYS[-1]), sizes[0] / 1000])
        *times, size = (float(statistics.median(column)) for column in zip(*rows))
        row([people, *times, round(size)])


if __name__ == "__main__":
    main()
