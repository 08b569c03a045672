//! `loopsat::Watch`

use loopsat::{Phase, Watch, query, tableau};

use crate::text;

#[test]
fn largest_rule_is_cited_with_its_instances() {
    let watch = Watch::new();
    assert!(watch.phase() == Phase::Reading && watch.largest_rule().is_none());
    text("n(1..100).\n{ p(X,Y) } :- n(X), n(Y).").watch(&watch).ground().unwrap();
    let largest = watch.largest_rule().unwrap();
    assert_eq!((largest.rule().text(), largest.instances()), ("{ p(X,Y) } :- n(X), n(Y).", 10_000));
    assert_eq!(largest.rule().place().map(|place| place.line), Some(2));
}

#[test]
fn each_function_enters_its_phase() {
    let (watch, goal) = (Watch::new(), query::Options::new().goal("a"));
    tableau(text("a.").watch(&watch), &Default::default()).unwrap();
    assert_eq!(watch.phase(), Phase::Proving);
    query(text("a.").watch(&watch), &goal).unwrap().next();
    assert_eq!((watch.phase(), watch.search()), (Phase::Searching, None));
    query(text("{ a }.").watch(&watch), &goal).unwrap().next();
    assert_eq!(
        (watch.phase(), watch.search().map(|search| search.loop_formulas())),
        (Phase::Solving, Some(0))
    );
    watch.enter(Phase::Writing);
    assert_eq!((watch.phase().to_string(), watch.search()), ("writing".into(), None));
}
