//! The flags of `query`.

use clap::{Args, ValueEnum};
use loopsat::query::{Options, Semantics};

use super::{Common, examples};

#[derive(Args)]
#[command(after_help = examples(&[
    "loopsat query queens.pl --goal 'queens(8, Board)'",
    "loopsat query birds.lp --goal 'not flies(X)' -n 0 --tree",
    "loopsat query game.lp --goal 'wins(a)' --semantics=wfs --json",
]))]
pub struct Query {
    #[command(flatten)]
    pub common: Common,
    /// What to prove, as in 'p(X), not q(X)' [default: the program's last `?-` or #compute]
    #[arg(long, value_name = "GOALS", allow_hyphen_values = true)]
    goal: Option<String>,
    /// Stop after this many answers; 0 for all [default: 1, or what #compute says]
    #[arg(short = 'n', long, visible_alias = "models", value_name = "N")]
    pub answers: Option<u64>,
    /// Which models the answers are about
    #[arg(long, value_enum, default_value_t = SemanticsName::Stable)]
    semantics: SemanticsName,
    /// Print the justification of each answer
    #[arg(long)]
    tree: bool,
    /// Never fall back to grounding, even if the top-down search is stuck or slow
    #[arg(long)]
    top_down: bool,
    /// Omit literals with over 100 subterms once they have this many subterms in one answer; 0 for no limit
    #[arg(long, value_name = "N", default_value = "1000000", value_parser = super::values::limit)]
    max_size: usize,
    /// Print one JSON document
    #[arg(long)]
    pub json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum SemanticsName {
    Stable,
    #[value(alias = "supported")]
    Costable,
    Wfs,
    Fitting,
}

impl Query {
    pub fn options(&self) -> Options {
        let semantics = match self.semantics {
            SemanticsName::Stable => Semantics::Stable,
            SemanticsName::Costable => Semantics::Costable,
            SemanticsName::Wfs => Semantics::WellFounded,
            SemanticsName::Fitting => Semantics::Fitting,
        };
        let options = self.goal.iter().fold(Options::new(), Options::goal).semantics(semantics);
        options.justification(self.tree).top_down_only(self.top_down).max_size(self.max_size)
    }
}
