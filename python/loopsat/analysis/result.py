"""What the results of `explain`, `compare`, `check` and `query` have in common."""

from __future__ import annotations

import json
from functools import cached_property
from typing import Any

from .._native.analysis import Findings
from ..symbol import Symbol

#: An object of the command line's JSON.
Json = dict[str, Any]
#: The symbols of a result, by their text.
Symbols = dict[str, Symbol]

_REPR_LINES = 40
_REPR_COLUMNS = 400


class Result:
    """A result that prints as the command line prints it. Its `repr` is that text too, cut short if it is long."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings

    @cached_property
    def _json(self) -> Json:
        return self.to_dict()

    @cached_property
    def _symbols(self) -> Symbols:
        return {str(symbol): symbol for symbol in self._findings.symbols()}

    def to_dict(self) -> dict[str, Any]:
        """A new copy of what the command prints with `--json`. Atoms are strings there."""
        document: Json = json.loads(self._findings.json())
        return document

    def __str__(self) -> str:
        return self._findings.text().rstrip("\n")

    def __repr__(self) -> str:
        lines = str(self).split("\n")
        if len(lines) > _REPR_LINES:
            # The last lines have the verdict or the counts.
            lines[_REPR_LINES - 5 : -4] = [f"... {len(lines) - _REPR_LINES + 1} more lines; `print` shows all"]
        return "\n".join(line if len(line) <= _REPR_COLUMNS else line[:_REPR_COLUMNS] + " ..." for line in lines)
