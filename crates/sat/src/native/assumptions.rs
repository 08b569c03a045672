//! Solving under assumptions, and what the engine can tell about them afterwards.
//!
//! As in MiniSat (Eén and Sörensson, 2003), the assumptions are the first decisions, so learnt clauses do not depend on
//! them. The engine keeps the levels that the next call would decide in the same way (Hickey and Bacchus, 2019).

use super::Native;
use super::search::Goal;
use super::trail::Reason;
use crate::{Halt, Lit, Outcome};

impl Native {
    pub(super) fn set_assumptions(&mut self, assumptions: &[Lit]) {
        if self.assumptions != assumptions {
            self.restore(assumptions.iter().map(|lit| lit.variable()));
            let starts = self.trail.starts.iter().skip(self.assumptions.len());
            let old = self.assumptions.iter().chain(starts.map(|&start| &self.trail.lits[start as usize]));
            self.backtrack(old.zip(assumptions).take_while(|(old, new)| old == new).count());
            assumptions.clone_into(&mut self.assumptions);
        }
    }

    /// The literals that propagation derives from the `assumptions`, including these and the literals of level 0. The
    /// result is `None` if propagation refutes the assumptions.
    ///
    /// Directly after a model under the same assumptions, this changes nothing and takes no search.
    pub fn implied(&mut self, assumptions: &[Lit]) -> Result<Option<&[Lit]>, Halt> {
        self.set_assumptions(assumptions);
        let outcome = self.search(Goal::Assumptions, u64::MAX)?;
        Ok((outcome == Outcome::Satisfiable)
            .then(|| &self.trail.lits[..self.trail.end_of(assumptions.len())]))
    }

    /// The number of levels that belong to the assumptions of the last search.
    pub fn assumed_levels(&self) -> usize {
        self.assumptions.len()
    }

    /// After a model: the literals of the levels above the assumptions, each with whether it is a decision.
    pub fn branch(&self) -> impl Iterator<Item = (Lit, bool)> {
        let lits = self.trail.lits[self.trail.end_of(self.assumptions.len())..].iter();
        // Unconstrained variables are assigned only for the sake of the theories. They are false in every model.
        lits.filter(|lit| self.theories.is_empty() || self.vsids.is_enabled(lit.variable()))
            .map(|&lit| (lit, self.trail.info(lit).reason == Reason::None))
    }

    /// After [`Outcome::Unsatisfiable`]: the length of a prefix of the assumptions that is unsatisfiable too.
    pub fn failed_prefix(&self) -> usize {
        if self.is_consistent { self.trail.level() + 1 } else { 0 }
    }

    /// After [`Outcome::Unsatisfiable`]: a subset of the assumptions that is unsatisfiable too.
    pub fn core(&mut self) -> Vec<Lit> {
        let Some(&failed) = self.assumptions[..self.failed_prefix()].last() else { return Vec::new() };
        self.decisions_behind(&[failed]).map(|lit| !lit).chain([failed]).collect()
    }
}
