"""The rules and loops that several kinds of results refer to."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ..symbol import Symbol
from .result import Json, Symbols


@dataclass(frozen=True)
class Citation:
    """A statement as it was written. One that the grounder added, or a fact that it evaluated, has no place."""

    #: The statement, on one line.
    text: str
    #: The name of its file, or `<text>`.
    file: str | None
    #: The line and the column at which it starts, counted from 1.
    line: int | None
    column: int | None

    def __str__(self) -> str:
        return self.text if self.file is None else f"{self.file}:{self.line}:{self.column}: {self.text}"


@dataclass(frozen=True)
class RuleInstance:
    """A ground instance of a rule."""

    #: The rule as it was written.
    rule: Citation
    #: The ground rule, or `None` if the rule has no instance for the atom in question.
    instance: str | None
    #: For an instance that gives no support: a literal or an aggregate that it needs and that is false.
    blocked_by: str | None

    def __str__(self) -> str:
        return self.instance or self.rule.text


@dataclass(frozen=True)
class UnfoundedLoop:
    """True atoms that only support each other. Iterating gives the atoms."""

    #: The atoms, including those that `#show` hides.
    atoms: list[Symbol]
    #: The rules by which they support each other.
    internal: list[RuleInstance]
    #: The rules that could support them from outside. All of them are blocked.
    external: list[RuleInstance]
    #: The loop formula, which the model violates.
    formula: str

    def __iter__(self) -> Iterator[Symbol]:
        return iter(self.atoms)

    def __len__(self) -> int:
        return len(self.atoms)

    def __str__(self) -> str:
        return braced(self.atoms)

    def __repr__(self) -> str:
        return f"<UnfoundedLoop {self}>"


def braced(items: Iterable[object]) -> str:
    """Writes items as a set."""
    return "{" + ", ".join(map(str, items)) + "}"


def citation(json: Json) -> Citation:
    """Reads the keys that cite a statement."""
    return Citation(json["text"], json.get("file"), json.get("line"), json.get("column"))


def rule_instances(items: list[Json]) -> list[RuleInstance]:
    """Reads a list of rule instances."""
    return [RuleInstance(citation(item), item["instance"], item.get("blocked_by")) for item in items]


def unfounded_loops(json: Json, symbols: Symbols) -> list[UnfoundedLoop]:
    """Reads the loops of a model."""
    return [
        UnfoundedLoop(
            [symbols[atom] for atom in loop["atoms"]],
            rule_instances(loop["internal"]),
            rule_instances(loop["external"]),
            loop["formula"],
        )
        for loop in json["loops"]
    ]
