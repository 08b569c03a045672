"""The atoms that grounding has found, by their symbols.

>>> from loopsat import Control, parse_term
>>> control = Control()
>>> control.add("p(1). { p(2) }. #external p(3).")
>>> control.ground()
>>> [(str(atom.symbol), atom.is_fact) for atom in control.symbolic_atoms.by_signature("p", 1)]
[('p(1)', True), ('p(2)', False), ('p(3)', False)]
>>> control.symbolic_atoms[parse_term("p(3)")].is_external
True
"""

from __future__ import annotations

from collections.abc import Collection, Iterator

from ._native import Core, Symbol
from ._native.backend import AtomIterator, SymbolicAtom, atom_count, find_atom, signatures

__all__ = ["SymbolicAtom", "SymbolicAtoms"]


class SymbolicAtoms(Collection[SymbolicAtom]):
    """A view of the atoms of a control, shown or not, that follows later changes of the program.

    It can be read during a search, from any thread, and in every callback except the functions for `@f`.
    """

    def __init__(self, core: Core) -> None:
        self._core = core

    def __iter__(self) -> Iterator[SymbolicAtom]:
        return AtomIterator(self._core, self.signatures)

    def __contains__(self, symbol: object) -> bool:
        return isinstance(symbol, Symbol) and find_atom(self._core, symbol) is not None

    def __getitem__(self, symbol: Symbol) -> SymbolicAtom | None:
        """The atom with this symbol, or `None` if the program has none."""
        return find_atom(self._core, symbol)

    def __len__(self) -> int:
        return atom_count(self._core)

    def by_signature(self, name: str, arity: int, positive: bool = True) -> Iterator[SymbolicAtom]:
        """The atoms of one predicate. `positive` is false for a classically negated one."""
        return AtomIterator(self._core, [(name, arity, bool(positive))])

    @property
    def signatures(self) -> list[tuple[str, int, bool]]:
        """The predicates of the program, each as the arguments of `by_signature`. A predicate need not have atoms."""
        return signatures(self._core)
