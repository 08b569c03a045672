//! The partial assignment that a propagator can read.

use std::fmt;
use std::ops::Range;

use loopsat_sat::{Lit, PartialAssignment};

use super::solver_literal::SolverLiteral;
use crate::error::Error;

/// The current assignment of the solver. A literal that the solver does not have counts as unassigned.
#[derive(Clone, Copy)]
pub struct Assignment<'a>(pub(super) PartialAssignment<'a>);

impl<'a> Assignment<'a> {
    /// The same assignment with its levels numbered as in clingo, where an assumption that was true already has no level
    /// of its own. Each level then starts with its decision.
    pub fn without_empty_levels(self) -> Self {
        Self(self.0.without_empty_levels())
    }

    /// The number of variables. Their positive literals have the numbers from 1 up to this.
    pub fn variables(&self) -> usize {
        self.0.variables()
    }

    /// Whether the solver has this literal.
    pub fn has_literal(&self, literal: SolverLiteral) -> bool {
        self.0.has_variable(literal.lit().variable())
    }

    pub(super) fn checked(&self, literal: SolverLiteral) -> Result<Lit, Error> {
        self.has_literal(literal).then(|| literal.lit()).ok_or(Error::UnknownLiteral(literal.number()))
    }

    /// The value of `literal`, or `None` if it is unassigned.
    pub fn value(&self, literal: SolverLiteral) -> Option<bool> {
        self.0.value(literal.lit())
    }

    /// Whether `literal` is assigned true.
    pub fn is_true(&self, literal: SolverLiteral) -> bool {
        self.value(literal) == Some(true)
    }

    /// Whether `literal` is assigned false.
    pub fn is_false(&self, literal: SolverLiteral) -> bool {
        self.value(literal) == Some(false)
    }

    /// Whether `literal` got its value on decision level 0, which is never undone.
    pub fn is_fixed(&self, literal: SolverLiteral) -> bool {
        self.0.is_fixed(literal.lit())
    }

    /// The decision level on which `literal` got its value, or `None` if it is unassigned.
    pub fn level(&self, literal: SolverLiteral) -> Option<usize> {
        self.0.level(literal.lit())
    }

    /// Whether every variable has a value.
    pub fn is_total(&self) -> bool {
        self.0.is_total()
    }

    /// Whether a clause of the propagator has led to a conflict.
    pub fn has_conflict(&self) -> bool {
        self.0.has_conflict()
    }

    /// The current decision level. Each assumption and each assigned external has a level of its own.
    pub fn decision_level(&self) -> usize {
        self.0.decision_level()
    }

    /// The highest level that belongs to an assumption or an external, or to the
    /// [guard](super::PropagateControl::guard), or 0.
    pub fn root_level(&self) -> usize {
        self.0.root_level()
    }

    /// The literal that was decided on `level`, if that level exists. For level 0 it is [`SolverLiteral::TRUE`].
    pub fn decision(&self, level: usize) -> Option<SolverLiteral> {
        self.0.decision(level).map(SolverLiteral::new)
    }

    /// The true literals, in the order in which they were assigned.
    pub fn trail(&self) -> impl ExactSizeIterator<Item = SolverLiteral> + DoubleEndedIterator + use<'a> {
        self.0.trail().iter().copied().map(SolverLiteral::new)
    }

    /// The literal at one position of the [trail](Self::trail).
    pub fn trail_at(&self, position: usize) -> Option<SolverLiteral> {
        self.0.trail().get(position).copied().map(SolverLiteral::new)
    }

    /// The positions in the [trail](Self::trail) of the literals of `level`, if that level exists.
    pub fn level_range(&self, level: usize) -> Option<Range<usize>> {
        self.0.level_range(level)
    }
}

impl fmt::Debug for Assignment<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list().entries(self.trail().map(SolverLiteral::number)).finish()
    }
}
