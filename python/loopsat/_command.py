"""The interpreter for the scripts of the command line. A run without scripts calls none of its methods."""

from __future__ import annotations

import io
import os
import signal
import sys
from types import ModuleType
from typing import TYPE_CHECKING

from . import _arguments, _languages
from ._alias import install_as_clingo
from ._reporter import Reporter, print_error
from ._stopping import SIGNALS, Stopper
from .control import Control
from .script import enable_python

if TYPE_CHECKING:
    from ._native import Core
    from ._native.command_line import Report, ScriptStatement


def _unbuffer_output() -> None:
    """Makes `print` write at once. Its text then comes in order with the answers, and survives a stopped run."""
    out = sys.__stdout__
    if out is not None and sys.stdout is sys.__stdout__:
        out.flush()
        raw = io.FileIO(out.fileno(), "w", closefd=False)
        sys.stdout = io.TextIOWrapper(raw, out.encoding, out.errors, write_through=True)


def _restore_signals() -> None:
    """A process that a script forks inherits the command's handlers, but not the thread that acts on them."""
    for number in SIGNALS:
        handler = signal.getsignal(number)
        if handler == signal.SIG_DFL or isinstance(handler, Stopper):
            signal.signal(number, signal.SIG_DFL)


class Interpreter:
    """The native module calls these methods in the main thread."""

    def __init__(self) -> None:
        self.stopper = Stopper()
        self._launcher: ModuleType | None = None

    def _prepare(self) -> None:
        # The scripts get an empty `__main__`, because the one that has started the command has a function `main`.
        self._launcher, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        if os.getcwd() not in sys.path and not (sys.flags.isolated or getattr(sys.flags, "safe_path", False)):
            sys.path.insert(0, os.getcwd())
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=_restore_signals)
        _unbuffer_output()
        install_as_clingo()
        enable_python()

    def execute(self, script: ScriptStatement) -> bool:
        """Runs a script, and says whether there is a `main` now."""
        if self._launcher is None:
            self._prepare()
        _languages.execute(script)
        return _languages.main() is not None

    def describe(self, error: BaseException) -> str:
        """Prints the traceback of a failed script or function, and returns the text for the error message."""
        cause = error.__cause__
        if cause is None:
            return str(error).rpartition(": error: ")[2].strip()
        print_error(str(error))
        return f"{type(cause).__name__}: {cause}"

    def run_main(self, core: Core, flags: list[tuple[str, str | None]], report: Report) -> str:
        """Calls `main`, and returns the ending for `Report.finish`."""
        control, main = Control.__new__(Control), _languages.main()
        assert main is not None, "`execute` has found it"
        control._adopt(core, _arguments.from_flags(flags))
        return Reporter(report, self.stopper).run(control, main)
