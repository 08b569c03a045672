//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{ArgAction, Args, CommandFactory, Parser, Subcommand, ValueEnum};
use loopsat_ground::Mode;
use loopsat_solve::{Backend, Semantics};

/// An answer set solver that works by translation to SAT. It reads clingo's language and aspif.
///
/// Without a command it solves. Exit codes: 10 a model was found, 20 there is none, 30 models were found and there
/// are no more, plus 1 if interrupted; 65 bad input; 2 bad usage.
#[derive(Parser)]
#[command(version, disable_version_flag = true, args_conflicts_with_subcommands = true)]
#[command(
    after_help = "Examples:\n  loopsat encoding.lp instance.lp\n  loopsat queens.lp -c n=8 0 -q\n  loopsat ground --text queens.lp"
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
}

#[derive(Args)]
pub struct Common {
    /// Program text or aspif; none or `-` is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Define a constant, overriding #const
    #[arg(short = 'c', long = "const", value_name = "NAME=TERM")]
    pub constants: Vec<String>,
    /// Which models are wanted; `supported` also makes grounding preserve loops
    #[arg(long, value_enum, default_value_t = Models::Stable)]
    semantics: Models,
    /// The same as --semantics=supported
    #[arg(long, conflicts_with = "semantics")]
    supp_models: bool,
    /// Stop after this much wall time; 0 for no limit
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// Write the result to this file, which a failed run leaves as it was
    #[arg(short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Whether to print warnings
    #[arg(short = 'W', long, value_enum, default_value_t = Warn::All, overrides_with = "warn")]
    pub warn: Warn,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Models {
    Stable,
    Supported,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Warn {
    All,
    None,
}

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub common: Common,
    /// How many models, 0 for all; a bare number means the same [default: 1]
    #[arg(short = 'n', long, value_name = "N")]
    pub models: Option<u64>,
    /// The SAT engine
    #[arg(long, default_value = "auto", value_parser = backend())]
    pub backend: Backend,
    /// The output format
    #[arg(long, value_enum, default_value_t = Format::Text)]
    outf: Format,
    /// The same as --outf=2
    #[arg(long, conflicts_with = "outf")]
    json: bool,
    /// Which models to print: 0 all, 1 the last, 2 none (a bare -q)
    #[arg(short, long, value_name = "M[,C]", value_parser = quiet, default_value = "0", hide_default_value = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "2")]
    pub quiet: Printed,
    /// With -V0, print only the models and the result
    #[arg(short = 'V', long, value_name = "LEVEL", default_value_t = 1, hide_default_value = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    pub verbose: u8,
    /// Print sizes, the engine, and the numbers of candidates and loop formulas
    #[arg(short, long, value_name = "LEVEL", default_value_t = 0, hide_default_value = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    pub stats: u8,
    /// Print each candidate, its unfounded loops and their loop formulas on standard error
    #[arg(long)]
    pub trace: bool,
}

#[derive(Args)]
pub struct Ground {
    #[command(flatten)]
    pub common: Common,
    /// Write program text instead of aspif
    #[arg(long)]
    pub text: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Text
    #[value(name = "0")]
    Text,
    /// JSON
    #[value(name = "2")]
    Json,
    /// Nothing
    #[value(name = "3")]
    Nothing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Printed {
    All,
    Last,
    None,
}

impl Common {
    pub fn semantics(&self) -> Semantics {
        if self.supp_models || self.semantics == Models::Supported {
            Semantics::Supported
        } else {
            Semantics::Stable
        }
    }

    pub fn mode(&self) -> Mode {
        if self.semantics() == Semantics::Stable { Mode::Simplifying } else { Mode::LoopPreserving }
    }
}

impl Solve {
    pub fn format(&self) -> Format {
        if self.json { Format::Json } else { self.outf }
    }

    /// A bare number among the files is the number of models.
    fn take_model_count(&mut self) -> Result<(), clap::Error> {
        let number = |file: &PathBuf| file.to_str()?.parse::<u64>().ok();
        for file in self.common.files.extract_if(.., |file| number(file).is_some()) {
            if std::mem::replace(&mut self.models, number(&file)).is_some() {
                return Err(
                    Cli::command().error(ErrorKind::ArgumentConflict, "the number of models is given twice")
                );
            }
        }
        Ok(())
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds")
}

/// The levels after the first are for costs and for calls.
fn quiet(text: &str) -> Result<Printed, &'static str> {
    let level = |level| match level {
        "0" => Some(Printed::All),
        "1" => Some(Printed::Last),
        "2" => Some(Printed::None),
        _ => None,
    };
    match text.split(',').map(level).collect::<Option<Vec<_>>>().as_deref() {
        Some([models, rest @ ..]) if rest.len() <= 2 => Ok(*models),
        _ => Err("expected up to three of 0, 1 and 2, with commas between them"),
    }
}

fn backend() -> impl TypedValueParser<Value = Backend> {
    let named = |name: String| {
        Backend::ALL.iter().copied().find(|backend| backend.name() == name).unwrap_or_default()
    };
    PossibleValuesParser::new(Backend::ALL.iter().map(|backend| backend.name())).map(named)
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
    let cli = Cli::parse_from(std::env::args_os().map(with_equals));
    let mut command = cli.command.unwrap_or(Command::Solve(cli.solve));
    if let Command::Solve(solve) = &mut command {
        solve.take_model_count().unwrap_or_else(|error| error.exit());
    }
    command
}
