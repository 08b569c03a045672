//! The read-only view of the search that a theory gets.

use crate::Lit;
use crate::native::trail::Trail;

/// The current assignment of the native engine. A literal of an undeclared variable counts as unassigned.
#[derive(Clone, Copy)]
pub struct PartialAssignment<'a> {
    pub(super) trail: &'a Trail,
    pub(super) assumptions: &'a [Lit],
    pub(super) root_level: usize,
    pub(super) has_conflict: bool,
    pub(super) empty_levels: &'a EmptyLevels,
    /// Whether the levels are numbered as if the empty ones did not exist.
    pub(super) skips_empty_levels: bool,
}

/// The levels of the assumptions that were true already, in ascending order.
#[derive(Default)]
pub struct EmptyLevels(
    /// Each level comes with the number of levels from 1 up to it that are not empty.
    Vec<(usize, usize)>,
);

impl EmptyLevels {
    pub fn push(&mut self, level: usize) {
        self.0.push((level, level - 1 - self.0.len()));
    }

    /// Forgets the levels above `level`.
    pub fn backtrack(&mut self, level: usize) {
        self.0.truncate(self.0.partition_point(|empty| empty.0 <= level));
    }

    /// The number of `level` if the empty levels are skipped. An empty level counts as part of the one below.
    pub fn dense(&self, level: usize) -> usize {
        level - self.0.partition_point(|empty| empty.0 <= level)
    }

    /// The level that is not empty and has this [dense](Self::dense) number.
    pub fn sparse(&self, dense: usize) -> usize {
        dense.saturating_add(self.0.partition_point(|empty| empty.1 < dense))
    }
}

impl<'a> PartialAssignment<'a> {
    /// The same assignment, in which an assumption that was true already has no level of its own.
    pub fn without_empty_levels(self) -> Self {
        Self { skips_empty_levels: true, ..self }
    }

    fn number_of(&self, level: usize) -> usize {
        if self.skips_empty_levels { self.empty_levels.dense(level) } else { level }
    }

    /// The number of variables, including variable 0.
    pub fn variables(&self) -> usize {
        self.trail.variables()
    }

    /// Whether `variable` has been declared.
    pub fn has_variable(&self, variable: usize) -> bool {
        variable < self.variables()
    }

    /// The value of `lit`, if it has one.
    pub fn value(&self, lit: Lit) -> Option<bool> {
        let true_lit = self.has_variable(lit.variable()).then(|| self.trail.true_lit(lit.variable()))??;
        Some(true_lit == lit)
    }

    /// The decision level on which `lit` got its value, if it has one.
    pub fn level(&self, lit: Lit) -> Option<usize> {
        self.value(lit).map(|_| self.number_of(self.trail.info(lit).level as usize))
    }

    /// Whether `lit` got its value on level 0, where it is never undone.
    pub fn is_fixed(&self, lit: Lit) -> bool {
        self.level(lit) == Some(0)
    }

    /// Whether every variable has a value.
    pub fn is_total(&self) -> bool {
        self.trail.lits.len() == self.variables()
    }

    /// Whether a clause that the theory has added, or its propagation, has led to a conflict.
    pub fn has_conflict(&self) -> bool {
        self.has_conflict
    }

    /// The current decision level. Each assumption has a level of its own.
    pub fn decision_level(&self) -> usize {
        self.number_of(self.trail.level())
    }

    /// The level of the last assumption that has been decided and [belongs to the call](super::TheoryCall), or 0.
    pub fn root_level(&self) -> usize {
        self.number_of(self.root_level.min(self.assumptions.len()).min(self.trail.level()))
    }

    /// The literal that was decided or assumed on `level`, which is [`Lit::TRUE`] for level 0.
    pub fn decision(&self, level: usize) -> Option<Lit> {
        let first = self.trail.lits[self.level_range(level)?].first();
        // The level of an assumption that was true already is empty.
        first.or_else(|| self.assumptions.get(self.level_of_engine(level).checked_sub(1)?)).copied()
    }

    /// The true literals, in the order in which they were assigned.
    pub fn trail(&self) -> &'a [Lit] {
        &self.trail.lits
    }

    /// The positions in the [trail](Self::trail) of the literals of `level`, if that level exists.
    pub fn level_range(&self, level: usize) -> Option<std::ops::Range<usize>> {
        let level = self.level_of_engine(level);
        let start = level.checked_sub(1).map_or(0, |below| self.trail.end_of(below));
        (level <= self.trail.level()).then(|| start..self.trail.end_of(level))
    }

    fn level_of_engine(&self, number: usize) -> usize {
        if self.skips_empty_levels { self.empty_levels.sparse(number) } else { number }
    }
}
