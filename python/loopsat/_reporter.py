"""Runs the main function of a script or an application, and passes its solve calls to the command line's printer."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import suppress

from ._languages import format_traceback
from ._native import Call
from ._native.command_line import Report
from ._stopping import Stopper
from .control import Control
from .solving import Model, SolveResult

PrintModel = Callable[[Model, Callable[[], None]], object]


def flush() -> None:
    """The printer writes to the file descriptor, so what Python has printed must get there first."""
    if sys.stdout is not None:
        with suppress(ValueError):  # The stream has been closed.
            sys.stdout.flush()


def print_error(text: str) -> None:
    with suppress(OSError):
        flush()
    if sys.stderr is not None:
        with suppress(OSError, ValueError):
            print(text.rstrip("\n"), file=sys.stderr, flush=True)


class Reporter:
    """What a `Control` tells of its solve calls."""

    def __init__(self, report: Report, stopper: Stopper, print_model: PrintModel | None = None) -> None:
        self._report = report
        self._stopper = stopper
        self._print_model = print_model
        self._last: Model | None = None
        self._ending = "enough"

    def start(self, call: Call) -> None:
        self._stopper.check()
        self._call, self._last, self._ending = call, None, "enough"
        flush()
        self._report.begin_call(call)
        if not self._report.wants_models:
            call.cancel()
        self._stopper.call = call
        if self._stopper.cause is not None:
            call.cancel()

    def model(self, model: Model) -> None:
        self._last = model
        flush()
        self._print(self._report.model(self._call, model.symbols(theory=True), self._print_model is not None))

    def finish(self, result: SolveResult) -> None:
        self._stopper.call = None
        flush()
        self._print(self._report.end_call(self._call, result.exhausted, self._print_model is not None))
        if self._report.wants_models:
            self._ending = "exhausted" if result.exhausted else "interrupted" if result.interrupted else "enough"
        self._stopper.check()

    def _print(self, unprinted: tuple[bytes, bytes] | None) -> None:
        """Lets the application print the symbols of the last model."""
        if unprinted is None or self._print_model is None or self._last is None:
            return
        terms, rest = unprinted

        def print_terms() -> None:
            flush()
            self._report.write(terms)

        self._print_model(self._last, print_terms)
        flush()
        self._report.write(rest)

    def run(self, control: Control, main: Callable[[Control], object]) -> str:
        """Calls `main`, prints its exception if it has one, and returns the ending for `Report.finish`."""
        try:
            try:
                control._solver.reporter = self
                self._report.attach(control._core)
                main(control)
                flush()
                if self._stopper.cause is None and not self._report.wants_models:
                    self._ending = self._report.write_program(control._idle_core())
            finally:
                self._stopper.is_over, control._solver.reporter = True, None
                control._solver.abandon()
        except (KeyboardInterrupt, BrokenPipeError):
            self._ending = "interrupted"
        except BaseException as error:
            if self._stopper.cause is None or not isinstance(error, RuntimeError):
                print_error(format_traceback(error))
                return "failed"
        if self._report.wants_statistics:
            # A control that has not solved, or whose search is still running, has no statistics.
            with suppress(RuntimeError):
                self._report.set_user_statistics(control.statistics.get("user_accu", {}))
        return self._stopper.cause or self._ending
