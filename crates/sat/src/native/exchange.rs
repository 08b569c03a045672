//! Passing the best learnt clauses between engines that work on one formula in several threads.
//!
//! The first engine only gives. So it searches just as it would alone, and more threads never lose it a lucky search.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::Native;
use super::clauses::Rating;
use super::eliminate::Status;
use crate::{Counter, Lit, tuning};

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

    pub(super) fn export(&self, clause: &[Lit], glue: u16) {
        if glue <= tuning::MAX_SHARED_GLUE && clause.len() <= tuning::MAX_SHARED_LENGTH {
            let clause: Arc<[Lit]> = clause.into();
            for mut inbox in (1..self.inboxes.len()).filter(|&of| of != self.own).map(|of| self.inbox(of)) {
                if inbox.len() < tuning::MAX_WAITING_CLAUSES {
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

    /// Stops sharing clauses. The engine may join another exchange later.
    pub fn leave_exchange(&mut self) {
        self.exchange = None;
    }

    /// Takes in the clauses that have come, if they are worth going back to level 0 for.
    pub(super) fn import_clauses(&mut self) {
        let inbox = self.exchange.as_ref().map(|exchange| exchange.inbox(exchange.own));
        let Some(clauses) = inbox
            .filter(|inbox| inbox.len() >= (tuning::MIN_IMPORTED_CLAUSES >> self.threshold_shift).max(1))
            .map(|mut inbox| std::mem::take(&mut *inbox))
        else {
            return;
        };
        self.backtrack(0);
        self.first_learnt = self.first_learnt.min(self.clauses.end());
        for (clause, glue) in clauses {
            if clause.iter().all(|lit| self.statuses[lit.variable()] != Status::Eliminated) {
                self.counters.add(Counter::Imported, 1);
                self.add_at_root(&clause, Rating::learnt(glue));
            }
        }
    }
}
