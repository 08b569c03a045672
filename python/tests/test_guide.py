"""Runs the examples of docs/python.md and the Python example of README.md.

A `python` block is a program, and a `text` block right after it is what it prints. A block whose first line is a
comment with a file name is that file, for the `console` block after it, which has commands and what they print.
"""

import re
import shlex
from pathlib import Path

import pytest

from processes import python

ROOT = Path(__file__).parents[2]
COMMANDS = {"python": [], "loopsat": ["-m", "loopsat"]}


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


@pytest.mark.parametrize(("program", "output"), [*programs("docs/python.md"), *programs("README.md")])
def test_a_program_prints_what_its_page_says(program, output, tmp_path):
    done = python("-c", program, folder=tmp_path)
    assert (done.code, done.errors) == (0, "")
    assert done.out == output or (output is None and done.out)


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
        done = python(*COMMANDS[name], *arguments, folder=tmp_path)
        assert done.errors + done.out == output, line
