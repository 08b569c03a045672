"""Runs Python in a process of its own, with the loopsat that is being tested."""

import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import loopsat

ENVIRONMENT = {**os.environ, "PYTHONPATH": str(Path(loopsat.__file__).parent.parent)}
ENVIRONMENT.pop("PYTHONUNBUFFERED", None)
TIMEOUT = 60

# It has no model, because the Ramsey number R(4,5) is 25. The proof of that took years of computing.
RAMSEY = """
n(1..25). { e(X,Y) } :- n(X), n(Y), X < Y. red(X,Y) :- e(X,Y). blue(X,Y) :- n(X), n(Y), X < Y, not e(X,Y).
:- red(A,B), red(A,C), red(B,C), red(A,D), red(B,D), red(C,D).
:- blue(A,B), blue(A,C), blue(B,C), blue(A,D), blue(B,D), blue(C,D), blue(A,E), blue(B,E), blue(C,E), blue(D,E).
"""


class Run(NamedTuple):
    code: int
    out: str
    errors: str

    @property
    def lines(self):
        return self.out.splitlines()


def start(*arguments, folder=None, text=""):
    """Starts Python with `text` as all of its standard input."""
    reader, writer = os.pipe()
    with open(reader) as stdin:
        pipe = subprocess.PIPE
        command = [sys.executable, *arguments]
        # A background job ignores Ctrl-C, and its children would inherit that. They inherit no handler.
        before = signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            process = subprocess.Popen(
                command, cwd=folder, env=ENVIRONMENT, stdin=stdin, stdout=pipe, stderr=pipe, text=True
            )
        finally:
            signal.signal(signal.SIGINT, before)
        with open(writer, "w") as file:
            file.write(text)
    return process


def finish(process):
    try:
        out, errors = process.communicate(timeout=TIMEOUT)
    finally:
        process.kill()
    return Run(process.returncode, out, errors)


def python(*arguments, folder=None, text=""):
    return finish(start(*arguments, folder=folder, text=text))


def signal_after(process, line, number):
    """Sends a signal once the process has printed `line`, and returns what it prints from then on."""
    seen = b""
    while not seen.endswith(line.encode() + b"\n"):
        byte = os.read(process.stdout.fileno(), 1)
        assert byte, finish(process)
        seen += byte
    process.send_signal(number)
    return finish(process)
