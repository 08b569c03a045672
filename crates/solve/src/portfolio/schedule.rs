//! The order and the lengths of a worker's time slices. docs/performance.md says how they were chosen.
//!
//! A schedule has an opening of short slices for the modes that solve easy problems fastest. Rounds of three or four modes
//! follow, and each round is longer than the one before.

use loopsat_sat::SearchMode;
use loopsat_sat::tuning::{self, OPENING_UNITS, POSITIVE_PHASE_ROUND_UNITS, ROUND_UNITS};

use super::backend::{Backend, Engines};

const OPENING: [Method; 3] =
    [Method::Native(SearchMode::LIGHTWEIGHT), Method::Domains, Method::Native(SearchMode::POSITIVE_PHASE)];

/// The modes of a round, with their units of time. Each worker starts at a different one.
const ROUND: &[(SearchMode, u64)] = &[
    (SearchMode::FOCUSED, ROUND_UNITS),
    (SearchMode::STABLE, ROUND_UNITS),
    (SearchMode::SLOW_DECAY, ROUND_UNITS),
];

/// The round of the worker that spends half of its time in the positive-phase mode.
const POSITIVE_PHASE_ROUND: &[(SearchMode, u64)] =
    &[ROUND[0], (SearchMode::POSITIVE_PHASE, POSITIVE_PHASE_ROUND_UNITS), ROUND[1], ROUND[2]];

/// What runs during a time slice.
#[derive(Clone, Copy)]
pub enum Method {
    Native(SearchMode),
    /// The native engine in its lightweight mode, branching on the smallest exactly-one constraint. The slice is skipped
    /// if there is no such constraint.
    Domains,
    #[cfg(feature = "cadical")]
    Cadical,
}

#[derive(Clone, Copy)]
pub struct Schedule {
    /// The number of the worker.
    pub worker: usize,
    pub budget_halvings: u32,
    /// The method that takes every slice, if there is one.
    only: Option<Method>,
    /// The method that takes some slices of the late rounds, if there is one.
    late: Option<Method>,
}

impl Schedule {
    pub fn new(engines: &Engines, worker: usize) -> Self {
        let (only, late) = match (engines.backend, worker) {
            #[cfg(feature = "cadical")]
            (Backend::Cadical, _) | (Backend::Auto, tuning::CADICAL_WORKER) => (Some(Method::Cadical), None),
            #[cfg(feature = "cadical")]
            (Backend::Auto, 0) => (None, Some(Method::Cadical)),
            _ => (None, None),
        };
        Self { worker, budget_halvings: engines.budget_halvings, only, late }
    }

    /// The method of the slice with this number, and its ticks on a formula with so many literals.
    pub fn slice(&self, number: usize, literals: usize) -> (Method, u64) {
        if let Some(method) = self.only.filter(|_| number > 0) {
            return (method, tuning::DEDICATED_TIME_SLICE_TICKS);
        }
        let modes = if self.worker == tuning::POSITIVE_PHASE_WORKER { POSITIVE_PHASE_ROUND } else { ROUND };
        let since_opening = number.saturating_sub(OPENING.len());
        let round = since_opening / modes.len();
        let (mode, units) = modes[(since_opening + self.worker) % modes.len()];
        let (method, units) = OPENING
            .get(number)
            .map_or((Method::Native(mode), units), |&method| (method, OPENING_UNITS[number]));
        let late = self.late.filter(|_| {
            round >= tuning::CADICAL_FIRST_ROUND && number.is_multiple_of(tuning::CADICAL_SLICE_INTERVAL)
        });
        let unit = 1 + ((tuning::TIME_SLICE_UNIT_TICKS + 2 * literals as u64) >> self.budget_halvings);
        (self.only.or(late).unwrap_or(method), units * unit * (1 + round as u64))
    }

    /// The ticks for each literal of the formula after which the native engine eliminates variables.
    pub fn elimination_delay(&self) -> u64 {
        match self.worker {
            tuning::POSITIVE_PHASE_WORKER => tuning::POSITIVE_PHASE_ELIMINATION_DELAY_TICKS_PER_LITERAL,
            _ => tuning::ELIMINATION_DELAY_TICKS_PER_LITERAL,
        }
    }
}

impl Method {
    pub fn backend(self) -> Backend {
        match self {
            Method::Native(_) | Method::Domains => Backend::Native,
            #[cfg(feature = "cadical")]
            Method::Cadical => Backend::Cadical,
        }
    }
}
