//! Taking variables out of the engine, and putting them back when the caller mentions one.
//!
//! Most variables of rule bodies can go. Those that a limit, the matching or the propagator reads must stay.

use super::Native;
use super::clauses::{Clauses, Rating};
use super::resolution::Resolution;
use super::trail::{FALSE, OPEN, TRUE};
use super::watches::Watch;
use crate::{Counter, Lit};

/// How many clauses the removal of one variable may add, pass by pass.
const GROWTH: [usize; 5] = [0, 0, 2, 8, 8];

/// The ticks that it may take for each literal of the clauses.
const TICKS_PER_LITERAL: u64 = 60;

/// What has become of a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Free,
    Frozen,
    Eliminated,
}

impl Native {
    /// Simplifies the clauses by resolution. The variables of the last assumptions stay.
    pub fn eliminate(&mut self) {
        self.backtrack(0);
        self.is_consistent = self.is_consistent && self.propagate().is_ok();
        if !self.is_consistent || !self.removed.is_empty() {
            return;
        }
        self.assumptions.iter().for_each(|lit| self.fates[lit.variable()] = Fate::Frozen);
        let mut resolution = self.permanent_clauses();
        let end = 1_000_000 + resolution.ticks * TICKS_PER_LITERAL;
        resolution.subsume(end / 4);
        let mut last = 0;
        for growth in GROWTH {
            if growth > std::mem::replace(&mut last, growth) {
                resolution.touch_all();
            }
            for variable in resolution.take_touched() {
                if resolution.ticks > end || (self.is_stopped)() {
                    break;
                }
                if self.may_eliminate(variable) && resolution.eliminate(variable, growth) {
                    self.fates[variable] = Fate::Eliminated;
                    self.counters.add(Counter::Eliminated, 1);
                    resolution.subsume(end);
                }
            }
        }
        self.replace_clauses(resolution);
    }

    fn may_eliminate(&self, variable: usize) -> bool {
        self.fates[variable] == Fate::Free && !self.is_observed[variable] && !self.matching.has(variable)
    }

    /// Learnt binary clauses count as permanent.
    fn permanent_clauses(&self) -> Resolution {
        let (mut resolution, mut lits) = (Resolution::new(self.trail.variables()), Vec::new());
        for clause in self.clauses.from(0).filter(|&clause| self.clauses.rating(clause).glue == 0) {
            if self.clauses.lits(clause).iter().all(|&lit| self.trail.value(lit) != TRUE) {
                lits.clear();
                lits.extend(self.clauses.lits(clause).iter().filter(|&&lit| self.trail.value(lit) != FALSE));
                resolution.add(&lits);
            }
        }
        for lit in self.clauses.watches.lits().filter(|&lit| self.trail.value(lit) == OPEN) {
            let others = self.partners(lit).filter(|&other| lit < other && self.trail.value(other) == OPEN);
            others.for_each(|other| resolution.add(&[lit, other]));
        }
        resolution
    }

    fn replace_clauses(&mut self, resolution: Resolution) {
        let old = Clauses { words: std::mem::take(&mut self.clauses.words), ..Clauses::default() };
        for lit in self.clauses.watches.lits() {
            self.clauses.watches.retain(lit, |watch| (Watch::TERM..Watch::BINARY).contains(&watch.target));
        }
        self.order.dismiss(|variable| self.fates[variable] == Fate::Eliminated);
        resolution.clauses().for_each(|clause| self.add_at_root(clause, Rating::PERMANENT));
        self.first_learnt = self.clauses.end();
        for clause in old.from(0).filter(|&clause| old.rating(clause).glue > 0) {
            if old.lits(clause).iter().all(|lit| self.fates[lit.variable()] != Fate::Eliminated) {
                self.add_at_root(old.lits(clause), old.rating(clause));
            }
        }
        self.clauses.watches.compact();
        self.is_consistent &= !resolution.is_inconsistent;
        self.removed = resolution.removed;
    }

    /// Puts all variables back if one of these is out.
    #[inline]
    pub(super) fn mention(&mut self, mut lits: impl Iterator<Item = Lit>) {
        if !self.removed.is_empty() && lits.any(|lit| self.fates[lit.variable()] == Fate::Eliminated) {
            self.backtrack(0);
            self.fates
                .iter_mut()
                .filter(|fate| **fate == Fate::Eliminated)
                .for_each(|fate| *fate = Fate::Free);
            std::mem::take(&mut self.removed)
                .clauses()
                .for_each(|lits| self.add_at_root(lits, Rating::PERMANENT));
        }
    }

    /// Keeps the variable of `lit` in the engine for good.
    pub(super) fn freeze(&mut self, lit: Lit) {
        self.mention([lit].into_iter());
        self.fates[lit.variable()] = Fate::Frozen;
    }
}
