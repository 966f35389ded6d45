"""The defaults against Gecode and against one central agent, DTS between owners, and scale."""
import argparse
import statistics
import subprocess
import tempfile
from pathlib import Path

import gecode
from harness import SETS, TANGLED_CLUSTERS, Entente, heading, meetings, row, sensor_grid, timed, title

OWNERS = ("--algorithm=dts", "--partition=owner")


def against_gecode(entente: Entente, seeds: list[int], limit: float) -> None:
    heading("Problem", "Seed", "auto, s", "central, s", "dts, s", "Gecode, s")
    summary = []
    for name, families in SETS.items():
        ratios, dts_ratios, losses = [], [], []
        for family, ending in families:
            for seed in seeds:
                file = entente.generate(family, seed, ending)
                ours, central = entente.solve(file, limit), entente.solve(file, limit, "--algorithm=central")
                tree = entente.solve(file, limit, "--algorithm=dts").seconds if name == "loose" else None
                theirs, solvable = gecode.race(entente, file, limit)
                if solvable is not None and ours.result["status"] != "unknown" and solvable != ("solution" in ours.result):
                    raise SystemExit(f"Gecode disagrees on {file.name}")
                row([title(family), seed, ours.seconds, central.seconds, tree or "", theirs if solvable is not None else f"> {limit}"])
                ratios.append(theirs / ours.seconds)
                dts_ratios += [theirs / tree] if tree else []
                losses.append(ours.seconds / central.seconds)
        summary.append([name, statistics.geometric_mean(ratios), min(ratios),
                        statistics.geometric_mean(dts_ratios) if dts_ratios else "", statistics.geometric_mean(losses), max(losses)])
    heading("Set", "Times Gecode's speed", "At worst", "With dts", "Time of auto over central", "At worst")
    for cells in summary:
        row(cells)


def between_owners(entente: Entente) -> None:
    heading("dts between owners", "Seeds of 20 answered within 5 s", "Median, s")
    for family in (TANGLED_CLUSTERS, meetings(5), sensor_grid(30, 150, .4)):
        runs = [entente.solve(entente.generate(family, seed), 5, *OWNERS) for seed in range(1, 21)]
        row([title(family), sum(run.result["status"] != "unknown" for run in runs), statistics.median(run.seconds for run in runs)])


def scale(entente: Entente) -> None:
    heading("dts between owners", "File, MB", "Status", "Seconds", "Memory, MB")
    runs = []
    for family in (sensor_grid(100, 1000, .6), sensor_grid(310, 10000, .6)):
        file = entente.generate(family, 1)
        runs.append(entente.solve(file, 60, *OWNERS))
        row([title(family), file.stat().st_size / 1e6, runs[-1].result["status"], runs[-1].seconds, runs[-1].megabytes])
    row(["ratio", "", "", runs[1].seconds / runs[0].seconds, runs[1].megabytes / runs[0].megabytes])


def small(entente: Entente) -> None:
    heading("Whole process, median of 31", "Milliseconds")
    week = Path(__file__).resolve().parents[1] / "examples" / "week.yaml"
    commands: dict[str, list[str | Path]] = {"true": ["true"], "entente --version": [entente.command, "--version"],
                                             "entente solve week.yaml": [entente.command, "solve", week]}
    for name, command in commands.items():
        row([name, 1000 * statistics.median(timed(*command).seconds for _ in range(31))])
    # Measured from a small parent, since a child's peak starts at its parent's.
    peak = subprocess.run(["time", "-f%M", entente.command, "solve", entente.generate(["meetings"], 1), *OWNERS, "--threads=1", "--memory=1"],
                          capture_output=True, text=True, check=True).stderr
    print(f"\nTwenty agents on the papers' meeting problem, with one thread: {int(peak) / 1024:.1f} MB resident", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--time-limit", type=float, default=8)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        entente = Entente(given.build, Path(folder))
        against_gecode(entente, given.seeds, given.time_limit)
        between_owners(entente)
        scale(entente)
        small(entente)
        subprocess.run([given.build / "bench" / "bench_library"], check=True)
        files = [entente.generate(family, seed, ending) for family, ending in SETS["applied"] + SETS["tangled"] for seed in given.seeds]
        subprocess.run([given.build / "bench" / "bench_clause_learning", *files], check=True)


if __name__ == "__main__":
    main()
