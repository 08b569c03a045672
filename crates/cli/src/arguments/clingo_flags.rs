//! Every flag of clingo 5.8, with the values that it takes and what loopsat does with it.
//!
//! A flag that is missing here could be taken for a prefix of another, and a wrong arity could make a file the value of
//! a flag. So `tests/cli/flags.rs` tries each row, and `scripts/check flags` compares the rows with clingo's own help.

use Arity::{Optional, Required, Switch};
use Treatment::{Ignored, Implemented, Refused};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arity {
    /// It takes no value.
    Switch,
    /// A value must be attached, as in `--stats=2` or `-s2`. The next word is never one.
    Optional,
    /// The value is attached, or else it is the next word.
    Required,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Treatment {
    /// The arguments of `solve` declare it.
    Implemented,
    /// It changes how clingo gets its answers but not which there are, so it is accepted with a warning.
    Ignored,
    /// It would change the result or write something, so it is an error. These values, like its `--no-` form, only
    /// restate clingo's default and are accepted.
    Refused(&'static [&'static str]),
}

pub struct Flag {
    pub name: &'static str,
    pub short: Option<char>,
    pub arity: Arity,
    pub treatment: Treatment,
    /// Whether it also has the form `--no-NAME`.
    pub is_negatable: bool,
    /// Whether `clingo --help=3` shows it.
    pub is_listed: bool,
}

const fn flag(name: &'static str, arity: Arity, treatment: Treatment) -> Flag {
    Flag { name, short: None, arity, treatment, is_negatable: false, is_listed: true }
}

impl Flag {
    const fn short(self, letter: char) -> Self {
        Self { short: Some(letter), ..self }
    }

    const fn negatable(self) -> Self {
        Self { is_negatable: true, ..self }
    }

    const fn unlisted(self) -> Self {
        Self { is_listed: false, ..self }
    }
}

/// clingo's `-o` is short for `--output`. Here it names the file of the result.
pub const FLAGS: &[Flag] = &[
    flag("const", Required, Implemented).short('c'),
    flag("enum-mode", Required, Implemented).short('e'),
    flag("file", Required, Implemented).short('f').unlisted(),
    flag("help", Optional, Implemented).short('h'),
    flag("mode", Required, Implemented),
    flag("models", Required, Implemented).short('n'),
    flag("number", Required, Implemented).unlisted(),
    flag("opt-mode", Required, Implemented),
    flag("out-atomf", Required, Implemented),
    flag("out-hide-aux", Switch, Implemented),
    flag("out-ifs", Required, Implemented),
    flag("outf", Required, Implemented),
    flag("output", Required, Implemented),
    flag("parallel-mode", Required, Implemented).short('t'),
    flag("pre", Optional, Implemented),
    flag("project", Optional, Implemented),
    flag("quiet", Optional, Implemented).short('q'),
    flag("seed", Required, Implemented),
    flag("show-preds", Required, Implemented),
    flag("single-shot", Switch, Implemented),
    flag("stats", Optional, Implemented).short('s'),
    flag("supp-models", Switch, Implemented),
    flag("text", Switch, Implemented),
    flag("time-limit", Required, Implemented),
    flag("verbose", Optional, Implemented).short('V'),
    flag("version", Switch, Implemented).short('v'),
    flag("warn", Required, Implemented).short('W'),
    flag("acyc-prop", Optional, Ignored),
    flag("backprop", Switch, Ignored).negatable(),
    flag("berk-huang", Switch, Ignored).negatable(),
    flag("block-restarts", Required, Ignored),
    flag("configuration", Required, Ignored),
    flag("contraction", Required, Ignored),
    flag("counter-restarts", Required, Ignored),
    flag("del-cfl", Required, Ignored),
    flag("del-estimate", Optional, Ignored),
    flag("del-glue", Required, Ignored),
    flag("del-grow", Required, Ignored),
    flag("del-init", Required, Ignored),
    flag("del-max", Required, Ignored),
    flag("del-on-restart", Required, Ignored),
    flag("deletion", Required, Ignored).short('d'),
    flag("distribute", Required, Ignored),
    flag("dlp-old-map", Switch, Ignored).unlisted(),
    flag("dom-mod", Required, Ignored),
    flag("eq", Required, Ignored),
    flag("eq-dfs", Switch, Ignored),
    flag("fast-exit", Switch, Ignored),
    flag("forget-on-step", Required, Ignored),
    flag("global-restarts", Required, Ignored),
    flag("heuristic", Required, Ignored),
    flag("init-moms", Switch, Ignored).negatable(),
    flag("init-watches", Required, Ignored),
    flag("integrate", Required, Ignored),
    flag("keep-facts", Switch, Ignored).unlisted(),
    flag("learn-explicit", Switch, Ignored),
    flag("local-restarts", Switch, Ignored).negatable(),
    flag("lookahead", Optional, Ignored),
    flag("loops", Required, Ignored),
    flag("nant", Switch, Ignored).negatable(),
    flag("no-gamma", Switch, Ignored),
    flag("no-lookback", Switch, Ignored),
    flag("opt-heuristic", Required, Ignored),
    flag("opt-strategy", Required, Ignored),
    flag("opt-usc-shrink", Required, Ignored),
    flag("otfs", Optional, Ignored),
    flag("partial-check", Optional, Ignored),
    flag("preserve-facts", Required, Ignored),
    flag("rand-freq", Required, Ignored),
    flag("rand-prob", Required, Ignored),
    flag("reset-restarts", Required, Ignored),
    flag("restart-on-model", Switch, Ignored).negatable(),
    flag("restarts", Required, Ignored).short('r'),
    flag("reverse-arcs", Optional, Ignored),
    flag("sat-prepro", Optional, Ignored),
    flag("save-progress", Optional, Ignored),
    flag("score-other", Required, Ignored),
    flag("score-res", Required, Ignored),
    flag("share", Required, Ignored),
    flag("shuffle", Required, Ignored),
    flag("sign-def", Required, Ignored),
    flag("sign-def-disj", Required, Ignored),
    flag("sign-fix", Switch, Ignored).negatable(),
    flag("strengthen", Required, Ignored),
    flag("tester", Required, Ignored),
    flag("trans-ext", Required, Ignored),
    flag("update-act", Switch, Ignored),
    flag("update-lbd", Required, Ignored),
    flag("update-mode", Required, Ignored),
    flag("vsids-acids", Switch, Ignored).negatable(),
    flag("vsids-progress", Required, Ignored),
    flag("compute", Required, Refused(&[])),
    flag("hcc-out", Required, Refused(&[])),
    flag("lemma-in", Required, Refused(&[])),
    flag("lemma-out", Required, Refused(&[])),
    flag("lemma-out-dom", Required, Refused(&[])),
    flag("lemma-out-lbd", Required, Refused(&[])),
    flag("lemma-out-max", Required, Refused(&[])),
    flag("lemma-out-txt", Switch, Refused(&[])),
    flag("no-ufs-check", Switch, Refused(&[])),
    flag("opt-sat", Switch, Refused(&[])).unlisted(),
    flag("opt-stop", Required, Refused(&["no"])),
    flag("output-debug", Required, Refused(&["none"])),
    flag("parse-ext", Switch, Refused(&[])).negatable(),
    flag("parse-maxsat", Switch, Refused(&[])).negatable(),
    flag("print-portfolio", Switch, Refused(&[])),
    flag("reify-sccs", Switch, Refused(&[])),
    flag("reify-steps", Switch, Refused(&[])),
    flag("rewrite-minimize", Switch, Refused(&[])),
    flag("solve-limit", Required, Refused(&["no", "umax", "-1"])),
];
