"""Global constraints and functions. Each is an expression, so it can stand inside any other. Places count from 0."""
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from . import _native
from .expressions import Expression, Operand, Value, apply, native, problem_of


def all_of(conditions: Iterable[Operand]) -> Expression:
    """All of the conditions hold."""
    return apply("all_of", conditions)


def any_of(conditions: Iterable[Operand]) -> Expression:
    """At least one of the conditions holds."""
    return apply("any_of", conditions)


def implies(condition: Operand, consequence: Operand) -> Expression:
    """The consequence holds wherever the condition does."""
    return apply("implies", [condition], [consequence])


def if_then_else(condition: Operand, then: Operand, otherwise: Operand) -> Expression:
    """Python's `then if condition else otherwise`."""
    return apply("if_then_else", [condition], [then], [otherwise])


def minimum(items: Iterable[Operand]) -> Expression:
    """The least of the items."""
    return apply("min", items)


def maximum(items: Iterable[Operand]) -> Expression:
    """The greatest of the items."""
    return apply("max", items)


def member(item: Operand, choices: Iterable[Operand]) -> Expression:
    """Python's `item in choices`."""
    return apply("member", [item], choices)


def element(items: Iterable[Operand], index: Operand) -> Expression:
    """Python's `items[index]`. An index that is negative or too large makes the nearest condition around it false."""
    return apply("element", items, [index])


def all_different(items: Iterable[Operand], *, exceptions: Iterable[Operand] = ()) -> Expression:
    """No value repeats, other than the exceptions."""
    return apply("all_different", items, exceptions)


def all_equal(items: Iterable[Operand]) -> Expression:
    """The items all have one value."""
    return apply("all_equal", items)


def occurrences(items: Iterable[Operand], *values: Operand) -> Expression:
    """How many of the items equal one of the values."""
    return apply("count", items, values)


def n_values(items: Iterable[Operand]) -> Expression:
    """How many different values the items take."""
    return apply("n_values", items)


def cardinality(items: Iterable[Operand], counts: Mapping[Any, Operand]) -> Expression:
    """Each key of `counts` is taken by exactly so many of the items."""
    return apply("cardinality", items, counts.keys(), counts.values())


def increasing(items: Iterable[Operand], *, strictly: bool = False) -> Expression:
    """Each item is at most the next, or below it."""
    return apply("strictly_increasing" if strictly else "increasing", items)


def lex_less(left: Iterable[Operand], right: Iterable[Operand], *, or_equal: bool = False) -> Expression:
    """`left` comes before `right` in a dictionary. They have the same length."""
    return apply("lex_less_equal" if or_equal else "lex_less", left, right)


def channel(forward: Iterable[Operand], backward: Iterable[Operand]) -> Expression:
    """If `forward[i]` is j, then `backward[j]` is i. With equal lengths the reverse holds too."""
    return apply("channel", forward, backward)


def circuit(successors: Iterable[Operand]) -> Expression:
    """`successors[i]` follows i. Those that do not follow themselves form exactly one cycle."""
    return apply("circuit", successors)


def no_overlap(starts: Iterable[Operand], lengths: Iterable[Operand]) -> Expression:
    """Of any two tasks, one ends before or as the other starts."""
    return apply("no_overlap", starts, lengths)


def cumulative(starts: Iterable[Operand], lengths: Iterable[Operand], heights: Iterable[Operand], limit: Operand) -> Expression:
    """At no time do the heights of the running tasks add up to more than the limit."""
    return apply("cumulative", starts, lengths, heights, [limit])


def regular(items: Iterable[Operand], transitions: Iterable[tuple[int, Value, int]], start: int, accepting: Iterable[int]) -> Expression:
    """The items spell a word that the automaton accepts. A transition is a state, a letter and the next state."""
    letters = list(items)
    return Expression(_native.regular([native(item) for item in letters], list(transitions), start, list(accepting)), problem_of(letters))


def cost_table(items: Iterable[Operand], costs: Mapping[Any, Value], *, otherwise: Value = 0) -> Expression:
    """The cost that `costs` has for the tuple of the items' values."""
    scope = list(items)
    rows: list[tuple[Sequence[Value], Value]] = [(as_row(row), cost) for row, cost in costs.items()]
    return Expression(_native.cost_table([native(item) for item in scope], rows, otherwise), problem_of(scope))


def as_row(row: Sequence[Value]) -> Sequence[Value]:
    if isinstance(row, str) or not isinstance(row, Iterable):
        raise TypeError(f"a row is a tuple of values, such as ({row!r},)")
    return row
