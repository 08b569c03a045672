"""Random programs with theory atoms give the same theory atoms and the same models as in clingo.

Which rules a grounder drops decides which free atoms exist, and so how often a model is repeated. The ordinary atoms in
bodies and conditions are therefore undecided or facts from the start, and those in heads never become facts.
"""

import collections
import random

import clingo
import pytest

import loopsat

OPERATORS = ["+", "-", "**", "<>", "not"]
STEP = "#program step{n}. {{ q{n}(1..2) }}. #external r{n}(1..2). {rules}"


def theory(rng):
    definitions = []
    for operator in OPERATORS:
        definitions.append(f"{operator} : {rng.randrange(3)}, unary")
        definitions.append(f"{operator} : {rng.randrange(3)}, binary, {rng.choice(['left', 'right'])}")
    atoms = "&a/0 : t, {=, <}, t, any; &a/1 : t, {=, <}, t, any; &d/0 : t, {=, <}, t, directive"
    return f"#theory random {{ t {{ {'; '.join(definitions)} }}; {atoms} }}. #const k = -3. p(1..2)."


def term(rng, variables, depth):
    def some(least=0):
        return ",".join(term(rng, variables, depth - 1) for _ in range(rng.randint(least, 2)))

    def operand():
        unary = " ".join(rng.choices(OPERATORS, k=rng.choice([0, 0, 1, 2])))
        return f"{unary} {term(rng, variables, depth - 1)}"

    kind = rng.randrange(8) if depth else 0
    if kind < 3:
        return rng.choice(["1", "2", "k", '"s"', *variables, *variables])
    if kind < 5:
        return rng.choice([f"f({some()})", f"[{some()}]", f"{{{some()}}}", f"({some(1)})"])
    chain = operand() + "".join(f" {rng.choice(OPERATORS)} {operand()}" for _ in range(rng.randint(1, 3)))
    return f"({chain})"


def braces(rng, n, variables, depth):
    def element():
        binder = rng.choice([None, None, "p(Y)", f"q{n}(Y)", "Y = 1..2"])
        known = variables + ["Y"] * bool(binder)
        argument = rng.choice(["1", "2", "3", "1;2", *known])
        other = rng.choice([None, None, f"not q{n}({argument})", f"r{n}({argument})", f"p({argument})"])
        tuple_ = ",".join(term(rng, known, depth) for _ in range(rng.choice([0, 1, 1, 1, 2])))
        return f"{tuple_} : {', '.join(filter(None, [binder, other]))}"

    guard = rng.choice(["", "", f" = {term(rng, variables, depth)}", " < 1"])
    return f"{{ {' ; '.join(element() for _ in range(rng.choice([0, 0, 1, 1, 2])))} }}{guard}"


def rule(rng, n, depth):
    variables = rng.choice([[], ["X"]])

    def atom():
        arguments = rng.choice(["", "", "", "(1;2)", *(f"({name})" for name in variables)])
        return f"&a{arguments} {braces(rng, n, variables, depth)}"

    if rng.random() < 0.1:
        return f"&d {braces(rng, n, [], depth)} ."
    body = [rng.choice(["p(X)", f"q{n}(X)"]) for _ in variables]
    body += rng.sample([f"not q{n}(1)", f"r{n}(1)", f"not r{n}(2)", f"#count {{ Z : q{n}(Z) }} = 1"], rng.randrange(2))
    if rng.random() < 0.4:
        head = atom()
    else:
        head = rng.choice([f"r{n}(1)", f"r{n}(2)", f"r{n}(1) | r{n}(2)", f"{{ r{n}(1) }}", ""])
        body.append(rng.choice(["", "", "not ", "not not "]) + atom())
    return f"{head} :- {' ; '.join(body)} ."


def description(module, control):
    """The theory atoms of the step, and how often each model occurs with each set of true theory atoms."""
    atoms = {}
    for atom in control.theory_atoms:
        elements = sorted(
            f"{list(map(str, of.terms))} {sorted(str(of).partition(': ')[2].split(','))}" for of in atom.elements
        )
        text = f"{atom.term} {elements} {atom.guard and (atom.guard[0], str(atom.guard[1]))}"
        assert text not in atoms
        atoms[text] = atom.literal
    models = collections.Counter()

    def note(model):
        true = frozenset(text for text, literal in atoms.items() if literal and model.is_true(literal))
        models[frozenset(map(str, model.symbols(atoms=True))), true] += 1

    if sum(map(bool, atoms.values())) <= 6:
        control.solve(on_model=note)
    return sorted(atoms), models


def run(module, text, steps):
    control = module.Control(["0"], logger=lambda code, message: None)
    control.add(text)
    control.ground([("base", [])])
    for n in range(steps):
        control.ground([(f"step{n}", [])])
        atoms, models = description(module, control)
        yield atoms, models
        if not 0 < sum(models.values()) <= 32:
            return


def check(seed):
    rng = random.Random(seed)
    steps, depth = rng.randint(1, 2), rng.choice([0, 0, 2])
    parts = (
        STEP.format(n=n, rules="\n".join(rule(rng, n, depth) for _ in range(rng.randint(1, 3)))) for n in range(steps)
    )
    text = "\n".join([theory(rng), *parts])
    assert list(run(loopsat, text, steps)) == list(run(clingo, text, steps)), text


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_random_programs(first):
    for seed in range(first, first + 50):
        check(seed)
