"""The symbolic atoms, their literals, and when they can be read."""

import gc
import threading
import weakref

import pytest

import loopsat
from controls import grounded


def states(control):
    kinds = {(True, False): "fact", (False, True): "external", (False, False): "open"}
    return {str(atom.symbol): kinds[atom.is_fact, atom.is_external] for atom in control.symbolic_atoms}


def literals(atoms):
    return {str(atom.symbol): atom.literal for atom in atoms}


def test_atoms_are_listed_and_found(clingo):
    control = grounded(clingo, "p(1). { p(2); -p(3) }. #external e. #external d. d :- p(2). x :- y(1,2). #show.")
    atoms = control.symbolic_atoms
    assert states(control) == {"p(1)": "fact", "p(2)": "open", "-p(3)": "open", "e": "external", "d": "open"}
    assert len(atoms) == 5
    assert sorted(atoms.signatures) == [
        ("d", 0, True),
        ("e", 0, True),
        ("p", 1, False),
        ("p", 1, True),
        ("x", 0, True),
        ("y", 2, True),
    ]
    [negated] = atoms.by_signature("p", 1, False)
    assert (negated.match("p", 1, False), negated.match("p", 1), negated.match("p", 2, False)) == (True, False, False)
    assert list(atoms.by_signature("q", 1)) == []
    assert [item in atoms for item in (clingo.Function("e"), clingo.Function("x"), clingo.Number(1), "e")] == [
        True,
        False,
        False,
        False,
    ]
    assert atoms[clingo.Function("x")] is None


@pytest.mark.parametrize("count", [0, 15, 16, 17, 100])
def test_a_predicate_is_listed_in_order_whatever_its_size(clingo, count):
    control = grounded(clingo, f"p(1..{count}). q(X) :- p(X).")
    numbers = [atom.symbol.arguments[0].number for atom in control.symbolic_atoms]
    assert numbers == [*range(1, count + 1)] * 2


def test_each_fact_has_a_literal_of_its_own_that_lasts(clingo):
    control = grounded(clingo, "f(1..3). { a }. #program more. g. { b }.")
    first = literals(control.symbolic_atoms)
    control.ground([("more", [])])
    second = literals(control.symbolic_atoms)
    assert first.items() <= second.items()
    assert sorted(second.values()) == [*range(1, 7)]
    with control.backend() as backend:
        assert backend.add_atom(clingo.parse_term("f(2)")) == first["f(2)"]
        backend.add_rule([], [second["g"], -second["b"]])
    values = []
    control.solve([second["g"]], on_model=lambda model: values.append([model.is_true(second[x]) for x in ("g", "b")]))
    assert values == [[True, True]] * 2


def test_a_literal_that_is_first_read_during_a_search_lasts(clingo):
    control = grounded(clingo, "f. g. { a }. #program more. { b }.")
    seen = []

    def on_model(model):
        seen.append(literals(model.context.symbolic_atoms))
        assert model.is_true(seen[-1]["f"]) and not model.is_true(-seen[-1]["g"])

    control.solve(on_model=on_model)
    control.ground([("more", [])])
    after = literals(control.symbolic_atoms)
    assert seen[0] == seen[1] and seen[0].items() <= after.items() and len(set(after.values())) == 4


def test_every_fact_is_a_consequence(clingo):
    control, seen = grounded(clingo, "f(1..3). { a }.", ["-e", "cautious"]), set()
    facts = [atom.literal for atom in control.symbolic_atoms if atom.is_fact]
    control.solve(on_model=lambda m: seen.update((m.is_consequence(of), m.is_consequence(-of)) for of in facts))
    assert seen == {(True, False)}


def test_a_core_has_the_literal_of_a_fact(clingo):
    control, cores = grounded(clingo, "{ a }. f. g."), []
    control.solve([(clingo.Function("g"), False)], on_core=cores.append)
    assert cores == [[-control.symbolic_atoms[clingo.Function("g")].literal]]


def test_a_kept_atom_follows_the_program(clingo):
    control = grounded(clingo, "#external e. #external r. #program more. e.")
    e, r = (control.symbolic_atoms[clingo.Function(name)] for name in "er")
    assert (e.is_external, e.is_fact, r.is_external) == (True, False, True)
    control.release_external(r.literal)
    control.ground([("more", [])])
    assert (e.is_external, e.is_fact, r.is_external) == (False, True, False)


def test_a_kept_atom_outlives_cleanup_and_its_control():
    control = grounded(loopsat, "{ a }. :- a. f.")
    a, f = (control.symbolic_atoms[loopsat.Function(name)] for name in "af")
    control.solve()
    control.cleanup()
    del control
    assert (str(a.symbol), a.literal, a.is_fact, a.is_external) == ("a", 1, False, False)
    assert (f.literal, f.is_fact) == (2, True)


def test_a_loop_over_the_atoms_may_start_the_cleanup():
    control = grounded(loopsat, "{ p(1..9) }. :- p(X), X < 10. #external p(10..50).")
    control.solve()
    seen = []
    for atom in control.symbolic_atoms:
        seen.append(atom.symbol.arguments[0].number)
        control.assign_external(atom.symbol, True)
    assert seen == [*range(1, 51)]
    assert len(control.symbolic_atoms) == 41


def test_atoms_and_constants_are_read_in_callbacks(clingo):
    control, seen = clingo.Control(["-c", "n=2"]), {}

    def look(place):
        seen[place] = (sorted(literals(control.symbolic_atoms)), control.get_const("n").number)

    class Callbacks:
        def end_step(self):
            look("observer")

        def init(self, init):
            look("init")

        def check(self, propagation):
            look("check")

    control.register_observer(Callbacks())
    control.register_propagator(Callbacks())
    control.add("{ p(1..n) }.")
    control.ground()
    with control.backend():
        look("backend")
    control.solve(on_model=lambda model: look("model"))
    assert seen == dict.fromkeys(["backend", "observer", "init", "check", "model"], (["p(1)", "p(2)"], 2))


def test_atoms_are_read_while_another_thread_searches(clingo):
    control = grounded(clingo, "#const n = 90. f. { p(1..n) }.")
    count = len(control.symbolic_atoms)
    with control.solve(async_=True) as handle:
        for _ in range(50):
            assert len(literals(control.symbolic_atoms)) == count
            assert control.get_const("n").number == 90
        assert not handle.wait(0)
        handle.cancel()


def test_a_function_of_the_program_reads_constants_but_not_atoms():
    control = loopsat.Control()
    control.add("#const n = 2. #const m = n + 1. p(@constant). #program more. q(@count).")

    class Context:
        def constant(self):
            return control.get_const("m")

        def count(self):
            return loopsat.Number(len(control.symbolic_atoms))

    control.ground(context=Context())
    with pytest.raises(RuntimeError, match="cannot be read while the control grounds"):
        control.ground([("more", [])], Context())
    assert states(control) == {"p(3)": "fact"}


def test_constants_follow_later_definitions(clingo):
    control = clingo.Control()
    control.add("#const a = b.")
    control.add("#const c = 1.")
    control.add("#const c = 2. [override]")
    assert [str(control.get_const(name)) for name in "acd"] == ["b", "2", "None"]


def test_literals_stay_distinct_while_another_thread_grounds():
    control, found = loopsat.Control(), {}
    control.add("step", ["t"], "f(t). { c(t) }.")

    def ground():
        for step in range(200):
            control.ground([("step", [loopsat.Number(step)])])

    thread = threading.Thread(target=ground)
    thread.start()
    while thread.is_alive():
        try:
            found.update(literals(control.symbolic_atoms))
        except RuntimeError as error:
            assert "while the control grounds" in str(error)
    final = literals(control.symbolic_atoms)
    assert found.items() <= final.items() and len(set(final.values())) == 400


def test_a_cycle_through_an_atom_is_collected():
    class Holder:
        def rule(self, choice, head, body):
            pass

    control, holder = grounded(loopsat, "a."), Holder()
    control.register_observer(holder)
    holder.kept = (list(control.symbolic_atoms), iter(control.symbolic_atoms), control.backend())
    reference = weakref.ref(holder)
    del control, holder
    gc.collect()
    assert reference() is None
