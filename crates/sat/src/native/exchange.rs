//! Clause sharing between engines that work on one formula in several threads.
//!
//! Workers of a portfolio search in different ways, and a short clause that one has learnt can save the others the
//! same conflicts (Hamadi, Jabbour and Sais, 2009). Each engine exports its learnt clauses of low glue to the inboxes
//! of the others, and imports from its own inbox at a restart.
//!
//! Engine 0 imports nothing. It searches exactly as it would alone, so adding threads never makes it need more
//! conflicts.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::Native;
use super::clauses::Rating;
use super::eliminate::Status;
use crate::{Counter, Lit, tuning};

type Inbox = Vec<(Arc<[Lit]>, u16)>;

/// One engine's access to the inboxes that a group of engines shares.
pub struct Exchange {
    inboxes: Arc<[Mutex<Inbox>]>,
    own: usize,
}

impl Exchange {
    /// Creates the inboxes for this many engines, and returns the access of each.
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
    /// Shares learnt clauses from now on, in place of any earlier exchange. Whenever this engine searches, it must
    /// have all constraints that any other member has had.
    pub fn join_exchange(&mut self, exchange: Exchange) {
        self.exchange = Some(exchange);
    }

    /// Stops sharing clauses. The engine may join another exchange later.
    pub fn leave_exchange(&mut self) {
        self.exchange = None;
    }

    /// Imports the clauses in the inbox, if there are enough to justify going back to level 0.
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
