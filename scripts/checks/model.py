"""Have clingo check the last model in a solver's JSON output (`--outf=2`).

Exits 0 if clingo finds an answer set of the same files that shows exactly the same terms, and 1 if not.
"""

import argparse
import json
from collections.abc import Sequence
from pathlib import Path

import clingo


class Outputs(clingo.Observer):
    """For each shown term, the conditions under which it is shown."""

    def __init__(self) -> None:
        self.conditions: dict[str, list[list[int]]] = {}

    def output_atom(self, symbol: clingo.Symbol, atom: int) -> None:
        self.output_term(symbol, [atom] if atom else [])

    def output_term(self, symbol: clingo.Symbol, condition: Sequence[int]) -> None:
        self.conditions.setdefault(str(symbol), []).append(list(condition))


def is_answer(terms: set[str], files: list[str], constants: list[str]) -> bool:
    control = clingo.Control(["--warn=none", "--opt-mode=ignore", *(f"--const={text}" for text in constants)])
    outputs = Outputs()
    control.register_observer(outputs)
    for file in files:
        control.load(file)
    control.ground([("base", [])])
    with control.backend() as backend:
        for term in terms | outputs.conditions.keys():
            shown = backend.add_atom()
            for condition in outputs.conditions.get(term, []):
                backend.add_rule([shown], condition)
            backend.add_rule([], [-shown if term in terms else shown])
    return bool(control.solve().satisfiable)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("files", nargs="+")
    parser.add_argument("-c", "--const", action="append", default=[], metavar="NAME=TERM")
    options = parser.parse_intermixed_args()
    terms = json.loads(options.output.read_text())["Call"][-1]["Witnesses"][-1]["Value"]
    return 0 if is_answer(set(terms), options.files, options.const) else 1
