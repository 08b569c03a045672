"""Compare loopsat's answers with clingo's on seeded random programs, and print each disagreement.

The seed picks an engine, or a route on which one system grounds and the other solves. A program with an objective is
optimised, or its models are enumerated with their costs. Any other program is solved in one of the other modes.
"""

import argparse
import json
import random
import subprocess
import tempfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import clingo

from common.clingo_command import CLINGO
from common.paths import LOOPSAT
from common.random_programs import random_program, shrunk

MAX_MODELS = 2000
ENGINES = ["--backend=auto", "--backend=varisat", "--backend=cadical", "--backend=native", "--parallel-mode=2"]
ROUTES = [*ENGINES, *ENGINES, "ground", "ground --text", "aspif", "smodels"]
MODES = ["--enum-mode=auto"] * 5 + ["--project", "--enum-mode=brave", "--enum-mode=cautious"]
OPTIMISING_MODES = ["--opt-mode=enum", "--opt-mode=enum", "--opt-mode=optN", "--opt-mode=opt", "--opt-mode=ignore"]

Model = tuple[list[str], list[int]]  # What it shows, and what it costs.
Answers = list[Model] | str  # The models, or why there are none.


@dataclass(frozen=True)
class Case:
    text: str
    route: str
    mode: str

    @staticmethod
    def of(seed: int) -> "Case":
        text, route = random_program(seed), ROUTES[seed % len(ROUTES)]
        has_objective = any(sign in text for sign in (":~", "imize"))
        # With `#project`, consequences also include the facts, and the grounders differ in what they find to be facts.
        modes = MODES[:-2] if "#project" in text else MODES
        mode = random.Random(seed).choice(OPTIMISING_MODES if has_objective else modes)
        if "incmode" in text:
            return Case(text, ENGINES[seed % len(ENGINES)], "--opt-mode=ignore")
        # The smodels format has no projection and no negative weights.
        return Case(text, "aspif" if route == "smodels" and (has_objective or "#project" in text) else route, mode)

    @property
    def has_consequences(self) -> bool:
        return self.mode in ("--enum-mode=brave", "--enum-mode=cautious")

    def comparable(self, models: list[Model]) -> Answers:
        """The part of the result that depends neither on the search order nor on which zero costs were dropped."""
        if len(models) >= MAX_MODELS:
            return "too many models"
        if self.has_consequences:
            return models[-1:]
        if self.mode == "--project" and "#project" in self.text:
            return [([], [])] * len(models)
        levels = [level for level in zip(*(costs for _, costs in models), strict=True) if any(level)]
        if self.mode in ("--opt-mode=opt", "--opt-mode=optN"):
            best = min((costs for _, costs in models), default=[])
            optimal = [(shown, [cost for cost in best if cost]) for shown, costs in models if costs == best]
            return sorted(optimal) if self.mode.endswith("N") else [([], costs) for _, costs in optimal[:1]]
        return sorted((shown, [level[i] for level in levels]) for i, (shown, _) in enumerate(models))


class Heads(clingo.Observer):
    """Collects the atoms that can be true. They identify the models that clasp repeats in some disjunctive programs."""

    def __init__(self) -> None:
        self.atoms: set[int] = set()

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        self.atoms.update(head)

    def weight_rule(self, choice: bool, head: Sequence[int], lower_bound: int, body: Sequence[tuple[int, int]]) -> None:
        self.atoms.update(head)

    def external(self, atom: int, value: clingo.TruthValue) -> None:
        self.atoms.add(atom)


def grounded(text: str, control: clingo.Control) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "program"
        path.write_text(text)
        try:
            control.load(str(path))
            control.ground([("base", [])])
        except RuntimeError:
            return False
    return True


def quiet_clingo(*flags: str) -> clingo.Control:
    # clasp's equivalence preprocessing loses models of some disjunctive programs.
    return clingo.Control([*flags, "--eq=0"], logger=lambda _code, _message: None)


def by_clingo(case: Case, text: str) -> Answers:
    if "incmode" in text:
        return by_command([*CLINGO, "--eq=0"], case, text)
    # Of all models with their costs, `comparable` picks the optimal ones.
    mode = "--opt-mode=enum" if case.mode in ("--opt-mode=opt", "--opt-mode=optN") else case.mode
    control, heads = quiet_clingo(str(MAX_MODELS), mode), Heads()
    control.register_observer(heads)
    if not grounded(text, control):
        return "refused"
    with control.solve(yield_=True) as models:
        found = [
            (tuple(map(model.is_true, heads.atoms)), (sorted(set(map(str, model.symbols(shown=True)))), model.cost))
            for model in models
        ]
    is_listing = len(found) < MAX_MODELS and not case.has_consequences
    return case.comparable(list(dict(found).values()) if is_listing else [model for _, model in found])


def by_command(command: list[str], case: Case, text: str) -> Answers:
    flags = ["--outf=2", str(MAX_MODELS), case.mode, "-Wnone", "--time-limit=20"]
    run = subprocess.run([*command, *flags], input=text, capture_output=True, text=True, check=False)
    if run.returncode not in (0, 10, 20, 30, 65):
        return f"exit {run.returncode}: {run.stderr}"
    report = json.loads(run.stdout)
    if report["Result"] == "UNKNOWN":
        return "refused"
    witnesses = report["Call"][-1].get("Witnesses", [])
    witnesses = witnesses[-report["Models"].get("Optimal", 0) :] if case.mode == "--opt-mode=optN" else witnesses
    return case.comparable([(sorted(set(witness["Value"])), witness.get("Costs", [])) for witness in witnesses])


def ground_by_clingo(case: Case) -> str | None:
    with tempfile.TemporaryDirectory() as folder:
        path, control = Path(folder) / "ground", quiet_clingo()
        kind = clingo.control.BackendType.Aspif if case.route == "aspif" else clingo.control.BackendType.Smodels
        control.register_backend(kind, str(path), replace=True)
        if not grounded(case.text, control):
            return None
        control.solve()
        del control
        return path.read_text()


def by_loopsat(binary: str, case: Case) -> Answers:
    if case.route in ENGINES:
        return by_command([binary, case.route], case, case.text)
    if case.route in ("aspif", "smodels"):
        text = ground_by_clingo(case)
        return "refused" if text is None else by_command([binary], case, text)
    run = subprocess.run([binary, *case.route.split()], input=case.text, capture_output=True, text=True, check=False)
    return {0: by_clingo(case, run.stdout), 65: "refused"}.get(run.returncode, f"exit {run.returncode}: {run.stderr}")


def verdict(binary: str, case: Case) -> str:
    """Returns "failed", "skipped", or the kind of result on which both systems agree."""
    expected = by_clingo(case, case.text)
    if expected == "too many models":
        return "skipped"
    found = by_loopsat(binary, case)
    if found != expected:
        # The variable `U` is unsafe on purpose. clingo misses it in a rule that it simplifies away, and loopsat misses
        # it in a part that is not grounded.
        is_unseen = found == "refused" or (expected == "refused" and "#program" in case.text)
        return "skipped" if is_unseen and "U" in case.text else "failed"
    return expected if isinstance(expected, str) else ["no model", "one model", "several"][min(len(expected), 2)]


def smallest(binary: str, case: Case) -> Case:
    return replace(case, text=shrunk(case.text, lambda text: verdict(binary, replace(case, text=text)) == "failed"))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--loopsat", default=str(LOOPSAT))
    parser.add_argument("--first", type=int, default=0, metavar="SEED")
    parser.add_argument("--count", type=int, default=500)
    options = parser.parse_args()
    kinds: Counter[str] = Counter()
    for seed in range(options.first, options.first + options.count):
        kind = verdict(options.loopsat, Case.of(seed))
        kinds[kind] += 1
        if kind == "failed":
            case = smallest(options.loopsat, Case.of(seed))
            print(f"seed {seed}, {case.route}, {case.mode}:\n{case.text}  clingo:  {by_clingo(case, case.text)!s:.300}")
            print(f"  loopsat: {by_loopsat(options.loopsat, case)!s:.300}", flush=True)
    print(", ".join(f"{kind}: {count}" for kind, count in kinds.most_common()))
    failed, skipped = kinds["failed"], kinds["skipped"]
    print(f"comparison: {options.count - failed - skipped} passed, {failed} failed, {skipped} skipped")
    return 1 if failed else 0
