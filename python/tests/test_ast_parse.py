"""Parsing gives the trees, the locations and the order of statements that clingo gives."""

import subprocess
import sys

import clingo.ast as real
import pytest

from loopsat import ast
from random_programs import Generator


def parsed(module, text):
    statements = []
    module.parse_string(text, statements.append)
    return statements


def descendants(node):
    yield node
    for key in node.child_keys:
        value = getattr(node, key)
        for child in [] if value is None else [value] if hasattr(value, "ast_type") else value:
            yield from descendants(child)


@pytest.mark.parametrize("seed", range(10))
def test_random_programs_have_the_same_trees_and_texts(seed):
    generator = Generator(seed)
    for _ in range(20):
        text = generator.program()
        ours, theirs = parsed(ast, text), parsed(real, text)
        assert [repr(node) for node in ours] == [repr(node) for node in theirs], text
        assert [str(part) for node in ours for part in descendants(node)] == [
            str(part) for node in theirs for part in descendants(node)
        ]


@pytest.mark.parametrize("seed", range(5))
def test_random_nodes_unpool_and_sort_alike(seed):
    generator = Generator(seed)
    text = "".join(generator.program() for _ in range(8))
    ours, theirs = ([part for node in parsed(module, text) for part in descendants(node)] for module in (ast, real))
    for our, their in zip(ours, theirs):
        if str(our).count(";") < 10:
            for flags in [(True, True), (True, False), (False, True), (False, False)]:
                assert list(map(str, our.unpool(*flags))) == list(map(str, their.unpool(*flags)))
    assert sorted(range(len(ours)), key=ours.__getitem__) == sorted(range(len(ours)), key=theirs.__getitem__)
    assert len(set(ours)) == len(set(theirs))


@pytest.mark.parametrize(
    "text", ["", "%", "a.%*b*%", "a:-b.c:d.e:.", "p(-1,- 0,-(2),--3).", "#maximize{(1)@(2),(a):;-2}."]
)
def test_texts_without_blanks_have_the_same_trees(text):
    assert repr(parsed(ast, text)) == repr(parsed(real, text))


def test_the_extreme_integers_print_as_written():
    text = "p(-9223372036854775808,9223372036854775807)."
    assert str(parsed(ast, text)[1]) == text


def test_files_come_last_to_first_and_includes_in_place(clingo, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").mkdir()
    (tmp_path / "one.lp").write_text("z.")
    (tmp_path / "in/two.lp").write_text(
        '#program p. %a\n#include "three.lp". #include "one.lp". #include <incmode>. c.'
    )
    (tmp_path / "in/three.lp").write_text("b. %b")
    found, codes = [], []
    clingo.ast.parse_files(
        ["one.lp", "in/two.lp"],
        lambda node: found.append(f"{node.location.begin.filename} {node}"),
        logger=lambda code, text: codes.append(code),
    )
    assert found == [
        *("in/two.lp #program base.", "in/two.lp #program p.", "in/two.lp %a", "in/three.lp b.", "in/three.lp %b"),
        *("in/two.lp #program base.", "in/two.lp c.", "one.lp #program base.", "one.lp z."),
    ]
    assert codes == [clingo.MessageCode.FileIncluded]


def test_no_files_means_standard_input(clingo):
    code = f"from {clingo.__name__} import ast; ast.parse_files([], lambda s: print(s.location.begin.filename, s))"
    run = subprocess.run([sys.executable, "-c", code], input="a.", text=True, capture_output=True, check=True)
    assert run.stdout == "- #program base.\n- a.\n"


def test_a_missing_file_is_an_error(clingo, tmp_path):
    messages = []
    with pytest.raises(RuntimeError, match="syntax error"):
        clingo.ast.parse_files([str(tmp_path / "no.lp")], print, logger=lambda code, text: messages.append(text))
    assert "no.lp" in messages[0]


@pytest.mark.parametrize(
    ("limit", "error", "statements", "lines"),
    [(20, "syntax error", ["a.", "d.", "g."], "24"), (0, "too many messages", ["a.", "d."], "2")],
)
def test_parsing_goes_on_after_errors_up_to_the_limit(clingo, limit, error, statements, lines):
    found, messages = [], []
    with pytest.raises(RuntimeError, match=error):
        clingo.ast.parse_string("a.\nb c.\nd.\ne f.\ng.", found.append, None, lambda *of: messages.append(of), limit)
    assert list(map(str, found[1:])) == statements
    assert [(code, text[:10]) for code, text in messages] == [
        (clingo.MessageCode.RuntimeError, f"<string>:{line}") for line in lines
    ]


def test_aspif_goes_to_the_control(clingo):
    text = "asp 1 0 0\n1 0 1 1 0 0\n4 1 a 1 1\n0\n"
    assert list(map(str, parsed(clingo.ast, text))) == ["#program base."]
    control, models = clingo.Control(), []
    with clingo.ast.ProgramBuilder(control) as builder:
        clingo.ast.parse_string(text, builder.add, control)
    control.ground([("base", [])])
    control.solve(on_model=lambda model: models.append(str(model)))
    assert models == ["a"]


def test_an_exception_of_the_callback_ends_the_parse():
    def fail(node):
        raise KeyError(str(node))

    with pytest.raises(KeyError, match="#program base") as raised:
        ast.parse_string("a.", fail)
    assert raised.traceback[-1].name == "fail"
