"""`install_as_clingo()` and `python -m loopsat.run`. Each test needs an interpreter of its own."""

import signal
import zipapp

import pytest

from processes import python


def test_clingo_and_its_submodules_are_the_same_objects_as_loopsats():
    code = """if True:
        import importlib.util, sys, loopsat
        loopsat.install_as_clingo()
        finders = list(sys.meta_path)
        loopsat.install_as_clingo()
        assert sys.meta_path == finders
        import clingo, clingo.script, loopsat.script
        from clingo.symbol import Number
        assert clingo is loopsat and Number is loopsat.Number
        assert sys.modules["clingo.script"] is loopsat.script
        assert loopsat.script.__spec__.name == loopsat.script.__name__ == "loopsat.script"
        assert importlib.util.find_spec("clingo").origin == loopsat.__file__
        assert importlib.util.find_spec("clingo.application").origin.startswith(loopsat.__path__[0])
        assert importlib.util.find_spec("clingo.nothing") is None
        loopsat.install_as_clingo()
        import clingo._internal
    """
    assert python("-c", code)[2].endswith("ModuleNotFoundError: No module named 'clingo._internal'\n")


def test_the_alias_is_refused_once_another_clingo_is_loaded(tmp_path):
    (tmp_path / "clingo.py").touch()
    code, _, errors = python("-c", "import clingo, loopsat; loopsat.install_as_clingo()", folder=tmp_path)
    assert code == 1
    assert "RuntimeError: `clingo` has been imported already" in errors


DESCRIBE = """
import atexit, sys
print(sys.argv, sys.path, __name__, __package__, globals().get("__file__"), __spec__ and __spec__.name)
atexit.register(lambda: print(sys.modules["__main__"].__dict__ is globals()))
def annotated(x: int): pass
print(annotated.__annotations__)
"""


@pytest.mark.parametrize(
    "arguments",
    [["tool/__main__.py"], ["tool"], ["tool.pyz"], ["-m", "tool"], ["-mtool"], ["-c", DESCRIBE], ["missing.py"]],
    ids=lambda arguments: arguments[0],
)
def test_a_program_sees_what_it_sees_under_python(tmp_path, arguments):
    (tmp_path / "tool").mkdir()
    (tmp_path / "tool/__main__.py").write_text(DESCRIBE)
    zipapp.create_archive(tmp_path / "tool")
    arguments = [*arguments, "-m", "--help", "x"]
    assert python("-m", "loopsat.run", *arguments, folder=tmp_path) == python(*arguments, folder=tmp_path)


@pytest.mark.parametrize("arguments", [["tool.py"], ["-m", "tool"]])
@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("import sys; sys.exit(7)", 7),
        ("raise SystemExit('no')", 1),
        ("def f():\n    1 / 0\nf()", 1),
        ("def (", 1),
        ("raise KeyboardInterrupt", -signal.SIGINT),
    ],
)
def test_a_program_fails_as_it_does_under_python(tmp_path, arguments, text, code):
    (tmp_path / "tool.py").write_text(text)
    result = python("-m", "loopsat.run", *arguments, folder=tmp_path)
    assert result == python(*arguments, folder=tmp_path)
    assert result[0] == code


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
def test_children_get_loopsat_too(tmp_path, method):
    (tmp_path / "tool.py").write_text(f"""
import multiprocessing, clingo
def name():
    return clingo.__name__
if __name__ == "__main__":
    with multiprocessing.get_context({method!r}).Pool(1) as pool:
        print(name(), pool.apply(name))
""")
    assert python("-m", "loopsat.run", "tool.py", folder=tmp_path) == (0, "loopsat loopsat\n", "")


@pytest.mark.parametrize("arguments", [[], ["-m"], ["--what"]])
def test_bad_usage_is_reported(arguments):
    code, _, errors = python("-m", "loopsat.run", *arguments)
    assert code == 2
    assert errors.startswith("usage:")


def test_the_module_clingo_is_the_command_line():
    program = "#script (python)\nprint('ran')\n#end. a."
    run = python("-m", "loopsat.run", "-m", "clingo", "--enable-python", "-V0", text=program)
    assert run.out == "ran\na\nSATISFIABLE\n"
