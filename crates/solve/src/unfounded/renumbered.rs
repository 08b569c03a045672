//! A propagator that numbers its variables densely, inside an engine that has many more.

use std::sync::Arc;

use loopsat_program::Rows;
use loopsat_sat::{Lit, Propagator};
use rustc_hash::FxHashMap;

/// Translates between the variables of the engine and those of the propagator `inner`.
pub struct Renumbered<P> {
    inner: P,
    /// The engine's variable for each of the propagator's, and the inverse.
    outer_variables: Arc<[usize]>,
    inner_variables: FxHashMap<u32, u32>,
    /// The reasons that `inner` has given, over the engine's variables.
    reasons: Rows<Lit>,
    /// The number that the last of those has in `inner`, which often gives one reason for many literals.
    last_reason: Option<u32>,
    /// For each decision level, how many reasons there were before it.
    levels: Vec<usize>,
}

impl<P> Renumbered<P> {
    pub fn new(inner: P, outer_variables: Arc<[usize]>) -> Self {
        let inner_variables = outer_variables.iter().map(|&outer| outer as u32).zip(0..).collect();
        let (reasons, last_reason, levels) = Default::default();
        Self { inner, outer_variables, inner_variables, reasons, last_reason, levels }
    }
}

impl<P: Propagator> Propagator for Renumbered<P> {
    fn observed(&self) -> Vec<usize> {
        self.inner.observed().into_iter().map(|variable| self.outer_variables[variable]).collect()
    }

    fn assign(&mut self, lit: Lit) {
        let variable = self.inner_variables[&(lit.variable() as u32)];
        self.inner.assign(Lit::new(variable as usize, lit.is_positive()));
    }

    fn push_level(&mut self) {
        self.levels.push(self.reasons.len());
        self.inner.push_level();
    }

    fn backtrack(&mut self, level: usize) {
        if let Some(&reasons) = self.levels.get(level) {
            self.levels.truncate(level);
            self.reasons.truncate(reasons);
        }
        self.last_reason = None;
        self.inner.backtrack(level);
    }

    fn propagate(&mut self) -> Option<(Lit, u32)> {
        let outer = |lit: Lit| Lit::new(self.outer_variables[lit.variable()], lit.is_positive());
        let (lit, reason) = self.inner.propagate()?;
        if self.last_reason.replace(reason) != Some(reason) {
            self.reasons.push(self.inner.reason(reason).iter().map(|&lit| outer(lit)));
        }
        Some((outer(lit), self.reasons.len() as u32 - 1))
    }

    fn reason(&self, number: u32) -> &[Lit] {
        &self.reasons[number as usize]
    }

    fn take_work(&mut self) -> u64 {
        self.inner.take_work()
    }
}
