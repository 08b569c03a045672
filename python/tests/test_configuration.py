"""`Control.configuration` and the flags of `Control`."""

import re
import subprocess
import sys

import clingo as oracle
import pytest

import loopsat
from loopsat import _arguments


def tree(group):
    """Every key with its value, in order."""
    values = [(key, getattr(group, key)) for key in group.keys]
    members = [(key, value if value is None or isinstance(value, str) else tree(value)) for key, value in values]
    return group.is_array, len(group), members


def models(control, program):
    control.add(program)
    control.ground([("base", [])])
    return solved(control)


def solved(control):
    with control.solve(yield_=True) as handle:
        return [" ".join(sorted(map(str, model.symbols(shown=True)))) for model in handle]


def test_keys_and_defaults_are_clingos():
    ours, theirs = loopsat.Control(), oracle.Control()
    assert tree(ours.configuration) == tree(theirs.configuration)


def test_every_key_has_a_description_and_takes_its_own_value():
    configuration = loopsat.Control().configuration
    before = tree(configuration)
    for group in (configuration, configuration.solve, configuration.asp, configuration.solver[0]):
        for key in group.keys:
            assert group.description(key).endswith(".")
            if isinstance(getattr(group, key), str):
                setattr(group, key, getattr(group, key))
    assert tree(configuration) == before


# For each key, values that clingo takes and values that it refuses.
VALUES = {
    "solve.models": "0 7 -1 -5 +3 imax x 1.0 True 99999999999999999999 1,2",
    "solve.opt_mode": "optn OPT enum,3 opt,1,-2 optN,[1,2] ignore best enum,x",
    "solve.enum_mode": "bt RECORD brave Cautious query auto all",
    "solve.project": "no 0 off auto show project,2 auto,3 1 3 7 8 yes auto,4",
    "solve.parallel_mode": "1 2,split 64 0 65 2,race",
    "solve.solve_limit": "umax -1,-1 no x",
    "solve.opt_stop": "no x",
    "solve.distribute": "no all short,local loop,global,3,10 conflict,2 none",
    "solve.integrate": "all unsat,5 active,5,ring x",
    "solve.global_restarts": "no 3,l,100 2,x,100,1.5",
    "asp.trans_ext": "no ALL integ yes",
    "asp.eq": "0 5 x",
    "asp.backprop": "1 yes true on 0 no 2",
    "asp.supp_models": "0 no",
    "stats": "0 no 1 2 2,1 x",
    "share": "no all x",
    "sat_prepro": "no 4 2,iter=20,occ=25,time=240,size=4000",
    "configuration": "jumpy Many auto",
    "solver.heuristic": "Domain berkmin VSIDS,95 none unit x vsids,x",
    "solver.opt_strategy": "bb bb,hier usc usc,one usc,k usc,k,4 usc,pmres,disjoint,stratify usc,stratify x",
    "solver.opt_usc_shrink": "no min bin,5 x",
    "solver.opt_heuristic": "no sign sign,model 1 3 x",
    "solver.dom_mod": "no level neg,show pos,scc,opt x 9",
    "solver.seed": "0 42 -1 umax 4294967296 x -2",
    "solver.sign_def": "pos RND x",
    "solver.rand_freq": "0.5 1 0 no 1.5 x nan",
    "solver.rand_prob": "no 5 5,20",
    "solver.restarts": "no 0 L,100 x,128,1.5 F,10 +,100,10 D,100,0.7 z,1",
    "solver.deletion": "no sort basic,50 ipheap,10,LBD basic,101",
    "solver.del_grow": "0 1.1 1.1,20.0,x,100,1.5",
    "solver.del_cfl": "no +,10000,2000",
    "solver.del_max": "no 400000 10,5",
    "solver.del_glue": "2 3,1",
    "solver.strengthen": "no local recursive,short,no x",
    "solver.update_lbd": "no glucose less,3",
    "solver.contraction": "no 250 10,alluip",
    "solver.lookahead": "no atom body,5",
    "solver.forget_on_step": "no signs varscores,lemmas",
    "solver.no_lookback": "0 x",
    "solver.otfs": "0 2 3",
    "solver.block_restarts": "no 100 100,2,50,d",
    "solver.counter_restarts": "no 3,1023 3",
    "solver.vsids_progress": "no 80 80,2,100",
    "solver.partial_check": "no 50 50,3",
    "solver.shuffle": "no 3 3,4",
}


@pytest.mark.parametrize("key", VALUES)
def test_values_are_checked_and_spelt_as_in_clingo(key):
    def outcome(module, value):
        control = module.Control()
        try:
            setattr(control.configuration, key, value)
        except RuntimeError:
            return RuntimeError
        return getattr(control.configuration, key)

    values = VALUES[key].split()
    assert {value: outcome(loopsat, value) for value in values} == {value: outcome(oracle, value) for value in values}


@pytest.mark.parametrize(
    ("key", "value"),
    [("opt_strategy", "usc,oll,0"), ("opt_strategy", "usc,3"), ("dom_mod", "5,16"), ("forget_on_step", "3")],
)
def test_bit_masks_are_accepted(clingo, key, value):
    control = clingo.Control()
    before = getattr(control.configuration.solver, key)
    setattr(control.configuration.solver, key, value)
    assert getattr(control.configuration.solver, key) != before


def test_groups_and_indices(clingo):
    control = clingo.Control(["-t", "2", "--seed=4"], logger=lambda *_: None)
    solver = control.configuration.solver
    assert solver.is_array and not solver[0].is_array and isinstance(solver[1], clingo.Configuration)
    solver.seed = 5
    assert [each.seed for each in solver] == ["5", "4"]
    assert getattr(control.configuration, "solver.1.seed") == "4"
    for index in (-1, 2):
        with pytest.raises(IndexError):
            solver[index]
    control.configuration.configuration = "many"
    assert len(solver) == 16
    control.configuration.tester.solver.seed = 3
    assert (len(control.configuration.tester.solver), control.configuration.tester.solver.seed) == (1, "3")


def test_bad_keys(clingo):
    control = clingo.Control()
    configuration = control.configuration
    assert not hasattr(configuration, "models") and not hasattr(configuration.solve, "opt-mode")
    with pytest.raises(AttributeError):
        configuration.solve.model = 0
    with pytest.raises(RuntimeError):
        configuration.solve = 0
    with pytest.raises(RuntimeError):
        configuration.description("nothing")


def test_a_change_holds_from_the_next_call_on(clingo):
    control = clingo.Control()
    solve = control.configuration.solve
    assert len(models(control, "{ a; b }. c. #show a/0. #show c/0.")) == 1
    solve.models = 0
    assert len(solved(control)) == 4
    solve.project = "show"
    assert sorted(solved(control)) == ["a c", "c"]
    solve.project, solve.enum_mode = "no", "cautious"
    assert solved(control)[-1] == "c"
    with pytest.raises(RuntimeError):
        solve.enum_mode = "reckless"
    assert solve.enum_mode == "cautious"


@pytest.mark.parametrize(
    ("arguments", "program", "expected"),
    [
        (["0"], "{ a }.", ["", "a"]),
        (["-n 0"], "{ a }.", ["", "a"]),
        (["--mod", "0", "--opt-str=usc", "--keep-facts", "--no-backprop", "-s"], "{ a }.", ["", "a"]),
        (["-c", "n=2", "--const=m=f(n)", "-c k=3"], "#const n=1. p(n,m,k).", ["p(2,f(2),3)"]),
        (["-n0", "--project"], "{ a; b }. #project a. #show a/0.", ["", "a"]),
        (["0", "--opt-mode=enum,1"], "{ a; b }. :~ a. [1,a] :~ b. [1,b]", ["", "a", "b"]),
        (["0", "--opt-mode=ignore"], "{ a }. :~ a. [1]", ["", "a"]),
        (["0", "--supp-models"], "{ c }. a :- b. b :- a. a :- c. :- c.", ["", "a b"]),
        (["--show-preds=p/1"], "p(1). q.", ["p(1)"]),
        (["0", "--single-shot", "--seed=7", "--configuration=jumpy", "-r", "no"], "a | b.", ["a", "b"]),
        (["0", "--", "--unknown"], "a.", ["a"]),
    ],
)
def test_flags(clingo, arguments, program, expected):
    assert sorted(models(clingo.Control(arguments, logger=lambda *_: None), program)) == expected


@pytest.mark.parametrize(
    "arguments",
    [
        *(["--foo"], ["--opt"], ["--opt_mode=optN"], ["--no-heuristic"], ["--outf=2"], ["-q"], ["-1"], ["-"], [""]),
        *(["x.lp"], ["1", "2"], ["-n1", "3"], ["--seed=1", "--seed=2"], ["-n"], ["--models="], ["-nx"], ["-t", "0"]),
        *(["--backprop=no"], ["--supp-models=no"], ["-Wfoo"], ["-e=brave"], ["--configuration=none"], ["--=1"]),
        *(["-c", "a=X"], ["-c", "a=1", "-c", "a=2"], ["--show-preds=P"], ["--stats=5"]),
    ],
    ids=" ".join,
)
def test_bad_flags(clingo, arguments):
    with pytest.raises(RuntimeError):
        clingo.Control(arguments, logger=lambda *_: None)


def test_flags_set_their_keys(clingo):
    control = clingo.Control(["--stats", "2", "--project", "--back", "--opt-mode=optn,3", "--no-init-moms", "-ebrave"])
    root = control.configuration
    values = root.stats, root.solve.models, root.solve.project, root.asp.backprop, root.solve.opt_mode
    assert values == ("1", "2", "auto,3", "1", "optN,3")
    assert (root.solver.init_moms, root.solve.enum_mode) == ("0", "brave")


@pytest.mark.parametrize(
    ("arguments", "count"),
    [([], 1), (["-W", "none"], 0), (["--warn=no-atom-undefined"], 0), (["-Wnone", "-Watom-undefined"], 1)],
)
def test_warnings_can_be_muted(clingo, arguments, count):
    log = []
    models(clingo.Control(arguments, logger=lambda code, _: log.append(code)), "a :- b.")
    assert log == [clingo.MessageCode.AtomUndefined] * count


def test_our_own_flags():
    assert sorted(models(loopsat.Control(["0", "--semantics=classical"]), "a :- b. b :- a.")) == ["", "a b"]
    for backend in ("native", "cadical", "varisat"):
        assert sorted(models(loopsat.Control(["0", "--backend", backend]), "a | b.")) == ["a", "b"]
    for arguments in (["--backend=clasp"], ["--semantics=wfs"], ["-c", "a"], ["--supp-models", "--semantics=stable"]):
        with pytest.raises(RuntimeError):
            loopsat.Control(arguments)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("solve.solve_limit", "100"),
        ("solve.opt_stop", "0"),
        ("solve.enum_mode", "domRec"),
        ("asp.no_ufs_check", "1"),
        ("parse_ext", "1"),
    ],
)
def test_what_would_change_the_result_and_is_missing_is_refused(key, value):
    configuration = loopsat.Control().configuration
    before = getattr(configuration, key)
    with pytest.raises(RuntimeError, match="not supported"):
        setattr(configuration, key, value)
    assert getattr(configuration, key) == before
    flag = "--" + key.split(".")[-1].replace("_", "-")
    with pytest.raises(RuntimeError, match="not supported"):
        loopsat.Control([flag if value == "1" else f"{flag}={value}"])


def test_the_semantics_cannot_be_changed():
    with pytest.raises(RuntimeError, match="--supp-models"):
        loopsat.Control().configuration.asp.supp_models = 1
    assert loopsat.Control(["--supp-models"]).configuration.asp.supp_models == "1"


@pytest.mark.parametrize(
    ("line", "is_accepted"),
    [
        ("[a]: --heu=Vsids --restarts=L,60 \\\n --seed=3 --no-init-moms", True),
        ("[a]: --models=0", False),
        ("[a]: --supp", False),
        ("[a]: -n 0", False),
        ("--heuristic=Vsids", False),
    ],
)
def test_a_file_of_presets_must_only_tune(tmp_path, line, is_accepted):
    (tmp_path / "presets").write_text(f"# A comment.\n{line}\n")
    arguments = [f"--configuration={tmp_path / 'presets'}"]
    if is_accepted:
        assert models(loopsat.Control(arguments), "a.") == ["a"]
    else:
        with pytest.raises(RuntimeError, match="does more than tune"):
            loopsat.Control(arguments)


@pytest.mark.parametrize(
    ("arguments", "program", "count"),
    [
        (["--heuristic=Domain"], "{ a }. #heuristic a. [1,true]", 1),
        (["--heuristic=Domain", "--dom-mod=false,show"], "{ a }.", 1),
        (["--heuristic=Domain"], "{ a }.", 0),
        (["--heuristic=Domain", "-Wno-other"], "{ a }. #heuristic a. [1,true]", 0),
        ([], "{ a }. #heuristic a. [1,true]", 0),
    ],
)
def test_the_domain_heuristic_warns_once_if_it_would_matter(arguments, program, count):
    log = []
    control = loopsat.Control(arguments, logger=lambda code, text: log.append((code, "Domain" in text)))
    models(control, program)
    solved(control)
    assert log == [(loopsat.MessageCode.Other, True)] * count


def test_a_configuration_outlives_its_control():
    configuration = loopsat.Control(["3"]).configuration
    assert configuration.solve.models == "3" and "solve" in dir(configuration)


def test_flags_are_treated_as_on_the_command_line():
    """`--help=3` lists the flags that work, those that are ignored, and those that are errors."""
    text = subprocess.run([sys.executable, "-m", "loopsat", "--help=3"], capture_output=True, text=True).stdout
    working, ignored, refused = (set(re.findall(r"--([\w-]+)", part)) for part in text.split("Flags of clingo")[-3:])
    keys = {name: key for name, (_, key) in _arguments._KEYS.items() if name != "dlp-old-map"}
    assert {name for name, key in keys.items() if key.only_tunes} == ignored & set(keys)
    assert {name for name, key in keys.items() if key.is_missing} == refused & set(keys) - {"solve-limit"}
    assert set(keys) <= working | ignored | refused
    assert {name for name in ignored if not _arguments.is_flag(name)} == {"fast-exit"}
