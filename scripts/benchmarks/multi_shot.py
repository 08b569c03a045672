"""Time planning in steps, and many solve calls on one program, beside clingo.

`steps` runs the programs of benchmarks/steps through both command lines, and compares processor seconds. clingo's
start-up, timed on an empty program, is taken off its times. With several seeds, a row has the median over them.

`calls` grounds each program of benchmarks/calls once, and solves it under seeded random assumptions, through loopsat's
Rust library and clingo's Python module. Only the calls are timed, and both get the assumptions as literals. It needs
`cargo build --release --example bench-calls`.

The exit status is 1 if the two disagree on the number of steps or on the result of any call.
"""

import argparse
import json
import random
import re
import resource
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass

import clingo

from common.clingo_command import CLINGO
from common.paths import LOOPSAT, ROOT

STEPS = [
    "walk.lp -c n=200",
    "hanoi.lp -c n=8",
    "sliding.lp -c seed=1",
    "sliding.lp -c seed=2",
    "blocks.lp -c n=14 -c k=5",
    "blocks.lp -c n=13 -c k=3",
    "warehouse.lp -c n=7",
]

# Each has its program, the most models of a call (0 for no limit), and the number of assumptions of a call.
CALLS = [("colouring.lp", 1, 12), ("colouring.lp", 5, 12), ("tour.lp", 1, 6), ("menu.lp", 0, 3)]


@dataclass(frozen=True)
class Calls:
    seconds: float
    results: list[int]
    megabytes: list[float]


def run_steps(command: list[str]) -> tuple[float, int]:
    """Returns the processor seconds and the number of solve calls of a run that finds a model."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    folder = ROOT / "benchmarks/steps"
    done = subprocess.run([*command, "-q"], cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    calls = re.search(r"^Calls *: (\d+)", done.stdout, re.MULTILINE)
    if calls is None or done.returncode not in (10, 30):
        sys.exit(f"{' '.join(command)} found no model:\n{done.stdout}{done.stderr}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, int(calls[1])


def bench_steps(options: argparse.Namespace) -> int:
    start_up = min(run_steps(CLINGO)[0] for _ in range(3))
    print(f"{'program':<28}{'steps':>6}{'loopsat':>10}{'clingo':>10}{'ratio':>7}")
    faults = 0
    for arguments in (arguments for arguments in STEPS if re.search(options.only, arguments)):
        ours = [run_steps([str(LOOPSAT), *arguments.split(), f"--seed={seed}"]) for seed in range(options.seeds)]
        peers = [run_steps([*CLINGO, *arguments.split()]) for _ in range(options.seeds)]
        seconds, peer = (statistics.median(run[0] for run in runs) for runs in (ours, peers))
        peer -= start_up
        is_wrong = len({calls for _, calls in ours + peers}) > 1
        faults += is_wrong
        row = f"{arguments:<28}{peers[0][1] - 1:>6}{seconds:>8.2f} s{peer:>8.2f} s{seconds / peer:>7.2f}"
        print(row + ("  WRONG number of steps" if is_wrong else ""), flush=True)
    return faults


def run_clingo_calls(control: clingo.Control, calls: list[list[int]]) -> Calls:
    results: list[int] = []
    costs: list[int] = []

    def on_model(model: clingo.Model) -> None:
        costs.append(model.cost[0] if model.cost else 0)

    start = time.perf_counter()
    for assumptions in calls:
        control.solve(assumptions=assumptions)
    seconds = time.perf_counter() - start
    # A callback would charge Python's time to clingo, so the results come from a second pass that is not timed.
    for assumptions in calls:
        costs.clear()
        control.solve(assumptions=assumptions, on_model=on_model)
        results.append(costs[-1] if any(costs) else len(costs))
    return Calls(seconds, results, [])


def bench_calls(options: argparse.Namespace) -> int:
    driver = LOOPSAT.parent / "examples/bench-calls"
    if not driver.exists():
        sys.exit("build the driver with `cargo build --release --example bench-calls`")
    columns = f"{'program':<16}{'models':>7}{'satisfiable':>12}{'loopsat':>10}{'clingo':>10}{'ratio':>7}"
    print(f"{columns}  MB after 10%, 50% and 100% of the calls")
    faults = 0
    for name, models, count in (row for row in CALLS if re.search(options.only, row[0])):
        path, control = ROOT / "benchmarks/calls" / name, clingo.Control([str(models)])
        control.load(str(path))
        control.ground()
        atoms = sorted(control.symbolic_atoms.by_signature("pick", 2), key=lambda atom: atom.symbol)
        chance = random.Random(1)
        calls = [[(atom, chance.choice("+-")) for atom in chance.sample(atoms, count)] for _ in range(options.calls)]
        text = "".join(" ".join(f"{sign}{atom.symbol}" for atom, sign in call) + "\n" for call in calls)
        done = subprocess.run([driver, path, str(models)], input=text, stdout=subprocess.PIPE, text=True, check=True)
        ours = Calls(**json.loads(done.stdout))
        literals = [[atom.literal if sign == "+" else -atom.literal for atom, sign in call] for call in calls]
        peer = run_clingo_calls(control, literals)
        is_wrong = ours.results != peer.results
        faults += is_wrong
        share = sum(map(bool, peer.results)) / len(calls)
        memory = ", ".join(f"{ours.megabytes[tenth]:.1f}" for tenth in (0, 4, 9) if tenth < len(ours.megabytes))
        times = f"{ours.seconds:>8.2f} s{peer.seconds:>8.2f} s{ours.seconds / peer.seconds:>7.2f}"
        row = f"{name:<16}{models or 'all':>7}{share:>12.0%}{times}  {memory}"
        print(row + ("  WRONG results" if is_wrong else ""), flush=True)
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("part", choices=["steps", "calls"])
    parser.add_argument("--only", default="", metavar="REGEX", help="run only the programs that match")
    parser.add_argument("--seeds", type=int, default=3, help="runs of each program in steps (default: %(default)s)")
    parser.add_argument("--calls", type=int, default=10_000, help="solve calls on each program (default: %(default)s)")
    options = parser.parse_args()
    return 1 if (bench_steps if options.part == "steps" else bench_calls)(options) else 0
