"""Distributed constraint solving and optimisation.

>>> import entente
>>> week = entente.Problem()
>>> a = week.add_variable("a", range(9, 17), agent="ann")
>>> b = week.add_variable("b", [10, 11, 15], agent="bob")
>>> _ = week.require(a == b)
>>> week.minimize(abs(a - 14))
>>> entente.solve(week).solution
{'a': 15, 'b': 15}
"""
from . import _native
from ._native import Constraint
from .constraints import (all_different, all_equal, all_of, any_of, cardinality, channel, circuit, cost_table, cumulative, element,
                          if_then_else, implies, increasing, lex_less, maximum, member, minimum, n_values, no_overlap, occurrences,
                          regular)
from .errors import Error, InputError, InputWarning, OutOfResources, Unfinished, Unreachable
from .expressions import Expression, Operand, Value, Variable
from .problem import Party, Problem, parse, read, read_party, split
from .results import Conflict, Disclosure, Progress, Result, Solution, Statistics
from .solving import Solver, count, explain, join, solutions, solve

__version__ = _native.version

__all__ = ["Conflict", "Constraint", "Disclosure", "Error", "Expression", "InputError", "InputWarning", "Operand", "OutOfResources",
           "Party", "Problem", "Progress", "Result", "Solution", "Solver", "Statistics", "Unfinished", "Unreachable", "Value",
           "Variable", "all_different", "all_equal", "all_of", "any_of", "cardinality", "channel", "circuit", "cost_table", "count",
           "cumulative", "element", "explain", "if_then_else", "implies", "increasing", "join", "lex_less", "maximum", "member",
           "minimum", "n_values", "no_overlap", "occurrences", "parse", "read", "read_party", "regular", "solutions", "solve", "split"]
