"""What a propagator is told and what it can do. Each test also runs with clingo."""

import itertools
import random
import time
from collections.abc import Sequence
from types import SimpleNamespace

import pytest


def control_with(clingo, text, *propagators, arguments=("0",)):
    control = clingo.Control(list(arguments))
    control.add(text)
    control.ground()
    for propagator in propagators:
        control.register_propagator(propagator)
    return control


def models(control, **arguments):
    found = []
    control.solve(
        on_model=lambda model: found.append(" ".join(sorted(map(str, model.symbols(shown=True))))), **arguments
    )
    return sorted(found)


def literals(init):
    return {str(atom.symbol): init.solver_literal(atom.literal) for atom in init.symbolic_atoms}


class Nogoods:
    """Enforces nogoods over the atoms from the changes alone, and keeps a stack of levels for each thread."""

    def __init__(self, nogoods, waits=False):
        self.given, self.waits = nogoods, waits
        self.levels = []

    def init(self, init):
        self.atoms = literals(init)
        self.nogoods = [[self.atoms[atom] * sign for atom, sign in nogood] for nogood in self.given]
        self.levels += [[] for _ in range(init.number_of_threads - len(self.levels))]
        self.has_waited = not self.waits
        for literal in self.atoms.values():
            init.add_watch(literal)
            init.add_watch(-literal)

    def true(self, thread):
        return {literal for _, changes in self.levels[thread] for literal in changes}

    def propagate(self, control, changes):
        level, levels = control.assignment.decision_level, self.levels[control.thread_id]
        if control.thread_id == 0 and not self.has_waited:
            self.has_waited = True
            time.sleep(0.005)
        if not levels or levels[-1][0] < level:
            levels.append((level, []))
        levels[-1][1].extend(changes)
        true = self.true(control.thread_id)
        for nogood in self.nogoods:
            if len(set(nogood) - true) <= 1 and not (control.add_nogood(nogood) and control.propagate()):
                return

    def undo(self, thread_id, assignment, changes):
        assert self.levels[thread_id].pop() == (assignment.decision_level, changes)

    def check_model(self, model):
        true = self.true(model.thread_id)
        assert {atom for atom, literal in self.atoms.items() if literal in true} == set(
            map(str, model.symbols(atoms=True))
        )


def random_problem(seed):
    rng = random.Random(seed)
    text = "{ p(1..7) }. q(1) :- q(2). q(2) :- q(1). q(1) :- p(1), not p(2). "
    text += " ".join(f":~ p({number}). [{rng.randint(-3, 5)}@{number % 2},{number}]" for number in range(1, 8))
    atoms = [f"p({number})" for number in range(1, 8)] + ["q(2)"]
    nogoods = [[(atom, rng.choice([1, -1])) for atom in rng.sample(atoms, 3)] for _ in range(rng.randint(2, 14))]
    bodies = (", ".join(atom if sign > 0 else f"not {atom}" for atom, sign in nogood) for nogood in nogoods)
    return text, nogoods, "".join(f":- {body}." for body in bodies)


@pytest.mark.parametrize("threads", [1, 3])
def test_lazy_nogoods_give_the_models_of_the_same_constraints(clingo, threads):
    for seed in range(15):
        text, nogoods, constraints = random_problem(seed)
        propagator, arguments = Nogoods(nogoods, waits=threads > 1), ["0", "--opt-mode=ignore"]
        control = control_with(clingo, text, propagator, arguments=[*arguments, f"-t{threads}"])
        expected = models(control_with(clingo, text + constraints, arguments=arguments))
        for _ in range(2):
            assert models(control) == expected
        control.solve(on_model=propagator.check_model)
        assert len(propagator.levels) == threads


@pytest.mark.parametrize("mode", [["--opt-mode=opt"], ["--opt-mode=ignore", "--enum-mode=cautious"]])
def test_lazy_nogoods_give_the_optimum_and_the_consequences_of_the_same_constraints(clingo, mode):
    def last(control):
        found = [None]
        control.solve(on_model=lambda model: found.append(model.cost or sorted(model.symbols(shown=True))))
        return found[-1]

    for seed in range(15):
        text, nogoods, constraints = random_problem(seed)
        lazy = control_with(clingo, text, Nogoods(nogoods), arguments=["0", f"-t{1 + seed % 2}", *mode])
        assert last(lazy) == last(control_with(clingo, text + constraints, arguments=["0", *mode]))


def test_a_model_names_the_thread_that_has_found_it(clingo):
    found, checked = [], set()

    def check(control):
        if control.thread_id != 2:
            time.sleep(0.001)

    def propagate(control, changes):
        checked.add(control.thread_id)

    def init(init):
        init.check_mode = clingo.PropagatorCheckMode.Fixpoint
        for literal in literals(init).values():
            init.add_watch(-literal)
            init.remove_watch(-literal, 0)
            init.add_watch(literal, 2)
            init.remove_watch(-literal, 1)

    control = control_with(
        clingo, "{ p(1..1000) }.", SimpleNamespace(init=init, check=check, propagate=propagate), arguments=["-t3"]
    )
    control.solve(on_model=lambda model: found.append(model.thread_id))
    assert (found, checked) == ([2], {2})


def test_threads_that_join_in_a_later_call_have_the_earlier_watches(clingo):
    class Once(Nogoods):
        def init(self, init):
            if not self.levels:
                super().init(init)
            self.levels += [[] for _ in range(init.number_of_threads - len(self.levels))]
            self.has_waited = False

    control = control_with(clingo, "{ a; b }.", Once([[("a", -1), ("b", -1)]]))
    for threads in ("1", "4", "2") if clingo.__name__ == "loopsat" else ("1",):
        control.configuration.solve.parallel_mode = threads
        assert models(control) == ["a", "a b", "b"]


def test_the_assignment_and_its_trail_are_sequences(clingo):
    totals = []

    def check(control):
        assignment, trail = control.assignment, control.assignment.trail
        assert isinstance(assignment, Sequence) and isinstance(trail, Sequence)
        assert list(assignment) == list(range(1, len(assignment) + 1)) == [*reversed(assignment)][::-1]
        assert (assignment[-1], list(assignment[1:][:2]), assignment.index(2)) == (len(assignment), [2, 3], 1)
        assert (trail[0], trail.count(1), 1 in trail, -1 in trail, list(trail[::-1])[0]) == (
            1,
            1,
            True,
            False,
            trail[-1],
        )
        for level in range(assignment.decision_level + 1):
            stretch = list(trail[trail.begin(level) : trail.end(level)])
            assert stretch[0] == assignment.decision(level)
            assert {assignment.level(literal) for literal in stretch} == {level}
            assert {assignment.is_fixed(literal) for literal in stretch} == {level == 0}
        assert trail.end(assignment.decision_level + 5) == len(trail)
        free = [literal for literal in assignment if assignment.is_free(literal)]
        assert all(assignment.value(literal) is None and assignment.level(literal) == 2**32 - 1 for literal in free)
        assert assignment.is_total == (not free) and not assignment.has_conflict
        assert assignment.root_level == min(2, assignment.decision_level)
        assert not any(map(assignment.has_literal, [0, len(assignment) + 1]))
        for sequence in (assignment, trail):
            with pytest.raises(IndexError):
                sequence[len(sequence)]
        for method in (assignment.value, assignment.decision, trail.begin, control.add_watch):
            with pytest.raises(RuntimeError):
                method(1000)
        totals.extend([None] * assignment.is_total)

    def init(init):
        init.check_mode = clingo.PropagatorCheckMode.Fixpoint

    control = control_with(clingo, "{ a; p(1..6) }. b :- a.", SimpleNamespace(init=init, check=check))
    assumptions = [(clingo.Function(name), True) for name in "aba"]
    assert len(models(control, assumptions=assumptions)) == len(totals) == 64


@pytest.mark.parametrize(
    ("mode", "partial", "total"), [("Off", 0, 0), ("Total", 0, 1), ("Fixpoint", 1, 1), ("Both", 1, 1)]
)
def test_the_check_mode_says_when_check_is_called(clingo, mode, partial, total):
    seen, modes = set(), []

    def init(init):
        modes.append(init.check_mode.name)
        init.check_mode = clingo.PropagatorCheckMode[mode]

    check = lambda control: seen.add(control.assignment.is_total)  # noqa: E731
    control = control_with(clingo, "{ a }.", SimpleNamespace(init=init, check=check))
    assert models(control) == models(control) == ["", "a"]
    assert (False in seen, True in seen, modes) == (partial, total, ["Total", mode])


def test_each_level_of_a_check_is_undone_if_the_undo_mode_says_so(clingo):
    levels = [0]

    def init(init):
        init.check_mode, init.undo_mode = clingo.PropagatorCheckMode.Fixpoint, clingo.PropagatorUndoMode.Always

    def check(control):
        if control.assignment.decision_level != levels[-1]:
            levels.append(control.assignment.decision_level)
        assert levels == list(range(len(levels)))

    def undo(thread_id, assignment, changes):
        assert (levels.pop(), changes) == (assignment.decision_level, [])

    control = control_with(clingo, "{ p(1..6) }.", SimpleNamespace(init=init, check=check, undo=undo))
    assert (len(models(control)), levels) == (64, [0])


def test_a_tagged_clause_ends_with_its_call_and_any_other_stays(clingo):
    orders, atoms = [], {}

    def check(control):
        for atom, tag, lock in orders:
            if control.assignment.is_true(atoms[atom]) and not control.add_nogood(iter([atoms[atom]]), tag, lock=lock):
                return

    init = lambda init: atoms.update(literals(init))  # noqa: E731
    control = control_with(clingo, "{ a; b }.", SimpleNamespace(init=init, check=check))
    for orders[:], expected in [
        ([("a", True, False)], ["", "b"]),
        ([("b", True, True)], ["", "a"]),
        ([], ["", "a", "a b", "b"]),
        ([("a", False, True)], ["", "b"]),
        ([], ["", "b"]),
    ]:
        assert models(control) == expected


@pytest.mark.parametrize(("arguments", "count"), [(["0"], 12), (["0", "--project"], 4)])
def test_literals_of_the_search_tell_models_apart_and_end_with_the_call(clingo, arguments, count):
    added, sizes = [], []

    def check(control):
        if not added:
            added.extend([control.add_literal(), control.add_literal()])
            assert control.assignment.is_free(added[0]) and not control.assignment.is_total
            control.add_watch(added[0])
            assert control.has_watch(added[0]) and not control.has_watch(-added[0])
            control.add_clause(added, lock=True)
            sizes.append(len(control.assignment))

    propagator = SimpleNamespace(init=lambda init: added.clear(), check=check)
    control = control_with(clingo, "{ a; b }.", propagator, arguments=arguments)
    assert [len(models(control)) for _ in range(5)] == [count] * 5
    assert len(set(sizes)) == 1


def test_literals_of_the_search_belong_to_one_thread(clingo):
    """Each thread gives its first literal another meaning, which must not cost the others a model."""
    atoms, defined = {}, set()

    def check(control):
        if control.thread_id not in defined:
            defined.add(control.thread_id)
            time.sleep(0.005 * (control.thread_id == 0))
            literal, atom = control.add_literal(), atoms[f"p({control.thread_id})"]
            control.add_clause([literal, -atom], lock=True)

    def init(init):
        atoms.update(literals(init))
        defined.clear()

    control = control_with(clingo, "{ p(0..3) }.", SimpleNamespace(init=init, check=check), arguments=["0", "-t3"])
    for _ in range(3):
        assert len(set(models(control))) == 16


def test_literals_and_clauses_of_init_stay(clingo):
    results = []

    def init(init):
        atom = literals(init)["a"]
        if not results:
            results.append(init.add_clause([init.add_literal(), init.add_literal(freeze=False), atom]))
        elif len(results) == 1:
            results.append(init.add_clause([-atom]) and init.propagate() and init.assignment.is_fixed(atom))
        else:
            results.append(init.add_clause([atom]) or init.propagate() or not init.assignment.has_conflict)

    control = control_with(clingo, "{ a }.", SimpleNamespace(init=init))
    assert [models(control) for _ in range(3)] == [[""] * 3 + ["a"] * 4, [""] * 3, []]
    assert results == [True, True, False]


def test_init_accepts_each_literal_of_its_assignment(clingo):
    heard = set()

    def init(init):
        assert [init.solver_literal(literal) for literal in (0, 1000, -1000)] == [1, -1, 1]
        for literal in init.assignment:
            init.freeze_literal(literal)
            init.add_watch(literal)

    propagator = SimpleNamespace(init=init, propagate=lambda control, changes: heard.update(changes))
    control = control_with(clingo, "{ a; b }. c :- a, b.", propagator)
    assert [len(models(control)) for _ in range(3)] == [4] * 3
    assert {1, 2, 3, 4} <= heard


@pytest.mark.parametrize(("direction", "is_equal"), list(itertools.product([-1, 0, 1], [False, True])))
def test_weight_constraints_have_clingos_meaning(clingo, direction, is_equal):
    def holds(condition, is_reached):
        return (direction < 0 or not condition or is_reached) and (direction > 0 or condition or not is_reached)

    for seed in range(30):
        rng = random.Random(seed)
        terms = [(rng.choice("bcde"), rng.choice([1, -1]), rng.randint(-3, 4)) for _ in range(rng.randint(0, 5))]
        bound = rng.randint(-2, 5)
        if is_equal:
            # clasp's test of equality is right only for weights of 1.
            terms = [(atom, rng.choice([1, -1]), 1) for atom in "bcde"]

        def init(init, terms=terms, bound=bound):
            atoms = literals(init)
            weighted = [(atoms[atom] * sign, weight) for atom, sign, weight in terms]
            init.add_weight_constraint(atoms["a"], weighted, bound, direction, is_equal)

        expected, totals = [], set()
        for true in (set(atoms) for size in range(6) for atoms in itertools.combinations("abcde", size)):
            total = sum(weight for atom, sign, weight in terms if (atom in true) == (sign > 0))
            totals.add(total)
            if holds("a" in true, total >= bound) and (not is_equal or holds("a" not in true, total > bound)):
                expected.append(" ".join(sorted(true)))
        # If the bound decides the sum, clasp fixes the literal, whichever direction was asked for.
        if clingo.__name__ == "clingo" and not min(totals) < bound < max(totals):
            continue
        assert models(control_with(clingo, "{ a; b; c; d; e }.", SimpleNamespace(init=init))) == sorted(expected), seed


def test_costs_of_init_join_the_objective_and_add_up_over_calls(clingo):
    def init(init):
        atoms, either = literals(init), init.add_literal()
        init.add_clause([-atoms["a"], either])
        init.add_minimize(either, 2)
        init.add_minimize(-atoms["b"], 3, priority=4)

    for text, extra in [("", 0), (":~ a. [5]", 5)]:
        control, found = (
            control_with(clingo, "{ a; b }. :- not a. " + text, SimpleNamespace(init=init), arguments=[]),
            [],
        )
        for call in (1, 2):
            assert control.solve(
                on_model=lambda model, found=found: found.append((model.cost, model.priority))
            ).exhausted
            assert found[-1] == ([0, 2 * call + extra], [4, 0])


def test_the_first_propagator_that_does_not_return_0_decides(clingo):
    atoms, asked = {}, []

    def prefer(name):
        def decide(thread_id, assignment, fallback):
            asked.append(name)
            if name is None:
                return fallback
            return atoms[name] if assignment.is_free(atoms[name]) else 0

        return SimpleNamespace(init=lambda init: atoms.update(literals(init)), decide=decide)

    control = control_with(clingo, "{ a; b; c }.", *map(prefer, ["c", "b", None, "a"]), arguments=[])
    assert models(control) == ["b c"]
    assert asked == ["c", "c", "b", "c", "b", None]


def test_a_watch_on_a_fact_of_a_later_step_is_reported(clingo):
    heard, meaning = [], {}

    def init(init):
        for atom in init.theory_atoms:
            meaning.setdefault(init.solver_literal(atom.literal), []).append(str(atom.elements[0]))
            init.add_watch(init.solver_literal(atom.literal))

    def propagate(control, changes):
        heard.extend(name for literal in changes for name in meaning[literal])

    text = "#theory t { term {}; &say/0: term, head }. { a }. :- not a. #program step(k). &say { k } :- a."
    control = control_with(clingo, text, SimpleNamespace(init=init, propagate=propagate))
    for step in range(4):
        control.ground([("step", [clingo.Number(step)])])
        assert models(control) == ["a"]
    assert heard == ["0", "1", "2", "3"]


def test_a_condition_id_has_the_solver_literal_of_its_conjunction(clingo):
    conditions, found = {}, []

    def init(init):
        (atom,) = init.theory_atoms
        assert list(map(str, solved.theory_atoms)) == [str(atom)]
        conditions.update({str(each.terms[0]): init.solver_literal(each.condition_id) for each in atom.elements})

    def check(control):
        found.append(
            "".join(sorted(name for name, literal in conditions.items() if control.assignment.is_true(literal)))
        )

    text = "#theory t { term {}; &sum/0: term, directive }. { a; b }. &sum { x : a, not b; y : b; z }."
    solved = control_with(clingo, text, SimpleNamespace(init=init, check=check))
    assert len(models(solved)) == 4
    assert sorted(found) == ["xz", "yz", "yz", "z"]
