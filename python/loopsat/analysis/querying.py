"""`query`: the answers to goals, found top-down and without grounding where that is possible."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import Literal, Union, overload

from ..symbol import Symbol
from .inputs import Constants, Logger, Program, count, job, text_of
from .reasons import Citation, citation
from .result import Json, Result

#: A `Symbol`, or the text of a term that is none because it has a variable, a list or a real number.
Term = Union[Symbol, str]

_TABLE_ROWS = 200
_TABLE_COLUMNS = 2000


@dataclass(frozen=True)
class Step:
    """A node of a proof tree."""

    #: The number of its ancestors.
    depth: int
    #: The literal or the comparison. It is empty for the check of a constraint.
    goal: str
    #: Why it holds: `rule`, `dual`, `positive cycle`, `even cycle`, `known`, `test`, `built-in`, `findall` or `check`.
    by: str
    #: The rule or the constraint that this refers to.
    rule: Citation | None
    #: The goal in the words of a `#pred` directive.
    description: str | None


@dataclass(frozen=True, repr=False)
class Answer(Mapping[str, Term]):
    """One way in which the goals hold. It maps the variables to their values, and is true unless it is undefined.

    A value or an atom that is not a ground term of clingo's language is a string, such as `[1,2]` or `X (X \\= 1)`.
    """

    #: The values of the variables, in the order of the goals.
    bindings: dict[str, Term]
    #: The atoms that are true in the partial model.
    true: list[Term]
    #: The atoms that are false in it.
    false: list[Term]
    #: For an undefined answer, the undefined atoms that it depends on. It is `None` for a true answer.
    undefined: list[Term] | None
    #: The unbound variables on an even loop. The answer holds for each of their values, perhaps in different models.
    loop_variables: list[str]
    #: The number of literals that were too large to be listed.
    omitted: int
    #: The proof in preorder, if `tree` asked for it and the answer was found top-down.
    tree: list[Step]

    def __getitem__(self, variable: str) -> Term:
        return self.bindings[variable]

    def __iter__(self) -> Iterator[str]:
        return iter(self.bindings)

    def __len__(self) -> int:
        return len(self.bindings)

    def __bool__(self) -> bool:
        return self.undefined is None

    def __str__(self) -> str:
        values = ", ".join(f"{variable} = {value}" for variable, value in self.items())
        if self:
            return values or "yes"
        return f"{values} (undefined)" if values else "undefined"

    def __repr__(self) -> str:
        return f"<Answer: {self}>"


def _cell(text: object, tag: str = "td") -> str:
    whole = str(text)
    shown = escape(whole[:_TABLE_COLUMNS]) + (" ..." if len(whole) > _TABLE_COLUMNS else "")
    style = "text-align:left;vertical-align:top;padding:.2em .8em;white-space:pre-wrap;font-family:monospace"
    return f'<{tag} style="{style}">{shown}</{tag}>'


class Answers(Result, Sequence[Answer]):
    """The result of `query`, which is a sequence of the true answers. A notebook shows it as a table."""

    @cached_property
    def answers(self) -> list[Answer]:
        """The answers in which the goals are true."""
        return [self._answer(answer) for answer in self._json["answers"]]

    @cached_property
    def undefined(self) -> list[Answer]:
        """The answers in which the goals are neither true nor false, which a three-valued semantics allows."""
        return [self._answer(answer) for answer in self._json.get("undefined", ())]

    @property
    def complete(self) -> bool:
        """Whether it is known that there are no more answers. Only then does an empty result mean "no"."""
        return bool(self._json["complete"])

    @property
    def method(self) -> str:
        """How the last answer was found: `goal-directed`, or by grounding and then `sat` or just `grounding`."""
        return str(self._json["method"])

    def _terms(self, texts: list[str]) -> list[Term]:
        return [self._symbols.get(text, text) for text in texts]

    def _answer(self, json: Json) -> Answer:
        return Answer(
            bindings=dict(zip(json["bindings"], self._terms(list(json["bindings"].values())))),
            true=self._terms([text for text in json["model"] if not text.startswith("not ")]),
            false=self._terms([text[4:] for text in json["model"] if text.startswith("not ")]),
            undefined=self._terms(json["undefined"]) if "undefined" in json else None,
            loop_variables=json.get("loop_variables", []),
            omitted=json.get("omitted", 0),
            tree=[
                Step(
                    step["depth"],
                    step.get("goal", ""),
                    step["by"],
                    citation(step["rule"]) if "rule" in step else None,
                    step.get("text"),
                )
                for step in json.get("tree", ())
            ],
        )

    def _repr_html_(self) -> str | None:
        # A notebook falls back to the text, which has the verdict and the proof trees.
        answers = self._json["answers"]
        if not answers or "undefined" in self._json or any("tree" in answer for answer in answers):
            return None
        variables = list(answers[0]["bindings"])
        rows = ["".join(_cell(name, "th") for name in [*variables, "partial model"])]
        for answer in answers[:_TABLE_ROWS]:
            values = [answer["bindings"].get(name, name) for name in variables]
            model = answer["model"] + ["..."] * ("omitted" in answer)
            rows.append("".join(map(_cell, [*values, ", ".join(model)])))
        notes = [f"Answers: {len(answers)}."]
        notes += [f"The first {_TABLE_ROWS} are shown."] * (len(answers) > _TABLE_ROWS)
        notes += ["There may be more; <code>max_answers=0</code> asks for all."] * (not self.complete)
        table = "".join(f"<tr>{row}</tr>" for row in rows)
        return (
            '<div class="tex2jax_ignore mathjax_ignore"><div style="overflow:auto;max-height:32em">'
            f'<table style="color:inherit;margin:0">{table}</table></div><div>{" ".join(notes)}</div></div>'
        )

    def __len__(self) -> int:
        return len(self._json["answers"])

    @overload
    def __getitem__(self, index: int) -> Answer: ...
    @overload
    def __getitem__(self, index: slice) -> list[Answer]: ...
    def __getitem__(self, index: int | slice) -> Answer | list[Answer]:
        return self.answers[index]


def query(
    program: Program = "",
    goal: Symbol | str | None = None,
    *,
    files: Program = (),
    constants: Constants = None,
    max_answers: int | None = None,
    semantics: Literal["stable", "costable", "supported", "wfs", "fitting"] = "stable",
    tree: bool = False,
    top_down: bool = False,
    logger: Logger = None,
    message_limit: int = 20,
) -> Answers:
    """Answers goals such as `p(X), not q(X)`. The program need not have a finite grounding.

    >>> birds = "bird(tweety; sam; tux). penguin(tux). flies(X) :- bird(X), not penguin(X)."
    >>> [str(answer["X"]) for answer in query(birds, "flies(X)", max_answers=0)]
    ['tweety', 'sam']
    >>> bool(query(birds, "flies(tux)"))
    False

    `program` is program text, a `pathlib.Path`, or a list of these. `files` names further files, and `constants`
    overrides `#const`. `logger` and `message_limit` are as for `Control`. Bad input raises `RuntimeError`.

    Without `goal`, the goals are those of the program's last `?-` or `#compute`. There may be infinitely many answers,
    so the search stops after `max_answers`: by default one, or what `#compute` says. With 0 it looks for all.

    `semantics` says which models the answers are about; `wfs` is the well-founded model. With `tree`, each answer has
    its proof. With `top_down`, a program that would have to be grounded is an error.
    """
    wanted = None if max_answers is None else count("max_answers", max_answers)
    with job(program, files, constants, logger, message_limit) as work:
        return Answers(work.query(text_of("goal", goal), wanted, semantics, bool(tree), bool(top_down)))
