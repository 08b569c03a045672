//! Vivification: shortening learnt clauses by propagation (Luo, Li, Xiao, Manyà and Lü, 2017).
//!
//! The literals of a clause are assumed false one after the other. If propagation then finds a conflict, or makes a
//! later literal true, the assumptions that it used for that form a shorter clause. This finds what minimisation at
//! the time of learning could not, because it uses all clauses and not only the reasons on the trail.
//!
//! It is expensive, so it is applied once to each clause of low glue, within a fixed share of the search's work.

use super::Native;
use super::clauses::Rating;
use super::trail::{TRUE, UNASSIGNED};
use crate::{Counter, Lit, tuning};

impl Native {
    /// Vivifies for about `ticks`, the newest clauses first. Level 0 must be fully propagated.
    pub(super) fn vivify(&mut self, ticks: u64) {
        let is_candidate = |&clause: &u32| {
            let rating = self.clauses.rating(clause);
            (1..=tuning::TIER_2_GLUE).contains(&rating.glue) && !rating.is_vivified
        };
        let mut candidates: Vec<u32> = self.clauses.from(self.first_learnt).filter(is_candidate).collect();
        let (end, phases) = (self.ticks + ticks, self.phases.saved.clone());
        while let Some(clause) = candidates.pop().filter(|_| self.ticks < end && self.is_consistent) {
            let rating = Rating { is_vivified: true, ..self.clauses.rating(clause) };
            self.clauses.rate(clause, rating);
            let mut lits = self.clauses.lits(clause).to_vec();
            lits.sort_by(|a, b| {
                self.vsids.activity(b.variable()).total_cmp(&self.vsids.activity(a.variable()))
            });
            let subset = self.implied_subset(&lits);
            self.backtrack(0);
            if subset.len() < lits.len() {
                self.counters.add(Counter::Vivified, 1);
                self.clauses.discard(clause);
                let glue = rating.glue.min(subset.len().max(2) as u16 - 1);
                self.add_at_root(&subset, Rating { glue, ..rating });
                self.is_consistent &= self.propagate().is_ok();
            }
        }
        self.phases.saved = phases;
        self.collect_garbage();
    }

    /// Returns a subset of the literals of a clause that is implied by itself.
    fn implied_subset(&mut self, lits: &[Lit]) -> Vec<Lit> {
        for &lit in lits {
            match self.trail.value(lit) {
                TRUE => return self.decisions_behind(&[!lit]).chain([lit]).collect(),
                UNASSIGNED => self.decide(!lit),
                _ => continue,
            }
            if let Err(conflict) = self.propagate() {
                let mut violated = Vec::new();
                self.explain_conflict(conflict, &mut violated);
                return self.decisions_behind(&violated).collect();
            }
        }
        lits.to_vec()
    }
}
