"""Symbolic atoms."""

from __future__ import annotations

__all__: list[str] = []
SymbolicAtoms = None
