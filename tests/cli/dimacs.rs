//! `loopsat dimacs`

use std::fs;

use serde_json::{Value, json};

use crate::common::{command, finish, models, run, snapshot};
use crate::formula::{Formula, decode};

const PROGRAMS: [&str; 9] = [
    "",
    "a. :- a.",
    "a :- not b. b :- not a. c :- a, b. c :- d. d :- a. d :- b, c. e :- not a, not b.",
    "a. b :- not a. c :- a, not d. d :- not c, not e. e :- b, not f. e :- e.",
    "{ x; y }. a :- 3 #sum { 2,b : b; 1,x : x; 2,y : y }. b :- a. b :- x, not y.",
    "a | b. c :- a. c :- d. d :- c.",
    "f. { p(1..2); hidden }. #show f/0. #show q(X) : p(X). #show r : not p(1). #show r : p(2). #show 7.",
    "{ a }. b :- a. c :- not a. -d :- c.",
    "{ e(1,2); e(2,1) }. #edge (X,Y) : e(X,Y).",
];

#[test]
fn models_of_the_file_decode_to_those_of_the_program() {
    for program in PROGRAMS {
        let (stable, supported) = (models("0", program).1, models("0 --supp-models", program).1);
        for loops in ["auto", "all", "acyclic", "ranks", "none"] {
            let expected = if loops == "none" { &supported } else { &stable };
            assert_eq!(
                &Formula::of(&format!("--loops={loops}"), program).answers(),
                expected,
                "{loops}: {program}"
            );
        }
        assert_eq!(Formula::of("--loops=ranks", program).results(false).len(), stable.len(), "{program}");
    }
}

#[test]
fn completion_keeps_the_loop_that_supports_itself() {
    assert_eq!(Formula::of("--loops=none self-support.lp", "").answers(), ["a c", "a c e", "a d"]);
}

#[test]
fn tight_program_has_the_same_formula_in_every_encoding() {
    let texts = ["auto", "all", "acyclic"]
        .map(|loops| Formula::of(&format!("--loops={loops} colouring.lp"), "").text);
    assert!(texts.iter().all(|text| *text == texts[0]));
}

#[test]
fn files_match_their_snapshots() {
    snapshot("dimacs", "dimacs", "f. { a; b }. c :- a. c :- d. d :- c, b.");
    snapshot("dimacs_wcnf", "dimacs --wcnf", "1 { a; b }. :~ a. [1@2] :~ a. [-2@1] :~ b. [3@1]");
    snapshot("dimacs_objective_left_out", "dimacs", "{ a }. :~ a. [1]");
}

#[test]
fn program_that_cannot_be_encoded_is_refused() {
    snapshot("dimacs_head_cycle", "dimacs", "a :- b. b :- a.\na | b.\n");
    snapshot(
        "dimacs_too_many_loops",
        "dimacs --loops=all",
        "{ x(1..24) }. p(X) :- x(X). p(X) :- p(Y), x(X), x(Y).",
    );
    snapshot("dimacs_weight_overflow", "dimacs --wcnf", "{ p(1..64) }.\n:~ p(X). [1@X]\n");
    assert_eq!(Formula::of("--loops=none", "a :- b. b :- a. a | b.").answers(), ["a b"]);
}

#[test]
fn every_run_writes_the_same_bytes() {
    for loops in ["auto", "all", "acyclic", "ranks"] {
        let text = || Formula::of(&format!("--loops={loops} round-trip.lp towns.lp"), "").text;
        assert_eq!(text(), text());
    }
}

#[test]
fn failed_run_leaves_the_old_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.cnf");
    for (program, code) in [("{ a }.", 0), ("a :- b. b :- a. a | b.", 65), ("p(0). p(X+1) :- p(X).", 1)] {
        let limit = if code == 1 { "0.1" } else { "0" };
        let written = finish(command(&format!("dimacs --time-limit={limit} -o")).arg(&path), program);
        assert_eq!((written.code, &*written.stdout), (code, ""));
        assert_eq!(fs::read_to_string(&path).unwrap(), run("dimacs", "{ a }.").stdout);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}

#[test]
fn names_stay_inside_their_comments() {
    let raw = "x\r-1 0\u{85}\\ ";
    let aspif = format!("asp 1 0 0\n4 {} {raw} 0\n0\n", raw.len());
    for (program, name) in [(r#"p("\n-1 0\nc \\u{a} é")."#, r#"p("\n-1 0\nc \\u{a} é")"#), (&aspif, raw)] {
        let formula = Formula::of("", program);
        let decoded = decode("--json", &formula.text, &formula.results(true)[0]);
        let report: Value = serde_json::from_str(&decoded.stdout).unwrap();
        assert_eq!(report["Call"][0]["Witnesses"][0]["Value"], json!([name]));
    }
}
