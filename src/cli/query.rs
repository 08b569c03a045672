//! The flags of `query`.

use clap::{Args, ValueEnum};
use loopsat_query::Semantics;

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
    pub goal: Option<String>,
    /// Stop after this many answers; 0 for all [default: 1, or what #compute says]
    #[arg(short = 'n', long, visible_alias = "models", value_name = "N")]
    pub answers: Option<u64>,
    /// Which models the answers are about
    #[arg(long, value_enum, default_value_t = Meaning::Stable)]
    semantics: Meaning,
    /// Print why each answer holds
    #[arg(long)]
    pub tree: bool,
    /// Never ground the program, even where the search cannot do without, or is slow
    #[arg(long)]
    pub top_down: bool,
    /// Leave out the literals of over 100 subterms once those of an answer have this many together; 0 for no limit
    #[arg(long, value_name = "N", default_value = "1000000", value_parser = super::inspect::most)]
    pub max_size: usize,
    /// Print one JSON document
    #[arg(long)]
    pub json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Meaning {
    Stable,
    #[value(alias = "supported")]
    Costable,
    Wfs,
    Fitting,
}

impl Query {
    pub fn semantics(&self) -> Semantics {
        match self.semantics {
            Meaning::Stable => Semantics::Stable,
            Meaning::Costable => Semantics::Costable,
            Meaning::Wfs => Semantics::WellFounded,
            Meaning::Fitting => Semantics::Fitting,
        }
    }
}
