//! The command line.

mod common;
mod dimacs;
mod inspect;
mod output;
mod solve;
mod tuning;

use std::ffi::OsString;

use clap::error::ErrorKind;
use clap::{ArgAction, Args, CommandFactory, FromArgMatches, Parser, Subcommand};

pub use common::{Common, Run, Wanted, input_name};
pub use dimacs::{Decode, Dimacs};
pub use inspect::{Analyze, Check, Compare, ThreeValued};
pub use output::{Format, Output, Printed};
pub use solve::Solve;

/// An answer set solver that works by translation to SAT. It reads clingo's language, aspif and lparse's format.
///
/// Without a command it solves. Exit codes: 10 a model was found, 20 there is none, 30 models were found and there
/// are no more, plus 1 if interrupted; 65 bad input; 2 bad usage.
#[derive(Parser)]
#[command(
    version,
    disable_version_flag = true,
    args_conflicts_with_subcommands = true,
    infer_long_args = true
)]
#[command(
    after_help = "Examples:\n  loopsat encoding.lp instance.lp\n  loopsat queens.lp -c n=8 0 -q\n  loopsat ground --text queens.lp\n  loopsat compare tour.lp --html tour.html\n  loopsat queens.lp --sat-cmd='kissat {}'"
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    solve: Solve,
    /// Print the version
    #[arg(short = 'v', long, action = ArgAction::Version)]
    version: (),
}

#[derive(Subcommand)]
pub enum Command {
    /// Find answer sets (the default)
    Solve(Solve),
    /// Write the ground program, as aspif or as text
    Ground(Ground),
    /// Write one CNF whose models are the answer sets, for any SAT solver
    Dimacs(Dimacs),
    /// Turn a SAT solver's result for that CNF into an answer set
    Decode(Decode),
    /// List the supported models, and say why those that are not stable fail
    Compare(Compare),
    /// Describe the ground program: its classes, completion, loops and dependency graph
    Analyze(Analyze),
    /// Compute the well-founded model
    Wfs(ThreeValued),
    /// Compute Fitting's three-valued model
    Fitting(ThreeValued),
    /// Say whether a set of atoms is a stable model (exit code 0), or why not (3)
    Check(Check),
}

#[derive(Args)]
pub struct Ground {
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub wanted: Wanted,
    /// Write program text instead of aspif
    #[arg(long)]
    pub text: bool,
}

fn conflict(message: &str) -> Result<Command, clap::Error> {
    Err(clap::Error::raw(ErrorKind::ArgumentConflict, message))
}

/// clingo attaches an optional value to its short flag, as in `-V0`. clap needs `-V=0`.
fn with_equals(argument: OsString) -> OsString {
    match argument.to_str().and_then(|text| text.split_at_checked(2)) {
        Some((flag @ ("-V" | "-q" | "-s"), value)) if value.starts_with(|c: char| c.is_ascii_digit()) => {
            format!("{flag}={value}").into()
        }
        _ => argument,
    }
}

/// The command that was asked for. Exits on bad usage and after `--help`.
pub fn parse() -> Command {
    let mut cli = tuning::accept(Cli::command()).mut_subcommand("solve", tuning::accept);
    let matches = cli.try_get_matches_from_mut(std::env::args_os().map(with_equals));
    let command = matches.and_then(|matches| {
        let Cli { command, solve, .. } = Cli::from_arg_matches(&matches)?;
        match command.unwrap_or(Command::Solve(solve)) {
            Command::Solve(solve) => {
                solve.settle(matches.subcommand().map_or(&matches, |(_, matches)| matches))
            }
            Command::Decode(decode) => decode.settle(),
            Command::Compare(compare) => compare.settle(),
            Command::Check(check) => check.settle(),
            command => Ok(command),
        }
        .map_err(|error| error.format(&mut cli))
    });
    command.unwrap_or_else(|error| error.exit())
}
