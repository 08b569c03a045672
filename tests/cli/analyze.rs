//! `loopsat analyze`, `wfs` and `fitting`

use serde_json::json;

use crate::common::{json, run, snapshot};

#[test]
fn loops_include_those_that_are_not_maximal() {
    let text = "a :- not b. b :- not a. c :- a. c :- b, d. d :- b, c. d :- e. e :- b, not a. e :- c, d.";
    let report = json("analyze --loops", text);
    assert_eq!(report["loops"], json!([["c", "d"], ["d", "e"], ["c", "d", "e"]]));
    assert_eq!(
        report["loop_formulas"][0],
        json!({"external_bodies": ["a", "e"], "formula": "c or d -> a or e"})
    );
    assert!(json("analyze", text).get("loops").is_none());
}

#[test]
fn the_list_of_loops_says_when_it_stops() {
    let clique = "p(X) :- p(Y), X = 1..30, Y = 1..30.";
    let report = json("analyze --loops", clique);
    assert_eq!((report["loops"].as_array().unwrap().len(), &report["loops_complete"]), (1000, &json!(false)));
    let report = json(
        "analyze --loops",
        format!("p(X) :- p(X), X = 1..9. p(1..9) :- q(_). {{ q(\"{}\") }}.", "x".repeat(3_000_000)),
    );
    assert_eq!((report["loops"].as_array().unwrap().len(), &report["loops_complete"]), (7, &json!(false)));
    snapshot("analyze_cut_short", "analyze --loops --max-loops=1", "a :- a. b :- b.");
}

#[test]
fn classes_are_those_of_the_ground_program() {
    let classes = |text| {
        let report = json("analyze", text);
        ["tight", "stratified", "head_cycle_free"].map(|key| report[key].as_bool().unwrap())
    };
    assert_eq!(classes(""), [true; 3]);
    assert_eq!(classes("even(0). even(X+1) :- not even(X), X = 0..5."), [true; 3]);
    assert_eq!(classes("a :- not b. b :- not a."), [true, false, true]);
    assert_eq!(classes("a | b. a :- b."), [true; 3]);
    assert_eq!(classes("a | b. a :- b. b :- a."), [false, true, false]);
    assert_eq!(classes("p(1). p(X) :- p(X)."), [false, true, true]);
}

#[test]
fn completion_has_choices_disjunctions_aggregates_and_constraints() {
    snapshot(
        "analyze_completion",
        "analyze --completion",
        "{ a; b }. a :- c. c | d :- 2 { a; b; not d }. :- a, not not b.",
    );
}

#[test]
fn names_are_escaped_in_the_graph() {
    let text = r#"p("\"];x->y\\N&amp;\n") :- q. q :- p("\"];x->y\\N&amp;\n")."#;
    snapshot("analyze_dot", "analyze --dot", text);
    let drawing = run("analyze --dot", text).stdout;
    assert!(drawing.trim_end().ends_with(json("analyze --dot", text)["dot"].as_str().unwrap()));
}

#[test]
fn only_the_well_founded_model_makes_a_loop_false() {
    let model = |command| {
        let report = json(command, "");
        json!([report["true"], report["false"], report["undefined"]])
    };
    assert_eq!(model("fitting self-support.lp"), json!([["a"], ["b", "f"], ["c", "d", "e"]]));
    assert_eq!(model("wfs self-support.lp"), json!([["a"], ["b", "e", "f"], ["c", "d"]]));
}

#[test]
fn three_valued_models_follow_show_and_name_a_violated_constraint() {
    let text = "move(1,2). move(2,3). move(4,5). move(5,4).\nwin(X) :- move(X,Y), not win(Y).\n:- win(2).\n#show win/1.";
    snapshot("wfs_game", "wfs", text);
    assert_eq!(json("wfs --all-atoms", text)["true"].as_array().unwrap().len(), 5);
}

#[test]
fn aggregates_are_three_valued_too() {
    let report =
        json("wfs", "a. { b }. c :- 1 { a; b }. d :- 2 { a; b }. e :- 3 { a; b; e }. f :- 2 { a; f }.");
    assert_eq!(json!([report["true"], report["undefined"]]), json!([["a", "c"], ["b", "d"]]));
}

#[test]
fn disjunction_and_non_convex_recursion_are_errors() {
    snapshot("wfs_disjunction", "wfs", "c.\na | b :- c.");
    assert_eq!(run("fitting", "a | b.").code, 65);
    assert_eq!(run("wfs", "{ q }. p :- #sum { 1 : p; -1,a : r; 1,b : q } != 0. r :- p.").code, 65);
}
