"""Debian's Gecode at its best: FlatZinc ready-made, its own table propagator, dom/wdeg with restarts and nogoods."""
import itertools
import re
import subprocess
import time
from pathlib import Path

from harness import Entente, timed


def values_of(spelling: str) -> list[int]:
    bounds = [[int(number) for number in part.split("..")] for part in re.findall(r"-?\d+(?:\.\.-?\d+)?", spelling)]
    return [value for part in bounds for value in range(part[0], part[-1] + 1)]


def flatten(entente: Entente, file: Path) -> Path:
    model = timed(entente.command, "convert", file, "-", "--to=minizinc").output
    domains = {name: values_of(spelling) for spelling, name in re.findall(r"^var (.*): (\w+);$", model, re.M)}

    def as_table(match: re.Match[str]) -> str:
        rows = re.findall(r"(\w+) = (\d+) /\\ (\w+) = (\d+)", match[1])
        x, y = rows[0][0], rows[0][2]
        forbidden = {(int(cells[1]), int(cells[3])) for cells in rows}
        allowed = [value for pair in itertools.product(domains[x], domains[y]) if pair not in forbidden for value in pair]
        return f"constraint gecode_table_int([{x}, {y}], {allowed});"

    model = re.sub(r"constraint not exists\(\[([^\]]+)\]\);", as_table, model[:model.index("\noutput")])
    model = model.replace("\nsolve ", f"\nsolve :: int_search([{', '.join(domains)}], dom_w_deg, indomain_min) ")
    source, flat = entente.folder / "peer.mzn", entente.folder / "peer.fzn"
    source.write_text("predicate gecode_table_int(array[int] of var int: x, array[int] of int: t);\n" + model)
    subprocess.run(["minizinc", "-c", "--solver", "gecode", source, "-o", flat, "--no-output-ozn"], check=True, capture_output=True)
    return flat


def race(entente: Entente, file: Path, limit: float) -> tuple[float, bool | None]:
    """The better time of one and two threads, and whether there is a solution. Without an answer, the limit."""
    flat, solvable = flatten(entente, file), None
    for threads in ("1", "2"):
        start = time.perf_counter()
        try:
            output = subprocess.run(["fzn-gecode", "-p", threads, "-restart", "geometric", "-restart-scale", "100", "-restart-base", "2",
                                     "-nogoods", flat], capture_output=True, text=True, timeout=limit, check=True).stdout
        except subprocess.TimeoutExpired:
            continue
        limit, solvable = time.perf_counter() - start, "UNSATISFIABLE" not in output
    return limit, solvable
