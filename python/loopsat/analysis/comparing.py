"""`compare`: the supported models of a program beside its stable models."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import overload

from ..symbol import Symbol
from .inputs import Constants, Logger, Program, count, job
from .reasons import UnfoundedLoop, braced, unfounded_loops
from .result import Result


@dataclass(frozen=True, repr=False)
class SupportedModel:
    """A supported model. Iterating gives its atoms."""

    #: The atoms and terms that `#show` selects, in ascending order.
    atoms: list[Symbol]
    #: Whether the model is stable.
    stable: bool
    #: The loops that keep it from being stable.
    unfounded: list[UnfoundedLoop]

    def __iter__(self) -> Iterator[Symbol]:
        return iter(self.atoms)

    def __str__(self) -> str:
        return " ".join(map(str, self.atoms))

    def __repr__(self) -> str:
        verdict = "stable" if self.stable else "unfounded " + ", ".join(map(str, self.unfounded))
        return f"<SupportedModel {braced(self.atoms)}: {verdict}>"


class Comparison(Result, Sequence[SupportedModel]):
    """The result of `compare`, which is a sequence of the supported models.

    A notebook shows the models, the dependency graph and the program, and marks the loops of the chosen model.
    """

    @cached_property
    def models(self) -> list[SupportedModel]:
        """The supported models, including the stable ones, in the order in which they were found."""
        symbols = self._symbols
        return [
            SupportedModel([symbols[atom] for atom in model["atoms"]], model["stable"], unfounded_loops(model, symbols))
            for model in self._json["models"]
        ]

    @property
    def supported(self) -> int:
        """The number of supported models, including the stable ones."""
        return int(self._json["supported"])

    @property
    def stable(self) -> int:
        """The number of stable models."""
        return int(self._json["stable"])

    @property
    def complete(self) -> bool:
        """Whether these are all models, which `max_models` may prevent."""
        return bool(self._json["complete"])

    @property
    def tight(self) -> bool:
        """Whether the program has no positive loop, in which case every supported model is stable."""
        return bool(self._json["tight"])

    def to_html(self) -> str:
        """The page that a notebook shows, as a document that needs no other file."""
        return self._findings.html()

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles and its script away from the notebook. The line above it remains where a
        # viewer removes frames.
        counts = f"Supported models: {self.supported}{'' if self.complete else '+'}. Stable among them: {self.stable}."
        return (
            f'<div><div style="margin:.4em 0">{counts}</div>'
            '<div style="height:40em;resize:vertical;overflow:hidden;border:1px solid #8b949e;border-radius:6px">'
            '<iframe title="Supported and stable models" sandbox="allow-scripts" '
            f'style="display:block;width:100%;height:100%;border:none" srcdoc="{escape(self.to_html())}"></iframe>'
            "</div></div>"
        )

    def __len__(self) -> int:
        return self.supported

    @overload
    def __getitem__(self, index: int) -> SupportedModel: ...
    @overload
    def __getitem__(self, index: slice) -> list[SupportedModel]: ...
    def __getitem__(self, index: int | slice) -> SupportedModel | list[SupportedModel]:
        return self.models[index]


def compare(
    program: Program = "",
    *,
    files: Program = (),
    constants: Constants = None,
    max_models: int = 0,
    all_atoms: bool = False,
    logger: Logger = None,
    message_limit: int = 20,
) -> Comparison:
    """Lists the supported models of a program, and says why those that are not stable fail.

    >>> comparison = compare("{ a }. e :- e, a.")
    >>> comparison.supported, comparison.stable
    (3, 2)
    >>> [model for model in comparison if not model.stable]
    [<SupportedModel {a, e}: unfounded {e}>]

    `program` is program text, a `pathlib.Path`, or a list of these. `files` names further files, and `constants`
    overrides `#const`. `logger` and `message_limit` are as for `Control`. Bad input raises `RuntimeError`.

    All models are kept in memory, so set `max_models` if there may be very many; 0 means all. With `all_atoms` a model
    lists every true atom, whatever `#show` says. `#project` and the objective are ignored.
    """
    with job(program, files, constants, logger, message_limit) as work:
        return Comparison(work.compare(count("max_models", max_models), bool(all_atoms)))
