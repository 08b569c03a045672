"""`explain`: why a program has no stable model, or why an atom is true or false in one."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from ..symbol import Symbol
from .inputs import Atoms, Constants, Logger, Program, atoms_of, count, job, text_of
from .reasons import Citation, citation
from .result import Json, Result


@dataclass(frozen=True)
class ConflictInstance:
    """A ground instance of a statement of a conflict."""

    #: The ground rule.
    text: str
    #: The values of the variables.
    bindings: dict[str, Symbol]

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class ConflictStatement(Citation):
    """A statement that takes part in a conflict, with its text and its place."""

    #: `constraint`, `bounds`, `consistency`, `acyclicity`, or `rule` for a rule of an odd loop.
    kind: str
    #: Its instances that take part, up to `max_instances`.
    instances: list[ConflictInstance] = field(repr=False, hash=False)
    #: The number of further instances that take part.
    omitted: int = field(repr=False)


@dataclass(frozen=True, eq=False, repr=False)
class Justification:
    """An atom with the reasons for its truth value. Each atom of an explanation has one, and they may form cycles."""

    #: The atom.
    atom: Symbol
    #: Whether it is true in the model.
    holds: bool
    #: A true atom has one reason. A false atom has reasons for every rule that could derive it.
    reasons: list[Reason]
    #: If the atom's predicate is in no head: one with a similar name that is, written as `p/1`.
    similar_predicate: str | None

    def __repr__(self) -> str:
        return f"<Justification: {self.atom} is {'true' if self.holds else 'false'}>"


@dataclass(frozen=True)
class Premise:
    """A literal, a comparison or an aggregate on which a reason rests."""

    #: The premise, with the values of its variables filled in.
    text: str
    #: The atoms that explain it further.
    because: list[Justification]

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Reason:
    """The instance of a rule that derives a true atom, or instances that fail to derive a false one."""

    #: For a true atom `fact`, `rule`, `choice` or `disjunction`. For a false one `blocked`, `unmatched`, `not_chosen`,
    #: `rival` or `no_instance`.
    kind: str
    #: The rule as it was written.
    rule: Citation
    #: The values of its variables.
    bindings: dict[str, Symbol]
    #: For a true atom, the body. For a false atom, the part of the rule that is in the way, if there is one.
    premises: list[Premise]


class Explanation(Result):
    """The result of `explain`. A notebook shows it with its picture.

    It is true if there is a stable model and the atom, if one was asked about, is true in it.
    """

    @property
    def satisfiable(self) -> bool:
        """Whether the program has a stable model."""
        return bool(self._json["satisfiable"])

    @cached_property
    def conflict(self) -> list[ConflictStatement]:
        """A minimal set of statements that leaves no stable model. It is empty if there is a stable model."""
        return [
            ConflictStatement(
                **vars(citation(statement)),
                kind=statement["kind"],
                instances=[ConflictInstance(each["text"], self._bindings(each)) for each in statement["instances"]],
                omitted=statement["omitted"],
            )
            for statement in self._json["conflict"]
        ]

    @property
    def cause(self) -> str | None:
        """What the conflict consists of: `constraints`, or the rules of an `odd_loop`. It is `None` without one."""
        return self._json.get("cause")

    @property
    def atom(self) -> Symbol | None:
        """The atom that was asked about. Like `holds` and `model`, it is `None` without an atom or a stable model."""
        return None if self.justification is None else self.justification.atom

    @property
    def holds(self) -> bool | None:
        """Whether the atom is true in the model."""
        return self._json.get("holds")

    @cached_property
    def model(self) -> list[Symbol] | None:
        """What `#show` selects of the model in which the atom was explained."""
        return [self._symbols[atom] for atom in self._json["model"]] if "model" in self._json else None

    @property
    def justification(self) -> Justification | None:
        """The reasons for the truth value of the atom, whose premises lead on to the other atoms."""
        return next(iter(self.justifications.values()), None)

    @cached_property
    def justifications(self) -> dict[Symbol, Justification]:
        """The justification of each atom that the explanation mentions, nearest first."""
        atoms = self._json.get("atoms", ())
        nodes = [Justification(self._symbols[atom["atom"]], atom["holds"], [], atom.get("near")) for atom in atoms]
        for node, atom in zip(nodes, atoms):
            for reason in atom["reasons"]:
                premises = [Premise(each["text"], [nodes[i] for i in each["because"]]) for each in reason["premises"]]
                node.reasons.append(Reason(reason["kind"], citation(reason), self._bindings(reason), premises))
        return {node.atom: node for node in nodes}

    @cached_property
    def unfounded(self) -> list[list[Symbol]]:
        """The sets of false atoms that could be derived only from each other."""
        return [[self._symbols[atom] for atom in loop] for loop in self._json.get("unfounded", ())]

    @property
    def complete(self) -> bool:
        """Whether `max_atoms` and `max_instances` have left nothing out."""
        return self._json.get("complete", True) and not any(statement.omitted for statement in self.conflict)

    def to_dot(self) -> str:
        """The explanation as a graph for Graphviz, with the rules as nodes too."""
        return self._findings.dot()

    def _bindings(self, json: Json) -> dict[str, Symbol]:
        return {variable: self._symbols[value] for variable, value in json["values"].items()}

    def _repr_html_(self) -> str:
        return self._findings.html()

    def __bool__(self) -> bool:
        return self.satisfiable and self.holds is not False

    def __str__(self) -> str:
        if self.satisfiable and self.holds is None:
            return "There is a stable model, so there is no conflict. Pass an atom to learn why it is true or false."
        return super().__str__()


def explain(
    program: Program = "",
    atom: Symbol | str | None = None,
    model: Atoms | None = None,
    *,
    files: Program = (),
    constants: Constants = None,
    max_atoms: int = 1000,
    max_instances: int = 100,
    logger: Logger = None,
    message_limit: int = 20,
) -> Explanation:
    """Explains why a program has no stable model or, if it has one, why `atom` is true or false in it.

    >>> [statement.text for statement in explain("{ a; b }. :- not a. :- b. :- a.").conflict]
    [':- not a.', ':- a.']
    >>> explain("{ a }. b :- a.", "b", model=["a", "b"]).justification.reasons[0].rule.text
    'b :- a.'

    `program` is program text, a `pathlib.Path`, or a list of these. `files` names further files, and `constants`
    overrides `#const`. `logger` and `message_limit` are as for `Control`. Bad input raises `RuntimeError`.

    `model` is the stable model in which `atom` is explained: a `Model`, its atoms as symbols or strings, a text such as
    `"a b"`, or the path of a solver's output. Atoms that `#show` hides need not be given. By default it is the first
    model, or an optimal one.

    At most `max_atoms` false atoms are explained, and at most `max_instances` instances of a rule are listed in one
    place. For both, 0 means that there is no limit.
    """
    if model is not None and atom is None:
        raise ValueError("`model` needs an `atom` to explain")
    limits = count("max_atoms", max_atoms), count("max_instances", max_instances)
    given = None if model is None else atoms_of(model)
    with job(program, files, constants, logger, message_limit) as work:
        return Explanation(work.explain(text_of("atom", atom), given, *limits))
