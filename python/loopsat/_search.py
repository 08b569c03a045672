"""Runs a solve call in the caller's thread. The native call finds the models; this adds callbacks and pauses."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Union

from ._native import Call, Core, ModelView, Summary, Symbol

AnyLiteral = Union[tuple[Symbol, bool], int]
#: A model, and the search that has found it.
Found = tuple[ModelView, "Search"]

CLOSED = "the solve handle has been closed"

# The bits of `Summary.flags`, which are those of clingo's solve result.
SATISFIABLE, UNSATISFIABLE, EXHAUSTED, INTERRUPTED = 1, 2, 4, 8


class Listener:
    """The callbacks of a search."""

    def __init__(
        self,
        on_model: Callable[[Found], bool] | None,
        on_bounds: Callable[[Sequence[int]], object] | None,
        on_finish: Callable[[Summary], None],
        clauses: list[tuple[list[AnyLiteral], bool]] | None,
    ) -> None:
        self.on_model = on_model
        """Its result says whether the search should go on."""
        self.on_bounds = on_bounds
        self.on_finish = on_finish
        self.clauses = clauses
        """If it is given, it collects the clauses that are added, each with whether it is a nogood."""


class Search:
    """A solve call that searches only while one of its methods runs.

    With `yields`, it pauses at each model.
    """

    def __init__(self, core: Core, call: Call, listener: Listener, yields: bool) -> None:
        self.core = core
        self.is_over = False
        self._call = call
        self._listener: Listener | None = listener
        self._yields = yields
        self._is_paused = False
        self._is_running = False
        self._is_closed = False
        self._goes_on = True
        self._model: ModelView | None = None
        self._bounds = call.summary().lower if listener.on_bounds else []
        self._summary: Summary | None = None
        self._unsatisfiable_core: list[int] = []

    def start(self) -> None:
        """Lets the search begin. This one has no thread to start."""

    def is_searching(self) -> bool:
        """Whether more models may come. Unlike `is_over`, it has changed by the time of `on_finish`."""
        return self._listener is not None

    def add_clause(self, literals: Iterable[AnyLiteral], is_nogood: bool) -> None:
        clause = list(literals)
        self._call.add_clause(clause, is_nogood)
        if self._listener is not None and self._listener.clauses is not None:
            self._listener.clauses.append((clause, is_nogood))

    def _search(self, listener: Listener) -> bool:
        """Searches until the next pause, and says whether that is at a model."""
        call, on_model = self._call, listener.on_model
        if not (on_model or listener.on_bounds or self._yields):
            call.exhaust()
            return False
        while self._goes_on and call.advance():
            self._model = ModelView(call)
            if listener.on_bounds:
                self._report_bounds(listener.on_bounds)
            if on_model:
                self._goes_on = on_model((self._model, self))
            if self._yields:
                return True
        if listener.on_bounds:
            self._report_bounds(listener.on_bounds)
        return False

    def _report_bounds(self, on_bounds: Callable[[Sequence[int]], object]) -> None:
        bounds = self._call.summary().lower
        if bounds > self._bounds:
            self._bounds = bounds
            on_bounds(list(bounds))

    def _run(self) -> bool:
        """Like `_search`, but if it does not pause at a model, this ends the call and runs `on_finish`."""
        listener, is_at_model = self._listener, False
        assert listener is not None, "a search that is over does not run"
        try:
            is_at_model = self._search(listener)
        except BaseException:
            self._call.cancel()
            raise
        finally:
            if not is_at_model:
                self._listener = None
                self._call.stop()
                self._summary = self._call.summary()
                self._unsatisfiable_core = self._call.core()
        if self._summary is not None:
            listener.on_finish(self._summary)
        return is_at_model

    def wait(self, timeout: float | None = None) -> bool:
        if self._is_closed:
            raise RuntimeError(CLOSED)
        if self._is_paused or self.is_over:
            return True
        if timeout == 0:
            return False
        if self._is_running:
            raise RuntimeError("the search is running: its handle cannot be used from a callback or another thread")
        self._is_running = True
        try:
            self._is_paused = self._run()
        finally:
            self._is_running, self.is_over = False, not self._is_paused
        return True

    def resume(self) -> None:
        if self._is_closed:
            raise RuntimeError(CLOSED)
        self._is_paused = False

    def cancel(self) -> None:
        if not self.is_over:
            self._call.cancel()
            if not self._is_running:
                self._is_paused = False
                self.wait()

    def close(self, reports_failure: bool = False) -> None:
        """Cancels the search and frees the control. `reports_failure` raises an exception that nobody has seen yet."""
        try:
            self.cancel()
        finally:
            if self.is_over:
                self._is_closed = True
                self._call.close()

    def abandon(self) -> None:
        """Tells the search to stop, and does not wait for that. It is used when the control is being freed."""
        self._call.cancel()

    def current(self) -> Found | None:
        self.wait()
        return (self._model, self) if self._is_paused and self._model else None

    def last(self) -> Found | None:
        if self._is_closed:
            raise RuntimeError(CLOSED)
        if self._summary is None or self._summary.models == 0:
            return None
        return self._model or ModelView(self._call), self

    def result(self) -> int:
        """The bits of the `SolveResult` at the next pause. The final result outlives the handle."""
        if not (self._is_closed and self._summary):
            self.wait()
        return (self._summary or self._call.summary()).flags

    def unsatisfiable_core(self) -> list[int]:
        self.result()
        return list(self._unsatisfiable_core)
