//! What is said of bad input.

use loopsat_syntax::MAX_NESTING;

use crate::common::{models, run, snapshot};

#[test]
fn errors_show_the_place() {
    snapshot("syntax_error", "-V0", "a.\nb :- c d.\n");
    snapshot("unsafe_variable", "-V0", "q(1).\np(X) :- not q(X).\n");
    snapshot("overflow", "-V0", "n(9223372036854775807).\np(X + 1) :- n(X).\n");
    snapshot("cost_overflow", "-V0", "{a;b}.\n#minimize { 2**62,a : a; 2**62,b : b }.\n");
    snapshot("bad_constant", "-V0 -c n=(", "a.");
    snapshot("bad_aspif", "-V0", "asp 1 0 0\n1 0 1 1 0 2 x\n0\n");
    snapshot("not_utf8", "-V0", b"a.\np(\"\xe9\").\n");
}

#[test]
fn unsupported_input_is_an_error() {
    snapshot("script", "-V0", "#script (python)\nprint(1)\n#end.\n");
    let run = run("", "p(@f(1)).");
    assert!(run.code == 65 && run.stderr.contains("clingo --mode=gringo"), "{}", run.stderr);
}

#[test]
fn no_scripts_is_accepted_and_refuses_scripts_and_functions() {
    assert_eq!(run("--no-scripts -V0", "a.").stdout, "a\nSATISFIABLE\n");
    for command in ["solve", "ground", "explain"] {
        for (program, place) in [("p(@f).\n#script (python) x #end.", "-:2:1-8"), ("p(@f).", "-:1:3-5")] {
            let run = run(&format!("{command} --no-scripts"), program);
            assert_eq!(run.code, 65);
            assert!(
                run.stderr.starts_with(place) && run.stderr.contains("`--no-scripts` forbids"),
                "{}",
                run.stderr
            );
        }
    }
}

#[test]
fn missing_file_is_named() {
    let run = run("loop.lp missing.lp", "");
    assert_eq!(run.code, 65);
    assert!(run.stderr.starts_with("error: cannot read `missing.lp`"), "{}", run.stderr);
}

#[test]
fn failed_run_still_prints_one_json_document() {
    let run = run("--json", "p(X).");
    let report: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!((run.code, report["Result"].as_str()), (65, Some("UNKNOWN")));
}

#[test]
fn warnings_can_be_switched_off() {
    let program = "p(1/0).\na :- not missing(1).\n";
    snapshot("warnings", "-V0", program);
    let headings = |flags| run(flags, program).stderr.matches(": info: ").count();
    let flags = ["-W none", "-W no-atom-undefined", "-Wnone --warn=operation-undefined", "-W none -W all"];
    assert_eq!(flags.map(headings), [0, 1, 1, 2]);
}

#[test]
fn deep_nesting_is_solved_up_to_the_limit_and_then_refused() {
    let forms = [("c(1,", ")"), ("(", ",)"), ("|", "|"), ("~", ""), ("", "+0"), ("1**", "")];
    for (before, after) in forms {
        let program = |depth| {
            let term = |core| format!("{}{core}{}", before.repeat(depth), after.repeat(depth));
            format!("p({}). q({}) :- X = 1. same :- p(T), q(T). #show same/0.", term("1"), term("X"))
        };
        assert_eq!(
            models("", &program(MAX_NESTING as usize - 1)),
            (30, vec!["same".into()]),
            "{before}{after}"
        );
        assert_eq!(models("", &program(MAX_NESTING as usize + 1)).0, 65, "{before}{after}");
    }
}

#[test]
fn no_prefix_of_a_program_causes_a_panic() {
    let program = "#const n=2. %* é *% 1{-p(\"é\",X;(1,)):X=1..n}2 :- not #sum{|1|:q}>0; a:b. #show p/2.";
    for end in 0..=program.len() {
        let run = run("", &program.as_bytes()[..end]);
        assert!([10, 30, 65].contains(&run.code), "exit {} after {end} bytes: {}", run.code, run.stderr);
    }
}

#[test]
fn constant_of_the_command_line_may_mention_itself_but_not_close_a_cycle() {
    assert_eq!(models("-c red=red -c n==1", "#const red = 0. p(red,n)."), (30, vec!["p(red,1)".into()]));
    let run = run("-c a=b", "#const b = a. p(a).");
    assert!(run.code == 65 && run.stderr.contains("in terms of itself"), "{}", run.stderr);
}
