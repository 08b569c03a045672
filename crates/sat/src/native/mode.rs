//! Search modes: combinations of heuristics between which the portfolio switches.
//!
//! No setting is best on all problems. Frequent restarts and a fast decay of activities help to refute a formula, while
//! rare restarts and a slow decay help to find a model (Oh, 2015). CaDiCaL calls these the focused and the stable mode.
//! The lightweight modes leave out what pays off only in long searches, because most ASP solve calls are short.

use crate::tuning;

/// When the search restarts.
#[derive(Clone, Copy, Debug)]
pub enum RestartPolicy {
    /// It restarts after this many conflicts times the next element of the Luby sequence.
    Luby(u64),
    /// It restarts when the glue of recent learnt clauses is higher than usual.
    Glue,
}

/// The heuristics with which [`Native`](super::Native) searches.
#[derive(Clone, Copy, Debug)]
pub struct SearchMode {
    /// The factor by which activities decay at each conflict.
    pub(super) decay: f64,
    pub(super) restart_policy: RestartPolicy,
    /// A lightweight mode has no target phases, rephasing, vivification or reuse of the trail at a restart.
    pub(super) is_lightweight: bool,
    /// Whether the variables in the reasons of a learnt clause's literals gain activity too.
    pub(super) bumps_reasons: bool,
    /// Whether a variable that has taken part in a conflict is decided true, whatever its phases are.
    pub(super) has_positive_phase: bool,
    /// The interval between reductions grows by this factor times the square root of the conflicts.
    pub(super) reduction_growth: u64,
}

impl SearchMode {
    /// The default, for easy solve calls. It does no inprocessing and mostly decides the initial phases.
    pub const LIGHTWEIGHT: Self = Self {
        decay: tuning::LIGHTWEIGHT_DECAY,
        restart_policy: RestartPolicy::Luby(tuning::LIGHTWEIGHT_LUBY_UNIT),
        is_lightweight: true,
        bumps_reasons: false,
        has_positive_phase: false,
        reduction_growth: tuning::REDUCTION_GROWTH,
    };
    /// It makes active atoms true, where the other modes rule them out one by one. That finds loosely constrained
    /// plans.
    pub const POSITIVE_PHASE: Self = Self {
        decay: tuning::POSITIVE_PHASE_DECAY,
        has_positive_phase: true,
        reduction_growth: tuning::POSITIVE_PHASE_REDUCTION_GROWTH,
        ..Self::LIGHTWEIGHT
    };
    /// It restarts often and branches by the last few conflicts, which is best for showing that there is no model.
    pub const FOCUSED: Self = Self {
        decay: tuning::FOCUSED_DECAY,
        restart_policy: RestartPolicy::Glue,
        is_lightweight: false,
        bumps_reasons: true,
        ..Self::LIGHTWEIGHT
    };
    /// It is like the focused mode, but branches by the last fifty conflicts or so.
    pub const SLOW_DECAY: Self = Self { decay: tuning::SLOW_DECAY, ..Self::FOCUSED };
    /// It seldom restarts, which is best for finding a model.
    pub const STABLE: Self = Self {
        decay: tuning::STABLE_DECAY,
        restart_policy: RestartPolicy::Luby(tuning::STABLE_LUBY_UNIT),
        is_lightweight: false,
        ..Self::LIGHTWEIGHT
    };
}
