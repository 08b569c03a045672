"""`explain`, `compare`, `check`, `query` and `dimacs`."""

import doctest
import importlib
import itertools
import json
import os
import pkgutil
import signal
import subprocess
import sys
import threading
from html.parser import HTMLParser
from pathlib import Path

import pytest

import loopsat
from loopsat import Function, Number, parse_term

LOOP = "a :- not b. b :- not a. e :- e, a."
BIRDS = "bird(tweety; sam; tux). penguin(tux). flies(X) :- bird(X), not penguin(X)."
# Each function with the further arguments that it needs.
CALLS = {"explain": ("a",), "compare": (), "check": ("a",), "query": ("a",), "dimacs": ()}


def symbols(text):
    return [parse_term(atom) for atom in text.split()]


def python(*arguments, stdin=""):
    return subprocess.run([sys.executable, *arguments], input=stdin, capture_output=True, text=True, timeout=120)


def test_importing_the_package_loads_none_of_it():
    assert python("-c", "import sys, loopsat; print('loopsat.analysis' in sys.modules)").stdout == "False\n"


def test_the_examples_in_the_docstrings():
    package = importlib.import_module("loopsat.analysis")
    names = [f"analysis.{module.name}" for module in pkgutil.iter_modules(package.__path__)]
    results = [
        doctest.testmod(importlib.import_module(f"loopsat.{name}"))
        for name in ["analysis", "configuration", "statistics", *names]
    ]
    assert sum(result.failed for result in results) == 0 < sum(result.attempted for result in results)


def test_explain_a_true_atom():
    explanation = loopsat.explain(BIRDS, Function("flies", [Function("sam")]))
    assert explanation and explanation.satisfiable and explanation.holds and explanation.complete
    assert explanation.atom == parse_term("flies(sam)") and explanation.atom in explanation.model
    (reason,) = explanation.justification.reasons
    assert (reason.kind, reason.bindings, reason.rule.line, reason.rule.column) == (
        "rule",
        {"X": Function("sam")},
        1,
        39,
    )
    assert [str(premise) for premise in reason.premises] == ["bird(sam)", "not penguin(sam)"]
    assert reason.premises[0].because == [explanation.justifications[parse_term("bird(sam)")]]
    assert explanation.conflict == [] and explanation.to_dot().startswith("digraph")


def test_explain_a_false_atom_on_a_loop():
    explanation = loopsat.explain("a :- b. b :- a.", "a")
    assert not explanation and explanation.satisfiable and explanation.unfounded == [symbols("a b")]
    other = explanation.justification.reasons[0].premises[0].because[0]
    assert other.reasons[0].premises[0].because[0] is explanation.justification
    assert "b is false" in repr(explanation.justification.reasons)


def test_explain_a_conflict():
    explanation = loopsat.explain("{ p(1..3) }.\n:- p(X), X > 2.\n:- p(1).\n:- not p(3).", "p(1)")
    assert not explanation and explanation.cause == "constraints" and explanation.atom is explanation.model is None
    assert [(each.line, each.text) for each in explanation.conflict] == [(2, ":- p(X), X > 2."), (4, ":- not p(3).")]
    assert explanation.conflict[0].instances[0].bindings == {"X": Number(3)}
    assert loopsat.explain("a :- not a.").cause == "odd_loop"
    assert loopsat.explain("a.") and "--atom" not in str(loopsat.explain("a."))


def test_limits_of_an_explanation():
    assert not loopsat.explain("p(X) :- p(X+1).", "p(0)", max_atoms=5).complete
    pigeons = "1 { at(P,1..2) } :- P = 1..3. :- at(P,H), at(Q,H), P < Q."
    assert not loopsat.explain(pigeons, max_instances=1).complete
    assert loopsat.explain(pigeons, max_instances=10**30).complete


def test_a_long_derivation_has_a_short_repr():
    explanation = loopsat.explain("p(0). p(X+1) :- p(X), X < 3000.", "p(3000)")
    assert len(explanation.justifications) == 3001
    assert len(repr(explanation).splitlines()) == 40 < len(str(explanation).splitlines())


def test_each_model_of_a_control_can_be_checked_and_explained():
    program = "{ a; b }. c :- a. #show b/0. #show (1,2) : a. #show 3."
    control = loopsat.Control(["0"])
    control.add(program)
    control.ground([("base", [])])
    with control.solve(yield_=True) as handle:
        for model in handle:
            shown = model.symbols(shown=True)
            assert loopsat.check(program, model)
            assert loopsat.explain(program, "c", model).holds == model.contains(Function("c"))
            assert loopsat.explain(program, "b", shown).holds == model.contains(Function("b"))
    with pytest.raises(RuntimeError):
        loopsat.check(program, model)


def test_explain_refuses_a_model_that_is_not_stable():
    with pytest.raises(RuntimeError, match="no stable model has the given atoms"):
        loopsat.explain(LOOP, "e", ["a", "e"])


def test_compare():
    comparison = loopsat.compare(LOOP)
    assert (len(comparison), comparison.stable, comparison.complete, comparison.tight) == (3, 2, True, False)
    assert sorted((str(model), model.stable) for model in comparison) == [("a", True), ("a e", False), ("b", True)]
    (model,) = (model for model in comparison if not model.stable)
    (loop,) = model.unfounded
    assert list(loop) == symbols("e") and loop.internal[0].rule.text == "e :- e, a."
    assert comparison[-1] is comparison.models[2] and not loopsat.check(LOOP, model)
    assert not loopsat.compare(":-.") and not loopsat.compare("{ p(1..99) }.", max_models=2).complete
    assert [loopsat.compare("a. #show.", all_atoms=wanted)[0].atoms for wanted in (0, 1)] == [[], symbols("a")]


@pytest.mark.parametrize("model", ["a", "{a}", "a.", ["a"], {Function("a")}, iter(["a"]), "Answer: 1\na\nSATISFIABLE"])
def test_check_takes_a_model_in_many_forms(model):
    assert loopsat.check(LOOP, model).stable


def test_check_says_which_property_fails():
    report = loopsat.check(LOOP, [])
    assert not report.classical and {str(rule.rule.text) for rule in report.violated} == {"a :- not b.", "b :- not a."}
    report = loopsat.check(LOOP, "b e")
    assert report.classical and not report.supported
    assert [(each.atom, each.rules[0].blocked_by) for each in report.unsupported] == [(Function("e"), "a")]
    report = loopsat.check(LOOP, "a e")
    assert not report and report.supported and [loop.atoms for loop in report.unfounded] == [symbols("e")]


def test_check_a_solvers_output_and_hidden_atoms(tmp_path):
    (tmp_path / "out").write_text("Answer: 1\na\nAnswer: 2\na e\nSATISFIABLE\n")
    assert list(map(bool, loopsat.check(LOOP, tmp_path / "out").verdicts)) == [True, False]
    program = "{ a }. h :- a. #show a/0."
    assert "hides h/0" in loopsat.check(program, ["a"]).note and loopsat.check(program, ["a"], infer_hidden=True)


def test_query():
    answers = loopsat.query(BIRDS, "flies(X)", max_answers=0)
    assert answers.complete and answers.method == "goal-directed"
    assert [dict(answer) for answer in answers] == [{"X": Function("tweety")}, {"X": Function("sam")}]
    assert parse_term("bird(sam)") in answers[1].true and answers[1].false == symbols("penguin(sam)")
    first = loopsat.query(BIRDS + "?- flies(X).")
    assert len(first) == 1 and not first.complete and repr(first[0]) == "<Answer: X = tweety>"
    assert not loopsat.query(BIRDS, parse_term("flies(tux)")) and loopsat.query(BIRDS, "flies(sam)")[0]


def test_query_without_a_finite_grounding():
    answers = loopsat.query("n(0). n(s(X)) :- n(X).", "n(X), L = [X]", max_answers=3, tree=True)
    assert dict(answers[2]) == {"X": parse_term("s(s(0))"), "L": "[s(s(0))]"}
    assert [(step.depth, step.goal, step.by) for step in answers[1].tree[:2]] == [
        (0, "n(s(0))", "rule"),
        (1, "n(0)", "rule"),
    ]


def test_query_under_other_semantics_and_by_grounding():
    answers = loopsat.query("p :- not p.", "p", semantics="wfs")
    assert not answers and not answers.undefined[0] and answers.undefined[0].undefined == symbols("p")
    assert loopsat.query("{ a }.", "a").method == "sat"
    with pytest.raises(RuntimeError):
        loopsat.query("{ a }.", "a", top_down=True)


@pytest.mark.parametrize(
    ("loops", "expected"), [("auto", {"a", "b"}), ("ranks", {"a", "b"}), ("none", {"a", "a e", "b"})]
)
def test_the_satisfying_assignments_of_dimacs_decode_to_the_models(loops, expected):
    cnf = loopsat.dimacs(LOOP, loops=loops)
    assignments = itertools.product(*((variable, -variable) for variable in range(1, cnf.variables + 1)))
    satisfying = [each for each in assignments if all(set(clause) & set(each) for clause in cnf)]
    assert {str(cnf.decode(each)) for each in satisfying} == expected
    for each in satisfying:
        assert [atom for atom, variable in cnf.atoms.items() if variable in each] == list(cnf.decode(each))


def test_dimacs_as_a_file_and_with_weights(tmp_path):
    cnf = loopsat.dimacs("{ a }. :~ a. [3]", weighted=True)
    variable = cnf.atoms[Function("a")]
    assert cnf.soft_clauses == [(1, [-variable])] and cnf.decode([1, variable]).costs == [3]
    assert cnf.decode([1]).atoms == [] and cnf.decode("s UNSATISFIABLE\n") is None
    assert json.loads(json.dumps(cnf.to_dict())) == cnf.to_dict() and len(cnf) == len(cnf.clauses)
    cnf.write(tmp_path / "p.wcnf")
    assert (tmp_path / "p.wcnf").read_text() == str(cnf) and "soft clauses: 1" in repr(cnf)
    for result in ([-1], [1, 99], [1, -1], [1, 10**30], b"\xff"):
        with pytest.raises(RuntimeError):
            cnf.decode(result)


@pytest.mark.parametrize(
    ("name", "arguments", "flags"),
    [
        ("explain", ["e"], ["--atom=e"]),
        ("compare", [], []),
        ("check", ["a e"], ["--model=a e"]),
        ("query", ["a"], ["--goal=a"]),
        ("dimacs", [], []),
    ],
)
def test_text_and_dict_are_those_of_the_command(tmp_path, name, arguments, flags):
    (tmp_path / "p.lp").write_text(LOOP)
    result = getattr(loopsat, name)(tmp_path / "p.lp", *arguments)
    command = ["-m", "loopsat", name, str(tmp_path / "p.lp"), *flags]
    assert str(result).rstrip() == python(*command).stdout.rstrip()
    if name != "dimacs":
        assert result.to_dict() == json.loads(python(*command, "--json").stdout)


def test_texts_files_and_constants(tmp_path):
    (tmp_path / "p.lp").write_text("#const n = 1. p(n, s, t).")
    constants, expected = {"n": 2, "s": loopsat.String("x"), "t": "f(1+1)"}, symbols('q p(2,"x",f(2))')
    for program, files in (
        ("q.", [str(tmp_path / "p.lp")]),
        ("q.", tmp_path / "p.lp"),
        (["q.", tmp_path / "p.lp"], ()),
    ):
        assert loopsat.compare(program, files=files, constants=constants)[0].atoms == expected
    with pytest.raises(RuntimeError, match="A string is program text"):
        loopsat.compare(str(tmp_path / "p.lp"))


def test_ground_input_may_have_names_that_are_no_terms():
    (model,) = loopsat.compare("asp 1 0 0\n1 0 1 1 0 0\n4 3 A b 1 1\n0\n")
    assert str(model) == "A b" and isinstance(model.atoms[0], loopsat.Symbol)


@pytest.mark.parametrize("name", CALLS)
def test_bad_input_reaches_the_logger_and_the_exception(name):
    log = []
    with pytest.raises(RuntimeError, match=":2:"):
        getattr(loopsat, name)("a.\nb :- ) .", *CALLS[name], logger=lambda *message: log.append(message))
    assert log and all(code == loopsat.MessageCode.RuntimeError and ":2:" in text for code, text in log)
    with pytest.raises(RuntimeError, match="missing.lp"):
        getattr(loopsat, name)(Path("missing.lp"), *CALLS[name])


def test_warnings_reach_the_logger_whose_exception_reaches_the_caller(capsys):
    log = []
    loopsat.compare("a :- b, c.", logger=lambda code, _: log.append(code), message_limit=1)
    assert log == [loopsat.MessageCode.AtomUndefined]
    with pytest.raises(ZeroDivisionError):
        loopsat.compare("a :- b.", logger=lambda *_: 1 / 0)
    loopsat.compare("a :- b.")
    assert ":1:6" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("call", "error"),
    [
        ("explain(loopsat.Control())", TypeError),
        ("explain(b'a.')", TypeError),
        ("explain('a.', 1)", TypeError),
        ("explain('a.', 'p(X)')", RuntimeError),
        ("explain('a.', model='a')", ValueError),
        ("explain('a.', 'a', max_atoms=-1)", ValueError),
        ("check('a.')", TypeError),
        ("check('a.', [1])", TypeError),
        ("check('a.', ['a('])", RuntimeError),
        ("compare('a.', max_models='2')", TypeError),
        ("compare('a.', constants={'n': 'X'})", RuntimeError),
        ("compare('a.', logger=1)", TypeError),
        ("compare('p(@f(1)).')", RuntimeError),
        ("compare('#script (python)\\nprint(1)\\n#end.')", RuntimeError),
        ("query('a.')", RuntimeError),
        ("query('a.', 'a', semantics='best')", ValueError),
        ("dimacs('a | b. a :- b. b :- a.')", RuntimeError),
        ("dimacs('a.', loops='some')", ValueError),
    ],
)
def test_bad_arguments(call, error):
    with pytest.raises(error):
        eval("loopsat." + call)


@pytest.mark.parametrize(
    "call",
    [
        "explain('1 { at(P,1..40) } :- P = 1..41. :- at(P,H), at(Q,H), P < Q. p(X+1) :- p(X). p(0).')",
        "compare('{ p(1..60) }. #show.')",
        "query('n(0). n(s(X)) :- n(X).', 'n(X), X = a', top_down=True)",
    ],
    ids=lambda call: call.split("(")[0],
)
@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
def test_ctrl_c_stops_the_work_while_other_threads_run(call):
    # The timer can fire only if the GIL is released.
    timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            eval("loopsat." + call)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, handler)


class Page(HTMLParser):
    """The tags, the attributes and the text of some HTML."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = [], {}, ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes.update(attributes)

    def handle_data(self, data):
        self.text += data


MARKUP = """q("</pre></title></iframe><img src=x onerror='f()'>&amp;")"""


@pytest.mark.parametrize(
    "call",
    [
        lambda: loopsat.explain(f"{MARKUP}. a :- q(X).", "a"),
        lambda: loopsat.explain(f"{{ {MARKUP} }}. :- q(X). :- not {MARKUP}."),
        lambda: loopsat.compare(f"{MARKUP} :- {MARKUP}."),
        lambda: loopsat.query(f"{MARKUP}.", "q(X)"),
    ],
    ids=["atom", "conflict", "compare", "query"],
)
def test_html_is_self_contained_and_keeps_the_users_text_as_text(call):
    page = Page(call()._repr_html_())
    assert not {"style", "script", "link"} & set(page.tags)
    if "iframe" in page.tags:
        assert page.attributes["sandbox"] == "allow-scripts"
        page = Page(page.attributes["srcdoc"])
    assert MARKUP in page.text and "img" not in page.tags and not {"src", "href", "onerror"} & set(page.attributes)
