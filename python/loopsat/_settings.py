"""What the flags and the configuration of one `Control` have set, and the solve options that follow from it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Union

from . import _native
from ._keys import ASP, CONTEXT, ROOT, SOLVE, SOLVER, Key
from ._values import UNSIGNED_MAX, normalise

if TYPE_CHECKING:
    from .core import MessageCode

#: The names and indices that lead from the root of the configuration to a group or a key.
Path = tuple[Union[str, int], ...]

# What to do in place of setting a key that must keep its default.
_ADVICE = {
    "solve_limit": "; `Control.interrupt` and `SolveHandle.cancel` stop a search",
    "opt_stop": "; return False from `on_model` to stop at a model",
    "no_ufs_check": "; `--supp-models` gives the supported models",
}
_REASONING = {"brave": "brave", "cautious": "cautious", "query": "cautious"}
# The number of solvers that clingo's preset `many` describes.
_PORTFOLIO = 16


def _require_only_tuning(file: str) -> None:
    """A file of presets has lines such as `[name]: --restarts=L,60`. It can be ignored only if all its flags can."""
    try:
        with open(file, encoding="utf-8", errors="replace") as stream:
            text = stream.read(1 << 20)
    except (OSError, ValueError) as error:
        raise RuntimeError(f"`{file}` is neither a preset of `configuration` nor a file that can be read") from error
    keys = {name.replace("_", "-"): key for name, key in {**SOLVE, **ASP, **SOLVER, **ROOT}.items()}
    for line in map(str.strip, text.replace("\\\n", " ").splitlines()):
        if not line or line.startswith("#"):
            continue
        _, colon, flags = line.partition(":")
        names = [word[2:].partition("=")[0] for word in flags.split() if word.startswith("--")]
        meant = [full for name in names for full in keys if full.startswith(name) or "no-" + full == name]
        has_short_flag = any(word[:1] == "-" and word[1:2] not in "-rd" for word in flags.split())
        if not colon or has_short_flag or not all(keys[name].only_tunes or name == "seed" for name in meant):
            raise RuntimeError(f"the configuration `{file}` is not supported: this line does more than tune: {line}")


class Settings:
    """The settings of one control. `values` has only the keys that were set."""

    def __init__(self) -> None:
        self.constants: list[tuple[str, str]] = []
        self.shown: list[tuple[str, int]] = []
        self.muted: set[MessageCode] = set()
        self.semantics = "stable"
        self.backend = "auto"
        self.is_single_shot = False
        self.preserves_facts = False
        #: The lengths of `configuration.solver` and `configuration.tester.solver`.
        self.solvers = 1
        self.tester_solvers = 0
        self.statistics_level = 0
        self._values: dict[Path, str] = {}
        self._options: _native.SolveOptions | None = None
        self._may_warn = False
        self._has_warned = False

    def read(self, path: Path, key: Key) -> str | None:
        """The value of a key. Those of the tester have none until one of them is set."""
        if path[0] == "tester" and not self.tester_solvers:
            return None
        if path == ("asp", "supp_models"):
            return str(int(self.semantics == "supported"))
        return self._values.get(path, key.default)

    def write(self, path: Path, key: Key, text: str) -> bool:
        """Sets a key, or returns False if `text` is not one of its values."""
        name, value = str(path[-1]), normalise(key.form, text)
        if value is None and key is CONTEXT["configuration"]:
            _require_only_tuning(text)
            value = text
        if value is None:
            return False
        is_missing = key.is_missing or (name == "solve_limit" and "0" not in value.split(","))
        if (is_missing and value != key.default) or (name == "enum_mode" and value in ("domRec", "user")):
            raise RuntimeError(f"clingo's `{name}={text}` is not supported{_ADVICE.get(name, '')}")
        if name == "supp_models" and value != self.read(path, key):
            raise RuntimeError(
                "`supp_models` cannot be changed, because it decides how the program is grounded; "
                'create the control with `Control(["--supp-models"])`'
            )
        self._values[path], self._options = value, None
        if path[0] == "tester":
            self.tester_solvers = 1
        elif name == "stats":
            self.statistics_level = int(value[0])
        elif name == "configuration":
            self.solvers = {"many": _PORTFOLIO, "auto": self.threads}.get(value, 1)
        elif name == "heuristic" and value.startswith("domain"):
            self._may_warn = not self._has_warned
        return True

    def _solve(self, name: str) -> list[str]:
        return self._values.get(("solve", name), SOLVE[name].default).split(",")

    @property
    def threads(self) -> int:
        """The number of threads that a call may use."""
        return int(self._solve("parallel_mode")[0])

    @property
    def forbids_search(self) -> bool:
        """Whether a call may only translate the program, because its limit of conflicts or restarts is 0."""
        return "0" in self._solve("solve_limit")

    def solve_options(self) -> _native.SolveOptions:
        """The options of the next call."""
        if self._options is None:
            optimisation, *bounds = self._solve("opt_mode")
            seed = self._values.get(("solver", 0, "seed"), "0")
            self._options = _native.SolveOptions(
                models=int(self._solve("models")[0]),
                reasoning=_REASONING.get(self._solve("enum_mode")[0], "auto"),
                optimisation=optimisation,
                bounds=[int(bound) for bound in bounds],
                projection=self._solve("project")[0],
                threads=self.threads,
                seed=UNSIGNED_MAX if seed == "umax" else int(seed),
                backend=self.backend,
            )
        return self._options

    def take_warning(self, core: _native.Core) -> str | None:
        """Returns a warning, once, if the domain heuristic is on and would steer clingo's search."""
        if not self._may_warn:
            return None
        solvers = [path[:2] for path, value in self._values.items() if path[0] == "solver" and value[:6] == "domain"]
        has_modifier = any(self._values.get((*solver, "dom_mod"), "no") != "no" for solver in solvers)
        if not (solvers and (has_modifier or _native.analysis.Figures(core).to_dict()["heuristics"])):
            return None
        self._may_warn, self._has_warned = False, True
        return "warning: `--heuristic=Domain` is ignored, so `#heuristic` and `--dom-mod` do not order the models"
