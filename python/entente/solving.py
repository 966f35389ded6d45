"""Solving, counting, listing and explaining. Other threads run meanwhile, and Ctrl-C ends the search."""
from __future__ import annotations

import contextlib
import os
import threading
import weakref
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, Literal

from . import _native
from .errors import InputError, Unfinished
from .expressions import Expression, Value, Variable, by_names
from .problem import File, Party, Problem, ranges_or_values
from .results import Conflict, Progress, Result, Solution, progress_of, result_of


def solve(problem: Problem, *, algorithm: str = "auto", search: str = "auto", partition: str = "auto", agents: int | None = None,
          threads: int | None = None, seed: int = 0, time_limit: float | None = None, memory: int | None = None,
          gap: float | None = None, rounds: int | None = None, start: Mapping[Any, Value] | None = None, explain: bool = False,
          on_solution: Callable[[Solution, Any], object] | None = None, on_progress: Callable[[Progress], object] | None = None,
          nodes: Sequence[str] = (), cert: File | None = None, key: File | None = None, ca: File | None = None,
          insecure: bool = False, check_names: bool = False, grace: float | None = None) -> Result:
    """Finds one solution, or the best.

    The options are the flags of `entente solve`: `time_limit` and `grace` are in seconds, `memory` in MB and `gap` in percent.
    `start` is a solution to begin from. `on_solution` gets each better solution and its objective, and ends the solve by
    returning False. `on_progress` is called about ten times a second. Both run on the calling thread.
    """
    settings = _settings({name: value for name, value in locals().items() if name != "problem"})
    return result_of(_follow(_native.Run.of_problem(problem._model, settings), settings))


def _settings(options: Mapping[str, Any], **own: str) -> dict[str, Any]:
    if unknown := options.keys() - solve.__kwdefaults__.keys():
        raise TypeError(f"unknown option {min(unknown)!r}; the options are those of entente.solve")
    start = options.get("start")
    return {**solve.__kwdefaults__, **options, **own, "start": None if start is None else by_names(start)}


def _news_of(run: _native.Run, settings: Mapping[str, Any]) -> Generator[tuple[str, Any], None, None]:
    """Solutions, and at last the result. However it is left, the run ends."""
    with contextlib.closing(run):
        kind, goes_on = "", True
        while kind != "result":
            kind, content = run.next()
            if kind == "progress":
                settings["on_progress"](progress_of(content))
            elif kind == "result":
                yield kind, content
            elif goes_on:
                found = Solution(content[0])
                goes_on = settings["on_solution"] is None or settings["on_solution"](found, content[1]) is not False
                if not goes_on:
                    run.stop()
                yield kind, found


def _follow(run: _native.Run, settings: Mapping[str, Any]) -> Any:
    with contextlib.closing(_news_of(run, settings)) as news:
        return next(content for kind, content in news if kind == "result")


def count(problem: Problem, **options: Any) -> int:
    """The number of solutions, whatever their objective. It takes the options of `solve`, and raises `Unfinished` if cut short."""
    settings = _settings(options, goal="count")
    digits = _follow(_native.Run.of_problem(problem._model, settings), settings)["solutions"]
    if digits is None:
        raise Unfinished("the count was not completed")
    # `int` refuses a text of over 4,300 digits.
    return int(Decimal(digits))


def solutions(problem: Problem, **options: Any) -> Generator[Solution, None, None]:
    """Each solution once, whatever its objective. It takes the options of `solve`, and raises `Unfinished` if cut short.

    The search keeps a little ahead of the loop, and ends when the iterator is dropped. The time limit includes the loop's own time.
    """
    settings = _settings(options, goal="all")
    if settings["on_solution"] is not None:
        raise TypeError("solutions takes no on_solution; loop over it instead")
    return _listing(_native.Run.of_problem(problem._model, settings), settings)


def _listing(run: _native.Run, settings: Mapping[str, Any]) -> Generator[Solution, None, None]:
    with contextlib.closing(_news_of(run, settings)) as news:
        for kind, content in news:
            if kind == "solution":
                yield content
            elif content["solutions"] is None:
                raise Unfinished("the listing was not completed")


def explain(problem: Problem, **options: Any) -> list[Conflict]:
    """Constraints that cannot all hold, or an empty list if there is a solution. It takes the options of `solve`.

    Any fewer could hold, unless the time ran out meanwhile. It raises `Unfinished` if that happened before the answer.
    """
    options.update(explain=True, on_solution=lambda solution, objective: False)
    found = solve(problem, **options)
    if found.status == "unknown":
        raise Unfinished("neither a solution nor a conflict was found")
    return found.conflict


def join(party: Party, *, wait: float = 60, reveal: Literal["reasons", "least"] = "reasons", **options: Any) -> Result:
    """Takes part in a solve with the party's peers, and waits so many seconds for them to start. It takes the options of `solve`."""
    if reveal not in ("reasons", "least"):
        raise InputError(f"reveal is 'reasons' or 'least', not {reveal!r}")
    settings = _settings(options, reveal=reveal)
    return result_of(_follow(_native.Run.of_party(party.name, party.addresses, party.problem._model, settings, wait), settings))


class Solver:
    """Solves again after small changes, and moves only what it must.

    It keeps a copy of the problem, and takes the options of `solve`. The time limit is for each solve. A change that cannot be made
    raises in the next `solve`.
    """

    def __init__(self, problem: Problem, **options: Any) -> None:
        self._problem, self._settings = problem, _settings(options)
        self._engine = _native.Solver(problem._model, self._settings)
        self._in_use, self._process = threading.Lock(), os.getpid()
        self._retracted: weakref.WeakSet[_native.Constraint] = weakref.WeakSet()

    @contextlib.contextmanager
    def _alone(self) -> Iterator[_native.Solver]:
        if os.getpid() != self._process:
            raise RuntimeError("a Solver's threads do not survive a fork; make another in this process")
        if not self._in_use.acquire(blocking=False):
            raise RuntimeError("a Solver cannot be used while it solves, from a callback or from another thread")
        try:
            yield self._engine
        finally:
            self._in_use.release()

    def set_values(self, variable: Variable, values: Iterable[Value]) -> None:
        """Gives a variable another domain, of the same kind. Symbols must be in some domain of the problem."""
        parts, listed = ranges_or_values(values)
        with self._alone() as engine:
            if parts is None:
                engine.set_values(variable._handle, listed)
            else:
                engine.set_ranges(variable._handle, parts)

    def require(self, condition: Expression | bool | str, name: str = "") -> _native.Constraint:
        """As `Problem.require`."""
        with self._alone() as engine:
            return engine.require(self._problem._formula(condition), name)

    def retract(self, constraint: _native.Constraint) -> None:
        """Takes back one that this solver, or its problem, was given."""
        with self._alone() as engine:
            # The library gives its place to the next constraint.
            if constraint in self._retracted:
                raise InputError("that constraint has been retracted already")
            self._retracted.add(constraint)
            engine.retract(constraint)

    def solve(self) -> Result:
        """Starts from the last solution."""
        with self._alone() as engine:
            return result_of(_follow(_native.Run.of_solver(engine), self._settings))
