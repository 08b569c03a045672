"""Slices that stay views of the sequence that they were taken from."""

from __future__ import annotations

from collections.abc import Iterator, MutableSequence, Sequence
from typing import Any


class Slice:
    """The slice `slc`, taken from the result of the slice `rec` if that is given."""

    def __init__(self, slc: slice, rec: Slice | None = None) -> None:
        self._slices: tuple[slice, ...] = (*rec._slices, slc) if rec else (slc,)

    def rng(self, size: int) -> range:
        """The indices that it selects from a sequence of that length."""
        indices = range(size)
        for part in self._slices:
            indices = indices[part]
        return indices


class SlicedSequence(Sequence[Any]):
    """A part of a sequence. It follows later changes of that sequence."""

    def __init__(self, seq: Sequence[Any], slc: Slice) -> None:
        self._whole: Any = seq
        self._part = slc

    def _indices(self) -> range:
        return self._part.rng(len(self._whole))

    def __len__(self) -> int:
        return len(self._indices())

    def __iter__(self) -> Iterator[Any]:
        return (self._whole[index] for index in self._indices())

    def __getitem__(self, slc: int | slice) -> Any:
        if isinstance(slc, slice):
            return type(self)(self._whole, Slice(slc, self._part))
        return self._whole[self._indices()[slc]]

    def __repr__(self) -> str:
        return repr(list(self))

    def __str__(self) -> str:
        return repr(self)


class SlicedMutableSequence(SlicedSequence, MutableSequence[Any]):
    """A part of a mutable sequence, through which single items of that sequence can be changed."""

    def _index(self, index: int | slice) -> int:
        if isinstance(index, slice):
            raise TypeError("a slice of a slice cannot be assigned or deleted")
        return self._indices()[index]

    def __setitem__(self, index: int | slice, ast: Any) -> None:
        self._whole[self._index(index)] = ast

    def __delitem__(self, index: int | slice) -> None:
        del self._whole[self._index(index)]

    def insert(self, index: int, value: Any) -> None:
        """Inserts `value` into the whole sequence, before the item that has `index` in this part."""
        indices = self._indices()
        self._whole.insert(indices[index] if index < len(indices) else indices.stop, value)
