"""Notes a few figures of each solve call, and builds `Control.statistics` from them when it is asked for.

The module `statistics` says which keys have a value.
"""

from __future__ import annotations

from collections.abc import Callable
from time import perf_counter, process_time
from typing import Any

from ._native import Core, Summary
from ._native.analysis import Figures, Meter
from ._search import EXHAUSTED, INTERRUPTED, SATISFIABLE, UNSATISFIABLE
from ._settings import Settings
from .statistics import StatisticsMap, _plain

_Numbers = dict[str, float]
# The figures, the wall time and the CPU time.
_Snapshot = tuple["Figures | None", float, float]

_TIMES = ("total", "cpu", "solve", "unsat", "sat")
_MODELS = ("enumerated", "optimal")
# This is the signal number that clasp reports after `interrupt`.
_INTERRUPT_SIGNAL = 65.0


def _zeros(names: str) -> _Numbers:
    return dict.fromkeys(names.split(), 0.0)


def _program(sizes: _Numbers) -> _Numbers:
    # clingo has an atom and a rule for each fact.
    rules = sizes["rules"] + sizes["facts"]
    kinds = {
        "normal": rules - sizes["choice_rules"],
        "choice": sizes["choice_rules"],
        "minimize": sizes["priorities"],
        "acyc": sizes["edges"],
        "heuristic": sizes["heuristics"],
    }
    bodies = sizes["rules"] + min(sizes["facts"], 1.0)
    return {
        "atoms": sizes["atoms"] + sizes["facts"],
        "atoms_aux": 0.0,
        "disjunctions": sizes["disjunctive_rules"],
        "disjunctions_non_hcf": 0.0,
        "bodies": bodies,
        "bodies_tr": bodies,
        "sum_bodies": sizes["weight_rules"],
        "sum_bodies_tr": sizes["weight_rules"],
        **_zeros("count_bodies count_bodies_tr"),
        "sccs": sizes["components"],
        "sccs_non_hcf": sizes["head_cycle_components"],
        **_zeros("gammas ufs_nodes"),
        "rules": sum(kinds.values()),
        **{f"rules_{kind}": count for kind, count in kinds.items()},
        "rules_tr": sum(kinds.values()),
        **{f"rules_tr_{kind}": count for kind, count in kinds.items()},
        **_zeros("eqs eqs_atom eqs_body eqs_other"),
    }


def _generator(sizes: _Numbers) -> _Numbers:
    return {
        "vars": sizes["variables"],
        "vars_eliminated": sizes["eliminated"],
        "vars_frozen": 0.0,
        "constraints": sizes["clauses"],
        **_zeros("constraints_binary constraints_ternary"),
        "acyc_edges": sizes["edges"],
        "complexity": 0.0,
    }


def _solver(counts: _Numbers, level: int) -> dict[str, Any]:
    solver: dict[str, Any] = {
        "choices": counts["choices"],
        "conflicts": counts["conflicts"],
        "conflicts_analyzed": counts["analyzed"],
        "restarts": counts["restarts"],
        **_zeros("restarts_last restarts_blocked"),
    }
    if level > 0:
        solver["extra"] = {
            **_zeros(
                "domain_choices models models_level hcc_tests hcc_partial lemmas_deleted distributed "
                "distributed_sum_lbd integrated lemmas lits_learnt lemmas_binary lemmas_ternary cpu_time "
                "integrated_imps integrated_jumps guiding_paths_lits guiding_paths splits lemmas_conflict lemmas_loop "
                "lemmas_other lits_conflict lits_loop lits_other"
            ),
            "models": counts["enumerated"],
            "integrated": counts["imported"],
            "cpu_time": counts["cpu"],
            "lemmas": counts["analyzed"] + counts["loop_formulas"],
            "lemmas_conflict": counts["analyzed"],
            "lemmas_loop": counts["loop_formulas"],
            "jumps": _zeros("jumps jumps_bounded levels levels_bounded max max_executed max_bounded"),
        }
    return solver


def _solving(counts: _Numbers, level: int, threads: int) -> dict[str, Any]:
    solving: dict[str, Any] = {"solvers": _solver(counts, level)}
    if level > 1:
        idle = dict.fromkeys(counts, 0.0)
        solving["solver"] = [_solver(counts if index == counts["winner"] else idle, level) for index in range(threads)]
    return solving


def _select(counts: _Numbers, names: tuple[str, ...]) -> _Numbers:
    return {name: counts[name] for name in names}


class Recorder:
    """The statistics of one control. Without `--stats`, the end of a call only takes snapshots."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._meter: Meter | None = None
        self._calls = 0
        self._summary: Summary | None = None
        # The snapshots after the last call and after the one before it. A step's times include its grounding.
        self._last: _Snapshot = (None, perf_counter(), process_time())
        self._earlier: _Snapshot = self._last
        self._call_start = 0.0
        self._solve_time = 0.0
        # The sums over the calls that had `--stats`.
        self._sums: _Numbers | None = None
        self._user: tuple[StatisticsMap, StatisticsMap] | None = None
        self._dict: dict[str, Any] | None = None

    def begin(self, core: Core) -> None:
        """Notes that a call is about to begin."""
        if self._meter is None:
            self._meter = Meter(core)
        if self._settings.statistics_level:
            self._meter.count_everything()
        self._call_start = perf_counter()

    def end(
        self, core: Core, summary: Summary, on_statistics: Callable[[StatisticsMap, StatisticsMap], object] | None
    ) -> None:
        """Notes the result of a call, and then lets `on_statistics` add to it."""
        figures, now = Figures(core, self._meter), perf_counter()
        self._earlier, self._last = self._last, (figures, now, process_time())
        self._summary, self._solve_time, self._dict = summary, now - self._call_start, None
        self._calls += 1
        if self._settings.statistics_level:
            step, sums = self._step(figures), self._sums or {}
            self._sums = {name: sums.get(name, 0.0) + count for name, count in step.items()}
            self._sums["winner"] = step["winner"]
        if on_statistics is not None:
            self._user = self._user or (StatisticsMap(), StatisticsMap())
            try:
                on_statistics(*self._user)
            finally:
                self._dict = None

    def as_dict(self, core: Core) -> dict[str, Any]:
        """The statistics of the last call. It is the same object until the next call ends."""
        figures = self._last[0]
        if figures is None:
            return self._build(Figures(core))
        if self._dict is None:
            self._dict = self._build(figures)
        return self._dict

    def _step(self, figures: Figures) -> _Numbers:
        """What the last step has added to the sizes and the counters, and its times and models."""
        totals, summary = figures.to_dict(), self._summary
        earlier = self._earlier[0].to_dict() if self._earlier[0] else {}
        step = {name: max(total - earlier.get(name, 0.0), 0.0) for name, total in totals.items()}
        step.update(_select(totals, ("winner", "loop_formulas")))
        if summary is None:
            return {**step, **dict.fromkeys((*_TIMES, *_MODELS), 0.0)}
        is_exhausted = bool(summary.flags & EXHAUSTED)
        return {
            **step,
            "total": self._last[1] - self._earlier[1],
            "cpu": self._last[2] - self._earlier[2],
            "solve": self._solve_time,
            "unsat": max(self._solve_time - summary.last_model, 0.0) if is_exhausted else 0.0,
            "sat": summary.first_model,
            "enumerated": float(summary.models),
            # An optimum that is proven after its model was found counts too.
            "optimal": float(summary.optimal or summary.is_optimal),
            # Not every engine reports its choices. Each model takes one, unless propagation shows it to be the last.
            "choices": max(step["choices"], float(summary.models - is_exhausted)),
        }

    def _build(self, figures: Figures) -> dict[str, Any]:
        totals, step = figures.to_dict(), self._step(figures)
        level, threads = self._settings.statistics_level, self._settings.threads
        problem = {"lp": _program(totals), "lpStep": _program(step), "generator": _generator(totals)}
        if self._settings.is_single_shot:
            del problem["lpStep"]
        tree = {"problem": problem, "solving": _solving(step, level, threads), "summary": self._summarise(step)}
        if self._sums is not None:
            tree["accu"] = {
                "times": _select(self._sums, _TIMES),
                "models": _select(self._sums, _MODELS),
                "solving": _solving(self._sums, level, threads),
            }
        if self._summary is not None:
            tree["user_step"], tree["user_accu"] = map(_plain, self._user) if self._user else ({}, {})
        return tree

    def _summarise(self, step: _Numbers) -> dict[str, Any]:
        summary = self._summary
        flags = summary.flags if summary else 0
        costs = summary.costs if summary else []
        return {
            "call": float(max(self._calls - 1, 0)),
            "result": float(flags & (SATISFIABLE | UNSATISFIABLE)),
            "signal": _INTERRUPT_SIGNAL if flags & INTERRUPTED else 0.0,
            "exhausted": float(bool(flags & EXHAUSTED)),
            "costs": [float(cost) for cost in costs],
            "lower": [float(bound) for bound in summary.lower] if summary and costs else [],
            "concurrency": float(self._settings.threads),
            "winner": step["winner"],
            "times": _select(step, _TIMES),
            "models": _select(step, _MODELS),
        }
