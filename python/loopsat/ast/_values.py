"""The kinds of nodes, locations, and the numbers that attributes take."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple, Union

from .._native.ast import AST
from ..core import OrderedEnum
from ..symbol import Symbol
from ._sequences import ASTSequence, StrSequence


class Position(NamedTuple):
    """A place in a file. Lines and columns count from 1, and columns count bytes."""

    filename: str
    line: int
    column: int


class Location(NamedTuple):
    """The part of a file that a node comes from. `end` is just after it."""

    begin: Position
    end: Position


ASTValue = Union[str, int, Symbol, Location, None, AST, StrSequence, ASTSequence]
"""What reading an attribute gives."""

ASTUpdate = Union[str, int, Symbol, Location, None, AST, Sequence[str], Sequence[AST]]
"""What an attribute can be set to."""


class ASTType(OrderedEnum):
    """The kind of a node. The function of the same name makes such a node."""

    Id = 0
    Variable = 1
    SymbolicTerm = 2
    UnaryOperation = 3
    BinaryOperation = 4
    Interval = 5
    Function = 6
    Pool = 7
    BooleanConstant = 8
    SymbolicAtom = 9
    Comparison = 10
    Guard = 11
    ConditionalLiteral = 12
    Aggregate = 13
    BodyAggregateElement = 14
    BodyAggregate = 15
    HeadAggregateElement = 16
    HeadAggregate = 17
    Disjunction = 18
    TheorySequence = 19
    TheoryFunction = 20
    TheoryUnparsedTermElement = 21
    TheoryUnparsedTerm = 22
    TheoryGuard = 23
    TheoryAtomElement = 24
    TheoryAtom = 25
    Literal = 26
    TheoryOperatorDefinition = 27
    TheoryTermDefinition = 28
    TheoryGuardDefinition = 29
    TheoryAtomDefinition = 30
    Rule = 31
    Definition = 32
    ShowSignature = 33
    ShowTerm = 34
    Minimize = 35
    Script = 36
    Program = 37
    External = 38
    Edge = 39
    Heuristic = 40
    ProjectAtom = 41
    ProjectSignature = 42
    Defined = 43
    TheoryDefinition = 44
    Comment = 45


class AggregateFunction(IntEnum):
    """The function of a `BodyAggregate` or a `HeadAggregate`."""

    Count = 0
    """`#count`"""
    Max = 4
    """`#max`"""
    Min = 3
    """`#min`"""
    Sum = 1
    """`#sum`"""
    SumPlus = 2
    """`#sum+`"""


class BinaryOperator(IntEnum):
    """The operator of a `BinaryOperation`."""

    And = 2
    """`&`"""
    Division = 6
    """`/`"""
    Minus = 4
    """`-`"""
    Modulo = 7
    """The backslash."""
    Multiplication = 5
    """`*`"""
    Or = 1
    """`?`"""
    Plus = 3
    """`+`"""
    Power = 8
    """`**`"""
    XOr = 0
    """`^`"""


class CommentType(IntEnum):
    """The form of a `Comment`."""

    Line = 0
    """`% text`"""
    Block = 1
    """`%* text *%`"""


class ComparisonOperator(IntEnum):
    """The operator of a `Guard`."""

    Equal = 5
    """`=`"""
    GreaterEqual = 3
    """`>=`"""
    GreaterThan = 0
    """`>`"""
    LessEqual = 2
    """`<=`"""
    LessThan = 1
    """`<`"""
    NotEqual = 4
    """`!=`"""


class Sign(IntEnum):
    """The default negations of a `Literal`."""

    DoubleNegation = 2
    """`not not a`"""
    Negation = 1
    """`not a`"""
    NoSign = 0
    """`a`"""


class TheoryAtomType(IntEnum):
    """Where a `TheoryAtomDefinition` allows its atoms."""

    Any = 2
    """In heads and bodies."""
    Body = 1
    """In bodies."""
    Directive = 3
    """As a statement by itself."""
    Head = 0
    """In heads."""


class TheoryOperatorType(IntEnum):
    """The arity and associativity in a `TheoryOperatorDefinition`."""

    BinaryLeft = 1
    """`binary, left`"""
    BinaryRight = 2
    """`binary, right`"""
    Unary = 0
    """`unary`"""


class TheorySequenceType(IntEnum):
    """The brackets of a `TheorySequence`."""

    List = 2
    """`[a,b]`"""
    Set = 1
    """`{a,b}`"""
    Tuple = 0
    """`(a,b)`"""


class UnaryOperator(IntEnum):
    """The operator of a `UnaryOperation`."""

    Absolute = 2
    """`|X|`"""
    Minus = 0
    """`-X`"""
    Negation = 1
    """`~X`"""
