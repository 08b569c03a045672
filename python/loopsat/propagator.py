"""Propagators: constraints written in Python that take part in the search.

A propagator watches some literals of the solver, hears when they become true, and answers with clauses.

>>> from loopsat import Control
>>> class AtMostOne(Propagator):
...     def init(self, init):
...         self.literals = [init.solver_literal(atom.literal) for atom in init.symbolic_atoms]
...         for literal in self.literals:
...             init.add_watch(literal)
...
...     def propagate(self, control, changes):
...         for other in self.literals:
...             if other != changes[0] and not control.add_nogood([changes[0], other]):
...                 return
>>> control = Control(["0"])
>>> control.add("{ p(1..3) }.")
>>> control.ground()
>>> control.register_propagator(AtMostOne())
>>> with control.solve(yield_=True) as models:
...     sorted(str(model) for model in models)
['', 'p(1)', 'p(2)', 'p(3)']

A solver literal is an integer other than 0, and its negation has the other sign. The literal 1 always holds. Each
object that a callback gets is valid only until that callback returns, and raises `RuntimeError` afterwards.
"""

from __future__ import annotations

from _weakref import ref
from abc import ABCMeta
from collections.abc import Iterator, Sequence

from ._native import Core
from ._native import propagator as _native
from ._native.propagator import Assignment, PropagateControl, Trail
from .core import OrderedEnum
from .symbolic_atoms import SymbolicAtoms
from .theory_atoms import TheoryAtom, _lent, _wrap

__all__ = [
    "Assignment",
    "PropagateControl",
    "PropagateInit",
    "Propagator",
    "PropagatorCheckMode",
    "PropagatorUndoMode",
    "Trail",
]

# A native class cannot inherit from a Python class, so these two get the methods of a sequence one by one.
for _class in (Assignment, Trail):
    Sequence.register(_class)
    for _method in ("__contains__", "__reversed__", "count", "index"):
        setattr(_class, _method, getattr(Sequence, _method))


class PropagatorCheckMode(OrderedEnum):
    """When the solver calls `Propagator.check`."""

    Both = 3
    """At each fixpoint of propagation and on each total assignment."""
    Fixpoint = 2
    """Each time that propagation has nothing more to derive."""
    Off = 0
    """Never."""
    Total = 1
    """Each time that all literals have a value. This is the default."""


class PropagatorUndoMode(OrderedEnum):
    """When the solver calls `Propagator.undo`."""

    Default = 0
    """For each decision level on which it has called `propagate`."""
    Always = 1
    """Also, with no changes, for each level on which it has called only `check`."""


class PropagateInit:
    """Lets a propagator prepare for a solve call. What it adds to the problem stays for all later calls.

    Some methods say whether there can still be a model. After a false result, `Propagator.init` may as well return.
    """

    def __init__(self, rep: _native.Init, core: Core) -> None:
        self._rep = rep
        self._core = core

    def solver_literal(self, literal: int) -> int:
        """The solver literal that stands for a program literal, or for the `condition_id` of a theory element.

        Equivalent atoms can share one solver literal.
        """
        return self._rep.solver_literal(literal)

    def add_literal(self, freeze: bool = True) -> int:
        """Makes a variable, and returns its positive literal. Models that differ in it count separately.

        `freeze` has no effect, because loopsat eliminates no variable while there is a propagator.
        """
        return self._rep.add_literal()

    def freeze_literal(self, literal: int) -> None:
        """Keeps preprocessing from removing a variable. In loopsat that is so for all variables."""
        self._rep.check_literal(literal)

    def add_watch(self, literal: int, thread_id: int | None = None) -> None:
        """Has one thread, or else every thread, report the literal to `Propagator.propagate` when it becomes true."""
        self._rep.set_watch(literal, thread_id, True)

    def remove_watch(self, literal: int, thread_id: int | None = None) -> None:
        """Has one thread, or else every thread, stop reporting the literal."""
        self._rep.set_watch(literal, thread_id, False)

    def add_clause(self, clause: Sequence[int]) -> bool:
        """Requires that one of these solver literals holds, and says whether there can still be a model."""
        return self._rep.add_clause(clause)

    def add_weight_constraint(
        self,
        literal: int,
        literals: Sequence[tuple[int, int]],
        bound: int,
        type_: int = 0,
        compare_equal: bool = False,
    ) -> bool:
        """Ties `literal` to the condition that the weights of the true `literals` sum to at least `bound`.

        With a positive `type_`, the literal implies the condition. With a negative one, the condition implies the
        literal. With 0 they are equivalent. The result says whether there can still be a model.

        `compare_equal` also ties the negated literal, in the same direction, to the sum being above `bound`, as clingo
        does. So the literal implies equality, and its negation is not the same as inequality.
        """
        terms = [(term, weight) for term, weight in literals]
        negated = [(term, -weight) for term, weight in terms]
        is_consistent = True
        for condition, least in [(literal, bound), (-literal, bound + 1)][: 2 if compare_equal else 1]:
            if type_ >= 0:
                is_consistent = self._rep.add_sum(condition, terms, least)
            if type_ <= 0:
                is_consistent = self._rep.add_sum(-condition, negated, 1 - least)
        return is_consistent

    def add_minimize(self, literal: int, weight: int, priority: int = 0) -> None:
        """Adds `weight` to the cost at `priority` of each model in which the solver literal holds."""
        self._rep.add_minimize(literal, weight, priority)

    def propagate(self) -> bool:
        """Runs unit propagation, without any propagator, and says whether there can still be a model."""
        return self._rep.propagate()

    @property
    def assignment(self) -> Assignment:
        """The values that hold without any decision or assumption."""
        return self._rep.assignment()

    @property
    def check_mode(self) -> PropagatorCheckMode:
        """When `Propagator.check` is called. A new mode also applies to later solve calls."""
        return PropagatorCheckMode(self._rep.modes()[0])

    @check_mode.setter
    def check_mode(self, mode: PropagatorCheckMode) -> None:
        self._rep.set_modes(PropagatorCheckMode(mode.value).value, self._rep.modes()[1])

    @property
    def undo_mode(self) -> PropagatorUndoMode:
        """When `Propagator.undo` is called. A new mode also applies to later solve calls."""
        return PropagatorUndoMode(self._rep.modes()[1])

    @undo_mode.setter
    def undo_mode(self, mode: PropagatorUndoMode) -> None:
        self._rep.set_modes(self._rep.modes()[0], PropagatorUndoMode(mode.value).value)

    @property
    def number_of_threads(self) -> int:
        """How many threads this solve call has. Their numbers start at 0."""
        return self._rep.threads()

    @property
    def symbolic_atoms(self) -> SymbolicAtoms:
        """The atoms of the ground program that have a symbol."""
        self._rep.threads()  # This raises if the callback is over.
        return SymbolicAtoms(self._core)

    @property
    def theory_atoms(self) -> Iterator[TheoryAtom]:
        """The theory atoms that have been added since the last solve call."""
        return _wrap(self._rep.theory_atoms())


class Propagator(metaclass=ABCMeta):  # noqa: B024
    """The callbacks of a propagator, for `Control.register_propagator`.

    A propagator defines only those that it needs, and need not inherit from this class. An exception in a callback ends
    the search, and reaches the caller of `solve`.

    With several threads, each has an assignment of its own and calls the same object. So state that follows the
    assignment has to be kept by thread number. During `on_model`, the state of `Model.thread_id` is that of the model.
    """

    def init(self, init: PropagateInit) -> None:  # noqa: B027
        """Is called once before each solve call, to look up solver literals and to watch them."""

    def propagate(self, control: PropagateControl, changes: Sequence[int]) -> None:  # noqa: B027
        """Reports the watched literals that have become true. There is at least one, and all are of the current level.

        It should return as soon as `control.add_clause` or `control.propagate` gives false.
        """

    def undo(self, thread_id: int, assignment: Assignment, changes: Sequence[int]) -> None:  # noqa: B027
        """Reports that the solver leaves `assignment.decision_level`, with all changes that `propagate` got there."""

    def check(self, control: PropagateControl) -> None:  # noqa: B027
        """Is called as `PropagateInit.check_mode` says. It rejects an assignment by adding a violated clause."""

    def decide(self, thread_id: int, assignment: Assignment, fallback: int) -> int:
        """Returns the free literal to make true next. `fallback` is the solver's own choice.

        The result 0 leaves the choice to the propagators that were registered later, or else to the solver.
        """
        return fallback


def _register(core: Core, propagator: Propagator) -> None:
    # The core keeps this function, so a strong reference would leave each control to the cycle collector.
    weak_core = ref(core)

    def call_init(target: Propagator, rep: _native.Init) -> None:
        solving = weak_core()
        assert solving is not None, "a solve call keeps its core alive"
        _lent[solving] = rep.theory_atoms
        try:
            target.init(PropagateInit(rep, solving))
        finally:
            del _lent[solving]

    methods = [
        name
        for name in ("init", "propagate", "undo", "check", "decide")
        if hasattr(propagator, name) and getattr(type(propagator), name, None) is not getattr(Propagator, name)
    ]
    _native.add_propagator(core, propagator, methods, call_init)
