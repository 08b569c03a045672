//! `--stats`: choices, conflicts and restarts, and the threads.

use serde_json::{Value, json};

use crate::common::{BACKENDS, json, run};

/// An unsatisfiable program that is hard enough to cause a restart.
const HARD: &str = "crowd.lp -c rooms=5";

fn core(report: &Value) -> [u64; 3] {
    ["Choices", "Conflicts", "Restarts"].map(|key| report["Stats"]["Core"][key].as_u64().unwrap())
}

#[test]
fn each_engine_counts_what_it_can_and_says_what_it_cannot() {
    for &backend in BACKENDS {
        let report = json(&format!("{HARD} --stats --backend={backend}"), "");
        let [choices, conflicts, restarts] = core(&report);
        assert!(conflicts > 100, "{report}");
        match backend {
            "varisat" => assert_eq!([choices, restarts], [conflicts - 1, 0]),
            _ => assert!(choices > 100 && (1..conflicts).contains(&restarts), "{report}"),
        }
        let missing =
            if ["auto", "varisat"].contains(&backend) { json!(["Choices", "Restarts"]) } else { json!([]) };
        assert_eq!(report["Stats"]["Incomplete"], missing);
    }
}

#[test]
fn free_atoms_take_one_choice_each_and_no_conflict() {
    for backend in BACKENDS.iter().filter(|of| ["cadical", "native"].contains(of)) {
        assert_eq!(
            core(&json(&format!("--stats --backend={backend}"), "{ p(1..9) }. :- p(X) : X = 1..9.")),
            [9, 0, 0],
            "{backend}"
        );
    }
}

/// Each conflict excludes two of the eight assignments, and the last is at level 0.
#[test]
fn excluding_all_values_of_three_atoms_takes_four_conflicts() {
    let mut program = String::from("{a;b;c}.");
    for signs in 0..8 {
        let [a, b, c] = [1, 2, 4].map(|bit| if signs & bit == 0 { "not" } else { "" });
        program += &format!(":- {a} a, {b} b, {c} c.");
    }
    for backend in ["varisat", "native"] {
        let text = run(&format!("--stats --backend={backend}"), &program).stdout;
        assert!(text.contains("\nConflicts    : 4        (Analyzed: 3)\n"), "{text}");
    }
}

#[test]
fn text_has_the_same_counts_in_clingos_layout() {
    let arguments = format!("{HARD} --stats --backend=native");
    let [choices, conflicts, restarts] = core(&json(&arguments, ""));
    let text = run(&arguments, "").stdout;
    let lines = format!(
        "\n\nChoices      : {choices}\nConflicts    : {conflicts:<8} (Analyzed: {})\nRestarts     : {restarts}\n",
        conflicts - 1
    );
    assert!(text.contains(&lines), "{text}");
}

#[test]
fn counts_add_up_over_the_steps() {
    let steps = "#include <incmode>. { p(1..5) }. :- p(1), p(2).";
    let choices = |count| core(&json(&format!("--stats --backend=native -c imin={count}"), steps))[0];
    assert!(choices(1) > 0 && choices(3) == 3 * choices(1));
}

#[test]
fn counting_does_not_change_the_search() {
    for backend in BACKENDS {
        let witnesses = |flag| {
            let queens = "1 { q(R,1..12) } 1 :- R = 1..12. :- q(A,B), q(C,D), A < C, |B-D| = (0; C-A).";
            let text = run(&format!("-V0 25 --backend={backend} {flag}"), queens).stdout;
            text.split_once("SATISFIABLE").unwrap().0.to_owned()
        };
        assert_eq!(witnesses("--stats"), witnesses(""), "{backend}");
    }
}

#[test]
fn summary_names_the_threads_if_there_are_several() {
    let report = json(&format!("{HARD} -t 3"), "");
    assert!(report["Threads"] == 3 && report["Winner"].as_u64().unwrap() < 3, "{report}");
    assert!(run("-t 2", "a.").stdout.contains("\nThreads      : 2        (Winner: 0)\n"));
    assert_eq!(json("-t 2 --backend=varisat", "a.")["Threads"], Value::Null);
}
