//! The flags of `solve`, which are clingo's.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgMatches, Args, ValueEnum};
use loopsat::{Backend, Optimisation, Options, Projection, Reasoning};
use loopsat_sat::SatCommand;

use super::{Command, Common, Ground, Output, Wanted, conflict, tuning};

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub wanted: Wanted,
    /// How many models, 0 for all; a bare number means the same [default: 1, or 0 for an optimum or consequences]
    #[arg(short = 'n', long, value_name = "N", value_parser = |text: &str| text.trim().parse::<u64>())]
    pub models: Option<u64>,
    /// List models, or find what some model or every model shows
    #[arg(short, long, value_enum, value_name = "MODE", ignore_case = true, default_value_t = EnumMode::Auto)]
    enum_mode: EnumMode,
    /// Tell models apart only by the atoms of #project, or by what is shown
    #[arg(long, value_name = "auto|show|project", value_parser = projection)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    project: Option<Projection>,
    /// Find an optimal model (opt) or all (optN), list models with their costs (enum), or ignore the objective
    #[arg(long, value_name = "MODE[,BOUND...]", value_parser = opt_mode, default_value = "opt")]
    pub opt_mode: (Optimisation, Vec<i64>),
    /// The SAT engine
    #[arg(long, default_value = "auto", value_parser = backend())]
    backend: Backend,
    /// Use this DIMACS solver as the engine. {} is the CNF file, or else its standard input; {out} is its result file,
    /// or else its standard output. No shell reads the command
    #[arg(long, value_name = "COMMAND", conflicts_with = "backend")]
    sat_cmd: Option<SatCommand>,
    /// Seed the engine's random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u32,
    /// Let this many threads race, each with another engine or style
    #[arg(short = 't', long = "parallel-mode", value_name = "N", value_parser = threads, default_value = "1")]
    threads: usize,
    #[command(flatten)]
    pub output: Output,
    /// Print each candidate, its unfounded loops and their loop formulas on standard error
    #[arg(long)]
    pub trace: bool,
    #[arg(long, hide = true, value_parser = ["clingo", "clasp", "gringo"])]
    mode: Option<String>,
    #[arg(long, hide = true)]
    text: bool,
    #[arg(long = "output", hide = true, value_name = "FORMAT", value_parser = ["intermediate", "text"])]
    ground_format: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum EnumMode {
    #[value(aliases = ["bt", "record"])]
    Auto,
    Brave,
    Cautious,
}

impl Solve {
    pub fn reasoning(&self) -> Reasoning {
        match self.enum_mode {
            EnumMode::Auto => Reasoning::Models,
            EnumMode::Brave => Reasoning::Brave,
            EnumMode::Cautious => Reasoning::Cautious,
        }
    }

    pub fn options(&self) -> Options {
        let options = Options::new().reasoning(self.reasoning()).projection(self.project.unwrap_or_default());
        let options = options.optimisation(self.opt_mode.0).bounds(&self.opt_mode.1);
        options.backend(self.backend).sat_command(self.sat_cmd.clone()).seed(self.seed).threads(self.threads)
    }

    /// Takes a bare number among the files for the number of models, and clingo's flags for grounding for `ground`.
    pub(super) fn settle(mut self, matches: &ArgMatches) -> Result<Command, clap::Error> {
        let number = |file: &PathBuf| file.to_str()?.parse::<u64>().ok();
        for file in self.common.files.extract_if(.., |file| number(file).is_some()) {
            if std::mem::replace(&mut self.models, number(&file)).is_some() {
                return conflict("the number of models is given twice");
            }
        }
        self.common.run.has_children = self.sat_cmd.is_some();
        let ignored = tuning::given(matches);
        if !ignored.is_empty() {
            self.common.warn(format_args!("ignoring what only tunes clingo: {}", ignored.join(", ")));
        }
        if self.text || self.ground_format.is_some() || self.mode.as_deref() == Some("gringo") {
            let text = self.text || self.ground_format.as_deref() == Some("text");
            let (common, wanted, stats) = (self.common, self.wanted, self.output.stats > 0);
            return Ok(Command::Ground(Ground { common, wanted, text, stats }));
        }
        Ok(Command::Solve(self))
    }
}

fn backend() -> impl TypedValueParser<Value = Backend> {
    let named = |name: String| {
        Backend::ALL.iter().copied().find(|backend| backend.name() == name).unwrap_or_default()
    };
    PossibleValuesParser::new(Backend::ALL.iter().map(|backend| backend.name())).map(named)
}

/// A number after the mode, or in its place, only tunes clingo.
fn projection(text: &str) -> Result<Projection, &'static str> {
    match &*text.split(',').next().unwrap_or(text).to_ascii_lowercase() {
        "no" | "0" => Ok(Projection::None),
        "show" => Ok(Projection::Shown),
        "project" => Ok(Projection::Directive),
        mode if mode == "auto" || mode.parse::<u8>().is_ok() => Ok(Projection::Auto),
        _ => Err("expected auto, show, project or no"),
    }
}

fn opt_mode(text: &str) -> Result<(Optimisation, Vec<i64>), &'static str> {
    let mut parts = text.split(',');
    let mode = match parts.next().map(str::to_ascii_lowercase).as_deref() {
        Some("opt") => Optimisation::Best,
        Some("optn") => Optimisation::AllBest,
        Some("enum") => Optimisation::Measure,
        Some("ignore") => Optimisation::Ignore,
        _ => return Err("expected opt, optN, enum or ignore"),
    };
    Ok((mode, parts.map(str::parse).collect::<Result<_, _>>().map_err(|_| "a bound must be an integer")?))
}

/// How clingo divides the work follows the comma.
fn threads(text: &str) -> Result<usize, &'static str> {
    let count = text.split(',').next().and_then(|count| count.trim().parse().ok());
    count.filter(|count| (1..=64).contains(count)).ok_or("expected a number from 1 to 64")
}
