//! Terms that are nested as deeply as the parser allows, on a small stack.

mod common;

use std::sync::Arc;

use common::session::Session;
use loopsat_ground::Mode;

const DEPTH: usize = 50_000;

fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

/// Programs in which the terms are `depth` deep, which must be even, each with its only model.
fn programs(depth: usize) -> Vec<(String, &'static str)> {
    let f = |inner: &str| nested("f(", inner, ")", depth);
    let sum = |inner: &str| nested("", inner, "+1-1", depth / 2);
    let product = |inner: &str| nested("X*(", inner, ")", depth / 2);
    vec![
        (format!("#const n=1. p({}). r(X) :- p({}).", f("n"), f("X")), "r(1)"),
        (format!("p(1). q({}) :- p(X). r(X) :- q({}), p(X).", f("X"), f("X")), "r(1)"),
        (format!("p({}). r(X) :- p({}).", f("1;2"), f("X")), "r(1) r(2)"),
        (format!("p({}). r(X) :- p({}).", f("1..2"), f("X+1")), "r(0) r(1)"),
        (
            format!("p({}). r(1) :- not p({}). r(2) :- not p({}).", f("g(1,2)"), f("g(_,2)"), f("g(_,3)")),
            "r(2)",
        ),
        (format!("p(3). r(X) :- p({}).", sum("X")), "r(3)"),
        (format!("p(3). r({}) :- p(X).", sum("X")), "r(3)"),
        (format!("r(X) :- 0 < {} < 3.", sum("X")), "r(1) r(2)"),
        (format!("p(1;a). r({}) :- p(X).", product("7")), "r(7)"),
        (format!("p(2). r(X) :- p({}).", nested("-", "X", "", depth)), "r(2)"),
        (format!("p(-2). r({}) :- p(X).", nested("|", "X", "|", depth)), "r(2)"),
        (format!("r({}).", nested("(1;", "2", ")", depth)), "r(1) r(2)"),
        (format!("r({}).", nested("(1..", "1", ")", depth)), "r(1)"),
        (format!("r({}).", nested("@id(", "1", ")", depth)), "r(1)"),
        (format!("#const n={}. r(n).", sum("@id(4)")), "r(4)"),
        (format!("p(a). r(1) :- p(X), not 2 < 1 < {}.", sum("X")), "r(1)"),
        (format!("p(1..2). r(N) :- N = #sum {{ {} : p(X) }}.", sum("X")), "r(3)"),
        (format!("p(1). 1 {{ r({}) : p(X) }}.", sum("X")), "r(1)"),
    ]
}

fn check(depth: usize, mode: Mode) {
    for (number, (text, expected)) in programs(depth).into_iter().enumerate() {
        let mut session = Session::new(mode);
        session.add(&format!("{text} #show r/1.")).unwrap();
        assert_eq!(
            session.ground("base").models(),
            [expected],
            "program {number} at depth {depth} in {mode:?}"
        );
    }
}

#[test]
fn deep_terms_need_no_large_stack() {
    on_small_stack(|| check(DEPTH, Mode::Simplifying));
}

#[test]
fn splitting_a_term_does_not_change_its_meaning() {
    on_small_stack(|| {
        for depth in [2, 44, 46, 48, 50, 96, 98, 200] {
            [Mode::Simplifying, Mode::LoopPreserving, Mode::Explaining]
                .into_iter()
                .for_each(|mode| check(depth, mode));
        }
    });
}

#[test]
fn deep_unsafe_term_is_an_error() {
    on_small_stack(|| {
        let mut session = Session::with(&format!("p({}) :- not q({0}).", nested("f(", "X", ")", DEPTH)));
        let errors = session.try_ground("base").unwrap_err().into_diagnostics().unwrap();
        assert_eq!(errors[0].message, "unsafe variable `X`");
    });
}

#[test]
fn probe_follows_a_deep_rule() {
    on_small_stack(|| {
        let mut session = Session::new(Mode::Explaining);
        session.add(&format!("{{ p(1) }}. r({}) :- p(X).", nested("", "X", "+0", DEPTH / 5))).unwrap();
        let head = session.ground("base").symbol("r(1)");
        let (program, mut probe) = session.grounder.into_probe(Arc::new(session.sources));
        let premises = probe.premises(1, &vec![true; program.atoms().len()]).unwrap().unwrap();
        assert_eq!(Vec::from_iter(premises.into_iter().map(|premise| premise.text)), ["p(1)"]);
        let obstacles = probe.obstacles(head, &vec![false; program.atoms().len()], 10).unwrap();
        assert_eq!(obstacles.list[0].values, [("X".into(), "1".into())]);
    });
}
