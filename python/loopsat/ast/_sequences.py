"""The views that an attribute with a list gives."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, MutableSequence
from typing import Any, TypeVar, overload

from .._native.ast import AST, Items
from ..util import Slice, SlicedMutableSequence

_T = TypeVar("_T")


def _single(index: int | slice) -> int:
    if isinstance(index, slice):
        raise TypeError("a slice cannot be assigned or deleted")
    return index


class _View(MutableSequence[_T]):
    def __init__(self, items: Items) -> None:
        self._items = items

    def __len__(self) -> int:
        return self._items.length()

    def __iter__(self) -> Iterator[_T]:
        items = self._items
        return map(items.get, range(items.length()))

    @overload
    def __getitem__(self, index: int) -> _T: ...

    @overload
    def __getitem__(self, index: slice) -> MutableSequence[_T]: ...

    def __getitem__(self, index: int | slice) -> Any:
        return SlicedMutableSequence(self, Slice(index)) if isinstance(index, slice) else self._items.get(index)

    def __setitem__(self, index: int | slice, value: Any) -> None:
        self._items.set(_single(index), value)

    def __delitem__(self, index: int | slice) -> None:
        self._items.delete(_single(index))

    def insert(self, index: int, value: _T) -> None:
        """Inserts `value` before the item at `index`."""
        self._items.insert(index, value)

    def clear(self) -> None:
        """Removes all items."""
        for _ in range(len(self)):
            self._items.delete(-1)

    def __str__(self) -> str:
        return str(list(self))

    def __repr__(self) -> str:
        return str(self)


class ASTSequence(_View[AST]):
    """The nodes in an attribute of a node. Changing the sequence changes that node, and a slice is a view too.

    It equals any iterable with equal nodes.
    """

    def __eq__(self, other: object) -> bool:
        return tuple(self) == tuple(other) if isinstance(other, Iterable) else NotImplemented

    def __lt__(self, other: Iterable[AST]) -> bool:
        return tuple(self) < tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    # `pprint` picks a printer by this function, so it must not be the one that `StrSequence` has.
    def __repr__(self) -> str:
        return str(self)


class StrSequence(_View[str]):
    """The strings in an attribute of a node. Changing the sequence changes that node, and a slice is a view too."""
