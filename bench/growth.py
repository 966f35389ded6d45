"""How the cost of a first solution grows with the size of one constraint, as ratios to the smallest size."""
import argparse
import random
import resource
import tempfile
from collections.abc import Callable
from pathlib import Path

from harness import Entente, heading, row


def names(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{i}" for i in range(count)]


def listed(items: list[str] | list[int]) -> str:
    return "[" + ", ".join(map(str, items)) + "]"


def problem(variables: list[str], last: int, constraint: str) -> str:
    return "variables:\n" + "".join(f"  {name}: 0..{last}\n" for name in variables) + f"constraints:\n  - {constraint}\n"


def numbers(count: int, most: int) -> list[int]:
    draw = random.Random(most)
    return [draw.randint(1, most) for _ in range(count)]


def no_overlap(count: int) -> str:
    starts, lengths = names("t", count), numbers(count, 20)
    return problem(starts, sum(lengths), f"no_overlap({listed(starts)}, {listed(lengths)})")


def cumulative(count: int) -> str:
    starts, lengths = names("t", count), numbers(count, 20000)
    return problem(starts, sum(lengths), f"cumulative({listed(starts)}, {listed(lengths)}, {listed(numbers(count, 40))}, 100)")


def channel(count: int) -> str:
    forward, backward = names("x", count), names("y", count)
    return problem(forward + backward, count - 1, f"channel({listed(forward)}, {listed(backward)})")


def weighted_sum(count: int) -> str:
    terms, weights = names("x", count), numbers(count, 9)
    return problem(terms, 9, f"weighted_sum({listed(weights)}, {listed(terms)}) == {4 * sum(weights)}")


FAMILIES: list[tuple[Callable[[int], str], list[int]]] = [
    (no_overlap, [100, 300, 1000]), (cumulative, [100, 300, 1000]), (channel, [100, 1000]), (weighted_sum, [10_000, 100_000])]


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(entente: Entente, file: Path) -> tuple[str, float, float]:
    """The status, and the least processor time and memory of three runs."""
    runs = []
    for _ in range(3):
        before = children_seconds()
        run = entente.solve(file, 10, "--threads=1")
        runs.append((children_seconds() - before, run.megabytes))
        if run.result["status"] == "unknown":
            break
    return run.result["status"], *min(runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("families", nargs="*", help="default: all")
    options = parser.parse_args()
    heading("Constraint", "Size", "Status", "Processor, s", "MB", "Times the time", "Times the memory")
    with tempfile.TemporaryDirectory() as folder:
        entente = Entente(options.build, Path(folder))
        for make, sizes in FAMILIES:
            if options.families and make.__name__ not in options.families:
                continue
            first = None
            for size in sizes:
                file = entente.folder / "problem.yaml"
                file.write_text(make(size))
                status, seconds, megabytes = measure(entente, file)
                first = first or (seconds, megabytes)
                row([make.__name__, size, status, seconds, megabytes, seconds / first[0], megabytes / first[1]])


if __name__ == "__main__":
    main()
