//! Weight (pseudo-Boolean) constraints, propagated with counters (Chai and Kuehlmann, 2003).
//!
//! Each constraint keeps its *slack*: the bound minus the weights of the true terms. While the guard is true, a term
//! that weighs more than the slack must be false. If the slack is negative, the guard must be false. The terms are
//! sorted by descending weight, so propagation stops at the first term that fits.
//!
//! Most propagated literals never take part in a conflict, so the clause that explains one is only built on demand.

use super::trail::{FALSE, Reason, TRUE, Trail, UNASSIGNED};
use super::watches::{Watch, Watches};
use crate::Lit;

/// Identifies a weight constraint of a [`Native`](super::Native) engine, so that it can be removed.
#[derive(Clone, Copy, Debug)]
pub struct ConstraintId {
    slot: u32,
    /// Slots are reused, and this tells their constraints apart.
    serial: u64,
}

impl ConstraintId {
    /// Stands for a constraint that was trivial, or was stored in another form.
    pub(super) const NONE: Self = Self { slot: u32::MAX, serial: 0 };
}

/// The guard of a constraint is stored as its first term, with weight 0.
#[derive(Clone, Copy)]
struct Term {
    lit: Lit,
    constraint: u32,
    weight: u64,
}

/// The default is an empty slot.
#[derive(Default)]
struct Constraint {
    /// Its terms are `start..end`: the guard, and then the others by descending weight.
    start: u32,
    end: u32,
    /// All terms before this one are assigned.
    next: u32,
    serial: u64,
    bound: i128,
    slack: i128,
    /// The terms already subtracted from `slack`, in trail order.
    true_terms: Vec<u32>,
}

/// A term that was subtracted from the slack, and the value that `next` had before, so that backtracking can undo it.
struct UndoEntry {
    term: u32,
    next: u32,
}

#[derive(Default)]
pub struct WeightConstraints {
    terms: Vec<Term>,
    constraints: Vec<Constraint>,
    free_slots: Vec<u32>,
    last_serial: u64,
    /// Whether `terms` still holds terms of removed constraints.
    has_gaps: bool,
    undo_stack: Vec<UndoEntry>,
}

impl WeightConstraints {
    /// The number of terms that are stored.
    pub fn size(&self) -> usize {
        self.terms.len()
    }

    pub fn has_gaps(&self) -> bool {
        self.has_gaps
    }

    /// Adds a constraint at level 0. The guard is not false, and the `terms` are unassigned and by descending weight.
    pub fn add(
        &mut self,
        guard: Lit,
        terms: &[(Lit, u64)],
        bound: i128,
        watches: &mut Watches,
        trail: &mut Trail,
    ) -> ConstraintId {
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.constraints.push(Constraint::default());
            self.constraints.len() as u32 - 1
        });
        let start = self.terms.len() as u32;
        let limit = (Watch::AT_MOST_ONE - Watch::TERM) as usize;
        assert!(self.terms.len() + terms.len() < limit, "the engine stops at its capacity");
        for &(lit, weight) in [(guard, 0)].iter().chain(terms) {
            let target = Watch::TERM + self.terms.len() as u32;
            // The guard can be the blocker: if it is false when a term becomes true, it stays false as long as the term
            // stays true.
            watches.push(!lit, Watch { blocker: !guard, target });
            self.terms.push(Term { lit, constraint: slot, weight });
        }
        self.last_serial += 1;
        let (end, serial) = (self.terms.len() as u32, self.last_serial);
        self.constraints[slot as usize] =
            Constraint { start, end, next: start + 1, serial, bound, slack: bound, true_terms: Vec::new() };
        self.propagate(slot, trail);
        ConstraintId { slot, serial }
    }

    /// Removes a constraint at level 0, unless it is gone already.
    pub fn remove(&mut self, id: ConstraintId, watches: &mut Watches) {
        if self.constraints.get(id.slot as usize).is_none_or(|constraint| constraint.serial != id.serial) {
            return;
        }
        let Constraint { start, end, .. } = std::mem::take(&mut self.constraints[id.slot as usize]);
        for term in start..end {
            watches.retain(!self.terms[term as usize].lit, |watch| watch.target != Watch::TERM + term);
        }
        // Level 0 is never undone, and some entries may refer to the removed terms.
        self.undo_stack.clear();
        self.free_slots.push(id.slot);
        if end as usize == self.terms.len() {
            self.terms.truncate(start as usize);
        } else {
            self.has_gaps = true;
        }
    }

    /// At level 0, removes the constraints with a false guard or a dropped literal, and closes the gaps in `terms`.
    pub fn compact(&mut self, watches: &mut Watches, trail: &Trail, is_dropped: impl Fn(Lit) -> bool) {
        for (constraint, slot) in self.constraints.iter_mut().zip(0..) {
            let terms = &self.terms[constraint.start as usize..constraint.end as usize];
            if terms.first().is_some_and(|guard| trail.value(guard.lit) == FALSE)
                || terms.iter().any(|term| is_dropped(term.lit))
            {
                *constraint = Constraint::default();
                self.free_slots.push(slot);
                self.has_gaps = true;
            }
        }
        self.undo_stack.clear();
        if !std::mem::take(&mut self.has_gaps) {
            return;
        }
        let old = std::mem::take(&mut self.terms);
        let mut new_numbers = vec![None; old.len()];
        for constraint in self.constraints.iter_mut().filter(|constraint| constraint.end > 0) {
            let (old_start, new_start) = (constraint.start, self.terms.len() as u32);
            let moved = |term: u32| term - old_start + new_start;
            self.terms.extend_from_slice(&old[old_start as usize..constraint.end as usize]);
            (old_start..constraint.end).for_each(|term| new_numbers[term as usize] = Some(moved(term)));
            let Constraint { start, end, next, true_terms, .. } = constraint;
            [start, end, next].into_iter().chain(true_terms).for_each(|term| *term = moved(*term));
        }
        for lit in watches.lits() {
            watches.filter_map(lit, |watch| match watch.target {
                Watch::TERM..Watch::AT_MOST_ONE => new_numbers[(watch.target - Watch::TERM) as usize]
                    .map(|term| Watch { target: Watch::TERM + term, ..watch }),
                _ => Some(watch),
            });
        }
    }

    /// Counts a term that has become true, and propagates. On a conflict, it returns the guard of the violated
    /// constraint and the reason why that guard must be false.
    #[inline]
    pub fn count_true_term(&mut self, term: u32, trail: &mut Trail) -> Result<(), (Lit, Reason)> {
        let Term { constraint: slot, weight, .. } = self.terms[term as usize];
        let constraint = &mut self.constraints[slot as usize];
        self.undo_stack.push(UndoEntry { term, next: constraint.next });
        constraint.slack -= i128::from(weight);
        constraint.true_terms.push(term);
        let guard = constraint.start;
        if self.propagate(slot, trail) {
            Ok(())
        } else {
            Err((self.terms[guard as usize].lit, Reason::Weight(guard)))
        }
    }

    /// Returns false on a conflict.
    #[inline]
    fn propagate(&mut self, slot: u32, trail: &mut Trail) -> bool {
        let constraint = &mut self.constraints[slot as usize];
        let guard = self.terms[constraint.start as usize].lit;
        match (trail.value(guard), constraint.slack < 0) {
            (TRUE, true) => return false,
            (UNASSIGNED, true) => trail.assign(!guard, Reason::Weight(constraint.start)),
            (TRUE, false) => {
                for term in &self.terms[constraint.next as usize..constraint.end as usize] {
                    if i128::from(term.weight) <= constraint.slack {
                        break;
                    }
                    // A term that is true but not counted yet will cause the conflict when it is counted.
                    if trail.value(term.lit) == UNASSIGNED {
                        trail.assign(!term.lit, Reason::Weight(constraint.next));
                    }
                    constraint.next += 1;
                }
            }
            _ => {}
        }
        true
    }

    /// Adds the weights of the terms that `trail` has unassigned back to the slacks.
    pub fn backtrack(&mut self, trail: &Trail) {
        let is_undone =
            |entry: &mut UndoEntry| trail.value(self.terms[entry.term as usize].lit) == UNASSIGNED;
        while let Some(UndoEntry { term, next }) = self.undo_stack.pop_if(is_undone) {
            let Term { constraint, weight, .. } = self.terms[term as usize];
            let constraint = &mut self.constraints[constraint as usize];
            constraint.slack += i128::from(weight);
            constraint.next = next;
            constraint.true_terms.pop();
        }
    }

    /// Appends the false literals that explain why the term or guard `excluded` must be false.
    pub fn explain(&self, excluded: u32, trail: &Trail, out: &mut Vec<Lit>) {
        let Term { constraint, weight, .. } = self.terms[excluded as usize];
        let constraint = &self.constraints[constraint as usize];
        out.extend((excluded != constraint.start).then(|| !self.terms[constraint.start as usize].lit));
        let mut excess = i128::from(weight) - constraint.bound - 1;
        // Take the shortest prefix of the true terms that exceeds the bound.
        let true_terms = constraint.true_terms.iter().map(|&term| self.terms[term as usize]);
        let mut count = 0;
        for term in true_terms.clone() {
            if excess >= 0 {
                break;
            }
            excess += i128::from(term.weight);
            count += 1;
        }
        // Then go through it backwards, and leave out each term without which it still exceeds the bound.
        for term in true_terms.take(count).rev() {
            debug_assert_eq!(trail.value(!term.lit), FALSE);
            if i128::from(term.weight) <= excess && (term.weight == 0 || trail.info(term.lit).level > 0) {
                excess -= i128::from(term.weight);
            } else {
                out.push(!term.lit);
            }
        }
    }
}
