"""Ground statements added through `Backend`, and ground input."""

import pytest

import loopsat


def models(control, **keywords):
    found = []
    control.solve(
        on_model=lambda model: found.append(" ".join(sorted(map(str, model.symbols(shown=True))))), **keywords
    )
    return sorted(found)


def named(clingo, backend, names):
    return [backend.add_atom(clingo.parse_term(name)) for name in names.split()]


def test_rules_of_every_kind_in_any_order(clingo):
    control = clingo.Control(["0"])
    with control.backend() as backend:
        a, b, c, d, e = named(clingo, backend, "a b c d e")
        backend.add_rule([], [-c])
        backend.add_weight_rule([c], 3, [(a, 2), (-b, 1), (d, 0)])
        backend.add_weight_rule([e], 1, [(c, 1)], choice=True)
        backend.add_rule((d, b), (a,))
        backend.add_rule([a, b], choice=True)
    assert models(control) == ["a c d", "a c d e"]


def test_later_grounding_matches_added_atoms(clingo):
    control = clingo.Control(["0"])
    control.add("q(X) :- p(X). #defined p/1.")
    with control.backend() as backend:
        one, two, _ = named(clingo, backend, "p(1) p(2) p(3)")
        backend.add_rule([one])
        backend.add_rule([two], choice=True)
        assert control.symbolic_atoms[clingo.parse_term("p(2)")].literal == two
    control.ground()
    assert control.symbolic_atoms[clingo.parse_term("q(1)")].is_fact
    assert models(control) == ["p(1) p(2) q(1) q(2)", "p(1) q(1)"]


def test_an_atom_excludes_its_classical_negation(clingo):
    control = clingo.Control(["0"])
    with control.backend() as backend:
        backend.add_rule(named(clingo, backend, "a -a"), choice=True)
    assert models(control) == ["", "-a", "a"]


def test_assumptions_hold_for_one_call_and_externals_last(clingo):
    control = clingo.Control(["0"])
    with control.backend() as backend:
        a, e, f = named(clingo, backend, "a e f")
        backend.add_rule([a], choice=True)
        backend.add_external(e, clingo.TruthValue.True_)
        backend.add_external(a, clingo.TruthValue.True_)
        backend.add_assume([-a])
    control.assign_external(f, True)
    assert models(control) == ["e f"]
    with control.backend() as backend:
        backend.add_external(e, clingo.TruthValue.Release)
        backend.add_external(a, clingo.TruthValue.False_)
    assert models(control) == ["a f", "f"]


def test_costs_and_edges(clingo):
    control, costs = clingo.Control(["0"]), []
    with control.backend() as backend:
        a, b, c = named(clingo, backend, "a b c")
        backend.add_rule([a, b, c], choice=True)
        backend.add_acyc_edge(7, 8, [a, b])
        backend.add_acyc_edge(8, 7, [c])
        backend.add_minimize(1, [(a, -4), (b, -2), (c, -3)])
        backend.add_minimize(2, [])
    control.solve(on_model=lambda model: costs.append(model.cost))
    assert costs[-1] == [0, -7]


def test_a_caller_may_choose_its_own_numbers(clingo):
    control, found = clingo.Control(["0"]), []
    with control.backend() as backend:
        backend.add_minimize(0, [])
        backend.add_rule([1, 2], choice=True)
        backend.add_acyc_edge(0, 0, [1, 2])
        backend.add_rule([3], [-1])
        backend.add_rule([4], [9])
    control.configuration.solve.opt_mode = "ignore"
    control.solve(on_model=lambda model: found.append([atom for atom in (1, 2, 3, 4) if model.is_true(atom)]))
    assert sorted(found) == [[1], [2, 3], [3]]


def test_the_number_of_an_auxiliary_atom_is_refused():
    control = loopsat.Control()
    with control.backend() as backend:
        backend.add_acyc_edge(0, 1, [1, 2])
    with control.backend() as backend:
        backend.add_theory_element([], [1, 2])
        for atom in (3, 4):
            with pytest.raises(RuntimeError, match="stands for the condition"):
                backend.add_rule([atom])
        backend.add_rule([5])


def test_solving_inside_the_block_sees_all_statements():
    control = loopsat.Control(["0"])
    with control.backend() as backend:
        a, b = named(loopsat, backend, "a b")
        backend.add_rule([a, b], choice=True)
        backend.add_acyc_edge(0, 0, [a, b])
        assert models(control) == ["", "a", "b"]


def test_an_exception_in_the_block_keeps_the_earlier_statements(clingo):
    control = clingo.Control()
    with pytest.raises(KeyError), control.backend() as backend:
        backend.add_rule(named(clingo, backend, "a"))
        raise KeyError
    assert models(control) == ["a"]


def test_a_redefinition_raises_at_its_statement(clingo):
    control = clingo.Control(["0"])
    control.add("{ a }.")
    control.ground()
    control.solve()
    with control.backend() as backend, pytest.raises(RuntimeError, match="redefinition of atom"):
        backend.add_rule(named(clingo, backend, "a"))
    assert models(control) == ["", "a"]


def test_a_fact_or_a_false_atom_of_an_earlier_step_may_be_in_a_head(clingo):
    control = clingo.Control(["0"])
    with control.backend() as backend:
        fact, ruleless, a, b = named(clingo, backend, "fact ruleless a b")
        backend.add_rule([fact])
        backend.add_rule([a, b], choice=True)
    control.solve()
    with control.backend() as backend:
        [c] = named(clingo, backend, "c")
        backend.add_rule(named(clingo, backend, "fact"))
        backend.add_rule([fact, c], [-b])
        backend.add_rule([fact, ruleless, c], [b], choice=True)
        backend.add_weight_rule([ruleless], 1, [(a, 1)])
    assert models(control) == ["b c fact", "b fact", "fact"]


def test_atoms_that_nothing_has_mentioned_can_be_defined_in_a_later_step(clingo):
    control = clingo.Control(["0"])
    with control.backend() as backend:
        chosen, external = backend.add_atom(), backend.add_atom()
    assert models(control) == [""]
    with control.backend() as backend:
        backend.add_rule([chosen], choice=True)
        backend.add_external(external, clingo.TruthValue.True_)
        backend.add_rule(named(clingo, backend, "a"), [chosen, external])
    assert models(control) == ["", "a"]


def test_theory_atoms(clingo):
    control = clingo.Control(["0"])
    with control.backend() as backend:
        [a] = named(clingo, backend, "a")
        one, x = backend.add_theory_term_number(1), backend.add_theory_term_string("x")
        pair = backend.add_theory_term_sequence(clingo.TheorySequenceType.List, [one, x])
        name = backend.add_theory_term_function("t", [one])
        assert backend.add_theory_term_symbol(clingo.parse_term("t(1)")) == name
        element = backend.add_theory_element([pair], [])
        atom = backend.add_theory_atom_with_guard(name, [element], "<", x)
        assert backend.add_theory_atom_with_guard(name, [element], "<", x) == atom
        assert backend.add_theory_atom(x, [], 0) == 0
        backend.add_rule([a], [atom])
    assert [(str(each), each.literal) for each in control.theory_atoms] == [("&t(1){[1,x]}<x", atom), ("&x{}", 0)]
    assert models(control) == ["", "a"]


def test_a_backend_works_only_inside_its_block():
    control = loopsat.Control()
    backend = control.backend()
    with pytest.raises(RuntimeError, match="only inside"):
        backend.add_atom()
    with backend:
        atom = backend.add_atom(loopsat.Function("a"))
    for use in (lambda: backend.add_rule([atom]), lambda: backend.add_theory_term_number(1)):
        with pytest.raises(RuntimeError, match="only inside"):
            use()
    with pytest.raises(RuntimeError, match="only inside"):
        backend.__exit__(None, None, None)
    with backend, control.solve(yield_=True), pytest.raises(RuntimeError, match="solving"):
        backend.add_rule([])
    assert models(control) == [""]


class Boastful:
    def __len__(self):
        return 2**60

    def __iter__(self):
        return iter([1])


@pytest.mark.parametrize(
    ("error", "method", "arguments"),
    [
        (RuntimeError, "add_rule", ([0],)),
        (RuntimeError, "add_rule", ([], [0])),
        (RuntimeError, "add_rule", ([2**31 - 1],)),
        (RuntimeError, "add_rule", ([], [-(2**31)])),
        (RuntimeError, "add_rule", ([], [2**27])),
        (RuntimeError, "add_rule", (Boastful(),)),
        (OverflowError, "add_rule", ([-1],)),
        (OverflowError, "add_rule", ([], [2**80])),
        (TypeError, "add_rule", (["a"],)),
        (TypeError, "add_rule", (1,)),
        (TypeError, "add_atom", ("a",)),
        (RuntimeError, "add_atom", (loopsat.Number(1),)),
        (RuntimeError, "add_weight_rule", ([], 0, [(1, -1)])),
        (RuntimeError, "add_weight_rule", ([], 0, [(1, 2**62), (2, 2**62)])),
        (ValueError, "add_weight_rule", ([], 0, [(1, 1, 1)])),
        (TypeError, "add_minimize", (0, [1])),
        (RuntimeError, "add_external", (0,)),
        (AttributeError, "add_external", (1, True)),
        (OverflowError, "add_heuristic", (1, loopsat.HeuristicType.Sign, 1, -1, [])),
        (RuntimeError, "add_assume", ([0],)),
        (RuntimeError, "add_theory_term_function", ("f", [99])),
        (RuntimeError, "add_theory_element", ([99], [])),
        (RuntimeError, "add_theory_atom", (99, [])),
    ],
)
def test_a_bad_statement_raises_and_has_no_effect(error, method, arguments):
    control = loopsat.Control(["0"])
    with control.backend() as backend:
        with pytest.raises(error):
            getattr(backend, method)(*arguments)
        assert backend.add_atom() == 1
    assert models(control) == [""]


CHOICE = "asp 1 0 0\n1 1 2 7 3 0 0\n4 1 a 1 7\n4 1 b 1 3\n4 1 t 2 3 7\n0\n"


def test_ground_input_keeps_its_numbers_and_may_be_split(clingo, tmp_path):
    paths = [tmp_path / "first", tmp_path / "second"]
    paths[0].write_text(CHOICE)
    paths[1].write_text("1 0 0 0 1 -3\n0\n")
    control = clingo.Control(["0"])
    control.load_aspif([str(path) for path in paths])
    assert [control.symbolic_atoms[clingo.Function(name)].literal for name in "ab"] == [7, 3]
    assert models(control) == ["a b t", "b"]
    assert models(control, assumptions=[-7]) == ["b"]


@pytest.mark.parametrize("texts", [["a."], [CHOICE[:-2], "0\n"], [CHOICE, CHOICE], [None]])
def test_bad_ground_input_is_refused(clingo, tmp_path, texts):
    for number, text in enumerate(texts):
        if text is not None:
            (tmp_path / str(number)).write_text(text)
    control = clingo.Control(logger=lambda code, message: None)
    with pytest.raises(RuntimeError):
        control.load_aspif([str(tmp_path / str(number)) for number in range(len(texts))])


def test_ground_input_must_come_first(clingo):
    control = clingo.Control(logger=lambda code, message: None)
    control.add("{ x }.")
    control.ground()
    with pytest.raises(RuntimeError):
        control.add(CHOICE)
