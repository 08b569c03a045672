"""Programs as syntax trees: parsing, building, rewriting, printing, and adding them to a control.

>>> from loopsat import Control
>>> class Rename(Transformer):
...     def visit_Function(self, node):
...         return node.update(name="q") if node.name == "p" else node
>>> control = Control()
>>> with ProgramBuilder(control) as builder:
...     parse_string("p(1). p(2) :- p(1).", lambda statement: builder.add(Rename()(statement)))
>>> control.ground()
>>> sorted(str(atom.symbol) for atom in control.symbolic_atoms)
['q(1)', 'q(2)']

Every node is an `AST`. The function that is named after its `ASTType` makes one, and the parameters of that function
are the attributes of the node. These kinds can stand for each other:

- a term is a `SymbolicTerm`, `Variable`, `UnaryOperation`, `BinaryOperation`, `Interval`, `Function` or `Pool`;
- a theory term is a `SymbolicTerm`, `Variable`, `TheorySequence`, `TheoryFunction` or `TheoryUnparsedTerm`;
- a statement is a `Rule`, `Definition`, `ShowSignature`, `ShowTerm`, `Minimize`, `Script`, `Program`, `External`,
  `Edge`, `Heuristic`, `ProjectAtom`, `ProjectSignature`, `Defined`, `TheoryDefinition` or `Comment`.
"""

# clingo's module has these names too, and programs import them from it.
from typing import Sequence as Sequence  # noqa: UP035

from .._native.ast import AST
from ..control import Control as Control
from ..symbol import Symbol as Symbol
from ._literals import (
    Aggregate,
    BodyAggregate,
    BodyAggregateElement,
    BooleanConstant,
    Comparison,
    ConditionalLiteral,
    Disjunction,
    Guard,
    HeadAggregate,
    HeadAggregateElement,
    Literal,
    SymbolicAtom,
)
from ._program import ProgramBuilder, parse_files, parse_string
from ._sequences import ASTSequence, StrSequence
from ._statements import (
    Comment,
    Defined,
    Definition,
    Edge,
    External,
    Heuristic,
    Minimize,
    Program,
    ProjectAtom,
    ProjectSignature,
    Rule,
    Script,
    ShowSignature,
    ShowTerm,
)
from ._terms import BinaryOperation, Function, Id, Interval, Pool, SymbolicTerm, UnaryOperation, Variable
from ._theory import (
    TheoryAtom,
    TheoryAtomDefinition,
    TheoryAtomElement,
    TheoryDefinition,
    TheoryFunction,
    TheoryGuard,
    TheoryGuardDefinition,
    TheoryOperatorDefinition,
    TheorySequence,
    TheoryTermDefinition,
    TheoryUnparsedTerm,
    TheoryUnparsedTermElement,
)
from ._transformer import Transformer
from ._values import (
    AggregateFunction,
    ASTType,
    ASTValue,
    BinaryOperator,
    CommentType,
    ComparisonOperator,
    Location,
    Position,
    Sign,
    TheoryAtomType,
    TheoryOperatorType,
    TheorySequenceType,
    UnaryOperator,
)
from ._values import ASTUpdate as ASTUpdate

__all__ = [
    "AST",
    "ASTSequence",
    "ASTType",
    "ASTValue",
    "Aggregate",
    "AggregateFunction",
    "BinaryOperation",
    "BinaryOperator",
    "BodyAggregate",
    "BodyAggregateElement",
    "BooleanConstant",
    "Comment",
    "CommentType",
    "Comparison",
    "ComparisonOperator",
    "ConditionalLiteral",
    "Defined",
    "Definition",
    "Disjunction",
    "Edge",
    "External",
    "Function",
    "Guard",
    "HeadAggregate",
    "HeadAggregateElement",
    "Heuristic",
    "Id",
    "Interval",
    "Literal",
    "Location",
    "Minimize",
    "Pool",
    "Position",
    "Program",
    "ProgramBuilder",
    "ProjectAtom",
    "ProjectSignature",
    "Rule",
    "Script",
    "ShowSignature",
    "ShowTerm",
    "Sign",
    "StrSequence",
    "SymbolicAtom",
    "SymbolicTerm",
    "TheoryAtom",
    "TheoryAtomDefinition",
    "TheoryAtomElement",
    "TheoryAtomType",
    "TheoryDefinition",
    "TheoryFunction",
    "TheoryGuard",
    "TheoryGuardDefinition",
    "TheoryOperatorDefinition",
    "TheoryOperatorType",
    "TheorySequence",
    "TheorySequenceType",
    "TheoryTermDefinition",
    "TheoryUnparsedTerm",
    "TheoryUnparsedTermElement",
    "Transformer",
    "UnaryOperation",
    "UnaryOperator",
    "Variable",
    "parse_files",
    "parse_string",
]
