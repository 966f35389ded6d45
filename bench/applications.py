"""The three applications at the sizes that they are meant for."""
import json
import statistics
import sys
from pathlib import Path

import meetings
from harness import heading, row, timed


def main() -> None:
    programs = Path(sys.argv[1]) / "bin"
    meetings.main()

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
