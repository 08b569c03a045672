"""The ground theory atoms of a program, with their elements and terms.

>>> from loopsat import Control
>>> control = Control()
>>> control.add("#theory weights { term { }; &load/0 : term, {<=}, term, any }.")
>>> control.add("{ pack(1..2) }. &load { N : pack(N) } <= 2.")
>>> control.ground([("base", [])])
>>> atom = next(control.theory_atoms)
>>> print(atom)
&load{1: pack(1);2: pack(2)}<=2
>>> [element.terms[0].number for element in atom.elements]
[1, 2]

A control lists the theory atoms that were added since its last solve call. The objects are copies, so they stay valid
after that call.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from ._native import Core
from ._native import theory_atoms as _native
from .core import OrderedEnum

__all__ = ["TheoryAtom", "TheoryElement", "TheoryTerm", "TheoryTermType"]


class TheoryTermType(OrderedEnum):
    """The form of a theory term."""

    Function = 3
    """A name or an operator with arguments, such as `f(x)` or `x+1`."""
    List = 1
    """Terms between square brackets."""
    Number = 4
    """An integer. Grounding writes a negative one as the operator `-` with one argument."""
    Set = 2
    """Terms between braces."""
    Symbol = 5
    """A name without arguments, a string with its quotes, `#inf` or `#sup`."""
    Tuple = 0
    """Terms between parentheses."""


class _Numbered:
    """A part of the theory atoms of a step. Parts of one kind are compared and hashed by their numbers."""

    _rep: _native.Atom | _native.Element | _native.Term
    _idx: int

    def __hash__(self) -> int:
        return self._idx

    def __eq__(self, other: object) -> bool:
        return self._idx == other._idx if isinstance(other, type(self)) else NotImplemented

    def __lt__(self, other: object) -> bool:
        return self._idx < other._idx if isinstance(other, type(self)) else NotImplemented

    def __le__(self, other: object) -> bool:
        return self._idx <= other._idx if isinstance(other, type(self)) else NotImplemented

    def __gt__(self, other: object) -> bool:
        return self._idx > other._idx if isinstance(other, type(self)) else NotImplemented

    def __ge__(self, other: object) -> bool:
        return self._idx >= other._idx if isinstance(other, type(self)) else NotImplemented

    def __str__(self) -> str:
        return self._rep.text()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self)!r})"


class TheoryTerm(_Numbered):
    """A term in a theory atom. Terms of one step are equal if they read the same. Their order is arbitrary."""

    _rep: _native.Term

    def __init__(self, rep: _native.Term, idx: int) -> None:
        self._rep = rep
        self._idx = idx

    @property
    def arguments(self) -> list[TheoryTerm]:
        """The arguments of a function, or the members of a tuple, a list or a set. Other terms have none."""
        return [TheoryTerm(rep, idx) for rep, idx in self._rep.arguments()]

    @property
    def name(self) -> str:
        """The name of a function, or the text of a symbol. Other terms raise `RuntimeError`."""
        return self._rep.name()

    @property
    def number(self) -> int:
        """The value of a number. Other terms raise `RuntimeError`."""
        return self._rep.number()

    @property
    def type(self) -> TheoryTermType:
        """Which form the term has."""
        return _TYPES[self._rep.kind()]


class TheoryElement(_Numbered):
    """An element `terms : condition` of a theory atom. It compares as a `TheoryTerm` does."""

    _rep: _native.Element

    def __init__(self, rep: _native.Element, idx: int) -> None:
        self._rep = rep
        self._idx = idx

    @property
    def condition(self) -> list[int]:
        """The program literals that must hold for the element to count, without those that are known to be true."""
        return self._rep.condition()

    @property
    def condition_id(self) -> int:
        """A program literal for the whole condition, or 0 if it is empty. `PropagateInit.solver_literal` takes it."""
        return self._rep.condition_id()

    @property
    def terms(self) -> list[TheoryTerm]:
        """The terms before the colon."""
        return [TheoryTerm(rep, idx) for rep, idx in self._rep.terms()]


class TheoryAtom(_Numbered):
    """A theory atom or directive `&term { elements } guard`. It compares as a `TheoryTerm` does."""

    _rep: _native.Atom

    def __init__(self, rep: _native.Atom, idx: int) -> None:
        self._rep = rep
        self._idx = idx

    @property
    def elements(self) -> list[TheoryElement]:
        """What stands between the braces."""
        return [TheoryElement(rep, idx) for rep, idx in self._rep.elements()]

    @property
    def guard(self) -> tuple[str, TheoryTerm] | None:
        """The operator and the term after the braces, if there are any."""
        guard = self._rep.guard()
        return None if guard is None else (guard[0], TheoryTerm(*guard[1]))

    @property
    def literal(self) -> int:
        """The program literal that stands for the atom in rules, or 0 for a directive."""
        return self._rep.literal()

    @property
    def term(self) -> TheoryTerm:
        """The name after the `&`, with its arguments."""
        return TheoryTerm(*self._rep.term())


_TYPES = sorted(TheoryTermType)


def _wrap(atoms: _native.Atoms) -> Iterator[TheoryAtom]:
    index = 0
    while (atom := atoms.get(index)) is not None:
        yield TheoryAtom(atom, index)
        index += 1


_lent: dict[Core, Callable[[], _native.Atoms]] = {}
"""Gives the atoms of each core that cannot be read, because it is running `Propagator.init`."""


def _atoms_of(core: Core) -> Iterator[TheoryAtom]:
    return _wrap(_lent[core]() if core in _lent else _native.atoms_of(core))
