"""The backend."""

from __future__ import annotations

__all__: list[str] = []
Backend = Observer = _register_backend = _register_observer = None
