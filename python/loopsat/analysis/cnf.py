"""`dimacs`: a program as one formula for a SAT solver, and the way back from an assignment to a model."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from operator import index
from typing import Any, Literal

from .._native.analysis import Formula
from ..symbol import Symbol
from .inputs import Constants, File, Logger, Program, job
from .reasons import braced


@dataclass(frozen=True, repr=False)
class DecodedModel:
    """The model that a satisfying assignment stands for. Iterating gives its atoms."""

    #: The atoms and terms that `#show` selects, in ascending order.
    atoms: list[Symbol]
    #: Its costs, from the highest priority down.
    costs: list[int]

    def __iter__(self) -> Iterator[Symbol]:
        return iter(self.atoms)

    def __str__(self) -> str:
        return " ".join(map(str, self.atoms))

    def __repr__(self) -> str:
        return f"<DecodedModel {braced(self.atoms)}{f' with costs {self.costs}' if self.costs else ''}>"


class Cnf:
    """The result of `dimacs`. Iterating gives the clauses, and `str` gives the DIMACS file.

    Literals are numbers as in DIMACS. Variable 1 is true in every model.
    """

    def __init__(self, formula: Formula) -> None:
        self._formula = formula

    @property
    def variables(self) -> int:
        """The number of variables."""
        return self._formula.sizes()[0]

    @cached_property
    def clauses(self) -> list[list[int]]:
        """The hard clauses. A clause may be empty, and a variable may be in none; the DIMACS file avoids both."""
        return self._formula.clauses()

    @cached_property
    def soft_clauses(self) -> list[tuple[int, list[int]]]:
        """The weight and the literals of each soft clause. The weights are scaled, so `decode` has the true costs."""
        return [(weight, [literal]) for weight, literal in self._formula.soft_clauses()]

    @cached_property
    def atoms(self) -> dict[Symbol, int]:
        """The variable of each atom or term that a model may show."""
        return dict(self._formula.shown())

    @cached_property
    def atom_variables(self) -> list[int]:
        """The variables of all atoms, shown or not. To count or list models, project onto these."""
        return self._formula.atom_variables()

    def decode(self, result: str | bytes | Iterable[int]) -> DecodedModel | None:
        """The model in a SAT solver's result, or `None` if the solver says that there is none.

        `result` is the solver's output, or the literals of an assignment. A variable that the literals leave out is
        false. An assignment that does not satisfy the formula raises `RuntimeError`.
        """
        if not isinstance(result, (str, bytes)):
            literals = [index(literal) for literal in result if literal != 0]
            missing = set(range(1, self.variables + 1)).difference(map(abs, literals))
            values = " ".join(map(str, [*literals, *(-variable for variable in missing)]))
            result = f"s SATISFIABLE\nv {values} 0\n"
        model = self._formula.decode(result.encode() if isinstance(result, str) else result)
        return None if model is None else DecodedModel(*model)

    def write(self, path: File) -> None:
        """Writes the DIMACS file, which `loopsat decode` can read too."""
        text = self._formula.file()
        with open(path, "wb") as file:
            file.write(text)

    def to_dict(self) -> dict[str, Any]:
        """The formula as plain lists and numbers, under the names of the attributes. Atoms are strings there."""
        return {
            "variables": self.variables,
            "clauses": self._formula.clauses(),
            "soft_clauses": [[weight, [literal]] for weight, literal in self._formula.soft_clauses()],
            "atoms": {str(atom): variable for atom, variable in self.atoms.items()},
            "atom_variables": self._formula.atom_variables(),
        }

    def __len__(self) -> int:
        return self._formula.sizes()[1]

    def __iter__(self) -> Iterator[list[int]]:
        return iter(self.clauses)

    def __str__(self) -> str:
        return self._formula.file().decode()

    def __repr__(self) -> str:
        variables, clauses, shown = self._formula.sizes()
        soft = f", soft clauses: {len(self.soft_clauses)}" if self._formula.is_weighted() else ""
        return f"<Cnf with variables: {variables}, clauses: {clauses}{soft}, shown atoms: {shown}>"


def dimacs(
    program: Program = "",
    *,
    files: Program = (),
    constants: Constants = None,
    loops: Literal["auto", "none", "all", "acyclic", "ranks"] = "auto",
    weighted: bool = False,
    semantics: Literal["stable", "supported", "costable", "classical"] = "stable",
    logger: Logger = None,
    message_limit: int = 20,
) -> Cnf:
    """Translates a program to one formula whose models, restricted to the atoms, are the program's models.

    >>> cnf = dimacs("{ a }.")
    >>> cnf.clauses, {str(atom): variable for atom, variable in cnf.atoms.items()}
    ([[1]], {'a': 2})
    >>> cnf.decode([1, 2])
    <DecodedModel {a}>

    `program` is program text, a `pathlib.Path`, or a list of these. `files` names further files, and `constants`
    overrides `#const`. `logger` and `message_limit` are as for `Control`. Bad input raises `RuntimeError`, and so does
    a program with a head cycle.

    `loops` says how unfounded loops are excluded: by `all` loop formulas, by an `acyclic` choice of supports, by level
    `ranks`, or by the smaller of the last two (`auto`). With `none` the models are the supported ones. With
    `weighted`, the objective becomes soft clauses for a MaxSAT solver.
    """
    with job(program, files, constants, logger, message_limit) as work:
        return Cnf(work.dimacs(loops, bool(weighted), semantics))
