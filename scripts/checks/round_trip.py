"""Ground standard input with one of loopsat and clingo, and solve the result with the other.

It takes clingo's flags after the route, so that it can stand in for a solver.
"""

import argparse
import subprocess

from common.clingo_command import CLINGO
from common.paths import LOOPSAT

ROUTES = {
    "loopsat-aspif": ([str(LOOPSAT), "ground"], CLINGO),
    "loopsat-text": ([str(LOOPSAT), "ground", "--text"], CLINGO),
    "clingo-aspif": ([*CLINGO, "--mode=gringo"], [str(LOOPSAT)]),
    "clingo-smodels": ([*CLINGO, "--mode=gringo", "--output=smodels"], [str(LOOPSAT)]),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("route", choices=ROUTES)
    parser.add_argument("-c", "--const", action="append", default=[], metavar="NAME=TERM")
    options, flags = parser.parse_known_args()
    grounder, solver = ROUTES[options.route]
    constants = [f"--const={text}" for text in options.const]
    ground = subprocess.run([*grounder, *constants], stdout=subprocess.PIPE, check=False)
    return ground.returncode or subprocess.run([*solver, *flags], input=ground.stdout, check=False).returncode
