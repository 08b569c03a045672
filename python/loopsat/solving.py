"""The results of `Control.solve`: models, the handle of a running search, and its outcome.

>>> from loopsat import Control
>>> control = Control(["0"])
>>> control.add("1 { a; b } 1.")
>>> control.ground()
>>> with control.solve(yield_=True) as handle:
...     sorted(str(model) for model in handle), str(handle.get())
(['a', 'b'], 'SAT')
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from types import TracebackType

from ._search import EXHAUSTED, INTERRUPTED, SATISFIABLE, UNSATISFIABLE, AnyLiteral, Found, Search
from .core import OrderedEnum
from .symbol import Symbol
from .symbolic_atoms import SymbolicAtoms

__all__ = ["Model", "ModelType", "SolveControl", "SolveHandle", "SolveResult"]


class SolveResult:
    """What a solve call has found out. It prints as `SAT`, `UNSAT` or `UNKNOWN`."""

    def __init__(self, rep: int) -> None:
        self._rep = rep

    @property
    def exhausted(self) -> bool:
        """Whether the search is complete, so that there are no further models."""
        return bool(self._rep & EXHAUSTED)

    @property
    def interrupted(self) -> bool:
        """Whether the search was interrupted or cancelled."""
        return bool(self._rep & INTERRUPTED)

    @property
    def satisfiable(self) -> bool | None:
        """Whether there is a model, or `None` if that is not known."""
        return bool(self._rep & SATISFIABLE) if self._rep & (SATISFIABLE | UNSATISFIABLE) else None

    @property
    def unknown(self) -> bool:
        """Whether the search ended before it knew if there is a model."""
        return self.satisfiable is None

    @property
    def unsatisfiable(self) -> bool | None:
        """Whether there is no model, or `None` if that is not known."""
        return None if self.unknown else not self.satisfiable

    def __str__(self) -> str:
        return {True: "SAT", False: "UNSAT", None: "UNKNOWN"}[self.satisfiable]

    def __repr__(self) -> str:
        return f"SolveResult({self._rep})"


class SolveControl:
    """Restricts the rest of a running solve call. `Model.context` gives it."""

    def __init__(self, rep: Search) -> None:
        self._rep = rep

    def add_clause(self, literals: Sequence[AnyLiteral]) -> None:
        """Requires of the remaining models that one of `literals` holds.

        Each is a program literal, or a pair of an atom and a truth value. An atom that the program does not have is
        false.
        """
        self._rep.add_clause(literals, False)

    def add_nogood(self, literals: Sequence[AnyLiteral]) -> None:
        """Requires of the remaining models that not all of `literals` hold. They are given as for `add_clause`."""
        self._rep.add_clause(literals, True)

    @property
    def symbolic_atoms(self) -> SymbolicAtoms:
        """The atoms of the program that is being solved."""
        return SymbolicAtoms(self._rep.core)


class ModelType(OrderedEnum):
    """What a `Model` stands for."""

    BraveConsequences = 1
    """The atoms that are true in some model so far."""
    CautiousConsequences = 2
    """The atoms that are true in every model so far."""
    StableModel = 0
    """One model."""


class Model:
    """A model, which prints as its shown symbols.

    It is valid until the search finds the next one or its handle is closed. After that its methods raise
    `RuntimeError`. What they have returned stays valid, so keep `model.symbols(shown=True)` rather than the model.
    """

    def __init__(self, rep: Found) -> None:
        self._rep = rep

    def contains(self, atom: Symbol) -> bool:
        """Whether `atom` is true. It need not be shown."""
        return self._rep[0].contains(atom)

    def extend(self, symbols: Sequence[Symbol]) -> None:
        """Adds symbols that `symbols(theory=True)` lists and that `clingo_main` prints with the model."""
        self._rep[0].extend(symbols)

    def is_true(self, literal: int) -> bool:
        """Whether a program literal holds."""
        return self._rep[0].is_true(literal)

    def is_consequence(self, literal: int) -> bool | None:
        """Whether a program literal is a consequence, or `None` if the search for consequences has not settled that.

        Only shown or projected atoms can be consequences. In a search for models it is the same as `is_true`.
        """
        return self._rep[0].is_consequence(literal)

    def symbols(
        self,
        atoms: bool = False,
        terms: bool = False,
        shown: bool = False,
        theory: bool = False,
        complement: bool = False,
    ) -> Sequence[Symbol]:
        """The symbols of the selected kinds.

        `atoms` selects all true atoms, `terms` those of `#show term : body.`, `shown` what the model prints, and
        `theory` what `extend` has added. With `complement`, the first three select what does not hold.
        """
        return self._rep[0].symbols(atoms, terms, shown, theory, complement)

    def __str__(self) -> str:
        return self._rep[0].text()

    def __repr__(self) -> str:
        try:
            return f"Model({self._rep[0].text()!r})"
        except RuntimeError:
            return "Model(<no longer valid>)"

    @property
    def context(self) -> SolveControl:
        """The means to add clauses to the running search."""
        return SolveControl(self._rep[1])

    @property
    def cost(self) -> list[int]:
        """The costs, from the highest priority down. There are none without an objective."""
        return self._rep[0].costs()

    @property
    def priority(self) -> list[int]:
        """The priorities that `cost` refers to."""
        return self._rep[0].priorities()

    @property
    def number(self) -> int:
        """The position among the models of the call, from 1. Under `optN` the optimal ones start again at 1."""
        return self._rep[0].number()

    @property
    def optimality_proven(self) -> bool:
        """Whether the costs are known to be optimal."""
        return self._rep[0].is_optimal()

    @property
    def thread_id(self) -> int:
        """The thread that has found the model, from 0."""
        return self._rep[0].thread()

    @property
    def type(self) -> ModelType:
        """Whether this is one model or an estimate of the consequences."""
        return ModelType(self._rep[0].kind())


class SolveHandle(AbstractContextManager["SolveHandle"]):
    """A solve call that yields its models or runs in the background. Use it in a `with` statement, which closes it.

    Iterating over it gives the models, if the call was made with `yield_=True`. If a handle is dropped without being
    closed, its search is cancelled when the control is next changed, solved or freed.
    """

    def __init__(self, rep: Search, handler: object) -> None:
        self._rep = rep
        # This is the `Control`, which cancels the search when it is freed.
        self._handler = handler

    def __iter__(self) -> Iterator[Model]:
        search = self._rep
        while True:
            search.resume()
            found = search.current()
            if found is None:
                return
            yield Model(found)

    def __enter__(self) -> SolveHandle:
        return self

    def __exit__(
        self, exc_type: type[BaseException] | None, exc_val: BaseException | None, exc_tb: TracebackType | None
    ) -> None:
        self._rep.close(reports_failure=exc_type is None)

    def cancel(self) -> None:
        """Stops the search, and waits until it has stopped."""
        self._rep.cancel()

    def core(self) -> list[int]:
        """If there is no model, the program literals of some assumptions that are enough for that."""
        return self._rep.unsatisfiable_core()

    def last(self) -> Model | None:
        """The last model of a search that has ended, or `None` if it has not ended or has found none."""
        found = self._rep.last()
        return None if found is None else Model(found)

    def get(self) -> SolveResult:
        """Waits for the end of the search or, with `yield_=True`, for its next model, and returns the result so far."""
        return SolveResult(self._rep.result())

    def model(self) -> Model | None:
        """Waits for the next model, unless the search is paused at one. It is `None` if there are no more."""
        found = self._rep.current()
        return None if found is None else Model(found)

    def resume(self) -> None:
        """Gives up the model at which the search is paused, and goes on to the next."""
        self._rep.resume()

    def wait(self, timeout: float | None = None) -> bool:
        """Waits at most `timeout` seconds for a model or the end of the search, and says whether it has come.

        Without `async_=True` the search runs in this call, and any timeout but 0 is ignored.
        """
        return self._rep.wait(timeout)
