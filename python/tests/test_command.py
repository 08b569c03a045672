"""`python -m loopsat`, and its scripts."""

import json
import signal

import pytest

from processes import RAMSEY, finish, python, signal_after, start


def command(arguments, text="", folder=None):
    return python("-m", "loopsat", *arguments.split(), text=text, folder=folder)


def script(code):
    return f"#script (python)\n{code}\n#end.\n"


def main(*lines):
    return script("def main(ctl):\n    " + "\n    ".join(lines))


NEXT = script("import clingo\ndef next(x): return clingo.Number(x.number + 1)")
SOLVE = main("ctl.ground([('base', [])])", "ctl.solve()")


@pytest.mark.parametrize(
    ("arguments", "text", "code", "out"),
    [
        ("-V0", "a. {b}. :- b.", 30, "a\nSATISFIABLE\n"),
        ("-V0", ":- not a.", 20, "UNSATISFIABLE\n"),
        ("-V0", "a b.", 65, "UNKNOWN\n"),
        ("--what", "", 2, ""),
        ("ground --text", "a.", 0, "a.\n"),
    ],
)
def test_it_is_the_whole_command_line(arguments, text, code, out):
    run = command(arguments + " -n0" * arguments.startswith("-V"), text)
    assert (run.code, run.out) == (code, out)


def test_a_closed_stream_is_like_the_null_device():
    code = "import os, sys; os.close(0); os.close(1); os.execv(sys.executable, [sys.executable, '-m', 'loopsat', '0'])"
    assert python("-c", code).code == 30


def test_the_main_of_the_console_script_is_not_taken_for_that_of_a_script():
    launcher = "from loopsat.__main__ import main; main()"
    assert python("-c", launcher, "-V0", text=NEXT + "p(@next(1)).").lines == ["p(2)", "SATISFIABLE"]


def test_the_help_names_the_command():
    assert "Usage: loopsat " in command("--help").out


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("-V0", "p(2)"),
        ("ground --text", "p(2)."),
        ("dimacs", "p(2)"),
        ("wfs", "p(2)"),
        ("compare", "p(2)"),
        ("tableau", "p(2)"),
        ("explain --atom p(2)", "p(@next(X))"),
        ("check --json --model p(2),n(1)", '"stable":true'),
    ],
)
def test_every_command_that_grounds_calls_functions(arguments, expected):
    run = command(arguments, NEXT + "n(1). p(@next(X)) :- n(X).")
    assert expected in run.out
    assert run.errors == ""


def test_functions_serve_constants_and_steps():
    text = NEXT + "#include <incmode>. #program check(t). :- query(t), @next(t) < n."
    assert command("-V0 -c n=@next(2)", text).lines == ["query(2)", "SATISFIABLE"]


def test_a_command_refuses_a_script_that_it_cannot_honour():
    for arguments, text, message in [("dimacs", SOLVE, "`main`"), ("query --goal a", NEXT, "in a query")]:
        run = command(arguments, text + "a.")
        assert (run.code, run.out) == (65, "")
        assert message in run.errors


def test_scripts_of_included_files_run_in_order_and_import_from_the_working_directory(tmp_path):
    (tmp_path / "helper.py").write_text("import clingo.script\nname = clingo.__name__")
    (tmp_path / "inner.lp").write_text(script("import helper\nprint(helper.name, __name__)"))
    run = command("-V0", script("print(1)") + '#include "inner.lp".' + script("print(3)"), tmp_path)
    assert run.lines == ["1", "loopsat __main__", "3", "", "SATISFIABLE"]


@pytest.mark.parametrize("text", [script("open('ran', 'w')") + "p(@f).", "#script (lua) x #end.", "p(@f)."])
def test_no_scripts_refuses_before_running_any(tmp_path, text):
    run = command("--no-scripts", text, tmp_path)
    assert run.code == 65
    assert "`--no-scripts` forbids" in run.errors
    assert list(tmp_path.iterdir()) == []


def test_lua_is_an_error():
    run = command("", "#script (lua) x #end.")
    assert run.code == 65
    assert run.errors.startswith("-:1:1-8: error: lua support not available")


@pytest.mark.parametrize(
    "code",
    ["x = 1\nx / 0", "def f():\n    1 / 0", "def main(ctl):\n    1 / 0", "x = 1\ndef (", "import sys\nsys.exit(3)"],
)
def test_a_traceback_names_the_file_and_its_line(tmp_path, code):
    (tmp_path / "p.lp").write_text("p(@f).\n\n" + script(code))
    run = command("p.lp --outf=2", folder=tmp_path)
    assert (run.code, json.loads(run.out)["Result"]) == (65, "UNKNOWN")
    assert 'File "p.lp", line 5' in run.errors
    assert code.splitlines()[1].strip() in run.errors
    assert ".py" not in run.errors


def test_the_calls_of_main_are_printed_in_order_with_its_own_output():
    text = main(
        "print('start', end=' ')",
        "ctl.ground([('base', [])])",
        "print(ctl.solve(on_model=lambda model: print('found')))",
        "ctl.ground([('more', [ctl.get_const('n')])])",
        "ctl.solve()",
    )
    run = command("-V0 -c n=2 0", text + "a. #program more(t). :- a, t = 2.")
    assert (run.code, run.lines) == (20, ["start found", "a", "SAT", "UNSATISFIABLE"])


@pytest.mark.parametrize(
    "flags",
    ["", "0", "-n 2", "--opt-mode=optN", "--opt-mode=enum 0", "--opt-mode=ignore -e brave", "-q1", "--project 0"],
)
def test_a_main_that_only_solves_changes_nothing(flags):
    def report(text):
        run = command(f"--outf=2 --backend=native {flags}", text)
        document = json.loads(run.out)
        witnesses = document["Call"][0]["Witnesses"]
        models = document["Models"]
        return run.code, document["Result"], models["More"], models.get("Costs"), witnesses[-1].get("Costs", [])[1:]

    program = "1 { p(1..4) } 2. #minimize { 1,X : p(X) }."
    assert report(SOLVE + program) == report(program)


def test_flags_reach_the_configuration():
    text = main("print(ctl.configuration.solve.models, ctl.configuration.solve.opt_mode)")
    run = command("-V0 7 --opt-mode=optN", text)
    assert (run.code, run.lines) == (0, ["7 optN", "UNKNOWN"])


def test_ground_runs_main_and_writes_its_steps():
    text = main("ctl.ground()", "print(ctl.solve(), file=__import__('sys').stderr)", "ctl.ground([('more', [])])")
    text += "{a}. :- not a. #program more. b :- a."
    run = command("ground", text)
    assert (run.code, run.errors, run.lines.count("0")) == (0, "UNKNOWN\n", 2)
    assert command("-V0", run.out).lines == ["a", "a b", "SATISFIABLE"]
    assert command("-V0", command("--text", text).out).lines == ["a b", "SATISFIABLE"]


def test_the_interpreter_shuts_down_as_usual(tmp_path):
    command(
        "",
        script("import atexit\nlog = open('log', 'w')\natexit.register(lambda: (log.write('end'), log.flush()))"),
        tmp_path,
    )
    assert (tmp_path / "log").read_text() == "end"


def test_a_worker_of_a_script_can_be_terminated():
    text = main(
        "import multiprocessing, time",
        "context = multiprocessing.get_context('fork')",
        "ready = context.Event()",
        "worker = context.Process(target=lambda: (ready.set(), time.sleep(600)))",
        "worker.start(), ready.wait(), worker.terminate(), worker.join()",
        "print(worker.exitcode)",
    )
    assert command("-V0", text).lines == ["-15", "UNKNOWN"]


ENDLESS = {
    "search": RAMSEY + script("print('go')"),
    "script": script("print('go')\nwhile True: pass"),
    "function": script("def f():\n    print('go')\n    while True: pass") + "p(@f).",
    "search of main": main("ctl.ground()", "print('go')", "ctl.solve()") + RAMSEY,
    "grounding of main": main("print('go')", "ctl.ground()") + "p(0). p(X+1) :- p(X).",
    "stubborn main": main("print('go')", "while True:", "    try: __import__('time').sleep(600)", "    except: pass"),
}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("name", ENDLESS)
def test_a_signal_stops_any_phase(name, number):
    run = signal_after(start("-m", "loopsat", text=ENDLESS[name]), "go", number)
    assert run.code == 1
    assert "INTERRUPTED  : 1" in run.lines
    assert "Traceback" not in run.errors


@pytest.mark.parametrize("name", ENDLESS)
def test_the_time_limit_stops_any_phase(name):
    run = command("--time-limit=0.3", ENDLESS[name])
    assert run.code == 1
    assert "TIME LIMIT   : 1" in run.lines
    assert "Traceback" not in run.errors


def test_the_memory_limit_counts_what_a_script_uses():
    run = command("--memory-limit=150", main("kept = [b'x' * 10**6 for _ in range(300)]", "while True: pass"))
    assert run.code == 33


@pytest.mark.parametrize("prefix", ["", SOLVE])
def test_a_closed_pipe_ends_the_run_silently(prefix):
    process = start("-m", "loopsat", "0", text=prefix + "{ p(1..60) }.")
    while not process.stdout.readline().startswith("Answer"):
        assert process.poll() is None
    process.stdout.close()
    run = finish(process)
    assert (run.code, run.errors) == (1, "")
