//! Which engine searches in which style, and for how long. docs/performance.md says how this was chosen.

use loopsat_sat::{SearchMode, tuning};

use super::{Backend, Engines};

/// The first turns, with their shares.
const OPENING: [(Method, u64); 3] = [
    (Method::Native(SearchMode::LIGHTWEIGHT), 1),
    (Method::Domains, 1),
    (Method::Native(SearchMode::POSITIVE_PHASE), 4),
];

/// The styles of a round, with their shares. Each thread starts at another.
const ROUND: &[(SearchMode, u64)] =
    &[(SearchMode::FOCUSED, 2), (SearchMode::STABLE, 2), (SearchMode::SLOW_DECAY, 2)];

const BOLD_ROUND: &[(SearchMode, u64)] = &[
    (SearchMode::FOCUSED, 2),
    (SearchMode::POSITIVE_PHASE, 6),
    (SearchMode::STABLE, 2),
    (SearchMode::SLOW_DECAY, 2),
];

#[derive(Clone, Copy)]
pub enum Method {
    Native(SearchMode),
    /// The native engine in the plain style, deciding by domains. Without any, the turn is passed.
    Domains,
    #[cfg(feature = "cadical")]
    Cadical,
}

/// An opening, and then rounds that grow longer.
#[derive(Clone, Copy)]
pub struct Schedule {
    /// The number of the thread.
    pub seat: usize,
    pub haste: u32,
    /// What takes every turn, and what takes some of the late ones.
    only: Option<Method>,
    late: Option<Method>,
}

impl Schedule {
    pub fn new(engines: &Engines, seat: usize) -> Self {
        let (only, late) = match (engines.backend, seat) {
            #[cfg(feature = "cadical")]
            (Backend::Cadical, _) | (Backend::Auto, tuning::CADICAL_WORKER) => (Some(Method::Cadical), None),
            #[cfg(feature = "cadical")]
            (Backend::Auto, 0) => (None, Some(Method::Cadical)),
            _ => (None, None),
        };
        Self { seat, haste: engines.haste, only, late }
    }

    /// The turn of this number, and its ticks on a formula with so many literals.
    pub fn turn(&self, number: usize, literals: usize) -> (Method, u64) {
        if let Some(method) = self.only.filter(|_| number > 0) {
            return (method, tuning::DEDICATED_TIME_SLICE_TICKS);
        }
        let styles = if self.seat == tuning::POSITIVE_PHASE_WORKER { BOLD_ROUND } else { ROUND };
        let since_opening = number.saturating_sub(OPENING.len());
        let round = since_opening / styles.len();
        let (style, shares) = styles[(since_opening + self.seat) % styles.len()];
        let (method, shares) = OPENING.get(number).copied().unwrap_or((Method::Native(style), shares));
        let late = self.late.filter(|_| round >= tuning::CADICAL_FIRST_ROUND && number.is_multiple_of(4));
        let share = 1 + ((tuning::TIME_SLICE_UNIT_TICKS + 2 * literals as u64) >> self.haste);
        (self.only.or(late).unwrap_or(method), shares * share * (1 + round as u64))
    }

    /// The native engine eliminates variables once a question has taken so many ticks for each literal of the formula.
    /// That is about what it costs, so easy questions never pay for it. The bold style does better without, and waits.
    pub fn elimination_due(&self) -> u64 {
        if self.seat == tuning::POSITIVE_PHASE_WORKER { 100 } else { 20 }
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
