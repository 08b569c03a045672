"""Runs a solve call in a thread of its own, for `solve(async_=True)`."""

from __future__ import annotations

import atexit
import threading

from ._native import Call, Core
from ._search import CLOSED, Found, Listener, Search

_running: set[BackgroundSearch] = set()


@atexit.register
def _stop_all() -> None:
    """Ends the searches before the interpreter is torn down, since their threads call into it."""
    for search in list(_running):
        search.abandon()
        search.thread.join()


def _as_runtime_error(error: BaseException) -> BaseException:
    """An exception for the waiting thread that is both a `RuntimeError`, as in clingo, and of the class of `error`."""
    if isinstance(error, RuntimeError) or not isinstance(error, Exception):
        return error
    kind = type(error)
    try:
        both = type(kind.__name__, (kind, RuntimeError), {"__module__": kind.__module__})
        copy: Exception = both.__new__(both)  # type: ignore[call-overload]
        copy.args = error.args
        vars(copy).update(vars(error))
    except TypeError:
        copy = RuntimeError(str(error))
    copy.__cause__ = error
    return copy


class BackgroundSearch(Search):
    """A search that runs in a thread of its own, as do its callbacks. The caller's methods wait for that thread."""

    def __init__(self, core: Core, call: Call, listener: Listener, yields: bool) -> None:
        super().__init__(core, call, listener, yields)
        self._changed = threading.Condition()
        # A search that yields starts only when it is asked for something.
        self._is_started = not yields
        self._is_model_seen = False
        self._is_cancelled = False
        self._failure: BaseException | None = None
        self._is_failure_seen = False
        self.thread = threading.Thread(target=self._work, name="loopsat search", daemon=True)

    def start(self) -> None:
        self.thread.start()

    def _work(self) -> None:
        _running.add(self)
        try:
            with self._changed:
                self._changed.wait_for(lambda: self._is_started)
            while self._run():
                with self._changed:
                    self._is_paused, self._is_model_seen = not self._is_cancelled, False
                    self._changed.notify_all()
                    self._changed.wait_for(lambda: not self._is_paused)
        except BaseException as error:
            self._failure = error
        finally:
            with self._changed:
                self.is_over = True
                self._changed.notify_all()
            _running.discard(self)

    def _is_own_thread(self) -> bool:
        return threading.current_thread() is self.thread

    def wait(self, timeout: float | None = None) -> bool:
        if self._is_closed:
            raise RuntimeError(CLOSED)
        if self._is_own_thread():
            if self._summary is None and timeout != 0:
                raise RuntimeError("a callback of a search cannot wait for that search")
            return self._summary is not None
        limit = None if timeout is None or timeout < 0 else min(timeout, threading.TIMEOUT_MAX)
        with self._changed:
            self._is_started = True
            self._changed.notify_all()
            is_ready = self._changed.wait_for(lambda: self._is_paused or self.is_over, limit)
            self._is_model_seen = self._is_paused
            return is_ready

    def _raise_failure(self) -> None:
        if self._failure is not None:
            self._is_failure_seen = True
            raise _as_runtime_error(self._failure)

    def resume(self) -> None:
        if self._is_closed:
            raise RuntimeError(CLOSED)
        with self._changed:
            self._is_started = True
            # A model that nobody has waited for yet is the next one, and must not be skipped.
            self._is_paused = self._is_paused and not self._is_model_seen
            self._changed.notify_all()

    def abandon(self) -> None:
        self._call.cancel()
        with self._changed:
            self._is_started, self._is_cancelled, self._is_paused = True, True, False
            self._changed.notify_all()

    def cancel(self) -> None:
        if not self.is_over:
            self.abandon()
            if not self._is_own_thread():
                self.thread.join()

    def close(self, reports_failure: bool = False) -> None:
        super().close()
        if reports_failure and not self._is_failure_seen:
            self._raise_failure()

    def current(self) -> Found | None:
        found = super().current()
        self._raise_failure()
        return found

    def result(self) -> int:
        flags = super().result()
        self._raise_failure()
        return flags
