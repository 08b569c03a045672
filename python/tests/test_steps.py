"""Externals, cleanup, the objective and the projection over several solve calls."""

import random

import clingo as oracle
import pytest

import loopsat
from controls import grounded


def models(control):
    with control.solve(yield_=True) as handle:
        return sorted(" ".join(sorted(map(str, model.symbols(shown=True)))) for model in handle)


def facts(control):
    return {str(atom.symbol): atom.is_fact for atom in control.symbolic_atoms}


def test_what_is_not_external_gets_no_value(clingo):
    control = grounded(clingo, "f. { a }. #external r.")
    control.release_external(clingo.Function("r"))
    for _ in range(2):
        for name in ("f", "a", "r", "unknown"):
            control.assign_external(clingo.Function(name), name != "f")
            control.release_external(clingo.Function(name))
        assert models(control) == ["a f", "f"]


def test_externals_are_numbered_first_and_a_new_number_becomes_one(clingo):
    control = grounded(clingo, "#external e(1..2). a(X) :- e(X).")
    control.assign_external(2, True)
    control.assign_external(9, None)
    assert models(control) == ["a(2) e(2)"] * 2


def test_a_number_that_cannot_be_an_atom_gets_no_value():
    control = grounded(loopsat, "{ a }.")
    for number in (0, -(2**31), 2**31 - 1):
        control.assign_external(number, True)
        control.release_external(number)
    pytest.raises(OverflowError, control.assign_external, 2**40, True)
    pytest.raises(TypeError, control.release_external, "a")
    assert models(control) == ["", "a"]


@pytest.mark.parametrize("is_automatic", [False, True])
def test_cleanup_removes_false_atoms_and_marks_facts(clingo, is_automatic):
    control = grounded(clingo, "{ a; b; c }. :- a. :- not b. d :- b. #external e. :- e. #program more. x :- d.")
    control.enable_cleanup = is_automatic
    control.solve()
    assert facts(control) == dict.fromkeys("abcde", False)
    if not is_automatic:
        control.cleanup()
    control.ground([("more", [])])
    assert facts(control) == {"b": True, "c": False, "d": True, "e": False, "x": True}


def test_cleanup_can_be_turned_off(clingo):
    control = grounded(clingo, "{ a }. :- a. #program more. b :- a.")
    control.enable_cleanup = False
    control.solve()
    control.ground([("more", [])])
    assert facts(control) == {"a": False, "b": False}


def test_atoms_that_a_release_makes_false_can_be_defined_again(clingo):
    control = clingo.Control(["0"])
    control.add("round", ["t"], "#external on(t). [true] { x } :- on(t). y :- x.")
    for number in map(clingo.Number, range(3)):
        control.ground([("round", [number])])
        assert models(control) == [f"on({number})", f"on({number}) x y"]
        control.release_external(clingo.Function("on", [number]))
        assert models(control) == [""]


def test_assumptions_and_externals_fix_nothing(clingo):
    control = grounded(clingo, "{ a }. #external e. [true] b :- e. c :- not e.")
    control.solve([(clingo.Function("a"), True)])
    control.cleanup()
    assert facts(control) == dict.fromkeys("abce", False)


@pytest.mark.parametrize(
    ("program", "before", "after"),
    [
        ("a. :- a.", True, True),
        ("{ a }. :- a. :- not a.", True, True),
        ("#external e. :- not e.", False, False),
        ("2 { a; b }. :- a, b.", False, True),
    ],
)
def test_a_conflict_is_one_that_nothing_can_resolve(clingo, program, before, after):
    control = grounded(clingo, program + " #program more. new.")
    assert control.is_conflicting == before
    assert control.solve().unsatisfiable
    assert control.is_conflicting == after
    control.ground([("more", [])])
    assert (clingo.Function("new") in control.symbolic_atoms) != after


def test_a_call_that_fails_through_its_own_conditions_is_no_conflict(clingo):
    control = grounded(clingo, "{ a }. #minimize { 1 : a; 1 : not a }.", ["0", "--opt-mode=opt,0"])
    assert control.solve().unsatisfiable and not control.is_conflicting
    control.configuration.solve.opt_mode = "ignore"
    a = clingo.Function("a")
    with control.solve([(a, True), (a, False)], yield_=True) as handle:
        assert handle.get().unsatisfiable and not control.is_conflicting
        assert handle.core()
    with control.solve(yield_=True) as handle:
        handle.model().context.add_clause([])
        assert not list(handle)
    assert models(control) == ["", "a"]


def test_a_removed_tuple_counts_again(clingo):
    control = grounded(
        clingo, "{ a }. :- not a. #minimize { 3, x : a; 1@1 : a }. #program more. #minimize { 3, x : a }."
    )
    costs = []
    for change in (lambda: None, control.remove_minimize, lambda: control.ground([("more", [])])):
        change()
        control.solve(on_last=lambda model: costs.append(model.cost))
    assert costs == [[1, 3], [], [3]]


def test_the_projection_is_extended_replaced_and_emptied(clingo):
    control = grounded(clingo, "{ a; b; c }. f. #project a/0.", ["0", "--project"])
    b, c, f = map(clingo.Function, "bcf")
    counts = [len(models(control))]
    for change in (lambda: control.add_project([b, f]), lambda: control.replace_project([c]), control.remove_project):
        change()
        counts.append(len(models(control)))
    assert counts == [2, 4, 2, 1]


class Player:
    """Applies operations to the control of one module. Atoms are given by their names."""

    def __init__(self, clingo, seed):
        self.clingo = clingo
        self.control = clingo.Control(["0", "--opt-mode=enum"], logger=lambda code, message: None)
        self.parts = 0
        # An observer decides when facts get their literals.
        if seed % 2:
            self.control.register_observer(clingo.Observer())

    def symbols(self, names):
        return [self.clingo.parse_term(name) for name in names]

    def names(self):
        return {str(atom.symbol) for atom in self.control.symbolic_atoms}

    def ground(self, rules, costs, externals):
        def body(literals):
            return ", ".join(name if sign else f"not {name}" for name, sign in literals) or "#true"

        text = [f"#external {name}." for name in externals]
        for choice, head, literals in rules:
            text.append(f"{'{' * choice}{'; '.join(head)}{'}' * choice} :- {body(literals)}.")
        text += [f":~ {body([literal])}. [{weight}, {weight % 2}]" for literal, weight in costs]
        self.parts += 1
        self.control.add(f"part{self.parts}", [], "\n".join(text))
        self.control.ground([(f"part{self.parts}", [])])

    def backend(self, rules, costs, externals):
        with self.control.backend() as backend:

            def literal(name, sign=True):
                return backend.add_atom(self.clingo.parse_term(name)) * (1 if sign else -1)

            for name in externals:
                backend.add_external(literal(name))
            for choice, head, body in rules:
                backend.add_rule([literal(name) for name in head], [literal(*each) for each in body], choice)
            if costs:
                backend.add_minimize(0, [(literal(*each), weight) for each, weight in costs])

    def assign(self, name, value, by_number):
        [external] = self.symbols([name])
        if by_number and external in self.control.symbolic_atoms:
            external = self.control.symbolic_atoms[external].literal
        if value == "release":
            self.control.release_external(external)
        else:
            self.control.assign_external(external, value)

    def project(self, names, replaces):
        (self.control.replace_project if replaces else self.control.add_project)(self.symbols(names))

    def call(self, method):
        getattr(self.control, method)()

    def set_cleanup(self, is_enabled):
        self.control.enable_cleanup = is_enabled

    def solve(self, assumptions, projection):
        self.control.configuration.solve.project = "no" if projection is None else "project"
        assumptions = [(self.clingo.parse_term(name), sign) for name, sign in assumptions]
        with self.control.solve(assumptions, yield_=True) as handle:
            found = [(sorted(map(str, model.symbols(atoms=True))), sum(model.cost)) for model in handle]
        return sorted(found if projection is None else ([x for x in atoms if x in projection] for atoms, _ in found))


def play(seed):
    """Plays one random sequence of valid steps with both modules, and returns the number of models that it compared."""
    rng = random.Random(seed)
    players = [Player(module, seed) for module in (loopsat, oracle)]
    known, externals, projection, history, compared = [], [], None, [], 0

    def both(method, *arguments):
        history.append((method, *arguments))
        ours, theirs = (getattr(player, method)(*arguments) for player in players)
        assert ours == theirs, (seed, history)
        return ours

    def literals(most):
        # The modules differ in which false atoms they have removed. That shows if such a name is used as a new atom.
        different = players[0].names() ^ players[1].names()
        names = [name for name in known if name not in different]
        return [(name, rng.random() < 0.6) for name in rng.sample(names, min(len(names), rng.randint(0, most)))]

    for step in range(rng.randint(2, 5)):
        if rng.random() < 0.2:
            both("set_cleanup", rng.random() < 0.5)
        if rng.random() < 0.5:
            both("call", "cleanup")
        # It changes nothing, and starts the automatic cleanup.
        both("assign", "unknown", None, False)
        # A name that the cleanup of both modules has removed can be defined again.
        forgotten = [name for name in known if not any(name in player.names() for player in players)]
        forgotten = [name for name in forgotten if name not in (projection or ())]
        new = [f"p({step},{number})" for number in range(rng.randint(0, 3))] + forgotten[:1]
        declared = [f"e({step})"] * (rng.random() < 0.6)
        known += [name for name in new + declared if name not in known]
        # Each new atom gets a rule, which may be one that can never apply.
        rules = [(rng.random() < 0.6, [name], literals(2)) for name in new]
        rules += [(False, rng.sample(new, 2), literals(1))] if len(new) > 1 and rng.random() < 0.3 else []
        rules += [(False, [], body) for body in [literals(2)] if body and rng.random() < 0.5]
        if externals and rng.random() < 0.3:
            # clasp keeps the value of an external if a constraint has made its new rule useless.
            defined = externals.pop(rng.randrange(len(externals)))
            both("assign", defined, False, False)
            rules.append((rng.random() < 0.5, [defined], []))
        if rng.random() < 0.2:
            both("call", "remove_minimize")
        rng.shuffle(rules)
        costs = [(literal, rng.randint(-2, 3)) for literal in literals(2)]
        both(rng.choice(["ground", "backend"]), rules, costs, declared)
        externals += declared
        # Only externals get values, because clasp passes the value of any other atom on to an equivalent external.
        for name in rng.sample(externals, rng.randint(0, len(externals))):
            value = rng.choice([True, False, None, "release"])
            both("assign", name, value, rng.random() < 0.5)
            if value == "release":
                externals.remove(name)
        if rng.random() < 0.3:
            names = [name for name, _ in literals(3) if all(name in player.names() for player in players)]
            replaces = rng.random() < 0.5
            both("project", names, replaces)
            projection = names + ([] if replaces else projection or [])
        for _ in range(rng.randint(1, 2)):
            compared += len(both("solve", literals(1), projection if rng.random() < 0.5 else None))
    return compared


def test_random_steps_give_the_models_of_clingo():
    seeds = range(300)
    assert sum(map(play, seeds)) > 5 * len(seeds)
