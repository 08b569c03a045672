//! Theory propagation with the interface of clingo's propagators (Gebser et al., 2016).
//!
//! A theory is a constraint that the engine knows only through callbacks. It watches some literals, hears when they
//! become true, and answers with clauses. It may also reject a total assignment and choose decisions.
//!
//! Unlike a [`Propagator`](crate::Propagator), a theory can read any variable and gives its reasons eagerly, as
//! clauses. It is called last, when all other propagation has reached a fixpoint. Inprocessing does not call it:
//! whatever follows from the clauses alone also follows together with the theories. Variable elimination is off while
//! one is connected.

mod assignment;
mod control;
mod state;

pub use assignment::PartialAssignment;
pub use control::TheoryControl;
use state::Slot;
pub use state::Theories;

use super::Native;
use super::trail::TRUE;
use crate::{Halt, Lit, tuning};

/// What the theories need to know of a *call*: a series of searches that begin with the same assumptions.
#[derive(Clone, Copy, Debug)]
pub struct TheoryCall {
    /// The first assumption of each search, which the caller makes false after the call. Its variable and all later ones
    /// belong to the call, so the engine adds the negated guard to each clause of a theory that mentions one of them. It
    /// is [`Lit::TRUE`] if no other call will follow.
    pub guard: Option<Lit>,
    /// The number of assumptions that all searches of the call share.
    pub root_level: usize,
}

impl Default for TheoryCall {
    fn default() -> Self {
        Self { guard: None, root_level: usize::MAX }
    }
}

/// A constraint that the native engine enforces through callbacks, like a propagator in clingo.
///
/// An error from a callback ends the solve call with that error. The engine then undoes all reported changes that the
/// theory may have processed only in part, and can be used again. After a panic in a callback, every solve call fails.
pub trait Theory: Send {
    /// Returns literals to watch from now on. The engine asks at the start of each solve call, and makes their
    /// variables decision variables. A newly watched literal that is true already is reported in the first change set.
    fn new_watches(&mut self) -> Vec<Lit> {
        Vec::new()
    }

    /// Returns literals to stop watching. The engine asks just before [`Self::new_watches`].
    fn removed_watches(&mut self) -> Vec<Lit> {
        Vec::new()
    }

    /// Whether [`Self::check`] is called at every propagation fixpoint. The engine asks at the start of each solve
    /// call.
    fn checks_fixpoints(&self) -> bool {
        false
    }

    /// Whether [`Self::undo`] is also called for each level on which only [`Self::check`] was called. The engine asks at
    /// the start of each solve call.
    fn undoes_checks(&self) -> bool {
        false
    }

    /// Reports the watched literals that have become true since the last call, in trail order. There is at least one,
    /// and all are of the current decision level.
    fn propagate(&mut self, _control: &mut TheoryControl, _changes: &[Lit]) -> Result<(), Halt> {
        Ok(())
    }

    /// Undoes one decision level, with all the changes that were reported on it. As in clingo, these are unassigned
    /// already, while the decision level of the `assignment` is still the one that is being undone.
    ///
    /// Changes of level 0 are undone only if [`Self::propagate`] failed on them. They stay true and are reported again.
    fn undo(&mut self, _assignment: &PartialAssignment, _changes: &[Lit]) {}

    /// Is called on each total assignment, which is a model unless the theory adds a clause that it violates.
    fn check(&mut self, _control: &mut TheoryControl) -> Result<(), Halt> {
        Ok(())
    }

    /// Chooses the next decision. `fallback` is the engine's choice, and returning it leaves the decision to the
    /// theories that were connected later. So does a literal that is assigned or undeclared.
    fn decide(&mut self, _assignment: &PartialAssignment, fallback: Lit) -> Result<Lit, Halt> {
        Ok(fallback)
    }
}

/// Whether the theories have left the engine at a propagation fixpoint.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    Fixpoint,
    Changed,
}

fn panicked() -> Halt {
    Halt::failed("a propagator has panicked in an earlier call, so the solver cannot go on")
}

impl Native {
    /// Adds a theory to all later searches, and restores all eliminated variables. Theories are called in the order in
    /// which they were connected.
    pub fn connect_theory(&mut self, theory: Box<dyn Theory>) {
        self.backtrack(0);
        self.restore_eliminated();
        self.theories.slots.push(Slot::new(theory));
    }

    /// Tells the theories which call the next searches belong to.
    pub fn set_theory_call(&mut self, call: TheoryCall) {
        self.theories.call = call;
    }

    /// The variables that theories have [added](TheoryControl::add_variable), in ascending order. The caller must not
    /// use their numbers for anything else until it has [recycled](Self::recycle) them.
    pub fn theory_variables(&self) -> &[usize] {
        &self.theories.added_variables
    }

    /// The assignment as the last search or propagation has left it.
    pub fn partial_assignment(&self) -> PartialAssignment<'_> {
        PartialAssignment {
            trail: &self.trail,
            assumptions: &self.assumptions,
            root_level: self.theories.call.root_level,
            has_conflict: !self.is_consistent,
            empty_levels: &self.theories.empty_levels,
            skips_empty_levels: false,
        }
    }

    /// Takes a theory out of its slot for the time of a callback, which may then borrow the engine.
    fn with_theory<T>(
        &mut self,
        slot: usize,
        callback: impl FnOnce(&mut dyn Theory, &mut Self) -> T,
    ) -> Result<T, Halt> {
        let mut theory = self.theories.slots[slot].theory.take().ok_or_else(panicked)?;
        let result = callback(&mut *theory, self);
        self.theories.slots[slot].theory = Some(theory);
        Ok(result)
    }

    /// Updates the watches and the check mode of each theory at the start of a solve call.
    pub(super) fn start_theories(&mut self) -> Result<(), Halt> {
        for number in 0..self.theories.slots.len() {
            let (removed, added, checks_fixpoints, undoes_checks) =
                self.with_theory(number, |theory, _| {
                    (
                        theory.removed_watches(),
                        theory.new_watches(),
                        theory.checks_fixpoints(),
                        theory.undoes_checks(),
                    )
                })?;
            let slot = &mut self.theories.slots[number];
            (slot.checks_fixpoints, slot.undoes_checks, slot.checked_at) =
                (checks_fixpoints, undoes_checks, None);
            removed.into_iter().for_each(|lit| slot.set_watch(lit, false));
            for lit in added {
                if !self.theories.slots[number].has_watch(lit) {
                    self.backtrack(0);
                    self.make_decision_variable(lit.variable());
                    let slot = &mut self.theories.slots[number];
                    slot.set_watch(lit, true);
                    if self.trail.value(lit) == TRUE
                        && (self.trail.info(lit).position as usize) < slot.scanned
                    {
                        slot.late_changes.push(lit);
                    }
                }
            }
        }
        Ok(())
    }

    /// Calls the theories until one changes the assignment. All other propagation must be at a fixpoint.
    pub(super) fn propagate_theories(&mut self) -> Result<Progress, Halt> {
        if self.add_pending_clause() {
            return Ok(Progress::Changed);
        }
        // A propagator that is late can imply a literal on the level of an assumption that was true already.
        if self.trail.starts.last().is_some_and(|&start| (start as usize) < self.trail.lits.len()) {
            self.theories.empty_levels.backtrack(self.trail.level() - 1);
        }
        for number in 0..self.theories.slots.len() {
            let changes = self.theories.slots[number].take_changes(&self.trail);
            if !changes.is_empty() && self.call_theory(number, &changes)? == Progress::Changed {
                return Ok(Progress::Changed);
            }
        }
        for number in 0..self.theories.slots.len() {
            // An earlier theory may have added a variable.
            let is_total =
                self.partial_assignment().is_total() && self.trail.level() >= self.assumptions.len();
            let (slot, length) = (&mut self.theories.slots[number], self.trail.lits.len());
            if !(is_total || slot.checks_fixpoints) || slot.checked_at.replace(length) == Some(length) {
                continue;
            }
            if slot.undoes_checks {
                let empty_levels = &self.theories.empty_levels;
                slot.expect_undo(empty_levels.sparse(empty_levels.dense(self.trail.level())));
            }
            if self.call_theory(number, &[])? == Progress::Changed {
                return Ok(Progress::Changed);
            }
        }
        Ok(Progress::Fixpoint)
    }

    /// A callback may take any time, so the search looks at the stop flag soon after each.
    fn count_callback(&mut self) {
        self.ticks += tuning::THEORY_CALLBACK_TICKS;
        self.next_poll = 0;
    }

    /// Calls `propagate`, or `check` if there are no changes, and then does the backtracking that the theory has
    /// caused.
    fn call_theory(&mut self, slot: usize, changes: &[Lit]) -> Result<Progress, Halt> {
        self.count_callback();
        self.theories.has_violated_clause = false;
        let (length, level) = (self.trail.lits.len(), self.trail.level());
        let result = self.with_theory(slot, |theory, engine| {
            let control = &mut TheoryControl { engine, slot };
            if changes.is_empty() { theory.check(control) } else { theory.propagate(control, changes) }
        })?;
        // A theory that was told to stop has not finished with its changes. Both cases here undo their level.
        let has_backtracked = match self.theories.conflict.take() {
            Some(conflict) => {
                self.resolve_conflict(conflict);
                true
            }
            None => self.add_pending_clause(),
        };
        if let Err(halt) = result {
            self.backtrack(0);
            self.theories.slots[slot].checked_at = None;
            if level == 0 && !changes.is_empty() {
                self.with_theory(slot, |theory, engine| theory.undo(&engine.partial_assignment(), changes))?;
                self.theories.slots[slot].late_changes.extend(changes);
            }
            return Err(halt);
        }
        Ok(if has_backtracked || self.trail.lits.len() > length {
            Progress::Changed
        } else {
            Progress::Fixpoint
        })
    }

    /// Returns the decision of the first theory that makes one, or else `fallback`.
    pub(super) fn let_theories_decide(&mut self, fallback: Lit) -> Result<Lit, Halt> {
        for slot in 0..self.theories.slots.len() {
            self.count_callback();
            let lit = self.with_theory(slot, |theory, engine| {
                theory.decide(&engine.partial_assignment(), fallback)
            })??;
            let assignment = self.partial_assignment();
            if lit != fallback && assignment.has_variable(lit.variable()) && assignment.value(lit).is_none() {
                self.vsids.enable(lit.variable());
                return Ok(lit);
            }
        }
        Ok(fallback)
    }

    /// Backtracks to `level`, and stops on the way at each level that a theory has to undo.
    pub(super) fn backtrack_with_theories(&mut self, level: usize, saves_phases: bool) {
        while let Some(top) = self.theories.slots.iter().map(Slot::level).max().filter(|&top| top > level) {
            self.unassign(top - 1, saves_phases);
            self.theories.empty_levels.backtrack(top - 1);
            // The theories see the level as empty but still open.
            self.trail.starts.push(self.trail.lits.len() as u32);
            for number in (0..self.theories.slots.len()).rev() {
                let slot = &mut self.theories.slots[number];
                if let Some((_, start)) = slot.levels.pop_if(|&mut (level, _)| level == top) {
                    let changes = slot.reported.split_off(start);
                    // This fails only after a panic, which the next solve call reports.
                    _ = self.with_theory(number, |theory, engine| {
                        theory.undo(&engine.partial_assignment(), &changes)
                    });
                }
            }
            self.trail.starts.pop();
        }
        self.unassign(level, saves_phases);
        self.theories.empty_levels.backtrack(level);
        self.theories.next_unconstrained = 0;
        for slot in &mut self.theories.slots {
            (slot.scanned, slot.checked_at) = (slot.scanned.min(self.trail.lits.len()), None);
        }
    }
}
