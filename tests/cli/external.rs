//! `--sat-cmd`, with shell scripts as solvers.
#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use tempfile::TempDir;

use crate::common::{INTERRUPTS, command, finish, run, signal};

/// A true solver: it writes the clauses as constraints, for loopsat's own engine.
const SOLVER: &str = r##"
awk '/^p/ { print "{ v(1.." $3 ") }. #show. #show X : v(X). #show -X : not v(X), X = 1.." $3 "."; next }
     { printf ":- #true"; for (i = 1; i < NF; i++) printf ($i > 0 ? ", not v(%d)" : ", v(%d)"), ($i > 0 ? $i : -$i); print "." }' "$@" |
"$LOOPSAT" -V0 -W none | awk '/SATISFIABLE/ { print "s " $0; next } { print "v " $0 " 0" }'
"##;

/// A script, and a temporary folder for the run whose name no shell would leave alone.
struct Mock(TempDir);

impl Mock {
    fn new(script: &str) -> Self {
        let mock = Self(tempfile::tempdir().unwrap());
        fs::write(mock.path("solver"), script).unwrap();
        fs::create_dir(mock.temporary()).unwrap();
        mock
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn temporary(&self) -> PathBuf {
        self.path("it's $HOME; {out}")
    }

    fn command(&self, words: &str, arguments: &str) -> Command {
        let mut command = command(arguments);
        command.arg(format!("--sat-cmd=sh '{}' {words}", self.path("solver").display()));
        command.env("TMPDIR", self.temporary()).env("LOOPSAT", env!("CARGO_BIN_EXE_loopsat"));
        command
    }

    fn is_tidy(&self) -> bool {
        fs::read_dir(self.temporary()).unwrap().next().is_none()
    }
}

fn sorted_lines(text: &str) -> Vec<&str> {
    let mut lines: Vec<_> = text.lines().collect();
    lines.sort_unstable();
    lines
}

#[test]
fn every_mode_has_the_answers_of_the_built_in_engines() {
    let mock = Mock::new(SOLVER);
    for (arguments, program) in [
        ("0 round-trip.lp towns.lp", ""),
        ("0 self-support.lp --supp-models", ""),
        ("pigeons.lp", ""),
        ("0", "a | b | c. a :- b. b :- a. d | e :- a. d :- e, not c."),
        ("0 --project=show", "{ a; b; c }. #show a/0."),
        ("-e brave --quiet=1", "a | b. c :- a, b."),
        ("-e cautious --quiet=1", "a | b. c :- a. c :- b."),
        ("0 --opt-mode=optN --quiet=1", "2 { p(1..4) }. :~ p(X). [X\\2@2, X] :~ not p(1). [-3@1]"),
    ] {
        let arguments = format!("-V0 {arguments}");
        let (found, expected) =
            (finish(&mut mock.command("{}", &arguments), program), run(&arguments, program));
        assert_eq!(
            (found.code, sorted_lines(&found.stdout)),
            (expected.code, sorted_lines(&expected.stdout)),
            "{arguments}: {}",
            found.stderr
        );
        assert!(mock.is_tidy());
    }
}

#[test]
fn eager_encoding_saves_solver_calls() {
    let run = finish(&mut Mock::new(SOLVER).command("{}", "--json --stats round-trip.lp towns.lp 0"), "");
    let stats = &serde_json::from_str::<serde_json::Value>(&run.stdout).unwrap()["Stats"];
    assert_eq!((&stats["Backend"], &stats["Candidates"]), (&"external".into(), &1.into()));
}

#[test]
fn files_are_named_or_are_the_standard_streams() {
    let to_file = format!("out=${{1#--out=}}; shift; echo s UNSATISFIABLE; {{ {SOLVER} }} > \"$out\"");
    for (script, words) in [(SOLVER, ""), (&to_file, "--out={out} {}")] {
        let run = finish(&mut Mock::new(script).command(words, "-V0 loop.lp"), "");
        assert_eq!(run.stdout, "a b x\nSATISFIABLE\n", "{}", run.stderr);
    }
}

#[test]
fn words_reach_the_solver_unexpanded() {
    let mock = Mock::new("printf '[%s]' \"$@\" >&2; exit 1");
    let run = finish(&mut mock.command(r#"'a b' $HOME * ; `id` "\"" >x"#, "loop.lp"), "");
    assert!(run.stderr.contains(r#"[a b][$HOME][*][;][`id`]["][>x]"#), "{}", run.stderr);
}

#[test]
fn backslashes_reach_the_solver() {
    let mock = Mock::new(SOLVER);
    fs::rename(mock.path("solver"), mock.path(r"sat\solver")).unwrap();
    let mut command = command("-V0 loop.lp");
    command.arg(format!(r"--sat-cmd=sh {}/sat\solver", mock.0.path().display()));
    let run = finish(command.env("LOOPSAT", env!("CARGO_BIN_EXE_loopsat")), "");
    assert_eq!(run.stdout, "a b x\nSATISFIABLE\n", "{}", run.stderr);
}

#[test]
fn exit_status_30_stands_for_a_model() {
    let script = format!("{{ {SOLVER} }} | tee \"$0.out\"; grep -q UNSAT \"$0.out\" && exit 20; exit 30");
    let run = finish(&mut Mock::new(&script).command("{}", "-V0 0 --stats loop.lp"), "");
    assert!(run.code == 30 && run.stdout.starts_with("a b x\nSATISFIABLE\n"), "{}", run.stderr);
    assert_eq!(run.stdout.matches(": 0        (Incomplete)").count(), 3);
}

/// The solver is `awk`, because a shell would reset the mask itself.
#[cfg(target_os = "linux")]
#[test]
fn solver_inherits_the_signals_that_loopsat_was_started_with() {
    use crate::common::{command_after, with_default_signals};

    let probe = r#"awk '/^Sig(Blk|Ign)/ { print > "/dev/stderr" }' /proc/self/status"#;
    let direct = with_default_signals("bash")
        .args(["-c", &format!("trap '' HUP; exec {probe}")])
        .output()
        .unwrap()
        .stderr;
    let mut solving = command_after("trap '' HUP", "loop.lp --sat-cmd");
    let run = finish(solving.arg(probe), "");
    let masks = String::from_utf8(direct).unwrap().replace('\t', " ");
    assert!(masks.lines().filter(|line| run.stderr.contains(line)).count() == 2, "{masks}{}", run.stderr);
}

#[cfg(target_os = "linux")]
#[test]
fn exit_status_is_known_although_children_were_ignored() {
    let mut solving = crate::common::command_after("trap '' CHLD", "loop.lp --sat-cmd");
    let run = finish(solving.arg("sh -c 'echo s UNSATISFIABLE; exit 20'"), "");
    assert_eq!(run.code, 20, "{}", run.stderr);
}

#[test]
fn failing_solver_is_an_error_with_the_end_of_its_stderr() {
    for (script, words, message) in [
        ("echo s UNSATISFIABLE; exit 3", "", "failed (exit status: 3)"),
        ("echo s UNSATISFIABLE; kill -KILL $$", "", "failed (signal: 9"),
        ("echo hello; exit 20", "", "there is no `s` line"),
        ("echo s UNKNOWN", "", "result is UNKNOWN (exit status: 0)"),
        ("echo s UNSATISFIABLE; exit 10", "", "its exit status contradicts (exit status: 10)"),
        ("echo s UNSATISFIABLE; exit 30", "", "its exit status contradicts (exit status: 30)"),
        ("echo s UNSATISFIABLE; exit 20", "{out}", "left no result file"),
        ("echo s SATISFIABLE; echo v -1 2 0; exit 10", "", "is no model"),
        ("echo s SATISFIABLE; echo v 1; exit 10", "", "is cut short"),
    ] {
        let mock =
            Mock::new(&format!("printf 'first\\n2\\n3\\n4\\n5\\n\\033[1mlast words\\n' >&2; {script}"));
        let run = finish(&mut mock.command(words, "-V0"), "{ a }.");
        assert_eq!((run.code, &*run.stdout), (65, "UNKNOWN\n"), "{script}");
        let has = [message, "last words", "first", "\x1b"].map(|text| run.stderr.contains(text));
        assert_eq!(has, [true, true, false, false], "{}", run.stderr);
        assert!(mock.is_tidy());
    }
}

#[test]
fn command_that_cannot_start_is_an_error() {
    let missing = run("-V0 --sat-cmd=./no-such-solver loop.lp", "");
    assert!(
        missing.code == 65 && missing.stderr.contains("`./no-such-solver` cannot be run"),
        "{}",
        missing.stderr
    );
    for flags in ["--sat-cmd=", "--sat-cmd='open", "--sat-cmd=solver --backend=varisat"] {
        assert_eq!(run(flags, "").code, 2, "{flags}");
    }
}

/// Ignores signals, and has a child that does too. Both hold the pipe `$0.pipe` open for as long as they live.
const STUBBORN: &str = "trap '' INT TERM; exec 3> \"$0.pipe\"; sleep 60 & sleep 60; echo survived >&3";

/// Returns once the solver runs, with a function that waits until it and its child are gone.
fn watch(pipe: &Path) -> impl FnOnce() -> bool + use<> {
    let (open, (sender, ended)) = (fs::File::open(pipe).unwrap(), std::sync::mpsc::channel());
    std::thread::spawn(move || sender.send(std::io::read_to_string(open).unwrap()));
    move || ended.recv_timeout(Duration::from_secs(30)).is_ok_and(|text| text.is_empty())
}

#[test]
fn stop_leaves_no_process_and_no_file() {
    let single = INTERRUPTS.chunks(1).map(|signals| ("", signals));
    for (arguments, signals) in single.chain([("--time-limit=2", &[][..]), ("", &["TERM", "TERM"])]) {
        let mock = Mock::new(STUBBORN);
        assert!(Command::new("mkfifo").arg(mock.path("solver.pipe")).status().unwrap().success());
        let mut child = mock.command("{}", &format!("loop.lp {arguments}")).spawn().unwrap();
        let is_gone = watch(&mock.path("solver.pipe"));
        signals.iter().for_each(|name| signal(&child, name));
        assert_eq!(child.wait().unwrap().code(), Some(1));
        assert!(mock.is_tidy() && is_gone(), "{arguments} {signals:?}");
    }
}
