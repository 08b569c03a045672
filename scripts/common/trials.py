"""The driver of the checks that test claims on seeded random programs."""

import argparse
import re
import subprocess
from collections import Counter
from collections.abc import Callable
from functools import partial

from common.paths import LOOPSAT
from common.random_programs import random_program, shrunk

# Takes the binary, the seed and the program. Returns the claims that fail, or `None` if the program is skipped.
Failures = Callable[[str, int, str], list[str] | None]


def run(*command: object, given: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run([*map(str, command), "-Wnone"], input=given, capture_output=True, text=True, check=False)


def without_refused(command: list[str], error: str, lines: list[str]) -> tuple[str, int]:
    """Drops each line for which `command` has this `error`. Returns the other lines and their exit code."""
    while True:
        trial = run(*command, given="".join(lines))
        refusal = re.match(rf"-:(\d+):\S+ error: {error}", trial.stderr)
        if not refusal:
            return "".join(lines), trial.returncode
        del lines[int(refusal[1]) - 1]


def check_seeds(name: str, description: str | None, count: int, failures: Failures) -> int:
    """Prints each program that fails, without its irrelevant lines, and returns the exit code."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--loopsat", default=str(LOOPSAT))
    parser.add_argument("--first", type=int, default=0, metavar="SEED")
    parser.add_argument("--count", type=int, default=count)
    options = parser.parse_args()
    kinds: Counter[str] = Counter()
    for seed in range(options.first, options.first + options.count):
        failures_of = partial(failures, options.loopsat, seed)
        failed = failures_of(random_program(seed))
        kinds["skipped" if failed is None else "failed" if failed else "passed"] += 1
        if failed:
            text = shrunk(random_program(seed), failures_of)
            print(f"seed {seed}:\n{text}  failed: {failures_of(text)}", flush=True)
    print(f"{name}: {kinds['passed']} passed, {kinds['failed']} failed, {kinds['skipped']} skipped")
    return 1 if kinds["failed"] or not kinds["passed"] else 0
