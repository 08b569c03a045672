"""The helpers that clorm's tests import from a file that its source archive leaves out, written from their uses."""

from typing import Any, Protocol

import clingo.ast


class Raised(Protocol):
    """The value of `with self.assertRaises(...)`."""

    exception: BaseException


def check_errmsg(start: str, raised: Raised) -> None:
    assert str(raised.exception).startswith(start)


def check_errmsg_contains(part: str, raised: Raised) -> None:
    assert part in str(raised.exception)


def add_program_string(control: clingo.Control, program: str) -> None:
    with clingo.ast.ProgramBuilder(control) as builder:
        clingo.ast.parse_string(program, builder.add)


def to_tuple(value: Any) -> object:  # noqa: ANN401
    """Turns clorm's tuples into Python's, at every depth."""
    is_tuple = isinstance(value, tuple) or getattr(getattr(value, "meta", None), "is_tuple", False)
    return tuple(map(to_tuple, value)) if is_tuple else value
