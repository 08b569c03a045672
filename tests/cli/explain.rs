//! `loopsat explain`, by example.

use serde_json::{Value, json};

use crate::common::{command, finish, json, run, snapshot};

const FOUR: &str = "{a;b;c}.\n:- not a.\n:- not b.\n:- c.\n:- a, b.\n";
const PATHS: &str = "edge(1,2). edge(2,3). edge(4,5). edge(5,4).
reached(1).
reached(Y) :- reached(X), edge(X,Y), not shut(Y).
{ shut(3..5) }. :- shut(X).
most :- 3 { reached(X) }.
all :- reached(X) : edge(_,X).
";

fn column(list: &Value, key: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}

#[test]
fn conflict_names_the_constraints_that_matter() {
    let report = json("explain", FOUR);
    assert_eq!(report["satisfiable"], false);
    assert_eq!(column(&report["conflict"], "text"), json!([":- not a.", ":- not b.", ":- a, b."]));
    assert_eq!(column(&report["conflict"], "line"), json!([2, 3, 5]));
    assert_eq!(column(&report["conflict"], "file"), json!(["-", "-", "-"]));
    snapshot("explain_conflict", "explain", FOUR);
}

#[test]
fn conflict_has_bounds_and_the_values_of_its_instances() {
    let text = "task(1..4). late(2;4).\n1 { at(T,am); at(T,pm) } 1 :- task(T).\n:- at(T,am), late(T).\n:- at(T,pm), T > 2.";
    let conflict = &json("explain", text)["conflict"];
    assert_eq!(column(conflict, "kind"), json!(["bounds", "constraint", "constraint"]));
    for statement in conflict.as_array().unwrap() {
        assert_eq!(column(&statement["instances"], "values"), json!([{"T": "4"}]));
    }
    snapshot("explain_bounds", "explain", text);
    snapshot("explain_conflict_drawn", "explain --dot", text);
}

#[test]
fn instances_beyond_the_limit_are_counted() {
    let report = json("explain crowd.lp --max-instances=2", "");
    assert_eq!(column(&report["conflict"], "omitted"), json!([3, 0]));
}

#[test]
fn odd_loop_is_named_without_the_rules_that_feed_it() {
    let text = "n(1..3). :- n(4).\na(X) :- n(X), not b(X).\nb(X) :- c(X).\nc(X) :- a(X), X > 2.\nd :- not e. e :- not d.";
    let report = json("explain", text);
    assert_eq!(
        (&report["cause"], column(&report["conflict"], "line")),
        (&json!("odd_loop"), json!([2, 3, 4]))
    );
    snapshot("explain_odd_loop", "explain", text);
}

#[test]
fn conflict_may_be_implicit() {
    for (text, kinds) in [
        ("a. -a.", json!(["consistency"])),
        ("e(1,2). e(2,1). #edge (X,Y) : e(X,Y).", json!(["acyclicity"])),
        ("p :- #count { 1 : p } = 0.", json!(["rule"])),
        ("a : c | b. {c}. :- a. :- b.", json!(["constraint", "constraint"])),
        ("#include <incmode>. #const imax = 3. #program check(t). :- query(t).", json!(["constraint"])),
        ("asp 1 0 0\n8 0 1 0\n8 1 0 0\n8 1 2 0\n0\n", json!(["acyclicity", "acyclicity"])),
    ] {
        assert_eq!(column(&json("explain", text)["conflict"], "kind"), kinds, "{text}");
    }
}

#[test]
fn conflict_of_ground_input_is_printed_with_its_names() {
    let smodels = "3 2 2 3 0 0\n1 1 1 1 2\n1 1 1 0 3\n1 1 1 0 2\n0\n2 a\n3 b\n0\nB+\n0\nB-\n1\n0\n1\n";
    let aspif = run("ground", "{a;b}. :- not a. :- b. :- a.").stdout;
    for input in [smodels, &aspif] {
        assert_eq!(column(&json("explain", input)["conflict"], "text"), json!([":- not a.", ":- a."]));
    }
}

#[test]
fn program_with_a_model_has_no_conflict() {
    assert_eq!(json("explain", "{a}. :- not a."), json!({"satisfiable": true, "conflict": []}));
    assert_eq!(run("explain", "a.").code, 0);
    assert_eq!(json("explain --atom a", FOUR)["satisfiable"], false);
}

#[test]
fn true_atom_is_derived_down_to_facts_and_choices() {
    snapshot("explain_true", "explain --atom most", PATHS);
    snapshot("explain_true_drawn", "explain --atom reached(2) --dot", PATHS);
    snapshot(
        "explain_choice",
        "explain --atom d",
        "#external e. [true]\na | b. {c}.\nd :- a, c, e.\n:- not d.",
    );
}

#[test]
fn false_atom_has_its_blockers_or_its_loop() {
    assert_eq!(json("explain --atom reached(4)", PATHS)["unfounded"], json!([["reached(4)", "reached(5)"]]));
    snapshot("explain_false", "explain --atom all", PATHS);
    snapshot("explain_false_drawn", "explain --atom reached(4) --dot", PATHS);
    let kinds =
        |atom, text| column(&json(&format!("explain --atom={atom}"), text)["atoms"][0]["reasons"], "kind");
    assert_eq!(kinds("shut(3)", PATHS), json!(["not_chosen"]));
    assert_eq!(kinds("reached(7)", PATHS), json!(["unmatched"]));
    assert_eq!(kinds("-a", "-a | b. :- -a."), json!(["rival"]));
    assert_eq!(kinds("e", "#external e."), json!(["no_instance"]));
    assert_eq!(json("explain --atom reahced(1)", PATHS)["atoms"][0]["near"], "reached/1");
}

#[test]
fn disjunction_with_conditions_is_explained_without_auxiliary_atoms() {
    for constraints in [":- b.", ":- not b.", ":- not b. :- not c.", ":- not d."] {
        let run = run("explain --atom a", format!("a : c | b | d : c. {{c}}. {constraints}"));
        assert!(
            run.code == 0 && !run.stdout.contains("aux") && !run.stdout.contains("loop"),
            "{}",
            run.stdout
        );
    }
}

#[test]
fn recursion_through_any_aggregate_is_explained_by_the_rules_as_written() {
    let rules = "p(1) :- p(2).\np(2) :- p(1).\np(1) :- #count { X : p(X) } != 1, on.\n{ on }.";
    for (constraint, kinds) in [(":- on.", json!(["blocked", "blocked"])), (":- not on.", json!(["rule"]))] {
        let report = json("explain --atom p(1)", format!("{rules} {constraint}"));
        assert_eq!(column(&report["atoms"][0]["reasons"], "kind"), kinds);
        assert!(!report.to_string().contains("aux"), "{report}");
    }
}

#[test]
fn reason_that_a_pool_repeats_is_given_once() {
    let report = json("explain --atom a", "{ b }. :- b. c(1..2). a :- b, c(1;2;3).");
    assert_eq!(column(&report["atoms"][0]["reasons"], "kind"), json!(["blocked"]));
}

#[test]
fn infinite_chain_of_false_atoms_is_cut_at_the_limit() {
    let report = json("explain --atom p(0) --max-atoms=5", "p(X) :- p(X+1).");
    assert_eq!(column(&report["atoms"], "atom"), json!(["p(0)", "p(1)", "p(2)", "p(3)", "p(4)"]));
    assert_eq!((&report["complete"], &report["unfounded"]), (&json!(false), &json!([])));
}

#[test]
fn model_is_the_last_one_that_solve_prints() {
    for (file, atom) in [("colouring.lp", "a"), ("packing.lp", "a"), ("tour.lp -c n=6", "seen(3)")] {
        let solved = json(file, "");
        let last = solved["Call"][0]["Witnesses"].as_array().unwrap().last().unwrap();
        assert_eq!(json(&format!("explain {file} --atom {atom}"), "")["model"], last["Value"], "{file}");
    }
    let steps = "#include <incmode>. at(0). #program step(t). at(t) :- at(t-1). #program check(t). :- query(t), t < 2.";
    assert_eq!(
        column(&json("explain --atom at(2)", steps)["atoms"], "atom"),
        json!(["at(2)", "at(1)", "at(0)"])
    );
}

#[test]
fn model_of_a_program_in_steps_is_the_one_that_incremental_solving_finds() {
    let steps = "#include <incmode>. at(0,0). { z(1..3) }. #show move/2. #show z/1.
        #program step(t). 1 { move(t,1..5) } 2. :- move(t,D), move(t-1,D). at(t,X+D) :- at(t-1,X), move(t,D).
        #program check(t). :- query(t), not at(t,16).";
    let bounded = format!("{steps} #const imin = 6. #const imax = 6.");
    let ground = run("ground", &bounded).stdout;
    for input in [steps, &bounded, &ground] {
        let solved = json("", input);
        let last_call = solved["Call"].as_array().unwrap().last().unwrap();
        assert_eq!(
            json("explain --atom z(1)", input)["model"],
            last_call["Witnesses"][0]["Value"],
            "{input}"
        );
    }
}

#[test]
fn assumptions_of_ground_input_hold_in_the_last_step_only() {
    let first = "asp 1 0 0 incremental\n1 1 1 1 0 0\n4 1 a 1 1\n6 1 -1\n0\n";
    assert_eq!(json("explain --atom a", first)["holds"], false);
    assert_eq!(json("explain --atom a", format!("{first}6 1 1\n0\n"))["holds"], true);
    let report = json("explain --atom a", format!("{first}1 0 0 0 1 1\n6 1 1\n0\n"));
    assert_eq!(column(&report["conflict"], "text"), json!([":- a.", ":- not a."]));
}

#[test]
fn given_model_has_its_hidden_atoms_inferred() {
    let text = "{a;b}. c :- a, not b. #show a/0. #show b/0.";
    assert_eq!(json("explain --atom c --model a", text)["holds"], true);
    assert_eq!(json("explain --atom c --model a,b", text)["holds"], false);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("answer");
    std::fs::write(&path, run("", format!("{text} :- not c.")).stdout).unwrap();
    assert_eq!(json(&format!("explain --atom c --model-file {}", path.display()), text)["holds"], true);
    for (arguments, code) in
        [("--atom c --model b,c", 65), ("--atom c --model z", 65), ("--model a", 2), ("--atom p(X)", 65)]
    {
        assert_eq!(run(&format!("explain {arguments}"), text).code, code, "{arguments}");
    }
}

#[test]
fn names_are_escaped_for_dot_and_for_the_terminal() {
    let (atom, text) = (r#"p("\"]; x -> y [\\ &lt;")"#, r#"q("\"]; x -> y [\\ &lt;"). p(X) :- q(X)."#);
    let drawn = finish(command("explain --dot --atom").arg(atom), text).stdout;
    assert!(drawn.contains(r#"a0 [label="p(\"\\\"]; x -> y [\\\\ &amp;lt;\")""#), "{drawn}");
    for arguments in ["explain --atom a", "explain --atom a --dot"] {
        let run = run(arguments, "q(\"\x1b[2J\"). a :- q(X).");
        assert!(run.stdout.contains("[2J") && !run.stdout.contains('\x1b'), "{}", run.stdout);
    }
}

#[test]
fn stopped_search_gives_the_conflict_so_far() {
    // With most guests placed the refutation is short. Without that constraint it is a hard pigeonhole problem.
    let placed = ":- G = 0..37, not stays(G,G/2+1).";
    let run = run("explain crowd.lp - -c rooms=20 --json --time-limit=2", placed);
    let report: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(column(&report["conflict"], "line"), json!([4, 5, 1]));
    assert_eq!((run.code, &report["minimal"]), (1, &json!(false)));
}
