"""An answer set solver with the interface of clingo 5.8, so that `import loopsat as clingo` ports a program.

>>> control = Control(["0"])
>>> control.add("1 { pick(1..2) } 1.")
>>> control.ground()
>>> with control.solve(yield_=True) as models:
...     sorted(str(model) for model in models)
['pick(1)', 'pick(2)']

Beyond clingo, `explain` says why an atom is true or why there is no model, `compare` sets the stable models beside the
supported ones, `check` judges a given set, `query` answers a goal without grounding, and `dimacs` gives the program as
CNF. `install_as_clingo` makes `import clingo` give this package.
"""

from typing import TYPE_CHECKING as _TYPE_CHECKING

from ._alias import install_as_clingo as install_as_clingo
from .application import *  # noqa: F403
from .backend import *  # noqa: F403
from .configuration import *  # noqa: F403
from .control import *  # noqa: F403
from .core import *  # noqa: F403
from .core import version as _version
from .propagator import *  # noqa: F403
from .solving import *  # noqa: F403
from .statistics import *  # noqa: F403
from .symbol import *  # noqa: F403
from .symbolic_atoms import *  # noqa: F403
from .theory_atoms import *  # noqa: F403

__version__ = ".".join(map(str, _version()))
"""The version of clingo whose interface this package has, because tools check it."""

_ANALYSES = ("check", "compare", "dimacs", "explain", "query")

if _TYPE_CHECKING:
    from .analysis import check as check
    from .analysis import compare as compare
    from .analysis import dimacs as dimacs
    from .analysis import explain as explain
    from .analysis import query as query
else:

    def __getattr__(name: str) -> object:
        """Loads the analyses on first use, which keeps the import quick."""
        if name not in _ANALYSES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import analysis

        return getattr(analysis, name)

    def __dir__() -> list[str]:
        return [*globals(), *_ANALYSES]
