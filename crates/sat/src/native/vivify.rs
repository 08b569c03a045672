//! Shortening good learnt clauses: assume their literals false in turn, and see what propagation makes of the rest
//! (Luo, Li, Xiao, Manyà and Lü, 2017).

use super::Native;
use super::clauses::Rating;
use super::trail::{TRUE, UNASSIGNED};
use crate::{Counter, Lit, tuning};

impl Native {
    /// At level 0, after propagation. It works for about `ticks`, on the newest clauses first.
    pub(super) fn vivify(&mut self, ticks: u64) {
        let is_due = |&clause: &u32| {
            let rating = self.clauses.rating(clause);
            (1..=tuning::TIER_2_GLUE).contains(&rating.glue) && !rating.is_vivified
        };
        let mut due: Vec<u32> = self.clauses.from(self.first_learnt).filter(is_due).collect();
        let (end, phases) = (self.ticks + ticks, self.phases.saved.clone());
        while let Some(clause) = due.pop().filter(|_| self.ticks < end && self.is_consistent) {
            let rating = Rating { is_vivified: true, ..self.clauses.rating(clause) };
            self.clauses.rate(clause, rating);
            let mut lits = self.clauses.lits(clause).to_vec();
            lits.sort_by(|a, b| {
                self.vsids.activity(b.variable()).total_cmp(&self.vsids.activity(a.variable()))
            });
            let needed = self.needed(&lits);
            self.backtrack(0);
            if needed.len() < lits.len() {
                self.counters.add(Counter::Vivified, 1);
                self.clauses.discard(clause);
                let glue = rating.glue.min(needed.len().max(2) as u16 - 1);
                self.add_at_root(&needed, Rating { glue, ..rating });
                self.is_consistent &= self.propagate().is_ok();
            }
        }
        self.phases.saved = phases;
        self.collect_garbage();
    }

    /// Those literals of a clause that are a consequence by themselves.
    fn needed(&mut self, lits: &[Lit]) -> Vec<Lit> {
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
