//! `loopsat query`

use std::fs;

use serde_json::{Value, json};

use crate::common::{Run, command, finish, json, run, snapshot};

fn ask(flags: &str, goals: &str, text: &str) -> Run {
    finish(command(&format!("query {flags} --goal")).arg(goals), text)
}

fn document(flags: &str, goals: &str, text: &str) -> Value {
    let run = ask(&format!("{flags} --json"), goals, text);
    serde_json::from_str(&run.stdout).expect(&run.stderr)
}

/// The value of one variable in each answer, sorted.
fn values(answers: &Value, variable: &str) -> Vec<String> {
    let value = |answer: &Value| answer["bindings"][variable].as_str().unwrap().to_owned();
    let mut values = Vec::from_iter(answers.as_array().unwrap().iter().map(value));
    values.sort();
    values
}

#[test]
fn four_queens_have_two_boards_and_eight_have_92() {
    let four = json("query queens.pl -n 0", "");
    assert_eq!(values(&four["answers"], "Board"), ["[2,4,1,3]", "[3,1,4,2]"]);
    assert_eq!((&four["complete"], &four["method"]), (&json!(true), &json!("goal-directed")));
    assert_eq!(four["answers"][0]["model"], json!(["queen(4,2)", "queen(3,4)", "queen(2,1)", "queen(1,3)"]));
    assert_eq!(values(&document("queens.pl -n 0", "queens(8, B)", "")["answers"], "B").len(), 92);
}

#[test]
fn an_undefined_query_is_not_among_the_answers() {
    let expected = json!({
        "answers": [], "undefined": [{"bindings": {}, "model": [], "undefined": ["p"]}], "complete": true, "method": "goal-directed"
    });
    assert_eq!(json("query --semantics=fitting -n 0", "p :- p. ?- p."), expected);
    assert_eq!(run("query --semantics=wfs", "p :- p. ?- p.").stdout, "NO\nAnswers: 0\n");
}

#[test]
fn the_last_query_counts_and_flags_override_it() {
    let text = "d(1..n). #const n = 3. ?- d(1). #compute 2 { d(X) }.";
    assert_eq!(values(&json("query", text)["answers"], "X"), ["1", "2"]);
    assert_eq!(values(&json("query -n 0 -c n=4", text)["answers"], "X"), ["1", "2", "3", "4"]);
    assert_eq!(values(&document("", "?- d(Y), Y > 1.", text)["answers"], "Y"), ["2"]);
    let none = run("query", "a.");
    assert!(none.code == 65 && none.stderr.contains("there is no query") && none.stdout.is_empty());
}

#[test]
fn includes_are_found_in_the_spellings_of_sasp() {
    let folder = tempfile::tempdir().unwrap();
    let main = "#include 'a.pl'.\n#include('b.pl').\n#include \"c.lp\".\n?- a(X), b(X), c(X).";
    for (name, text) in
        [("main.pl", main), ("a.pl", "a('Zoë')."), ("b.pl", "b(_)."), ("c.lp", "c(X) :- X \\= 1.")]
    {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let run = finish(command("query").arg(folder.path().join("main.pl")), "");
    assert!(run.stdout.starts_with("Answer: 1\nX = 'Zoë'\n") && run.stderr.is_empty(), "{}", run.stderr);
}

#[test]
fn an_included_name_may_leave_out_its_extension() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("a")).unwrap();
    for (name, text) in
        [("a.pl", "a(1)."), ("b.asp", "a(2)."), ("c.lp", "a(3)."), ("d", "a(4)."), ("d.pl", "a(5).")]
    {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let main = folder.path().join("main.pl");
    fs::write(&main, "#include 'a'. # include(b). :- include(c). #include d. ?- a(X).").unwrap();
    let run = finish(command("query -n 0 --json").arg(&main), "");
    let report: Value = serde_json::from_str(&run.stdout).expect(&run.stderr);
    assert_eq!(values(&report["answers"], "X"), ["1", "2", "3", "4"]);
    // clingo does not guess, so `solve` does not either.
    fs::write(&main, "#include \"c\".").unwrap();
    assert_eq!(finish(command("solve").arg(&main), "").code, 65);
}

#[test]
fn a_tree_has_the_words_of_pred_beside_its_goals() {
    let text = ":- abducible rain. #pred wet(X) :: '@(X) is wet'. wet(lawn) :- (rain, true). ?- wet(X).";
    assert!(run("query --tree", text).stdout.contains("\n  lawn is wet, by -:1:51: wet(lawn)"));
    let step = &json("query --tree", text)["answers"][0]["tree"][0];
    assert_eq!((&step["goal"], &step["text"]), (&json!("wet(lawn)"), &json!("lawn is wet")));
}

#[test]
fn built_ins_keep_their_meaning_when_grounded_or_are_refused() {
    let text = "d(1..3). e(1,2). n(X) :- between(1,5,X), not between(2,3,X), true, not fail, write(X).
        o(X) :- d(X), (X < 2 ; call(d,X), X > 2). s(X) :- d(X), not (d(Y), Y > X). f(X) :- d(X), forall(e(X,Y), Y > 2).
        i(Y) :- d(X), is(Y, -(mod(X,2), 1)), @<(abs(X), f(9)), =(X,3). :- use_module(library(scasp)). #pred n(X) :: '@(X)'.";
    let cases: [(_, &[_]); 5] = [
        ("n(X)", &["1", "4", "5"]),
        ("o(X)", &["1", "3"]),
        ("s(X)", &["3"]),
        ("f(X)", &["2", "3"]),
        ("i(X)", &["0"]),
    ];
    for (text, method) in [(text.to_owned(), "goal-directed"), (format!("{{ c }}. {text}"), "sat")] {
        for (goal, expected) in cases {
            let report = document("-n 0", goal, &text);
            assert_eq!(
                (values(&report["answers"], "X"), &report["method"]),
                (Vec::from_iter(expected.iter().map(|of| of.to_string())), &json!(method)),
                "{goal}"
            );
        }
    }
    for body in [
        "member(a,[a])",
        "findall(x,c,[x])",
        "atom(a)",
        "q(G), call(G)",
        "#count { X : length(X,1) } = 0",
        "once(c)",
        "q(a-1)",
    ] {
        let run = run("query", format!("{{ c }}. q(c).\np :- {body}. ?- p."));
        assert!(
            run.code == 65 && run.stderr.starts_with("-:2:") && run.stderr.contains("not supported"),
            "{}",
            run.stderr
        );
    }
    assert_eq!(values(&document("", "length(X,1)", "{ length(a,1) }.")["answers"], "X"), ["a"]);
}

#[test]
fn nesting_of_goals_has_a_limit() {
    let nested = |depth| format!("p. ?- {}p{}.", "not (p, ".repeat(depth), ")".repeat(depth));
    assert!(run("query", nested(400)).stdout.ends_with("YES\nAnswers: 1+\n"));
    for depth in [2000, 130_000] {
        let run = run("query", nested(depth));
        assert!(run.code == 65 && run.stderr.contains("nested deeper than the limit"), "{depth}");
    }
}

#[test]
fn empty_input_is_warned_of() {
    let run = ask("", "true", "");
    assert!(run.code == 0 && run.stderr.contains("standard input is empty"), "{}", run.stderr);
}

#[test]
fn choices_and_aggregates_fall_back_to_grounding() {
    let text =
        r"1 { pick(1..4) } 2. :- pick(X), X mod 2 =:= 0, X \= 4. n(N, [N|x]) :- N = #count { X : pick(X) }.";
    let all = document("-n 0", "pick(X), not pick(3), n(2,L)", text);
    assert_eq!(
        (values(&all["answers"], "X"), &all["complete"]),
        (vec!["1".into(), "4".into()], &json!(true))
    );
    assert_eq!(all["answers"][0]["model"], json!(["pick(1)", "pick(4)", "n(2,[2|x])", "not pick(3)"]));
    assert_eq!((&all["method"], &all["reason"]["column"]), (&json!("sat"), &json!(1)));
    assert!(ask("", "pick(2)", text).stdout.starts_with("Answering by grounding and solving"));
    assert_eq!(ask("--top-down", "pick(2)", text).code, 65);

    let text = "{a}. b :- b. c :- not b. d(1) :- a. d(2) :- c.";
    assert_eq!(document("--semantics=costable", "b", text)["answers"].as_array().unwrap().len(), 1);
    let founded = document("--semantics=wfs -n 0", "d(X)", text);
    assert_eq!([values(&founded["answers"], "X"), values(&founded["undefined"], "X")], [["2"], ["1"]]);
    assert_eq!(values(&document("--semantics=fitting -n 0", "d(X)", text)["undefined"], "X"), ["1", "2"]);
}

#[test]
fn arithmetic_keeps_its_meaning_when_grounded() {
    let text = "d(a;2). same(X) :- d(X), X =:= X. other(X) :- d(X), X =\\= 3. copy(Y) :- d(X), Y is X. square(Y) :- d(X), Y is X**2.";
    for text in [text.to_owned(), format!("{{ c }}. {text}")] {
        for (goal, value) in [("same(X)", "2"), ("other(X)", "2"), ("copy(X)", "2"), ("square(X)", "4")] {
            assert_eq!(values(&document("-n 0", goal, &text)["answers"], "X"), [value], "{goal}: {text}");
        }
    }
    let half = ask("", "d(N), X is 2**N", "{ c }. d(-1).");
    assert!(half.code == 65 && half.stderr.contains("exponent that may be negative"), "{}", half.stderr);
}

#[test]
fn a_file_that_is_given_twice_is_warned_of_under_its_topic() {
    assert!(run("query queens.pl queens.pl", "").stderr.contains("already included"));
    assert_eq!(run("query queens.pl queens.pl -W no-file-included", "").stderr, "");
}

#[test]
fn a_stuck_or_slow_search_falls_back_to_grounding() {
    let bounded = document("-n 0", "p(X)", "p(0). p(X) :- -1 < X < 3.");
    assert_eq!(values(&bounded["answers"], "X"), ["0", "1", "2"]);
    assert_eq!(bounded["reason"]["text"], "-1 < X < 3");
    // A binding that the search has given may have further models, but only shown literals would tell them apart.
    let hidden = document("-n 0", "p(X)", "p(0). p(X) :- -1 < X < 3. #show.");
    assert_eq!((&bounded["complete"], &hidden["complete"]), (&json!(false), &json!(true)));
    assert_eq!(ask("--top-down", "p(X)", "p(X) :- 0 < X < 3.").code, 65);
    let text = "n(1..40). a(X) :- n(X), not b(X). b(X) :- n(X), not a(X). :- a(X), b(X). :- a(40). :- b(40).";
    let hopeless = document("", "n(1)", text);
    assert_eq!(
        (&hopeless["answers"], &hopeless["complete"], &hopeless["method"]),
        (&json!([]), &json!(true), &json!("sat"))
    );
}

#[test]
fn an_undecided_branch_is_an_error_without_answers_and_a_warning_after_some() {
    assert_eq!(ask("", "p(1)", "p(X) :- not p(Y).").code, 65);
    let some = ask("-n 0", "r(X)", "r(3.14). r(V) :- r(W).");
    assert!(
        some.code == 0
            && some.stdout.ends_with("Answers: 2+\n")
            && some.stderr.contains("warning: the search cannot")
    );
}

#[test]
fn ground_input_is_queried_by_its_output_names() {
    let aspif = run("ground", "d(1..3). p(X) :- d(X), not q(X). q(X) :- d(X), not p(X). :- p(2).").stdout;
    assert_eq!(values(&document("-n 0", "p(X), q(1)", &aspif)["answers"], "X"), ["3"]);
}

#[test]
fn a_search_without_end_stops_at_each_limit() {
    let text = "p(a). p(X) :- q(0). q(N) :- M is N+1, q(M).";
    for (flag, code) in [("--time-limit=0.3", 1), ("--memory-limit=60", 33)] {
        let run = ask(&format!("-n 0 --json {flag}"), "p(X)", text);
        let report: Value = serde_json::from_str(&run.stdout).expect(&run.stderr);
        assert_eq!(
            (run.code, values(&report["answers"], "X"), &report["complete"]),
            (code, vec!["a".into()], &json!(false))
        );
        assert!(run.stderr.contains("while searching"), "{}", run.stderr);
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("result");
    fs::write(&path, "old").unwrap();
    assert_eq!(finish(command("query -n 0 --goal p(X) --time-limit=0.2 -o").arg(&path), text).code, 1);
    assert_eq!((&*fs::read_to_string(&path).unwrap(), folder.path().read_dir().unwrap().count()), ("old", 1));
}

#[test]
fn long_literals_are_left_out_and_counted() {
    let list = Vec::from_iter((0..100_000).map(|number| number.to_string())).join(",");
    let text = format!("append([],L,L). append([H|T],L,[H|R]) :- append(T,L,R). ?- append([{list}],[x],R).");
    let answer = &json("query --tree", &text)["answers"][0];
    assert!(answer["bindings"]["R"] == format!("[{list},x]"));
    let (listed, omitted) = (answer["model"].as_array().unwrap().len(), answer["omitted"].as_u64().unwrap());
    assert_eq!((listed as u64 + omitted, &answer["tree"][50_000]["goal"]), (100_001, &json!("append(...)")));
}

#[test]
fn text_of_the_program_does_not_act_on_the_terminal() {
    let run = ask("--tree", "p(X), Y \\= X", "p('\x1b[2J'). q(\"\x1b]0;x\x07\").");
    assert!(run.code == 0 && !run.stdout.contains('\x1b') && run.stdout.contains("[2J"), "{}", run.stderr);
}

#[test]
fn messages_have_positions() {
    snapshot("query_restriction", "query", "p(X) :- q(X, Y).\nq(X, Y) :- Y is X + 1.\n?- p(X).");
    snapshot(
        "query_scasp",
        "query",
        "#pred p(X) 'it holds'.\np(X) :- X .>. 3.\nq(X) :- \\+ p(X).\nr([1,2).\n?- p(X).",
    );
    snapshot("query_dialects", "query", "d(3). e(1,1).\np(X) :- d(X), X/2 > 1, not e(X,_), f(X).\n?- p(X).");
    snapshot("query_built_in", "query --goal p", "p :- last(a,X), write(X).\nq :- atom_length(abc,N).");
    snapshot(
        "query_as_in_prolog",
        "query",
        "p([a-1], N-1, _x) :- q(N).\nq(2).\nr(L) :- findall(x, q(M), L), q(M).\n?- p(A,B,C).",
    );
    snapshot("query_bad_goal", "query --goal p(X),", "p(1).");
}
