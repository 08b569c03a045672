"""Converts the arguments that the five functions have in common."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from operator import index
from typing import Optional, Union

from .._native.analysis import Job
from ..core import MessageCode
from ..solving import Model
from ..symbol import Symbol, parse_term

File = Union[str, "os.PathLike[str]"]
Program = Union[File, Iterable[File]]
Constants = Optional[Mapping[str, Union[Symbol, int, str]]]
Logger = Optional[Callable[[MessageCode, str], object]]
Atoms = Union[Model, File, Iterable[Union[Symbol, str]]]

# The greatest limit that fits the library's numbers on every platform.
_MOST = 2**32 - 1


def count(name: str, value: int) -> int:
    """Checks a limit, of which 0 means that there is none."""
    if index(value) < 0:
        raise ValueError(f"`{name}` must not be negative")
    return min(index(value), _MOST)


def text_of(name: str, term: Symbol | str | None) -> str | None:
    """The text of an atom or a goal."""
    if not (term is None or isinstance(term, (Symbol, str))):
        raise TypeError(f"`{name}` must be a Symbol or a string, not {type(term).__name__}")
    return None if term is None else str(term)


def atoms_of(model: Atoms) -> str | list[Symbol] | os.PathLike[str]:
    """A `Model` gives all its atoms, whatever `#show` says."""
    if isinstance(model, (str, os.PathLike)):
        return model
    if isinstance(model, Model):
        return list(model.symbols(atoms=True))
    return [parse_term(atom) if isinstance(atom, str) else atom for atom in model]


def _listed(name: str, given: Program) -> list[File]:
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, (str, bytes)) else [given]
    for item in items:
        if not isinstance(item, (str, os.PathLike)):
            raise TypeError(f"`{name}` must consist of strings and paths, not {type(item).__name__}")
    return items


@contextmanager
def job(program: Program, files: Program, constants: Constants, logger: Logger, message_limit: int) -> Iterator[Job]:
    """Gives the job for a program. If that fails because a file name was taken for text, the error says so."""
    items = _listed("program", program)
    texts = [item for item in items if isinstance(item, str) and item]
    paths = [item for item in items if not isinstance(item, str)] + _listed("files", files)
    definitions = [(name, str(value)) for name, value in dict(constants or {}).items()]
    if not (logger is None or callable(logger)):
        raise TypeError("`logger` must be a function or None")
    try:
        yield Job(texts, paths, definitions, logger, count("message_limit", message_limit))
    except RuntimeError as error:
        name = next((text for text in texts if len(text) < 4096 and os.path.isfile(text)), None)
        if name is None:
            raise
        raise RuntimeError(f"{error}\nA string is program text. To read the file, pass `files=[{name!r}]`.") from None
