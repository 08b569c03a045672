//! What a propagator can choose to be told of.

use loopsat_sat::Lit;

/// When [`Propagator::check`](super::Propagator::check) is called.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CheckMode {
    /// Never.
    Off,
    /// On each total assignment.
    #[default]
    Total,
    /// At each fixpoint of propagation, which includes each total assignment.
    Fixpoint,
}

/// When [`Propagator::undo`](super::Propagator::undo) is called.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum UndoMode {
    /// For each decision level on which `propagate` was called.
    #[default]
    Changes,
    /// Also, without changes, for each level on which only `check` was called.
    Always,
}

/// What `init` asks of the solver. The solver collects it when its next search starts.
#[derive(Default)]
pub(super) struct Requests {
    /// Literals to watch (`true`) or to stop watching, in the order of the requests.
    pub watches: Vec<(Lit, bool)>,
    pub check_mode: CheckMode,
    pub undo_mode: UndoMode,
}
