//! Which engine searches in which style, and for how long. docs/performance.md says how this was chosen.

use loopsat_sat::Style;

use super::{Backend, Engines};

/// The ticks of one share are this many, and two more for each literal of the formula.
const SHARE: u64 = 1_000_000;

/// A method that has the thread to itself is seldom interrupted, once its first turn has let the helpers in.
const LONG_TURN: u64 = 1 << 30;

/// The first turns, with their shares.
const OPENING: [(Method, u64); 3] =
    [(Method::Native(Style::PLAIN), 1), (Method::Domains, 1), (Method::Native(Style::BOLD), 4)];

/// The styles of a round, with their shares. Each thread starts at another.
const ROUND: &[(Style, u64)] = &[(Style::FOCUSED, 2), (Style::STABLE, 2), (Style::BROAD, 2)];

/// The thread of this number gives half its time to the style that the others leave after the opening.
const BOLD_SEAT: usize = 1;
const BOLD_ROUND: &[(Style, u64)] =
    &[(Style::FOCUSED, 2), (Style::BOLD, 6), (Style::STABLE, 2), (Style::BROAD, 2)];

/// From this round on, the first thread gives CaDiCaL every fourth turn, in case the problem suits it better.
const LATE_ROUND: usize = 12;

/// The thread of this number, if there is one, runs CaDiCaL all the time.
#[cfg(feature = "cadical")]
const CADICAL_SEAT: usize = 2;

#[derive(Clone, Copy)]
pub enum Method {
    Native(Style),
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
            (Backend::Cadical, _) | (Backend::Auto, CADICAL_SEAT) => (Some(Method::Cadical), None),
            #[cfg(feature = "cadical")]
            (Backend::Auto, 0) => (None, Some(Method::Cadical)),
            _ => (None, None),
        };
        Self { seat, haste: engines.haste, only, late }
    }

    /// The turn of this number, and its ticks on a formula with so many literals.
    pub fn turn(&self, number: usize, literals: usize) -> (Method, u64) {
        if let Some(method) = self.only.filter(|_| number > 0) {
            return (method, LONG_TURN);
        }
        let styles = if self.seat == BOLD_SEAT { BOLD_ROUND } else { ROUND };
        let since_opening = number.saturating_sub(OPENING.len());
        let round = since_opening / styles.len();
        let (style, shares) = styles[(since_opening + self.seat) % styles.len()];
        let (method, shares) = OPENING.get(number).copied().unwrap_or((Method::Native(style), shares));
        let late = self.late.filter(|_| round >= LATE_ROUND && number.is_multiple_of(4));
        let share = 1 + ((SHARE + 2 * literals as u64) >> self.haste);
        (self.only.or(late).unwrap_or(method), shares * share * (1 + round as u64))
    }

    /// The native engine eliminates variables once a question has taken so many ticks for each literal of the formula.
    /// That is about what it costs, so easy questions never pay for it. The bold style does better without, and waits.
    pub fn elimination_due(&self) -> u64 {
        if self.seat == BOLD_SEAT { 100 } else { 20 }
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
