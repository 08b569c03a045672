"""`Observer`, which `loopsat.backend` exports, and its registration."""

from __future__ import annotations

from abc import ABCMeta
from collections.abc import Callable, Sequence

from ._native import Core, Symbol
from ._native.backend import register_observer
from .core import OrderedEnum, TruthValue


class HeuristicType(OrderedEnum):
    """What a `#heuristic` statement changes. The search of loopsat ignores these statements."""

    __module__ = "loopsat.backend"

    Factor = 2
    """The score of the atom is multiplied by the bias."""
    False_ = 5
    """The bias is the level of the atom, and the atom is tried as false."""
    Init = 3
    """The bias is added to the first score of the atom."""
    Level = 0
    """Atoms with a higher bias are decided first."""
    Sign = 1
    """The sign of the bias says which value is tried first."""
    True_ = 4
    """The bias is the level of the atom, and the atom is tried as true."""


class Observer(metaclass=ABCMeta):  # noqa: B024
    """Receives the statements of the ground program; see `Control.register_observer`.

    An observer needs only the methods that it has a use for, and need not derive from this class. An atom is a positive
    integer. A literal is an atom, or the negative of one for its default negation.

    The statements of a `ground` call come when that call has succeeded. If a method raises, the exception reaches the
    caller, the statements stay in the program, and the observers miss the rest of them.
    """

    __module__ = "loopsat.backend"

    def init_program(self, incremental: bool) -> None:
        """Comes once, before all else. `incremental` says whether there can be more than one step."""

    def begin_step(self) -> None:
        """Begins a step, which is all that is added between two solve calls."""

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        """A rule whose body is a conjunction of literals. Its head is a choice or else a disjunction."""

    def weight_rule(self, choice: bool, head: Sequence[int], lower_bound: int, body: Sequence[tuple[int, int]]) -> None:
        """A rule whose body holds if the weights of its true literals add up to at least `lower_bound`."""

    def minimize(self, priority: int, literals: Sequence[tuple[int, int]]) -> None:
        """Literals with their weights, which are added to the objective at one priority."""

    def project(self, atoms: Sequence[int]) -> None:
        """Atoms that are added to the projection."""

    def output_atom(self, symbol: Symbol, atom: int) -> None:
        """A shown atom and its symbol. For a fact, `atom` is 0."""

    def output_term(self, symbol: Symbol, condition: Sequence[int]) -> None:
        """A term that is shown if all literals of `condition` hold."""

    def external(self, atom: int, value: TruthValue) -> None:
        """An external atom is declared, assigned or released."""

    def assume(self, literals: Sequence[int]) -> None:
        """Assumptions for the solve call that ends this step."""

    def heuristic(self, atom: int, type_: HeuristicType, bias: int, priority: int, condition: Sequence[int]) -> None:
        """A `#heuristic` statement, which applies while all literals of `condition` hold."""

    def acyc_edge(self, node_u: int, node_v: int, condition: Sequence[int]) -> None:
        """An edge of `#edge` from `node_u` to `node_v`, which is present if all literals of `condition` hold."""

    def theory_term_number(self, term_id: int, number: int) -> None:
        """A theory term that is an integer."""

    def theory_term_string(self, term_id: int, name: str) -> None:
        """A theory term that is a name, an operator or a quoted string."""

    def theory_term_compound(self, term_id: int, name_id_or_type: int, arguments: Sequence[int]) -> None:
        """A theory term with arguments: a tuple (-1), a set (-2), a list (-3), or a function (the id of its name)."""

    def theory_element(self, element_id: int, terms: Sequence[int], condition: Sequence[int]) -> None:
        """An element of theory atoms, with the ids of its terms and the literals of its condition."""

    def theory_atom(self, atom_id_or_zero: int, term_id: int, elements: Sequence[int]) -> None:
        """A theory atom, with the ids of its name and of its elements. A directive has the atom 0."""

    def theory_atom_with_guard(
        self, atom_id_or_zero: int, term_id: int, elements: Sequence[int], operator_id: int, right_hand_side_id: int
    ) -> None:
        """Like `theory_atom`, with the ids of the two terms of a guard."""

    def end_step(self) -> None:
        """Ends a step. The search comes next."""


# The native side finds each method by its position, which is that in the class.
_METHODS = [name for name in vars(Observer) if not name.startswith("_")]


def _method(observer: Observer, name: str) -> Callable[..., object] | None:
    """What the native side calls for the method `name`, or `None` if the observer has none of its own."""
    method: Callable[..., object] | None = getattr(observer, name, None)
    if method is None or getattr(method, "__func__", None) is getattr(Observer, name):
        return None
    if name == "external":
        return lambda atom, value: method(atom, TruthValue(value))
    if name == "heuristic":
        return lambda atom, modifier, *rest: method(atom, HeuristicType(modifier), *rest)
    return method


def _register_observer(core: Core, observer: Observer, replace: bool) -> None:
    register_observer(core, tuple(_method(observer, name) for name in _METHODS), bool(replace))
