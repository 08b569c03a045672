//! Forgetting learnt clauses, and removing what holds at level 0.

use super::Native;
use super::clauses::{Clauses, HEADER, Rating};
use super::trail::{FALSE, OPEN, Reason, TRUE};
use super::watches::Watch;
use crate::Lit;

/// Clauses of at most this glue are kept for good.
pub const CORE_GLUE: u16 = 2;
/// Those of at most this glue are kept for longer.
pub const GOOD_GLUE: u16 = 6;

/// How many reductions a clause is safe from after it was of use.
pub fn grace(glue: u16) -> u8 {
    if glue <= GOOD_GLUE { 2 } else { 1 }
}

impl Native {
    /// The literal that `clause` is the reason for.
    fn implied_by(&self, clause: u32) -> Option<Lit> {
        let is_implied = |&lit: &Lit| {
            self.trail.value(lit) == TRUE && self.trail.step(lit).reason == Reason::Clause(clause)
        };
        self.clauses.lits(clause)[..2].iter().copied().find(is_implied)
    }

    /// Forgets the worst three quarters of the learnt clauses that were of no recent use.
    pub(super) fn reduce(&mut self) {
        let mut idle = Vec::new();
        for clause in self.clauses.from(self.first_learnt).collect::<Vec<_>>() {
            let rating = self.clauses.rating(clause);
            if rating.grace > 0 {
                self.clauses.rate(clause, Rating { grace: rating.grace - 1, ..rating });
            } else if rating.glue > CORE_GLUE && self.implied_by(clause).is_none() {
                idle.push((rating.glue, self.clauses.lits(clause).len(), clause));
            }
        }
        idle.sort_unstable();
        idle[idle.len() / 4..].iter().for_each(|&(.., clause)| self.clauses.discard(clause));
        self.collect_garbage(self.first_learnt);
    }

    /// At level 0, after propagation: removes the satisfied clauses and the false literals.
    pub(super) fn simplify(&mut self) {
        let trail = &self.trail;
        let Clauses { words, mut watches } = std::mem::take(&mut self.clauses);
        for lit in watches.lits() {
            let is_open = trail.value(lit) == OPEN;
            watches.retain(lit, |watch| {
                is_open && watch.target >= Watch::TERM && trail.value(watch.blocker) != TRUE
            });
        }
        let (old, mut lits) = (Clauses { words, ..Clauses::default() }, Vec::new());
        self.clauses.watches = watches;
        self.first_learnt = u32::MAX;
        for clause in old.from(0) {
            let rating = old.rating(clause);
            if rating.is_garbage || old.lits(clause).iter().any(|&lit| trail.value(lit) == TRUE) {
                continue;
            }
            lits.clear();
            lits.extend(old.lits(clause).iter().filter(|&&lit| trail.value(lit) != FALSE));
            if rating.glue > 0 {
                self.first_learnt = self.first_learnt.min(self.clauses.end());
            }
            self.clauses.add(&lits, rating);
        }
        self.ticks += (old.words.len() / 4 + self.clauses.watches.spans.len()) as u64;
    }

    /// Closes the gaps that discarded clauses from `first` on leave.
    pub(super) fn collect_garbage(&mut self, first: u32) {
        let watched = self.clauses.from(first).flat_map(|clause| &self.clauses.lits(clause)[..2]);
        let mut watched: Vec<Lit> = watched.copied().collect();
        watched.sort_unstable();
        watched.dedup();
        for &lit in &watched {
            self.clauses.watches.retain(lit, |watch| !(first..Watch::TERM).contains(&watch.target));
        }
        let (mut clause, mut kept) = (first, first.min(self.clauses.end()));
        while clause < self.clauses.end() {
            let next = self.clauses.after(clause);
            if !self.clauses.rating(clause).is_garbage {
                if let Some(lit) = self.implied_by(clause) {
                    self.trail.set_reason(lit, Reason::Clause(kept));
                }
                self.clauses.words.copy_within(clause as usize..next as usize, kept as usize);
                let lits = &self.clauses.words[kept as usize + HEADER..];
                self.clauses.watch(lits[0], lits[1], kept);
                kept += next - clause;
            }
            clause = next;
        }
        self.clauses.words.truncate(kept as usize);
        self.ticks += 4 * watched.len() as u64;
    }
}
