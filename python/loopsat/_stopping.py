"""Stops the main function of a script or an application on a signal or at the time limit.

A solve call is interrupted, so that its callbacks see its end, and it then raises `RuntimeError` as in clingo.
Anything else gets a `KeyboardInterrupt`. Both happen in a handler of SIGINT, for which native work is cancelled.
"""

from __future__ import annotations

import os
import signal
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from socket import socket

    from ._native import Call

# What terminals and batch systems send to end a job. Some systems have only a few of them.
_NAMES = ("SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM", "SIGALRM", "SIGUSR1", "SIGUSR2", "SIGXCPU")
SIGNALS: list[int] = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]

# One request can arrive along several ways. A signal within this many seconds of the last counts as the same request.
_ECHO_TIME = 0.3


class Stopper:
    """The handler of the signals, and the record that one has come."""

    cancels_work = True
    """Tells the native module that grounding and solving must end on SIGINT, as they do for Python's own handler."""

    def __init__(self) -> None:
        self.cause: str | None = None
        """Why the run is to stop, as `Report.finish` takes it."""
        self.call: Call | None = None
        """The solve call that has begun and not ended."""
        self.is_over = False
        self._last_signal: float | None = None

    def __call__(self, number: int, frame: object) -> None:
        last, now = self._last_signal, time.monotonic()
        if self.is_over or (last is not None and now - last < _ECHO_TIME):
            return
        self._last_signal, self.cause = now, self.cause or "interrupted"
        if self.call is not None:
            self.call.cancel()
        if self.call is None or last is not None:
            raise KeyboardInterrupt

    def check(self) -> None:
        """Keeps a main function from going on with its next solve call."""
        if self.cause is not None:
            raise RuntimeError("solving stopped by signal")


_watches: list[ExitStack] = []


def _restore_in_child() -> None:
    """A forked worker must die of SIGTERM, and must not wake the watching thread of its parent."""
    while _watches:
        _watches.pop().close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_restore_in_child)


def _take_signals(stopper: Stopper, wakeup: socket, undo: ExitStack) -> list[int]:
    """Handles SIGINT and the signals that would end the process, and has their numbers written to `wakeup`."""
    # `None` is a handler that was not installed from Python, and could not be put back.
    taken = [number for number in SIGNALS if signal.getsignal(number) == signal.SIG_DFL]
    if signal.getsignal(signal.SIGINT) not in (None, signal.SIG_DFL):
        taken.append(signal.SIGINT)
    for number in taken:
        undo.callback(signal.signal, number, signal.signal(number, stopper))
    undo.callback(signal.set_wakeup_fd, signal.set_wakeup_fd(wakeup.fileno(), warn_on_full_buffer=False))
    return taken


def _wait_for_cause(events: socket, signals: list[int], time_limit: float | None) -> str | None:
    """Returns `None` if the run ends first, which the byte 0 says."""
    deadline = None if time_limit is None else time.monotonic() + min(time_limit, 1e9)
    while True:
        events.settimeout(None if deadline is None else max(deadline - time.monotonic(), 1e-6))
        try:
            number = events.recv(1)[0]
        except OSError:
            return "time limit"
        if number == 0 or number in signals:
            return "interrupted" if number else None


@contextmanager
def watching(stopper: Stopper, time_limit: float | None) -> Iterator[None]:
    """Stops the code in the `with` statement, and afterwards leaves the signal handlers as they were.

    Python runs no handler while the main thread is in native code, so a thread waits for the signals and the time
    limit, and turns them into SIGINT. Outside the main thread there are no signals, and the time limit stops only solve
    calls.
    """
    import _thread
    import socket
    import threading

    main_thread = threading.get_ident() if threading.current_thread() is threading.main_thread() else None

    def watch() -> None:
        cause = _wait_for_cause(events, signals, time_limit)
        if cause is None:
            return
        stopper.cause = stopper.cause or cause
        if (call := stopper.call) is not None:
            call.cancel()
        if main_thread is not None and signal.getsignal(signal.SIGINT) is stopper:
            if hasattr(signal, "pthread_kill"):
                signal.pthread_kill(main_thread, signal.SIGINT)
            else:
                _thread.interrupt_main()

    events, wakeup = socket.socketpair()
    with events, wakeup, ExitStack() as undo:
        wakeup.setblocking(False)
        signals = [] if main_thread is None else _take_signals(stopper, wakeup, undo)
        watcher = threading.Thread(target=watch, name="loopsat signals", daemon=True)
        _watches.append(undo)
        try:
            watcher.start()
            yield
        finally:
            stopper.is_over = True
            if undo in _watches:
                _watches.remove(undo)
                wakeup.send(b"\0")
                if watcher.is_alive():
                    watcher.join()
