//! The flags of `solve`, which are clingo's.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgMatches, Args, ValueEnum};
use loopsat::{Backend, Optimisation, Options, Projection, Reasoning, SatCommand};

use super::{Command, Common, Flags, Ground, Output, Wanted, compatibility, conflict, values};

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub wanted: Wanted,
    /// How many models, 0 for all; a bare number means the same [default: 1, or 0 for an optimum or consequences]
    #[arg(short = 'n', long, alias = "number", value_name = "N", value_parser = values::signed)]
    #[arg(allow_negative_numbers = true)]
    models: Option<i128>,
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
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = values::unsigned, allow_negative_numbers = true)]
    seed: u32,
    /// Let this many threads race, each with another engine or style
    #[arg(short = 't', long = "parallel-mode", value_name = "N", value_parser = threads, default_value = "1")]
    threads: usize,
    #[command(flatten)]
    pub output: Output,
    /// Print each candidate, its unfounded loops and their loop formulas on standard error
    #[arg(long)]
    pub trace: bool,
    /// Show these predicates, as #show does
    #[arg(long, value_name = "NAME/ARITY,...", value_parser = predicates, allow_hyphen_values = true)]
    show_preds: Option<Predicates>,
    /// Hide the atoms and terms whose names start with `_`
    #[arg(long)]
    pub out_hide_aux: bool,
    /// Solve only once: a program that needs a second step is an error
    #[arg(long)]
    pub single_shot: bool,
    #[arg(short = 'f', long = "file", hide = true)]
    more_files: Vec<PathBuf>,
    #[arg(long, hide = true, value_enum, ignore_case = true)]
    mode: Option<Mode>,
    #[arg(long, hide = true)]
    text: bool,
    #[arg(long = "output", hide = true, value_name = "FORMAT", value_enum, ignore_case = true)]
    ground_format: Option<GroundFormat>,
    #[arg(long, hide = true, value_name = "FORMAT", value_parser = ["aspif"], ignore_case = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "aspif")]
    pre: Option<String>,
}

type Predicates = Vec<(String, usize)>;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Mode {
    Clingo,
    Clasp,
    Gringo,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum GroundFormat {
    Intermediate,
    Text,
}

#[derive(Clone, Copy, ValueEnum)]
enum EnumMode {
    #[value(aliases = ["bt", "record"])]
    Auto,
    Brave,
    #[value(alias = "query")]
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

    /// How many models are wanted, with 0 for all. As in clingo, a negative number leaves the default.
    pub fn models(&self) -> Option<u64> {
        self.models.filter(|&count| count >= 0).map(|count| count.try_into().unwrap_or(u64::MAX))
    }

    pub fn options(&self) -> Options {
        let options =
            self.common.options().reasoning(self.reasoning()).projection(self.project.unwrap_or_default());
        let options = options.optimisation(self.opt_mode.0).bounds(&self.opt_mode.1);
        options.backend(self.backend).sat_command(self.sat_cmd.clone()).seed(self.seed).threads(self.threads)
    }

    /// Takes a bare number among the files for the number of models, and clingo's flags for grounding for `ground`.
    pub(super) fn settle(
        mut self,
        grammar: &clap::Command,
        matches: &ArgMatches,
        words: &[OsString],
    ) -> Result<Command, clap::Error> {
        let number = |file: &PathBuf| file.to_str()?.parse::<u64>().ok().map(i128::from);
        for file in self.common.files.extract_if(.., |file| number(file).is_some()) {
            if std::mem::replace(&mut self.models, number(&file)).is_some() {
                return conflict("the number of models is given twice");
            }
        }
        self.common.flags = given_flags(grammar, matches);
        self.common.flags.extend(self.models().map(|count| ("models".into(), Some(count.to_string()))));
        self.common.files.append(&mut self.more_files);
        self.common.shown = self.show_preds.take().unwrap_or_default();
        self.common.run.has_children = self.sat_cmd.is_some();
        let ignored = match compatibility::ignored(matches, words) {
            Ok(ignored) => ignored,
            Err(message) => return conflict(&message),
        };
        if !ignored.is_empty() {
            self.common.warn(format_args!("ignoring what only tunes clingo: {}", ignored.join(", ")));
        }
        if self.output.wants_call_summaries() {
            self.common.warn("ignoring the third level of `--quiet`: there is one summary for all calls");
        }
        self.common.warn_of_format_as_file();
        if self.text || self.ground_format.is_some() || self.pre.is_some() || self.mode == Some(Mode::Gringo)
        {
            let text = self.text || self.ground_format == Some(GroundFormat::Text);
            let (common, wanted, stats) = (self.common, self.wanted, self.output.stats > 0);
            return Ok(Command::Ground(Ground { common, wanted, text, steps: false, stats }));
        }
        Ok(Command::Solve(Box::new(self)))
    }
}

/// The flags on the command line, except for the number of models, which may also be a bare number.
fn given_flags(grammar: &clap::Command, matches: &ArgMatches) -> Flags {
    let mut flags = Vec::new();
    let is_own = |argument: &&Arg| argument.get_help_heading().is_none() && argument.get_id() != "models";
    for argument in grammar.get_arguments().filter(is_own) {
        let id = argument.get_id().as_str();
        let is_given = matches.try_contains_id(id).is_ok() && compatibility::is_given(matches, id);
        let Some(name) = argument.get_long().filter(|_| is_given) else { continue };
        let has_value = |value: &&str| argument.get_action().takes_values() && !value.is_empty();
        let values =
            compatibility::values(matches, id).map(|value| Some(value).filter(has_value).map(String::from));
        flags.extend(values.map(|value| (name.to_owned(), value)));
    }
    flags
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
        mode if values::is_off(mode) => Ok(Projection::None),
        "show" => Ok(Projection::Shown),
        "project" => Ok(Projection::Directive),
        mode if ["auto", ""].contains(&mode) || mode.parse::<u8>().is_ok() => Ok(Projection::Auto),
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
    // The bounds may stand in brackets.
    let bound = |text: &str| values::signed(text.trim_matches(['[', ']', '(', ')'])).ok()?.try_into().ok();
    Ok((mode, parts.map(bound).collect::<Option<_>>().ok_or("a bound must be an integer")?))
}

fn predicates(text: &str) -> Result<Predicates, &'static str> {
    let predicate = |text: &str| {
        let (name, arity) = text.trim().split_once('/')?;
        let unsigned = name.strip_prefix('-').unwrap_or(name);
        let is_name = unsigned.trim_start_matches(['_', '\'']).starts_with(|c: char| c.is_ascii_lowercase())
            && unsigned.chars().all(|c| c.is_ascii_alphanumeric() || "_'".contains(c));
        is_name.then_some((name.to_owned(), arity.parse().ok()?))
    };
    let all: Option<Predicates> = text.split_terminator(',').map(predicate).collect();
    all.filter(|all| !all.is_empty()).ok_or("expected predicates such as `p/1,-q/2`")
}

/// How clingo divides the work follows the comma.
fn threads(text: &str) -> Result<usize, &'static str> {
    let count = text.split(',').next().and_then(|count| count.trim().parse().ok());
    count.filter(|count| (1..=64).contains(count)).ok_or("expected a number from 1 to 64")
}
