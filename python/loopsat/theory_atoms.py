"""Theory atoms."""

from __future__ import annotations

__all__: list[str] = []
TheoryAtom = _atoms_of = None
