"""The constructors of theory atoms and theory definitions."""

from __future__ import annotations

from collections.abc import Iterable

from .._native.ast import AST, build
from ._values import ASTType, Location


def TheorySequence(location: Location, sequence_type: int, terms: Iterable[AST]) -> AST:
    """The theory term `(a,b)`, `{a,b}` or `[a,b]`, as the `TheorySequenceType` says."""
    return build(ASTType.TheorySequence._value_, location, sequence_type, terms)


def TheoryFunction(location: Location, name: str, arguments: Iterable[AST]) -> AST:
    """The theory term `name(arguments)`. The name may be an operator."""
    return build(ASTType.TheoryFunction._value_, location, name, arguments)


def TheoryUnparsedTermElement(operators: Iterable[str], term: AST) -> AST:
    """A theory term with the operators before it. Only the first element may have none."""
    return build(ASTType.TheoryUnparsedTermElement._value_, operators, term)


def TheoryUnparsedTerm(location: Location, elements: Iterable[AST]) -> AST:
    """A theory term such as `a + - b`, as a list of `TheoryUnparsedTermElement` nodes without precedence."""
    return build(ASTType.TheoryUnparsedTerm._value_, location, elements)


def TheoryGuard(operator_name: str, term: AST) -> AST:
    """The operator and the theory term after the braces of a `TheoryAtom`."""
    return build(ASTType.TheoryGuard._value_, operator_name, term)


def TheoryAtomElement(terms: Iterable[AST], condition: Iterable[AST]) -> AST:
    """`terms : condition`, with theory terms and `Literal` nodes."""
    return build(ASTType.TheoryAtomElement._value_, terms, condition)


def TheoryAtom(location: Location, term: AST, elements: Iterable[AST], guard: AST | None) -> AST:
    """`&term { elements } guard`. It is a head by itself, and the atom of a `Literal` in a body."""
    return build(ASTType.TheoryAtom._value_, location, term, elements, guard)


def TheoryOperatorDefinition(location: Location, name: str, priority: int, operator_type: int) -> AST:
    """`name : priority, binary, left`, where `operator_type` is a `TheoryOperatorType`."""
    return build(ASTType.TheoryOperatorDefinition._value_, location, name, priority, operator_type)


def TheoryTermDefinition(location: Location, name: str, operators: Iterable[AST]) -> AST:
    """`name { operators }`, with `TheoryOperatorDefinition` nodes."""
    return build(ASTType.TheoryTermDefinition._value_, location, name, operators)


def TheoryGuardDefinition(operators: Iterable[str], term: str) -> AST:
    """`{ operators }, term`, where `term` is the name of a `TheoryTermDefinition`."""
    return build(ASTType.TheoryGuardDefinition._value_, operators, term)


def TheoryAtomDefinition(
    location: Location, atom_type: int, name: str, arity: int, term: str, guard: AST | None
) -> AST:
    """`&name/arity : term, guard, atom_type`, with a `TheoryAtomType` and an optional `TheoryGuardDefinition`."""
    return build(ASTType.TheoryAtomDefinition._value_, location, atom_type, name, arity, term, guard)


def TheoryDefinition(location: Location, name: str, terms: Iterable[AST], atoms: Iterable[AST]) -> AST:
    """`#theory name { .. }.`, with `TheoryTermDefinition` and `TheoryAtomDefinition` nodes."""
    return build(ASTType.TheoryDefinition._value_, location, name, terms, atoms)
