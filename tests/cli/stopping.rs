//! Runs that do not end by themselves.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command};

use serde_json::Value;

use crate::common::{BACKENDS, command, run};

/// A run with 2^60 models, and what it has printed up to the first line with `marker`.
fn endless(mut command: Command, marker: &str) -> (Child, BufReader<ChildStdout>, String) {
    let mut child = command.arg("0").spawn().unwrap();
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
    for (name, backend) in crate::common::INTERRUPTS.into_iter().zip(BACKENDS.iter().cycle()) {
        let (mut child, mut stdout, mut text) =
            endless(command(&format!("--json --backend={backend}")), "Value");
        crate::common::signal(&child, name);
        stdout.read_to_string(&mut text).unwrap();
        let report: Value = serde_json::from_str(&text).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(11), "{name}");
        assert_eq!(report["INTERRUPTED"], 1);
        assert_eq!((&report["Result"], &report["Models"]["More"]), (&"SATISFIABLE".into(), &"yes".into()));
        assert_eq!(report["Models"]["Number"], report["Call"][0]["Witnesses"].as_array().unwrap().len());
    }
}

/// It prints far more lines after the signals than a pipe holds.
#[cfg(target_os = "linux")]
#[test]
fn signal_that_is_ignored_at_the_start_stays_ignored() {
    use crate::common::{INTERRUPTS, command_after, signal};

    let ignoring = command_after(&format!("trap '' {}", INTERRUPTS.join(" ")), "");
    let (child, stdout, _) = endless(ignoring, "Answer: 2");
    INTERRUPTS.into_iter().for_each(|name| signal(&child, name));
    assert_eq!(stdout.lines().take(100_000).count(), 100_000);
    assert_eq!(child.wait_with_output().unwrap().stderr, b"");

    let (mut child, mut stdout, mut text) = endless(command_after("trap '' HUP", ""), "Answer: 2");
    signal(&child, "TERM");
    stdout.read_to_string(&mut text).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(11));
}

#[cfg(target_os = "linux")]
#[test]
fn limit_on_processor_time_ends_with_a_summary() {
    let mut limited = crate::common::command_after("ulimit -S -t 1", "crowd.lp -c rooms=20");
    let run = crate::common::finish(&mut limited, "");
    assert!(run.code == 1 && run.stdout.contains("INTERRUPTED"), "{}", run.stdout);
}

/// Each thread gets a stack of 1 GiB, and the address space has room for few.
#[cfg(target_os = "linux")]
#[test]
fn threads_that_cannot_start_are_reported() {
    let within = |kilobytes: u32| {
        let mut limited =
            crate::common::command_after(&format!("ulimit -v {kilobytes}"), "-V0 -t 64 loop.lp");
        crate::common::finish(
            limited.env("RUST_MIN_STACK", (1 << 30).to_string()).env("MALLOC_ARENA_MAX", "1"),
            "",
        )
    };
    let (some, none) = (within(5_000_000), within(1_000_000));
    assert_eq!(some.stdout, "a b x\nSATISFIABLE\n", "{}", some.stderr);
    assert!(some.stderr.contains("only 2 of 64 threads could be started"), "{}", some.stderr);
    assert!(none.code == 33 && none.stderr.contains("cannot start a thread"), "{}", none.stderr);
}

#[test]
fn closed_pipe_ends_the_run_quietly() {
    let (child, stdout, _) = endless(command(""), "Answer: 2");
    drop(stdout);
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(1), &b""[..]));
}
