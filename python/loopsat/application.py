"""Programs that have clingo's command line and output, with options and a main function of their own.

import sys
from loopsat import Application, Flag, clingo_main

class Twice(Application):
    program_name, version = "twice", "1.0"

    def __init__(self):
        self.is_strict = Flag()

    def register_options(self, options):
        options.add_flag("Twice Options", "strict", "Ground the part `strict` too", self.is_strict)

    def main(self, control, files):
        for file in files or ["-"]:
            control.load(file)
        control.ground([("base", [])])
        control.solve()
        if self.is_strict:
            control.ground([("strict", [])])
            control.solve()

sys.exit(clingo_main(Twice()))
"""

from __future__ import annotations

import sys
from abc import ABCMeta
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .control import Control
    from .core import MessageCode
    from .solving import Model

__all__ = ["Application", "ApplicationOptions", "Flag", "clingo_main"]


class Flag:
    """A truth value that an option without an argument sets. It starts as `value`."""

    def __init__(self, value: bool = False) -> None:
        self._value = bool(value)

    def __bool__(self) -> bool:
        return self._value

    @property
    def flag(self) -> bool:
        """The current value."""
        return self._value

    @flag.setter
    def flag(self, value: bool) -> None:
        self._value = bool(value)


def _split_option(option: str) -> tuple[str, str | None, int]:
    """The long name, the letter and the help level in `name[,letter][,@level]`."""
    name, *rest = option.split(",")
    level = rest.pop()[1:] if rest and rest[-1].startswith("@") else "0"
    letter = rest.pop(0) if rest and len(rest[0]) == 1 else None
    if rest or not name or level not in tuple("012345"):
        raise RuntimeError(f"invalid option {option!r}: expected `name[,letter][,@level]`")
    # clingo accepts a name with dashes before it, and `!` after it.
    return name.lstrip("-").rstrip("!"), letter, int(level)


class ApplicationOptions(metaclass=ABCMeta):  # noqa: B024
    """The options that an application adds to the command line in `Application.register_options`."""

    def __init__(self) -> None:
        self._options: list[tuple[str, str, str | None, int, str, str, str]] = []
        self._parsers: list[Callable[[str], bool]] = []

    def add(
        self,
        group: str,
        option: str,
        description: str,
        parser: Callable[[str], bool],
        multi: bool = False,
        argument: str | None = None,
    ) -> None:
        """Adds an option that takes a value.

        - `option` is its long name, which the user may abbreviate. `"depth,d"` also makes it `-d`, and
          `"depth,d,@1"` lists it only from `--help=2` on.
        - The help has `description` under the heading `group`. It calls the value `argument`, as does `%A`.
        - `parser` gets the value and stores it. It returns whether the value is valid.
        - With `multi`, the option may be given several times.
        """
        kind = "repeated" if multi else "single"
        self._options.append((group, *_split_option(option), description, argument or "<arg>", kind))
        self._parsers.append(parser)

    def add_flag(self, group: str, option: str, description: str, target: Flag) -> None:
        """Adds an option that sets `target`, and its form `--no-NAME` that clears it. The rest is as for `add`."""

        def store(value: str) -> bool:
            target.flag = value == "true"
            return True

        self._options.append((group, *_split_option(option), description, "", "flag"))
        self._parsers.append(store)


class Application(metaclass=ABCMeta):  # noqa: B024
    """What `clingo_main` runs. Every member is optional, and an application need not derive from this class."""

    program_name: str
    """The name in the help and in the output. The default is `loopsat`."""
    version: str
    """The version in the output. The default is loopsat's."""
    message_limit: int
    """The number of warnings that are given. The default is 20."""

    def main(self, control: Control, files: Sequence[str]) -> None:  # noqa: B027
        """Loads `files`, grounds and solves. The models of each `control.solve()` are printed.

        The default reads standard input if there are no files, and honours `#include <incmode>.` and a script's
        `main`.
        """

    def register_options(self, options: ApplicationOptions) -> None:  # noqa: B027
        """Adds options, before the arguments are parsed."""

    def validate_options(self) -> bool:
        """Whether the options, which have all been parsed, go together. If not, `main` is not called."""
        return True

    def print_model(self, model: Model, printer: Callable[[], None]) -> None:  # noqa: B027
        """Prints a model in place of the line of its symbols, which `printer()` prints. JSON output does not use it."""

    def logger(self, code: MessageCode, message: str) -> None:  # noqa: B027
        """Gets the warnings and errors about the program, which otherwise go to standard error."""


def clingo_main(application: Application, arguments: Sequence[str] | None = None) -> int:
    """Runs `application` with `arguments`, by default `sys.argv[1:]`, and returns the exit code.

    The arguments are the flags of `loopsat solve` and the application's options. The output goes to the file
    descriptor of standard output. An exception in `main` is printed, and gives the code 65. A signal such as Ctrl-C, or
    `--time-limit`, stops the run and adds 1 to the code. Afterwards the signal handlers are as they were.
    """
    from ._application_run import run

    return run(application, list(sys.argv[1:] if arguments is None else arguments))
