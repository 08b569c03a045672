//! The paper's examples, and its separations.

use std::collections::BTreeSet;

use loopsat_tableau::{Calculus, Cut};
use serde_json::json;

use crate::common::{calculus, entries, fault, named, signed, tableau};

/// What `rules` add to the assumptions without a cut.
fn deduced(program: &[&str], rules: &str, assumptions: &str) -> BTreeSet<String> {
    let proof = tableau(program, calculus(rules, Cut::None), assumptions);
    assert_eq!(fault(&proof), None);
    entries(&proof).filter(|entry| entry["rule"] != "Assume").map(signed).collect()
}

fn set(entries: &[&str]) -> BTreeSet<String> {
    entries.iter().map(|&entry| entry.into()).collect()
}

#[test]
fn first_example_takes_one_cut() {
    let proof = tableau(&["a.", "c :- not b, not d.", "d :- a, not c."], named("smodels"), "");
    assert_eq!(
        json!([proof["cuts"], proof["branches"], proof["models"]]),
        json!([1, 2, [["a", "c"], ["a", "d"]]])
    );
}

#[test]
fn rules_for_loops_are_weaker_than_those_for_sets() {
    let program =
        ["a :- not b.", "b :- not a.", "c :- a.", "c :- d.", "d :- c, not a.", "e :- c.", "e :- d."];
    assert_eq!(deduced(&program, "WFN", "F {a}"), set(&["F c", "F d", "F e"]));
    assert_eq!(deduced(&program, "FL", "F {a}"), set(&["F c", "F d"]));
    assert_eq!(deduced(&program, "WFJ", "T e"), set(&["T {a}", "T {not b}"]));
    assert_eq!(deduced(&program, "smodels BL", "T e"), set(&[]));
    assert_eq!(deduced(&program, "BL", "T c"), set(&["T {a}"]));
}

#[test]
fn each_rule_for_cardinality_constraints_deduces_what_the_paper_says() {
    let whole = "2 {a; b; c; not d; not e} 3";
    let cases: [(&str, &str, &[&str]); 7] = [
        ("TLU-up", "Ta Fb Td Fe", &["T *"]),
        ("TLU-down-l", "F* Ta Fb Td", &["F c", "T e"]),
        ("TLU-down-u", "F* Ta Fb Fd", &["T c", "F e"]),
        ("FL-up", "Fb Fc Td Te", &["F *"]),
        ("FU-up", "Tb Tc Fd Fe", &["F *"]),
        ("FL-down", "T* Fb Fc Td", &["T a", "F e"]),
        ("FU-down", "T* Tb Tc Fd", &["F a", "T e"]),
    ];
    for (rule, given, expected) in cases {
        let expected = expected.iter().map(|entry| entry.replace('*', whole)).collect();
        assert_eq!(deduced(&[&format!("{whole}.")], rule, &given.replace('*', whole)), expected, "{rule}");
    }
}

#[test]
fn each_rule_for_disjunctions_deduces_what_the_paper_says() {
    let program = ["a | b | not c."];
    assert_eq!(deduced(&program, "TD-up", "F c"), set(&["T {a; b; not c}"]));
    assert_eq!(deduced(&program, "TD-down", "F {b; a; not c}"), set(&["F a", "F b", "T c"]));
    assert_eq!(deduced(&program, "FD-up", "Fa Fb Tc"), set(&["F {a; b; not c}"]));
    assert_eq!(deduced(&program, "FD-down", "T {a; b; not c} Fa Tc"), set(&["T b"]));
    assert_eq!(deduced(&program, "N-down", "T a"), set(&["T {}", "F b", "T c"]));
}

#[test]
fn last_external_support_settles_its_head_and_its_body() {
    let program = [
        "0 {c; d; e} 3.",
        "1 {a; b} 2 :- c, d.",
        "0 {a; d} 1 :- 1 {b; not e} 2.",
        "1 {b; d} 2 :- 1 {a; c} 2.",
        "1 {a; d} 2 :- b.",
    ];
    assert_eq!(deduced(&program, "N-down", "Ta Fc F{c, d}"), set(&[]));
    assert!(deduced(&program, "U-down", "Ta Fc F{c, d}").is_superset(&set(&[
        "T {1 {b; not e} 2}",
        "F d",
        "F e"
    ])));
}

/// The branches of the refutation of `rules` with `a(i) :- not b(i). b(i) :- not a(i).` A rule with `#` stands for one for
/// each i, and so does the literal before `...`.
fn branches(rules: &[&str], n: u64, calculus: Calculus) -> u64 {
    let each = |text: &str| Vec::from_iter((1..=n).map(|i| text.replace('#', &i.to_string())));
    let instances = |rule: &&str| match rule
        .split_once("...")
        .and_then(|(start, end)| Some((start.split_once(":-")?, end)))
    {
        Some(((head, literal), end)) => vec![format!("{head}:-{}{end}", each(literal).join(","))],
        None if rule.contains('#') => each(rule),
        None => vec![rule.to_string()],
    };
    let program = Vec::from_iter(rules.iter().chain(&["a# :- not b#.", "b# :- not a#."]).flat_map(instances));
    let proof = tableau(&program, calculus, "");
    assert_eq!((&proof["models"], fault(&proof)), (&json!([]), None));
    proof["branches"].as_u64().unwrap()
}

#[test]
fn families_separate_the_calculi() {
    let a = ["x :- not x.", "x :- a#, b#."];
    let b = ["x :- c#..., not x.", "c# :- a#.", "c# :- b#."];
    let both = ["x :- a#, b#.", "y :- c#..., not x, not y.", "c# :- not a#.", "c# :- not b#."];
    let d = ["z :- 1 {a#; b#} 2..., not z."];
    for n in [3, 6, 9] {
        let (linear, exponential) = (n + 1, (1 << (n - 1)) + 1);
        let of = |rules| ["smodels", "nomore", "nomore++"].map(|name| branches(rules, n, named(name)));
        assert_eq!(of(&a), [exponential, linear, linear]);
        assert_eq!(of(&b), [linear, exponential, linear]);
        let [smodels, nomore, hybrid] = of(&both);
        assert!(smodels >= exponential && nomore >= exponential && hybrid <= 3 * linear, "{:?}", of(&both));
        assert_eq!(
            [Cut::Both, Cut::All].map(|cut| branches(&d, n, calculus("smodels", cut))),
            [exponential, linear]
        );
    }
}
