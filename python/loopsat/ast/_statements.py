"""The constructors of statements."""

from __future__ import annotations

from collections.abc import Iterable

from .._native.ast import AST, build
from ._values import ASTType, Location


def Rule(location: Location, head: AST, body: Iterable[AST]) -> AST:
    """`head :- body.`

    The head is a `Literal`, `Disjunction`, `Aggregate`, `HeadAggregate` or `TheoryAtom`; that of an integrity
    constraint is the literal `#false`. This body, like that of any statement, has `Literal` and `ConditionalLiteral`
    nodes.
    """
    return build(ASTType.Rule._value_, location, head, body)


def Definition(location: Location, name: str, value: AST, is_default: int) -> AST:
    """`#const name = value.`, with `[override]` unless `is_default` is true."""
    return build(ASTType.Definition._value_, location, name, value, is_default)


def ShowSignature(location: Location, name: str, arity: int, positive: int) -> AST:
    """`#show name/arity.`, or `#show.` if the name is empty."""
    return build(ASTType.ShowSignature._value_, location, name, arity, positive)


def ShowTerm(location: Location, term: AST, body: Iterable[AST]) -> AST:
    """`#show term : body.`"""
    return build(ASTType.ShowTerm._value_, location, term, body)


def Minimize(location: Location, weight: AST, priority: AST, terms: Iterable[AST], body: Iterable[AST]) -> AST:
    """`:~ body. [weight@priority, terms]`. Each element of `#minimize` or `#maximize` is parsed as one too."""
    return build(ASTType.Minimize._value_, location, weight, priority, terms, body)


def Script(location: Location, name: str, code: str) -> AST:
    """`#script (name) code #end.`"""
    return build(ASTType.Script._value_, location, name, code)


def Program(location: Location, name: str, parameters: Iterable[AST]) -> AST:
    """`#program name(parameters).`, with `Id` nodes."""
    return build(ASTType.Program._value_, location, name, parameters)


def External(location: Location, atom: AST, body: Iterable[AST], external_type: AST) -> AST:
    """`#external atom : body. [external_type]`, with a `SymbolicAtom` and a term."""
    return build(ASTType.External._value_, location, atom, body, external_type)


def Edge(location: Location, node_u: AST, node_v: AST, body: Iterable[AST]) -> AST:
    """`#edge (node_u, node_v) : body.`"""
    return build(ASTType.Edge._value_, location, node_u, node_v, body)


def Heuristic(location: Location, atom: AST, body: Iterable[AST], bias: AST, priority: AST, modifier: AST) -> AST:
    """`#heuristic atom : body. [bias@priority, modifier]`, with a `SymbolicAtom` and three terms."""
    return build(ASTType.Heuristic._value_, location, atom, body, bias, priority, modifier)


def ProjectAtom(location: Location, atom: AST, body: Iterable[AST]) -> AST:
    """`#project atom : body.`, with a `SymbolicAtom`."""
    return build(ASTType.ProjectAtom._value_, location, atom, body)


def ProjectSignature(location: Location, name: str, arity: int, positive: int) -> AST:
    """`#project name/arity.`"""
    return build(ASTType.ProjectSignature._value_, location, name, arity, positive)


def Defined(location: Location, name: str, arity: int, positive: int) -> AST:
    """`#defined name/arity.`"""
    return build(ASTType.Defined._value_, location, name, arity, positive)


def Comment(location: Location, value: str, comment_type: int) -> AST:
    """A comment of a `CommentType`. The value includes its `%`. A `ProgramBuilder` ignores it."""
    return build(ASTType.Comment._value_, location, value, comment_type)
