//! What the engine records about its theories: their watches, and which assignments each has been told of.

use std::collections::VecDeque;

use super::assignment::EmptyLevels;
use super::{Theory, TheoryCall};
use crate::Lit;
use crate::native::propagate::Conflict;
use crate::native::trail::{Trail, UNASSIGNED};

#[derive(Default)]
pub struct Slot {
    /// This is `None` while the theory is being called, and for good if that call has panicked.
    pub theory: Option<Box<dyn Theory>>,
    pub checks_fixpoints: bool,
    pub undoes_checks: bool,
    /// Indexed by literal.
    is_watched: Vec<bool>,
    /// How many literals of the trail have been searched for watched ones.
    pub scanned: usize,
    /// Watched literals of level 0 that are before `scanned`, and still have to be reported.
    pub late_changes: Vec<Lit>,
    /// The changes that were reported above level 0, in trail order.
    pub reported: Vec<Lit>,
    /// The levels of `reported`, each with the position where it starts there.
    pub levels: Vec<(usize, usize)>,
    /// The length of the trail at the last check, unless the engine has backtracked since.
    pub checked_at: Option<usize>,
}

impl Slot {
    pub fn new(theory: Box<dyn Theory>) -> Self {
        Self { theory: Some(theory), ..Self::default() }
    }

    pub fn has_watch(&self, lit: Lit) -> bool {
        self.is_watched.get(lit.index()) == Some(&true)
    }

    pub fn set_watch(&mut self, lit: Lit, is_watched: bool) {
        if is_watched && self.is_watched.len() <= lit.index() {
            self.is_watched.resize(lit.index() + 1, false);
        }
        if let Some(entry) = self.is_watched.get_mut(lit.index()) {
            *entry = is_watched;
        }
    }

    /// Returns the watched literals that the theory has not been told of, and records them for the undo.
    pub fn take_changes(&mut self, trail: &Trail) -> Vec<Lit> {
        let mut changes = std::mem::take(&mut self.late_changes);
        changes.sort_unstable_by_key(|&lit| trail.info(lit).position);
        changes.extend(trail.lits[self.scanned..].iter().filter(|&&lit| self.has_watch(lit)));
        self.scanned = trail.lits.len();
        if trail.level() > 0 && !changes.is_empty() {
            self.expect_undo(trail.level());
            self.reported.extend(&changes);
        }
        changes
    }

    /// Records that the theory has to hear when `level` is undone.
    pub fn expect_undo(&mut self, level: usize) {
        if self.level() < level {
            self.levels.push((level, self.reported.len()));
        }
    }

    /// The highest level that the theory has to undo, or 0.
    pub fn level(&self) -> usize {
        self.levels.last().map_or(0, |&(level, _)| level)
    }
}

/// A clause of a theory that cannot be added without backtracking.
pub struct PendingClause {
    pub lits: Vec<Lit>,
    pub is_locked: bool,
}

#[derive(Default)]
pub struct Theories {
    pub(super) slots: Vec<Slot>,
    pub(super) pending: VecDeque<PendingClause>,
    /// The conflict that propagation has found during the current callback.
    pub(super) conflict: Option<Conflict>,
    /// Whether the current callback has added a clause that the assignment violates.
    pub(super) has_violated_clause: bool,
    /// All variables before this one are assigned or are decision variables.
    pub(super) next_unconstrained: usize,
    pub(super) call: TheoryCall,
    /// The variables that theories have added and that have not been recycled, in ascending order.
    pub(super) added_variables: Vec<usize>,
    pub(super) empty_levels: EmptyLevels,
}

impl Theories {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    /// Notes that the assumption of `level` was true already.
    #[inline]
    pub fn note_empty_level(&mut self, level: usize) {
        if !self.is_empty() {
            self.empty_levels.push(level);
        }
    }

    /// Whether other engines can use `clause`. To them, a variable that a theory has added here means something else.
    pub fn is_shareable(&self, clause: &[Lit]) -> bool {
        self.added_variables.is_empty()
            || clause.iter().all(|lit| self.added_variables.binary_search(&lit.variable()).is_err())
    }

    /// Returns a variable that is still unassigned after all decision variables have been assigned. No constraint
    /// mentions it, but a theory is promised a total assignment.
    #[inline]
    pub fn next_unconstrained(&mut self, trail: &Trail) -> Option<usize> {
        if self.is_empty() || trail.lits.len() == trail.variables() {
            return None;
        }
        let is_unassigned = |&variable: &usize| trail.value(Lit::new(variable, true)) == UNASSIGNED;
        self.next_unconstrained = (self.next_unconstrained..trail.variables()).find(is_unassigned)?;
        Some(self.next_unconstrained)
    }

    /// Forgets the dead variables. The engine is at level 0, and is about to remove them from `trail`.
    pub fn recycle(&mut self, trail: &Trail, is_dead: impl Fn(Lit) -> bool) {
        self.pending.retain(|clause| !clause.lits.iter().any(|&lit| is_dead(lit)));
        self.added_variables.retain(|&variable| !is_dead(Lit::new(variable, true)));
        self.next_unconstrained = 0;
        for slot in &mut self.slots {
            slot.scanned = trail.lits[..slot.scanned].iter().filter(|&&lit| !is_dead(lit)).count();
            slot.late_changes.retain(|&lit| !is_dead(lit));
            slot.checked_at = None;
            slot.is_watched.truncate(2 * trail.variables());
            for (index, is_watched) in slot.is_watched.iter_mut().enumerate() {
                *is_watched &= !is_dead(Lit::from_index(index));
            }
        }
    }
}
