"""Propagators."""

from __future__ import annotations

__all__: list[str] = []
Propagator = _register = None
