"""Compare loopsat's `Control` with clingo's on seeded random sequences of calls, and print each disagreement.

The driver in `tests/multi_shot` makes up each sequence. clingo plays it first, without the calls that are meant to
fail, and enumerates all models at each solve call. The driver then plays it on every engine, and checks each solve
call, with its assumptions and its reasoning mode, against those models.

Both systems also write the sequence as aspif in several steps, and each solves what the other one wrote.
"""

import argparse
import itertools
import json
import subprocess
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

import clingo

from common.clingo_command import CLINGO
from common.paths import LOOPSAT, ROOT

# A sequence is cut off at the first program that has more models.
MAX_MODELS = 1000
DRIVER = "multi-shot-driver"

Json = dict[str, Any]
Step = list[tuple[list[str], list[int]]]  # What each model of a solve call shows, and what it costs.


class Driver:
    """The Rust program that makes up sequences and plays them on loopsat."""

    def __init__(self) -> None:
        command = ["cargo", "run", "--quiet", "--locked", "--example", DRIVER]
        self.process = subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def ask(self, **request: object) -> str:
        assert self.process.stdin and self.process.stdout
        print(json.dumps(request), file=self.process.stdin, flush=True)
        answer: str = self.process.stdout.readline()
        if not answer:
            raise RuntimeError(f"{DRIVER} has ended with exit code {self.process.wait()}")
        return answer


class Functions:
    """The external functions of the sequences."""

    def both(self, _layer: clingo.Symbol) -> list[clingo.Symbol]:
        return [clingo.Number(1), clingo.Number(2)]


def add_rules(control: clingo.Control, operation: Json) -> None:
    with control.backend() as backend:

        def atom(text: str) -> int:
            return int(backend.add_atom(clingo.parse_term(text)))

        for external in operation["externals"]:
            backend.add_external(atom(external), clingo.TruthValue.False_)
        for rule in operation["rules"]:
            head = [atom(text) for text in rule["head"]]
            body = [atom(text) if value else -atom(text) for text, value in rule["body"]]
            if rule["bound"] is None:
                backend.add_rule(head, body, rule["is_choice"])
            else:
                backend.add_weight_rule(head, rule["bound"], [(literal, 1) for literal in body], rule["is_choice"])


def models(control: clingo.Control) -> list[Json]:
    def record(model: clingo.Model) -> Json:
        atoms, shown = model.symbols(atoms=True), model.symbols(shown=True)
        return {"atoms": sorted({*map(str, atoms)}), "shown": sorted({*map(str, shown)}), "costs": model.cost}

    with control.solve(yield_=True) as handle:
        return [record(model) for model in itertools.islice(handle, MAX_MODELS + 1)]


def play_on_clingo(operations: list[Json], aspif: Path | None = None) -> list[Json]:
    """Returns the operations with clingo's models in each solve call, up to the last one that has few enough."""
    control = clingo.Control(["--models=0", "--opt-mode=enum"], logger=lambda _code, _message: None)
    if aspif:
        control.register_backend(clingo.BackendType.Aspif, str(aspif))
    end = 0
    for number, operation in enumerate(operations):
        match operation["call"]:
            case "add":
                control.add(operation["part"], operation["parameters"], operation["text"])
            case "ground":
                parts = [(name, [*map(clingo.Number, arguments)]) for name, arguments in operation["parts"]]
                control.ground(parts, Functions())
            case "assign":
                control.assign_external(clingo.parse_term(operation["atom"]), operation["value"])
            case "release":
                control.release_external(clingo.parse_term(operation["atom"]))
            case "backend":
                add_rules(control, operation)
            case "solve":
                operation["reference"] = models(control)
                if len(operation["reference"]) > MAX_MODELS:
                    break
                end = number + 1
    return operations[:end]


def trimmed(steps: list[Step]) -> list[Step]:
    """Drops the unsatisfiable steps at the end, since clasp stops reading once the program is inconsistent for good."""
    return steps[: max((number + 1 for number, step in enumerate(steps) if step), default=0)]


def solve_aspif(command: list[str], aspif: Path) -> list[Step]:
    flags = ["--models=0", "--opt-mode=enum", "--outf=2", str(aspif)]
    result = subprocess.run([*command, *flags], capture_output=True, text=True, check=False)
    if result.returncode not in (10, 20, 30):
        raise RuntimeError(f"{command} fails on this aspif: {result.stderr}\n{aspif.read_text()}")
    calls = [call.get("Witnesses", []) for call in json.loads(result.stdout)["Call"]]
    return trimmed([sorted((sorted({*of["Value"]}), of.get("Costs", [])) for of in call) for call in calls])


def aspif_failures(driver: Driver, loopsat: str, operations: list[Json], folder: Path) -> list[str]:
    theirs, ours = folder / "clingo.aspif", folder / "loopsat.aspif"
    play_on_clingo(operations, theirs)
    # Once clingo finds the program inconsistent for good, it no longer ends the steps that it writes.
    if not theirs.read_text().endswith("\n0\n"):
        theirs.write_text(theirs.read_text() + "0\n")
    ours.write_text(json.loads(driver.ask(aspif=operations)))
    failures = []
    clasp = [*CLINGO, "--mode=clasp"]
    if solve_aspif([loopsat], theirs) != solve_aspif(clasp, theirs):
        failures.append(f"loopsat and clasp disagree on clingo's aspif:\n{theirs.read_text()}")
    steps = solve_aspif(clasp, ours)
    if solve_aspif([loopsat], ours) != steps:
        failures.append(f"loopsat and clasp disagree on loopsat's aspif:\n{ours.read_text()}")

    # aspif cannot take an output statement back, so after a `#show` for a signature only the costs are compared.
    hides = any(of["call"] == "add" and of["text"].startswith("#show") and ":" not in of["text"] for of in operations)
    expected = [[(of["shown"], of["costs"]) for of in call["reference"]] for call in operations if "reference" in call]

    def comparable(steps: list[Step]) -> list[Step]:
        return [sorted(([] if hides else shown, costs) for shown, costs in step) for step in steps]

    if comparable(steps) != comparable(trimmed(expected)):
        failures.append(f"clasp finds other models in loopsat's aspif than clingo in the calls:\n{ours.read_text()}")
    return failures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--loopsat", default=str(LOOPSAT))
    parser.add_argument("--first", type=int, default=0, metavar="SEED")
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--aspif-every", type=int, default=4, metavar="N", help="compare aspif for every Nth seed")
    options = parser.parse_args()
    driver = Driver()
    totals: Counter[str] = Counter()
    with driver.process, tempfile.TemporaryDirectory() as folder:
        for seed in range(options.first, options.first + options.count):
            operations = play_on_clingo(json.loads(driver.ask(generate=seed)))
            failures: list[str] = json.loads(driver.ask(play=operations))
            if operations and not failures and seed % options.aspif_every == 0:
                failures = aspif_failures(driver, options.loopsat, operations, Path(folder))
            totals["calls"] += sum(operation["call"] == "solve" for operation in operations)
            totals["failed" if failures else "passed"] += 1
            if failures:
                print(f"seed {seed}, the first of {len(failures)} failures:\n{failures[0]}\n", flush=True)
    print(f"multi-shot: {totals['passed']} passed, {totals['failed']} failed, with {totals['calls']} solve calls")
    return 1 if totals["failed"] or not totals["calls"] else 0
