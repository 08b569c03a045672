//! Reduction: deleting the learnt clauses that are unlikely to be useful again.
//!
//! Each learnt clause slows down propagation, and most never take part in another conflict. The best predictor of use
//! is the *glue*, or literal block distance: the number of decision levels among the literals (Audemard and Simon,
//! 2009).
//!
//! Clauses fall into three tiers by their glue (Oh, 2015). Core clauses are kept. A clause of tier 2 survives two
//! reductions after it was last used, and any other survives one. Of the remaining clauses, a reduction keeps only the
//! best fraction, by glue and then by length.
//!
//! An engine that answers many easy calls would still collect core clauses without end. So a reduction that comes after
//! many calls also limits the number of unused core clauses.

use super::Native;
use super::clauses::{HEADER, Rating};
use super::trail::{Reason, TRUE};
use super::watches::Watch;
use crate::{Counter, Lit, tuning};

#[derive(Default)]
pub struct Reductions {
    /// The clauses learnt since the last reduction.
    pub new_clauses: u64,
    /// The solve calls since the last reduction.
    calls: u64,
    pub conflicts_at_last_model: u64,
    /// The first restart after each reduction does the inprocessing.
    pub is_inprocessing_due: bool,
}

impl Native {
    /// The number of new clauses that triggers a reduction. It grows with the conflicts since the last model and not
    /// with all conflicts, so that clauses do not accumulate while models are enumerated.
    fn reduction_interval(&self) -> u64 {
        let conflicts = self.conflicts - self.reductions.conflicts_at_last_model;
        let interval = tuning::REDUCTION_MIN_INTERVAL + self.mode.reduction_growth * conflicts.isqrt();
        (interval >> self.threshold_shift).max(2)
    }

    #[inline]
    pub(super) fn is_reduction_due(&self) -> bool {
        // The first test saves the square root.
        self.reductions.new_clauses >= tuning::REDUCTION_MIN_INTERVAL >> self.threshold_shift
            && self.reductions.new_clauses >= self.reduction_interval()
    }

    fn has_had_many_calls(&self) -> bool {
        self.reductions.calls >= tuning::MANY_CALLS >> self.threshold_shift
    }

    /// The search reduces only before it branches, which calls that fail on their assumptions never do.
    pub(super) fn reduce_between_calls(&mut self) {
        self.reductions.calls += 1;
        if self.has_had_many_calls() && self.reductions.new_clauses >= 2 * self.reduction_interval() {
            self.reduce();
        }
    }

    /// The literal that `clause` is the reason for, if any.
    fn implied_by(&self, clause: u32) -> Option<Lit> {
        let is_implied = |&lit: &Lit| {
            self.trail.value(lit) == TRUE && self.trail.info(lit).reason == Reason::Clause(clause)
        };
        self.clauses.lits(clause)[..2].iter().copied().find(is_implied)
    }

    pub(super) fn reduce(&mut self) {
        self.counters.add(Counter::Reductions, 1);
        let (mut unused, mut unused_core, mut permanent_words) = (Vec::new(), Vec::new(), 0);
        for clause in self.clauses.from(self.first_learnt).collect::<Vec<_>>() {
            let rating = self.clauses.rating(clause);
            if rating.is_permanent() {
                permanent_words += self.clauses.after(clause) - clause;
            } else if rating.lifetime > 0 {
                self.clauses.rate(clause, Rating { lifetime: rating.lifetime - 1, ..rating });
            } else if self.implied_by(clause).is_some() {
                continue;
            } else if rating.glue > tuning::CORE_GLUE {
                unused.push((rating.glue, self.clauses.lits(clause).len(), clause));
            } else {
                unused_core.push(clause);
            }
        }
        unused.sort_unstable();
        let kept = unused.len() / tuning::REDUCTION_KEEPS_ONE_IN;
        unused[kept..].iter().for_each(|&(.., clause)| self.clauses.discard(clause));
        if self.has_had_many_calls() {
            let oldest =
                unused_core.iter().rev().skip(tuning::MAX_UNUSED_CORE_CLAUSES >> self.threshold_shift);
            oldest.for_each(|&clause| self.clauses.discard(clause));
        }
        self.collect_garbage();
        if permanent_words > tuning::MAX_PERMANENT_WORDS_AMONG_LEARNT >> self.threshold_shift {
            self.move_permanent_clauses_forward();
        }
        let reductions = &mut self.reductions;
        (reductions.new_clauses, reductions.calls, reductions.is_inprocessing_due) = (0, 0, true);
    }

    /// Removes the watches of all clauses from `first_learnt` on.
    fn unwatch_learnt_region(&mut self) {
        let first = self.first_learnt;
        let watched = self.clauses.from(first).flat_map(|clause| &self.clauses.lits(clause)[..2]);
        let mut watched: Vec<Lit> = watched.copied().collect();
        watched.sort_unstable();
        watched.dedup();
        for &lit in &watched {
            self.clauses.watches.retain(lit, |watch| !(first..Watch::TERM).contains(&watch.target));
        }
        self.ticks += 4 * watched.len() as u64;
    }

    /// Closes the gaps that discarded clauses have left.
    pub(super) fn collect_garbage(&mut self) {
        self.unwatch_learnt_region();
        let (mut clause, mut kept) = (self.first_learnt, self.first_learnt.min(self.clauses.end()));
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
    }

    /// Moves the clauses that the caller added between calls in front of the learnt ones, so that later reductions need
    /// not go through them.
    fn move_permanent_clauses_forward(&mut self) {
        self.unwatch_learnt_region();
        let first = self.first_learnt;
        let mut clauses: Vec<_> =
            self.clauses.from(first).map(|of| (self.clauses.rating(of), of, self.implied_by(of))).collect();
        clauses.sort_by_key(|(rating, ..)| !rating.is_permanent());
        let words = self.clauses.words.split_off(first as usize);
        for (rating, clause, implied) in clauses {
            let (header, rest) = words[(clause - first) as usize..].split_at(HEADER);
            let moved = self.clauses.add(&rest[..header[0].index()], rating);
            if let Some(lit) = implied {
                self.trail.set_reason(lit, Reason::Clause(moved));
            }
            if rating.is_permanent() {
                self.first_learnt = self.clauses.end();
            }
        }
    }
}
