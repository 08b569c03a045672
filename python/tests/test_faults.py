"""Whatever Python code does, the interpreter survives, the caller hears of it, and the control stays usable."""

import gc
import os
import signal
import subprocess
import textwrap
import threading
import traceback
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

import loopsat
import processes
from loopsat import Control, Function, Number

# No search ends on this: it has 2^200 models.
ENDLESS = "{ p(1..200) }."
unix = pytest.mark.skipif(os.name != "posix", reason="it needs signals and resource usage")


class Planted(Exception):
    pass


def fail(*arguments):
    raise Planted("planted", 7)


def grounded(program="{ a; b }.", **keywords):
    control = Control(["0"], **keywords)
    control.add(program)
    control.ground()
    return control


def count(control):
    with control.solve(yield_=True) as handle:
        return sum(1 for _ in handle)


def python(source):
    return processes.start("-c", textwrap.dedent(source))


def raised_in_fail(error):
    """Whether the printed traceback leads to `fail`."""
    return "in fail" in "".join(traceback.format_exception(type(error), error, error.__traceback__))


@pytest.mark.parametrize("callback", ["on_model", "on_unsat", "on_statistics", "on_finish", "on_last", "on_core"])
def test_exception_of_a_solve_callback_reaches_the_caller(callback):
    control = grounded("1 { a; b } 1. #minimize { 1,a : a; 1,b : b }.")
    assumptions = [(Function(name), True) for name in "ab"] if callback == "on_core" else []
    with pytest.raises(Planted) as caught:
        control.solve(assumptions, **{callback: fail})
    assert raised_in_fail(caught.value)
    assert control.solve().satisfiable


@pytest.mark.parametrize("yield_", [False, True])
@pytest.mark.parametrize("callback", ["on_model", "on_finish"])
def test_exception_in_the_background_is_its_own_kind_and_a_runtime_error(callback, yield_):
    control = grounded()
    with pytest.raises(Planted) as caught, control.solve(async_=True, yield_=yield_, **{callback: fail}) as handle:
        list(handle)
    assert isinstance(caught.value, RuntimeError) and caught.value.args == ("planted", 7)
    assert raised_in_fail(caught.value)
    assert count(control) == 4


def test_exception_in_the_background_is_not_lost_if_nobody_asks():
    with pytest.raises(Planted), grounded().solve(async_=True, on_model=fail) as handle:
        handle.wait()


def test_exception_of_an_external_function_undoes_the_grounding():
    control = Control()
    control.add("q. p(@f(1..3)).")
    with pytest.raises(Planted) as caught:
        control.ground(context=type("Context", (), {"f": fail})())
    assert raised_in_fail(caught.value)
    with pytest.raises(TypeError, match="must return a Symbol"):
        control.ground(context=type("Context", (), {"f": lambda self, x: 1})())
    assert len(control.symbolic_atoms) == 0
    control.ground(context=type("Context", (), {"f": lambda self, x: x})())
    assert len(control.symbolic_atoms) == 4


def test_exception_of_the_logger_reaches_the_caller():
    with pytest.raises(Planted) as caught:
        grounded("a :- b.", logger=fail)
    assert raised_in_fail(caught.value)


def test_model_and_handle_raise_after_their_time():
    control = grounded()
    with control.solve(yield_=True) as handle:
        first, *_, last = handle
        with pytest.raises(RuntimeError, match="no longer valid"):
            first.symbols(shown=True)
        context = last.context
    uses = [str, lambda m: m.cost, lambda m: m.number, lambda m: m.contains(Function("a")), lambda m: m.extend([])]
    # A later call has a model with the same number, which the old one must not turn into.
    with control.solve(yield_=True) as later:
        list(later)
        for use in [*uses, lambda m: context.add_clause([]), lambda m: handle.model(), lambda m: handle.resume()]:
            with pytest.raises(RuntimeError):
                use(last)
    assert repr(last) == "Model(<no longer valid>)"


CHANGES = {
    "ground": lambda control: control.ground(),
    "solve": lambda control: control.solve(),
    "assign_external": lambda control: control.assign_external(Function("e"), True),
    "backend": lambda control: control.backend().__enter__().add_atom(),
}


@pytest.mark.parametrize("async_", [False, True])
@pytest.mark.parametrize("change", CHANGES)
def test_control_cannot_be_changed_from_on_model(change, async_):
    control = grounded()
    with pytest.raises(RuntimeError, match="is solving"):
        outcome = control.solve(on_model=lambda model: CHANGES[change](control), async_=async_)
        with outcome:
            outcome.get()
    assert count(control) == 4


@pytest.mark.parametrize("change", [*CHANGES.values(), lambda control: control.add("c.")])
def test_control_cannot_be_changed_from_an_external_function(change):
    control = Control()
    control.add("p(@f).")
    with pytest.raises(RuntimeError, match="is busy"):
        control.ground(context=type("Context", (), {"f": lambda self: change(control)})())
    assert count(control) == 1


def test_callback_can_use_another_control():
    counts = []
    grounded().solve(on_model=lambda model: counts.append(count(grounded("{ x }."))))
    assert counts == [2] * 4


@pytest.mark.parametrize("async_", [False, True])
def test_callback_can_cancel_its_handle_but_not_wait_for_it(async_):
    def on_model(model):
        started.wait()
        with pytest.raises(RuntimeError):
            handle.get()
        handle.cancel()

    started = threading.Event()
    with grounded(ENDLESS).solve(on_model=on_model, yield_=True, async_=async_) as handle:
        started.set()
        assert len(list(handle)) <= 1 and handle.get().interrupted


@pytest.mark.parametrize("mode", [{"yield_": True}, {"async_": True}, {"yield_": True, "async_": True}])
def test_dropped_handle_gives_way_to_the_next_call(mode):
    control = grounded(ENDLESS)
    control.solve(**mode).wait(0.01)
    control.configuration.solve.models = 3
    assert count(control) == 3


@pytest.mark.parametrize("yield_", [False, True])
def test_background_search_ends_with_its_control(yield_):
    finished = threading.Event()
    grounded(ENDLESS).solve(async_=True, yield_=yield_, on_finish=lambda result: finished.set()).wait(0.01)
    assert finished.wait(60)


def test_interpreter_exits_during_a_background_search():
    process = python(f"""
        import loopsat
        control = loopsat.Control(["0"]); control.add("{ENDLESS}"); control.ground()
        handle = control.solve(async_=True, on_model=repr)
        print(handle.wait(0.05))
    """)
    assert processes.finish(process) == (0, "False\n", "")


@unix
@pytest.mark.parametrize(
    ("program", "work"),
    [
        ("p(0). p(X+1) :- p(X).", "control.ground()"),
        (ENDLESS, "control.ground(); control.solve()"),
        (ENDLESS, "control.ground(); control.solve(on_model=repr)"),
        (ENDLESS, "control.ground(); control.solve(async_=True).get()"),
        # Finding two factors of a prime is one long search without any model.
        (
            "{ x(0..30); y(0..30) }. :- #sum { 2**I * 2**J,I,J : x(I), y(J) } != 2**59 - 55.",
            "control.ground(); control.solve()",
        ),
    ],
)
def test_ctrl_c_raises_keyboard_interrupt_and_leaves_the_control_usable(program, work):
    process = python(
        f"""
        import loopsat
        control = loopsat.Control(["0"]); control.add("{program}")
        try:
            print("working", flush=True)
            {work}
        except KeyboardInterrupt:
            print("interrupted")
        control.add("stop", [], ":- not stop. #defined stop/0."); control.ground([("stop", [])])
        print(control.solve())
        """
    )
    try:
        assert process.stdout.readline() == "working\n"
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(0.3)
        process.send_signal(signal.SIGINT)
        assert processes.finish(process) == (0, "interrupted\nUNSAT\n", "")
    finally:
        process.kill()


@unix
def test_handler_of_the_caller_stays_in_charge():
    control, calls = grounded(), []
    before = signal.signal(signal.SIGINT, lambda *arguments: calls.append(1))
    try:
        result = control.solve(on_model=lambda model: signal.raise_signal(signal.SIGINT))
    finally:
        signal.signal(signal.SIGINT, before)
    assert (len(calls), result.exhausted) == (4, True)


def test_search_releases_the_gil_and_another_thread_interrupts_it():
    control = grounded(ENDLESS)
    threading.Timer(0.05, control.interrupt).start()
    assert control.solve().interrupted


def test_controls_in_threads_do_not_disturb_each_other():
    def work(size):
        control = Control(["0"])
        control.add("{ p(@upto) }.")
        control.ground(context=type("Context", (), {"upto": lambda self: map(Number, range(size))})())
        return count(control)

    sizes = [9, 10, 8, 11] * 3
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(work, sizes)) == [2**size for size in sizes]


def test_threads_that_share_a_control_get_a_right_answer_or_an_error():
    def work(_):
        try:
            return count(control)
        except RuntimeError as error:
            return "busy" if "the control is" in str(error) else error

    control = grounded("{ p(1..6) }.")
    with ThreadPoolExecutor(4) as pool:
        outcomes = set(pool.map(work, range(400)))
    assert 64 in outcomes and outcomes <= {64, "busy"}
    assert count(control) == 64


def test_control_in_a_cycle_with_its_callbacks_is_freed():
    class Application(loopsat.Observer, loopsat.Propagator):
        def __init__(self):
            self.control = grounded(logger=self.log)
            self.control.register_observer(self)
            self.control.register_propagator(self)
            self.handle = self.control.solve(yield_=True, on_model=self.log)
            self.model = self.handle.model()

        def log(self, *arguments):
            pass

        init = check = rule = log

    application = weakref.ref(Application())
    gc.collect()
    assert application() is None


@unix
def test_memory_stays_flat_over_100_000_controls():
    process = python("""
        import gc, resource, loopsat
        gc.disable()
        def peak_after(controls):
            for number in controls:
                control = loopsat.Control(logger=print)
                if number % 10 == 0:
                    control.add(f'{{ p{number}("{number}") }}.'); control.ground()
                    control.solve(on_model=lambda model: model.symbols(shown=True))
            return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        print(peak_after(range(1000)), peak_after(range(1000, 100_000)))
    """)
    early, late = map(int, process.communicate(timeout=600)[0].split())
    assert late < early * 1.05


@unix
def test_interrupted_translation_is_left_behind_and_the_next_call_waits_for_it(monkeypatch):
    def slow_call(*arguments):
        call = loopsat._native.Call(*arguments)
        if not interrupted.is_set():
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            # A signal that comes just before the main thread blocks is noticed only with the next one.
            while not interrupted.wait(1):
                signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        return call

    interrupted, control = threading.Event(), grounded()
    monkeypatch.setattr(loopsat._translation, "LARGE_STEP", 0)
    monkeypatch.setattr(loopsat._translation, "Call", slow_call)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            control.solve()
    finally:
        interrupted.set()
        signal.signal(signal.SIGINT, before)
    assert count(control) == 4
    with pytest.raises(RuntimeError, match="not a literal"):
        control.solve([0])
