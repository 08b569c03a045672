"""Statements that go through a `ProgramBuilder` mean what their text means."""

import random
import subprocess
import sys

import pytest

import loopsat
from loopsat import ast
from random_programs import Generator

HERE = ast.Location(ast.Position("made up", 7, 2), ast.Position("made up", 7, 9))


def models(control, *parts):
    control.ground([("base", []), *parts])
    with control.solve(yield_=True) as handle:
        return sorted((sorted(map(str, model.symbols(shown=True))), list(model.cost)) for model in handle)


def built(clingo, text, *arguments, **options):
    control = clingo.Control(["0", "--opt-mode=enum", *arguments], **options)
    with clingo.ast.ProgramBuilder(control) as builder:
        clingo.ast.parse_string(text, builder.add)
    return control


def fact(ast, term, *body):
    head, *body = (ast.Literal(HERE, 0, ast.SymbolicAtom(each)) for each in (term, *body))
    return ast.Rule(HERE, head, body)


@pytest.mark.parametrize(
    "text",
    [
        "1 < { p(1..3); -q } <= 2. r(X;-X) :- p(X), not -q. :- not not r(2), 1 < 2 < 3.",
        "{ a; b; c }. x : a; y :- c : b. s(S) :- S = #sum { -1 : a; 2,b : b }. :- #max { 1 : a } > 0, not { c } 0.",
        "2 #sum { 1,X : p(X) : X = 1..3 } 2. #minimize { X@1 : p(X) }. #maximize { 2,X : p(X) }. :~ p(1). [3@2]",
        "#const a = b + 1. #const b = n. #const n = 1. #const c = a * 2. #const d = f(d). p(a,b,c,d,|-n|,~n).",
        "{ p(1..2); q }. #show p/1. #show p/1. #show f(X) : p(X). #defined z/0. #heuristic q. [1,true] % done",
        "#external e(1..2). [free] #external t. [true] #external f. { a; b }. #edge (1,2;2,3) : a. #edge (3,1) : b.",
        "a. #program step(t). b(t). #program other. c. #program base. d :- not 1 { 1 = 2 : #false }, #false. #show.",
    ],
)
def test_the_models_are_those_of_the_text(clingo, text):
    added = clingo.Control(["0", "--opt-mode=enum", "-c", "n=5"])
    added.add(text)
    step = ("step", [clingo.Number(1)])
    assert models(built(clingo, text, "-c", "n=5"), step) == models(added, step) != []


def outcome(make):
    try:
        return models(make())
    except RuntimeError:
        return "error"


@pytest.mark.parametrize("seed", range(5))
def test_random_statements_mean_what_their_text_means(seed):
    generator = Generator(seed)

    def added():
        control = loopsat.Control(["0", "--opt-mode=enum"], message_limit=0, logger=lambda *_: None)
        control.add(text)
        return control

    for _ in range(60):
        text = "{ p; -p; q(0;a) }. " + generator.statement().replace("X", "1").replace("_", "a").replace("0x1f", "2")
        assert outcome(lambda: built(loopsat, text, logger=lambda *_: None)) == outcome(added), text  # noqa: B023


def test_constants_may_come_in_any_order():
    definitions = [
        "#const a = 1.",
        "#const b = a + 1.",
        "#const c = (a, b, d).",
        "#const d = 4.",
        "#const d = 5. [override]",
    ]
    for seed in range(30):
        random.Random(seed).shuffle(definitions)
        assert models(built(loopsat, "p(c). " + " ".join(definitions))) == [(["p((1,2,5))"], [])]
    for text in ["#const a = 1. #const a = 2.", "#const a = b. #const b = a."]:
        with pytest.raises(RuntimeError, match="the constant"):
            built(loopsat, text)


def test_nodes_may_hold_any_symbol_and_any_name(clingo):
    ast, control = clingo.ast, clingo.Control(["-c", "n=3"])
    lower, symbol = ast.Variable(HERE, "lower case"), lambda text: ast.SymbolicTerm(HERE, clingo.parse_term(text))
    with ast.ProgramBuilder(control) as builder:
        builder.add(fact(ast, symbol('p(f(n),-g,"s",(1,),#sup,-2)')))
        builder.add(fact(ast, symbol("q(1)")))
        builder.add(fact(ast, symbol("-r")))
        builder.add(fact(ast, ast.Function(HERE, "Not an id", [lower], 0), ast.Function(HERE, "q", [lower], 0)))
    assert models(control) == [(["-r", "Not an id(1)", 'p(f(3),-g,"s",(1,),#sup,-2)', "q(1)"], [])]


def test_a_statement_goes_into_the_part_that_was_begun_last(clingo):
    control, ast = clingo.Control(), clingo.ast
    control.add("one", [], "")
    with ast.ProgramBuilder(control) as builder:
        builder.add(fact(ast, ast.Function(HERE, "a", [], 0)))
        builder.add(ast.Program(HERE, "two", []))
    with ast.ProgramBuilder(control) as builder:
        builder.add(fact(ast, ast.Function(HERE, "b", [], 0)))
    assert models(control) == [([], [])]
    assert models(control, ("two", [])) == [(["b"], [])]
    assert models(control, ("one", [])) == [(["a", "b"], [])]


def test_later_changes_of_a_node_do_not_reach_the_program(clingo):
    control, term = clingo.Control(), clingo.ast.Function(HERE, "a", [], 0)
    with clingo.ast.ProgramBuilder(control) as builder:
        rule = fact(clingo.ast, term)
        builder.add(rule)
        term.name = "b"
        builder.add(rule)
    assert models(control) == [(["a", "b"], [])]


def test_messages_name_the_location_of_the_node():
    messages = []
    control = built(loopsat, "a.\n\n  b  :-  c.", logger=lambda code, text: messages.append(text))
    control.ground()
    there = ast.Location(ast.Position("other", 0, 0), ast.Position("other", 40, 1))
    ast.ProgramBuilder(control).add(fact(ast, ast.Function(HERE, "p", [ast.Variable(there, "X")], 0)))
    with pytest.raises(RuntimeError):
        control.ground()
    assert messages[0].startswith("<string>:3:10-11: info")
    assert messages[-1].startswith("other:0:0-40:1: error: unsafe variable `X`")


X, ONE = ast.Variable(HERE, "X"), ast.SymbolicTerm(HERE, loopsat.Number(1))
A = ast.Function(HERE, "a", [], 0)


@pytest.mark.parametrize(
    "node",
    [
        A,
        fact(ast, X),
        fact(ast, ONE),
        fact(ast, A.update(external=1)),
        fact(ast, A.update(name="")),
        fact(ast, A.update(name="#1")),
        fact(ast, A.update(arguments=[fact(ast, A)])),
        fact(ast, A.update(arguments=[ast.BinaryOperation(HERE, 9, ONE, ONE)])),
        ast.Rule(HERE, A, []),
        fact(ast, A).update(body=[A]),
        fact(ast, A).update(body=[ast.Literal(HERE, 0, ast.Comparison(ONE, []))]),
        fact(ast, A).update(head=ast.Literal(HERE, -1, ast.BooleanConstant(1))),
        fact(ast, A).update(head=ast.Aggregate(HERE, ONE, [], None)),
        fact(ast, A).update(head=ast.TheoryAtom(HERE, A, [], ast.TheoryGuard("<", ast.TheoryUnparsedTerm(HERE, [])))),
        ast.Definition(HERE, "n", X, 1),
        ast.ShowSignature(HERE, "p", -1, 1),
        ast.Program(HERE, "p", [X]),
    ],
    ids=str,
)
def test_an_invalid_tree_is_refused_and_changes_nothing(node):
    control = built(loopsat, "b.")
    with pytest.raises(RuntimeError, match=r"made up:7:2-9: error: invalid ast"):
        ast.ProgramBuilder(control).add(node)
    assert models(control) == [(["b"], [])]


def test_an_empty_pool_stands_for_nothing():
    control, nothing = built(loopsat, "b."), ast.Pool(HERE, [])
    for rule in fact(ast, A.update(arguments=[nothing])), fact(ast, A, nothing), fact(ast, nothing):
        ast.ProgramBuilder(control).add(rule)
        assert rule.unpool() == []
    assert models(control) == [(["b"], [])]


THEORY = """#theory x { t { - : 2, unary; + : 0, binary, left; * : 1, binary, right };
    &a/1 : t, { <= }, t, any; &d/0 : t, directive }."""


def theory_atoms(control):
    control.ground([("base", [])])
    return sorted(str(atom) for atom in control.theory_atoms)


def test_theory_atoms_are_those_of_the_text(clingo):
    text = THEORY + "#const n = 2. p(1..2). &a(1;n) { -X + n * (1 + 2), [f(X),{}] : p(X) } <= (n,). :- &a(3). &d { 1 }."
    added = clingo.Control()
    added.add(text)
    assert theory_atoms(built(clingo, text)) == theory_atoms(added) != []


def test_theory_terms_may_be_built_from_symbols_and_operators(clingo):
    ast, control = clingo.ast, built(clingo, THEORY)
    symbol = ast.SymbolicTerm(HERE, clingo.parse_term("f(-1,(a,))"))
    element = ast.TheoryAtomElement([ast.TheoryFunction(HERE, "+", [symbol, symbol])], [])
    with ast.ProgramBuilder(control) as builder:
        builder.add(ast.Rule(HERE, ast.TheoryAtom(HERE, ast.Function(HERE, "d", [], 0), [element], None), []))
    assert theory_atoms(control) == ["&d{(f((-1),(a,))+f((-1),(a,)))}"]


def test_a_script_runs_when_it_is_added(clingo):
    code = f"""import {clingo.__name__} as clingo, {clingo.__name__}.ast, {clingo.__name__}.script
clingo.script.enable_python()
control = clingo.Control()
with clingo.ast.ProgramBuilder(control) as builder:
    clingo.ast.parse_string("#script (python)\\ndef f(x): return x\\n#end. p(@f(1)).", builder.add)
control.ground([("base", [])])
control.solve(on_model=print)"""
    assert subprocess.run([sys.executable, "-c", code], text=True, capture_output=True).stdout == "p(1)\n"


def test_a_builder_cannot_add_during_a_solve_call():
    control = built(loopsat, "a.")
    with pytest.raises(RuntimeError, match="solving|busy"):
        control.solve(on_model=lambda _: ast.ProgramBuilder(control).add(fact(ast, A)))
