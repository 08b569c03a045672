"""In clingo, this module connects extensions such as clingo-dl. They need clingo's C library, so none runs here."""

from __future__ import annotations

from typing import Any, Union

from .symbol import Symbol

__all__ = ["Theory"]

ValueType = Union[int, float, Symbol]


class Theory:
    """The base class of compiled extensions. A tool can import it, but making one raises `RuntimeError`."""

    def __init__(self, prefix: str, lib: Any, ffi: Any) -> None:
        raise RuntimeError(
            f"the extension `{prefix}` links against clingo's C library and cannot be used with loopsat; "
            "a propagator that is written in Python can"
        )
