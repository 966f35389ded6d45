"""What the benchmarks share: the problem sets, timed runs and Markdown tables."""
import json
import os
import subprocess
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any


def clustered(*numbers: float) -> list[str]:
    names = ("clusters", "variables", "values", "connectivity", "link-density", "density", "link-tightness", "tightness")
    return ["clustered", *(f"--{name}={number}" for name, number in zip(names, numbers, strict=True))]


def meetings(grid: int) -> list[str]:
    return ["meetings", "--people=100", "--meetings=60", "--attended=4", "--days=5", "--hours=10", f"--grid={grid}"]


def sensor_grid(side: int, mobiles: int, compatibility: float) -> list[str]:
    return ["sensor-grid", f"--side={side}", f"--mobiles={mobiles}", f"--compatibility={compatibility}"]


TANGLED_CLUSTERS = clustered(16, 20, 10, .3, .01, .3, .55, .42)
# XCSP3 files have no owners, so the partitioner must find the structure.
SETS = {
    "loose": [(clustered(16, 35, 10, .15, .002, .3, .3, .32), ".xml"), (clustered(64, 35, 10, .04, .002, .3, .3, .31), ".xml"),
              (clustered(64, 35, 10, .04, .002, .3, .3, .34), ".xml"), (clustered(8, 45, 12, .3, .001, .3, .3, .285), ".xml")],
    "tangled": [(TANGLED_CLUSTERS, ".xml"),
                (["uniform", "--variables=35", "--values=17", "--density=.44", "--tightness=.3"], ".xml")],
    "applied": [(meetings(8), ".yaml"), (sensor_grid(30, 150, .4), ".yaml"),
                (["railway", "--trains=10", "--stations=40", "--frequency=90"], ".yaml")],
}


def title(family: Sequence[str]) -> str:
    return f"{family[0]}({', '.join(flag.split('=')[1] for flag in family[1:])})"


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str

    @property
    def result(self) -> Any:
        return json.loads(self.output.splitlines()[-1])


def timed(*command: str | Path) -> Run:
    """Of the whole process."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 3):
        raise SystemExit(f"{command} ended with {process.returncode}")
    return Run(time.perf_counter() - start, usage.ru_maxrss / 1024, output)


@dataclass
class Entente:
    build: Path
    folder: Path

    @property
    def command(self) -> Path:
        return self.build / "bin" / "entente"

    def generate(self, family: Sequence[str], seed: int, ending: str = ".yaml") -> Path:
        file = self.folder / f"{title(family)}-{seed}{ending}"
        if not file.exists():
            timed(self.command, "generate", *family, f"--seed={seed}", file)
            if family[0] == "railway":
                last = family[2].split("=")[1]
                with file.open("a") as text:
                    text.write(f"minimize: down1_reaches{last} - down1_leaves1 + up1_reaches1 - up1_leaves{last}\n")
        return file

    def solve(self, file: Path, limit: float, *flags: str) -> Run:
        return timed(self.command, "solve", file, "--json", f"--time-limit={limit}", *flags)


def heading(*names: str) -> None:
    print()
    row(names)
    print("|" + "---|" * len(names))


def row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells) + " |", flush=True)
