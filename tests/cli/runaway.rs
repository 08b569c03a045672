//! Memory that runs out, the progress line, and the rules that grow.

use std::io::{Read, Write};
use std::process::Command;

use crate::common::{BACKENDS, command, finish, run, snapshot};

/// Programs, each with the place and the text of the rule to blame.
const RANGE: (&str, &str) = ("p(1..10000000000).", "-:1:1: p(1..10000000000).");
const COUNTER: (&str, &str) = ("p(0). p(X+1) :- p(X).", "-:1:7: p(X+1) :- p(X).");

const COMMANDS: [&str; 10] = [
    "solve",
    "ground",
    "dimacs",
    "compare",
    "analyze",
    "wfs",
    "fitting",
    "check --model=a --infer-hidden",
    "explain",
    "tableau",
];

fn blames(stderr: &str, rule: &str) -> bool {
    stderr.lines().any(|line| line.contains("produced the most") && line.ends_with(rule))
}

#[test]
fn memory_limit_holds_for_every_command_and_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let (path, (text, rule)) = (folder.path().join("result"), RANGE);
    std::fs::write(&path, "old").unwrap();
    for name in COMMANDS {
        let run = finish(command(&format!("{name} --memory-limit=40 -o")).arg(&path), text);
        assert!(run.code == 33 && blames(&run.stderr, rule), "{name}: {} {}", run.code, run.stderr);
        assert_eq!(
            (&*std::fs::read_to_string(&path).unwrap(), folder.path().read_dir().unwrap().count()),
            ("old", 1)
        );
    }
}

#[test]
fn memory_limit_holds_after_grounding() {
    for backend in BACKENDS {
        let text = "{ p(1..400000) }. q(X) :- p(X), not p(X+1). :- q(X), q(X+2), p(X+7).";
        let run = run(&format!("0 -q --json --memory-limit=130 --backend={backend}"), text);
        let report: serde_json::Value = serde_json::from_str(&run.stdout).expect(&run.stdout);
        assert_eq!((run.code, &report["MEMORY LIMIT"]), (33, &1.into()), "{}", run.stderr);
        assert!(
            !run.stderr.contains("while grounding") && !run.stderr.contains("the rule"),
            "{}",
            run.stderr
        );
    }
}

#[cfg(unix)]
#[test]
fn memory_of_an_external_solver_counts() {
    let solver = "sh -c 'x=0123456789; while :; do x=$x$x; sleep 0.05; done'";
    let run = finish(command("--memory-limit=50 --time-limit=5 --sat-cmd").arg(solver), "{a}.");
    assert!(run.code == 33 && run.stderr.contains("while solving"), "{}", run.stderr);
}

#[cfg(target_os = "linux")]
#[test]
fn small_program_needs_little_address_space() {
    for (arguments, code) in
        [("", 10), ("query --goal a", 0), ("dimacs", 0), ("tableau", 0), ("explain --atom a", 0)]
    {
        let run =
            crate::common::finish(&mut crate::common::command_after("ulimit -v 300000", arguments), "{a}.");
        assert_eq!((run.code, &*run.stderr), (code, ""), "{arguments}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn allocation_that_the_system_refuses_is_reported() {
    let (text, rule) = RANGE;
    let script = "ulimit -v 900000; echo \"$1\" | \"$0\" --memory-limit=0";
    let output =
        Command::new("sh").args(["-c", script, env!("CARGO_BIN_EXE_loopsat"), text]).output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.code() == Some(33) && stderr.contains("no more memory") && blames(&stderr, rule),
        "{stderr}"
    );
}

#[test]
fn rule_without_instances_is_named_while_it_is_being_joined() {
    let run = run("--time-limit=1", "n(1..3000).\n:- n(A), n(B), n(C), A*A*A + B*B*B = C*C*C*1000.");
    assert!(run.stderr.contains("the current rule: 0 instances of -:2:1:"), "{}", run.stderr);
}

#[test]
fn statistics_list_the_rules_by_their_instances() {
    snapshot("ground_stats", "ground --stats -o /dev/null tour.lp -c n=5", "");
}

/// Runs with a terminal as standard error, and interrupts the run once `awaited` appears. Returns all that was shown.
#[cfg(unix)]
fn on_terminal(arguments: &str, input: &str, awaited: &str) -> String {
    let terminal = nix::pty::openpty(None, None).unwrap();
    let mut child = command(arguments).env("TERM", "xterm").stderr(terminal.slave).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let (mut screen, mut shown, mut bytes) = (std::fs::File::from(terminal.master), String::new(), [0; 4096]);
    for awaited in [awaited, "stopping: interrupted"] {
        while !shown.contains(awaited) {
            let count = screen.read(&mut bytes).ok().filter(|&count| count > 0).expect(&shown);
            shown += &String::from_utf8_lossy(&bytes[..count]);
        }
        if !awaited.starts_with("stopping") {
            crate::common::signal(&child, "INT");
        }
    }
    assert_eq!(child.wait().unwrap().code().map(|code| code % 10), Some(1));
    shown
}

#[cfg(unix)]
#[test]
fn terminal_shows_progress_and_wipes_it() {
    let shown = on_terminal("", COUNTER.0, COUNTER.1);
    assert!(shown.contains("] grounding: ") && shown.contains("\r\x1b[Kstopping"), "{shown:?}");
    let shown = on_terminal("0 -q --opt-mode=enum", "{ p(1..60) }. :~ . [7]", "loop formulas");
    assert!(shown.contains("] solving: ") && shown.contains(" models, cost 7, 0 loop formulas"), "{shown:?}");
}

#[test]
fn pipe_gets_no_progress_and_a_stopped_search_blames_no_rule() {
    let run = run("--time-limit=1.3 -q crowd.lp -c rooms=20", "");
    assert_eq!(
        run.stderr,
        "stopping: the time limit is reached while solving\n  so far: 0 models, 0 loop formulas\n"
    );
}
