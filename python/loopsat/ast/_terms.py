"""The constructors of terms."""

from __future__ import annotations

from collections.abc import Iterable

from .._native.ast import AST, build
from ..symbol import Symbol
from ._values import ASTType, Location


def Id(location: Location, name: str) -> AST:
    """A parameter of a `Program`."""
    return build(ASTType.Id._value_, location, name)


def Variable(location: Location, name: str) -> AST:
    """A variable. The name of the anonymous one is `_`."""
    return build(ASTType.Variable._value_, location, name)


def SymbolicTerm(location: Location, symbol: Symbol) -> AST:
    """A ground term. The parser gives one for a number, a string, a constant, `#inf` or `#sup`."""
    return build(ASTType.SymbolicTerm._value_, location, symbol)


def UnaryOperation(location: Location, operator_type: int, argument: AST) -> AST:
    """`-X`, `~X` or `|X|`, where `operator_type` is a `UnaryOperator`."""
    return build(ASTType.UnaryOperation._value_, location, operator_type, argument)


def BinaryOperation(location: Location, operator_type: int, left: AST, right: AST) -> AST:
    """`left + right` and the like, where `operator_type` is a `BinaryOperator`."""
    return build(ASTType.BinaryOperation._value_, location, operator_type, left, right)


def Interval(location: Location, left: AST, right: AST) -> AST:
    """`left..right`"""
    return build(ASTType.Interval._value_, location, left, right)


def Function(location: Location, name: str, arguments: Iterable[AST], external: int) -> AST:
    """`name(arguments)`, or `@name(arguments)` if `external` is true. A tuple has the empty name."""
    return build(ASTType.Function._value_, location, name, arguments, external)


def Pool(location: Location, arguments: Iterable[AST]) -> AST:
    """`(a; b)`. The parser gives `f(1; 2)` as the pool of `f(1)` and `f(2)`."""
    return build(ASTType.Pool._value_, location, arguments)
