//! The flags of `compare`, `analyze`, `wfs`, `fitting`, `check` and `explain`.

use std::path::{Path, PathBuf};

use clap::Args;
use loopsat::check::Candidates;

use super::{Command, Common, conflict, examples};

#[derive(Args)]
#[command(after_help = examples(&[
    "loopsat compare tour.lp",
    "loopsat compare tour.lp -n 100 -q --html tour.html",
]))]
pub struct Compare {
    #[command(flatten)]
    pub common: Common,
    /// Stop after this many supported models; 0 for all
    #[arg(short = 'n', long, value_name = "N", default_value_t = 0)]
    pub models: u64,
    /// Also write a page with the program, the models and the dependency graph
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Print only the counts
    #[arg(short, long)]
    pub quiet: bool,
    /// Print every atom, whatever #show says
    #[arg(long)]
    pub all_atoms: bool,
    /// Print one JSON document
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
#[command(after_help = examples(&[
    "loopsat analyze tour.lp --completion --loops",
    "loopsat analyze tour.lp --dot | dot -Tsvg > tour.svg",
]))]
pub struct Analyze {
    #[command(flatten)]
    pub common: Common,
    /// Print the completion as formulas, and as nogoods with a variable for each body
    #[arg(long)]
    pub completion: bool,
    /// List all loops, with their external bodies and loop formulas
    #[arg(long)]
    pub loops: bool,
    /// List at most this many loops
    #[arg(long, value_name = "N", default_value_t = 1000, requires = "loops")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=loopsat::analyze::Options::MAX_LOOPS as i64))]
    pub max_loops: u32,
    /// Draw the positive dependency graph for Graphviz, with the rest as comments
    #[arg(long)]
    pub dot: bool,
    /// Print one JSON document
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct ThreeValued {
    #[command(flatten)]
    pub common: Common,
    /// Print what each application of the operator adds
    #[arg(long)]
    pub steps: bool,
    /// Print every atom, whatever #show says
    #[arg(long)]
    pub all_atoms: bool,
    /// Print one JSON document
    #[arg(long)]
    pub json: bool,
}

const MODEL_FILE: &str = "A file, or `-` for standard input, with facts or the output of loopsat or clingo";

#[derive(Args)]
#[group(id = "given", multiple = false)]
pub struct GivenModel {
    /// The true atoms, with blanks, commas or full stops between them
    #[arg(long, value_name = "ATOMS", allow_hyphen_values = true)]
    pub model: Option<String>,
    #[arg(long, value_name = "FILE")]
    pub model_file: Option<PathBuf>,
}

#[derive(Args)]
#[command(mut_group("given", |group| group.required(true)))]
#[command(mut_arg("model_file", |arg| arg.help(format!("{MODEL_FILE}, all of whose answers are checked"))))]
#[command(after_help = examples(&[
    "loopsat check tour.lp --model 'a c e'",
    "clingo tour.lp 0 | loopsat check tour.lp --model-file - --infer-hidden",
]))]
pub struct Check {
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub given: GivenModel,
    /// Derive the atoms that #show hides from the given ones, instead of taking them to be false
    #[arg(long)]
    pub infer_hidden: bool,
    /// Print one JSON document
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
#[command(mut_group("given", |group| group.requires("atom")))]
#[command(mut_arg("model_file", |arg| arg.help(format!("{MODEL_FILE}, whose last answer is taken"))))]
#[command(after_help = examples(&[
    "loopsat explain encoding.lp instance.lp",
    "loopsat explain tour.lp --atom 'reached(3)'",
    "loopsat explain tour.lp --atom 'reached(3)' --model-file answer.txt",
    "loopsat explain tour.lp --atom 'reached(3)' --dot | dot -Tsvg > why.svg",
]))]
pub struct Explain {
    #[command(flatten)]
    pub common: Common,
    /// Say why this atom is true or false, in the last model that `solve` prints or in the given one
    #[arg(long, allow_hyphen_values = true)]
    pub atom: Option<String>,
    #[command(flatten)]
    pub given: GivenModel,
    /// List at most this many instances of a rule in one place; 0 for all
    #[arg(long, value_name = "N", default_value = "100")]
    pub max_instances: usize,
    /// Explain at most this many false atoms; 0 for all
    #[arg(long, value_name = "N", default_value = "1000")]
    pub max_atoms: usize,
    /// Draw the explanation for Graphviz
    #[arg(long, conflicts_with = "json")]
    pub dot: bool,
    /// Print one JSON document
    #[arg(long)]
    pub json: bool,
}

impl Compare {
    pub(super) fn settle(self) -> Result<Command, clap::Error> {
        let report = self.common.run.destination.as_deref().unwrap_or(Path::new("-"));
        match self.html.as_deref() {
            Some(page) if page == report => conflict(
                "the page and the report cannot go to the same place; `-o` names a file for the report",
            ),
            _ => Ok(Command::Compare(self)),
        }
    }
}

impl GivenModel {
    pub fn candidates(&self) -> Option<Candidates> {
        self.model_file.as_ref().map(Candidates::file).or_else(|| self.model.as_ref().map(Candidates::text))
    }

    pub(super) fn validate(&self, common: &Common) -> Result<(), clap::Error> {
        let is_stdin = |path: &Path| path == Path::new("-");
        if self.model_file.as_deref().is_some_and(is_stdin) && common.paths().any(is_stdin) {
            conflict("the program and the model cannot both be standard input")?;
        }
        Ok(())
    }
}
