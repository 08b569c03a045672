"""The keys of clingo's configuration, with their defaults, their values and what loopsat does with them.

Each key is also a flag, with dashes for its underscores. `_values` explains the notation of the forms.
python/tests/test_configuration.py compares the table with clingo and with the flags of the command line.
"""

from __future__ import annotations

TUNES = " It only tunes clasp, so it has no effect here."
MISSING = " loopsat does not have this, and accepts only the default."


class Key:
    """A key of the configuration.

    `implicit` is the value of its flag when none is attached. If it is None, the flag needs a value. A negatable flag
    also has the form `--no-NAME`.
    """

    __slots__ = ("default", "description", "form", "implicit", "is_negatable", "is_switch")

    def __init__(
        self, default: str, form: str, description: str, implicit: str | None = None, is_negatable: bool = False
    ) -> None:
        self.default = default
        self.form = form
        self.description = description
        self.is_switch = form in ("B", "T")
        self.implicit = "1" if self.is_switch else implicit
        self.is_negatable = is_negatable

    @property
    def only_tunes(self) -> bool:
        """Whether the key has no effect."""
        return self.description.endswith(TUNES)

    @property
    def is_missing(self) -> bool:
        """Whether the key must keep its default, because loopsat lacks what it turns on."""
        return self.description.endswith(MISSING)


def _tuning(default: str, form: str, topic: str, implicit: str | None = None, is_negatable: bool = False) -> Key:
    return Key(default, form, f"Sets {topic}.{TUNES}", implicit, is_negatable)


def _negatable(default: str, form: str, topic: str, implicit: str | None = None) -> Key:
    return _tuning(default, form, topic, implicit, is_negatable=True)


def _schedule(before: str = "") -> str:
    """The forms of a fixed, a Luby, a geometric and an arithmetic sequence."""
    return " / ".join(before + form for form in ("f|fixed,N", "l|luby,N,N?", "x|*,N,R,N=0", "+|add,N,N,N=0"))


_SIGN = "asp|pos|neg|rnd"
_AVERAGE = "d|e|l|es|ls"
_TACTICS = "disjoint|succinct|stratify..."
_MODIFIER = "level|pos|true|neg|false|init|factor"

SOLVE = {
    "solve_limit": Key(
        "umax,umax",
        "N,N=umax / OFF > umax,umax",
        "Stops a call after so many conflicts or restarts. loopsat accepts only no limit, and 0 for no search at all.",
    ),
    "parallel_mode": Key(
        "1,compete", "1..64,compete|split=compete", "The number of threads. They always compete, also under `split`."
    ),
    "global_restarts": _tuning("no", f"OFF / {_schedule('N,')} / N", "the restarts of all threads together"),
    "distribute": _negatable(
        "conflict,global,4,4194303",
        "OFF / all|short|conflict|loop,global|local=global,N=4,N=4194303",
        "which learnt clauses a thread exports",
    ),
    "integrate": _tuning(
        "gp,1024,all", "all|gp|unsat|active,N=1024,all|ring|cube|cubex=all", "which learnt clauses a thread imports"
    ),
    "enum_mode": Key(
        "auto",
        "auto|bt|record|domRec|brave|cautious|query|user",
        "What a call lists: models (`auto`, `bt`, `record`), or the `brave` or `cautious` consequences.",
    ),
    "project": Key(
        "no",
        "OFF / auto|show|project,0..3=0 / 1..1 > auto,0 / 2..3 > auto,1 / 4..5 > auto,2 / 6..7 > auto,3",
        "Tells models apart only by what is shown (`show`), by the atoms of `#project` (`project`), or by the latter "
        "if there are any (`auto`).",
        implicit="auto,3",
        is_negatable=True,
    ),
    "models": Key(
        "-1", "I", "The most models of a call, or 0 for all. With -1 it is one, or all for an optimum or consequences."
    ),
    "opt_mode": Key(
        "opt",
        "opt|enum|optN|ignore,I...",
        "Whether a call finds one optimal model (`opt`) or all (`optN`), lists models with their costs (`enum`), or "
        "drops the objective (`ignore`). Upper bounds on the costs may follow.",
    ),
    "opt_stop": Key("no", "I,I... / OFF", "Stops an optimisation at these costs." + MISSING),
}

ASP = {
    "trans_ext": _negatable(
        "dynamic", "no|all|choice|card|weight|scc|integ|dynamic", "which extended rules become normal rules"
    ),
    "eq": _tuning("3", "N", "the rounds of equivalence preprocessing"),
    "backprop": _negatable("0", "B", "whether preprocessing propagates backwards"),
    "supp_models": Key("0", "B", "Asks for the supported models. It is fixed when the control is created."),
    "no_ufs_check": Key("0", "B", "Turns off the check for unfounded sets." + MISSING),
    "no_gamma": _tuning("0", "B", "whether disjunctions with head cycles get shifted rules too"),
    "eq_dfs": _tuning("0", "B", "the order of equivalence preprocessing"),
    "dlp_old_map": _tuning("0", "B", "how disjunctions are mapped to variables"),
}

SOLVER = {
    "opt_strategy": _tuning(
        "bb,lin",
        f"bb,lin|hier|inc|dec=lin / bb,0..3 / usc,k,N=0,{_TACTICS} / usc,oll|one|pmres=oll,{_TACTICS} / "
        "usc,oll|one|pmres=oll,0..15 / 0..19",
        "the algorithm that optimises",
    ),
    "opt_usc_shrink": _tuning("no", "OFF / lin|inv|bin|rgs|exp|min,N=10", "how cores are shrunk"),
    "opt_heuristic": _tuning(
        "no",
        "OFF / sign|model,sign|model? / 1..1 > sign / 2..2 > model / 3..3 > sign,model",
        "how the objective steers decisions",
    ),
    "restart_on_model": _negatable("0", "B", "whether the search restarts after a model"),
    "lookahead": _negatable("no", "OFF / atom|body|hybrid,N=0", "the detection of failed literals", "atom"),
    "heuristic": _tuning("vsids,92", "berkmin|vmtf|vsids|domain|unit|auto|none,N=0", "the decision heuristic"),
    "init_moms": _negatable("1", "B", "whether scores start from the occurrences in short clauses"),
    "score_res": _tuning("auto", "auto|min|set|multiset", "which variables of a conflict are scored"),
    "score_other": _tuning("all", "auto|no|loop|all", "which other learnt clauses are scored"),
    "sign_def": _tuning("asp", _SIGN, "the initial phase"),
    "sign_fix": _negatable("0", "B", "whether decisions always take the initial phase"),
    "berk_huang": _negatable("0", "B", "a variant of BerkMin's scores"),
    "vsids_acids": _negatable("0", "B", "a variant of the scores of VSIDS"),
    "vsids_progress": _tuning("no", "OFF / N,0..100=1,N=5000", "how the decay of VSIDS changes"),
    "nant": _negatable("0", "B", "whether decisions prefer the atoms that occur negated"),
    "dom_mod": _tuning(
        "no",
        f"OFF / {_MODIFIER},all|scc|hcc|disj|opt|show... / {_MODIFIER},0..31 / 1..7,0..31?"
        " / 1..7,all|scc|hcc|disj|opt|show...",
        "the default modifier of the domain heuristic",
    ),
    "save_progress": _tuning("160", "N", "after which backjumps phases are saved", "1"),
    "init_watches": _tuning("least", "rnd|first|least", "the first watched literals"),
    "update_mode": _tuning("propagate", "propagate|conflict", "when a thread reads its messages"),
    "acyc_prop": _tuning("1", "0..1", "how acyclicity is propagated", "1"),
    "seed": Key("1", "N", "Seeds the random choices of the search. Only the seed of the first solver counts."),
    "no_lookback": _tuning("false", "T", "whether clauses are learnt"),
    "forget_on_step": _tuning(
        "no",
        "OFF / varScores|signs|lemmaScores|lemmas,varScores|signs|lemmaScores|lemmas... / 1..15",
        "what is forgotten between calls",
    ),
    "strengthen": _negatable(
        "recursive,all,yes", "OFF / local|recursive,all|short|binary=all,Y=yes", "how learnt clauses are minimised"
    ),
    "otfs": _tuning("2", "0..2", "the subsumption during conflict analysis", "1"),
    "update_lbd": _negatable("less,0", "OFF / less|glucose|pseudo,0..127=0", "how glue values are updated"),
    "update_act": _tuning("0", "B", "whether glue values raise activities"),
    "reverse_arcs": _tuning("0", "0..3", "the use of inverse arcs in conflict analysis", "1"),
    "contraction": _negatable("no", "OFF / N,no|decisionSeq|allUIP|dynamic=no", "how long learnt clauses are kept"),
    "loops": _tuning("shared", "common|shared|distinct|no", "the form of loop formulas"),
    "partial_check": _tuning("no", "OFF / 1..100,N=0", "the minimality checks of partial assignments", "50"),
    "sign_def_disj": _tuning("asp", _SIGN, "the initial phase of the atoms of disjunctions"),
    "rand_freq": _negatable("0", "P / OFF > 0", "the share of random decisions"),
    "rand_prob": _tuning("no", "OFF / N,N=100", "the random searches at the start"),
    "restarts": _negatable(
        "l,60",
        f"OFF > 0 / {_schedule()} / d|dynamic,N,R,N?,{_AVERAGE}?,n|r|b|br|rb?,{_AVERAGE}?,N?",
        "the restart schedule",
    ),
    "reset_restarts": _tuning("no", "no|repeat|disable", "what a model does to the restart schedule"),
    "local_restarts": _negatable("1", "B", "whether conflicts are counted for each decision level"),
    "counter_restarts": _tuning("no", "OFF / N,N=9973", "the restarts by counter implication"),
    "block_restarts": _tuning("no", f"OFF / N,R=1.4,N=10000,{_AVERAGE}=e", "when a restart is put off"),
    "shuffle": _negatable("no", "OFF / N,N=0", "when the problem is shuffled"),
    "deletion": _negatable(
        "basic,50,activity",
        "OFF / basic|sort|ipSort|ipHeap,1..100=75,activity|lbd|mixed=activity",
        "which learnt clauses are deleted",
    ),
    "del_grow": _negatable("no", f"OFF / R,R=3 / {_schedule('R,R=3,')}", "how the limit on learnt clauses grows"),
    "del_cfl": _negatable("+,2000,100,20", f"OFF > 0 / {_schedule()}", "after how many conflicts clauses are deleted"),
    "del_init": _tuning("3,10,4294967285", "R,N=10,N=4294967285", "the first limit on learnt clauses"),
    "del_estimate": _tuning("1", "0..3", "the measure of size behind that limit", "1"),
    "del_max": _negatable("2000000,0", "OFF > umax,0 / N,N=0", "the greatest limit on learnt clauses"),
    "del_glue": _tuning("2,0", "0..15,0..1=0", "which glue values protect a clause"),
    "del_on_restart": _tuning("0", "0..100", "the share of learnt clauses that a restart deletes"),
}

#: The keys that the root has in common with the tester.
CONTEXT = {
    "configuration": _tuning(
        "auto", "auto|frumpy|jumpy|tweety|handy|crafty|trendy|many", "a preset for the other keys"
    ),
    "share": _negatable("auto", "auto|no|problem|learnt|all", "which constraints the threads share"),
    "learn_explicit": _tuning("0", "B", "how short learnt clauses are stored"),
    "sat_prepro": _negatable("no", "OFF / 1..3,LIMIT...", "the preprocessing of the clauses", "2"),
}

ROOT = {
    **CONTEXT,
    "stats": Key(
        "0",
        "OFF > 0 / 1..2,1..2?",
        "From 1 on, `Control.statistics` has more counters, and totals over all calls.",
        "1",
    ),
    "parse_ext": Key("false", "T", "Reads extensions of formats other than aspif." + MISSING, is_negatable=True),
    "parse_maxsat": Key("false", "T", "Reads DIMACS as MaxSAT." + MISSING, is_negatable=True),
}
