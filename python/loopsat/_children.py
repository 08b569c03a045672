"""Carries `install_as_clingo()` into the processes that `multiprocessing` starts.

A forked process inherits it. A spawned one is a new interpreter, which unpickles some settings from its parent and then
imports the main module again. One more entry among those settings installs the alias before that import.
"""

from __future__ import annotations

import multiprocessing
import multiprocessing.spawn
from collections.abc import Callable

from ._alias import install_as_clingo


def _prepare_child() -> None:
    install_as_clingo()
    install_in_children()


class _PrepareChild:
    """An object that calls `_prepare_child` when it is unpickled."""

    def __reduce__(self) -> tuple[Callable[[], None], tuple[()]]:
        return _prepare_child, ()


def install_in_children() -> None:
    """Make `clingo` mean loopsat in every process that `multiprocessing` starts from now on."""
    settings = multiprocessing.spawn.get_preparation_data
    multiprocessing.spawn.get_preparation_data = lambda name: {**settings(name), "loopsat": _PrepareChild()}
    if "forkserver" in multiprocessing.get_all_start_methods():
        # The server gets no such settings, so it must not import the main module.
        multiprocessing.set_forkserver_preload([])
