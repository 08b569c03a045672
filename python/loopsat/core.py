"""What several modules share: message codes, truth values and the version."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum

__all__ = ["Logger", "MessageCode", "OrderedEnum", "TruthValue", "version"]


class OrderedEnum(Enum):
    """An enumeration whose members are ordered by their values."""

    def __lt__(self, other: object) -> bool:
        return bool(self.value < other.value) if isinstance(other, type(self)) else NotImplemented

    def __le__(self, other: object) -> bool:
        return bool(self.value <= other.value) if isinstance(other, type(self)) else NotImplemented

    def __gt__(self, other: object) -> bool:
        return bool(self.value > other.value) if isinstance(other, type(self)) else NotImplemented

    def __ge__(self, other: object) -> bool:
        return bool(self.value >= other.value) if isinstance(other, type(self)) else NotImplemented


class MessageCode(OrderedEnum):
    """What a message to a logger is about."""

    AtomUndefined = 2
    """An atom occurs in no rule head."""
    FileIncluded = 3
    """A file is included a second time."""
    GlobalVariable = 5
    """A variable in the tuple of an aggregate also occurs outside it."""
    OperationUndefined = 0
    """A term has no value, so an instance of a rule is dropped."""
    Other = 6
    """Any other warning."""
    RuntimeError = 1
    """An error. An exception follows the last of these."""
    VariableUnbounded = 4
    """No message has this code. It exists for programs that mention it."""


Logger = Callable[[MessageCode, str], None]
"""A function that gets the code and the text of each warning and error."""


class TruthValue(OrderedEnum):
    """The value of an external atom."""

    False_ = 2
    """The atom is false."""
    Free = 0
    """The atom may be true or false."""
    True_ = 1
    """The atom is true."""
    Release = 3
    """The atom is false for good, and no longer external."""


def version() -> tuple[int, int, int]:
    """The version of clingo whose interface this package has. `importlib.metadata.version("loopsat")` is its own."""
    return (5, 8, 3)
