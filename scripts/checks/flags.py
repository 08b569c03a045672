"""Compare the table in crates/cli/src/arguments/clingo_flags.rs with the flags that clingo has.

The comparison covers the names, the short forms, whether a flag takes a value, and whether it has a `--no-` form.
"""

import argparse
import re
import string
import subprocess
from typing import NamedTuple

from common.clingo_command import CLINGO
from common.paths import ROOT

TABLE = ROOT / "crates/cli/src/arguments/clingo_flags.rs"


class Flag(NamedTuple):
    arity: str
    short: str | None
    is_negatable: bool


def clingo(*arguments: str) -> str:
    run = subprocess.run([*CLINGO, *arguments], input="", capture_output=True, text=True, check=False)
    return run.stdout + run.stderr


def table() -> tuple[dict[str, Flag], dict[str, Flag]]:
    """The rows that clingo's help should list, and the others."""
    listed: dict[str, Flag] = {}
    unlisted: dict[str, Flag] = {}
    for name, arity, rest in re.findall(r'^ +flag\("([a-z-]+)", (\w+), (.*)', TABLE.read_text(), re.MULTILINE):
        short = re.search(r"short\('(\w)'\)", rest)
        rows = unlisted if "unlisted()" in rest else listed
        rows[name] = Flag(arity, short[1] if short else None, "negatable()" in rest)
    return listed, unlisted


def flags_in_help() -> dict[str, Flag]:
    flags = {}
    for negation, name, rest in re.findall(r"^  --(\[no-\])?([a-z-]+)([^:\n]*):", clingo("--help=3"), re.MULTILINE):
        arity = "Optional" if rest.startswith("[=") else "Required" if "<" in rest else "Switch"
        short = re.search(r",-(\w)", rest)
        # loopsat's `-o` names a file.
        flags[name] = Flag(arity, short[1] if short and name != "output" else None, bool(negation))
    return flags


def flags_in_errors() -> set[str]:
    """clingo answers an ambiguous prefix with all its candidates, including those that its help leaves out."""
    answers = (clingo(f"--{letter}").partition("could be:")[2] for letter in string.ascii_lowercase)
    return {name for answer in answers for name in re.findall(r"^  ([a-z-]+)$", answer, re.MULTILINE)}


def tried_arity(name: str) -> str:
    bare = clingo(f"--{name}")
    if "unknown option" in bare:
        return "unknown"
    if "requires a value" in bare:
        return "Required"
    return "Switch" if "does not take a value" in clingo(f"--{name}=1") else "Optional"


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    (listed, unlisted), in_help = table(), flags_in_help()
    faults = [
        f"--{name}: the table has {listed.get(name)}, and clingo's help {in_help.get(name)}"
        for name in sorted({*listed, *in_help})
        if listed.get(name) != in_help.get(name)
    ]
    faults += [f"--{name}: missing from the table" for name in sorted(flags_in_errors() - {*listed, *unlisted})]
    faults += [
        f"--{name}: the table has {flag.arity}, and clingo {arity}"
        for name, flag in unlisted.items()
        if (arity := tried_arity(name)) != flag.arity
    ]
    print(*faults, f"flags: {len(listed) + len(unlisted)} in the table, {len(faults)} faults", sep="\n")
    return 1 if faults or not in_help else 0
