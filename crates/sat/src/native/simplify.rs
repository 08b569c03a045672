//! Simplification at level 0: removing satisfied clauses and false literals.
//!
//! A literal of level 0 is never unassigned, so a clause that it satisfies only slows down propagation. This matters
//! most when a caller retracts constraints by making their guard false (Eén and Sörensson, 2003).
//!
//! One simplification goes through the whole formula, so it has to be amortised. It runs when the search has done
//! several times that much work since the last one, or between calls when the formula has doubled in size.

use super::Native;
use super::clauses::Clauses;
use super::trail::{TRUE, UNASSIGNED};
use super::watches::Watch;
use crate::{Lit, tuning};

/// The state of the engine at the last simplification.
#[derive(Default)]
pub struct Simplifications {
    /// The number of literals on level 0.
    pub units: usize,
    ticks: u64,
    size: usize,
    /// The calls since then that started at level 0, as a call does after a constraint was added or removed.
    calls: u64,
}

impl Native {
    /// The memory that the constraints take, in words.
    fn size(&self) -> usize {
        let watches = &self.clauses.watches;
        self.clauses.words.len() + watches.all.len() + watches.spans.len() + self.weight_constraints.size()
    }

    fn is_simplification_amortised(&self) -> bool {
        let cost = (self.clauses.words.len() + 4 * self.clauses.watches.spans.len()) as u64;
        self.ticks - self.simplifications.ticks > tuning::SEARCH_TICKS_PER_SIMPLIFICATION_TICK * cost
    }

    /// The engine must be at level 0.
    pub(super) fn is_simplification_due(&self) -> bool {
        self.is_consistent
            && self.trail.lits.len() > self.simplifications.units
            && self.is_simplification_amortised()
    }

    /// The search simplifies only at restarts, which a sequence of easy calls never reaches.
    pub(super) fn simplify_between_calls(&mut self) {
        if self.trail.level() > 0 {
            return;
        }
        self.simplifications.calls += 1;
        let last = &self.simplifications;
        if last.calls >= tuning::MANY_CALLS >> self.threshold_shift
            && (self.trail.lits.len() > last.units || self.weight_constraints.has_gaps())
            && (self.size() >= 2 * last.size || self.is_simplification_amortised())
            && self.propagate_at_root()
        {
            self.simplify();
            self.clauses.watches.compact();
            self.simplifications.size = self.size();
        }
    }

    /// Level 0 must be fully propagated.
    pub(super) fn simplify(&mut self) {
        self.simplify_and_drop(|_| false);
    }

    /// Simplifies, and also drops each clause with a literal for which `is_dropped` holds.
    pub(super) fn simplify_and_drop(&mut self, is_dropped: impl Fn(Lit) -> bool) {
        let units = self.trail.lits.len();
        let old = Clauses { words: std::mem::take(&mut self.clauses.words), ..Clauses::default() };
        for lit in self.clauses.watches.lits() {
            let is_needed = self.trail.value(lit) == UNASSIGNED && !is_dropped(lit);
            self.clauses.watches.retain(lit, |Watch { blocker, target }| {
                is_needed
                    && target >= Watch::TERM
                    && self.trail.value(blocker) != TRUE
                    && !is_dropped(blocker)
            });
        }
        self.weight_constraints.compact(&mut self.clauses.watches, &self.trail, &is_dropped);
        self.first_learnt = u32::MAX;
        for clause in old.from(0) {
            let (rating, lits, offset) = (old.rating(clause), old.lits(clause), self.clauses.end());
            if !rating.is_garbage && !lits.iter().any(|&lit| is_dropped(lit) || self.trail.value(lit) == TRUE)
            {
                self.add_at_root(lits, rating);
                if !rating.is_permanent() {
                    self.first_learnt = self.first_learnt.min(offset);
                }
            }
        }
        self.ticks += (old.words.len() / 4 + self.clauses.watches.spans.len()) as u64;
        self.simplifications = Simplifications { units, ticks: self.ticks, size: self.size(), calls: 0 };
    }
}
