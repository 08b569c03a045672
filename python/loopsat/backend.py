"""Adding ground statements to a program with a `Backend`, and receiving them with an `Observer`.

>>> from loopsat import Control, Function
>>> class Printer:
...     def rule(self, choice, head, body):
...         print(head, ":-", body)
>>> control = Control()
>>> control.register_observer(Printer())
>>> with control.backend() as backend:
...     a, b = backend.add_atom(Function("a")), backend.add_atom(Function("b"))
...     backend.add_rule([a], [-b])
[1] :- [-2]
>>> print(control.solve(on_model=print))
a
SAT
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import AbstractContextManager
from types import TracebackType
from typing import Literal

from ._native import Symbol
from ._native.backend import Block
from ._observer import HeuristicType, Observer
from .core import OrderedEnum, TruthValue

__all__ = ["Backend", "HeuristicType", "Observer", "TheorySequenceType"]


class TheorySequenceType(OrderedEnum):
    """The brackets of a theory term that has arguments and no name."""

    Tuple = 0
    """`(a, b)`"""
    List = 2
    """`[a, b]`"""
    Set = 1
    """`{a, b}`"""


class Backend(Block, AbstractContextManager["Backend"]):
    """Adds ground statements to the current step of a control, inside `with control.backend() as backend`.

    A program atom is a positive integer, from `add_atom` or from `SymbolicAtom.literal`. A program literal is an
    atom, or the negative of one for its default negation. A number that has not been given out yet is a new atom.

    Statements may come in any order. One that raises has no effect, and those before it stay.
    """

    def __enter__(self) -> Backend:
        self._open()
        return self

    def __exit__(
        self, exc_type: type[BaseException] | None, exc_val: BaseException | None, exc_tb: TracebackType | None
    ) -> Literal[False]:
        self._close()
        return False

    def add_weight_rule(
        self, head: Sequence[int], lower: int, body: Sequence[tuple[int, int]], choice: bool = False
    ) -> None:
        """Like `add_rule`, but the body holds if the weights of its true literals add up to at least `lower`.

        `body` has pairs of a literal and a weight that is not negative.
        """
        self._weight_rule(head, lower, body, bool(choice))

    def add_minimize(self, priority: int, literals: Sequence[tuple[int, int]]) -> None:
        """Adds pairs of a literal and a weight to the objective. Higher priorities are minimised first."""
        self._minimize(priority, literals)

    def add_project(self, atoms: Sequence[int]) -> None:
        """Adds atoms to the projection, as `#project` does."""
        self._project(atoms)

    def add_external(self, atom: int, value: TruthValue = TruthValue.False_) -> None:
        """Makes an atom of this step external, or changes the value of an external one. Others are not affected."""
        self._external(atom, value.value)

    def add_assume(self, literals: Sequence[int]) -> None:
        """Adds assumptions for the next solve call only."""
        self._assume(literals)

    def add_heuristic(
        self, atom: int, type_: HeuristicType, bias: int, priority: int, condition: Sequence[int]
    ) -> None:
        """Adds a `#heuristic` statement. Observers receive it, and the search ignores it."""
        self._heuristic(atom, type_.value, bias, priority, condition)

    def add_acyc_edge(self, node_u: int, node_v: int, condition: Sequence[int]) -> None:
        """Adds an edge that is present if all literals of `condition` hold. In a model the edges form no cycle."""
        self._edge(node_u, node_v, condition)

    def add_theory_term_number(self, number: int) -> int:
        """The id of the theory term that is this integer. Equal terms of one step have the same id."""
        return self._theory_number(number)

    def add_theory_term_string(self, string: str) -> int:
        """The id of the theory term that is this name, operator or quoted string."""
        return self._theory_string(string)

    def add_theory_term_function(self, name: str, arguments: Sequence[int]) -> int:
        """The id of the theory term that applies a function or an operator to the terms with these ids."""
        return self._theory_function(self._theory_string(name), arguments)

    def add_theory_term_sequence(self, sequence_type: TheorySequenceType, arguments: Sequence[int]) -> int:
        """The id of the tuple, list or set of the terms with these ids."""
        return self._theory_sequence(sequence_type.value, arguments)

    def add_theory_term_symbol(self, symbol: Symbol) -> int:
        """The id of the theory term that stands for `symbol`."""
        return self._theory_symbol(symbol)

    def add_theory_element(self, terms: Sequence[int], condition: Sequence[int]) -> int:
        """The id of the theory element that has the terms with these ids, and program literals as its condition."""
        return self._theory_element(terms, condition)

    def add_theory_atom(self, term_id: int, elements: Sequence[int], atom_id_or_zero: int | None = None) -> int:
        """Adds the theory atom with this name and these elements, and returns the program atom that stands for it.

        That is the atom of an equal theory atom of this step if there is one, else `atom_id_or_zero`, else a new one.
        The atom is free unless it gets a rule. With 0 the theory atom is a directive, which has no program atom.
        """
        return self._theory_atom(term_id, elements, None, atom_id_or_zero)

    def add_theory_atom_with_guard(
        self,
        term_id: int,
        elements: Sequence[int],
        operator: str,
        right_hand_side_id: int,
        atom_id_or_zero: int | None = None,
    ) -> int:
        """Like `add_theory_atom`, with a guard that consists of an operator and the id of a term."""
        return self._theory_atom(
            term_id, elements, (self._theory_string(operator), right_hand_side_id), atom_id_or_zero
        )
