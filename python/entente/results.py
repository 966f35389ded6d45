"""What a solve gives."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Dict, Literal, NamedTuple

from .expressions import Variable


class Solution(Dict[str, Any]):
    """Each variable's value by its name: an int, a float or a str. The variable itself is a key too."""

    def __getitem__(self, key: str | Variable) -> Any:
        return super().__getitem__(key.name if isinstance(key, Variable) else key)

    def __contains__(self, key: object) -> bool:
        return super().__contains__(key.name if isinstance(key, Variable) else key)

    def get(self, key: str | Variable, default: Any = None) -> Any:
        """As a dict's."""
        return self[key] if key in self else default


@dataclass(frozen=True)
class Statistics:
    """`algorithm` is what gave the answer. `nccc` is the longest chain of checks that had to follow each other."""

    algorithm: str
    agents: int
    messages: int
    checks: int
    nccc: int
    seconds: float


@dataclass(frozen=True)
class Progress:
    """The best objective so far. No solution is better than `bound`, and `gap` is their distance in percent."""

    objective: int | float | None
    bound: int | float | None
    gap: float | None
    stats: Statistics


class Conflict(NamedTuple):
    """One of the constraints that cannot all hold: its name or else its text, and the owners of its variables."""

    name: str
    agents: list[str]


@dataclass(frozen=True)
class Disclosure:
    """What a party told one peer. For a variable it has how many values, and those values unless they are over 10,000."""

    ruled_out: dict[str, tuple[int, list[Any]]]
    passed_over: dict[str, tuple[int, list[Any]]]
    nogoods: int
    costs: int


@dataclass(frozen=True)
class Result(Progress):
    """An optimisation that is cut short is "satisfiable" with its best solution. Without any, the status is "unknown"."""

    status: Literal["satisfiable", "optimal", "unsatisfiable", "unknown"]
    solution: Solution | None
    conflict: list[Conflict]
    conflict_is_minimal: bool
    warnings: list[str]
    lost_nodes: list[str]
    disclosed: dict[str, Disclosure]


def progress_of(fields: dict[str, Any]) -> Progress:
    return Progress(fields["objective"], fields["bound"], fields["gap"], Statistics(**fields["stats"]))


def result_of(fields: dict[str, Any]) -> Result:
    return Result(**vars(progress_of(fields)), status=fields["status"],
                  solution=None if fields["solution"] is None else Solution(fields["solution"]),
                  conflict=[Conflict(*each) for each in fields["conflict"]], conflict_is_minimal=fields["conflict_is_minimal"],
                  warnings=fields["warnings"], lost_nodes=fields["lost_nodes"],
                  disclosed={peer: Disclosure(**told) for peer, told in fields["disclosed"].items()})
