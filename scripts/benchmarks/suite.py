"""Run a benchmark suite through loopsat and a peer, and print time and peak memory.

A suite has one run a line, with tabs between its group, its name, its arguments (paths relative to the
suite) and the expected result: SAT, UNSAT, `models N`, `optimum C` or `?`.

Runs go one at a time, grounding included. The time ratio is the geometric mean of a solver's time over the
peer's, on the runs that either solved; a run that is not solved counts as twice the limit, and 0.1 s is added
to every time. The peer's start-up, timed on an empty program, is taken off its times.

The exit status is 1 if a result contradicts the expected one or another solver's, or is not confirmed.
"""

import argparse
import json
import shlex
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from common.cactus import draw_cactus
from common.paths import LOOPSAT, ROOT
from common.suite import Run, add_suite_arguments, chosen_runs, command_of, timed


@dataclass(frozen=True)
class Outcome:
    result: str | None  # As in the suite; None if the run was not solved.
    remark: str
    seconds: float
    megabytes: float


Row = tuple[Run, list[Outcome]]


def result_of(report: dict[str, Any], counts_models: bool) -> str | None:
    models = report["Models"]
    if report["Result"] == "OPTIMUM FOUND":
        return "optimum " + " ".join(map(str, models["Costs"]))
    if report["Result"] == "UNKNOWN" or "Costs" in models:
        return None
    if counts_models:
        return f"models {models['Number']}" if models["More"] == "no" else None
    return "SAT" if report["Result"] == "SATISFIABLE" else "UNSAT"


def measure(command: list[str], run: Run, folder: Path, limit: float, output: Path) -> Outcome:
    counts_models = run.group == "enumerate" or run.expected.startswith("models")
    arguments = [*command, "--outf=2", "-q" if counts_models else "--quiet=1", *run.arguments]
    usage = timed(arguments, folder, limit, output)
    seconds, megabytes = usage.seconds, usage.megabytes
    if seconds >= limit:
        return Outcome(None, "time-out", seconds, megabytes)
    try:
        # Skipping the models keeps this process small, which matters because a child inherits its peak memory.
        with output.open() as lines:
            report = json.loads("".join(line for line in lines if not line.startswith(" " * 12)))
        result = result_of(report, counts_models)
    except (ValueError, KeyError):
        result = None
    return Outcome(result, "" if result else f"exit {usage.status}", seconds, megabytes)


def is_confirmed(run: Run, folder: Path, output: Path) -> bool:
    command = [sys.executable, str(ROOT / "scripts/check"), "model", str(output), *run.arguments]
    return subprocess.run(command, cwd=folder, check=False).returncode == 0


def time_ratio(rows: Sequence[Row], solver: int, limit: float, start_up: float) -> float | None:
    def cost(outcome: Outcome, less: float) -> float:
        return 0.1 + (max(outcome.seconds - less, 0) if outcome.result else 2 * limit)

    pairs = [(outcomes[solver], outcomes[-1]) for _, outcomes in rows]
    ratios = [cost(ours, 0) / cost(peer, start_up) for ours, peer in pairs if ours.result or peer.result]
    return statistics.geometric_mean(ratios) if ratios else None


def print_row(first: str, cells: Sequence[str], last: str = "") -> None:
    print(f"{first:<34}" + "".join(f"{cell:>24}" for cell in cells) + f"  {last}".rstrip(), flush=True)


def print_totals(rows: Sequence[Row], key: Callable[[Run], str], limit: float, start_up: float) -> None:
    for name in dict.fromkeys(key(run) for run, _ in rows):
        members = [row for row in rows if key(row[0]) == name]
        cells = []
        for solver in range(len(members[0][1])):
            solved = sum(1 for _, outcomes in members if outcomes[solver].result)
            ratio = time_ratio(members, solver, limit, start_up)
            shown = f"{ratio:.2f}" if ratio and solver + 1 < len(members[0][1]) else "-"
            peak = max(outcomes[solver].megabytes for _, outcomes in members)
            cells.append(f"{solved}/{len(members)} {shown:>6} {peak:5.0f} MB")
        print_row(name, cells)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add_suite_arguments(parser)
    parser.add_argument(
        "--solver", action="append", type=command_of, help="may be repeated (default: the binary under test)"
    )
    parser.add_argument("--peer", type=command_of, default="python3 -m clingo", help="(default: %(default)s)")
    parser.add_argument("--confirm", action="store_true", help="have clingo check each model of a solver")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw a cactus plot of all runs, as .svg or .png")
    options = parser.parse_args()
    if not options.solver and not LOOPSAT.exists():
        parser.error("build loopsat with `cargo build --release`, or name a --solver")
    options.solver = options.solver or [[str(LOOPSAT)]]
    return options


def run_suite(options: argparse.Namespace, runs: list[Run], output: Path) -> int:
    folder = options.suite.resolve().parent
    commands = [*options.solver, options.peer]
    empty = [measure(options.peer, Run("", "", [], "SAT"), folder, options.limit, output) for _ in range(3)]
    if empty[0].result != "SAT":
        sys.exit(f"the peer does not solve the empty program: {empty[0].remark}")
    start_up = min(outcome.seconds for outcome in empty)

    labels = [f"solver {number}" for number in range(1, len(commands))] + ["peer"]
    names = [shlex.join([Path(command[0]).name, *command[1:]]) for command in commands]
    for label, name in zip(labels, names, strict=True):
        print(f"{label}: {name}")
    print(f"limit: {options.limit:g} s; the peer's start-up: {start_up:.2f} s\n")
    print_row("run", labels, "result")
    rows: list[Row] = []
    faults = confirmed = 0
    for run in runs:
        outcomes, unconfirmed = [], False
        for command in commands:
            outcomes.append(measure(command, run, folder, options.limit, output))
            if options.confirm and command is not options.peer and outcomes[-1].result == "SAT":
                unconfirmed |= not is_confirmed(run, folder, output)
                confirmed += not unconfirmed
        results = sorted({outcome.result for outcome in outcomes if outcome.result})
        is_wrong = unconfirmed or len({*results, run.expected} - {"?"}) > 1
        faults += is_wrong
        cells = [f"{outcome.remark or f'{outcome.seconds:.2f} s'} {outcome.megabytes:5.0f} MB" for outcome in outcomes]
        verdict = " / ".join(results) + (f"  WRONG (expected {run.expected})" if is_wrong else "")
        print_row(run.name, cells, verdict + (", a model is not confirmed" if unconfirmed else ""))
        rows.append((run, outcomes))

    print("\nsolved, time ratio and peak memory")
    print_totals(rows, lambda run: f"{run.group} {run.family}", options.limit, start_up)
    print()
    print_totals(rows, lambda run: run.group, options.limit, start_up)
    print(f"\nwrong results: {faults}" + (f"; models confirmed: {confirmed}" if options.confirm else ""))
    if options.plot:
        columns = zip(*(outcomes for _, outcomes in rows), strict=True)
        times = [[outcome.seconds for outcome in column if outcome.result] for column in columns]
        times[-1] = [max(seconds - start_up, 0) for seconds in times[-1]]
        groups = ", ".join(dict.fromkeys(run.group for run in runs))
        draw_cactus(list(zip(names, times, strict=True)), f"{groups}: {len(runs)} runs", options.limit, options.plot)
    return 1 if faults else 0


def main() -> int:
    options = parse_arguments()
    runs = chosen_runs(options)
    with tempfile.TemporaryDirectory() as scratch:
        return run_suite(options, runs, Path(scratch) / "output.json")
