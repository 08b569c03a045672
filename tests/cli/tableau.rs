//! `loopsat tableau`: its flags, its four outputs and its messages. The calculi are tested in their crate.

use serde_json::{Value, json};

use crate::common::{Run, command, finish, json, models, run, snapshot};

const CALCULI: [&str; 5] = ["smodels", "nomore", "nomore++", "assat", "comp"];
const GENERIC: &str = "1 { a; b } 1. c | d :- a. e :- 2 { a; c; not b }. :- d.";
const ODD_NAME: &str = r#"{ p("\"]; }\\end{forest} %$&#_^~ \n<b>é→") }."#;

fn with(arguments: &str, words: &[&str], input: &str) -> Run {
    finish(command(&format!("tableau {arguments}")).args(words), input)
}

/// As `common::models` gives them.
fn complete(proof: &Value) -> Vec<String> {
    let models: Vec<Vec<String>> = serde_json::from_value(proof["models"].clone()).unwrap();
    let mut models = Vec::from_iter(models.iter().map(|atoms| atoms.join(" ")));
    models.sort();
    models
}

#[test]
fn two_answer_sets_take_one_cut() {
    let proof = json("tableau choice.lp --calculus=smodels", "");
    assert_eq!(
        json!([proof["cuts"], proof["branches"], proof["models"]]),
        json!([1, 2, [["a", "c"], ["a", "d"]]])
    );
    for format in ["dot", "latex", "json"] {
        snapshot(&format!("tableau_{format}"), &format!("tableau choice.lp --{format}"), "");
    }
}

#[test]
fn complete_branches_are_the_models_of_solve_and_the_proof_verifies() {
    for (file, text) in
        [("self-support.lp", ""), ("loop.lp", ""), ("tour.lp", ""), ("rota.lp", ""), ("-", GENERIC)]
    {
        for calculus in CALCULI {
            let proof = json(&format!("tableau {file} --calculus={calculus}"), text);
            let semantics = if calculus == "comp" { "supported" } else { "stable" };
            assert_eq!(proof["semantics"], semantics);
            let expected = models(&format!("0 {file} --semantics={semantics}"), text).1;
            assert_eq!(complete(&proof), expected, "{file} under {calculus}");
            let report = json("tableau --verify -", proof.to_string());
            assert_eq!((&report["valid"], &report["branches"]), (&json!(true), &proof["branches"]));
        }
    }
}

#[test]
fn name_of_a_solver_selects_its_calculus() {
    for (solver, calculus) in [("cmodels", "assat"), ("sag", "assat"), ("CLASP", "assat"), ("dlv", "smodels")]
    {
        assert_eq!(json(&format!("tableau loop.lp --calculus={solver}"), "")["calculus"], calculus);
    }
    assert_eq!(json("tableau choice.lp --rules=comp,wfn --cut=bodies", "")["calculus"], "nomore");
    for flag in ["--calculus=clingo", "--rules=FTB,XYZ", "--cut=rules", "--dot --json", "-q --latex"] {
        assert_eq!(run(&format!("tableau choice.lp {flag}"), "").code, 2, "{flag}");
    }
}

#[test]
fn incomplete_calculus_gets_a_warning() {
    snapshot("tableau_incomplete", "tableau choice.lp --rules=FTB,FTA,FFB --cut=none", "");
    let proof = json("tableau choice.lp --rules=FTB,FTA,FFB --cut=none", "");
    assert_eq!(json!([proof["semantics"], proof["open"], proof["models"]]), json!([null, 1, []]));
    assert_eq!(proof["incomplete"].as_array().unwrap().len(), 2);
    assert!(run("tableau loop.lp --rules=comp", "").stderr.contains("incomplete for stable models"));
    assert_eq!(run("tableau loop.lp --rules=comp,FL", "").stderr, "");
}

#[test]
fn assumptions_pick_a_part_of_the_tree() {
    for (entries, expected) in
        [("T c", &["a c"][..]), ("not c", &["a d"]), ("F {not c, a}", &["a c"]), ("Tc, Td", &[])]
    {
        let run = with("choice.lp --json --assume", &[entries], "");
        let proof: Value = serde_json::from_str(&run.stdout).unwrap();
        assert_eq!(
            (complete(&proof), &proof["cuts"]),
            (Vec::from_iter(expected.iter().map(|&of| of.into())), &json!(0))
        );
    }
    for (entries, message) in [
        ("T a, F x", "--assume:1:8-9: error: the ground program has no such atom"),
        ("T {a, d}", "--assume:1:3-9: error: the ground program has no such body"),
        ("T {a", "error: expected `}`"),
    ] {
        let run = with("choice.lp --assume", &[entries], "");
        assert!(run.code == 65 && run.stdout.is_empty() && run.stderr.contains(message), "{}", run.stderr);
    }
}

#[test]
fn construct_without_a_rule_is_an_error_with_its_place() {
    for statement in [
        "c :- not not a.",
        "c :- #sum { 2: a; 3: b } > 2.",
        "c :- #max { 1: a; 2: b } > 1.",
        "c :- { a; b } != 1.",
        "c :- a : b.",
        "#external c.",
        "#edge (1,2) : a.",
        ":~ a. [1]",
    ] {
        let run = run("tableau", format!("{{ a; b }}.\n{statement}"));
        assert_eq!((run.code, &*run.stdout), (65, ""), "{statement}");
        assert!(
            run.stderr.starts_with("-:2:") && run.stderr.contains("no tableau rule for"),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn show_decides_what_a_model_lists() {
    let text = "a. b :- a. #show b/0.";
    assert_eq!(complete(&json("tableau", text)), ["b"]);
    assert_eq!(complete(&json("tableau --all-atoms", text)), ["a b"]);
    assert_eq!(json("tableau --verify -", run("tableau --json", text).stdout)["valid"], true);
}

#[test]
fn ground_formats_are_read_too() {
    let aspif = run("ground choice.lp", "").stdout;
    assert_eq!(complete(&json("tableau", aspif)), ["a c", "a d"]);
}

#[test]
fn large_tree_is_counted_but_not_kept() {
    let text = "{ p(1..12) }.";
    snapshot("tableau_too_large", "tableau --max-entries=1000", text);
    let proof = json("tableau -q --max-entries=1000", text);
    assert_eq!(json!([proof["branches"], proof["cuts"], proof["tree"]]), json!([4096, 4095, null]));
    assert!(run("tableau --verify -", proof.to_string()).stderr.contains("which `-q` leaves out"));
}

#[test]
fn models_count_against_the_limit() {
    // Each of the 256 branches adds two or three entries, and lists 808 atoms.
    let text = "q(1..800). { p(1..8) }.";
    assert_eq!(run("tableau --max-entries=5000", text).code, 65);
    assert_eq!(run("tableau --max-entries=5000", format!("{text} #show p/1.")).code, 0);
}

#[test]
fn time_limit_stops_the_search() {
    let run = run("tableau -q --time-limit=0.2", "{ p(1..60) }.");
    assert_eq!((run.code, &*run.stdout), (1, ""));
    assert!(run.stderr.contains("the time limit is reached"), "{}", run.stderr);
}

#[test]
fn names_are_escaped_in_each_output() {
    snapshot("tableau_odd_name_dot", "tableau --dot", ODD_NAME);
    let latex = run("tableau --latex", ODD_NAME).stdout;
    assert_eq!(latex.matches("\\end{forest}").count(), 1);
    let rows = latex.lines().filter(|line| line.starts_with("  "));
    assert!(
        rows.clone().count() > 4 && rows.into_iter().all(|row| !row.contains(['%', '#', '_', '^', '~', ']']))
    );
    let proof = json("tableau", ODD_NAME);
    assert_eq!(complete(&proof), models("0", ODD_NAME).1);
    assert_eq!(json("tableau --verify -", proof.to_string())["valid"], true);
}

#[test]
fn verifier_points_at_the_first_bad_step() {
    let proof = run("tableau choice.lp --json", "").stdout;
    let forged = proof.replace(r#""sign":"F","of":"b""#, r#""sign":"T","of":"b""#);
    snapshot("tableau_wrong_step", "tableau --verify -", &forged);
    let report = json("tableau --verify -", &forged);
    assert_eq!((&report["valid"], &report["step"]), (&json!(false), &json!(2)));
}

#[test]
fn verifier_compares_the_program_if_it_gets_one() {
    let proof = run("tableau choice.lp --json", "").stdout;
    assert_eq!(run("tableau --verify - choice.lp", &proof).code, 0);
    let run = run("tableau --verify - loop.lp", &proof);
    assert!(run.code == 65 && run.stderr.contains("the proof is about another program"), "{}", run.stderr);
}

#[test]
fn text_that_is_no_proof_is_an_error_with_its_place() {
    let proof = run("tableau choice.lp --json", "").stdout;
    let newer = proof.replace(r#""format":1"#, r#""format":99"#);
    for text in ["", "a.", "[]", "{}", &proof[..proof.len() / 2], &newer, &"[".repeat(100_000)] {
        let run = run("tableau --verify -", text);
        assert!(
            run.code == 65 && run.stderr.starts_with("-:") && run.stderr.contains("no proof"),
            "{}",
            run.stderr
        );
    }
}

/// These files are never written again.
#[test]
fn stored_proofs_verify() {
    for (name, branches) in [("normal", 3), ("generic", 2)] {
        let report = json(&format!("tableau --verify proof-1/{name}.json"), "");
        assert_eq!((&report["valid"], &report["branches"]), (&json!(true), &json!(branches)), "{name}");
    }
}
