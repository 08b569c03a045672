"""Nodes as values: attributes, sequences, copies, transformers, and trees that are cyclic or huge."""

import copy
import threading

import pytest

import loopsat
from loopsat import ast

HERE = ast.Location(ast.Position("f", 1, 2), ast.Position("f", 3, 4))


def statement(clingo, text):
    found = []
    clingo.ast.parse_string(text, found.append)
    return found[-1]


def test_a_node_lists_its_attributes(clingo):
    node = clingo.ast.Function(HERE, "f", (clingo.ast.Variable(HERE, "X"),), True)
    assert type(node) is clingo.ast.AST
    assert node.ast_type is clingo.ast.ASTType.Function
    assert (node.keys(), node.child_keys) == (["location", "name", "arguments", "external"], ["arguments"])
    assert node.items() == list(zip(node.keys(), node.values()))
    assert (node.location, type(node.location.end)) == (HERE, clingo.ast.Position)
    assert (node.external, type(node.external)) == (1, int)
    assert not hasattr(node, "body")
    assert not hasattr(clingo.ast.BooleanConstant(1), "location")
    with pytest.raises(AttributeError):
        node.body = []


def test_repr_builds_the_node(clingo):
    node = statement(clingo, '&a { - x } > "\'" :- not 1 { p(X) }.')
    assert eval(repr(node), {**vars(clingo), "Location": clingo.ast.Location, "Position": clingo.ast.Position}) == node


def test_children_are_shared_except_by_a_deep_copy(clingo):
    rule = statement(clingo, "p(X) :- q.")
    shallow, updated, deep = copy.copy(rule), rule.update(body=[], unknown=1), copy.deepcopy(rule)
    rule.head.atom.symbol.arguments[0].name = "Y"
    shallow.body.append(rule.head)
    assert list(map(str, (rule, shallow, updated, deep))) == ["p(Y) :- q.", "p(Y) :- q; p(Y).", "p(Y).", "p(X) :- q."]
    assert rule.update() is rule


def test_comparisons_ignore_locations(clingo):
    first, second = statement(clingo, "a :- b."), statement(clingo, "\n a  :-  b .")
    assert first == second
    assert hash(first) == hash(second)
    assert first != "a :- b."
    second.body[0].sign = clingo.ast.Sign.Negation
    assert first < second
    with pytest.raises(TypeError):
        assert first < 1


def test_a_sequence_is_a_view(clingo):
    rule = statement(clingo, ":- a, b, c.")
    body, (a, b, c) = rule.body, rule.body
    tail = body[1:]
    del body[-1]
    body.insert(0, c)
    body[1] = b
    assert str(rule) == "#false :- c; b; b."
    rule.body = reversed([a, b])
    rule.body += [c]
    assert body == [b, a, c]
    assert list(tail) == [a, c]
    assert (body.index(a), c in body, hash(body)) == (1, True, hash((b, a, c)))
    assert body < [c]
    with pytest.raises(IndexError):
        body[3]
    with pytest.raises(TypeError):
        body[:1] = []
    body.clear()
    assert str(rule) == "#false."


def test_operators_are_a_view_of_strings(clingo):
    element = clingo.ast.TheoryUnparsedTermElement(("+", "-"), clingo.ast.Variable(HERE, "X"))
    operators = element.operators
    operators.append("*")
    del operators[0]
    assert isinstance(operators, clingo.ast.StrSequence)
    assert (str(operators), str(element)) == ("['-', '*']", "- * X")


def test_a_transformer_copies_only_what_changes(clingo):
    class Rename(clingo.ast.Transformer):
        def visit_Variable(self, node, prefix, *, suffix):
            return node.update(name=prefix + node.name + suffix)

    rule, fact = statement(clingo, "p :- q, X < #sum { Y : r(Y) }."), statement(clingo, "p(1).")
    renamed = Rename()(rule, "A", suffix="'")
    assert str(renamed) == "p :- q; AX' < #sum { AY': r(AY') }."
    assert Rename()(fact, "A", suffix="'") is fact
    renamed.head.sign = 1
    assert str(rule) == "not p :- q; X < #sum { Y: r(Y) }."


def test_sequences_may_be_generators():
    assert str(ast.Pool(HERE, (ast.Variable(HERE, name) for name in "XY"))) == "(X;Y)"


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ((HERE, 1, [], 0), TypeError),
        ((HERE, "f", [1], 0), TypeError),
        ((HERE, "f", None, 0), TypeError),
        ((HERE, "f", range(2**62), 0), TypeError),
        ((HERE, "f", [], "no"), TypeError),
        ((HERE, "f", [], 2**70), OverflowError),
        ((HERE, "\ud800", [], 0), UnicodeEncodeError),
        ((None, "f", [], 0), AttributeError),
        ((HERE._replace(end=ast.Position("f", -1, 0)), "f", [], 0), OverflowError),
    ],
)
def test_wrong_values_are_refused(arguments, error):
    with pytest.raises(error):
        ast.Function(*arguments)


def fact(term):
    return ast.Rule(HERE, ast.Literal(HERE, 0, ast.SymbolicAtom(term)), [])


def add(node):
    control = loopsat.Control()
    ast.ProgramBuilder(control).add(node)
    return control


OPERATIONS = [str, repr, hash, copy.deepcopy, ast.AST.unpool, lambda node: node == node, add]


@pytest.mark.parametrize("operation", [*OPERATIONS, ast.Transformer()])
def test_a_cyclic_tree_is_an_error(operation):
    term = ast.Function(HERE, "f", [], 0)
    term.arguments.append(ast.Function(HERE, "g", [term], 0))
    with pytest.raises(RuntimeError):
        operation(fact(term))
    term.arguments.clear()
    operation(fact(term))


@pytest.mark.parametrize("operation", OPERATIONS)
def test_a_tree_that_sharing_makes_enormous_is_an_error(operation):
    term = ast.Function(HERE, "a", [], 0)
    for _ in range(100):
        term = ast.Function(HERE, "f", [term, term], 0)
    with pytest.raises(RuntimeError, match="limit"):
        operation(fact(term))


def test_depth_needs_no_stack():
    depth, results = 20_000, []

    def run():
        term = ast.SymbolicTerm(HERE, loopsat.Number(1))
        for _ in range(depth):
            term = ast.Function(HERE, "f", [term], 0)
        built, text = fact(term), "f(" * depth + "1" + ")" * depth + "."
        parsed, control = statement(loopsat, text), add(built)
        control.ground()
        results.extend([str(built) == text, built == parsed, hash(built) == hash(parsed), built.unpool() == [parsed]])
        results.extend([repr(built).count("ast.Function") == depth, control.solve().satisfiable])

    old = threading.stack_size(256 << 10)
    thread = threading.Thread(target=run)
    thread.start()
    threading.stack_size(old)
    thread.join()
    assert results == [True] * 6
