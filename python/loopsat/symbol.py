"""Symbols, which are the ground terms and atoms of a program.

>>> edge = Function("edge", [Number(1), String("b")])
>>> str(edge), edge.arguments[0].number
('edge(1,"b")', 1)
>>> edge == parse_term('edge(3 - 2, "b")')
True
"""

from __future__ import annotations

from ._native import Function, Infimum, Number, String, Supremum, Symbol, Tuple_, parse_symbol
from .core import Logger, OrderedEnum

__all__ = ["Function", "Infimum", "Number", "String", "Supremum", "Symbol", "SymbolType", "Tuple_", "parse_term"]


class SymbolType(OrderedEnum):
    """The kind of a `Symbol`."""

    Function = 5
    """A constant, a function term or a tuple."""
    Infimum = 0
    """`#inf`, the least term."""
    Number = 1
    """An integer."""
    String = 4
    """A string."""
    Supremum = 7
    """`#sup`, the greatest term."""


def parse_term(string: str, logger: Logger | None = None, message_limit: int = 20) -> Symbol:
    """Parses a ground term and evaluates its arithmetic.

    A text that is no such term raises `RuntimeError`, which says where the fault is. A term causes no warnings, so
    `logger` and `message_limit` have no effect.
    """
    return parse_symbol(string)
