"""`Control`, which holds a program, grounds it and solves it.

>>> control = Control()
>>> control.add("a :- not b.")
>>> control.ground()
>>> print(control.solve(on_model=print))
a
SAT
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from enum import IntEnum
from functools import partial
from typing import Any, Literal, overload

from . import _arguments, _languages, _native
from ._observer import _register_observer
from ._search import AnyLiteral
from ._settings import Settings
from ._solver import Solver
from .backend import Backend, Observer
from .configuration import Configuration
from .core import Logger
from .propagator import Propagator, _register
from .solving import Model, SolveHandle, SolveResult
from .statistics import StatisticsMap
from .symbol import Symbol
from .symbolic_atoms import SymbolicAtoms
from .theory_atoms import TheoryAtom, _atoms_of

__all__ = ["Control", "BackendType"]

_OnModel = Callable[[Model], "bool | None"]
_OnLiterals = Callable[[Sequence[int]], None]
_OnStatistics = Callable[[StatisticsMap, StatisticsMap], None]
_OnFinish = Callable[[SolveResult], None]
_OnLast = Callable[[Model], None]


class BackendType(IntEnum):
    """A format in which `Control.register_backend` writes the ground program."""

    Aspif = 4
    """clingo's intermediate format."""
    Smodels = 5
    """The numeric format of lparse and smodels."""
    Reify = 0
    """Facts that describe the program."""


class Control:
    """A logic program that can be extended, grounded and solved any number of times.

    `arguments` are flags as on the command line, such as `["0", "-c", "n=3"]`. `logger` gets the warnings and errors,
    which otherwise go to standard error. It gets at most `message_limit` warnings.

    A call that fails raises `RuntimeError` and leaves the control as it was. While the control grounds or solves, only
    `interrupt` and reading it are allowed, in callbacks and in other threads alike, and `add` and `load` during a
    search.
    """

    def __init__(self, arguments: Sequence[str] = [], logger: Logger | None = None, message_limit: int = 20) -> None:  # noqa: B006
        self._create(_arguments.parse(arguments), logger, message_limit)

    def _create(self, settings: Settings, logger: Logger | None, message_limit: int) -> None:
        muted = [code.value for code in settings.muted]
        core = _native.Core(
            settings.constants,
            settings.shown,
            settings.semantics,
            logger,
            message_limit,
            muted,
            settings.is_single_shot,
        )
        self._adopt(core, settings)

    def _adopt(self, core: _native.Core, settings: Settings) -> None:
        self._core = core
        self._settings = settings
        self._solver = Solver(core, settings)
        if settings.preserves_facts:
            _native.backend.preserve_facts(core)

    def __del__(self) -> None:
        if "_solver" in vars(self):
            self._solver.abandon()

    def _idle_core(self) -> _native.Core:
        """The core, ready to be changed."""
        self._solver.prepare()
        return self._core

    @overload
    def add(self, name: str, parameters: Sequence[str], program: str) -> None: ...

    @overload
    def add(self, program: str) -> None: ...

    def add(self, *args: Any, **kwargs: Any) -> None:
        """Adds program text, either as `add(program)` or as `add(name, parameters, program)`.

        The second form reads the text as if `#program name(parameters).` stood before it. The first adds to `base`.
        Text that is added during a search is read when the control is next changed, so its errors are raised then.
        """
        add: Callable[..., None] = self._add1 if len(args) + len(kwargs) == 1 else self._add2
        add(*args, **kwargs)

    # The two forms of `add` have the names that they have in clingo, because subclasses override them.
    def _add1(self, program: str) -> None:
        self._add2("base", [], program)

    def _add2(self, name: str, parameters: Sequence[str], program: str) -> None:
        self._solver.add(partial(self._core.add, name, list(parameters), program))

    def load(self, path: str | os.PathLike[str]) -> None:
        """Adds the program in a file, or in standard input if `path` is `-`."""
        self._solver.add(partial(self._core.load, path))

    def load_aspif(self, files: Sequence[str]) -> None:
        """Adds ground programs in aspif."""
        _native.backend.load_aspif(self._idle_core(), files)

    def ground(self, parts: Sequence[tuple[str, Sequence[Symbol]]] = (("base", ()),), context: Any = None) -> None:
        """Grounds parts of the program, each given by its name and the values of its parameters.

        A term `@f(X)` calls `context.f(X)` or, without a context, the function `f` of the program's scripts. That
        returns a symbol, or an iterable of symbols that acts like a pool.

        Once the control `is_conflicting`, nothing is grounded.
        """
        resolve = (lambda name: getattr(context, name)) if context else _languages.function
        core = self._idle_core()
        _native.backend.begin_step(core)
        if not core.is_conflicting():
            core.ground([(part[0], part[1]) for part in parts], resolve)

    def get_const(self, name: str) -> Symbol | None:
        """The value of a constant of `#const` or `-c`, or `None` if there is no such constant."""
        return self._core.constant(name)

    def assign_external(self, external: Symbol | int, truth: bool | None) -> None:
        """Makes an external atom true, false or, with `None`, free. On any other atom it has no effect."""
        _native.backend.assign_external(self._idle_core(), external, truth)

    def release_external(self, external: Symbol | int) -> None:
        """Makes an external atom false for good."""
        _native.backend.release_external(self._idle_core(), external)

    def cleanup(self) -> None:
        """Tells the grounder which atoms the last solve call has shown to be true or false in every model.

        Later grounding then treats them as facts or forgets them. This happens by itself unless `enable_cleanup` is
        off.
        """
        self._solver.finish_pending_work()
        self._solver.cleanup()

    def remove_minimize(self) -> None:
        """Removes the objective so far."""
        _native.backend.remove_minimize(self._idle_core())

    def add_project(self, atoms: Sequence[Symbol | int]) -> None:
        """Adds atoms to those of `#project`."""
        _native.backend.update_project(self._idle_core(), atoms, True)

    def replace_project(self, atoms: Sequence[Symbol | int]) -> None:
        """Replaces the atoms of `#project`."""
        _native.backend.update_project(self._idle_core(), atoms, False)

    def remove_project(self) -> None:
        """Removes all atoms of `#project`."""
        _native.backend.update_project(self._idle_core(), [], False)

    def backend(self) -> Backend:
        """The means to add ground rules, for use in a `with` statement."""
        return Backend(self._idle_core())

    def register_observer(self, observer: Observer, replace: bool = False) -> None:
        """Tells `observer` of each statement of the ground program. With `replace`, the solver does not get them."""
        _register_observer(self._idle_core(), observer, replace)

    def register_backend(
        self, type: BackendType, file: str, replace: bool = False, reify_sccs: bool = False, reify_steps: bool = False
    ) -> None:
        """Writes the ground program to a file. With `replace`, the solver does not get it.

        Only `BackendType.Aspif` is supported, to which `reify_sccs` and `reify_steps` do not apply.
        """
        if BackendType(type) != BackendType.Aspif:
            raise RuntimeError(f"loopsat cannot write the format {BackendType(type).name}; it writes only Aspif")
        _native.backend.register_writer(self._idle_core(), file, bool(replace))

    def register_propagator(self, propagator: Propagator) -> None:
        """Lets `propagator` take part in all later solve calls."""
        _register(self._idle_core(), propagator)

    def interrupt(self) -> None:
        """Stops the running solve call or, if there is none, the next one. Any thread may call this at any time."""
        self._core.interrupt()

    @overload
    def solve(
        self,
        assumptions: Sequence[AnyLiteral] = (),
        on_model: _OnModel | None = None,
        on_unsat: _OnLiterals | None = None,
        on_statistics: _OnStatistics | None = None,
        on_finish: _OnFinish | None = None,
        on_core: _OnLiterals | None = None,
        on_last: _OnLast | None = None,
        yield_: Literal[False] = False,
        async_: Literal[False] = False,
    ) -> SolveResult: ...

    @overload
    def solve(
        self,
        assumptions: Sequence[AnyLiteral] = (),
        on_model: _OnModel | None = None,
        on_unsat: _OnLiterals | None = None,
        on_statistics: _OnStatistics | None = None,
        on_finish: _OnFinish | None = None,
        on_core: _OnLiterals | None = None,
        *,
        yield_: Literal[True],
        async_: bool = False,
    ) -> SolveHandle: ...

    @overload
    def solve(
        self,
        assumptions: Sequence[AnyLiteral] = (),
        on_model: _OnModel | None = None,
        on_unsat: _OnLiterals | None = None,
        on_statistics: _OnStatistics | None = None,
        on_finish: _OnFinish | None = None,
        on_core: _OnLiterals | None = None,
        *,
        yield_: bool = False,
        async_: Literal[True],
    ) -> SolveHandle: ...

    @overload
    def solve(
        self,
        assumptions: Sequence[AnyLiteral] = (),
        on_model: _OnModel | None = None,
        on_unsat: _OnLiterals | None = None,
        on_statistics: _OnStatistics | None = None,
        on_finish: _OnFinish | None = None,
        on_core: _OnLiterals | None = None,
        on_last: _OnLast | None = None,
        yield_: bool = False,
        async_: bool = False,
    ) -> SolveHandle | SolveResult: ...

    def solve(
        self,
        assumptions: Sequence[AnyLiteral] = (),
        on_model: _OnModel | None = None,
        on_unsat: _OnLiterals | None = None,
        on_statistics: _OnStatistics | None = None,
        on_finish: _OnFinish | None = None,
        on_core: _OnLiterals | None = None,
        on_last: _OnLast | None = None,
        yield_: bool = False,
        async_: bool = False,
    ) -> SolveHandle | SolveResult:
        """Searches for models, as many as `configuration.solve.models` says.

        - `assumptions` hold for this call. Each is a program literal, or a pair of an atom and a truth value.
        - `on_model` gets each model. If it returns `False`, the search stops.
        - `on_unsat` gets the lower bounds on the costs when they have risen, at the next model or at the end.
        - `on_statistics` may add to the statistics of this call and of all calls. `on_finish` then gets the result.
        - `on_core` gets an unsatisfiable core if there is no model, and `on_last` the last model if there is one. A
          call that returns a handle uses neither, because the handle has `core` and `last`.

        With `yield_`, the call returns a handle that pauses at each model. With `async_`, it returns a handle at once
        and searches in another thread, which also runs the callbacks. Otherwise it returns the result.
        """
        search = self._solver.begin(assumptions or (), on_model, on_unsat, on_statistics, on_finish, yield_, async_)
        if yield_ or async_:
            return self._solver.watch(SolveHandle(search, self))
        try:
            result = SolveResult(search.result())
            if on_core is not None and result.unsatisfiable:
                on_core(search.unsatisfiable_core())
            if on_last is not None and (last := search.last()) is not None:
                on_last(Model(last))
            return result
        finally:
            search.close()

    @property
    def configuration(self) -> Configuration:
        """The settings of later solve calls, as a tree."""
        return Configuration(self._settings)

    @property
    def enable_cleanup(self) -> bool:
        """Whether `cleanup` happens by itself after each solve call. It is on at first."""
        return self._solver.cleans_up

    @enable_cleanup.setter
    def enable_cleanup(self, value: bool) -> None:
        self._solver.cleans_up = bool(value)

    @property
    def enable_enumeration_assumption(self) -> bool:
        """Whether the clauses of `SolveControl` end with their solve call. It is on at first; otherwise they stay."""
        return not self._solver.keeps_clauses

    @enable_enumeration_assumption.setter
    def enable_enumeration_assumption(self, value: bool) -> None:
        self._solver.keeps_clauses = not value

    @property
    def is_conflicting(self) -> bool:
        """Whether the program is already known to have no model, whatever is assumed or added."""
        return self._core.is_conflicting()

    @property
    def statistics(self) -> dict[str, Any]:
        """The statistics of the last solve call, as nested dictionaries and lists of floats."""
        return self._solver.recorder.as_dict(self._core)

    @property
    def symbolic_atoms(self) -> SymbolicAtoms:
        """The atoms that grounding has found."""
        return SymbolicAtoms(self._core)

    @property
    def theory_atoms(self) -> Iterator[TheoryAtom]:
        """The theory atoms of the current step."""
        return _atoms_of(self._core)
