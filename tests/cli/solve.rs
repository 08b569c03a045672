//! `loopsat solve`: answers, layouts and exit codes.

use crate::common::{BACKENDS, json, models, run, snapshot};

#[test]
fn every_engine_solves_the_fixtures() {
    let trip =
        "drive(ash,birch) drive(birch,cedar) drive(cedar,elm) drive(elm,fir) drive(fir,oak) drive(oak,ash)";
    for backend in BACKENDS {
        let check = |arguments: &str, code, expected: &[&str]| {
            let found = models(&format!("--backend={backend} -n 0 {arguments}"), "");
            assert_eq!(
                (found.0, Vec::from_iter(found.1.iter().map(String::as_str))),
                (code, expected.into())
            );
        };
        check("self-support.lp", 30, &["a c", "a d"]);
        check("self-support.lp --supp-models", 30, &["a c", "a c e", "a d"]);
        check("loop.lp", 30, &["a b x"]);
        check("round-trip.lp towns.lp", 30, &[trip]);
        check("packing.lp", 30, &[r#"packed("fuel") packed("map") packed("stove") packed("tent")"#]);
        check("pigeons.lp", 20, &[]);
        check("colouring.lp -c colours=3", 20, &[]);
        // Four colours for the hub, and 2^5 - 2 ways to colour the rim with the other three.
        assert_eq!(json(&format!("--backend={backend} colouring.lp 0 -q"), "")["Models"]["Number"], 120);
    }
}

#[test]
fn text_layout() {
    snapshot("text", "round-trip.lp towns.lp 0", "");
    snapshot("text_unsatisfiable", "solve pigeons.lp", "");
    snapshot("text_quiet_with_stats", "round-trip.lp towns.lp 0 -q --stats --backend=varisat", "");
}

#[test]
fn json_layout() {
    snapshot("json", "--outf=2 0", r#"p("a\"b\\"). {q}. :- not q."#);
    snapshot("json_unsatisfiable_with_stats", "--outf=2 --stats --backend=varisat", "a :- a. :- not a.");
}

#[test]
fn trace_shows_the_candidate_its_loop_and_the_loop_formula() {
    snapshot("trace", "loop.lp --backend=varisat --trace -n 0", "");
}

#[test]
fn exit_code_says_whether_there_may_be_more() {
    let count = |arguments| models(arguments, "{a;b}.").1.len();
    let code = |arguments| run(arguments, "{a;b}.").code;
    assert_eq!(
        ["", "3", "-n 4", "--models=5", "0"].map(|of| (count(of), code(of))),
        [(1, 10), (3, 10), (4, 10), (4, 30), (4, 30)]
    );
    assert_eq!(models("", ""), (30, vec![String::new()]));
}

#[test]
fn quiet_levels_choose_the_models_that_are_printed() {
    let printed = |flag| models(&format!("0 {flag}"), "{a;b}.").1.len();
    assert_eq!(
        ["--quiet=0", "--quiet=1", "--quiet=1,0", "-q1", "--quiet=2", "-q"].map(printed),
        [4, 1, 1, 1, 0, 0]
    );
    assert_eq!(run("--outf=3", "a.").stdout, "");
}

#[test]
fn same_input_gives_the_same_order_of_models() {
    for backend in BACKENDS {
        let output = || run(&format!("-V0 colouring.lp 0 --backend={backend}"), "").stdout;
        assert_eq!(output(), output());
    }
}

#[test]
fn bad_usage_exits_with_2() {
    for arguments in ["--no-such-flag", "--backend=x", "-n x", "1 2", "--quiet=x", "--time-limit=-2"] {
        let run = run(arguments, "a.");
        assert_eq!((run.code, &*run.stdout), (2, ""), "{arguments}");
    }
}

#[cfg(feature = "cadical")]
#[test]
fn auto_hands_over_to_cadical_only_when_the_work_is_hard() {
    let outcome = |holes| {
        let report = json(&format!("pigeons.lp -c holes={holes} --stats"), "");
        format!("{} {}", report["Result"], report["Stats"]["Backend"])
    };
    assert_eq!([3, 7].map(outcome), [r#""UNSATISFIABLE" "varisat""#, r#""UNSATISFIABLE" "cadical""#]);
}

#[test]
fn hand_over_during_enumeration_neither_loses_nor_repeats_a_model() {
    let arguments = "round-trip.lp - 0 --trace";
    let towns = "town(1..8). home(1). road(A,B) :- town(A), town(B), A != B.";
    let engines: Vec<_> = run(arguments, towns)
        .stderr
        .lines()
        .filter_map(|line| line.strip_prefix("engine: ").map(String::from))
        .collect();
    assert_eq!(engines, ["varisat", "native"]);
    let (code, mut found) = models("round-trip.lp - 0", towns);
    let printed = found.len();
    found.dedup();
    assert_eq!((code, printed, found.len()), (30, 5040, 5040));
}

#[test]
fn too_many_pigeons_are_counted_with_any_number_of_threads() {
    for threads in [1, 2, 4] {
        let report = json(&format!("pigeons.lp -c holes=40 -t {threads}"), "");
        assert_eq!(report["Result"], "UNSATISFIABLE");
    }
}
