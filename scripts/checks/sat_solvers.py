"""Compare real SAT solvers with loopsat's own engines on seeded random programs.

Each of cadical, minisat, picosat and cryptominisat5 runs between `dimacs` and `decode`, and under `--sat-cmd`. RC2,
from the Python package python-sat, runs between `dimacs --wcnf` and `decode`. The seed picks the encoding.
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from common.paths import LOOPSAT
from common.random_programs import random_program

SAT_SOLVERS = ["cadical {}", "minisat {} {out}", "picosat {}", "cryptominisat5 {}"]
MAXSAT_SOLVERS = ["rc2.py -vv {}", "rc2.py -vv --vnew {}"]  # The first prints literals, the second bits.
ENCODINGS = ["auto", "all", "acyclic", "ranks", "none"]
MAX_MODELS = 500
MAX_CALLS = 20

Model = tuple[list[str], list[int]]  # What it shows, and what it costs.
Answers = tuple[int, list[Model]]  # The exit code and the models.


def answers(arguments: list[str], text: str = "") -> Answers:
    command = [str(LOOPSAT), *arguments, "--json", "-Wnone"]
    run = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    witnesses = json.loads(run.stdout)["Call"][-1].get("Witnesses", [])
    return run.returncode, sorted((witness["Value"], witness.get("Costs", [])) for witness in witnesses)


def write(text: str, flags: list[str], cnf: Path) -> bool:
    """False if the program has a head cycle."""
    command = [str(LOOPSAT), "dimacs", *flags, "-o", str(cnf)]
    run = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    if run.returncode and "has a head cycle" not in run.stderr:
        sys.exit(f"{text}\n`dimacs {' '.join(flags)}` exits with {run.returncode}: {run.stderr}")
    return run.returncode == 0


def decoded(solver: str, cnf: Path) -> Answers:
    result = cnf.with_suffix(".result")
    result.unlink(missing_ok=True)
    run = subprocess.run([word.format(cnf, out=result) for word in solver.split()], capture_output=True, check=False)
    if "{out}" not in solver:
        result.write_bytes(run.stdout)
    return answers(["decode", str(cnf), str(result)])


def is_one_of(found: Answers, models: list[Model], code: int) -> bool:
    return found in ([(code, [model]) for model in models] or [(20, [])])


def checks(text: str, loops: str, cnf: Path) -> Iterator[tuple[str, bool]]:
    """The name and the outcome of each check that the program allows."""
    listing = [str(MAX_MODELS), "--opt-mode=enum", *["--supp-models"] * (loops == "none")]
    code, models = expected = answers(listing, text)
    if code not in (20, 30) or "incmode" in text:
        return
    if len(models) <= MAX_CALLS:
        for solver in SAT_SOLVERS:
            yield f"--sat-cmd={solver}", answers([*listing, f"--sat-cmd={solver}"], text) == expected
    if not write(text, [f"--loops={loops}"], cnf):
        return
    for solver in SAT_SOLVERS:
        yield solver, is_one_of(decoded(solver, cnf), models, 10)
    if any(costs for _, costs in models) and write(text, [f"--loops={loops}", "--wcnf"], cnf):
        least = min(costs for _, costs in models)
        for solver in MAXSAT_SOLVERS:
            yield solver, is_one_of(decoded(solver, cnf), [model for model in models if model[1] == least], 30)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, metavar="SEED")
    parser.add_argument("--count", type=int, default=200)
    options = parser.parse_args()
    for program, *_ in map(str.split, [*SAT_SOLVERS, *MAXSAT_SOLVERS]):
        if not shutil.which(program):
            sys.exit(f"{program} is not installed")
    names = [*SAT_SOLVERS, *MAXSAT_SOLVERS, *(f"--sat-cmd={solver}" for solver in SAT_SOLVERS)]
    passed, failed = Counter[str](), 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(options.first, options.first + options.count):
            text, loops = random_program(seed), ENCODINGS[seed % len(ENCODINGS)]
            for name, has_passed in checks(text, loops, Path(folder) / "formula.wcnf"):
                passed[name] += has_passed
                if not has_passed:
                    failed += 1
                    print(f"seed {seed}, --loops={loops}, {name}:\n{text}", flush=True)
    print(", ".join(f"{name}: {passed[name]}" for name in names))
    failed += sum(not passed[name] for name in names)
    print(f"solvers: {passed.total()} passed, {failed} failed")
    return 1 if failed else 0
