//! The flags of `tableau`.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use loopsat::tableau::{Calculus, Cut, Keep, Options, Rules};

use super::{Command, Common, conflict, examples};

#[derive(Args)]
#[command(after_help = examples(&[
    "loopsat tableau choice.lp",
    "loopsat tableau choice.lp --calculus=nomore --assume 'T c' --dot | dot -Tsvg > proof.svg",
    "loopsat tableau game.lp --rules=FTB,FTA,FFB,WFN --cut=none",
    "loopsat tableau choice.lp --json -o proof.json",
    "loopsat tableau --verify proof.json choice.lp",
]))]
pub struct Tableau {
    #[command(flatten)]
    pub common: Common,
    /// The calculus; dlv is the same as smodels, and cmodels, sag and clasp are the same as assat
    #[arg(long, value_name = "NAME", default_value = "smodels", value_parser = calculus(), ignore_case = true)]
    calculus: Calculus,
    /// Use these deduction rules instead: FTB, BFB, FTA, BFA, FFB, BTB, FFA, BTA, WFN, WFJ, FL and BL; `card` and `disj`
    /// stand for those of cardinality constraints and disjunctions, and the name of a calculus for all of its rules
    #[arg(long, value_name = "RULE,...", value_delimiter = ',')]
    rules: Vec<Rules>,
    /// Cut on these instead; `all` adds cardinality constraints and disjunctions to `both`
    #[arg(long, value_parser = cut())]
    cut: Option<Cut>,
    /// Start from these entries, as in 'T a, F {b, not c}'
    #[arg(long, value_name = "ENTRIES", allow_hyphen_values = true)]
    assume: Vec<String>,
    /// Fail if the tree has more entries than this; 0 for no limit
    #[arg(long, value_name = "N", default_value = "1000000", value_parser = super::values::limit)]
    max_entries: usize,
    /// Count the branches and cuts, and keep no tree
    #[arg(short, long, conflicts_with_all = ["dot", "latex"])]
    pub quiet: bool,
    /// List every atom in the models, whatever #show says
    #[arg(long)]
    all_atoms: bool,
    /// Draw the tree for Graphviz
    #[arg(long, conflicts_with_all = ["json", "latex"])]
    pub dot: bool,
    /// Write a LaTeX document that draws the tree with the forest package
    #[arg(long, conflicts_with = "json")]
    pub latex: bool,
    /// Print one JSON document, which --verify reads
    #[arg(long)]
    pub json: bool,
    /// Check this proof (`-` is standard input); with FILEs, also check that it is about that program
    #[arg(long, value_name = "PROOF")]
    #[arg(conflicts_with_all = ["calculus", "rules", "cut", "assume", "max_entries", "all_atoms", "dot", "latex"])]
    pub verify: Option<PathBuf>,
}

fn calculus() -> impl TypedValueParser<Value = Calculus> {
    let names = Calculus::ALL.iter().map(|of| PossibleValue::new(of.name()).aliases(of.aliases()));
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}

fn cut() -> impl TypedValueParser<Value = Cut> {
    PossibleValuesParser::new(Cut::ALL.iter().map(|cut| cut.name())).try_map(|name| name.parse())
}

impl Tableau {
    pub fn options(&self) -> Options {
        let keep = match (self.quiet, self.json) {
            (true, true) => Keep::Models,
            (true, false) => Keep::Summary,
            (false, _) => Keep::Tree,
        };
        let mut options = Options::new().calculus(self.calculus).keep(keep).max_entries(self.max_entries);
        if !self.rules.is_empty() {
            options = options.rules(self.rules.iter().copied().collect());
        }
        let options = self.cut.into_iter().fold(options, Options::cut).all_atoms(self.all_atoms);
        self.assume.iter().fold(options, Options::assume)
    }

    pub(super) fn settle(self) -> Result<Command, clap::Error> {
        let is_stdin = |path: &PathBuf| path == Path::new("-");
        if self.verify.iter().any(is_stdin) && self.common.files.iter().any(is_stdin) {
            return conflict("the program and the proof cannot both be standard input");
        }
        Ok(Command::Tableau(self))
    }
}
