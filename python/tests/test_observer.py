"""What observers are told, and when."""

import traceback

import pytest

import loopsat

METHODS = [name for name in vars(loopsat.Observer) if not name.startswith("_")]

EVERYTHING = """
#theory t { term { }; &p/0 : term, any; &q/0 : term, {=}, term, any }.
f. { a; b; c }. :- 2 { a; b; c }. #minimize { 1 : a }. #project a/0. #show t : a. #external e.
#heuristic a. [1, sign] #edge (1, 2) : a. &p { (1, x) : a }. &q { } = 1.
"""


def plain(value):
    if isinstance(value, (bool, int, str, list)):
        return value
    return str(value)


class Recorder:
    def __init__(self):
        self.calls = []

    def __getattr__(self, name):
        if name not in METHODS:
            raise AttributeError(name)
        return lambda *arguments: self.calls.append((name, *map(plain, arguments)))

    def take(self):
        calls, self.calls = self.calls, []
        return calls


def observed(clingo, replace=False):
    control, recorder = clingo.Control(["0"]), Recorder()
    control.register_observer(recorder, replace)
    return control, recorder


def test_steps_begin_when_the_program_is_changed(clingo):
    control, recorder = observed(clingo)
    control.add("#show a/0.")
    assert recorder.take() == []
    control.ground()
    assert recorder.take() == [("init_program", True), ("begin_step",)]
    control.solve()
    control.solve()
    assert recorder.take() == [("end_step",), ("begin_step",), ("end_step",)]


def test_every_fact_has_a_rule_and_a_shown_one_has_no_atom(clingo):
    control, recorder = observed(clingo)
    control.add("a. b :- a. h. #show a/0. #show b/0.")
    control.ground()
    rules = [("rule", False, [atom.literal], []) for atom in control.symbolic_atoms]
    assert len(rules) == 3
    assert sorted(recorder.take()[2:]) == sorted([("output_atom", "a", 0), ("output_atom", "b", 0), *rules])


def test_a_shown_fact_can_keep_its_atom(clingo):
    control, recorder = clingo.Control(["--preserve-facts=symtab"]), Recorder()
    control.register_observer(recorder)
    control.add("a.")
    control.ground()
    assert recorder.take()[2:] == [("rule", False, [1], []), ("output_atom", "a", 1)]


def test_directives_have_the_literals_of_their_conditions(clingo):
    control, recorder = observed(clingo)
    control.add(
        "{ a }. #minimize { 2@3 : not a }. #show t : a. #edge (x, y) : a. #project a/0. #heuristic a : a. [4, level]"
    )
    control.ground()
    assert sorted(recorder.take()[2:]) == [
        ("acyc_edge", 0, 1, [1]),
        ("heuristic", 1, "HeuristicType.Level", 4, 0, [1]),
        ("minimize", 3, [(-1, 2)]),
        ("output_atom", "a", 1),
        ("output_term", "t", [1]),
        ("project", [1]),
        ("rule", True, [1], []),
    ]


def test_statements_of_a_backend_come_at_once_and_as_they_were_written(clingo):
    control, recorder = observed(clingo)
    with control.backend() as backend:
        assert recorder.take() == [("init_program", True), ("begin_step",)]
        a, f = backend.add_atom(clingo.Function("a")), backend.add_atom(clingo.Function("f"))
        for method, arguments, call in [
            (backend.add_rule, ([f],), ("rule", False, [f], [])),
            (backend.add_weight_rule, ([a], -1, [(f, 0)], True), ("weight_rule", True, [a], -1, [(f, 0)])),
            (backend.add_minimize, (3, []), ("minimize", 3, [])),
            (backend.add_project, ([a, f],), ("project", [a, f])),
            (backend.add_acyc_edge, (9, 5, [a, -f]), ("acyc_edge", 9, 5, [a, -f])),
            (backend.add_external, (a,), ("external", a, "TruthValue.False_")),
            (backend.add_assume, ([],), ("assume", [])),
        ]:
            method(*arguments)
            assert recorder.take() == [call]
    assert recorder.take() == [("output_atom", "a", a), ("output_atom", "f", 0)]
    control.solve([-a])
    assert recorder.take() == [("assume", [-a]), ("end_step",)]


def test_changes_between_calls_are_told(clingo):
    control, recorder = observed(clingo)
    control.add("#external e. #minimize { 1 : e }. #project e/0.")
    control.ground()
    control.solve()
    recorder.take()
    control.assign_external(-1, True)
    control.remove_minimize()
    control.replace_project([clingo.Function("e")])
    control.release_external(1)
    assert recorder.take() == [
        ("begin_step",),
        ("external", 1, "TruthValue.False_"),
        ("project", [1]),
        ("external", 1, "TruthValue.Release"),
    ]
    control.add("more", [], "{ a }. #minimize { 2 : a }. #project a/0.")
    control.ground([("more", [])])
    assert {"minimize", "project"} <= {call[0] for call in recorder.take()}


@pytest.mark.parametrize("solves", [False, True])
def test_a_late_observer_gets_only_what_is_new(clingo, solves):
    control, recorder = clingo.Control(), Recorder()
    control.add("{ a }. #program more. { b }.")
    control.ground()
    if solves:
        control.solve()
    control.register_observer(recorder)
    control.ground([("more", [])])
    assert recorder.take() == [("begin_step",)] * solves + [("rule", True, [2], []), ("output_atom", "b", 2)]


def test_an_observer_can_replace_the_solver(clingo):
    control, earlier = observed(clingo)
    recorder, found = Recorder(), []
    control.register_observer(recorder, replace=True)
    control.add("{ a }. :- not a. :- a. #program more. a.")
    control.ground()
    result = control.solve(on_model=found.append)
    assert (result.unknown, result.interrupted, found, earlier.calls) == (True, False, [], [])
    assert recorder.take()[-1] == ("end_step",)
    control.ground([("more", [])])
    assert ("rule", False, [1], []) in recorder.take()


def test_a_subclass_needs_only_some_methods(clingo):
    class Outputs(clingo.Observer):
        def output_atom(self, symbol, atom):
            found.append(symbol)

    control, found = clingo.Control(), []
    control.register_observer(Outputs())
    control.add("a.")
    control.ground()
    assert control.solve().satisfiable and found == [clingo.Function("a")]


def test_a_written_program_has_the_same_models(clingo, tmp_path):
    def models(control):
        with control.solve(yield_=True) as handle:
            return sorted(sorted(map(str, model.symbols(shown=True))) for model in handle)

    control, path = clingo.Control(["0"]), str(tmp_path / "program.aspif")
    control.register_backend(clingo.BackendType.Aspif, path)
    control.add("f. { a; b; c } 2. d :- a, f. #show (1, a) : not b.")
    control.ground()
    expected, copy = models(control), clingo.Control(["0"])
    copy.load_aspif([path])
    assert models(copy) == expected and len(expected) == 7
    with pytest.raises(RuntimeError, match="file could not be opened"):
        control.register_backend(clingo.BackendType.Aspif, str(tmp_path))


@pytest.mark.parametrize("name", ["Smodels", "Reify"])
def test_other_formats_are_refused(name, tmp_path):
    with pytest.raises(RuntimeError, match=name):
        loopsat.Control().register_backend(loopsat.BackendType[name], str(tmp_path / "program"))


@pytest.mark.parametrize("method", METHODS)
def test_an_exception_reaches_the_caller_and_the_control_goes_on(method):
    failures = [ZeroDivisionError()]

    def fail_once(*arguments):
        if failures:
            raise failures.pop()

    control = loopsat.Control()
    control.register_observer(type("Failing", (), {method: fail_once})())
    control.add(EVERYTHING)
    with pytest.raises(ZeroDivisionError) as raised:
        control.ground()
        control.solve([(loopsat.Function("a"), True)])
    assert traceback.extract_tb(raised.tb)[-1].name == "fail_once"
    assert control.solve().satisfiable


def test_an_exception_reaches_the_caller_of_a_backend():
    class Failing:
        def rule(self, *arguments):
            raise KeyError

        theory_term_number = output_atom = rule

    control = loopsat.Control()
    control.register_observer(Failing())
    with pytest.raises(KeyError), control.backend() as backend:
        atom = backend.add_atom(loopsat.Function("a"))
        pytest.raises(KeyError, backend.add_rule, [atom])
        pytest.raises(KeyError, backend.add_theory_term_number, 1)
    assert control.symbolic_atoms[loopsat.Function("a")].is_fact and control.solve().satisfiable


def test_an_observer_cannot_change_the_control_that_grounds():
    class Meddling:
        def rule(self, *arguments):
            control.ground()

    control = loopsat.Control()
    control.register_observer(Meddling())
    control.add("a.")
    with pytest.raises(RuntimeError, match="busy"):
        control.ground()
