//! Input that is huge in one direction, and results that cannot be written.

use std::fs;

use crate::common::{command, finish, json, models, run};

const COMMANDS: [&str; 11] = [
    "ground",
    "ground --text",
    "dimacs",
    "compare",
    "analyze --completion",
    "wfs",
    "fitting",
    "explain",
    "explain --atom a",
    "tableau",
    "query --goal=#true",
];

#[cfg(target_os = "linux")]
const MANUALS: [&str; 4] = ["--help", "--help=3", "completions bash", "man"];

fn each_command_reads(text: &str) {
    for name in COMMANDS {
        let run = run(name, text);
        assert_eq!((run.code, &*run.stderr), (0, ""), "{name}");
    }
}

fn nested(depth: usize) -> String {
    format!("p({}0{}).", "f(".repeat(depth), ")".repeat(depth))
}

#[test]
fn list_of_100000_elements_is_built_compared_printed_and_dropped() {
    let text = "l(0,nil). l(N+1,c(N,L)) :- l(N,L), N < 100000.
        k(0,end). k(N+1,c(N,L)) :- k(N,L), N < 100000.
        long(L) :- l(100000,L). long(K) :- k(100000,K).
        a :- l(100000,L), k(100000,K), K < L. #show long/1. #show a/0.";
    let list = |end: &str| {
        let cells = String::from_iter((0..100_000).rev().map(|number| format!("c({number},")));
        format!("long({cells}{end}{})", ")".repeat(100_000))
    };
    assert!(models("", text).1 == [format!("a {} {}", list("end"), list("nil"))]);
    let aspif = run("ground", text).stdout;
    assert!(models("", &aspif) == models("", text));
    for name in ["dimacs", "explain"] {
        assert_eq!(run(name, text).code, 0, "{name}");
    }
}

#[test]
fn rule_may_have_100000_body_literals() {
    let body = Vec::from_iter((1..=100_000).map(|number| format!("p({number})"))).join(", ");
    let text = format!("{{ p(1..100000) }}. :- not p(X), X = 1..100000. a :- {body}. #show a/0.");
    assert_eq!(models("0", &text), (30, vec!["a".into()]));
    each_command_reads(&text);
    assert_eq!(
        json("explain --atom b", format!("p(1..99999). b :- {body}."))["atoms"][1]["atom"],
        "p(100000)"
    );
}

#[test]
fn million_facts_may_share_a_line() {
    let facts = String::from_iter((0..1_000_000).map(|number| format!("p({number}).")));
    assert_eq!(
        models("", &format!("{facts} n(N) :- N = #count {{ X : p(X) }}. #show n/1.")).1,
        ["n(1000000)"]
    );
    for (fault, code) in [("q(X).", 65), ("q(1", 65), ("q :- r.", 30)] {
        let run = run("-q", format!("{facts} {fault}"));
        assert!(
            run.code == code && run.stderr.starts_with("-:1:98888") && run.stderr.len() < 2000,
            "{fault}"
        );
    }
}

#[test]
fn derivation_may_be_100000_steps_deep() {
    let text = "p(0). p(X+1) :- p(X), X < 100000. #show.";
    assert_eq!(json("explain --atom p(100000)", text)["atoms"][100_000]["atom"], "p(0)");
    let printed = run("explain --atom p(100000)", text).stdout;
    assert!(printed.contains("p(0), a fact") && printed.lines().all(|line| line.len() < 150));
}

#[test]
fn nesting_is_refused_only_beyond_its_limit() {
    each_command_reads(&nested(119_000));
    for text in [nested(121_000), format!("p({}1).", "-".repeat(1_000_000)), "p(".repeat(1_000_000)] {
        let run = run("", text);
        assert!(run.code == 65 && run.stderr.contains("120000") && run.stderr.len() < 2000, "{}", run.stderr);
    }
}

/// A run that allocated for the header would pass the limit, or be refused the memory, and exit with 33.
#[test]
fn header_that_claims_a_huge_size_allocates_nothing() {
    let limit = "--memory-limit=60";
    for (text, code) in [
        ("asp 1 0 0\n1 0 2000000000 1\n0\n", 65),
        ("asp 1 0 0\n1 0 1 1 0 2000000000 2\n0\n", 65),
        ("asp 1 0 0\n1 0 1 1 1 1 2000000000 2 1\n0\n", 65),
        ("asp 1 0 0\n2 0 2000000000 1 1\n0\n", 65),
        ("asp 1 0 0\n4 2000000000 a 0\n0\n", 65),
        ("asp 1 0 0\n1 0 1 200000000 0 0\n8 0 2000000000 0\n0\n", 30),
        ("1 2 2000000000 0 3\n0\n0\nB+\n0\nB-\n0\n1\n", 65),
        ("3 2000000000 2 0 0\n0\n0\nB+\n0\nB-\n0\n1\n", 65),
        ("1 200000000 0 0\n0\n200000000 a\n0\nB+\n0\nB-\n0\n1\n", 30),
    ] {
        let run = run(limit, text);
        assert_eq!(run.code, code, "{text}{}", run.stderr);
    }
    let folder = tempfile::tempdir().unwrap();
    let (path, cnf) = (folder.path().join("p.cnf"), run("dimacs", "{a}.").stdout);
    let header = cnf.lines().find(|line| line.starts_with("p cnf")).unwrap();
    for (header_now, result) in [
        ("p cnf 2000000000 2000000000", "s SATISFIABLE\nv 1 0\n"),
        ("p cnf 99999999999999999999 1", "s SATISFIABLE\nv 1 0\n"),
        (header, "s SATISFIABLE\nv 2000000000 0\n"),
    ] {
        fs::write(&path, cnf.replace(header, header_now)).unwrap();
        let run = finish(command(&format!("decode {limit}")).arg(&path), result);
        assert_eq!(run.code, 65, "{header_now} {}", run.stderr);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn full_disk_is_an_error() {
    let is_reported = |name: &str, command: &mut std::process::Command| {
        let run = finish(command, "a.");
        assert!(run.code == 65 && run.stderr.contains("cannot write the result"), "{name}: {}", run.stderr);
    };
    let readers = || COMMANDS.iter().chain(&["solve", "solve --json", "solve -V0", "check --model a"]);
    for name in readers().chain(&MANUALS).chain(&["--version", "help", "ground --help"]) {
        is_reported(name, command(name).stdout(fs::File::create("/dev/full").unwrap()));
        is_reported(name, command(name).stdout(fs::File::open("/dev/null").unwrap()));
    }
    readers().for_each(|name| is_reported(name, command(name).args(["-o", "/dev/full"])));
    is_reported("page", &mut command("compare --html /dev/full"));
}

#[cfg(target_os = "linux")]
#[test]
fn manual_that_passes_the_limit_on_files_is_an_error() {
    for name in MANUALS {
        let mut limited = crate::common::command_after("ulimit -f 1", name);
        assert_eq!(finish(limited.stdout(tempfile::tempfile().unwrap()), "").code, 65, "{name}");
    }
}

#[cfg(unix)]
#[test]
fn file_that_cannot_grow_leaves_the_old_one_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("result");
    fs::write(&path, "old").unwrap();
    for name in ["solve", "ground", "dimacs", "compare", "wfs", "explain --atom a", "tableau"] {
        let script = format!("ulimit -f 1; echo 'p(1..500). a :- 9 {{ p(X) }}.' | \"$0\" {name} -o \"$1\"");
        let mut shell = std::process::Command::new("sh");
        let output = shell.args(["-c", &script, env!("CARGO_BIN_EXE_loopsat")]).arg(&path).output().unwrap();
        assert_eq!(output.status.code(), Some(65), "{name}");
        assert_eq!(
            (&*fs::read_to_string(&path).unwrap(), folder.path().read_dir().unwrap().count()),
            ("old", 1)
        );
    }
}
