//! Runs the binary in the folder of the fixtures.

use std::io::Write;
use std::process::{Command, Stdio};

pub const BACKENDS: &[&str] = &[
    "auto",
    "varisat",
    #[cfg(feature = "cadical")]
    "cadical",
    "native",
];

/// The signals that stop a run as Ctrl-C does.
#[cfg(unix)]
pub const INTERRUPTS: [&str; 8] = ["INT", "TERM", "HUP", "QUIT", "ALRM", "USR1", "USR2", "XCPU"];

pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

/// Tests that run in the background, or under `nohup`, ignore some signals. On Linux, loopsat would then do so too.
pub fn with_default_signals(program: &str) -> Command {
    if !cfg!(target_os = "linux") {
        return Command::new(program);
    }
    let mut env = Command::new("env");
    env.args(["--default-signal", program]);
    env
}

/// `arguments` are split at spaces. All three streams are pipes.
pub fn command(arguments: &str) -> Command {
    with_pipes(with_default_signals(env!("CARGO_BIN_EXE_loopsat")), arguments)
}

/// The same, started by a shell after `setup`, which may set limits or ignore signals.
#[cfg(target_os = "linux")]
pub fn command_after(setup: &str, arguments: &str) -> Command {
    let mut shell = with_default_signals("bash");
    shell.args(["-c", &format!("{setup}; exec \"$0\" \"$@\""), env!("CARGO_BIN_EXE_loopsat")]);
    with_pipes(shell, arguments)
}

fn with_pipes(mut command: Command, arguments: &str) -> Command {
    command.args(arguments.split_whitespace()).current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn finish(command: &mut Command, input: impl AsRef<[u8]>) -> Run {
    let mut child = command.spawn().unwrap();
    // A run that is refused may end before it reads.
    _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { code: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

pub fn run(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    finish(&mut command(arguments), input)
}

/// The one document that `--json` prints.
pub fn json(arguments: &str, input: impl AsRef<[u8]>) -> serde_json::Value {
    let run = run(&format!("{arguments} --json"), input);
    serde_json::from_str(&run.stdout).expect(&run.stderr)
}

#[cfg(unix)]
pub fn signal(child: &std::process::Child, name: &str) {
    let words = ["-c", "kill -$0 $1", name, &child.id().to_string()];
    assert!(Command::new("sh").args(words).status().unwrap().success());
}

/// The exit code, and the models in sorted order.
pub fn models(arguments: &str, input: &str) -> (i32, Vec<String>) {
    let run = run(&format!("-V0 {arguments}"), input);
    let mut lines: Vec<_> = run.stdout.lines().map(String::from).collect();
    lines.pop();
    lines.sort();
    (run.code, lines)
}

/// Compares the exit code and both streams with a snapshot. Times and the version are masked.
pub fn snapshot(name: &str, arguments: &str, input: impl AsRef<[u8]>) {
    let Run { code, stdout, stderr } = run(arguments, input);
    let mut settings = insta::Settings::clone_current();
    settings.add_filter(r"version \d\S*\d", "version [version]");
    settings.add_filter(r"\d+\.\d+", "[time]");

    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    let text = format!("$ loopsat {arguments}\nexit {code}\n--- stdout\n{stdout}--- stderr\n{stderr}");
    settings.bind(|| insta::assert_snapshot!(name, text));
}
