"""`loopsat.script`. Registering a language cannot be undone, so each test has a process of its own, for each module."""

import pytest

from processes import python

PRELUDE = """
import {module} as solver, {module}.script as script

def models(text, context=None):
    control = solver.Control(["0"])
    control.add(text)
    control.ground([("base", [])], context)
    with control.solve(yield_=True) as handle:
        return [sorted(map(str, model.symbols(shown=True))) for model in handle]

def failure(text):
    try:
        models(text)
    except RuntimeError as error:
        return str(error)
"""


@pytest.fixture(params=["loopsat", "clingo"])
def check(request):
    def run(code):
        result = python("-c", PRELUDE.format(module=request.param) + "if True:" + code)
        assert result.code == 0, result.errors

    return run


def test_no_script_runs_until_it_is_enabled(check):
    check(r"""
    assert failure("a.\n#script (python)\nran = 1\n#end.") == "<block>:2:1-4:6: error: python support not available\n"
    assert "ran" not in globals()
    script.enable_python()
    assert failure("#script (python) ran = 1 #end.") is None and ran == 1
    assert failure("#script (lua) x #end.") == "<block>:1:1-22: error: lua support not available\n"
    """)


def test_functions_of_the_main_module_count_once_a_script_has_run(check):
    check(r"""
    def pair(): return (solver.Number(each) for each in (1, 2))
    script.enable_python()
    assert models("p(@pair).") == [[]]
    assert models("#script (python) #end. p(@pair).") == [["p(1)", "p(2)"]]
    """)


def test_clingo_in_a_script_is_the_module_that_runs_it(check):
    check(r'''
    script.enable_python()
    text = """#script (python)
import os, clingo.symbol, clingo.control as control
from clingo.symbol import Number
def f():
    from clingo import String
    return [Number(1), clingo.symbol.Function("a"), String("b")]
#end. p(@f)."""
    assert models(text) == [['p("b")', "p(1)", "p(a)"]]
    assert clingo is solver and control is solver.control
    ''')


def test_a_failure_is_a_runtime_error_with_the_traceback(check):
    check(r"""
    script.enable_python()
    assert "ZeroDivisionError" in failure("#script (python) 1 / 0 #end.")
    assert "in f\n" in failure("#script (python)\ndef f(): 1 / 0\n#end. p(@f).")
    assert "int" in failure("#script (python)\ndef f(): return 1\n#end. p(@f).")
    """)


def test_another_language_can_be_registered(check):
    check(r"""
    class Words(script.Script):
        def execute(self, location, code):
            self.words, self.lines = code.split(), (location.begin.line, location.end.line, location.end.column)
        def callable(self, name):
            return name in self.words
        def call(self, location, name, arguments):
            return solver.Function(name.upper().lower(), arguments)
    words = Words()
    script.register_script("words", words)
    assert models("\n#script (words) f\ng #end. p(@f(1); @h).") == [["p(f(1))"]]
    assert words.lines == (2, 3, 8)
    """)


def test_a_script_runs_when_it_is_added_as_a_syntax_tree(check):
    check(r"""
    ast = __import__(solver.__name__ + ".ast").ast
    script.enable_python()
    control = solver.Control()
    with ast.ProgramBuilder(control) as builder:
        ast.parse_string("#script (python)\ndef f(): return solver.Number(1)\n#end. p(@f).", builder.add)
    control.ground([("base", [])])
    assert [str(atom.symbol) for atom in control.symbolic_atoms] == ["p(1)"]
    """)
