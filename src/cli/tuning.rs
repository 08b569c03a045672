//! The flags of clingo 5.8 that change how it searches but not what it finds. They are accepted and ignored.

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command};

const WITH_VALUE: &str = "configuration tester share trans-ext eq global-restarts distribute integrate opt-strategy \
    opt-usc-shrink opt-heuristic heuristic score-res score-other sign-def vsids-progress dom-mod init-watches \
    update-mode sign-def-disj rand-freq rand-prob forget-on-step strengthen update-lbd contraction loops restarts \
    reset-restarts counter-restarts block-restarts shuffle deletion del-grow del-cfl del-init del-max del-glue \
    del-on-restart preserve-facts";

const WITH_OR_WITHOUT_VALUE: &str = "learn-explicit sat-prepro backprop no-backprop no-gamma eq-dfs restart-on-model \
    no-restart-on-model lookahead init-moms no-init-moms sign-fix no-sign-fix berk-huang no-berk-huang vsids-acids \
    no-vsids-acids nant no-nant save-progress acyc-prop partial-check no-lookback otfs update-act reverse-arcs \
    local-restarts no-local-restarts del-estimate rewrite-minimize single-shot fast-exit out-hide-aux keep-facts";

fn names() -> impl Iterator<Item = (&'static str, bool)> {
    let list = |names: &'static str, needs_value| names.split(' ').map(move |name| (name, needs_value));
    list(WITH_VALUE, true).chain(list(WITH_OR_WITHOUT_VALUE, false))
}

pub fn accept(command: Command) -> Command {
    command.args(names().map(|(name, needs_value)| {
        let short = [("restarts", 'r'), ("deletion", 'd')].into_iter().find(|of| of.0 == name).map(|of| of.1);
        let flag = Arg::new(name).long(name).short(short).hide(true).action(ArgAction::Append);
        if needs_value { flag } else { flag.num_args(0..=1).require_equals(true).default_missing_value("") }
    }))
}

pub fn given(matches: &ArgMatches) -> Vec<String> {
    let is_given = |name: &&str| matches.value_source(name) == Some(ValueSource::CommandLine);
    names().map(|(name, _)| name).filter(is_given).map(|name| format!("--{name}")).collect()
}
