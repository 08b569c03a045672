'''Scripts in logic programs: `#script (language) ... #end.`

A program's scripts run when it is added or loaded, and the functions that they define give the values of `@f(X)`.
A script is an error unless its language has been registered, because whoever writes one can run any code.

>>> from loopsat import Control
>>> enable_python()
>>> control = Control()
>>> control.add("""
... #script (python)
... from clingo import Number
... def double(x):
...     return Number(2 * x.number)
... #end.
... p(@double(21)).
... """)
>>> control.ground()
>>> print(control.solve(on_model=print))
p(42)
SAT
'''

from __future__ import annotations

from abc import ABCMeta, abstractmethod
from collections.abc import Iterable
from typing import TYPE_CHECKING

from . import _languages
from .symbol import Symbol

if TYPE_CHECKING:
    from .ast import Location
    from .control import Control

__all__ = ["Script", "enable_python", "register_script"]


class Script(metaclass=ABCMeta):
    """The interpreter of a language for scripts. `register_script` puts it to use.

    An exception in one of its methods reaches the caller as a `RuntimeError` whose text is the traceback.
    """

    @abstractmethod
    def execute(self, location: Location, code: str) -> None:
        """Runs the code of the script at `location`."""

    @abstractmethod
    def call(self, location: Location, name: str, arguments: Iterable[Symbol]) -> Iterable[Symbol] | Symbol:
        """The value of `@name(arguments)`, or several values that act like a pool.

        `location` is that of the last script in this language.
        """

    @abstractmethod
    def callable(self, name: str) -> bool:
        """Whether the scripts so far have defined a function of this name. It is asked only once a script has run."""

    def main(self, control: Control) -> None:  # noqa: B027
        """Grounds and solves in place of an application that has no main function, if `callable("main")` is true."""


def register_script(name: str, script: Script, version: str = "1.0.0") -> None:
    """Has `script` run each `#script (name)` of every control from now on. `version` is not used."""
    _languages.REGISTERED.append(_languages.Custom(name, script))


def enable_python() -> None:
    """Lets `#script (python)` run in every control from now on.

    The scripts share the namespace of the module `__main__`. Where they import `clingo`, they get loopsat.
    """
    from ._python_language import Python

    if not any(isinstance(language, Python) for language in _languages.REGISTERED):
        _languages.REGISTERED.append(Python())
