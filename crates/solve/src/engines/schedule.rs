//! Which engine searches in which style, and for how long. docs/performance.md says how this was chosen.

use loopsat_sat::Style;

use super::{Backend, Engines};

/// The ticks of one share are this many, and two more for each literal of the formula.
const SHARE: u64 = 1_000_000;

/// A method that has the thread to itself is seldom interrupted, once its first turn has let the helpers in.
const LONG_TURN: u64 = 1 << 30;

/// The styles of a round, with two shares each. Each thread starts at another.
const ROUND: [Style; 3] = [Style::FOCUSED, Style::STABLE, Style::BROAD];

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

/// Two short turns in the plain style, and then rounds that grow longer.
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
        let round = number.saturating_sub(2) / ROUND.len();
        let (method, shares) = match number {
            0 => (Method::Native(Style::PLAIN), 1),
            1 => (Method::Domains, 1),
            _ => (Method::Native(ROUND[(number - 2 + self.seat) % ROUND.len()]), 2),
        };
        let late = self.late.filter(|_| round >= LATE_ROUND && number.is_multiple_of(4));
        let share = 1 + ((SHARE + 2 * literals as u64) >> self.haste);
        (self.only.or(late).unwrap_or(method), shares * share * (1 + round as u64))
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
