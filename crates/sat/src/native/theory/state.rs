//! What the engine records about its theories: their watches, and which assignments each has been told of.

use std::collections::VecDeque;

use super::Theory;
use crate::Lit;
use crate::native::propagate::Conflict;
use crate::native::trail::{Trail, UNASSIGNED};

#[derive(Default)]
pub struct Slot {
    /// This is `None` while the theory is being called, and for good if that call has panicked.
    pub theory: Option<Box<dyn Theory>>,
    pub checks_fixpoints: bool,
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
            if self.level() < trail.level() {
                self.levels.push((trail.level(), self.reported.len()));
            }
            self.reported.extend(&changes);
        }
        changes
    }

    /// The highest level on which changes were reported, or 0.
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
    /// All variables before this one are assigned or are decision variables.
    pub(super) next_unconstrained: usize,
}

impl Theories {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.slots.is_empty()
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
        self.next_unconstrained = 0;
        for slot in &mut self.slots {
            slot.scanned = trail.lits[..slot.scanned].iter().filter(|&&lit| !is_dead(lit)).count();
            slot.late_changes.retain(|&lit| !is_dead(lit));
            slot.checked_at = None;
            for (index, is_watched) in slot.is_watched.iter_mut().enumerate() {
                *is_watched &= !is_dead(Lit::from_index(index));
            }
        }
    }
}
