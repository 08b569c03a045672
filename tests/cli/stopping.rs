//! Runs that do not end by themselves.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout};

use serde_json::Value;

use crate::common::{BACKENDS, command, run};

/// A run with 2^60 models, and what it has printed up to the first line with `marker`.
fn endless(arguments: &str, marker: &str) -> (Child, BufReader<ChildStdout>, String) {
    let mut child = command(&format!("0 {arguments}")).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"{ p(1..60) }.").unwrap();
    let (mut stdout, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    while !text.contains(marker) {
        assert!(stdout.read_line(&mut text).unwrap() > 0, "the output ends early: {text}");
    }
    (child, stdout, text)
}

#[test]
fn time_limit_stops_every_engine_and_the_grounder() {
    let searches = BACKENDS.iter().flat_map(|backend| {
        [1, 3].map(|threads| (format!("crowd.lp -c rooms=20 --backend={backend} -t {threads}"), ""))
    });
    for (arguments, input) in searches.chain([(String::new(), "p(0). p(X+1) :- p(X).")]) {
        let run = run(&format!("--json --time-limit=0.2 {arguments}"), input);
        let report: Value = serde_json::from_str(&run.stdout).unwrap();
        assert_eq!((run.code, &report["Result"], &report["TIME LIMIT"]), (1, &"UNKNOWN".into(), &1.into()));
    }
}

#[test]
fn time_limit_holds_while_input_is_awaited() {
    let mut child = command("--time-limit=0.1").spawn().unwrap();
    let _open = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[cfg(unix)]
#[test]
fn interrupt_keeps_the_models_so_far() {
    for backend in BACKENDS {
        let (mut child, mut stdout, mut text) = endless(&format!("--json --backend={backend}"), "Value");
        crate::common::signal(&child, "INT");
        stdout.read_to_string(&mut text).unwrap();
        let report: Value = serde_json::from_str(&text).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(11));
        assert_eq!((&report["Result"], &report["Models"]["More"]), (&"SATISFIABLE".into(), &"yes".into()));
        assert_eq!(report["Models"]["Number"], report["Call"][0]["Witnesses"].as_array().unwrap().len());
    }
}

#[test]
fn closed_pipe_ends_the_run_quietly() {
    let (child, stdout, _) = endless("", "Answer: 2");
    drop(stdout);
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(1), &b""[..]));
}
