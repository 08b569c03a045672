"""`check`: whether a set of atoms is a stable model, and if not, why."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ..symbol import Symbol
from .inputs import Atoms, Constants, Logger, Program, atoms_of, job
from .reasons import RuleInstance, UnfoundedLoop, rule_instances, unfounded_loops
from .result import Result


@dataclass(frozen=True)
class UnsupportedAtom:
    """A true atom that no rule supports."""

    #: The atom.
    atom: Symbol
    #: The rules that have its predicate in the head, each with the reason why it gives no support.
    rules: list[RuleInstance]

    def __str__(self) -> str:
        return str(self.atom)


@dataclass(frozen=True)
class Verdict:
    """The verdict on one set, which is true if the set is stable.

    It has up to 20 reasons, all for the first of the three properties that the set lacks.
    """

    #: Whether the set satisfies every rule.
    classical: bool
    #: Whether, besides, each of its atoms is the head of a rule whose body holds.
    supported: bool
    #: Whether, besides, it has no unfounded loop.
    stable: bool
    #: The rules that the set violates.
    violated: list[RuleInstance]
    #: Whether its `#edge` statements form a cycle.
    cycle_of_edges: bool
    #: The atoms that no rule supports.
    unsupported: list[UnsupportedAtom]
    #: The unfounded loops.
    unfounded: list[UnfoundedLoop]
    #: The number of further reasons.
    omitted: int

    def __bool__(self) -> bool:
        return self.stable


class CheckReport(Result):
    """The result of `check`, which is true if the set is a stable model.

    If a solver's output with several answers was checked, each property is about all of them together.
    """

    @property
    def classical(self) -> bool:
        """Whether the set satisfies every rule."""
        return bool(self._json["classical"])

    @property
    def supported(self) -> bool:
        """Whether the set is a supported model."""
        return bool(self._json["supported"])

    @property
    def stable(self) -> bool:
        """Whether the set is a stable model."""
        return bool(self._json["stable"])

    @property
    def violated(self) -> list[RuleInstance]:
        """The rules that the set violates."""
        return [rule for verdict in self.verdicts for rule in verdict.violated]

    @property
    def unsupported(self) -> list[UnsupportedAtom]:
        """The atoms of a classical model that no rule supports."""
        return [atom for verdict in self.verdicts for atom in verdict.unsupported]

    @property
    def unfounded(self) -> list[UnfoundedLoop]:
        """The unfounded loops of a supported model."""
        return [loop for verdict in self.verdicts for loop in verdict.unfounded]

    @property
    def note(self) -> str | None:
        """A remark if hidden atoms may be why the set fails, or if the reasons leave out some instances."""
        return self._json.get("note")

    @cached_property
    def verdicts(self) -> list[Verdict]:
        """One verdict for each set, in the given order."""
        return [
            Verdict(
                model["classical"],
                model["supported"],
                model["stable"],
                rule_instances(model["violated"]),
                model["cycle_of_edges"],
                [
                    UnsupportedAtom(self._symbols[each["atom"]], rule_instances(each["rules"]))
                    for each in model["unsupported"]
                ],
                unfounded_loops(model, self._symbols),
                model["more"],
            )
            for model in self._json["models"]
        ]

    def __bool__(self) -> bool:
        return self.stable


def check(
    program: Program = "",
    model: Atoms | None = None,
    *,
    files: Program = (),
    constants: Constants = None,
    infer_hidden: bool = False,
    logger: Logger = None,
    message_limit: int = 20,
) -> CheckReport:
    """Says whether `model` is a classical, a supported and a stable model of a program.

    The checker shares no code with the search, so it can audit the models of `Control.solve`.

    >>> bool(check("a :- not b. b :- not a. e :- e.", ["a"]))
    True
    >>> check("a :- not b. b :- not a. e :- e.", "a e").unfounded
    [<UnfoundedLoop {e}>]

    `program` is program text, a `pathlib.Path`, or a list of these. `files` names further files, and `constants`
    overrides `#const`. `logger` and `message_limit` are as for `Control`. Bad input raises `RuntimeError`.

    `model` is a `Model`, the true atoms as symbols or strings, or a text such as `"a p(1)"`. It may also be the whole
    output of loopsat or clingo, as a text or a path, all of whose answers are then checked. An atom that is not given
    is false. With `infer_hidden`, the atoms that `#show` hides are derived from the given ones instead.
    """
    if model is None:
        raise TypeError("check() needs the argument `model`")
    given = atoms_of(model)
    with job(program, files, constants, logger, message_limit) as work:
        return CheckReport(work.check(given, bool(infer_hidden)))
