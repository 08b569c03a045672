"""The workloads of `scripts/bench python`. `workloads.py MODULE WORKLOAD SCALE` runs one, and prints a line of JSON.

Each workload returns a result that does not depend on the order of models, and times its work with `Clock`.
"""

import sys
import time

# The import is timed first, so that it pays for every module that it needs.
_start = time.perf_counter()
clingo = __import__(sys.argv[1])
IMPORT_SECONDS = time.perf_counter() - _start

# ruff: noqa: E402, ANN401
import importlib
import json
import random
from pathlib import Path
from typing import Any


class Clock:
    """Adds up the time that is spent inside `with`."""

    seconds = 0.0

    def __enter__(self) -> None:
        self.seconds -= time.perf_counter()

    def __exit__(self, *_: object) -> None:
        self.seconds += time.perf_counter()


def grounded(program: str, *arguments: str, context: object = None) -> Any:
    control = clingo.Control(list(arguments))
    control.add("base", [], program)
    control.ground([("base", [])], context=context)
    return control


def rota(scale: float) -> str:
    """A program with 200,000 models at scale 1, each of about 15 atoms."""
    return f"""
        task(1..5).
        1 {{ assign(T,1..{max(2, round(10 * scale**0.2))}) }} 1 :- task(T).
        busy(W) :- assign(_,W).
        {{ overtime }}.
    """


def models(clock: Clock, scale: float) -> object:
    count = atoms = 0
    with clock:
        control = grounded(rota(scale), "0")
        with control.solve(yield_=True) as handle:
            for model in handle:
                count += 1
                atoms += len(model.symbols(shown=True))
    return count, atoms


def models_read(clock: Clock, scale: float) -> object:
    totals: dict[str, int] = {}

    def on_model(model: Any) -> None:
        for atom in model.symbols(shown=True):
            name = atom.name
            totals[name] = totals.get(name, 0) + sum(argument.number for argument in atom.arguments)

    with clock:
        control = grounded(rota(scale), "0")
        control.solve(on_model=on_model)
    return sorted(totals.items())


def add_edges(scale: float) -> Any:
    control = clingo.Control()
    with control.backend() as backend:
        for node in range(round(500_000 * scale)):
            edge = clingo.Function("edge", [clingo.Number(node), clingo.Number(node * 7 % 1000)])
            backend.add_rule([backend.add_atom(edge)])
    return control


def facts(clock: Clock, scale: float) -> object:
    with clock:
        control = add_edges(scale)
    return [sum(atom.is_fact for atom in control.symbolic_atoms), len(control.symbolic_atoms)]


def facts_solved(clock: Clock, scale: float) -> object:
    sizes: list[int] = []
    with clock:
        control = add_edges(scale)
        control.solve(on_model=lambda model: sizes.append(len(model.symbols(atoms=True))))
    return sizes


class Functions:
    def f(self, x: Any) -> Any:
        return clingo.Number(x.number * 7 % 1000)


def functions(clock: Clock, scale: float) -> object:
    with clock:
        control = grounded(f"p(X,@f(X)) :- X = 1..{round(1_000_000 * scale)}.", context=Functions())
    return sum(atom.symbol.arguments[1].number for atom in control.symbolic_atoms)


def assumptions(clock: Clock, scale: float) -> object:
    control = grounded((Path(__file__).parent.parent / "calls/colouring.lp").read_text(encoding="utf-8"))
    atoms = sorted(atom.symbol for atom in control.symbolic_atoms.by_signature("pick", 2))
    chance = random.Random(1)
    calls = [[(atom, chance.random() < 0.5) for atom in chance.sample(atoms, 12)] for _ in range(round(10_000 * scale))]
    with clock:
        return [control.solve(assumptions=call).satisfiable for call in calls]


RULES = [
    "reach_N(X,Z) :- reach_N(X,Y), edge(Y,Z), not blocked(Z,N).",
    "1 { colour_N(X,C) : colour(C) } 1 :- node(X).",
    ":- at_N(X,T), at_N(Y,T+1), X != Y, not edge(X,Y).",
    "load_N(B,S) :- bin(B), S = #sum { W,I : in(I,B), weight(I,W) }.",
    'item(N,"name",f(a,N)).',
]


def transform(clock: Clock, scale: float) -> object:
    ast = importlib.import_module(f"{clingo.__name__}.ast")

    class Rename(ast.Transformer):  # type: ignore[name-defined,misc]
        def visit_Variable(self, variable: Any) -> Any:
            return variable.update(name=f"_{variable.name}")

    program = "\n".join(RULES[line % len(RULES)].replace("N", str(line)) for line in range(round(10_000 * scale)))
    rename, statements = Rename(), []
    with clock:
        ast.parse_string(program, lambda statement: statements.append(rename(statement)))
    return [str(statement) for statement in statements]


class Diagonals:
    """Keeps two queens off one diagonal."""

    def init(self, init: Any) -> None:
        self.diagonals: dict[int, list[tuple[str, int]]] = {}
        self.holders: dict[tuple[str, int], int] = {}
        for atom in init.symbolic_atoms.by_signature("queen", 2):
            row, column = (argument.number for argument in atom.symbol.arguments)
            literal = init.solver_literal(atom.literal)
            self.diagonals[literal] = [("up", row + column), ("down", row - column)]
            init.add_watch(literal)

    def propagate(self, control: Any, changes: list[int]) -> None:
        for literal in changes:
            for diagonal in self.diagonals[literal]:
                holder = self.holders.setdefault(diagonal, literal)
                if holder != literal and not (control.add_nogood([literal, holder]) and control.propagate()):
                    return

    def undo(self, thread_id: int, assignment: Any, changes: list[int]) -> None:
        for literal in changes:
            for diagonal in self.diagonals[literal]:
                if self.holders.get(diagonal) == literal:
                    del self.holders[diagonal]


def propagator(clock: Clock, scale: float) -> object:
    """Counts the placements of queens: the 2,680 of 11 queens at scale 1."""
    size = max(6, round(11 * scale**0.1))
    program = f"1 {{ queen(R,1..{size}) }} 1 :- R = 1..{size}. 1 {{ queen(1..{size},C) }} 1 :- C = 1..{size}."
    with clock:
        control = grounded(program, "0")
        control.register_propagator(Diagonals())
        with control.solve(yield_=True) as handle:
            return sum(1 for _ in handle)


def start(clock: Clock, scale: float) -> object:
    clock.seconds = IMPORT_SECONDS
    return str(clingo.Number(1))


def main() -> None:
    clock = Clock()
    result = globals()[sys.argv[2].replace("-", "_")](clock, float(sys.argv[3]))
    print(json.dumps({"seconds": clock.seconds, "result": result}))


if __name__ == "__main__":
    main()
