"""Formulas over variables, written with Python's operators."""
from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NoReturn, Union

from . import _native
from .errors import InputError

if TYPE_CHECKING:
    from .problem import Problem

Value = Union[int, float, Decimal, str]
Operand = Union["Expression", Value]

_MOST_TERMS = 10_000_000


def native(item: Operand) -> _native.Expression:
    return item._built() if isinstance(item, Expression) else _native.constant(item)


def apply(name: str, *lists: Iterable[Operand]) -> Expression:
    operands = [list(items) for items in lists]
    return Expression(_native.apply(name, [[native(item) for item in items] for items in operands]),
                      problem_of(item for items in operands for item in items))


def problem_of(items: Iterable[Operand]) -> Problem | None:
    return next((item._problem for item in items if isinstance(item, Expression) and item._problem is not None), None)


class Expression:
    """A number or a condition. A condition counts as 1 or 0.

    Arithmetic means what it does in Python: `//` and `%` round down, and `/` is exact, but needs a constant divisor.
    A negative power has no value, and makes the nearest condition false, as a division by zero does.
    Conditions are joined with `&`, `|`, `^` and `~`, each comparison in brackets. A `str` is a symbol.
    """

    # NumPy then leaves `number * variable` to us.
    __array_ufunc__ = None

    def __init__(self, formula: _native.Expression | None, problem: Problem | None, addends: tuple[Expression, ...] = ()) -> None:
        """Not for users: expressions come from variables."""
        self._formula, self._problem, self._addends = formula, problem, addends
        self._terms: int = sum(item._terms for item in addends) or 1

    def _built(self) -> _native.Expression:
        """A sum is put together only here. Otherwise the built-in `sum` would take quadratic time."""
        if self._formula is None:
            terms, waiting = [], list(self._addends)
            while waiting:
                item = waiting.pop()
                if item._addends:
                    waiting += item._addends
                else:
                    terms.append(item._built())
            self._formula = _native.apply("sum", [terms[::-1]])
        return self._formula

    def _is_condition(self) -> bool:
        return not self._addends and self._built().is_condition()

    def __repr__(self) -> str:
        return (self._problem._model if self._problem is not None else _native.Problem()).spell(self._built())

    def __bool__(self) -> NoReturn:
        raise TypeError("an expression has no truth until it is solved: write & | ~ for and, or, not; (a < x) & (x < b) for a < x < b; "
                        "and entente.member, minimum, maximum, all_of and any_of for in, min, max, all and any")

    def __hash__(self) -> int:
        return id(self)

    def __add__(self, other: Operand) -> Expression:
        return _sum_of(self, other)

    def __radd__(self, other: Operand) -> Expression:
        # The built-in `sum` begins with this.
        return self if type(other) is int and other == 0 else _sum_of(other, self)

    def __sub__(self, other: Operand) -> Expression:
        return _sum_of(self, apply("-", [other]))

    def __rsub__(self, other: Operand) -> Expression:
        return _sum_of(other, -self)

    def __neg__(self) -> Expression:
        return apply("-", [self])

    def __pos__(self) -> Expression:
        return self

    def __abs__(self) -> Expression:
        return apply("abs", [self])

    def __mul__(self, other: Operand) -> Expression:
        return apply("*", [self], [other])

    def __rmul__(self, other: Operand) -> Expression:
        return apply("*", [other], [self])

    def __truediv__(self, other: Operand) -> Expression:
        return apply("/", [self * 1.0], [other])

    def __floordiv__(self, other: Operand) -> Expression:
        return _quotient_of(self, other)

    def __rfloordiv__(self, other: Operand) -> Expression:
        return _quotient_of(other, self)

    def __mod__(self, other: Operand) -> Expression:
        return _modulo_of(self, other)

    def __rmod__(self, other: int | float | Decimal) -> Expression:
        return _modulo_of(other, self)

    def __pow__(self, other: Operand) -> Expression:
        return apply("**", [self], [other])

    def __rpow__(self, other: Operand) -> Expression:
        return apply("**", [other], [self])

    def __eq__(self, other: Operand | None) -> Expression:  # type: ignore[override]
        if other is None:
            return NotImplemented
        return apply("==", [self], [other])

    def __ne__(self, other: Operand | None) -> Expression:  # type: ignore[override]
        if other is None:
            return NotImplemented
        return apply("!=", [self], [other])

    def __lt__(self, other: Operand) -> Expression:
        return apply("<", [self], [other])

    def __le__(self, other: Operand) -> Expression:
        return apply("<=", [self], [other])

    def __gt__(self, other: Operand) -> Expression:
        return apply(">", [self], [other])

    def __ge__(self, other: Operand) -> Expression:
        return apply(">=", [self], [other])

    def __invert__(self) -> Expression:
        return apply("not", [_as_condition(self)])

    def __and__(self, other: Expression | bool) -> Expression:
        return apply("and", [_as_condition(self)], [_as_condition(other)])

    def __or__(self, other: Expression | bool) -> Expression:
        return apply("or", [_as_condition(self)], [_as_condition(other)])

    def __xor__(self, other: Expression | bool) -> Expression:
        return apply("odd_of", [_as_condition(self), _as_condition(other)])

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__


def _as_condition(item: Expression | bool) -> Expression | bool:
    if not (item._is_condition() if isinstance(item, Expression) else isinstance(item, bool)):
        raise TypeError(f"& | ^ ~ take conditions, and {item!r} is none; put each comparison in brackets")
    return item


def _sum_of(left: Operand, right: Operand) -> Expression:
    # A wrong operand is refused now, where it was written.
    addends = tuple(item if isinstance(item, Expression) else Expression(native(item), None) for item in (left, right))
    made = Expression(None, problem_of(addends), addends)
    if made._terms > _MOST_TERMS:
        raise InputError(f"a sum has more than the limit of {_MOST_TERMS} terms")
    return made


def _modulo_of(left: Operand, right: Operand) -> Expression:
    """The library's remainder has the sign of the dividend, and Python's that of the divisor."""
    return apply("%", [apply("%", [left], [right]) + right], [right])


def _quotient_of(left: Operand, right: Operand) -> Expression:
    return apply("/", [left - _modulo_of(left, right)], [right])


class Variable(Expression):
    """What `Problem.add_variable` returns. `name` and `agent` are as it was declared."""

    def __init__(self, problem: Problem, handle: _native.Variable, name: str, agent: str | None) -> None:
        super().__init__(_native.Expression(handle), problem)
        self._handle, self._model, self.name, self.agent = handle, problem._model, name, agent

    def _is_condition(self) -> bool:
        return self._model.is_binary(self._handle)

    @property
    def values(self) -> list[Value]:
        """Its domain, as it was declared."""
        return self._model.values(self._handle)


def by_names(values: Mapping[Any, Value]) -> dict[str, Value]:
    """The keys may be variables."""
    return {key.name if isinstance(key, Variable) else key: value for key, value in values.items()}


def as_ranges(values: Iterable[Value]) -> list[tuple[int, int]] | None:
    """For a `range` without gaps, which may be too long to list."""
    if not isinstance(values, range) or abs(values.step) != 1:
        return None
    ends = sorted(map(operator.index, (values[0], values[-1]))) if values else []
    for end in ends:
        native(end)
    return [(ends[0], ends[1])] if ends else []
