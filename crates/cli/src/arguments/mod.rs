//! The commands and their flags, and the parsing of the arguments.

mod application;
mod clingo_flags;
mod common;
mod compatibility;
mod dimacs;
mod inspect;
mod output;
mod query;
mod solve;
mod tableau;
mod values;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{ArgAction, Args, CommandFactory, FromArgMatches, Parser, Subcommand};

pub use application::{ApplicationOption, OptionKind, parse_application};
pub use common::{Common, Run, Wanted, input_name};
pub use dimacs::{Decode, Dimacs};
pub use inspect::{Analyze, Check, Compare, Explain, ThreeValued};
pub use output::{Format, Output, Printed};
pub use query::Query;
pub use solve::Solve;
pub use tableau::Tableau;

/// Flags by their full names, each with its value if it has one.
pub type Flags = Vec<(String, Option<String>)>;

/// An answer set solver that works by translation to SAT. It reads clingo's language, aspif and lparse's format.
///
/// Without a command it solves. Exit codes: 10 a model was found, 20 there is none, 30 models were found and there
/// are no more, plus 1 if interrupted; 33 out of memory; 65 bad input; 2 bad usage.
#[derive(Parser)]
#[command(
    name = "loopsat",
    version,
    disable_version_flag = true,
    args_conflicts_with_subcommands = true,
    infer_long_args = true
)]
#[command(after_help = examples(&[
    "loopsat encoding.lp instance.lp",
    "loopsat queens.lp -c n=8 0 -q",
    "loopsat ground --text queens.lp",
    "loopsat explain encoding.lp instance.lp",
    "loopsat compare tour.lp --html tour.html",
    "loopsat queens.lp --sat-cmd='kissat {}'",
]))]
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
    #[command(after_help = examples(&[
        "loopsat solve encoding.lp instance.lp",
        "loopsat solve queens.lp -c n=8 0 --json",
        "loopsat solve tour.lp --opt-mode=optN --time-limit=60 --memory-limit=4000",
    ]))]
    Solve(Box<Solve>),
    /// Write the ground program, as aspif or as text
    Ground(Ground),
    /// Write one CNF whose models are the answer sets, for any SAT solver
    Dimacs(Dimacs),
    /// Turn a SAT solver's result for that CNF into an answer set
    Decode(Decode),
    /// Enumerate the supported models, and say why those that are not stable fail
    Compare(Compare),
    /// Describe the ground program: its classes, completion, loops and dependency graph
    Analyze(Analyze),
    /// Compute the well-founded model
    #[command(after_help = examples(&["loopsat wfs game.lp", "loopsat wfs game.lp --steps --json"]))]
    Wfs(ThreeValued),
    /// Compute Fitting's three-valued model
    #[command(after_help = examples(&["loopsat fitting game.lp", "loopsat fitting game.lp --steps --json"]))]
    Fitting(ThreeValued),
    /// Say whether a set of atoms is a stable model (exit code 0), or why not (3)
    Check(Check),
    /// Say why there is no stable model, or why an atom is true or false in one
    Explain(Explain),
    /// Show a solver's reasoning as a tableau proof, or verify such a proof
    Tableau(Tableau),
    /// Answer a query top-down, without grounding, as s(ASP) does
    Query(Query),
    /// Write the script that completes commands and flags in a shell
    #[command(after_help = examples(&[
        "loopsat completions bash > ~/.local/share/bash-completion/completions/loopsat",
        "loopsat completions zsh > ~/.zfunc/_loopsat",
        "loopsat completions fish > ~/.config/fish/completions/loopsat.fish",
    ]))]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write the man page
    #[command(after_help = examples(&["loopsat man | man -l -", "loopsat man --into ~/.local/share/man/man1"]))]
    Man {
        /// Write it into this folder, with a page for each command
        #[arg(long, value_name = "FOLDER")]
        into: Option<PathBuf>,
    },
}

#[derive(Args)]
#[command(after_help = examples(&[
    "loopsat ground encoding.lp instance.lp -o p.aspif",
    "loopsat ground --text queens.lp -c n=4",
    "loopsat ground --stats encoding.lp instance.lp > /dev/null",
]))]
pub struct Ground {
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub wanted: Wanted,
    /// Write program text instead of aspif
    #[arg(long)]
    pub text: bool,
    /// Write multi-step aspif that keeps the steps and the external atoms
    #[arg(long, conflicts_with = "text")]
    pub steps: bool,
    /// List the rules by their number of instances, on standard error
    #[arg(long)]
    pub stats: bool,
}

fn examples(lines: &[&str]) -> String {
    format!("Examples:\n  {}", lines.join("\n  "))
}

fn conflict(message: &str) -> Result<Command, clap::Error> {
    Err(clap::Error::raw(ErrorKind::ArgumentConflict, message))
}

/// clingo attaches an optional value to its short flag, as in `-V0`. clap needs `-V=0`.
fn with_equals(argument: OsString) -> OsString {
    match argument.to_str().and_then(|text| text.split_at_checked(2)) {
        Some((flag @ ("-V" | "-q" | "-s" | "-h"), value))
            if value.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit()) =>
        {
            format!("{flag}={value}").into()
        }
        _ => argument,
    }
}

/// The commands and flags, without those of clingo's flags that are not implemented.
pub fn grammar() -> clap::Command {
    Cli::command()
}

/// Returns an error message if the first argument is not a file and resembles the name of a command.
fn misspelt_command(solve: &Solve, cli: &clap::Command) -> Option<String> {
    let word = solve.common.files.first().filter(|file| !file.exists())?.to_str()?;
    let names = cli.get_subcommands().map(clap::Command::get_name);
    let (distance, name) = names.map(|name| (strsim::osa_distance(word, name), name)).min()?;
    (distance <= name.len() / 3 && !word.contains(['.', '/'])).then(|| match distance {
        0 => format!("there is no file `{word}`; as a command it must be the first word"),
        _ => format!("there is no file or command `{word}`; did you mean `loopsat {name}`?"),
    })
}

/// Removes the level from clingo's `--help=N`, which clap does not know. Returns it, or else 1.
fn take_help_level(words: &mut [OsString]) -> u8 {
    let mut highest = 1;
    for word in words.iter_mut().take_while(|word| *word != "--") {
        if let Some((flag @ ("--help" | "-h"), level @ ("1" | "2" | "3"))) =
            word.to_str().and_then(|text| text.split_once('='))
        {
            highest = level.parse().map_or(highest, |level: u8| level.max(highest));
            *word = flag.into();
        }
    }
    highest
}

/// Parses the arguments. The error is a usage error, or the text of `--help` or `--version`.
pub fn parse(words: impl IntoIterator<Item = OsString>) -> Result<Command, clap::Error> {
    let mut words = Vec::from_iter(words.into_iter().map(with_equals));
    let has_extended_help = take_help_level(&mut words) > 1;
    let like_clingo = |command: clap::Command| {
        let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        let command = compatibility::accept(command);
        if has_extended_help {
            command.after_help(format!("{examples}\n\n{}", compatibility::help()))
        } else {
            command
        }
    };
    let mut cli = like_clingo(grammar()).mut_subcommand("solve", like_clingo);
    cli.try_get_matches_from_mut(&words).and_then(|matches| {
        let Cli { command, solve, .. } = Cli::from_arg_matches(&matches)?;
        if let Some(message) = misspelt_command(&solve, &cli) {
            return Err(cli.error(ErrorKind::InvalidSubcommand, message));
        }
        match command.unwrap_or(Command::Solve(Box::new(solve))) {
            Command::Solve(solve) => {
                solve.settle(&cli, matches.subcommand().map_or(&matches, |(_, matches)| matches), &words)
            }
            Command::Ground(ground) => {
                ground.common.warn_of_format_as_file();
                Ok(Command::Ground(ground))
            }
            Command::Decode(decode) => decode.settle(),
            Command::Compare(compare) => compare.settle(),
            Command::Check(of) => of.given.validate(&of.common).map(|()| Command::Check(of)),
            Command::Explain(of) => of.given.validate(&of.common).map(|()| Command::Explain(of)),
            Command::Tableau(tableau) => tableau.settle(),
            command => Ok(command),
        }
        .map_err(|error| error.format(&mut cli))
    })
}
