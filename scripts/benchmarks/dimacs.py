"""Write the runs of a benchmark suite as CNF in each encoding, and solve them with an external solver.

`scripts/bench suite --help` gives the format of a suite. Each cell has the clauses, the time and the peak memory of
`loopsat dimacs`, and the solver's time. The table by family has the mean of the clauses, the runs solved, and the
geometric mean of the solver's times, in which a time-out counts as twice the limit and 0.1 s is added to every time.

The exit status is 1 if a result contradicts the expected one or another encoding's, or if writing takes more than
3 times the grounding time plus 2 s, or more than 4 GB.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from common.paths import LOOPSAT
from common.suite import Run, Usage, add_suite_arguments, chosen_runs, command_of, timed

RESULTS = {10: "SAT", 20: "UNSAT"}


@dataclass(frozen=True)
class Cell:
    clauses: int
    writing: Usage
    solving: float | None  # None after a time-out.
    result: str | None

    def __str__(self) -> str:
        solving = "time-out" if self.solving is None else f"{self.solving:.2f} s"
        return f"{self.clauses:>10} {self.writing.seconds:5.2f} s {self.writing.megabytes:4.0f} MB {solving:>8}"


def measure(options: argparse.Namespace, run: Run, loops: str, scratch: Path) -> Cell:
    folder, cnf, result = options.suite.resolve().parent, scratch / "formula.cnf", scratch / "result"
    writing = timed([*options.loopsat, "dimacs", f"--loops={loops}", *run.arguments], folder, 600, cnf)
    if writing.status != 0:
        sys.exit(f"{run.name}: `loopsat dimacs --loops={loops}` exits with {writing.status}")
    with cnf.open("rb") as lines:
        clauses = int(next(line for line in lines if line.startswith(b"p cnf")).split()[3])
    solving = timed([*options.sat, str(cnf)], folder, options.limit, result)
    if solving.seconds >= options.limit:
        return Cell(clauses, writing, None, None)
    decoded = subprocess.run([*options.loopsat, "decode", "--outf=3", cnf, result], check=False).returncode
    return Cell(clauses, writing, solving.seconds, RESULTS.get(decoded, f"decode exits with {decoded}"))


def faults(run: Run, cells: list[Cell], grounding: float) -> list[str]:
    results = {cell.result for cell in cells if cell.result}
    checks = {
        "WRONG": len({*results, run.expected} - {"?"}) > 1 or not results <= set(RESULTS.values()),
        "SLOW": any(cell.writing.seconds > 3 * grounding + 2 for cell in cells),
        "LARGE": any(cell.writing.megabytes > 4000 for cell in cells),
    }
    return [name for name, has_failed in checks.items() if has_failed]


def summary(cells: list[Cell], limit: float) -> str:
    solved = sum(cell.solving is not None for cell in cells)
    time = statistics.geometric_mean(0.1 + (2 * limit if cell.solving is None else cell.solving) for cell in cells)
    return f"{statistics.mean(cell.clauses for cell in cells):>10.0f} {solved:>10}/{len(cells):<3} {time:7.2f} s"


def print_row(first: str, cells: list[str], last: str = "") -> None:
    print(f"{first:<38}" + "".join(f"{cell:>38}" for cell in cells) + f"  {last}".rstrip(), flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add_suite_arguments(parser)
    parser.add_argument("--loops", default="acyclic,ranks,auto", help="(default: %(default)s)")
    parser.add_argument("--loopsat", type=command_of, default=str(LOOPSAT), help="(default: the binary under test)")
    parser.add_argument("--sat", type=command_of, default="cadical -q", help="(default: %(default)s)")
    options = parser.parse_args()
    modes, failed = options.loops.split(","), 0
    families: dict[str, list[list[Cell]]] = {}
    print_row("run, grounding", modes, "result")
    with tempfile.TemporaryDirectory() as scratch:
        for run in chosen_runs(options):
            command = [*options.loopsat, "ground", *run.arguments]
            grounding = timed(command, options.suite.resolve().parent, 600, Path(scratch) / "aspif").seconds
            cells = [measure(options, run, loops, Path(scratch)) for loops in modes]
            found = faults(run, cells, grounding)
            failed += bool(found)
            verdict = " ".join([*sorted({cell.result for cell in cells if cell.result}), *found])
            print_row(f"{run.name:<30}{grounding:5.2f} s", list(map(str, cells)), verdict)
            families.setdefault(run.family, []).append(cells)
    print("\nclauses, solved and time")
    families["all"] = [row for family in families.values() for row in family]
    for name, rows in families.items():
        print_row(name, [summary(list(cells), options.limit) for cells in zip(*rows, strict=True)])
    return 1 if failed else 0
