//! Bounded variable elimination (Eén and Biere, 2005), and restoring variables on demand.
//!
//! A variable is eliminated by replacing its clauses with all their resolvents on it, if those are not many more. This
//! removes most variables that stand for rule bodies. The resolution itself is in `resolution`, and the removed clauses
//! are kept in `reconstruct` to give the variable a value in each model.
//!
//! A variable stays if it is frozen, or if a weight constraint, the matching or a propagator reads it. Any other may be
//! eliminated without the caller's knowledge: when a later constraint or assumption mentions it, its clauses are
//! restored, and so are those of the variables that they mention (Fazekas, Biere and Scholl, 2019).

use super::Native;
use super::clauses::{Clauses, Rating};
use super::resolution::Resolution;
use super::trail::{FALSE, TRUE, UNASSIGNED};
use super::watches::Watch;
use crate::{Counter, tuning};

/// The status of a variable with respect to elimination.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// It is in the engine, and may be eliminated.
    Active,
    /// It is in the engine, and stays there.
    Frozen,
    Eliminated,
}

impl Native {
    /// Eliminates variables and removes subsumed clauses. It freezes the variables of the last assumptions first.
    ///
    /// It may be called again at any time, and takes time linear in the size of the formula. It does nothing once a
    /// [`Theory`](crate::Theory) is connected, because a theory may read the value of any variable.
    pub fn eliminate(&mut self) {
        if !self.theories.is_empty() || !self.propagate_at_root() {
            return;
        }
        self.assumptions.iter().for_each(|lit| self.statuses[lit.variable()] = Status::Frozen);
        let mut resolution = self.permanent_clauses();
        let end = tuning::ELIMINATION_BASE_TICKS + resolution.ticks * tuning::ELIMINATION_TICKS_PER_LITERAL;
        resolution.subsume(end / tuning::FIRST_SUBSUMPTION_BUDGET_DIVISOR);
        let mut last_growth = 0;
        for growth in tuning::ELIMINATION_GROWTH_BY_ROUND {
            if growth > std::mem::replace(&mut last_growth, growth) {
                resolution.touch_all();
            }
            for variable in resolution.take_touched() {
                if resolution.ticks > end || (self.is_stopped)() {
                    break;
                }
                if self.may_eliminate(variable)
                    && resolution.eliminate(variable, growth, &mut self.eliminated)
                {
                    self.statuses[variable] = Status::Eliminated;
                    self.counters.add(Counter::Eliminated, 1);
                    resolution.subsume(end);
                }
            }
        }
        self.replace_clauses(&resolution);
    }

    fn may_eliminate(&self, variable: usize) -> bool {
        self.statuses[variable] == Status::Active
            && !self.propagators.observes(variable)
            && !self.matching.has(variable)
    }

    /// Binary clauses have no rating, so the learnt ones count as permanent.
    fn permanent_clauses(&self) -> Resolution {
        let (mut resolution, mut lits) = (Resolution::new(self.trail.variables()), Vec::new());
        for clause in self.clauses.from(0).filter(|&clause| self.clauses.rating(clause).is_permanent()) {
            if self.clauses.lits(clause).iter().all(|&lit| self.trail.value(lit) != TRUE) {
                lits.clear();
                lits.extend(self.clauses.lits(clause).iter().filter(|&&lit| self.trail.value(lit) != FALSE));
                resolution.add(&lits);
            }
        }
        for lit in self.clauses.watches.lits().filter(|&lit| self.trail.value(lit) == UNASSIGNED) {
            let others = self.clauses.binary_partners(lit);
            let others = others.filter(|&other| lit < other && self.trail.value(other) == UNASSIGNED);
            others.for_each(|other| resolution.add(&[lit, other]));
        }
        resolution
    }

    /// Replaces the permanent clauses, and drops the learnt clauses that mention an eliminated variable.
    fn replace_clauses(&mut self, resolution: &Resolution) {
        let old = Clauses { words: std::mem::take(&mut self.clauses.words), ..Clauses::default() };
        for lit in self.clauses.watches.lits() {
            self.clauses.watches.retain(lit, |watch| (Watch::TERM..Watch::BINARY).contains(&watch.target));
        }
        self.vsids.disable(|variable| self.statuses[variable] == Status::Eliminated);
        resolution.clauses().for_each(|clause| self.add_at_root(clause, Rating::PERMANENT));
        self.first_learnt = self.clauses.end();
        for clause in old.from(0).filter(|&clause| !old.rating(clause).is_permanent()) {
            if old.lits(clause).iter().all(|lit| self.statuses[lit.variable()] != Status::Eliminated) {
                self.add_at_root(old.lits(clause), old.rating(clause));
            }
        }
        self.clauses.watches.compact();
        self.is_consistent &= !resolution.is_inconsistent;
    }

    /// Restores those of the `variables` that are eliminated. If there are any, the engine goes to level 0.
    #[inline]
    pub(super) fn restore(&mut self, variables: impl Iterator<Item = usize>) {
        if self.eliminated.is_empty() {
            return;
        }
        let needed =
            Vec::from_iter(variables.filter(|&variable| self.statuses[variable] == Status::Eliminated));
        if !needed.is_empty() {
            self.backtrack(0);
            for clause in self.eliminated.take(needed) {
                self.statuses[clause[0].variable()] = Status::Active;
                self.add_at_root(&clause, Rating::PERMANENT);
            }
        }
    }

    /// Restores all eliminated variables. Writing a model then no longer takes a pass over their clauses, which pays
    /// off before an enumeration of many easy models.
    pub fn restore_eliminated(&mut self) {
        self.restore(0..self.trail.variables());
    }

    /// Restores `variable` if it is eliminated, and keeps it from being eliminated again. This is never needed for
    /// correctness, but it saves restoring a variable that later constraints or assumptions will mention.
    pub fn freeze(&mut self, variable: usize) {
        self.restore([variable].into_iter());
        self.statuses[variable] = Status::Frozen;
    }
}
