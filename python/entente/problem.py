"""Problems: building, reading and writing them."""
from __future__ import annotations

import itertools
import math
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import MappingProxyType
from typing import Any, Union

from . import _native
from .constraints import as_row, cost_table
from .errors import InputError, InputWarning
from .expressions import Expression, Operand, Value, Variable, as_ranges, by_names, native

File = Union[str, "os.PathLike[str]"]
Rows = Union[Iterable[Sequence[Value]], Callable[..., object]]

_MOST_CALLS = 1_000_000
_FORMATS = {".yaml": "native", ".yml": "native", ".xml": "xcsp3", ".mzn": "minizinc", ".wcsp": "wcsp"}


class Problem:
    """Variables, their owners, constraints and costs.

    Building one seldom raises: `validate` and solving report what is wrong. Where a formula is asked for, a `str` is
    read as one, in the syntax of problem files.
    """

    def __init__(self) -> None:
        self._model = _native.Problem()
        self._agents: dict[str, _native.Agent] = {}
        self._variables: dict[str, Variable] = {}

    @classmethod
    def _around(cls, model: _native.Problem) -> Problem:
        made = cls()
        made._model, made._agents = model, model.agents()
        made._variables = {name: Variable(made, handle, name, agent) for name, handle, agent in model.variables()}
        return made

    def __repr__(self) -> str:
        return f"<entente.Problem: {len(self._variables)} variables, {len(self._agents)} agents>"

    def __copy__(self) -> Problem:
        """The original's variables fit the copy too."""
        return Problem._around(_native.Problem(self._model))

    def __deepcopy__(self, memo: object) -> Problem:
        return self.__copy__()

    @property
    def variables(self) -> Mapping[str, Variable]:
        """By name, in the order of their declaration."""
        return MappingProxyType(self._variables)

    @property
    def agents(self) -> list[str]:
        """Their names."""
        return list(self._agents)

    def add_agent(self, name: str, *, search: str = "") -> str:
        """Needed only to give an agent a search of its own, before its first variable. Returns the name."""
        if name in self._agents:
            raise InputError(f"the agent {name!r} is declared twice")
        self._agents[name] = self._model.add_agent(name, search)
        return name

    def add_variable(self, name: str, values: Iterable[Value], agent: str | None = None) -> Variable:
        """`values` are numbers or symbols. A `range` may be of any length. One float among numbers makes it a decimal variable."""
        if name in self._variables:
            raise InputError(f"the variable {name!r} is declared twice")
        parts, listed = ranges_or_values(values)
        if agent is not None and agent not in self._agents:
            self.add_agent(agent)
        owner = None if agent is None else self._agents[agent]
        handle = self._model.add_values(name, listed, owner) if parts is None else self._model.add_ranges(name, parts, owner)
        return self._variables.setdefault(name, Variable(self, handle, name, agent))

    def _formula(self, given: Operand) -> _native.Expression:
        return self._model.parse(given) if isinstance(given, str) else native(given)

    def require(self, condition: Expression | bool | str, name: str = "") -> _native.Constraint:
        """Adds a constraint. Its name stands in explanations and errors."""
        return self._model.require(self._formula(condition), name)

    def _add_table(self, variables: Iterable[Variable], rows: Rows, allowed: bool, name: str) -> _native.Constraint:
        scope = list(variables)
        if not all(isinstance(item, Variable) for item in scope):
            raise TypeError("a table is over variables, and not over expressions or names")
        listed = [row for row in _rows_of(scope) if rows(*row)] if callable(rows) else map(as_row, rows)
        return self._model.add_table([item._handle for item in scope], listed, allowed, name)

    def allow(self, variables: Iterable[Variable], rows: Rows, name: str = "") -> _native.Constraint:
        """The variables take one of these rows. A function instead is called now for each row, with its values as arguments."""
        return self._add_table(variables, rows, True, name)

    def forbid(self, variables: Iterable[Variable], rows: Rows, name: str = "") -> _native.Constraint:
        """The variables take none of these rows, which are given as for `allow`."""
        return self._add_table(variables, rows, False, name)

    def add_cost(self, amount: Operand, name: str = "") -> None:
        """A soft constraint. Costs are added to what is minimised, and taken from what is maximised."""
        self._model.add_cost(self._formula(amount), name)

    def add_cost_function(self, variables: Iterable[Variable], function: Callable[..., Value], name: str = "") -> None:
        """The function is called now for each row of values, and returns its cost. `math.inf` forbids the row."""
        scope = list(variables)
        costs = {row: function(*row) for row in _rows_of(scope)}
        finite = cost_table(scope, {row: cost for row, cost in costs.items() if cost != math.inf})
        if forbidden := [row for row, cost in costs.items() if cost == math.inf]:
            self.forbid(scope, forbidden, name)
        self.add_cost(finite, name)

    def minimize(self, amount: Operand) -> None:
        """Replaces an earlier objective."""
        self._model.minimize(self._formula(amount))

    def maximize(self, amount: Operand) -> None:
        """Replaces an earlier objective."""
        self._model.maximize(self._formula(amount))

    def validate(self) -> None:
        """Raises `InputError` for the first reason why it cannot be solved as it stands."""
        self._model.validate()

    def check(self, solution: Mapping[Any, Value]) -> list[str]:
        """The constraints that these values break, by name or else by text."""
        return self._model.check(by_names(solution))

    def write(self, file: File, *, format: str | None = None) -> None:
        """The format is "native", "xcsp3", "minizinc" or "wcsp". By default the file's name tells."""
        ending = Path(file).suffix
        by_name = _FORMATS.get(ending, ending)
        _native.write_text(file, self._model.text(format or by_name))


def ranges_or_values(values: Iterable[Value]) -> tuple[list[tuple[int, int]] | None, Iterable[Value]]:
    if isinstance(values, str):
        raise TypeError(f"a domain is a range or a list of values, and not the text {values!r}")
    # A set of strings has another order in each run, and the order decides the search.
    return as_ranges(values), sorted(values, key=str) if isinstance(values, (set, frozenset)) else values


def _rows_of(scope: Sequence[Variable]) -> Iterator[tuple[Value, ...]]:
    domains = [item.values for item in scope]
    if math.prod(map(len, domains)) > _MOST_CALLS:
        raise InputError(f"a function over {', '.join(item.name for item in scope)} has more than the limit of {_MOST_CALLS} rows; "
                         "write it as an expression")
    return itertools.product(*domains)


def _warned(model: _native.Problem, texts: list[str]) -> Problem:
    for text in texts:
        warnings.warn(text, InputWarning, stacklevel=3)
    return Problem._around(model)


def read(file: File, *, colours: int | None = None) -> Problem:
    """Reads a file of any format. What was read leniently comes as an `InputWarning`. `colours` is for a DIMACS graph."""
    return _warned(*_native.read(file, colours))


def parse(text: str, *, colours: int | None = None) -> Problem:
    """As `read`, from a file's text."""
    return _warned(*_native.parse(text, colours))


@dataclass
class Party:
    """One participant's part of a problem that nobody has whole.

    `name` is its agent, and `addresses` has "HOST:PORT" for that and each peer. `problem` has its own variables and
    constraints, the constraints that it shares, and the peers' variables in those.
    """

    name: str
    addresses: dict[str, str]
    problem: Problem


def read_party(file: File) -> Party:
    """Reads a party file."""
    name, addresses, model = _native.read_party(file)
    return Party(name, addresses, Problem._around(model))


def split(problem: Problem, *, base_port: int = 7000) -> list[Party]:
    """A party for each agent, on loopback ports from `base_port` up."""
    return [Party(name, addresses, Problem._around(model)) for name, addresses, model in _native.split(problem._model, base_port)]
