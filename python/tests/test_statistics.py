"""`Control.statistics` and `on_statistics`."""

import json

import clingo as oracle
import pytest

import loopsat

PIGEONS = "1 { at(P,1..4) } 1 :- P = 1..5. :- at(P,H), at(Q,H), P < Q, on. { on }."


def grounded(module, program, *arguments):
    control = module.Control(arguments, logger=lambda *_: None)
    control.add(program)
    control.ground([("base", [])])
    return control


def shape(value):
    if isinstance(value, dict):
        return [(key, shape(member)) for key, member in value.items()]
    return list(map(shape, value)) if isinstance(value, list) else type(value)


@pytest.mark.parametrize(
    "arguments", [(), ("--stats",), ("--stats=2",), ("--stats=2", "-t2"), ("--single-shot",)], ids=" ".join
)
def test_the_tree_has_clingos_keys(arguments):
    controls = [grounded(module, "{ a; b }. :~ a. [1] :~ not b. [2@2]", *arguments) for module in (loopsat, oracle)]
    for control in controls:
        control.solve()
    assert shape(controls[0].statistics) == shape(controls[1].statistics)


def test_statistics_before_the_first_call():
    controls = loopsat.Control(), oracle.Control()
    assert shape(controls[0].statistics) == shape(controls[1].statistics)


@pytest.mark.parametrize(
    ("program", "arguments", "expected"),
    [
        ("{ a; b }.", [], (1, 0, [], [], 0)),
        ("{ a; b }.", ["0"], (1, 1, [], [], 0)),
        ("a. :- a. :~ a. [1]", [], (2, 1, [], [], 0)),
        ("1 { a; b }. :~ a. [2@1] :~ b. [3]", [], (1, 1, [0, 3], [0, 3], 1)),
        ("{ a; b }. :~ not a. [1]", ["0", "--opt-mode=optN"], (1, 1, [0], [0], 2)),
        ("{ a; b }. :~ not a. [1]", ["0", "--opt-mode=ignore"], (1, 1, [], [], 0)),
    ],
)
def test_summary(clingo, program, arguments, expected):
    control, found = grounded(clingo, program, *arguments), []
    control.solve(on_model=lambda model: found.append(model.number))
    summary = control.statistics["summary"]
    assert (
        *(summary[key] for key in ("result", "exhausted", "costs", "lower")),
        summary["models"]["optimal"],
    ) == expected
    assert (summary["call"], summary["signal"], summary["models"]["enumerated"]) == (0, 0, len(found))


def test_an_interrupted_call(clingo):
    control = grounded(clingo, "{ a }.")
    control.interrupt()
    control.solve()
    assert [control.statistics["summary"][key] for key in ("result", "signal", "exhausted")] == [0, 65, 0]


def test_times_are_ordered():
    control = grounded(loopsat, "{ p(1..8) }.", "0")
    control.solve()
    times = control.statistics["summary"]["times"]
    assert 0 < times["sat"] <= times["sat"] + times["unsat"] <= times["solve"] <= times["total"]


def test_sizes_of_the_program_and_of_its_last_step(clingo):
    control = grounded(clingo, "f. { a; b }. c :- a. c :- d, b. d :- c. d :- b, a. :~ a. [1]")
    control.solve()
    sizes = control.statistics["problem"]["lp"]
    assert (sizes["sccs"], sizes["rules_minimize"]) == (1, 1) and min(sizes["atoms"], sizes["rules_normal"]) >= 5
    control.add("more", [], "{ e }. #edge (1,2) : e.")
    control.ground([("more", [])])
    control.solve()
    problem = control.statistics["problem"]
    assert [problem["lpStep"][key] for key in ("sccs", "rules_choice", "rules_acyc")] == [0, 1, 1]
    assert 0 < problem["lpStep"]["atoms"] == problem["lp"]["atoms"] - sizes["atoms"]


@pytest.mark.parametrize("backend", ["auto", "native", "cadical"])
def test_counters_are_for_one_call_and_accu_sums_them(backend):
    control, calls = grounded(loopsat, PIGEONS, "--stats", f"--backend={backend}"), []
    for is_on in (True, False):
        control.solve([(loopsat.Function("on"), is_on)])
        calls.append(control.statistics["solving"]["solvers"])
    assert calls[0]["conflicts"] > calls[1]["conflicts"] and calls[1]["choices"] > 0
    accu = control.statistics["accu"]
    assert all(accu["solving"]["solvers"][key] == calls[0][key] + calls[1][key] for key in ("choices", "conflicts"))
    assert accu["models"]["enumerated"] == 1


@pytest.mark.parametrize("arguments", [(), ("--stats", "-t2")], ids=" ".join)
def test_choices_are_counted_exactly_if_there_is_a_choice(clingo, arguments):
    for program, has_choice in (("1 { a; b }.", True), ("{ a }. :- a.", False)):
        control = grounded(clingo, program, *arguments)
        control.solve()
        assert (control.statistics["solving"]["solvers"]["choices"] > 0) == has_choice


def test_conflicts_are_counted_without_the_flag(clingo):
    control = grounded(clingo, PIGEONS + " :- not on.")
    control.solve()
    assert control.statistics["solving"]["solvers"]["conflicts"] > 0 and "accu" not in control.statistics
    control.configuration.stats = 1
    control.solve()
    assert "accu" in control.statistics


def test_statistics_are_one_plain_dict_for_each_call(clingo):
    control = grounded(clingo, "{ a }.")
    control.solve()
    first = control.statistics
    assert first is control.statistics and json.loads(json.dumps(first)) == first
    control.solve()
    assert (first["summary"]["call"], control.statistics["summary"]["call"]) == (0, 1)


def test_user_statistics_merge_and_last(clingo):
    def on_statistics(step, accu):
        assert isinstance(step, clingo.StatisticsMap)
        accu["calls"] = lambda before: (before or 0) + 1
        step["tree"] = {"list": [1, {"x": 2}]}
        step.update({"tree": {"list": [lambda before: before * 5], "more": True}})
        entries = step["tree"]["list"]
        assert isinstance(entries, clingo.StatisticsArray) and entries[0] == 5
        entries += [(3, 4)]
        accu["copy"] = step["tree"]["list"][1]
        assert (step.keys(), 1 in step, step.get("none"), accu["copy"].items()) == (["tree"], False, None, [("x", 2)])

    control = grounded(clingo, "a.")
    control.solve(on_statistics=on_statistics)
    control.solve(on_statistics=on_statistics)
    control.solve()
    assert control.statistics["user_accu"] == {"calls": 2, "copy": {"x": 2}}
    assert control.statistics["user_step"] == {"tree": {"list": [5, {"x": 2}, [3, 4], [3, 4]], "more": 1}}


@pytest.mark.parametrize(
    ("statement", "error"),
    [
        ("step['s'] = 'text'", TypeError),
        ("step['s'] = None", TypeError),
        ("step['number'] = [1]", TypeError),
        ("step['none']", KeyError),
        ("step['list'][-1]", IndexError),
        ("del step['number']", NotImplementedError),
        ("del step['list'][0]", NotImplementedError),
        ("step['list'].insert(0, 1)", NotImplementedError),
        ("step['list'] + [1]", NotImplementedError),
    ],
)
def test_misuse_of_user_statistics(clingo, statement, error):
    def on_statistics(step, _):
        step.update({"number": 1, "list": [1]})
        with pytest.raises(error):
            exec(statement, {"step": step})
        seen.append(step["number"])

    seen, control = [], grounded(clingo, "a.")
    control.solve(on_statistics=on_statistics)
    assert seen == [1]


def test_a_cyclic_structure_is_an_error_and_the_control_stays_usable():
    cyclic, control = [], grounded(loopsat, "a.")
    cyclic.append(cyclic)
    with pytest.raises(RuntimeError, match="nested"):
        control.solve(on_statistics=lambda step, _: step.update({"cyclic": cyclic}))
    assert control.solve().satisfiable and control.statistics["user_step"] == {}


def test_an_array_can_be_extended_by_itself():
    def on_statistics(step, _):
        step["list"] = [1]
        step["list"] += step["list"]

    control = grounded(loopsat, "a.")
    control.solve(on_statistics=on_statistics)
    assert control.statistics["user_step"] == {"list": [1, 1]}
