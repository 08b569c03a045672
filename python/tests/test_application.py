"""`clingo_main`. clingo's may end its process, so the tests that compare the two run each in a process of its own."""

import json
import re
import signal
import threading

import pytest

import loopsat
from loopsat import Application, Flag, clingo_main
from processes import RAMSEY, python, signal_after, start

PROGRAM = """
import sys, {module} as solver

class App(solver.Application):
    program_name, version = "app", "1.2"
    flag = solver.Flag()

    def register_options(self, options):
        parse = lambda value: not print("alpha", value) and value != "bad"
        options.add("Own", "alpha,a", "Takes %A", parse, argument="<n>")
        options.add("Own", "many,@1", "Repeats", lambda value: not print("many", value), multi=True)
        options.add_flag("Own", "trace,T", "A flag", self.flag)

    def main(self, control, files):
        control.load("-")
        control.ground([("base", [])])
        self.solve(control)

    def solve(self, control):
        control.solve()
{members}
sys.exit(solver.clingo_main(App()))
"""


def source(members="", module="loopsat"):
    return PROGRAM.format(module=module, members=members)


@pytest.fixture(params=["loopsat", "clingo"])
def app(request):
    return lambda arguments, text="", members="": python(
        "-u", "-c", source(members, request.param), *arguments.split(), text=text
    )


def test_the_output_has_the_name_of_the_application(app):
    run = app("0 -c n=2", "p(n).")
    assert run.code == 30
    assert [re.sub(r" \(Time.*", "", line) for line in run.lines[:6]] == [
        *("app version 1.2", "Reading from stdin", "Solving...", "Answer: 1", "p(2)", "SATISFIABLE")
    ]
    assert json.loads(app("--outf=2").out)["Solver"] == "app version 1.2"
    assert app("--version").lines[0] == "app version 1.2"


@pytest.mark.parametrize(
    ("arguments", "lines"),
    [
        ("--many=1 --al 2 --man -3", ["many 1", "alpha 2", "many -3", "False"]),
        ("-Ta1", ["alpha 1", "True"]),
        ("--trace", ["True"]),
        ("--no-trace", ["False"]),
    ],
)
def test_options_are_parsed_in_order_with_prefixes_and_letters(app, arguments, lines):
    members = "    def validate_options(self): return not print(self.flag.flag)"
    assert app(f"{arguments} --outf=3", members=members).lines == lines


@pytest.mark.parametrize("arguments", ["--what", "--alpha=bad", "-a1 -a2", "--trace=1", "--alpha", "--m=1", "-n x"])
def test_bad_usage_runs_nothing(app, arguments):
    run = app(arguments, "a.")
    assert run.code == 1
    assert "Solving" not in run.out
    assert "--help" in run.errors


def test_a_name_may_be_written_with_its_dashes(app):
    members = "    def register_options(self, options): options.add_flag('Own', '--own', '', self.flag)"
    assert app("-V0 0", "a.", members)[:2] == (30, "a\nSATISFIABLE\n")


@pytest.mark.parametrize("name", ["backend", "semantics", "json", "memory-limit", "no-scripts"])
def test_an_own_option_replaces_a_flag_that_only_loopsat_has(app, name):
    members = f"    def register_options(self, options): options.add('Own', {name!r}, '', lambda x: not print(x))"
    assert app(f"-V0 --{name}=own", "a.", members).lines == ["own", "a", "SATISFIABLE"]


def test_a_control_whose_solver_is_replaced_prints_no_call(app):
    members = "    def main(self, control, files): control.register_observer(solver.Observer(), True), control.solve()"
    run = app("", members=members)
    assert (run.code, "Solving..." in run.lines) == (0, False)


def test_an_option_of_clingo_cannot_be_added_again(app):
    run = app("", members="    def register_options(self, options): options.add('Own', 'models', '', bool)")
    assert run.code == 1
    assert "duplicate option: 'models'" in run.errors


def test_options_that_fail_validation_run_nothing(app):
    assert app("", "a.", "    def validate_options(self): return False")[:2] == (0, "")


def test_the_help_lists_options_by_level(app):
    basic, more = app("--help"), app("--help=2")
    assert basic.code == 0
    assert all(text in basic.out for text in ("Own:", "--alpha", "Takes <n>", "--time-limit"))
    assert "Repeats" not in basic.out
    assert "Repeats" in more.out


PRINTER = """
    def print_model(self, model, printer):
        print("<", model.cost)
        printer()
        print(">")
"""


def test_print_model_replaces_only_the_line_of_the_symbols(app):
    text = "1 { p(1..3) } 1. #minimize { X : p(X) }."
    assert app("-V0 -q1", text, PRINTER).lines == ["< [1]", "p(1)", ">", "Optimization: 1", "OPTIMUM FOUND"]
    assert app("-V0 -q", text, PRINTER).lines == ["OPTIMUM FOUND"]
    assert json.loads(app("--outf=2", text, PRINTER).out)["Result"] == "OPTIMUM FOUND"


@pytest.mark.parametrize(
    "solve",
    [
        "control.solve(on_model=extend)",
        "control.solve(on_model=extend, async_=True).get()",
    ],
)
def test_extended_symbols_are_printed(app, solve):
    members = f"""
    def solve(self, control):
        extend = lambda model: model.extend([solver.Function("more")])
        {solve}"""
    assert app("-V0 0", "a.", members)[:2] == (30, "a more\nSATISFIABLE\n")


def test_a_model_is_printed_before_it_is_yielded(app):
    members = "    def solve(self, control): [print('got') for model in control.solve(yield_=True)]"
    assert app("-V0 0", "a.", members).lines == ["a", "got", "SATISFIABLE"]


def test_user_statistics_follow_the_others(app):
    members = """
    def solve(self, control):
        control.solve(on_statistics=lambda step, total: total.update({"Top": {"x": 1.5, "list": [1, {"k": 2}]}}))"""
    lines = ["Top", "  x          : 1.5", "  [list 0]   : 1", "  [list 1]", "    k        : 2"]
    assert app("--stats", "a.", members).out.rstrip().splitlines()[-5:] == lines
    assert json.loads(app("--stats --outf=2", "a.", members).out)["Stats"]["Top"] == {"x": 1.5, "list": [1, {"k": 2}]}


def test_the_logger_gets_as_many_warnings_as_the_limit_allows(app):
    members = "    message_limit = 2\n    def logger(self, code, message): print(code.name)"
    assert app("--outf=3", "a :- b. a :- c. a :- d.", members).lines == ["AtomUndefined"] * 2


def test_an_exception_in_main_is_printed(app):
    run = app("-V0", "a.", "    def solve(self, control): 1 / 0")
    assert (run.code, run.out) == (65, "UNKNOWN\n")
    assert "in solve" in run.errors
    assert "ZeroDivisionError" in run.errors


def test_the_default_main_follows_the_incremental_mode(app):
    text = "#include <incmode>. #program check(t). :- query(t), t < 2."
    run = app("0", text, "del App.main")
    assert run.code == 30
    assert {"query(2)", "Calls        : 3"} <= set(run.lines)


def test_the_default_main_gives_way_to_that_of_a_script(app):
    members = "del App.main\n__import__(solver.__name__ + '.script').script.enable_python()"
    assert app("-V0", "#script (python)\ndef main(ctl): print('own')\n#end.", members).lines == ["own", "UNKNOWN"]


@pytest.mark.parametrize("flag", ["--mode=gringo", "--output=intermediate", "-o intermediate", "--text"])
def test_the_ground_program_can_be_printed_instead(app, flag):
    run = app(flag, "{a}. b :- a. :- not b.")
    assert run.code == 0
    assert python("-m", "loopsat", "-V0", "0", text=run.out).lines == ["a b", "SATISFIABLE"]


FINISH = """
    def solve(self, control):
        try:
            control.solve(on_finish=lambda result: print("interrupted", result.interrupted))
        except RuntimeError as error:
            print(error)
"""


def test_the_time_limit_interrupts_the_search(app):
    run = app("--time-limit=1", RAMSEY, FINISH)
    assert run.code == 1
    assert {"interrupted True", "solving stopped by signal", "TIME LIMIT   : 1"} <= set(run.lines)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize(
    ("text", "members", "line"),
    [
        (RAMSEY, "", "Solving..."),
        ("p(0). p(X+1) :- p(X).", "", "Reading from stdin"),
        ("a.", "    def solve(self, control): print('go', flush=True), __import__('time').sleep(600)", "go"),
    ],
    ids=["search", "grounding", "sleep"],
)
def test_a_signal_stops_any_phase(text, members, line, number):
    run = signal_after(start("-c", source(members), text=text), line, number)
    assert (run.code, run.errors) == (1, "")
    assert "INTERRUPTED  : 1" in run.lines


def test_buffered_output_of_python_comes_in_order():
    members = PRINTER + "    def solve(self, control): print('before'), control.solve(), print('after')"
    assert python("-c", source(members), "-V0", text="a.").lines == ["before", "< []", "a", ">", "after", "SATISFIABLE"]


def test_a_forked_worker_can_be_terminated_without_stopping_the_application():
    members = """
    def solve(self, control):
        import multiprocessing, time
        context = multiprocessing.get_context("fork")
        ready = context.Event()
        worker = context.Process(target=lambda: (ready.set(), time.sleep(600)))
        worker.start(), ready.wait(), worker.terminate(), worker.join()
        print(worker.exitcode)
        control.solve()"""
    assert python("-c", source(members), "-V0", "0", text="a.")[:2] == (30, "-15\na\nSATISFIABLE\n")


class Solving:
    """An application that does not derive from `Application`."""

    def __init__(self, text):
        self.text = text

    def main(self, control, files):
        self.control = control
        control.add(self.text)
        control.ground()
        control.solve()


def test_it_can_be_called_again_and_leaves_the_signal_handlers(capfd):
    handlers = [signal.getsignal(number) for number in signal.valid_signals()]
    threads = threading.active_count()
    assert clingo_main(Solving(RAMSEY), ["-V0", "--time-limit=0.1"]) == 1
    assert clingo_main(Solving("a."), ["-V0", "0", "--time-limit=600"]) == 30
    assert clingo_main(Application(), ["-V0", "missing.lp"]) == 65
    assert capfd.readouterr().out == "UNKNOWN\na\nSATISFIABLE\nUNKNOWN\n"
    assert handlers == [signal.getsignal(number) for number in signal.valid_signals()]
    assert (signal.set_wakeup_fd(-1), threading.active_count()) == (-1, threads)


def test_it_runs_in_another_thread():
    codes = []
    thread = threading.Thread(
        target=lambda: codes.append(clingo_main(Solving(RAMSEY), ["--outf=3", "--time-limit=0.1"]))
    )
    thread.start()
    thread.join()
    assert codes == [1]


def test_the_control_prints_nothing_after_the_run(capfd):
    application = Solving("a.")
    clingo_main(application, ["-V0"])
    capfd.readouterr()
    assert application.control.solve().satisfiable
    assert capfd.readouterr().out == ""


def test_solving_from_print_model_is_an_error(capfd):
    application = Solving("a.")
    application.print_model = lambda model, printer: application.control.solve()
    assert clingo_main(application, ["-V0"]) == 65
    assert "RuntimeError" in capfd.readouterr().err


@pytest.mark.parametrize("option", ["", "a,bc", "a,b,@9", "a,@1,b"])
def test_a_malformed_option_is_refused(option):
    with pytest.raises(RuntimeError, match="invalid option"):
        loopsat.ApplicationOptions().add_flag("Own", option, "", Flag())
