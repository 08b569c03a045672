//! Phases: the value that a decision gives to a variable.
//!
//! With *phase saving* (Pipatsrisawat and Darwiche, 2007) a variable gets the value that it last had, so a backjump
//! does not lose the solutions of independent subproblems. The lightweight modes save phases only on long backjumps,
//! and otherwise return to the *initial phase*. That is false unless the caller sets it, since most atoms of an answer
//! set are false.
//!
//! The other modes prefer the *target phase*, the value in the longest conflict-free assignment, which steers the
//! search towards a model. *Rephasing* forgets the target at growing intervals, so that the search can leave a region
//! without models. Both are described by Biere and Fleury (2020).

use crate::{Lit, tuning};

/// The vectors are indexed by variable.
#[derive(Default)]
pub struct Phases {
    pub initial: Vec<bool>,
    pub saved: Vec<bool>,
    target: Vec<Option<bool>>,
    /// The length of the assignment that `target` was last taken from.
    target_length: usize,
    rephases: u64,
    conflicts_at_last_rephase: u64,
}

impl Phases {
    pub fn reserve(&mut self, variables: usize) {
        self.initial.resize(variables, false);
        self.saved.resize(variables, false);
        self.target.resize(variables, None);
    }

    /// Gives `variable` the phases of a new variable.
    pub fn forget(&mut self, variable: usize) {
        (self.initial[variable], self.saved[variable], self.target[variable]) = (false, false, None);
    }

    /// The literal to decide for `variable`.
    pub fn pick(&self, variable: usize, uses_target: bool) -> Lit {
        let target = self.target[variable].filter(|_| uses_target);
        Lit::new(variable, target.unwrap_or(self.saved[variable]))
    }

    /// Makes a conflict-free assignment the target if it is the longest since the last rephasing.
    pub fn update_target(&mut self, lits: &[Lit]) {
        if lits.len() > self.target_length {
            self.target_length = lits.len();
            lits.iter().for_each(|lit| self.target[lit.variable()] = Some(lit.is_positive()));
        }
    }

    pub fn is_rephase_due(&self, conflicts: u64) -> bool {
        conflicts - self.conflicts_at_last_rephase >= tuning::REPHASE_INTERVAL * self.rephases.max(1)
    }

    /// Resets the saved phases, alternately to the initial phases and to the target.
    pub fn rephase(&mut self, conflicts: u64) {
        self.rephases += 1;
        self.conflicts_at_last_rephase = conflicts;
        self.reset_to_target();
        if self.rephases % 2 == 1 {
            self.saved.copy_from_slice(&self.initial);
        }
    }

    /// Moves the target into the saved phases, so that any assignment can become the next target.
    pub fn reset_to_target(&mut self) {
        self.target_length = 0;
        for (saved, target) in self.saved.iter_mut().zip(&mut self.target) {
            *saved = target.take().unwrap_or(*saved);
        }
    }
}
