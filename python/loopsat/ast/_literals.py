"""The constructors of literals, aggregates and disjunctions."""

from __future__ import annotations

from collections.abc import Iterable

from .._native.ast import AST, build
from ._values import ASTType, Location


def BooleanConstant(value: int) -> AST:
    """`#true` or `#false`, as the atom of a `Literal`."""
    return build(ASTType.BooleanConstant._value_, value)


def SymbolicAtom(symbol: AST) -> AST:
    """The atom that the term `symbol` names: a function term, its negation, or a pool of those."""
    return build(ASTType.SymbolicAtom._value_, symbol)


def Comparison(term: AST, guards: Iterable[AST]) -> AST:
    """A chain such as `X < Y <= Z`: the first term, and a `Guard` for each of at least one further term."""
    return build(ASTType.Comparison._value_, term, guards)


def Guard(comparison: int, term: AST) -> AST:
    """A `ComparisonOperator` with a term. As the left guard of an aggregate, the term stands before the operator."""
    return build(ASTType.Guard._value_, comparison, term)


def ConditionalLiteral(location: Location, literal: AST, condition: Iterable[AST]) -> AST:
    """`literal : condition`, where all parts are `Literal` nodes."""
    return build(ASTType.ConditionalLiteral._value_, location, literal, condition)


def Aggregate(location: Location, left_guard: AST | None, elements: Iterable[AST], right_guard: AST | None) -> AST:
    """`1 { a; b : c } 2` in a head or a body, with `ConditionalLiteral` elements and optional `Guard` nodes."""
    return build(ASTType.Aggregate._value_, location, left_guard, elements, right_guard)


def BodyAggregateElement(terms: Iterable[AST], condition: Iterable[AST]) -> AST:
    """`terms : condition`, where the condition has `Literal` nodes."""
    return build(ASTType.BodyAggregateElement._value_, terms, condition)


def BodyAggregate(
    location: Location, left_guard: AST | None, function: int, elements: Iterable[AST], right_guard: AST | None
) -> AST:
    """`1 < #sum { .. } < 5` in a body, with an `AggregateFunction` and `BodyAggregateElement` nodes."""
    return build(ASTType.BodyAggregate._value_, location, left_guard, function, elements, right_guard)


def HeadAggregateElement(terms: Iterable[AST], condition: AST) -> AST:
    """`terms : literal : condition`, where the last two are the `ConditionalLiteral` in `condition`."""
    return build(ASTType.HeadAggregateElement._value_, terms, condition)


def HeadAggregate(
    location: Location, left_guard: AST | None, function: int, elements: Iterable[AST], right_guard: AST | None
) -> AST:
    """`1 < #sum { .. } < 5` in a head, with an `AggregateFunction` and `HeadAggregateElement` nodes."""
    return build(ASTType.HeadAggregate._value_, location, left_guard, function, elements, right_guard)


def Disjunction(location: Location, elements: Iterable[AST]) -> AST:
    """`a; b : c` in a head, with `ConditionalLiteral` elements."""
    return build(ASTType.Disjunction._value_, location, elements)


def Literal(location: Location, sign: int, atom: AST) -> AST:
    """An atom with a `Sign`.

    The atom is a `SymbolicAtom`, a `Comparison` or a `BooleanConstant`. Directly in a body it may also be an
    `Aggregate`, a `BodyAggregate` or a `TheoryAtom`.
    """
    return build(ASTType.Literal._value_, location, sign, atom)
