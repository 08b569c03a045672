"""Install the Python package in each documented way, and try it outside the checkout.

`wheel` installs what `maturin build --release` makes, `folder` runs `pip install .`, and `git` runs
`pip install git+file://...`, which builds the last commit. Each gets a fresh virtual environment, and takes a release
build. The package is tried alone first, and then beside the real clingo.
"""

import argparse
import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from common.paths import ROOT, python_of

ROUTES = ["wheel", "folder", "git"]

SCRIPT = """
#script (python)
import clingo
def double(x):
    return clingo.Number(2 * x.number)
#end.
p(@double(21)).
"""

SOLVE = """
import {} as clingo
control = clingo.Control()
control.add("a. b :- a.")
control.ground()
control.solve(on_model=lambda model: print(*sorted(model.symbols(shown=True)), type(model).__module__.split(".")[0]))
"""

FILES = """
from importlib.metadata import distribution
package = distribution("loopsat")
print(*package.files, sep="\\n")
print(*(f"requires {name}" for name in package.requires or [] if "extra ==" not in name), sep="\\n")
"""


class Environment:
    """A fresh virtual environment, whose commands run in a folder outside the checkout."""

    def __init__(self, folder: Path, python: str) -> None:
        subprocess.run([python, "-m", "venv", folder / "venv"], check=True)
        self.folder = folder
        self.python = python_of(folder / "venv")
        self.variables = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "PYTHONHOME")}

    def install(self, *arguments: str) -> None:
        command = [str(self.python), "-m", "pip", "install", "--quiet", *arguments]
        if subprocess.run(command, cwd=ROOT, env=self.variables).returncode != 0:
            sys.exit(f"`{shlex.join(command)}` failed")

    def run(self, name: str, *arguments: str, text: str = "") -> tuple[int, str]:
        """Runs a program of the environment, and returns its exit status with all that it printed."""
        command = [str(self.python.with_name(name)), *arguments]
        done = subprocess.run(
            command, cwd=self.folder, env=self.variables, input=text, capture_output=True, text=True, timeout=60
        )
        return done.returncode, done.stdout + done.stderr


def build_wheel(folder: Path) -> str:
    command = [sys.executable, "-m", "maturin", "build", "--release", "--locked", f"--out={folder}"]
    if subprocess.run(command, cwd=ROOT).returncode != 0:
        sys.exit(f"`{shlex.join(command)}` failed")
    return str(next(folder.glob("*.whl")))


def trials(environment: Environment) -> Iterator[tuple[str, object, object]]:
    """Yields the name of each trial, what it found and what it expected."""
    run = environment.run
    (environment.folder / "tool.py").write_text(SOLVE.format("clingo"), encoding="utf-8")
    for company in ("alone", "beside clingo"):
        if company != "alone":
            environment.install("--constraint=python/tests/requirements.txt", "clingo")
            yield "the real clingo", run("python", "tool.py"), (0, "a b clingo\n")
        answer = (30, "p(42)\nSATISFIABLE\n")
        yield f"the command, {company}", run("loopsat", "-V0", "-n0", text=SCRIPT), answer
        yield f"python -m loopsat, {company}", run("python", "-m", "loopsat", "-V0", "-n0", text=SCRIPT), answer
        yield f"--no-scripts, {company}", run("loopsat", "--no-scripts", text=SCRIPT)[0], 65
        yield f"the module, {company}", run("python", "-c", SOLVE.format("loopsat")), (0, "a b loopsat\n")
        yield f"loopsat.run, {company}", run("python", "-m", "loopsat.run", "tool.py"), (0, "a b loopsat\n")
        if company == "alone":
            yield "no module is named clingo", run("python", "-c", "import clingo")[0], 1
    yield "CaDiCaL", run("loopsat", "-V0", "-n0", "--backend=cadical", text="a."), (30, "a\nSATISFIABLE\n")
    files = run("python", "-c", FILES)[1].splitlines()
    yield "py.typed", "loopsat/py.typed" in files, True
    yield "stubs", "loopsat/_native/__init__.pyi" in files, True
    yield "one module for every Python", "loopsat/_native.abi3.so" in files, True
    yield "licences", {"LICENSE-MIT", "LICENSE-APACHE"} - {Path(file).name for file in files}, set()
    yield "no dependencies", [line for line in files if line.startswith("requires ")], []
    yield "no file is named clingo", [file for file in files if Path(file).name.startswith("clingo")], []
    yield "no other package", [file for file in files if file and not file.startswith(("loopsat", ".."))], []


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("routes", nargs="*", metavar="ROUTE", help=f"{', '.join(ROUTES)} (default: all)")
    parser.add_argument("--wheel", type=Path, metavar="FILE", help="a wheel that is already built")
    parser.add_argument("--python", default=sys.executable, help="the interpreter to install for (default: this one)")
    options = parser.parse_args()
    if unknown := set(options.routes) - set(ROUTES):
        parser.error(f"unknown route `{min(unknown)}`")
    faults = 0
    for route in options.routes or ROUTES:
        with tempfile.TemporaryDirectory() as scratch:
            environment = Environment(Path(scratch), options.python)
            if route == "wheel":
                environment.install(str(options.wheel.absolute()) if options.wheel else build_wheel(Path(scratch)))
            else:
                environment.install("." if route == "folder" else f"git+{ROOT.as_uri()}")
            results = list(trials(environment))
        failed = [(name, found, expected) for name, found, expected in results if found != expected]
        for name, found, expected in failed:
            print(f"{name}: found {found!r}, expected {expected!r}")
        print(f"{route}: {len(results) - len(failed)} passed, {len(failed)} failed", flush=True)
        faults += len(failed)
    return 1 if faults else 0
