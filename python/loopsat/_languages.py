"""The registered languages for scripts. The native module calls `execute` and `function`."""

from __future__ import annotations

import os
from abc import ABCMeta, abstractmethod
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from ._native import Symbol

if TYPE_CHECKING:
    from ._native.command_line import ScriptStatement
    from .ast import Location
    from .control import Control
    from .script import Script


class Language(metaclass=ABCMeta):
    """An interpreter. Its functions count only once it has run a script."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.has_run = False

    @abstractmethod
    def execute(self, script: ScriptStatement) -> None: ...

    @abstractmethod
    def function(self, name: str) -> Callable[..., Any] | None:
        """The function of this name, which takes symbols."""

    def main(self) -> Callable[[Control], object] | None:
        return self.function("main")


class Custom(Language):
    """A language of `register_script`."""

    _location: Location

    def __init__(self, name: str, script: Script) -> None:
        super().__init__(name)
        self._script = script

    def execute(self, script: ScriptStatement) -> None:
        from .ast import Location, Position

        self._location = Location(Position(script.file, *script.start), Position(script.file, *script.end))
        self._script.execute(self._location, script.code)

    def function(self, name: str) -> Callable[..., Any] | None:
        if not self._script.callable(name):
            return None
        return lambda *arguments: self._script.call(self._location, name, list(arguments))

    def main(self) -> Callable[[Control], object] | None:
        return self._script.main if self._script.callable("main") else None


REGISTERED: list[Language] = []


def format_traceback(error: BaseException) -> str:
    """The traceback of `error` from the first frame that is not loopsat's."""
    from traceback import format_exception

    entry = error.__traceback__
    while entry is not None and os.path.dirname(entry.tb_frame.f_code.co_filename) == os.path.dirname(__file__):
        entry = entry.tb_next
    return "".join(format_exception(type(error), error, entry))


def execute(script: ScriptStatement) -> None:
    """Runs a script. As in clingo, its exception becomes a `RuntimeError` whose text is the traceback."""
    languages = [language for language in REGISTERED if language.name == script.language]
    if not languages:
        (line, column), (last_line, last_column) = script.start, script.end
        end = last_column if last_line == line else f"{last_line}:{last_column}"
        raise RuntimeError(f"{script.file}:{line}:{column}-{end}: error: {script.language} support not available\n")
    for language in languages:
        language.has_run = True
        try:
            language.execute(script)
        except (Exception, SystemExit) as error:
            raise RuntimeError(format_traceback(error)) from error


def _as_symbols(name: str, value: object) -> list[Symbol]:
    values: list[Any] = list(value) if isinstance(value, Iterable) else [value]
    for each in values:
        if not isinstance(each, Symbol):
            raise TypeError(f"`@{name}` must return a Symbol or an iterable of them, not {type(each).__name__}")
    return values


def function(name: str) -> Callable[..., Symbol | list[Symbol]] | None:
    """The function for `@name(..)` in the first language that has one. It fails as `execute` does."""
    for language in REGISTERED:
        if language.has_run and (found := language.function(name)) is not None:
            break
    else:
        return None

    def call(*arguments: Symbol) -> Symbol | list[Symbol]:
        try:
            value = found(*arguments)
            return value if isinstance(value, Symbol) else _as_symbols(name, value)
        except (Exception, SystemExit) as error:
            raise RuntimeError(format_traceback(error)) from error

    return call


def main() -> Callable[[Control], object] | None:
    """The `main` of the first language that has one."""
    found = (language.main() for language in REGISTERED if language.has_run)
    return next((each for each in found if each is not None), None)
