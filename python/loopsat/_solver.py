"""Starts the solve calls of a `Control`, and keeps what lasts from one to the next."""

from __future__ import annotations

from _weakref import ref
from collections.abc import Callable, Iterable, Sequence
from typing import Protocol

from . import _native
from ._recorder import Recorder
from ._search import AnyLiteral, Found, Listener, Search
from ._settings import Settings
from ._translation import Translation
from .solving import Model, SolveHandle, SolveResult
from .statistics import StatisticsMap


class Reporter(Protocol):
    """Prints the solve calls of a control, as the command line and `clingo_main` do."""

    def start(self, call: _native.Call) -> None: ...

    def model(self, model: Model) -> None: ...

    def finish(self, result: SolveResult) -> None: ...


class Solver:
    """The solving state of one control. It does not refer to the `Control`, so a search does not keep that alive."""

    def __init__(self, core: _native.Core, settings: Settings) -> None:
        self.cleans_up = True
        self.keeps_clauses = False
        self.reporter: Reporter | None = None
        self.recorder = Recorder(settings)
        self._core = core
        self._settings = settings
        self._translation = Translation(core)
        self._needs_cleanup = False
        self._clauses: list[tuple[list[AnyLiteral], bool]] = []
        self._open: tuple[ref[SolveHandle], Search] | None = None
        self._search: ref[Search] | None = None
        self._additions: list[Callable[[], None]] = []

    def watch(self, handle: SolveHandle) -> SolveHandle:
        """Remembers the search of `handle`, so that it can be closed if the handle is dropped."""
        self._open = ref(handle), handle._rep
        return handle

    def finish_pending_work(self) -> None:
        """Waits for an interrupted translation, closes the search of a dropped handle, and adds the queued texts."""
        self._translation.wait()
        if self._open is not None:
            handle, search = self._open
            if search.is_over:
                self._open = None
            elif handle() is None:
                search.close()
        if self._additions:
            self._finish_additions()

    def add(self, addition: Callable[[], None]) -> None:
        """Adds text. clingo accepts text during a search, so then it is kept until the control is next changed."""
        self._additions.append(addition)
        self.finish_pending_work()

    def _finish_additions(self) -> None:
        search = self._search and self._search()
        while self._additions and not (search and search.is_searching()):
            self._additions.pop(0)()

    def abandon(self) -> None:
        if self._open is not None:
            self._open[1].abandon()

    def cleanup(self) -> None:
        if self._needs_cleanup:
            _native.backend.cleanup(self._core)
            self._needs_cleanup = False

    def prepare(self) -> None:
        """Does what is due between a solve call and the next change of the program."""
        self.finish_pending_work()
        if self.cleans_up:
            self.cleanup()
        self._needs_cleanup = False

    def begin(
        self,
        assumptions: Iterable[AnyLiteral],
        on_model: Callable[[Model], bool | None] | None,
        on_unsat: Callable[[Sequence[int]], None] | None,
        on_statistics: Callable[[StatisticsMap, StatisticsMap], None] | None,
        on_finish: Callable[[SolveResult], None] | None,
        yields: bool,
        is_async: bool,
    ) -> Search:
        core, recorder, reporter = self._core, self.recorder, self.reporter

        def take_model(found: Found) -> bool:
            model = Model(found)
            answer = None if on_model is None else on_model(model)
            if reporter is not None:
                reporter.model(model)
            return answer is None or bool(answer)

        def finish(summary: _native.Summary) -> None:
            recorder.end(core, summary, on_statistics)
            if on_finish is not None:
                on_finish(SolveResult(summary.flags))
            if reporter is not None:
                reporter.finish(SolveResult(summary.flags))

        self.prepare()
        options = self._settings.solve_options()
        if warning := self._settings.take_warning(core):
            core.warn(warning)
        recorder.begin(core)
        call = self._translation.begin_call(options, assumptions)
        self._needs_cleanup = True
        try:
            if self._settings.forbids_search and not core.is_conflicting():
                call.stop()
            for clause, is_nogood in self._clauses:
                call.add_clause(clause, is_nogood)
            wants_models = on_model is not None or reporter is not None
            clauses = self._clauses if self.keeps_clauses else None
            listener = Listener(take_model if wants_models else None, on_unsat, finish, clauses)
            if reporter is not None:
                reporter.start(call)
            if is_async:
                from ._background import BackgroundSearch

            search = (BackgroundSearch if is_async else Search)(core, call, listener, yields)
            self._search = ref(search)
            search.start()
            return search
        except BaseException:
            call.close()
            raise
