"""Begins a solve call so that Ctrl-C takes effect at once, although the translation of a program cannot be stopped.

A large step is translated in another thread while the caller waits. After Ctrl-C that thread finishes by itself, and
the next change of the control waits for it. Observers and propagators must be called in the caller's thread, so a
control that has any is translated there.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ._native import Call, Core, SolveOptions
from ._search import AnyLiteral

if TYPE_CHECKING:
    from threading import Event

# A step with fewer new atoms and rules takes less than about a tenth of a second.
LARGE_STEP = 200_000


class Translation:
    """The translations of one control."""

    def __init__(self, core: Core) -> None:
        self._core = core
        self._size = 0
        self._left_behind: Event | None = None

    def wait(self) -> None:
        """Waits for a translation that Ctrl-C has left behind."""
        if self._left_behind is not None:
            self._left_behind.wait()
            self._left_behind = None

    def begin_call(self, options: SolveOptions, assumptions: Iterable[AnyLiteral]) -> Call:
        core, before = self._core, self._size
        self._size = core.size()
        if self._size - before < LARGE_STEP or core.has_callbacks():
            return Call(core, options, assumptions)
        return self._begin_in_thread(options, list(assumptions))

    def _begin_in_thread(self, options: SolveOptions, assumptions: list[AnyLiteral]) -> Call:
        from concurrent.futures import Future
        from threading import Event, Thread

        begun: Future[Call] = Future()
        closed = Event()

        def translate() -> None:
            if not begun.set_running_or_notify_cancel():
                return
            try:
                begun.set_result(Call(self._core, options, assumptions))
            except BaseException as error:
                begun.set_exception(error)

        def close(_: Future[Call]) -> None:
            try:
                if not begun.cancelled() and begun.exception() is None:
                    begun.result().close()
            finally:
                closed.set()

        try:
            Thread(target=translate, name="loopsat translation", daemon=True).start()
            return begun.result()
        except BaseException:
            self._left_behind = closed
            # This takes effect only if the thread has not begun to translate.
            begun.cancel()
            begun.add_done_callback(close)
            raise
