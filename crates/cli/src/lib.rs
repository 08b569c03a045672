//! The `loopsat` command. The binary and the Python package both run it, and it uses only the library's public items.
//!
//! This crate serves those two programs. It is no interface for others, and may change with any release.

mod answers;
mod arguments;
mod commands;
mod destination;
mod failure;
mod format;
pub mod host;
mod progress;
mod status_line;
mod stderr;
mod supervisor;

use std::ffi::OsString;

use arguments::Command;
use loopsat::three_valued::Operator;

/// Runs the command line `words`, of which the first names the program, and ends the process. The caller's global
/// allocator must be [`loopsat_alloc::Patient`], or a refused allocation aborts the process without a report.
pub fn main(words: impl IntoIterator<Item = OsString>) -> ! {
    supervisor::exit(parse_and_run(words))
}

/// Like [`main`], with an interpreter for scripts. It returns the exit code, so that the interpreter can shut down.
///
/// The process must end soon afterwards, because signal handlers and threads remain. A command that does not react to
/// a signal or a limit still ends the process.
pub fn main_with(
    words: impl IntoIterator<Item = OsString>,
    interpreter: &'static dyn host::Interpreter,
) -> i32 {
    host::scripts::install(interpreter);
    let code = parse_and_run(words);
    supervisor::clean_up();
    code
}

fn parse_and_run(words: impl IntoIterator<Item = OsString>) -> i32 {
    supervisor::prepare_signals();
    arguments::parse(words).map_or_else(|error| commands::manual::usage(&error), run)
}

fn run(command: Command) -> i32 {
    match command {
        Command::Solve(arguments) => commands::solve::run(*arguments),
        Command::Ground(arguments) => commands::ground::run(arguments),
        Command::Dimacs(arguments) => commands::dimacs::run(arguments),
        Command::Decode(arguments) => commands::decode::run(arguments),
        Command::Compare(arguments) => commands::compare::run(arguments),
        Command::Analyze(arguments) => commands::analyze::run(arguments),
        Command::Wfs(arguments) => commands::three_valued::run(arguments, Operator::WellFounded),
        Command::Fitting(arguments) => commands::three_valued::run(arguments, Operator::Fitting),
        Command::Check(arguments) => commands::check::run(arguments),
        Command::Explain(arguments) => commands::explain::run(arguments),
        Command::Tableau(arguments) => commands::tableau::run(arguments),
        Command::Query(arguments) => commands::query::run(arguments),
        Command::Completions { shell } => commands::manual::completions(shell),
        Command::Man { into } => commands::manual::man(into.as_deref()),
    }
}
