//! What a search is asked for.

use loopsat_program::Literal;
use loopsat_translate::Semantics;

use crate::portfolio::Engines;

/// What the steps of a search give.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reasoning {
    /// Each model once.
    #[default]
    Models,
    /// Growing estimates of what some model shows. The last is exact.
    Brave,
    /// Shrinking estimates of what every model shows. The last is exact.
    Cautious,
}

/// What tells models apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Projection {
    /// Every atom.
    #[default]
    None,
    /// The atoms of `#project` if there are any, and otherwise what is shown.
    Auto,
    /// What is shown, but for names that start with `_`.
    Shown,
    /// The atoms of `#project`.
    Directive,
}

/// What becomes of the objective.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Optimisation {
    /// Each model is cheaper than the one before. The last is optimal.
    #[default]
    Best,
    /// The same, and then every optimal model.
    AllBest,
    /// Every model, with its costs.
    Measure,
    /// Every model, without costs.
    Ignore,
}

/// How to search.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// How the SAT engines are set up.
    pub engines: Engines,
    /// Which models are wanted.
    pub semantics: Semantics,
    /// Models or consequences. If the search optimises, the consequences are those of the optimal models.
    pub reasoning: Reasoning,
    /// What tells models apart.
    pub projection: Projection,
    /// What becomes of the objective.
    pub optimisation: Optimisation,
    /// No model may have costs that come after these in lexicographic order.
    pub bounds: Vec<i64>,
    /// These hold in every model. If there is no model, a core is a subset of them.
    pub assumptions: Vec<Literal>,
    /// In every model, one literal of each must hold.
    pub clauses: Vec<Vec<Literal>>,
}
