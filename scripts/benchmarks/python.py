"""Time the `loopsat` package that this interpreter imports beside clingo's Python module.

Each run of a workload of benchmarks/python/workloads.py is a fresh process, and the two modules take turns. A row has
the median wall-clock seconds of each, their ratio, and the project's target for it. Only the work is timed, without the
start of the process and without the check of the result.

The exit status is 1 if any two runs of a workload differ in their result. A missed target is only marked.
"""

import argparse
import json
import os
import re
import statistics
import subprocess
import sys

from common.paths import ROOT

# Each has its name, what it does at scale 1, and the greatest ratio that meets the target, if it has one.
WORKLOADS = [
    ("models", "200,000 models with symbols(shown=True)", 0.7),
    ("models-read", "the same, reading every symbol", 0.7),
    ("facts", "500,000 facts through the backend", 0.7),
    ("facts-solved", "the same, and their model", None),
    ("functions", "1,000,000 calls of an @f", 0.7),
    ("assumptions", "10,000 solve calls with assumptions", 0.7),
    ("transform", "parsing and transforming 10,000 rules", 0.7),
    ("propagator", "all placements of 11 queens, with a propagator", 1.0),
    ("start", "the import", None),
]
IMPORT_TARGET_SECONDS = 0.05


def run(module: str, workload: str, scale: float) -> tuple[float, str]:
    """Returns the seconds and the result as JSON."""
    command = [sys.executable, str(ROOT / "benchmarks/python/workloads.py"), module, workload, str(scale)]
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    if done.returncode != 0:
        sys.exit(f"{workload} failed with {module}")
    report = json.loads(done.stdout)
    return report["seconds"], json.dumps(report["result"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", default="", metavar="REGEX", help="run only the workloads whose names match")
    parser.add_argument("--runs", type=int, default=5, help="runs with each module (default: %(default)s)")
    parser.add_argument("--scale", type=float, default=1, help="a factor for the size of each workload (default: 1)")
    options = parser.parse_args()
    modules = ["loopsat", "clingo"]
    # The first import may have to compile the module's source, and the later ones must find that done.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    for module in modules:
        run(module, "start", 1)
    print(f"{'workload':<14}{'loopsat':>10}{'clingo':>10}{'ratio':>7}{'target':>8}  at scale 1")
    faults = 0
    for name, description, target in (row for row in WORKLOADS if re.search(options.only, row[0])):
        turns = [[run(module, name, options.scale) for module in modules] for _ in range(options.runs)]
        ours, peer = (statistics.median(seconds for seconds, _ in runs) for runs in zip(*turns, strict=True))
        is_wrong = len({result for turn in turns for _, result in turn}) > 1
        faults += is_wrong
        if name == "start":
            goal, is_missed = f"{IMPORT_TARGET_SECONDS} s", ours > IMPORT_TARGET_SECONDS
        else:
            goal, is_missed = str(target or ""), target is not None and ours / peer > target
        row = f"{name:<14}{ours:>8.3f} s{peer:>8.3f} s{ours / peer:>7.2f}{goal:>8}  {description}"
        print(row + "  MISSED" * is_missed + "  WRONG results" * is_wrong, flush=True)
    return 1 if faults else 0
