"""Turns the modules of a package into the subcommands of a script.

A module `round_trip.py` is the subcommand `round-trip`. The first line of its docstring describes it in `--help`. Its
function `main` parses `sys.argv` and returns the exit status, or `None` for success.
"""

import argparse
import ast
import importlib
import sys
from pathlib import Path

from common.paths import ROOT

EPILOG = "The binary under test is $LOOPSAT, or else target/release/loopsat. Each command has its own --help."


def summary(module: Path) -> str:
    """Reads the docstring without an import, so that a command needs only the Python packages that it uses itself."""
    return (ast.get_docstring(ast.parse(module.read_text(encoding="utf-8"))) or "").partition("\n")[0]


def dispatch(package: str) -> None:
    folder = ROOT / "scripts" / package
    modules = {path.stem.replace("_", "-"): path for path in sorted(folder.glob("[a-z]*.py"))}
    parser = argparse.ArgumentParser(description=summary(folder / "__init__.py"), epilog=EPILOG)
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, path in modules.items():
        commands.add_parser(name, help=summary(path).replace("%", "%%"), add_help=False)
    name = parser.parse_args(sys.argv[1:2]).command
    sys.argv[:2] = [f"{parser.prog} {name}"]
    sys.exit(importlib.import_module(f"{package}.{modules[name].stem}").main())
