//! Optimisation, consequences, projection and steps, and the rest of clingo's flags.

use serde_json::{Value, json};

use crate::common::{BACKENDS, models, run, snapshot};

const COSTLY: &str = "{a;b;c}. :- not a, not b. #minimize { 1@2,x : a; 1@2,y : b; 2 : not c }.";
const COUNTER: &str =
    "#include <incmode>. #program step(t). p(t). #program check(t). :- query(t), t \\ 3 != 2. #show p/1.";

fn report(arguments: &str, input: &str) -> (i32, Value) {
    let run = run(&format!("--json {arguments}"), input);
    (run.code, serde_json::from_str(&run.stdout).unwrap())
}

#[test]
fn layouts() {
    snapshot("optimal_models", "--opt-mode=optN --backend=varisat", COSTLY);
    snapshot("optimum_as_json", "--json --quiet=1 --backend=varisat", format!("{COSTLY} :- a."));
    snapshot("competition", "--outf=1 --backend=varisat", format!("{COSTLY} :- a."));
    snapshot("consequences", "-e cautious --backend=varisat", "a | b. c :- a. c :- b. d.");
    snapshot("consequences_as_json", "-e brave --json --quiet=1 --backend=varisat", "a | b.");
    snapshot("steps", "", COUNTER);
}

#[test]
fn modes_of_optimisation_on_every_engine() {
    for backend in BACKENDS {
        let summary = |flags| {
            let (code, report) = report(&format!("--backend={backend} {flags}"), COSTLY);
            json!([code, report["Result"], report["Models"]["Optimal"], report["Models"]["Costs"]])
        };
        assert_eq!(summary(""), json!([30, "OPTIMUM FOUND", 1, [1, 0]]));
        assert_eq!(summary("--opt-mode=optN"), json!([30, "OPTIMUM FOUND", 2, [1, 0]]));
        assert_eq!(summary("--opt-mode=optN 1"), json!([10, "OPTIMUM FOUND", 1, [1, 0]]));
        assert_eq!(summary("--opt-mode=ignore"), json!([10, "SATISFIABLE", null, null]));
        assert_eq!(summary("--opt-mode=opt,0"), json!([20, "UNSATISFIABLE", null, null]));
        assert_eq!(summary("1")[1], "SATISFIABLE");
    }
    assert_eq!(report("--opt-mode=enum,1 0", COSTLY).1["Models"]["Number"], 4);
}

#[test]
fn enumeration_with_costs_has_no_optimum_in_json() {
    assert_eq!(report("--opt-mode=enum 0", COSTLY).1["Models"], json!({"Number": 6, "More": "no"}));
}

#[test]
fn final_estimate_has_a_closed_range_where_clingos_has() {
    let input = "1 {a;b} 1. {d}. c :- a. c :- b. :- c, d, not a. #minimize { 1,a : a; 1,b : b; 1 : d }.";
    for backend in BACKENDS {
        let ranges = |flags| {
            let text = run(&format!("--backend={backend} {flags}"), input).stdout;
            Vec::from_iter(
                text.lines().filter_map(|line| line.strip_prefix("Consequences: ")).map(String::from),
            )
        };
        assert_eq!(ranges("--opt-mode=optN -e cautious"), ["[0;2]", "[1;1]"]);
        assert_eq!(ranges("--opt-mode=optN -e brave"), ["[2;4]", "[3;3]"]);
        assert_eq!(ranges("--opt-mode=optN -e cautious 1"), ["[0;2]"]);
        assert_eq!(ranges("--opt-mode=ignore -e cautious --quiet=1"), ["[1;1]"]);
    }
    let witnesses = &report("--opt-mode=optN -e cautious", input).1["Call"][0]["Witnesses"];
    assert_eq!(witnesses[1]["Consequences"], json!({"True": 1, "Open": 0}));
}

#[test]
fn quiet_levels_are_for_terms_and_for_costs() {
    let input = "{a}. :- not a. #minimize { 3 : a }.";
    let printed = |level| run(&format!("-V0 --quiet={level}"), input).stdout.replace("OPTIMUM FOUND\n", "");
    assert_eq!(
        ["1", "0,2", "2,1", "2"].map(printed),
        ["a\nOptimization: 3\n", "a\n", "Optimization: 3\n", ""]
    );
}

#[test]
fn projection_is_onto_the_directive_or_what_is_shown() {
    let count = |flag, input| models(&format!("0 {flag}"), input).1.len();
    let both = "{a;b;c}. #show a/0. #project b/0. #project c/0.";
    assert_eq!(
        ["", "--project", "--project=show", "--project=project"].map(|flag| count(flag, both)),
        [8, 4, 2, 4]
    );
    assert_eq!(count("--project", "{a;b;_c}. #show a/0. #show _c/0."), 2);
}

#[test]
fn projection_limits_consequences_to_its_atoms_and_the_facts() {
    let input = "{a;b;c}. c. #show t. #project a/0.";
    assert_eq!(models("-e brave --quiet=1,2", input), (30, vec!["a c t".into()]));
}

#[test]
fn text_keeps_a_projection_onto_an_atom_that_is_false() {
    let text = run("ground --text", "{c}. #external x. b :- x. #project b/0.").stdout;
    assert_eq!(models("0 --project", &text).1.len(), 1);
}

#[test]
fn constants_steer_the_steps() {
    let outcome = |flags| {
        let (code, report) = report(flags, COUNTER);
        (code, report["Call"].as_array().unwrap().len())
    };
    let flags = ["", "-c imin=4", "-c imax=2", "-c imax=0", "-c imin=3 -c istop=\"UNSAT\""];
    assert_eq!(flags.map(outcome), [(30, 3), (30, 6), (20, 2), (0, 1), (20, 4)]);
    assert_eq!(run("ground", COUNTER).code, 65);
    assert_eq!(models("", &run("ground -c imax=3", COUNTER).stdout), (30, vec!["p(1) p(2)".into()]));
}

#[test]
fn every_semantics_has_its_models() {
    let count = |name| models(&format!("0 self-support.lp --semantics={name}"), "").1.len();
    assert_eq!(["stable", "supported", "costable", "classical"].map(count), [2, 3, 3, 21]);
}

#[test]
fn flags_that_only_tune_get_one_warning_and_others_are_errors() {
    let tuned =
        run("-V0 --configuration=jumpy --heuristic Vsids --sat-prepro -r L,100 -t 2,split --seed=7", "a.");
    assert_eq!(
        (tuned.code, &*tuned.stdout, tuned.stderr.matches("warning").count()),
        (30, "a\nSATISFIABLE\n", 1)
    );
    for flag in [
        "--solve-limit=1",
        "-e domRec",
        "--opt-stop=1",
        "--no-ufs-check",
        "--output=reify",
        "--rewrite-minimize",
    ] {
        assert_eq!(run(flag, "a.").code, 2, "{flag}");
    }
}

#[test]
fn clingo_flags_for_grounding_and_spelling_work() {
    assert_eq!(run("--text", "a. b :- a.").stdout, "a.\nb.\n");
    assert_eq!(run("--mode=gringo", "a.").stdout, "asp 1 0 0\n4 1 a 0\n0\n");
    assert_eq!(run(r"-V0 --out-ifs=\n --out-atomf=%s. --model=1", "a. b.").stdout, "a.\nb.\nSATISFIABLE\n");
}

#[test]
fn model_of_a_later_step_is_known_to_be_the_last_only_by_the_completion() {
    for (rule, code) in [("{ a(t) }.", 30), ("{ a(t); b(t) } 1.", 10)] {
        let text =
            format!("#include <incmode>. #program step(t). {rule} #program check(t). :- query(t), not a(t).");
        assert_eq!(run("-q", text).code, code, "{rule}");
    }
}
