//! The command line needs no large stack, and reports when there is no memory for a deep term.

#![cfg(target_os = "linux")]

use crate::common::{Run, command_after, finish};

fn run_after(setup: &str, arguments: &str, text: &str) -> Run {
    finish(&mut command_after(setup, arguments), text)
}

fn deepest_term() -> String {
    format!("p({}0{})", "f(".repeat(119_999), ")".repeat(119_999))
}

#[test]
fn small_program_needs_little_address_space() {
    for (arguments, code) in [("-V0 0", 30), ("ground", 0), ("explain", 0), ("query --goal=a", 0)] {
        let run = run_after("ulimit -v 300000", arguments, "{a}.");
        assert_eq!((run.code, &*run.stderr), (code, ""), "{arguments}");
    }
}

#[test]
fn deepest_term_is_solved_with_a_small_stack() {
    let atom = deepest_term();
    let run = run_after("ulimit -s 1024; export RUST_MIN_STACK=262144", "-V0 0", &format!("{atom}."));
    assert!(run.code == 30 && run.stdout == format!("{atom}\nSATISFIABLE\n"), "{}", run.stderr);
}

/// One arena keeps glibc from reserving address space for each thread, so the stack segments are what exceeds the limit.
#[test]
fn lack_of_memory_for_a_stack_segment_is_reported() {
    let setup = "ulimit -v 90000; export MALLOC_ARENA_MAX=1";
    assert_eq!(run_after(setup, "--memory-limit=0 0", "a.").code, 30);
    let run = run_after(setup, "--memory-limit=0", &format!("{}.", deepest_term()));
    assert!(run.code == 33 && run.stderr.contains("no more memory"), "{} {:.300}", run.code, run.stderr);
}
