"""Measure `query` on the two programs of Salazar's thesis and on large inputs.

The programs are taken from the text of the thesis. A wrong answer fails the benchmark, but a slow one does not.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from common.paths import LOOPSAT

APPEND = "append([], L, L).\nappend([H|T], L, [H|R]) :- append(T, L, R).\n"
LADDER = """edge(I,I+1) :- I = 1..n-1. edge(I,I+2) :- I = 1..n-2.
path(X,Y) :- edge(X,Y). path(X,Y) :- path(X,Z), edge(Z,Y). #show.
"""
GAME = "move(I,I+1) :- I = 1..n-1. wins(X) :- move(X,Y), not wins(Y). #show.\n"
REACH = "reach(X,Y) :- edge(X,Y).\nreach(X,Y) :- edge(X,Z), reach(Z,Y).\nnothing.\n"


def between(text: str, first: str, last: str) -> str:
    start = text.index(first)
    return text[start : text.index(last, start) + len(last)] + "\n"


def ask(options: argparse.Namespace, label: str, text: str, *flags: str) -> list[dict[str, Any]]:
    """Prints the median time, and returns the answers."""
    with tempfile.TemporaryDirectory() as folder:
        program, seconds = Path(folder, "program"), []
        program.write_text(text)
        for _ in range(options.runs):
            start = time.perf_counter()
            output = subprocess.check_output([options.loopsat, "query", "--top-down", "--json", program, *flags])
            seconds.append(time.perf_counter() - start)
    print(f"| {label} | {statistics.median(seconds):.3f} s |", flush=True)
    return list(json.loads(output)["answers"])


def require(claim: str, holds: bool) -> None:
    if not holds:
        sys.exit(f"failed: {claim}")


def thesis(options: argparse.Namespace) -> None:
    text = options.thesis.read_text()
    # Extraction from the PDF has lost an underscore.
    queens = between(text, "% solve the N queens problem", "Y is X * -1.").replace("(0, , Q", "(0, _, Q")
    boards = ask(options, "figure 7.1, all boards for n = 4", queens, "--goal=nqueens(4,X)", "-n0")
    expected = ["[q(1,2),q(2,4),q(3,1),q(4,3)]", "[q(1,3),q(2,1),q(3,4),q(4,2)]"]
    require("four queens have their two boards", [board["bindings"]["X"] for board in boards] == expected)
    for label, flag, count in [("the first board", "-n1", 1), ("all boards", "-n0", 92)]:
        boards = ask(options, f"figure 7.1, {label} for n = 8", queens, "--goal=nqueens(8,X)", flag)
        require(f"eight queens have {count}", len(boards) == count)
    graph = between(text, "reachable(V) :- chosen", "edge(4, 3).")
    model = ask(options, "figure 7.2, a Hamiltonian cycle", graph, "--goal=reachable(0)")[0]["model"]
    cycle = sorted(literal for literal in model if literal.startswith("chosen"))
    require("the edges form the cycle", cycle == [f"chosen({node},{(node + 1) % 5})" for node in range(5)])


def sizes(options: argparse.Namespace) -> None:
    for length in [100_000, 200_000, 400_000]:
        elements = ",".join(map(str, range(length)))
        answers = ask(options, f"appending to {length:,} elements", f"{APPEND}?- append([{elements}], [x], R).")
        require("the list has the new element", answers[0]["bindings"]["R"] == f"[{elements},x]")
    facts = "".join(f"edge({node},{node + 1}).\n" for node in range(1_000_000)) + REACH
    ask(options, "a million facts, touching none", facts, "--goal=nothing")
    model = ask(options, "a million facts, touching 10", facts, "--goal=reach(500000,500010)")[0]["model"]
    require("the path has 10 edges", sum(literal.startswith("edge") for literal in model) == 10)


def tabling(options: argparse.Namespace) -> None:
    for nodes in [300, 30_000]:
        label = f"left recursion on a ladder of {nodes:,} nodes, all answers"
        answers = ask(options, label, LADDER, f"-cn={nodes}", "--goal=path(1,X)", "-n0")
        require("every other node is reached", len(answers) == nodes - 1)
    for nodes in [40_000, 400_000]:
        answers = ask(options, f"a game on a path of {nodes:,} nodes", GAME, f"-cn={nodes}", "--goal=wins(1)")
        require("the first player wins", len(answers) == 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("thesis", type=Path, help="the text of the thesis")
    parser.add_argument("--loopsat", default=str(LOOPSAT))
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    thesis(options)
    sizes(options)
    tabling(options)
