"""From text to statements, and from statements to a control."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from types import TracebackType
from typing import Literal

from .._native import ast as _native
from .._native.ast import AST
from ..control import Control
from ..core import Logger


def _ground_receiver(control: Control | None) -> Callable[[str], None]:
    return (lambda text: None) if control is None else (lambda text: control.add("base", [], text))


def parse_string(
    program: str,
    callback: Callable[[AST], None],
    control: Control | None = None,
    logger: Logger | None = None,
    message_limit: int = 20,
) -> None:
    """Calls `callback` with `#program base.` and then with each statement and comment of `program`.

    The statements of an included file take the place of its directive. A program in aspif has no statements; it is
    added to `control`, or skipped if there is none. Errors and warnings go to `logger`, or else to standard error, up
    to `message_limit` of them. If there was an error, `RuntimeError` is raised after the correct statements were passed
    on.
    """
    _native.parse_text(program, (callback, _ground_receiver(control), logger, message_limit))


def parse_files(
    files: Sequence[str | os.PathLike[str]],
    callback: Callable[[AST], None],
    control: Control | None = None,
    logger: Logger | None = None,
    message_limit: int = 20,
) -> None:
    """Like `parse_string`, for each of the files from the last to the first.

    Standard input is read for the name `-`, or if there are no files.
    """
    _native.parse_files(list(files) or ["-"], (callback, _ground_receiver(control), logger, message_limit))


class ProgramBuilder(AbstractContextManager["ProgramBuilder"]):
    """A context manager that adds statements to `control`."""

    def __init__(self, control: Control) -> None:
        self._control = control

    def __enter__(self) -> ProgramBuilder:
        return self

    def __exit__(
        self, exc_type: type[BaseException] | None, exc_val: BaseException | None, exc_tb: TracebackType | None
    ) -> Literal[False]:
        return False

    def add(self, statement: AST) -> None:
        """Adds the statement as it is now. It goes into the part that the control has begun last.

        Raises `RuntimeError` if the node is no statement, or if a node inside it cannot stand where it does.
        """
        control = self._control
        control._solver.finish_pending_work()
        _native.add(control._core, statement)
