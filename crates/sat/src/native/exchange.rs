//! Passing the best learnt clauses between engines that work on one formula in several threads.
//!
//! The first engine only gives. So it searches just as it would alone, and more threads never lose it a lucky search.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::Native;
use super::clauses::Rating;
use super::eliminate::Fate;
use super::reduce::grace;
use crate::{Counter, Lit};

/// Clauses are passed on up to this glue and this length.
const WORST_GLUE: u16 = 4;
const LONGEST: usize = 50;

/// An engine that is not running gets no more clauses once so many wait for it.
const MOST_WAITING: usize = 20_000;

/// Fewer clauses are not worth going back to level 0 for.
const FEWEST_IMPORTED: usize = 16;

type Inbox = Vec<(Arc<[Lit]>, u16)>;

/// One engine's end of an exchange.
pub struct Exchange {
    inboxes: Arc<[Mutex<Inbox>]>,
    own: usize,
}

impl Exchange {
    /// The ends for so many engines.
    pub fn between(engines: usize) -> impl Iterator<Item = Self> {
        let inboxes: Arc<[_]> = (0..engines).map(|_| Mutex::default()).collect();
        (0..engines).map(move |own| Self { inboxes: inboxes.clone(), own })
    }

    fn inbox(&self, engine: usize) -> MutexGuard<'_, Inbox> {
        self.inboxes[engine].lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn offer(&self, clause: &[Lit], glue: u16) {
        if glue <= WORST_GLUE && clause.len() <= LONGEST {
            let clause: Arc<[Lit]> = clause.into();
            for mut inbox in (1..self.inboxes.len()).filter(|&of| of != self.own).map(|of| self.inbox(of)) {
                if inbox.len() < MOST_WAITING {
                    inbox.push((clause.clone(), glue));
                }
            }
        }
    }
}

impl Native {
    /// Exchanges clauses from now on. Whenever this engine searches, it must have all constraints that any other has had.
    pub fn join_exchange(&mut self, exchange: Exchange) {
        self.exchange = Some(exchange);
    }

    /// Takes in the clauses that have come, if they are worth going back to level 0 for.
    pub(super) fn receive(&mut self) {
        let inbox = self.exchange.as_ref().map(|exchange| exchange.inbox(exchange.own));
        let Some(clauses) = inbox
            .filter(|inbox| inbox.len() >= (FEWEST_IMPORTED >> self.halvings).max(1))
            .map(|mut inbox| std::mem::take(&mut *inbox))
        else {
            return;
        };
        self.backtrack(0);
        self.first_learnt = self.first_learnt.min(self.clauses.end());
        for (clause, glue) in clauses {
            if clause.iter().all(|lit| self.fates[lit.variable()] != Fate::Eliminated) {
                self.counters.add(Counter::Imported, 1);
                self.add_at_root(&clause, Rating { glue, grace: grace(glue), ..Rating::PERMANENT });
            }
        }
    }
}
