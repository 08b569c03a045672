"""Reads the runs of a benchmark suite, and measures the time and memory of a command."""

import argparse
import os
import re
import shlex
import shutil
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Run:
    group: str
    name: str
    arguments: list[str]
    expected: str

    @property
    def family(self) -> str:
        return re.sub(r"(-\d+)+$", "", self.name)


@dataclass(frozen=True)
class Usage:
    status: int
    seconds: float
    megabytes: float


def read_suite(path: Path) -> list[Run]:
    runs = []
    for number, line in enumerate(path.read_text(encoding="utf-8-sig").splitlines(), 1):
        if line.strip() and not line.startswith("#"):
            fields = line.split("\t")
            if len(fields) != 4:
                sys.exit(f"{path}:{number}: expected 4 fields with tabs between them")
            runs.append(Run(fields[0], fields[1], shlex.split(fields[2]), fields[3].strip()))
    return runs


def add_suite_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("suite", type=Path)
    parser.add_argument("--group", action="append", help="run only this group; may be repeated")
    parser.add_argument("--only", default="", metavar="REGEX", help="run only the names that match")
    parser.add_argument("--limit", type=float, default=20, metavar="SECONDS", help="(default: %(default)s)")


def chosen_runs(options: argparse.Namespace) -> list[Run]:
    runs = [run for run in read_suite(options.suite) if re.search(options.only, run.name)]
    runs = [run for run in runs if not options.group or run.group in options.group]
    if not runs:
        sys.exit("no run of the suite matches")
    return runs


def command_of(text: str) -> list[str]:
    words = shlex.split(text)
    program = shutil.which(words[0]) if words else None
    if program is None:
        raise argparse.ArgumentTypeError(f"cannot run {text!r}")
    return [os.path.abspath(program), *words[1:]]


def timed(arguments: list[str], folder: Path, limit: float, output: Path) -> Usage:
    """Runs a command with its standard output in `output`, and kills it at the limit."""
    with output.open("wb") as sink:
        start = time.perf_counter()
        process = subprocess.Popen(
            arguments, cwd=folder, stdin=subprocess.DEVNULL, stdout=sink, stderr=subprocess.DEVNULL
        )
        timer = threading.Timer(limit, process.kill)
        timer.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
        finally:
            timer.cancel()
        seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    return Usage(process.returncode, seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
