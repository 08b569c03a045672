//! `loopsat compare`. `scripts/check page` tries its page in a browser.

use serde_json::{Value, json};

use crate::common::{json, run, snapshot};

/// Returns the atoms and the unfounded loops of each model, sorted.
fn outline(report: &Value) -> Value {
    let mut models = Vec::from_iter(report["models"].as_array().unwrap());
    models.sort_by_key(|model| model["atoms"].to_string());
    models.into_iter().map(|model| json!([model["atoms"], model["unfounded"]])).collect()
}

#[test]
fn unstable_models_of_textbook_programs_have_unfounded_loops() {
    let report = json("compare self-support.lp", "");
    assert_eq!(outline(&report), json!([[["a", "c", "e"], [["e"]]], [["a", "c"], []], [["a", "d"], []]]));
    assert_eq!(json!([report["supported"], report["stable"], report["tight"]]), json!([3, 2, false]));
    assert_eq!(json("self-support.lp 0 --semantics=classical", "")["Models"]["Number"], 21);

    let text = "a :- not b. b :- not a. c :- a, b. c :- d. d :- a. d :- b, c. e :- not a, not b.";
    let expected = json!([[["a", "c", "d"], []], [["b", "c", "d"], [["c", "d"]]], [["b"], []]]);
    assert_eq!(outline(&json("compare", text)), expected);
}

#[test]
fn each_extra_model_of_a_tour_has_its_subtours_as_loops() {
    let report = json("compare tour.lp -c n=6", "");
    assert_eq!(json!([report["supported"], report["stable"]]), json!([265, 120]));
    for model in report["models"].as_array().unwrap() {
        // The atoms are sorted, so the move from town N is at index N - 1.
        let next = |town: usize| usize::from(model["atoms"][town - 1].as_str().unwrap().as_bytes()[5] - b'0');
        let trip = |town| {
            std::collections::BTreeSet::from_iter(
                std::iter::successors(Some(town), |&at| Some(next(at))).take(6),
            )
        };
        let subtours = (2..=6).map(trip).zip(2..).filter(|(trip, town)| trip.first() == Some(town));
        let names =
            subtours.map(|(trip, _)| Value::from_iter(trip.iter().map(|town| format!("seen({town})"))));
        let mut loops = model["unfounded"].as_array().unwrap().clone();
        loops.sort_by_key(Value::to_string);
        assert_eq!(loops, Vec::from_iter(names));
    }
}

#[test]
fn aggregates_and_disjunctions_are_explained_by_the_rules_as_written() {
    let text = "{ x }. :- x.\na :- 2 { b; c; x }.\nb :- a. c :- a.\nb | d.\nd :- not x.\n:- not a.";
    snapshot("compare_aggregate", "compare", text);
    snapshot(
        "compare_ground_input",
        "compare",
        run("ground --supp-models", "{x}. :- x. a :- a. a :- x. :- not a.").stdout,
    );
}

#[test]
fn show_decides_what_is_printed_and_not_what_is_distinct() {
    let text = "{ a }. e :- e. #show a/0. #project a/0.";
    assert_eq!(outline(&json("compare", text)).as_array().unwrap().len(), 4);
    let text = "e :- e. :- not e. #show. #show 7 : e.";
    assert_eq!(outline(&json("compare", text)), json!([[["7"], [["e"]]]]));
    assert_eq!(outline(&json("compare --all-atoms", text)), json!([[["e"], [["e"]]]]));
}

#[test]
fn summary_says_when_the_list_is_cut_and_when_the_program_is_tight() {
    let counts = |flags: &str| {
        let report = json(&format!("compare {flags}"), "{ a; b }.");
        json!([report["models"].as_array().unwrap().len(), report["supported"], report["complete"]])
    };
    let expected = [json!([3, 3, false]), json!([4, 4, true]), json!([4, 4, true]), json!([0, 4, true])];
    assert_eq!(["-n 3", "-n 4", "-n 0", "-q"].map(counts), expected);
    snapshot("compare_cut_short", "compare -n 3 -q", "{ a; b }. #minimize { 1 : a }.");
}

#[test]
fn a_stopped_run_finishes_its_report_and_its_page() {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("page.html");
    let mut child =
        crate::common::command(&format!("compare --json --time-limit=1 --html {}", page.display()));
    let run = crate::common::finish(&mut child, "{ p(1..60) }.");
    let report: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!((run.code, &report["complete"]), (1, &json!(false)));
    assert_eq!(report["supported"], report["models"].as_array().unwrap().len());
    assert!(std::fs::read_to_string(page).unwrap().contains("The search was stopped"));
}

#[test]
fn a_failed_run_leaves_the_old_page() {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("page.html");
    std::fs::write(&page, "old").unwrap();
    assert_eq!(run(&format!("compare --html {}", page.display()), "p(X).").code, 65);
    assert_eq!(
        (std::fs::read_to_string(&page).unwrap(), folder.path().read_dir().unwrap().count()),
        ("old".into(), 1)
    );
    assert_eq!(
        [run("compare --html missing/page.html", "a.").code, run("compare --html -", "a.").code],
        [65, 2]
    );
}
