//! `loopsat check`

use std::io::Write;

use serde_json::{Value, json};

use crate::common::{Run, command, finish, json, run, snapshot};

/// Runs `check` on `program`, with a model file that contains `given`.
fn check(flags: &str, program: &str, given: impl AsRef<[u8]>) -> Run {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(given.as_ref()).unwrap();
    finish(command(&format!("check {flags} --model-file")).arg(file.path()), program)
}

/// Whether `given` is a classical, a supported and a stable model of `program`.
fn levels(program: &str, given: &str) -> [bool; 3] {
    let run = check("--json", program, given);
    let report: Value = serde_json::from_str(&run.stdout).expect(&run.stderr);
    assert_eq!(run.code, if report["stable"] == true { 0 } else { 3 });
    ["classical", "supported", "stable"].map(|key| report[key].as_bool().unwrap())
}

#[test]
fn reasons_have_their_places_in_the_source() {
    let tour = "town(1..4),seen(1..4),go(1,2),go(2,1),go(3,4)";
    snapshot("check_violated", &format!("check tour.lp --model={tour},go(4,1),go(4,3)"), "");
    snapshot(
        "check_unsupported",
        "check --model=d(1),p(1),p(2),q(1),z",
        "d(1).\n{ q(X) } :- d(X).\np(X) :- d(X), not q(X).",
    );
    snapshot("check_contradiction", "check --model -a,a", "{ a; -a }.");
    let report = json(&format!("check tour.lp --model={tour},go(4,3)"), "");
    assert_eq!(report["models"][0]["unfounded"], json!([["seen(3)", "seen(4)"]]));
}

#[test]
fn a_set_may_be_spelt_in_many_ways() {
    let program = r#"a. -b. p(1..2). q("x, y. % \"", (1,f(-2)))."#;
    let q = r#"q("x, y. % \"",(1,f(-2)))"#;
    for given in [
        format!("a -b p(1) p(2) {q} a"),
        format!("{{ {q}, a, -b, p(1), p(2) }}"),
        format!("\u{feff}% facts\r\na.\r\n-b.p(1;2). %* a %* nested *% comment *%\r\n{q}."),
        program.into(),
    ] {
        assert_eq!(levels(program, &given), [true; 3], "{given}");
    }
    assert_eq!([levels("{ a }.", ""), levels("a.", "% nothing")], [[true; 3], [false; 3]]);
    assert!(check("", "{ a }.", "\n").stderr.contains("is empty"));
}

#[test]
fn malformed_set_is_refused_with_the_place_of_the_error() {
    for (given, place) in [
        ("a\nb :- a.", "2:3"),
        ("p(1..2) p(X) p(3+4)", "1:9"),
        ("p(1/0)", "1:1"),
        ("a 7", "1:3"),
        ("a p(1", "1:3"),
        ("a)", "1:2"),
        ("p(1 2)", "1:5"),
        ("p(\"x)", "1:3"),
        ("a %* b", "1:3"),
        ("not a", "1:1"),
        ("{\"Call\": [\n7]}", "2:1"),
    ] {
        let run = check("", "a.", given);
        assert!(run.code == 65 && run.stderr.contains(&format!(":{place}-")), "{given}\n{}", run.stderr);
    }
    assert_eq!([run("check", "a.").code, run("check --model-file -", "a.").code], [2, 2]);
}

#[test]
fn every_answer_of_every_output_format_is_checked() {
    let program = "{ a; p(\"x y\") }. e :- e, a. #minimize { 1 : a }.";
    for format in ["", "-V0", "--outf=1", "--outf=1 -V0", "--outf=2", "--out-ifs=\\n", "--stats"] {
        for (flag, code, counts) in
            [("", 0, "4 answers: 4 stable, 0"), ("--supp-models", 3, "6 answers: 4 stable, 2")]
        {
            let run = check(
                "",
                program,
                run(&format!("0 --opt-mode=enum --quiet=0 {format} {flag}"), program).stdout,
            );
            assert!(
                run.code == code && run.stdout.contains(counts),
                "{format}\n{}{}",
                run.stdout,
                run.stderr
            );
        }
    }
}

#[test]
fn output_without_a_model_is_refused() {
    for (program, flags) in [
        ("a :- not a.", ""),
        ("p(X).", ""),
        ("p(0). p(X+1) :- p(X).", "--time-limit=0.05"),
        ("{ a }.", "-q"),
        ("{ a }.", "-e brave"),
        ("{ a }.", "-e cautious"),
    ] {
        for format in ["", "-V0", "--outf=1", "--outf=2"] {
            let run = check("", "{ a }.", run(&format!("{flags} {format}"), program).stdout);
            assert_eq!((run.code, &*run.stdout), (65, ""), "{flags} {format}");
        }
    }
}

#[test]
fn hidden_atoms_are_inferred_only_on_request_and_only_if_they_are_determined() {
    let answers = run("tour.lp 0", "").stdout;
    snapshot("check_hidden", "check tour.lp --model-file -", &answers);
    assert_eq!(
        run("check tour.lp --model-file - --infer-hidden", &answers).stdout,
        "6 answers: 6 stable, 0 not.\n"
    );
    assert_eq!(
        run("check tour.lp --model-file - --infer-hidden", run("tour.lp 0 --supp-models", "").stdout).code,
        3
    );
    snapshot("check_hidden_in_a_list", "check --model=a", "{ a }. b :- a. #show a/0.");
    snapshot("check_undetermined", "check --model=a --infer-hidden", "{ a; b }. #show a/0.");
}

#[test]
fn shown_terms_are_not_taken_for_atoms() {
    let program = "{ a }. #show 7 : a. #show t : a.";
    assert_eq!([check("", program, run("0", program).stdout).code, check("", program, "a").code], [0, 0]);
    for wrong in ["7", "a t", "a 7 t 8"] {
        let run = check("", program, format!("{wrong}\nSATISFIABLE"));
        assert!(run.code == 65 && run.stderr.contains("disagree"), "{wrong}\n{}", run.stderr);
    }
    for (program, answer) in
        [("{ a }. #show t : a.", "t"), ("a. { p(1) } :- a. #show p(X) : p(X), a.", "p(1)")]
    {
        let check = |flags| check(flags, &format!("#show. {program}"), format!("{answer}\nSATISFIABLE"));
        assert!(check("").stderr.contains("hides a/0"), "{program}");
        assert_ne!(check("--infer-hidden").code, 3, "{program}");
    }
    assert_eq!(check("", "{ a }. :- b. { b }. #show b : a.", "a b\nSATISFIABLE").code, 65);
}

#[test]
fn ground_input_is_checked_by_its_outputs() {
    let ground = run("ground --supp-models", "f. -g. { a }. e :- e. b :- not a, 1 { a; e }.").stdout;
    assert_eq!(levels(&ground, "f -g a"), [true; 3]);
    assert_eq!(levels(&ground, "f -g e b"), [true, true, false]);
    assert_eq!(levels(&ground, "f a"), [false; 3]);
}

#[test]
fn a_wrong_set_cannot_make_grounding_endless() {
    let program = "p(0). stop(3). p(X+1) :- p(X), not stop(X).";
    assert_eq!(levels(program, "stop(3) p(0..3)"), [true; 3]);
    assert_eq!(levels(program, "stop(3) p(0..3) p(7)"), [false; 3]);
    assert_eq!(levels(program, "p(0..3)"), [false; 3]);
    assert_eq!(levels("p(X) :- p(X).", "p(f(99))"), [true, true, false]);
}

#[test]
fn head_cycles_edges_and_non_convex_aggregates_are_checked() {
    assert_eq!(levels("a | b. a :- b. b :- a.", "a b"), [true; 3]);
    assert_eq!(levels("a | b | c. a :- b. b :- a. c :- a. a :- c, b.", "a b c"), [true, true, false]);
    let edges = "{ a; b }. #edge (1,2) : a. #edge (2,1) : b.";
    assert_eq!([levels(edges, "a"), levels(edges, "a b")], [[true; 3], [false; 3]]);
    let sum = "p :- #sum { 1 : p; -1 : q } >= 0. p :- q. q :- p.";
    assert_eq!([levels(sum, "p q"), levels(sum, "")], [[true; 3], [false; 3]]);
    let colours = "c(1..2). { on }. p(C) : c(C), on :- on.";
    assert_eq!(
        ["c(1..2) on p(2)", "c(1..2) on p(1..2)", "c(1) on"].map(|of| levels(colours, of)[2]),
        [true, false, false]
    );
}

/// The whole ground program would have 10^10 rules.
#[test]
fn long_tour_of_a_complete_graph_is_checked_without_grounding_the_whole_program() {
    let (program, towns) = (include_str!("../../fixtures/tour.lp"), 3000);
    let cycle = |first: u32, last: u32| -> String {
        (first..=last)
            .map(|town| format!("go({town},{}) ", if town < last { town + 1 } else { first }))
            .collect()
    };
    let judge = |flags: &str, given: String| check(&format!("-c n={towns} {flags}"), program, given);
    assert_eq!(judge("--infer-hidden", cycle(1, towns)).stdout, "The set is a stable model.\n");
    let two = cycle(1, towns - 2) + &cycle(towns - 1, towns);
    assert!(judge("--infer-hidden", two.clone()).stdout.contains(":- town(2999), not seen(2999)."));
    let run = judge("", format!("{two} town(1..{towns}) seen(1..{towns})"));
    for words in ["Unfounded loop {seen(2999), seen(3000)}", "no instance applies", "the reasons leave out"] {
        assert!(run.code == 3 && run.stdout.contains(words), "{}", run.stdout);
    }
}

#[test]
fn external_has_the_value_that_it_has_for_solve() {
    assert_eq!(levels("#external c. [true] c :- b.", "c"), [true; 3]);
    assert_eq!(levels("#external c. [true] { b(1) }. c :- b(X).", ""), [true; 3]);
}
