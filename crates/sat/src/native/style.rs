//! The settings of a search.

/// When the search starts again from the assumptions.
#[derive(Clone, Copy, Debug)]
pub enum Restarts {
    /// After this many conflicts times the next number of Luby's sequence: 1, 1, 2, 1, 1, 2, 4 and so on.
    Luby(u64),
    /// When the clauses that it learns have of late been worse than usual (Audemard and Simon, 2012).
    Glue,
}

/// How [`Native`](super::Native) searches. No style is best on all problems.
#[derive(Clone, Copy, Debug)]
pub struct SearchMode {
    /// What is left of the activity of a variable after each conflict.
    pub(super) decay: f64,
    pub(super) restarts: Restarts,
    /// A plain search gives variables their preferred values. Any other keeps to its longest assignment, and vivifies.
    pub(super) is_plain: bool,
    /// Whether the variables in the reasons of a learnt clause gain activity too.
    pub(super) bumps_reasons: bool,
    /// Whether a variable that has taken part in a conflict is tried true, whatever value it had.
    pub(super) is_bold: bool,
    /// How fast the number of learnt clauses may grow, with the square root of the conflicts.
    pub(super) growth: u64,
}

impl SearchMode {
    /// For easy questions: it spends nothing on the side.
    pub const LIGHTWEIGHT: SearchMode = SearchMode {
        decay: 0.92,
        restarts: Restarts::Luby(60),
        is_plain: true,
        bumps_reasons: false,
        is_bold: false,
        growth: 15,
    };
    /// It commits to atoms, where the others rule them out one by one. That finds loosely constrained plans.
    pub const POSITIVE_PHASE: SearchMode =
        SearchMode { decay: 0.95, is_bold: true, growth: 60, ..Self::LIGHTWEIGHT };
    /// It decides by the last few conflicts, which is best for showing that there is no model.
    pub const FOCUSED: SearchMode = SearchMode {
        decay: 0.85,
        restarts: Restarts::Glue,
        is_plain: false,
        bumps_reasons: true,
        ..Self::LIGHTWEIGHT
    };
    /// It decides by the last fifty conflicts or so.
    pub const SLOW_DECAY: SearchMode = SearchMode { decay: 0.98, ..Self::FOCUSED };
    /// It seldom restarts.
    pub const STABLE: SearchMode =
        SearchMode { decay: 0.95, restarts: Restarts::Luby(100), is_plain: false, ..Self::LIGHTWEIGHT };
}
