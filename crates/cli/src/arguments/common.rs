//! The flags that several commands share.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum};
use loopsat::{Cancel, Input, Message, Options, Semantics, Topic};

use super::{Flags, values};
use crate::host::scripts::{self, Policy};
use crate::progress::WATCH;
use crate::stderr;

const TOPICS: [(&str, Topic); 5] = [
    ("atom-undefined", Topic::AtomUndefined),
    ("file-included", Topic::FileIncluded),
    ("operation-undefined", Topic::OperationUndefined),
    ("global-variable", Topic::GlobalVariable),
    ("other", Topic::Other),
];

#[derive(Args)]
pub struct Common {
    /// Program text, aspif or lparse's format; none or `-` is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Define a constant, overriding #const
    #[arg(short = 'c', long = "const", value_name = "NAME=TERM")]
    pub constants: Vec<String>,
    #[command(flatten)]
    pub run: Run,
    #[command(flatten)]
    warnings: Warnings,
    /// Refuse #script and external functions, for input that is not trusted
    #[arg(long)]
    no_scripts: bool,
    /// The flags of `solve` that were given, for the control of a script or an application.
    #[arg(skip)]
    pub flags: Flags,
    /// The names and arities of `--show-preds`.
    #[arg(skip)]
    pub(super) shown: Vec<(String, usize)>,
}

#[derive(Args)]
pub struct Wanted {
    /// Which models are wanted, and so what grounding must preserve
    #[arg(long, value_enum, default_value_t = Models::Stable)]
    semantics: Models,
    /// The same as --semantics=supported
    #[arg(long, conflicts_with = "semantics")]
    supp_models: bool,
}

#[derive(Args, Clone)]
pub struct Run {
    /// Stop after this much wall time; 0 for no limit
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    /// Stop at this much resident memory; 0 for no limit [default: most of what the machine has free]
    #[arg(long, value_name = "MB")]
    pub memory_limit: Option<u64>,
    /// Whether the run starts other programs, whose memory counts towards the limit.
    #[arg(skip)]
    pub has_children: bool,
    /// Write the result to this file, which a failed run leaves as it was
    #[arg(short = 'o', value_name = "FILE")]
    pub destination: Option<PathBuf>,
}

#[derive(Args, Clone)]
pub struct Warnings {
    /// Which warnings to print: all, none, or [no-]TOPIC with one of atom-undefined, file-included,
    /// operation-undefined, global-variable and other
    #[arg(short = 'W', long, value_name = "WARN", value_parser = warn)]
    warn: Vec<Warn>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Models {
    Stable,
    Supported,
    Costable,
    Classical,
}

/// Turns one topic, or all, on or off.
#[derive(Clone, Copy)]
struct Warn(Option<Topic>, bool);

fn warn(text: &str) -> Result<Warn, &'static str> {
    match text.trim() {
        all @ ("all" | "none") => Ok(Warn(None, all == "all")),
        text => {
            let name = text.strip_prefix("no-").unwrap_or(text);
            let known = TOPICS.iter().find(|topic| topic.0 == name).ok_or("there is no such topic")?;
            Ok(Warn(Some(known.1), name == text))
        }
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .filter(|&seconds| seconds >= 0.0)
        .or(values::unsigned(text).ok().map(f64::from))
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds")
}

impl Warnings {
    /// The last flag that names the topic, or all topics, decides.
    fn is_on(&self, topic: Option<Topic>) -> bool {
        self.warn.iter().rfind(|flag| flag.0.is_none() || flag.0 == topic).is_none_or(|flag| flag.1)
    }

    fn print(&self, warning: &Message) {
        if self.is_on(warning.topic()) {
            stderr::print(warning);
        }
    }

    pub fn warn(&self, text: impl Display) {
        if self.is_on(Some(Topic::Other)) {
            stderr::warning(&text.to_string());
        }
    }
}

/// The name of an input in the output.
pub fn input_name(path: &Path) -> String {
    if path == Path::new("-") { "stdin".into() } else { path.display().to_string() }
}

impl Wanted {
    pub fn semantics(&self) -> Semantics {
        match self.semantics {
            Models::Stable if !self.supp_models => Semantics::Stable,
            Models::Classical => Semantics::Classical,
            _ => Semantics::Supported,
        }
    }
}

impl Common {
    /// The files to read; `-` is standard input.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(PathBuf::as_path).chain(self.files.is_empty().then_some(Path::new("-")))
    }

    pub fn input_names(&self) -> Vec<String> {
        self.paths().map(input_name).collect()
    }

    /// The files and constants as an input that prints its warnings and reports its progress.
    pub fn input(&self, semantics: Semantics, cancel: &Cancel) -> Input {
        self.input_under(Policy::Functions, semantics, cancel)
    }

    /// The same for a command that can run a script's `main`.
    pub fn input_with_main(&self, semantics: Semantics, cancel: &Cancel) -> Input {
        self.input_under(Policy::FunctionsAndMain, semantics, cancel)
    }

    fn input_under(&self, policy: Policy, semantics: Semantics, cancel: &Cancel) -> Input {
        let policy = if self.no_scripts { Policy::Refuse } else { policy };
        let input = scripts::connect(self.empty_input(semantics, cancel), policy);
        let input = self.constants.iter().fold(input, |input, text| {
            let (name, term) = text.split_once('=').unwrap_or((text, ""));
            input.constant(name, term)
        });
        let input = self.shown.iter().fold(input, |input, (name, arity)| input.show(name, *arity));
        self.paths()
            .fold(input, |input, path| if path == Path::new("-") { input.stdin() } else { input.file(path) })
    }

    /// An input without the files and the constants.
    pub fn empty_input(&self, semantics: Semantics, cancel: &Cancel) -> Input {
        let warnings = self.warnings.clone();
        let input = Input::new().semantics(semantics).cancel(cancel).watch(&WATCH);
        input.on_warning(move |warning| warnings.print(warning))
    }

    /// The options, which print their warnings.
    pub fn options(&self) -> Options {
        let warnings = self.warnings.clone();
        Options::new().on_warning(move |warning| warnings.print(warning))
    }

    /// In clingo `-o` names a format, so a file with the name of one is likely a mistake.
    pub(super) fn warn_of_format_as_file(&self) {
        let Some(file) = self.run.destination.as_deref().and_then(Path::to_str) else { return };
        let format = file.to_ascii_lowercase();
        let caveat = match &*format {
            "text" | "intermediate" => "",
            "smodels" | "reify" => ", which is not supported",
            _ => return,
        };
        self.warn(format_args!(
            "`-o {file}` writes a file of that name; clingo's format is `loopsat --output={format}`{caveat}"
        ));
    }

    pub fn warn(&self, text: impl Display) {
        self.warnings.warn(text);
    }
}
