//! What a theory can do to the search, and how its clauses are added in the middle of it.
//!
//! A new clause may be in any state under the current assignment. If it is satisfied, has two unassigned literals, or
//! is unit on the current level, it is added at once. Otherwise it is violated, or would have been unit on an earlier
//! level. Both need a backtrack, which must not happen while the theory is running, so the clause waits until the
//! theory has returned.
//!
//! A violated clause with one literal on its highest level needs no analysis. A backjump would undo many levels that the
//! theories then have to hear of again, so the engine undoes only that level and implies the literal on the one below, as in
//! chronological backtracking (Nadel and Ryvchin, 2018). If the implication is lost later, the watches still find the conflict.

use std::cmp::Reverse;

use super::assignment::PartialAssignment;
use super::state::PendingClause;
use crate::native::Native;
use crate::native::clauses::Rating;
use crate::native::propagate::Conflict;
use crate::native::trail::{FALSE, TRUE, UNASSIGNED};
use crate::{Engine, Lit, tuning};

/// Lets a [`Theory`](super::Theory) read the assignment, add clauses and change its watches during a callback.
///
/// The methods that change something panic on a literal of an undeclared variable.
pub struct TheoryControl<'a> {
    pub(super) engine: &'a mut Native,
    pub(super) slot: usize,
}

impl TheoryControl<'_> {
    /// The current assignment.
    pub fn assignment(&self) -> PartialAssignment<'_> {
        let theories = &self.engine.theories;
        let has_conflict = theories.conflict.is_some() || theories.has_violated_clause;
        PartialAssignment { has_conflict, ..self.engine.partial_assignment() }
    }

    /// The [guard](super::TheoryCall::guard) of the current call. A clause with its negation holds for that call only.
    pub fn guard(&self) -> Option<Lit> {
        self.engine.theories.call.guard
    }

    /// Declares a new decision variable, and returns its positive literal. The call must have a [guard](Self::guard).
    pub fn add_variable(&mut self) -> Lit {
        let variable = self.engine.trail.variables();
        self.engine.reserve(variable + 1);
        self.engine.make_decision_variable(variable);
        self.engine.theories.added_variables.push(variable);
        Lit::new(variable, true)
    }

    /// Whether the engine has to backtrack before it can go on.
    fn is_blocked(&self) -> bool {
        self.engine.theories.conflict.is_some() || !self.engine.theories.pending.is_empty()
    }

    /// Adds a clause that holds in this and all later solve calls, unless it has a variable of the current call. If it is
    /// not locked, the engine may delete it like a learnt clause. Literals may be repeated.
    ///
    /// If the result is false, the engine has to backtrack, and the theory should return. No clause is lost if it goes
    /// on.
    pub fn add_clause(&mut self, clause: &[Lit], is_locked: bool) -> bool {
        let mut lits = Vec::with_capacity(clause.len() + 1);
        lits.extend(clause);
        let guard = self.guard().filter(|guard| clause.iter().any(|lit| lit.variable() >= guard.variable()));
        lits.extend(guard.map(|guard| !guard));
        if self.engine.normalise(&mut lits) {
            if self.is_blocked() || self.engine.level_to_add(&lits).is_some() {
                let is_violated = lits.first().is_none_or(|&first| self.engine.trail.value(first) == FALSE);
                self.engine.theories.has_violated_clause |= is_violated;
                self.engine.theories.pending.push_back(PendingClause { lits, is_locked });
            } else {
                self.engine.attach_theory_clause(&lits, is_locked);
            }
        }
        !self.is_blocked()
    }

    /// Propagates the clauses that were added, through all constraints except the theories. If the result is false, the
    /// engine has to backtrack, and the theory should return.
    pub fn propagate(&mut self) -> bool {
        if !self.is_blocked() {
            self.engine.theories.conflict = self.engine.propagate().err();
        }
        !self.is_blocked()
    }

    /// Reports `lit` to this theory whenever it becomes true from now on.
    pub fn add_watch(&mut self, lit: Lit) {
        self.engine.make_decision_variable(lit.variable());
        self.engine.theories.slots[self.slot].set_watch(lit, true);
    }

    /// Stops reporting `lit`. If it has been reported already, it will still be undone.
    pub fn remove_watch(&mut self, lit: Lit) {
        self.engine.theories.slots[self.slot].set_watch(lit, false);
    }

    /// Whether this theory watches `lit`.
    pub fn has_watch(&self, lit: Lit) -> bool {
        self.engine.theories.slots[self.slot].has_watch(lit)
    }
}

impl Native {
    fn level_of(&self, lit: Lit) -> usize {
        self.trail.info(lit).level as usize
    }

    /// Removes repeated literals and those that are false on level 0. Sorts the others so that the first two are the
    /// ones to watch: true, then unassigned, then false from the latest. Returns false if the clause always holds.
    fn normalise(&mut self, lits: &mut Vec<Lit>) -> bool {
        self.ticks += lits.len() as u64;
        lits.sort_unstable();
        lits.dedup();
        let is_fixed_to = |lit, value| self.trail.value(lit) == value && self.level_of(lit) == 0;
        if lits.windows(2).any(|pair| pair[0] == !pair[1]) || lits.iter().any(|&lit| is_fixed_to(lit, TRUE)) {
            return false;
        }
        lits.retain(|&lit| !is_fixed_to(lit, FALSE));
        lits.sort_by_key(|&lit| {
            let (value, position) = (self.trail.value(lit), i64::from(self.trail.info(lit).position));
            (Reverse(value), i64::from(value) * position)
        });
        true
    }

    /// Returns the level to go to before a normalised clause is added, or `None` if it can be added right now.
    fn level_to_add(&self, lits: &[Lit]) -> Option<usize> {
        let (first, level) = match *lits {
            [] => return Some(0),
            [unit] => (unit, 0),
            [first, second, ..] if self.trail.value(first) != TRUE && self.trail.value(second) == FALSE => {
                (first, self.level_of(second))
            }
            _ => return None,
        };
        (level < self.trail.level() || self.trail.value(first) == FALSE).then_some(level)
    }

    /// Stores a normalised clause, and assigns its first literal if it is unit. Returns the conflict if it is violated.
    fn attach_theory_clause(&mut self, lits: &[Lit], is_locked: bool) -> Option<Conflict> {
        let [first, second, ..] = *lits else {
            self.add_at_root(lits, Rating::PERMANENT);
            return None;
        };
        // Binary clauses are never deleted, so a theory that adds one again and again must not make copies.
        let is_known =
            lits.len() == 2 && self.trail.value(first) == TRUE && self.clauses.has_binary(first, second);
        if is_known || !self.has_capacity(lits.len()) {
            return None;
        }
        lits.iter().for_each(|lit| self.vsids.enable(lit.variable()));
        let reason = if is_locked {
            self.clauses.add_reason(lits, Rating::PERMANENT)
        } else {
            // It stays out of the core tier until conflict analysis has confirmed its glue.
            self.add_learnt(lits, Rating::learnt(self.glue_of(lits).max(tuning::CORE_GLUE + 1)))
        };
        match (self.trail.value(first), self.trail.value(second)) {
            (FALSE, _) => return Some(Conflict(first, reason)),
            (UNASSIGNED, FALSE) => self.trail.assign(first, reason),
            _ => {}
        }
        None
    }

    /// Treats a violated clause that is unit on `level` as a conflict that has been analysed, and returns the level to go
    /// back to.
    fn count_asserting_conflict(&mut self, lits: &[Lit], level: usize) -> usize {
        for lit in lits {
            self.vsids.enable(lit.variable());
            self.vsids.bump(lit.variable());
        }
        self.vsids.decay(self.mode.decay);
        self.conflicts += 1;
        self.restarts.update_averages(self.glue_of(lits), self.conflicts);
        // The levels of the assumptions may be empty, and have to stay so.
        Some(self.level_of(lits[0]) - 1).filter(|&below| below > self.assumptions.len()).unwrap_or(level)
    }

    /// The number of levels among all but the first literal of a normalised clause. Each that is not false counts as one.
    fn glue_of(&self, lits: &[Lit]) -> u16 {
        let is_same_level = |&a: &Lit, &b: &Lit| {
            [a, b].map(|lit| self.trail.value(lit)) == [FALSE; 2] && self.level_of(a) == self.level_of(b)
        };
        u16::try_from(lits[1..].chunk_by(is_same_level).count()).unwrap_or(u16::MAX)
    }

    /// Backtracks as far as the next pending clause requires, and adds it. Returns false if there is none.
    pub(super) fn add_pending_clause(&mut self) -> bool {
        let Some(PendingClause { mut lits, is_locked }) = self.theories.pending.pop_front() else {
            return false;
        };
        if self.normalise(&mut lits) {
            if let Some(level) = self.level_to_add(&lits) {
                let is_asserting =
                    lits.len() > 1 && self.trail.value(lits[0]) == FALSE && self.level_of(lits[0]) > level;
                let level = if is_asserting { self.count_asserting_conflict(&lits, level) } else { level };
                self.backtrack(level);
            }
            if let Some(conflict) = self.attach_theory_clause(&lits, is_locked) {
                self.resolve_conflict(conflict);
            }
        }
        true
    }
}
