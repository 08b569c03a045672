"""Count the branches with which each calculus refutes the program families of Gebser and Schaub."""

import argparse
import json
import subprocess
import sys
import time
from collections.abc import Callable

from common.paths import LOOPSAT

CALCULI = {
    "smodels": ["--calculus=smodels"],
    "nomore": ["--calculus=nomore"],
    "nomore++": ["--calculus=nomore++"],
    "assat": ["--calculus=assat"],
    "comp": ["--calculus=comp"],
    "--cut=all": ["--cut=all"],
}


def each(template: str, n: int, separator: str = "\n") -> str:
    return separator.join(template.replace("#", str(i)) for i in range(1, n + 1))


FAMILIES: dict[str, Callable[[int], list[str]]] = {
    "a": lambda n: ["x :- not x.", each("x :- a#, b#.", n)],
    "b": lambda n: [f"x :- {each('c#', n, ', ')}, not x.", each("c# :- a#. c# :- b#.", n)],
    "ab": lambda n: [
        each("x :- a#, b#.", n),
        f"y :- {each('c#', n, ', ')}, not x, not y.",
        each("c# :- not a#. c# :- not b#.", n),
    ],
    "d": lambda n: [f"z :- {each('1 { a#; b# } 2', n, ', ')}, not z."],
}


def program(family: str, n: int) -> str:
    """A member of the family, with the even loops that all of them share."""
    return "\n".join([*FAMILIES[family](n), each("a# :- not b#. b# :- not a#.", n)]) + "\n"


def refute(binary: str, text: str, flags: list[str]) -> tuple[int, float]:
    """Returns the number of branches and the time in seconds."""
    start = time.perf_counter()
    command = [binary, "tableau", "-q", "--json", *flags]
    proof = json.loads(subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, check=True).stdout)
    if proof["contradictory"] != proof["branches"]:
        sys.exit(f"{' '.join(flags)} does not refute\n{text}")
    return proof["branches"], time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[2, 4, 8, 12], metavar="N")
    parser.add_argument("--loopsat", default=str(LOOPSAT))
    parser.add_argument("--program", choices=FAMILIES, help="print this family's program for the last N instead")
    options = parser.parse_args()
    if min(options.sizes) < 1:
        parser.error("N is at least 1")
    if options.program:
        print(program(options.program, options.sizes[-1]), end="")
        return
    print(f"| family | n | {' | '.join(f'`{name}`' for name in CALCULI)} |\n|---|{'--:|' * (len(CALCULI) + 1)}")
    slowest = 0.0
    for family in FAMILIES:
        for n in options.sizes:
            runs = [refute(options.loopsat, program(family, n), flags) for flags in CALCULI.values()]
            print(f"| {family} | {n} | {' | '.join(f'{branches:,}' for branches, _ in runs)} |", flush=True)
            slowest = max(slowest, *(seconds for _, seconds in runs))
    print(f"the slowest run took {slowest:.2f} s", file=sys.stderr)
