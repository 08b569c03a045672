"""Runs the examples of docs/python.md and the Python example of README.md.

A `python` block is a program, and a `text` block right after it is what it prints. A block whose first line is a
comment with a file name is that file, for the `console` block after it, which has commands and what they print.
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import loopsat

ROOT = Path(__file__).parents[2]
COMMANDS = {"python": [sys.executable], "loopsat": [sys.executable, "-m", "loopsat"]}


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```$", (ROOT / page).read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def file_name(block):
    found = re.match(r"[%#] (\w+\.(?:lp|py))\n", block)
    return found and found[1]


def programs(page):
    found = blocks(page)
    for number, ((language, block), (after, output)) in enumerate(zip(found, [*found[1:], ("", "")])):
        if language == "python" and not file_name(block):
            yield pytest.param(block, output if after == "text" else None, id=f"{page}-{number}")


def run(command, folder):
    environment = {**os.environ, "PYTHONPATH": str(Path(loopsat.__file__).parents[1])}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize(("program", "output"), [*programs("docs/python.md"), *programs("README.md")])
def test_a_program_prints_what_its_page_says(program, output, tmp_path):
    done = run([sys.executable, "-c", program], tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout == output or (output is None and done.stdout)


def test_each_command_of_the_guide_prints_what_it_says(tmp_path):
    sessions = []
    for language, block in blocks("docs/python.md"):
        if file_name(block):
            (tmp_path / file_name(block)).write_text(block, encoding="utf-8")
        elif language == "console":
            sessions += re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", block, re.MULTILINE)
    assert len(sessions) >= 2
    for line, output in sessions:
        name, *arguments = shlex.split(line)
        done = run([*COMMANDS[name], *arguments], tmp_path)
        assert done.stderr + done.stdout == output, line
