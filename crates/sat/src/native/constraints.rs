//! Adding and removing constraints at level 0, within the size limit of the engine.

use super::Native;
use super::clauses::Rating;
use super::pseudo_boolean::ConstraintId;
use super::trail::{FALSE, Reason, TRUE, UNASSIGNED};
use super::watches::Watch;
use crate::{Engine, Halt, Lit, WeightConstraint};

/// The limit on the words of all clauses, and on the watches. Offsets have 32 bits, and whatever the search adds
/// between two checks of the limit must still fit.
pub const CAPACITY: usize = 1 << 31;

fn total_weight<'a>(terms: impl IntoIterator<Item = &'a (Lit, u64)>) -> i128 {
    terms.into_iter().map(|term| i128::from(term.1)).sum()
}

impl Native {
    /// Whether a constraint of this length can be stored.
    pub(super) fn has_capacity(&mut self, length: usize) -> bool {
        let clauses = self.clauses.words.len().max(self.clauses.watches.all.len());
        if clauses.max(4 * self.weight_constraints.size()) + 4 * length >= self.capacity {
            self.capacity = 0;
        }
        self.capacity > 0
    }

    pub(super) fn check_capacity(&mut self) -> Result<(), Halt> {
        let message =
            "the search needs more than the limit of 8 GiB for clauses or sums, or 16 GiB for their watches";
        if self.has_capacity(0) { Ok(()) } else { Err(Halt::failed(message)) }
    }

    /// Adds a weight constraint over declared variables, and freezes them.
    pub fn add_weight_constraint(&mut self, constraint: &WeightConstraint) -> ConstraintId {
        let WeightConstraint { guard, ref terms, bound } = *constraint;
        self.backtrack(0);
        terms.iter().chain([&(guard, 0)]).for_each(|term| self.freeze(term.0.variable()));
        let value = |lit| self.trail.value(lit);
        let bound = bound - total_weight(terms.iter().filter(|term| value(term.0) == TRUE));
        let mut terms: Vec<_> = terms.iter().copied().filter(|term| value(term.0) == UNASSIGNED).collect();
        terms.sort_by_key(|term| std::cmp::Reverse(term.1));
        if value(guard) == FALSE || total_weight(&terms) <= bound || !self.has_capacity(terms.len()) {
            return ConstraintId::NONE;
        }
        if bound < 0 {
            self.add_clause(&[!guard]);
            return ConstraintId::NONE;
        }
        terms.iter().chain([&(guard, 0)]).for_each(|term| self.vsids.enable(term.0.variable()));
        let (heaviest, two_lightest) = (&terms[..1], &terms[terms.len().saturating_sub(2)..]);
        let is_at_most_one = total_weight(heaviest) <= bound && total_weight(two_lightest) > bound;
        if self.trail.value(guard) == TRUE && is_at_most_one {
            self.add_at_most_one(terms.iter().map(|term| term.0).collect());
            return ConstraintId::NONE;
        }
        self.weight_constraints.add(guard, &terms, bound, &mut self.clauses.watches, &mut self.trail)
    }

    /// Removes a weight constraint that the other constraints imply, or whose guard will never be true again. What the
    /// engine has learnt from it stays. Removing it a second time has no effect.
    pub fn remove_weight_constraint(&mut self, id: ConstraintId) {
        self.backtrack(0);
        self.weight_constraints.remove(id, &mut self.clauses.watches);
    }

    /// Adds a clause as [`Engine::add_clause`] does, but backtracks only until two of its literals are not false. After a
    /// blocking clause, the next search then goes on near the last model and does not repeat all its decisions.
    pub fn add_clause_keeping_trail(&mut self, clause: &[Lit]) {
        let is_fixed = |lit: Lit| self.trail.value(lit) != UNASSIGNED && self.trail.info(lit).level == 0;
        if clause.iter().any(|&lit| is_fixed(lit) && self.trail.value(lit) == TRUE) {
            return;
        }
        let mut lits = Vec::from_iter(clause.iter().copied().filter(|&lit| !is_fixed(lit)));
        if self.trail.level() == 0 || lits.len() < 2 || !self.eliminated.is_empty() {
            return self.add_clause(clause);
        }
        let false_from =
            |lit: Lit| if self.trail.value(lit) == FALSE { self.trail.info(lit).level } else { u32::MAX };
        lits.select_nth_unstable_by_key(1, |&lit| std::cmp::Reverse(false_from(lit)));
        self.backtrack(false_from(lits[1]) as usize - 1);
        if self.has_capacity(lits.len()) {
            lits.iter().for_each(|lit| self.vsids.enable(lit.variable()));
            self.clauses.add(&lits, Rating::PERMANENT);
        }
    }

    /// The literals must be unassigned.
    pub(super) fn add_at_most_one(&mut self, lits: Box<[Lit]>) {
        let watch =
            Watch { blocker: Lit::FALSE, target: Watch::AT_MOST_ONE + self.at_most_ones.len() as u32 };
        lits.iter().for_each(|&lit| self.clauses.watches.push(!lit, watch));
        self.at_most_ones.push(lits);
    }

    /// Adds a clause without its false literals. The engine must be at level 0, and no variable may be eliminated.
    pub(super) fn add_at_root(&mut self, clause: &[Lit], rating: Rating) {
        if clause.iter().any(|&lit| self.trail.value(lit) == TRUE) || !self.has_capacity(clause.len()) {
            return;
        }
        self.new_clause.clear();
        self.new_clause.extend(clause.iter().filter(|&&lit| self.trail.value(lit) == UNASSIGNED));
        self.new_clause.iter().for_each(|lit| self.vsids.enable(lit.variable()));
        match self.new_clause[..] {
            [] => self.is_consistent = false,
            [unit] => self.trail.assign(unit, Reason::None),
            _ => _ = self.clauses.add(&self.new_clause, rating),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::{Assignment, Outcome};

    #[test]
    fn engine_at_its_size_limit_gives_no_answer() {
        let lits = |sign| Vec::from_iter((1..=20).map(|variable| Lit::new(variable, sign)));
        let terms = lits(true).iter().map(|&lit| (lit, 1)).collect();
        let constraint = WeightConstraint { guard: Lit::TRUE, terms, bound: 5 };
        for (capacity, is_sum) in [(CAPACITY, false), (CAPACITY, true), (50, false), (50, true)] {
            let mut engine = Native { capacity, ..Native::new(Arc::new(|| false)) };
            engine.reserve(21);
            if is_sum {
                _ = engine.add_weight_constraint(&constraint)
            } else {
                engine.add_clause(&lits(false))
            }
            match engine.solve(&lits(true), &mut Assignment(Vec::new())) {
                Err(Halt::Failed { message, .. }) => {
                    assert!(capacity < CAPACITY && message.contains("limit"))
                }
                outcome => assert_eq!((capacity, outcome), (CAPACITY, Ok(Outcome::Unsatisfiable))),
            }
        }
    }
}
