"""Propagators that raise, keep their arguments, pass bad values or are interrupted."""

import gc
import os
import signal
import subprocess
import sys
import threading
import time
import traceback
import weakref
from types import SimpleNamespace

import pytest

import loopsat

CALLBACKS = ["init", "propagate", "undo", "check", "decide"]


class Watcher(loopsat.Propagator):
    """Watches all atoms, and tells `hook` of each callback and its arguments."""

    def __init__(self, hook):
        self.hook = hook

    def init(self, init):
        for atom in init.symbolic_atoms:
            init.add_watch(init.solver_literal(atom.literal))
            init.add_watch(-init.solver_literal(atom.literal))
        self.hook("init", init)

    def propagate(self, control, changes):
        self.hook("propagate", control)

    def undo(self, thread_id, assignment, changes):
        self.hook("undo", assignment)

    def check(self, control):
        self.hook("check", control)

    def decide(self, thread_id, assignment, fallback):
        self.hook("decide", assignment)
        return 0


def control_with(propagator, *arguments, text="{ p(1..3) }."):
    control = loopsat.Control(list(arguments))
    control.add(text)
    control.ground()
    control.register_propagator(propagator)
    return control


def count(control, **arguments):
    found = []
    result = control.solve(on_model=found.append, **arguments)
    if arguments:
        with result as handle:
            list(handle) if arguments.get("yield_") else handle.get()
    return len(found)


class Refusal(Exception):
    pass


@pytest.mark.parametrize("style", [{}, {"yield_": True}, {"async_": True}], ids=str)
@pytest.mark.parametrize("arguments", [["0"], ["1"], ["0", "-t3"]], ids=" ".join)
@pytest.mark.parametrize("callback", CALLBACKS)
def test_an_exception_reaches_the_caller_and_the_control_solves_again(callback, arguments, style):
    failing = [callback]

    def misbehave(name, _):
        if name in failing:
            raise Refusal(name)

    control = control_with(Watcher(misbehave), *arguments)
    with pytest.raises(Refusal, match=callback) as raised:
        count(control, **style)
    assert "misbehave" in "".join(traceback.format_exception(raised.type, raised.value, raised.tb))
    failing.clear()
    assert count(control, **style) == (1 if arguments == ["1"] else 8)


def test_an_exception_on_another_thread_ends_the_search():
    def check(control):
        if control.thread_id == 1:
            raise Refusal
        time.sleep(0.001)

    def init(init):
        init.check_mode = loopsat.PropagatorCheckMode.Fixpoint

    with pytest.raises(Refusal):
        control_with(SimpleNamespace(init=init, check=check), "-t2", text="{ p(1..100000) }.").solve()


def uses(kept):
    if isinstance(kept, loopsat.PropagateInit):
        yield from (kept.add_literal, kept.propagate, lambda: kept.add_clause([1]), lambda: kept.add_watch(1))
        names = ["assignment", "check_mode", "number_of_threads", "symbolic_atoms", "theory_atoms"]
    elif isinstance(kept, loopsat.PropagateControl):
        yield from (kept.add_literal, kept.propagate, lambda: kept.add_nogood([1]), lambda: kept.has_watch(1))
        names = ["assignment", "thread_id"]
    else:
        yield from (lambda: len(kept), lambda: list(kept), lambda: kept[0])
        names = ["trail", "is_total", "decision_level"] if isinstance(kept, loopsat.Assignment) else []
    yield from (lambda name=name: getattr(kept, name) for name in names)


def assert_refused(objects):
    for use in (use for kept in objects for use in uses(kept)):
        with pytest.raises(RuntimeError, match="valid only"):
            use()


def test_objects_are_invalid_after_their_callback():
    kept = []

    def keep(name, argument):
        assert_refused(kept[-3:])
        assignment = getattr(argument, "assignment", argument)
        kept.extend([argument, assignment, assignment.trail, assignment[1:]])

    control = control_with(Watcher(keep), "0")
    assert count(control) == 8
    del control
    gc.collect()
    assert_refused(kept)


def test_objects_are_invalid_in_another_thread():
    refused = []

    def share(name, argument):
        thread = threading.Thread(target=lambda: (assert_refused([argument]), refused.append(name)))
        thread.start()
        thread.join()

    assert count(control_with(Watcher(share))) == 1
    assert set(refused) == set(CALLBACKS)


def test_a_callback_cannot_change_its_control_but_can_use_another():
    def enter(name, _):
        for use in (control.solve, control.ground, lambda: control.register_propagator(loopsat.Propagator())):
            with pytest.raises(RuntimeError):
                use()
        assert len(control.symbolic_atoms) == 3
        assert count(control_with(Watcher(lambda *_: None), "0")) == 8

    control = control_with(Watcher(enter), "0")
    assert count(control) == 8


def test_bad_arguments_raise_and_change_nothing():
    def misuse(name, argument):
        if name in ("init", "check"):
            for method in (argument.add_watch, lambda literal: argument.add_clause([2, literal])):
                for bad, error in [(0, RuntimeError), (-(2**31), RuntimeError), (2**31 - 1, RuntimeError)]:
                    pytest.raises(error, method, bad)
                for bad, error in [(2**70, OverflowError), ("a", TypeError), (None, TypeError), (1.0, TypeError)]:
                    pytest.raises(error, method, bad)
            pytest.raises(TypeError, argument.add_clause, 3)
        else:
            assignment = getattr(argument, "assignment", argument)
            pytest.raises(OverflowError, assignment.decision, -1)
            pytest.raises(RuntimeError, assignment.trail.begin, 2**32 - 1)
            pytest.raises(IndexError, assignment.__getitem__, -(2**70))
            pytest.raises(TypeError, assignment.trail.__getitem__, "a")
        if name == "init":
            pytest.raises(OverflowError, argument.add_watch, 1, -1)
            pytest.raises(RuntimeError, argument.add_weight_constraint, 1, [(2, 2**62), (3, 2**62)], 1)
            pytest.raises(AttributeError, setattr, argument, "check_mode", 3)

    assert count(control_with(Watcher(misuse), "0")) == 8


def test_decide_must_return_an_integer_and_one_that_is_no_free_literal_is_ignored():
    with pytest.raises(TypeError):
        control_with(SimpleNamespace(decide=lambda *_: None)).solve()
    for literal in (1, -1, 10**6):
        assert count(control_with(SimpleNamespace(decide=lambda *_, literal=literal: literal), "0")) == 8


def test_costs_that_overflow_are_an_error():
    def init(init):
        init.add_minimize(2, 2**62)
        init.add_minimize(3, 2**62)

    with pytest.raises(RuntimeError, match="overflow"):
        control_with(SimpleNamespace(init=init)).solve()


def test_a_control_with_a_propagator_is_freed():
    plain, cyclic = Watcher(lambda *_: None), Watcher(lambda *_: None)
    references = [weakref.ref(plain), weakref.ref(cyclic)]
    cyclic.control = control_with(cyclic, "0", "-t2")
    next(iter(cyclic.control.solve(yield_=True)))
    gc.disable()
    try:
        control_with(plain, "-t2").solve()
        del plain, cyclic
        assert references[0]() is None
    finally:
        gc.enable()
    gc.collect()
    assert references[1]() is None


def test_a_control_that_is_freed_at_a_model_keeps_the_exception_that_is_on_its_way():
    def fail():
        return [next(iter(control_with(Watcher(lambda *_: None), "0").solve(yield_=True))), 1 // 0]

    pytest.raises(ZeroDivisionError, fail)


def test_interrupt_stops_a_search_that_is_in_a_slow_propagator():
    calls = []

    def stop(name, _):
        calls.append(name)
        if name == "decide":
            control.interrupt()

    control = control_with(Watcher(stop), text="{ p(1..100) }.")
    assert control.solve().interrupted
    assert calls.count("decide") == 1


ENDLESS = """
import sys, loopsat
class Pigeons:
    def init(self, init):
        self.holes = {}
        for atom in init.symbolic_atoms:
            self.holes[init.solver_literal(atom.literal)] = atom.symbol.arguments[1]
            init.add_watch(init.solver_literal(atom.literal))
        print("ready", flush=True)
    def propagate(self, control, changes):
        true = [literal for literal in self.holes if control.assignment.is_true(literal)]
        if len({self.holes[literal] for literal in true}) < len(true):
            control.add_nogood(true)
control = loopsat.Control([sys.argv[1]])
control.add("1 { in(P, 1..14) } 1 :- P = 1..15.")
control.ground()
control.register_propagator(Pigeons())
try:
    control.solve()
except KeyboardInterrupt:
    print("interrupted")
"""


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
@pytest.mark.parametrize("threads", ["-t1", "-t3"])
def test_ctrl_c_ends_a_search_with_a_propagator(threads):
    command = [sys.executable, "-c", ENDLESS, threads]
    reset = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, preexec_fn=reset) as process:
        try:
            assert process.stdout.readline() == "ready\n"
            time.sleep(0.1)
            process.send_signal(signal.SIGINT)
            assert (process.communicate(timeout=30)[0], process.returncode) == ("interrupted\n", 0)
        finally:
            process.kill()
