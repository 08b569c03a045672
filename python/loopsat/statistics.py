"""The statistics of a `Control`, and the figures that a program adds to them.

>>> from loopsat import Control
>>> def count_calls(step, accu):
...     accu["calls"] = lambda before: (before or 0) + 1
>>> control = Control(["0"])
>>> control.add("{ a; b }.")
>>> control.ground([("base", [])])
>>> print(control.solve(on_statistics=count_calls))
SAT
>>> control.statistics["summary"]["models"]["enumerated"], control.statistics["user_accu"]
(4.0, {'calls': 1.0})

`Control.statistics` is a nested `dict` of floats with all of clingo's keys. These have a value:

- `summary`: all keys.
- `problem.lp`, and `problem.lpStep` for the last step alone: `atoms`, `disjunctions`, `bodies`,
  `sum_bodies`, `sccs`, `sccs_non_hcf`, and `rules` with its kinds. The `_tr` keys repeat them. Equal bodies are not
  merged, and every aggregate counts as a sum.
- `problem.generator`: `vars`, `vars_eliminated`, `constraints` and `acyc_edges`.
- `solving.solvers`: `choices`, `conflicts`, `conflicts_analyzed` and `restarts`. `choices` and `restarts` are lower
  bounds, unless the control has `--backend=native`: varisat, which gets small problems first, reports neither, and
  CaDiCaL reports them only with `--stats`.
- with `--stats`, `solving.solvers.extra`: `models`, `cpu_time`, `integrated`, `lemmas`, `lemmas_conflict` and
  `lemmas_loop`; and `accu`, which has the totals of all calls.

Every other key counts something inside clasp, and is 0. With `--stats=2`, `solving.solver` has an
entry for each thread. The threads share their counters, so the entry of the winner has the sums.
"""

from __future__ import annotations

from collections.abc import ItemsView, Iterable, Iterator, KeysView, Mapping, Sequence, ValuesView
from typing import Any, MutableMapping, MutableSequence, NoReturn, Union, cast  # noqa: UP035

__all__ = ["StatisticsArray", "StatisticsMap", "StatisticsValue"]

#: An entry of a `StatisticsMap` or a `StatisticsArray`.
StatisticsValue = Union["StatisticsArray", "StatisticsMap", float]

# A structure that contains itself would be copied for ever, and `Control.statistics` is copied by recursion.
_MAX_DEPTH = 100


def _number(value: Any, before: float | None) -> float:
    if callable(value):
        value = value(before)
    if isinstance(value, (str, bytes, bytearray)):
        raise TypeError("unexpected string")
    return float(value)


def _created(value: Any, depth: int) -> StatisticsValue:
    """A new entry with the shape and the contents of `value`."""
    if depth > _MAX_DEPTH:
        raise RuntimeError(f"statistics cannot be nested more than {_MAX_DEPTH} levels deep")
    if isinstance(value, str) or not isinstance(value, (Sequence, Mapping)):
        return _number(value, None)
    entry = StatisticsArray(depth) if isinstance(value, Sequence) else StatisticsMap(depth)
    entry.update(cast(Any, value))
    return entry


def _updated(entry: StatisticsValue, value: Any) -> StatisticsValue:
    """Merges `value` into `entry`, which keeps its shape."""
    if isinstance(entry, float):
        return _number(value, entry)
    entry.update(value)
    return entry


def _plain(entry: StatisticsValue) -> Any:
    """A copy of `entry` that consists of dicts, lists and floats."""
    if isinstance(entry, StatisticsMap):
        return {name: _plain(value) for name, value in entry.items()}
    return [_plain(value) for value in entry] if isinstance(entry, StatisticsArray) else entry


class StatisticsArray(MutableSequence[StatisticsValue]):
    """A list in the statistics that `on_statistics` gets. It can grow at its end, and cannot shrink.

    An assignment merges the value into the entry, as in a `StatisticsMap`.
    """

    def __init__(self, depth: int = 0) -> None:
        self._depth = depth
        self._entries: list[StatisticsValue] = []

    def __len__(self) -> int:
        return len(self._entries)

    def __getitem__(self, index: Any) -> Any:
        if not 0 <= index < len(self):
            raise IndexError("invalid index")
        return self._entries[index]

    def __setitem__(self, index: Any, value: Any) -> None:
        self._entries[index] = _updated(self[index], value)

    def __delitem__(self, index: Any) -> NoReturn:
        raise NotImplementedError("an entry of the statistics cannot be deleted")

    def __add__(self, other: Any) -> NoReturn:
        raise NotImplementedError("use `+=` to extend an array of the statistics")

    def __iadd__(self, other: Iterable[Any]) -> StatisticsArray:  # type: ignore[misc]
        self.extend(other)
        return self

    def insert(self, index: int, value: Any) -> NoReturn:
        """Raises `NotImplementedError`, because entries can only be appended."""
        raise NotImplementedError("an entry of the statistics can only be appended")

    def append(self, value: Any) -> None:
        """Adds a number, or a nested structure of sequences, mappings and numbers, at the end."""
        self._entries.append(_created(value, self._depth + 1))

    def extend(self, values: Iterable[Any]) -> None:
        """Appends each of `values`."""
        for value in list(values):
            self.append(value)

    def update(self, values: Sequence[Any]) -> None:
        """Assigns `values` to the first entries, and appends those that are left over."""
        for index, value in enumerate(list(values)):
            if index < len(self):
                self[index] = value
            else:
                self.append(value)


class StatisticsMap(MutableMapping[str, StatisticsValue]):
    """A mapping in the statistics that `on_statistics` gets. Its entries cannot be deleted.

    A value is a number, or a nested structure of sequences, mappings and numbers. An assignment to an existing key
    merges the value into the entry, which keeps its shape. A function may stand for a number: it gets the old number,
    or `None` if there is none, and returns the new one.
    """

    def __init__(self, depth: int = 0) -> None:
        self._depth = depth
        self._entries: dict[str, StatisticsValue] = {}

    def __len__(self) -> int:
        return len(self._entries)

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name in self._entries

    def __getitem__(self, name: str) -> Any:
        return self._entries[name]

    def __setitem__(self, name: str, value: Any) -> None:
        if not isinstance(name, str):
            raise TypeError(f"a key of the statistics must be a string, not {type(name).__name__}")
        entry = self._entries.get(name)
        self._entries[name] = _created(value, self._depth + 1) if entry is None else _updated(entry, value)

    def __delitem__(self, index: str) -> NoReturn:
        raise NotImplementedError("an entry of the statistics cannot be deleted")

    def keys(self) -> KeysView[str]:
        """The keys, as a list in the order of their first assignment."""
        return cast("KeysView[str]", list(self._entries))

    def values(self) -> ValuesView[StatisticsValue]:
        """The entries, as a list."""
        return cast("ValuesView[StatisticsValue]", list(self._entries.values()))

    def items(self) -> ItemsView[str, StatisticsValue]:
        """The pairs of key and entry, as a list."""
        return cast("ItemsView[str, StatisticsValue]", list(self._entries.items()))

    def update(self, values: Mapping[str, Any]) -> None:  # type: ignore[override]
        """Assigns each entry of the mapping `values`."""
        for name, value in list(values.items()):
            self[name] = value
