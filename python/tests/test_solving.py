"""`Control`, its solve calls and its models behave as clingo's do."""

import threading
import time
from collections.abc import Sequence

import pytest

import loopsat


def grounded(clingo, program="{ a; b }.", arguments=("0",), **keywords):
    control = clingo.Control(list(arguments), **keywords)
    control.add(program)
    control.ground()
    return control


def text(symbols):
    return " ".join(sorted(map(str, symbols)))


def models(control, **keywords):
    found = []
    control.solve(on_model=lambda model: found.append(text(model.symbols(shown=True))), **keywords)
    return sorted(found)


def flags(result):
    return result.satisfiable, result.exhausted, result.interrupted


@pytest.mark.parametrize(("arguments", "count"), [([], 1), (["3"], 3), (["0"], 4)])
def test_number_of_models(clingo, arguments, count):
    assert len(models(grounded(clingo, arguments=arguments))) == count


def test_parts_constants_and_external_functions(clingo):
    class Context:
        def around(self, x):
            return (clingo.Number(x.number + d) for d in (-1, 1))

        def nothing(self):
            return []

    control = clingo.Control(["-c", "n=2*5"])
    control.add(name="p", parameters=["k"], program="p(@around(k + n)). q(@nothing()).")
    control.ground([("p", [clingo.Number(1)])], context=Context())
    assert models(control) == ["p(10) p(12)"]
    assert (control.get_const("n"), control.get_const("m")) == (clingo.Number(10), None)


def test_callbacks_come_in_order(clingo):
    events = []
    result = grounded(clingo, "1 { a; b } 1.").solve(
        on_model=lambda model: events.append(model.number),
        on_statistics=lambda step, accu: events.append("statistics"),
        on_finish=lambda result: events.append(str(result)),
        on_core=events.append,
        on_last=lambda model: events.append(("last", model.number)),
    )
    assert events == [1, 2, "statistics", "SAT", ("last", 2)]
    assert flags(result) == (True, True, False)


def test_on_model_can_stop_the_search(clingo):
    seen = []
    result = grounded(clingo).solve(on_model=lambda model: seen.append(1) or len(seen) < 2)
    assert (len(seen), flags(result)) == (2, (True, False, False))


def test_assumptions_and_cores(clingo):
    control = grounded(clingo, "{ a; b; c }. :- a, b.")
    a, b, c = (control.symbolic_atoms[clingo.Function(name)].literal for name in "abc")
    assert models(control, assumptions=[a, (clingo.Function("c"), False), (clingo.Function("x"), False), -99]) == ["a"]
    assert control.solve([(clingo.Function("x"), True)]).unsatisfiable
    cores = []
    assert flags(control.solve([a, (clingo.Function("b"), True), c], on_core=cores.append)) == (False, True, False)
    assert sorted(cores[0]) == sorted([a, b])


def test_selections_of_symbols(clingo):
    control = grounded(clingo, "a. { b; c }. :- b. :- not c. #show a/0. #show b/0. #show 1 : b. #show 2 : c.")
    with control.solve(yield_=True) as handle:
        model = handle.model()
        model.extend([clingo.Number(5)])
        selected = {kind: text(model.symbols(**{kind: True})) for kind in ("shown", "atoms", "terms", "theory")}
        assert selected == {"shown": "2 a", "atoms": "a c", "terms": "2", "theory": "5"}
        absent = {kind: text(model.symbols(**{kind: True}, complement=True)) for kind in ("shown", "atoms", "terms")}
        assert absent == {"shown": "1 b", "atoms": "b", "terms": "1"}
        assert text(model.symbols(shown=True, atoms=True, theory=True)) == "2 5 a c"
        assert (len(model.symbols()), str(model.symbols(terms=True))) == (0, "[2]")
        assert (model.is_true(1000), model.is_true(-1000), model.contains(clingo.Function("c"))) == (False, True, True)


def test_symbols_are_a_sequence_that_outlives_its_model(clingo):
    kept, control = [], grounded(clingo, "p(1..4).")
    control.solve(on_model=lambda model: kept.append(model.symbols(shown=True)))
    symbols, items = kept[0], [clingo.parse_term(f"p({number})") for number in (1, 2, 3, 4)]
    assert isinstance(symbols, Sequence) and repr(symbols) == repr(items) and list(reversed(symbols)) == items[::-1]
    for part in (slice(1, None), slice(None, None, -2), slice(9, 2), slice(-3, -1)):
        assert list(symbols[part]) == items[part]
    assert (symbols[-1], symbols.index(items[2]), symbols.count(items[0]), 1 in symbols) == (items[3], 2, 1, False)
    with pytest.raises(ValueError):
        symbols.index(items[0], -3, 9)
    for index in (4, -5):
        with pytest.raises(IndexError):
            symbols[index]


@pytest.mark.parametrize(("mode", "expected"), [("brave", "a b c"), ("cautious", "c")])
def test_every_view_of_a_model_has_the_consequences(clingo, mode, expected):
    control = grounded(clingo, "1 { a; b } 1. c :- a. c :- b. { d }. :- d.", ["-e", mode])
    literals = {atom.symbol: atom.literal for atom in control.symbolic_atoms}
    with control.solve(yield_=True) as handle:
        for _ in handle:
            pass
        model = handle.last()
        assert model.type.name == mode.capitalize() + "Consequences"
        assert text(model.symbols(shown=True)) == text(model.symbols(atoms=True)) == expected
        assert text(symbol for symbol in literals if model.contains(symbol)) == expected
        assert text(symbol for symbol in literals if model.is_true(literals[symbol])) == expected
        assert text(symbol for symbol in literals if model.is_consequence(literals[symbol])) == expected


def test_consequences_are_open_until_they_are_settled(clingo):
    control = grounded(clingo, "a. 1 { b; c } 1.", ["-e", "cautious"])
    a, b, c = (control.symbolic_atoms[clingo.Function(name)].literal for name in "abc")
    seen = []
    control.solve(on_model=lambda m: seen.append((m.is_consequence(a), {m.is_consequence(b), m.is_consequence(c)})))
    assert seen == [(True, {None, False}), (True, {False})]


def test_optimal_models_are_numbered_and_counted_by_themselves(clingo):
    program = "1 { a; b; c; d }. #minimize { 1@2,a : a; 1@2,b : b; 1@2,c : c; 2@2,d : d }."
    seen = []
    control = grounded(clingo, program, ["--opt-mode=optN", "2"])
    control.solve(on_model=lambda m: seen.append((m.number, m.cost, m.priority)) if m.optimality_proven else None)
    assert seen == [(1, [1], [2]), (2, [1], [2])]


def test_last_model_of_an_optimisation_is_the_optimum(clingo):
    control = grounded(clingo, "3 { p(1..8) }. #minimize { X : p(X) }.", [])
    with control.solve(yield_=True) as handle:
        for model in handle:  # noqa: B007
            assert handle.last() is None
        assert text(model.symbols(shown=True)) == text(handle.last().symbols(atoms=True)) == "p(1) p(2) p(3)"
        assert (handle.last().cost, handle.last().optimality_proven) == ([6], True)


def test_lower_bounds_rise_to_the_optimum():
    bounds = []
    grounded(loopsat, "3 { p(1..8) }. #minimize { X : p(X) }.").solve(on_unsat=bounds.append)
    assert bounds == sorted(bounds) and bounds[-1] == [6]


@pytest.mark.parametrize("async_", [False, True])
def test_handle_pauses_at_each_model(clingo, async_):
    finished, control = [], grounded(clingo)
    with control.solve(yield_=True, async_=async_, on_finish=finished.append) as handle:
        assert handle.wait()
        assert (handle.model().number, handle.model().number, flags(handle.get())) == (1, 1, (True, False, False))
        handle.resume()
        assert handle.model().number == 2
        handle.cancel()
        assert (handle.model(), flags(handle.get())) == (None, (True, False, True))
    assert [flags(result) for result in finished] == [(True, False, True)]


@pytest.mark.parametrize("resumes", [0, 1, 2])
def test_background_search_skips_no_model_that_nobody_has_seen(clingo, resumes):
    control, found = grounded(clingo), threading.Event()
    with control.solve(yield_=True, async_=True, on_model=lambda model: found.set()) as handle:
        for _ in range(resumes):
            handle.resume()
            found.wait()
        time.sleep(0.02)
        assert [model.number for model in handle] == [1, 2, 3, 4]


def test_text_can_be_added_during_a_search(clingo):
    control = grounded(clingo)
    control.solve(on_model=lambda model: control.add("later", [], f"seen({model.number})."))
    control.ground([("later", [])])
    assert models(control)[-1] == "seen(1) seen(2) seen(3) seen(4)"


def test_asynchronous_search_runs_its_callbacks_in_another_thread(clingo):
    threads, gate = set(), threading.Event()
    control = grounded(clingo)
    with control.solve(async_=True, on_model=lambda m: gate.wait() and threads.add(threading.get_ident())) as handle:
        assert not handle.wait(0) and not handle.wait(0.01)
        gate.set()
        assert flags(handle.get()) == (True, True, False)
    assert len(threads) == 1 and threading.get_ident() not in threads


def test_finished_call_frees_the_control_without_being_closed(clingo):
    control = grounded(clingo)
    handle = control.solve(async_=True)
    handle.get()
    control.add("more", [], ":- a.")
    control.ground([("more", [])])
    assert models(control) == ["", "b"]


def test_interrupt_stops_one_call(clingo):
    control = grounded(clingo)
    control.interrupt()
    assert flags(control.solve()) == (None, False, True)
    assert flags(control.solve(on_model=lambda model: control.interrupt())) == (True, False, True)
    assert flags(control.solve()) == (True, True, False)


@pytest.mark.parametrize(("is_enabled", "later"), [(True, 4), (False, 2)])
def test_clauses_of_a_call_last_as_the_enumeration_assumption_says(is_enabled, later):
    control = grounded(loopsat)
    control.enable_enumeration_assumption = is_enabled
    control.solve(on_model=lambda model: model.context.add_nogood([(loopsat.Function("a"), True)]))
    assert len(models(control)) == later


def test_logger_gets_codes_and_places(clingo):
    messages = []
    control = grounded(clingo, "a :- b, c, d.", logger=lambda *message: messages.append(message), message_limit=1)
    assert messages == [
        (clingo.MessageCode.AtomUndefined, "<block>:1:6-7: info: atom does not occur in any rule head:\n  b\n")
    ]
    with pytest.raises(RuntimeError, match="^parsing failed$"):
        control.add("a.\na b.")
    assert messages[1][0] == clingo.MessageCode.RuntimeError
    assert messages[1][1].startswith("<block>:2:3-4: error: syntax error")


def test_unsafe_rule_stops_grounding(clingo, capfd):
    with pytest.raises(RuntimeError, match="^grounding stopped because of errors$"):
        grounded(clingo, "p(X).")
    assert "unsafe" in capfd.readouterr().err


@pytest.mark.parametrize(("program", "expected"), [("{ a }.", "UNKNOWN"), ("{ a }. :- a. :- not a.", "UNSAT")])
def test_limit_of_zero_conflicts_only_propagates(clingo, program, expected):
    control = grounded(clingo, program)
    control.configuration.solve.solve_limit = 0
    result = control.solve(on_model=pytest.fail)
    assert (str(result), result.interrupted) == (expected, False)
