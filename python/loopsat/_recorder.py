"""Notes a few figures of each solve call, and builds `Control.statistics` from them when it is asked for.

The module `statistics` says which keys have a value.
"""

from __future__ import annotations

from collections.abc import Callable
from operator import add
from time import perf_counter, process_time
from typing import Any

from ._native import Core, Summary
from ._native.analysis import Figures, Meter
from ._settings import Settings
from .statistics import StatisticsMap, _plain

_Numbers = dict[str, float]

_TIMES = ("total", "cpu", "solve", "unsat", "sat")
# The flags of a summary, and clasp's number for the signal that `interrupt` stands for.
_RESULT, _EXHAUSTED, _INTERRUPTED = 3, 4, 8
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
    if level > 1 and threads > 1:
        idle = dict.fromkeys(counts, 0.0)
        solving["solver"] = [_solver(counts if index == counts["winner"] else idle, level) for index in range(threads)]
    return solving


def _select(counts: _Numbers, names: tuple[str, ...]) -> _Numbers:
    return {name: counts[name] for name in names}


class Recorder:
    """The statistics of one control."""

    # The counts that are worked out and summed up after each call.
    _SUMMED = (*_TIMES, "enumerated", "optimal", "loop_formulas", "choices")

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._meter: Meter | None = None
        self._calls = 0
        self._summary: Summary | None = None
        # The snapshots after the last call and after the one before it.
        self._figures: Figures | None = None
        self._earlier: Figures | None = None
        # A step's total time includes its grounding, so it starts when the call before it ends.
        self._step_start = perf_counter(), process_time()
        self._call_start = 0.0
        self._last: tuple[float, ...] = (0.0,) * len(self._SUMMED)
        self._sums = self._last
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
        figures = Figures(core, self._meter)
        now, cpu = perf_counter(), process_time()
        solve, flags = now - self._call_start, summary.flags
        choices = figures.choices - (self._figures.choices if self._figures else 0)
        self._last = (
            now - self._step_start[0],
            cpu - self._step_start[1],
            solve,
            max(solve - summary.last_model, 0.0) if flags & _EXHAUSTED else 0.0,
            summary.first_model,
            summary.models,
            # An optimum that is proven after its model was found counts too.
            summary.optimal or summary.is_optimal,
            figures.loop_formulas,
            # Not every engine reports its choices. Each model takes one, unless propagation shows it to be the last.
            max(choices, summary.models - bool(flags & _EXHAUSTED)),
        )
        self._sums = tuple(map(add, self._sums, self._last))
        self._earlier, self._figures, self._summary = self._figures, figures, summary
        self._step_start = now, cpu
        self._calls += 1
        self._dict = None
        if on_statistics is not None:
            self._user = self._user or (StatisticsMap(), StatisticsMap())
            try:
                on_statistics(*self._user)
            finally:
                self._dict = None

    def as_dict(self, core: Core) -> dict[str, Any]:
        """The statistics of the last call. It is the same object until the next call ends."""
        if self._figures is None:
            return self._build(Figures(core))
        if self._dict is None:
            self._dict = self._build(self._figures)
        return self._dict

    def _build(self, figures: Figures) -> dict[str, Any]:
        totals = figures.to_dict()
        earlier = self._earlier.to_dict() if self._earlier else dict.fromkeys(totals, 0.0)
        step = {name: max(total - earlier[name], 0.0) for name, total in totals.items()}
        step.update(zip(self._SUMMED, map(float, self._last)), winner=totals["winner"])
        totals.update(zip(self._SUMMED, self._sums))
        level, threads = self._settings.statistics_level, self._settings.threads

        problem = {"lp": _program(totals), "lpStep": _program(step), "generator": _generator(totals)}
        if self._settings.is_single_shot:
            del problem["lpStep"]
        tree = {"problem": problem, "solving": _solving(step, level, threads), "summary": self._summarise(step)}
        if self._summary is None:
            return tree
        if level > 0:
            tree["accu"] = {
                "times": _select(totals, _TIMES),
                "models": _select(totals, ("enumerated", "optimal")),
                "solving": _solving(totals, level, threads),
            }
        tree["user_step"], tree["user_accu"] = map(_plain, self._user) if self._user else ({}, {})
        return tree

    def _summarise(self, step: _Numbers) -> dict[str, Any]:
        summary = self._summary
        flags = summary.flags if summary else 0
        costs = summary.costs if summary else []
        return {
            "call": float(max(self._calls - 1, 0)),
            "result": float(flags & _RESULT),
            "signal": _INTERRUPT_SIGNAL if flags & _INTERRUPTED else 0.0,
            "exhausted": float(bool(flags & _EXHAUSTED)),
            "costs": [float(cost) for cost in costs],
            "lower": [float(bound) for bound in summary.lower] if summary and costs else [],
            "concurrency": float(self._settings.threads),
            "winner": step["winner"],
            "times": _select(step, _TIMES),
            "models": _select(step, ("enumerated", "optimal")),
        }
