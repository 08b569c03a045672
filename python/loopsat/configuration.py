"""The options of a `Control`, as a tree with clingo's keys.

>>> from loopsat import Control
>>> control = Control()
>>> control.configuration.solve.models = 0
>>> control.configuration.solve.opt_mode = "optn"
>>> control.configuration.solve.opt_mode
'optN'

A change holds from the next solve call on. These keys have an effect:

- `solve.models`, `solve.enum_mode`, `solve.opt_mode`, `solve.project` and `solve.parallel_mode`
- `solver.seed` and `stats`

A key that only tunes clasp's search keeps its value and has no effect. A value that would change the result, and that
loopsat does not implement, raises `RuntimeError`. `Configuration.description` says which kind a key is.
"""

from __future__ import annotations

from typing import Any

from ._keys import ASP, CONTEXT, ROOT, SOLVE, SOLVER, Key
from ._settings import Path, Settings

__all__ = ["Configuration"]

_GROUPS = {
    "tester": "The options of clasp's check for minimality. They have no effect here.",
    "solve": "The options that say which models a call finds.",
    "asp": "The options of the translation from rules to clauses.",
    "solver": "The options of the search, with an entry for each thread. Without an index they are the first one's.",
}

# By the last name in the path of a group: its subgroups and its keys.
_MEMBERS: dict[str, tuple[tuple[str, ...], dict[str, Key]]] = {
    "": (tuple(_GROUPS), ROOT),
    "tester": (("solver",), CONTEXT),
    "solve": ((), SOLVE),
    "asp": ((), ASP),
    "solver": ((), SOLVER),
}


class Configuration:
    """A group of options. Its keys and subgroups are its attributes.

    A key is read as a string, or as `None` if it has no value. Whatever is assigned to it is converted with `str`. The
    group `solver` is also a sequence of groups, one for each thread.
    """

    __slots__ = ("_path", "_settings", "__weakref__")
    _path: Path
    _settings: Settings

    def __init__(self, settings: Settings, path: Path = ()) -> None:
        object.__setattr__(self, "_settings", settings)
        object.__setattr__(self, "_path", path)

    def _members(self) -> tuple[tuple[str, ...], dict[str, Key]]:
        return _MEMBERS[next((part for part in reversed(self._path) if isinstance(part, str)), "")]

    def _find(self, name: str) -> tuple[Configuration, str] | None:
        """Follows a name such as `solver.0.seed` to the group that has its last part."""
        group = self
        *parents, last = name.split(".")
        for part in parents:
            if not group._has_group(part):
                return None
            group = group._group(part)
        return (group, last) if group._has_group(last) or last in group._members()[1] else None

    def _has_group(self, name: str) -> bool:
        return name in self._members()[0] or (self.is_array and name in map(str, range(64)))

    def _group(self, name: str) -> Configuration:
        return Configuration(self._settings, (*self._path, int(name) if name.isdigit() else name))

    def _path_of(self, key: str) -> Path:
        return (*self._path, 0, key) if self.is_array else (*self._path, key)

    @property
    def is_array(self) -> bool:
        """Whether the group is also a sequence of groups."""
        return self._path[-1:] == ("solver",)

    @property
    def keys(self) -> list[str] | None:
        """The names of the subgroups and the keys of this group."""
        groups, keys = self._members()
        return [*groups, *keys]

    def description(self, name: str) -> str:
        """Says what the key or subgroup `name` is for, and whether it has an effect in loopsat."""
        found = self._find(name)
        if found is None:
            raise RuntimeError(f"unknown option {name}")
        group, last = found
        key = group._members()[1].get(last)
        return _GROUPS.get(last, _GROUPS["solver"]) if key is None else key.description

    def __len__(self) -> int:
        if not self.is_array:
            return 0
        return self._settings.solvers if len(self._path) == 1 else self._settings.tester_solvers

    def __getitem__(self, idx: int) -> Configuration:
        if not 0 <= idx < len(self):
            raise IndexError("invalid index")
        return Configuration(self._settings, (*self._path, range(len(self))[idx]))

    def __getattr__(self, name: str) -> Any:
        # `copy` and `pickle` look for special methods on an object whose slots are still empty.
        found = None if name.startswith("_") else self._find(name)
        if found is None:
            raise AttributeError(f"no attribute: {name}")
        group, last = found
        key = group._members()[1].get(last)
        return group._group(last) if key is None else self._settings.read(group._path_of(last), key)

    def __setattr__(self, name: str, val: object) -> None:
        found = None if name.startswith("_") else self._find(name)
        if found is None:
            raise AttributeError(f"no attribute: {name}")
        group, last = found
        key = group._members()[1].get(last)
        if key is None:
            raise RuntimeError(f"could not set option value: `{name}` is a group of options")
        if not self._settings.write(group._path_of(last), key, str(val)):
            raise RuntimeError(f"could not set option value: '{val}' is not a value of `{name}`")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *(self.keys or ())]
