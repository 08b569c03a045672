//! Three groundings that do not end. These tests have a process of their own, because the peak memory that the system
//! reports for a child is at least that of its parent.

use std::io::{Read, Write};
use std::process::{Command, Stdio};

use wait4::Wait4;

/// Each program, and the place and the text of the rule to blame.
const RUNAWAYS: [(&str, &str); 3] = [
    ("p(0). p(X+1) :- p(X).", "-:1:7: p(X+1) :- p(X)."),
    ("p(a). p(f(X)) :- p(X).", "-:1:7: p(f(X)) :- p(X)."),
    ("p(1..10000000000).", "-:1:1: p(1..10000000000)."),
];

/// Checks the exit code and the message of each, and returns the most resident memory of each in MB.
fn stopped_by(limit: &str, code: i32, cause: &str) -> [u64; 3] {
    RUNAWAYS.map(|(text, rule)| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_loopsat"));
        command.arg(limit).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
        let (mut child, mut stderr) = (command.spawn().unwrap(), String::new());
        child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
        child.stderr.take().unwrap().read_to_string(&mut stderr).unwrap();
        let (usage, lines) = (child.wait4().unwrap(), Vec::from_iter(stderr.lines()));
        assert_eq!(
            (usage.status.code(), lines[0]),
            (Some(code), &*format!("stopping: {cause} while grounding"))
        );
        assert!(lines[1].contains("produced the most") && lines[1].ends_with(rule), "{stderr}");
        usage.rusage.maxrss >> 20
    })
}

#[test]
fn memory_limit_holds_and_names_the_rule() {
    let peaks = stopped_by("--memory-limit=200", 33, "the memory limit of 200 MB is reached");
    assert!(peaks.iter().all(|peak| (195..=300).contains(peak)), "{peaks:?}");
}

#[test]
fn time_limit_names_the_rule() {
    stopped_by("--time-limit=1", 1, "the time limit is reached");
}
